"""The tail cut: inequality (4), averaged over the incumbent's own worst outcomes.

Let Q be the distribution of the outcomes, given that they lie in the worst α for x̄. Where the
tail ends inside a value of σ(x̄), every outcome with that value gives the same share to Q. Then

    ψ ≤ CVaR_α(x̄) + Σ_{j ∉ X̄} E_Q[σ(x̄ + e_j) − σ(x̄)] x_j

Inequality (7) steps from CVaR up to the mean, which is submodular. This steps up to E_Q[σ(x)],
which is submodular too, and which meets CVaR at x̄, so the step costs nothing there.
"""

from dataclasses import dataclass

import numpy as np

from cvarsub import clock
from cvarsub.beyond import weighted
from cvarsub.errors import InputError
from cvarsub.paper.arithmetic import Array, Number, as_array
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import Oracle, Selection
from cvarsub.paper.rasc import CoverageOracle, miss_probabilities
from cvarsub.paper.scenarios import ScenarioOracle, fill_tail

Covering = CoverageOracle | weighted.WeightedCoverageOracle


def tail_cut(oracle: Oracle, incumbent: Selection, alpha: Number) -> Cut:
    """The tail cut at x̄, for set covering or for listed scenarios.

    The proof, for any x̂; the sum runs over its elements j outside X̄:

        CVaR_α(x̂) ≤ E_Q[σ(x̂)]                                   no α of the outcomes is worse
                                                                for x̂ than its own tail
                  ≤ E_Q[σ(x̄)] + Σ E_Q[σ(x̄ + e_j) − σ(x̄)]        (4), in every outcome
                  = CVaR_α(x̄) + Σ E_Q[σ(x̄ + e_j) − σ(x̄)]        Q is the tail of x̄
    """
    check_oracle(oracle)
    at_incumbent = oracle.cvar(incumbent, alpha)
    outside = sorted(oracle.ground_set - incumbent)
    if isinstance(oracle, Covering):
        # Q depends only on the pairs of X̄, so j still covers item i with probability a[j, i].
        missed = weighted.weights_of(oracle) * missed_in_tail(oracle, incumbent, alpha)
        gains = (oracle.a[outside] @ missed).tolist()
    else:
        assert isinstance(oracle, ScenarioOracle)
        here, q = oracle.outcomes([incumbent])[0], scenarios_in_tail(oracle, incumbent, alpha)
        gains = [((oracle.outcomes([incumbent | {j}]) - here) @ q).item() for j in outside]
    return Cut("tail", at_incumbent, dict(zip(outside, gains, strict=True)))


def has_tail_cut(oracle: Oracle) -> bool:
    """Say whether the oracle tells which outcomes are the worst, as the tail cut needs."""
    return isinstance(oracle, Covering | ScenarioOracle)


def check_oracle(oracle: Oracle) -> None:
    """Refuse an oracle that does not tell which outcomes are the worst."""
    if not has_tail_cut(oracle):
        raise InputError(
            "the tail cut needs the outcomes themselves, from a CoverageOracle or a "
            f"ScenarioOracle; with {type(oracle).__name__}, use expectation or lifted"
        )


def tail_shares(probabilities: Array, alpha: Number) -> Array:
    """For the values of a distribution, worst first: the share of each that lies in the tail.

    It is 1 below VaR_α and 0 above.
    """
    in_tail = fill_tail(probabilities, alpha)
    return np.asarray(in_tail / np.where(probabilities > 0, probabilities, probabilities + 1))


def scenarios_in_tail(oracle: ScenarioOracle, incumbent: Selection, alpha: Number) -> Array:
    """Q(scenario), for each scenario."""
    outcomes, p = oracle.outcomes([incumbent])[0], oracle.probabilities
    if outcomes.dtype != object:  # one float makes all floats
        p = p.astype(float)
    alpha = as_array(alpha).astype(p.dtype).item()
    values, value_of = np.unique(outcomes, return_inverse=True)
    mass = np.zeros(len(values), p.dtype)
    np.add.at(mass, value_of, p)
    return np.asarray(tail_shares(mass, alpha)[value_of] * p / alpha)


def missed_in_tail(oracle: Covering, incumbent: Selection, alpha: Number) -> Array:
    """Q(x̄ misses item i), for each item. Time O(nm + m²).

    With w(c) the share of the count c that lies in the tail, and Z₋ᵢ the count without item i,

        Q(i is missed) = q_i · E[w(Z₋ᵢ)] / α.

    With weighted items, read "covered weight" for "count". The time is then O(nm + mU).
    """
    miss = miss_probabilities(oracle.a, incumbent)
    alpha = as_array(alpha).astype(miss.dtype).item()
    in_doubt = (miss != 0) & (miss != 1)  # Q cannot change what is certain
    if isinstance(oracle, weighted.WeightedCoverageOracle):
        if (in_doubt := oracle.in_doubt(miss)).any():
            miss[in_doubt] *= _without_weight(oracle.units[in_doubt], miss[in_doubt], alpha) / alpha
    elif in_doubt.any():
        items = _gather(miss[in_doubt])
        without = np.array(_leave_one_out(items, tail_shares(items.counts, alpha)))
        miss[in_doubt] *= without / alpha
    return miss


@dataclass(frozen=True)
class _Group:
    """Some items: the distribution of the number covered, and the two halves of the group."""

    counts: Array
    halves: "tuple[_Group, _Group] | None" = None


def _gather(miss: Array) -> _Group:
    if len(miss) == 1:
        return _Group(np.array([miss[0], 1 - miss[0]]))
    clock.check()
    left, right = _gather(miss[: len(miss) // 2]), _gather(miss[len(miss) // 2 :])
    return _Group(np.convolve(left.counts, right.counts), (left, right))


def _leave_one_out(group: _Group, w: Array) -> list[Number]:
    """E[w(the group's count without i)], for each of its items i.

    Dividing item i out of the whole distribution would subtract, and lose every digit when q_i is
    near 0 or 1. Here each half gets w averaged over the other half: only sums and products.
    """
    if group.halves is None:
        return [w[0]]
    clock.check()
    left, right = group.halves
    return [
        *_leave_one_out(left, np.correlate(w, right.counts)),
        *_leave_one_out(right, np.correlate(w, left.counts)),
    ]


def _without_weight(units: Array, miss: Array, alpha: Number) -> Array:
    """E[w(the covered units without item i)], for each item i."""
    totals, table = weighted.total_probabilities(units, miss[:, None])
    w = tail_shares(table[:, 0], alpha)
    if not weighted.few_outcomes(units):
        return np.array(_halve(units, miss, w))
    others = ~np.eye(len(units), dtype=bool)
    rests = (weighted.total_probabilities(units[rest], miss[rest, None]) for rest in others)
    return np.array([w[np.searchsorted(totals, rest)] @ chances[:, 0] for rest, chances in rests])


def _halve(units: Array, miss: Array, w: Array) -> list[Number]:
    """As `_leave_one_out`. Weights make the halves long and thin, so w takes one item at a time."""
    if len(units) == 1:
        return [w[0]]
    halves, found = (slice(len(units) // 2), slice(len(units) // 2, None)), []
    for half, other in halves, halves[::-1]:
        averaged = w
        for u, q in zip(units[other], miss[other], strict=True):
            clock.check()
            averaged = q * averaged[:-u] + (1 - q) * averaged[u:]
        found += _halve(units[half], miss[half], averaged)
    return found
