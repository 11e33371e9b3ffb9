"""The tail cut: the submodular inequality (4), averaged over the incumbent's worst outcomes.

Let Q be the distribution of the outcomes, given that they lie in the worst α for x̄. Where the
tail ends inside a value of σ(x̄), every outcome with that value gives the same share to Q. Then

    ψ ≤ CVaR_α(x̄) + Σ_{j ∉ X̄} E_Q[σ(x̄ + e_j) − σ(x̄)] x_j                        (T1)

The expectation cut (7) steps from CVaR up to the mean, which is submodular. This steps up to
E_Q[σ(x)], which is submodular too, and which meets CVaR at x̄, so the step costs nothing there.

Throughout, θ(z) is the share of the reward z that lies in the tail of x̄. In set covering, q_i is
the probability that x̄ misses item i, and Z₋ᵢ is the reward of x̄ with item i left out. The book's
chapter on the tail cut has the proofs, and its chapter on weights has that of its weighted
form (W2).

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- An *oracle* is an object that computes the CVaR of any selection.
- A *cut* is a linear ceiling on CVaR. The *incumbent* x̄ is the selection at which it is made.
- An array of exact fractions has the dtype `object`.
- σ is the reward, and x̄ + e_j is x̄ with set j added.
"""

from dataclasses import dataclass
from typing import TypeGuard

import numpy as np

from cvarsub import clock
from cvarsub.beyond import weighted
from cvarsub.beyond.oracles import Covering
from cvarsub.errors import InputError
from cvarsub.paper.arithmetic import Array, Number, as_array
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import Oracle, Selection
from cvarsub.paper.rasc import miss_probabilities
from cvarsub.paper.scenarios import ScenarioOracle, fill_tail


def tail_cut(oracle: Oracle, incumbent: Selection, alpha: Number) -> Cut:
    """Make the tail cut (T1) at x̄, for set covering or for listed scenarios.

    The proof, for any x̂; the sum runs over its elements j outside X̄:

        CVaR_α(x̂) ≤ E_Q[σ(x̂)]                                   no α of the outcomes is worse
                                                                for x̂ than its own tail
                  ≤ E_Q[σ(x̄)] + Σ E_Q[σ(x̄ + e_j) − σ(x̄)]        (4), in every outcome
                  = CVaR_α(x̄) + Σ E_Q[σ(x̄ + e_j) − σ(x̄)]        Q is the tail of x̄
    """
    if not has_tail_cut(oracle):
        raise InputError(
            "the tail cut needs the outcomes themselves, from a CoverageOracle or a "
            f"ScenarioOracle; with {type(oracle).__name__}, use expectation or lifted"
        )
    at_incumbent = oracle.cvar(incumbent, alpha)
    outside = sorted(oracle.ground_set - incumbent)
    if isinstance(oracle, ScenarioOracle):
        gains = _gains_by_scenario(oracle, incumbent, outside, alpha)
    else:
        # The tail cut for coverage (T2), or its weighted form (W2). Q depends only on the pairs of
        # X̄, so in the tail set j still covers item i with probability a[j, i].
        r = missed_in_tail(oracle, incumbent, alpha)
        gains = (oracle.a[outside] @ (weighted.weights_of(oracle) * r)).tolist()
    return Cut("tail", at_incumbent, dict(zip(outside, gains, strict=True)))


def has_tail_cut(oracle: Oracle) -> TypeGuard[Covering | ScenarioOracle]:
    """Say whether the oracle tells which outcomes are the worst, as the tail cut needs."""
    return isinstance(oracle, Covering | ScenarioOracle)


def tail_shares(probabilities: Array, alpha: Number) -> Array:
    """Return θ for each value of a distribution, given their probabilities with the worst first.

    θ is the share of the value's probability that lies in the tail: 1 below VaR_α, and 0 above.
    """
    in_tail = fill_tail(probabilities, alpha)
    # A value that never occurs has nothing in the tail, so any divisor but 0 will do for it.
    divisors = np.where(probabilities > 0, probabilities, probabilities + 1)
    return np.asarray(in_tail / divisors)


def scenarios_in_tail(oracle: ScenarioOracle, incumbent: Selection, alpha: Number) -> Array:
    """Return the probability of each scenario i under Q, which is θ(σ_i(x̄)) · p_i / α."""
    outcomes = oracle.outcomes([incumbent])[0]
    p = oracle.probabilities
    if outcomes.dtype != object:  # one float makes all floats
        p = p.astype(float)
    alpha = as_array(alpha).astype(p.dtype).item()  # in the same arithmetic as the data
    # Scenarios with the same reward get the same share, so we first pool their probabilities.
    values, value_of_scenario = np.unique(outcomes, return_inverse=True)
    pooled = np.zeros(len(values), p.dtype)
    # This adds each scenario's p to the entry of its value, however many share one.
    np.add.at(pooled, value_of_scenario, p)
    theta = tail_shares(pooled, alpha)
    return np.asarray(theta[value_of_scenario] * p / alpha)


def _gains_by_scenario(
    oracle: ScenarioOracle, incumbent: Selection, sets: list[int], alpha: Number
) -> list[Number]:
    """Return the coefficient of each set in the tail cut (T1): its gain, averaged under Q."""
    before = oracle.outcomes([incumbent])[0]
    in_tail = scenarios_in_tail(oracle, incumbent, alpha)
    gains = []
    for j in sets:
        gain_in_each_scenario = oracle.outcomes([incumbent | {j}]) - before
        gains.append((gain_in_each_scenario @ in_tail).item())
    return gains


def missed_in_tail(oracle: Covering, incumbent: Selection, alpha: Number) -> Array:
    """Return r_i, the probability under Q that x̄ misses item i, for each item. Time O(nm + m²).

        r_i = q_i · E[θ(Z₋ᵢ)] / α                                (T3)

    With weighted items this is (W2), and the time is O(nm + mU).
    """
    miss = miss_probabilities(oracle.a, incumbent)
    alpha = as_array(alpha).astype(miss.dtype).item()  # in the same arithmetic as the data
    # Q cannot change what is certain, so r_i differs from q_i only for the items in doubt.
    if isinstance(oracle, weighted.WeightedCoverageOracle):
        in_doubt = oracle.in_doubt(miss)
        mean_shares = _without_weight(oracle.units[in_doubt], miss[in_doubt], alpha)
    else:
        in_doubt = (miss != 0) & (miss != 1)
        mean_shares = _without_item(miss[in_doubt], alpha)
    r = miss.copy()
    r[in_doubt] *= mean_shares / alpha
    return r


def _without_item(miss: Array, alpha: Number) -> Array:
    """Return E[θ(Z₋ᵢ)] for each item i, where Z is the number of these items that are covered."""
    if len(miss) == 0:
        return miss
    all_items = _gather(miss)
    theta = tail_shares(all_items.counts, alpha)
    return np.array(_leave_one_out(all_items, theta))


@dataclass(frozen=True)
class _Group:
    """Some items. A group of more than one is made of two halves, so the groups form a tree."""

    counts: Array
    """`counts[c]` is the probability that exactly c of the group's items are covered."""
    halves: "tuple[_Group, _Group] | None" = None


def _gather(miss: Array) -> _Group:
    """Make the group of these items, by divide and conquer."""
    if len(miss) == 1:
        return _Group(np.array([miss[0], 1 - miss[0]]))
    clock.check()
    middle = len(miss) // 2
    left = _gather(miss[:middle])
    right = _gather(miss[middle:])
    # The halves are independent, so the distribution of their sum is the convolution of theirs.
    return _Group(np.convolve(left.counts, right.counts), (left, right))


def _leave_one_out(group: _Group, theta: Array) -> list[Number]:
    """Return E[θ(the group's count without i)], for each of the group's items i.

    Dividing item i out of the whole distribution would subtract, and lose every digit when q_i is
    near 0 or 1. Here each half gets θ averaged over the other half: only sums and products.
    """
    if group.halves is None:
        return [theta[0]]  # without its only item, the group's count is 0
    clock.check()
    left, right = group.halves
    # For the left half, θ(c) becomes Σ_d P(the right half's count is d) · θ(c + d).
    theta_for_left = np.correlate(theta, right.counts)
    theta_for_right = np.correlate(theta, left.counts)
    return _leave_one_out(left, theta_for_left) + _leave_one_out(right, theta_for_right)


def _without_weight(units: Array, miss: Array, alpha: Number) -> Array:
    """Return E[θ(Z₋ᵢ)] for each item i, where Z is the covered weight and i weighs `units[i]`."""
    if len(miss) == 0:
        return miss
    # `[:, None]` makes one column of `miss`, since we ask about one selection.
    totals, table = weighted.total_probabilities(units, miss[:, None])
    theta = tail_shares(table[:, 0], alpha)
    if not weighted.few_outcomes(units):
        return np.array(_leave_one_weight_out(units, miss, theta))
    # These are a few heavy items, and θ is known only at the totals that occur. So we simply run
    # the weighted recursion (W1) again without each item in turn.
    mean_shares = []
    for i in range(len(units)):
        others = np.arange(len(units)) != i
        totals_without, table_without = weighted.total_probabilities(
            units[others], miss[others, None]
        )
        # `searchsorted` finds the place of each of these totals among all the totals.
        shares = theta[np.searchsorted(totals, totals_without)]
        mean_shares.append(shares @ table_without[:, 0])
    return np.array(mean_shares)


def _leave_one_weight_out(units: Array, miss: Array, theta: Array) -> list[Number]:
    """Do what `_leave_one_out` does, for items with weights. `theta[c]` is θ at c units."""
    if len(units) == 1:
        return [theta[0]]
    middle = len(units) // 2
    theta_for_left = _averaged_over(units[middle:], miss[middle:], theta)
    of_left = _leave_one_weight_out(units[:middle], miss[:middle], theta_for_left)
    theta_for_right = _averaged_over(units[:middle], miss[:middle], theta)
    of_right = _leave_one_weight_out(units[middle:], miss[middle:], theta_for_right)
    return of_left + of_right


def _averaged_over(units: Array, miss: Array, theta: Array) -> Array:
    """Return E[θ(c + the covered units of these items)], for each total c of the other items.

    With weights, the distribution of a half is long, so it is quicker to take one item at a time.
    """
    for u, q in zip(units, miss, strict=True):
        clock.check()
        # The item is missed and adds 0, or is covered and adds u.
        theta = q * theta[:-u] + (1 - q) * theta[u:]
    return theta
