"""§2, (9)-(13), Proposition 2 and Algorithm 2: cuts by lifting.

While x may use only the members of X̄, the *base inequality* ψ ≤ CVaR_α(x̄) is valid, because
CVaR is monotone. *Lifting* admits the other elements one at a time, in some order j_1, …, j_r,
and gives each a coefficient large enough to keep the inequality valid.

The coefficients of a lifted `Cut` are listed in the order of lifting.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from cvarsub.errors import InputError
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import FeasibleSet, Oracle, Selection


def exact_lifted_cut(
    oracle: Oracle, incumbent: Selection, alpha: Number, order: Sequence[int], feasible: FeasibleSet
) -> Cut:
    """Inequality (9), with the smallest valid coefficients for this order: those of (10).

        ψ ≤ CVaR_α(x̄) + Σ_t δ_{j_t} x_{j_t}                                        (9)

        δ_{j_t} = −CVaR_α(x̄) + max  CVaR_α(x) − Σ_{i<t} δ_{j_i} x_{j_i}            (10a)
                               s.t. x_{j_t} = 1                                    (10b)
                                    x_{j_i} = 0 for i > t                          (10c)
                                    x ∈ 𝒳                                          (10d)

    (10) is as hard as the problem itself. We solve it by listing 𝒳, so 𝒳 must be small.
    """
    _check_order(oracle, incumbent, order)
    at_incumbent = oracle.cvar(incumbent, alpha)
    selections = feasible.selections()  # (10d)
    cvar = dict(zip(selections, oracle.cvar_batch(selections, alpha), strict=True))
    delta: dict[int, Number] = {}
    for t, j in enumerate(order):
        so_far = Cut("exact", at_incumbent, dict(delta))
        admitted = incumbent.union(order[: t + 1])
        # (10a): by how much does the cut so far fall short, at worst, where (10b) and (10c) hold?
        shortfalls = [cvar[x] - so_far.at(x) for x in selections if j in x and x <= admitted]
        # Departure: the paper takes (10) to be feasible and δ to be ≥ 0. Neither need hold.
        # With no such x, any coefficient keeps the cut valid, and we take 0. A negative δ stays.
        delta[j] = max(shortfalls, default=0 * at_incumbent)
    return Cut("exact", at_incumbent, delta)


def relaxed_lifted_cut(
    oracle: Oracle, incumbent: Selection, alpha: Number, order: Sequence[int]
) -> Cut:
    """Inequality (12), with the coefficients (11); valid in any order, by Proposition 2.

        ψ ≤ CVaR_α(x̄) + Σ_t δ̄_{j_t} x_{j_t}                                        (12)

        δ̄_{j_t} = CVaR_α(X̄ ∪ {j_1, …, j_t}) − CVaR_α(x̄)                            (11)

    (11) is (10) without 𝒳 and without the earlier coefficients. CVaR is monotone, so its
    maximum is at the largest selection allowed, and one call of the oracle finds it.

    Departure: the printed proof, (13a)-(13b), needs δ̄ ≥ δ, which can fail when an earlier δ is
    negative. The proposition holds all the same. Let j_t be the last element of the order that
    x uses. Then X ⊆ X̄ ∪ {j_1, …, j_t}, so CVaR_α(x) ≤ CVaR_α(x̄) + δ̄_{j_t}; and the other
    terms of (12) are not negative.
    """
    _check_order(oracle, incumbent, order)
    at_incumbent = oracle.cvar(incumbent, alpha)
    grown = [incumbent.union(order[: t + 1]) for t in range(len(order))]
    cvars = oracle.cvar_batch(grown, alpha)
    return Cut("lifted", at_incumbent, {j: cvars[t] - at_incumbent for t, j in enumerate(order)})


@dataclass(frozen=True)
class Choice:
    """One pass of Algorithm 2: the CVaR that each candidate would give, and the one chosen."""

    candidates: dict[int, Number]
    chosen: int


def greedy_choices(oracle: Oracle, incumbent: Selection, alpha: Number) -> Iterator[Choice]:
    """The loop of Algorithm 2: lift next the element that raises the growing set's CVaR least.

    Each coefficient pays for all the elements lifted before it, so the weak ones should go first.

    Departure: the printed loop uses i for two indices, and a t that it never sets. This is the
    reading that agrees with (11) and with the text around it.
    """
    grown = incumbent  # the paper's x*
    remaining = oracle.ground_set - incumbent  # the paper's S
    while remaining:
        candidates = oracle.cvar_with_each(grown, remaining, alpha)
        j = min(candidates, key=candidates.__getitem__)  # a tie goes to the lowest index
        yield Choice(candidates, j)
        grown = grown | {j}
        remaining = remaining - {j}


def greedy_lifted_cut(oracle: Oracle, incumbent: Selection, alpha: Number) -> Cut:
    """Algorithm 2, GreedyUp-lifting: inequality (12) in the greedy order."""
    at_incumbent = oracle.cvar(incumbent, alpha)
    delta_bar = {
        choice.chosen: choice.candidates[choice.chosen] - at_incumbent  # (11)
        for choice in greedy_choices(oracle, incumbent, alpha)
    }
    return Cut("lifted", at_incumbent, delta_bar)


def _check_order(oracle: Oracle, incumbent: Selection, order: Sequence[int]) -> None:
    # Departure: the paper once lifts over V \ X̂. It means V \ X̄.
    if sorted(order) != sorted(oracle.ground_set - incumbent):
        raise InputError("a lifting order must list each element outside the incumbent once")
