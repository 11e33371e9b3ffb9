"""Two ways to run Algorithm 2 faster on a coverage matrix. Both give its cut (12), up to rounding.

`quickened` puts the recursion of `beyond.batched` behind the oracle. That serves any matrix.

`fast_lifted_cut` skips the search for the order, where the data give it away.
Call the sets *ranked* if they can be lined up so that each covers every item at least as surely as
the one before. The sets of Table 1 are. CVaR rises with each item's chance of being covered, so
the weakest set that is left always raises it least, and the greedy order is the ranking. That
takes 2r values of CVaR for r sets, all at once, where Algorithm 2 takes r(r + 1)/2 in r passes.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- An *oracle* is an object that computes the CVaR of any selection.
- A *cut* is a linear ceiling on CVaR. The *incumbent* x̄ is the selection at which it is made.
- Algorithm 2 makes the lifted cut (12). It takes the sets outside x̄ one by one, in a greedy order.
"""

import numpy as np

from cvarsub import clock
from cvarsub.beyond import batched, oracles
from cvarsub.paper import risk
from cvarsub.paper.arithmetic import Array, Number
from cvarsub.paper.cuts import Cut
from cvarsub.paper.lifting import greedy_lifted_cut
from cvarsub.paper.problem import Oracle, Selection
from cvarsub.paper.rasc import CoverageOracle, miss_probabilities


class _QuickCoverage(CoverageOracle):
    """The oracle of Proposition 4, with the fast twin in place of its recursion."""

    def cvar_of_misses(self, miss: Array, alpha: Number) -> list[Number]:
        risk.check_alpha(alpha)
        clock.check()
        return list(batched.cvar_of_misses(miss, float(alpha)).tolist())


def quickened(oracle: Oracle) -> Oracle:
    """Return a faster oracle with the same answers if there is one, and this oracle if not."""
    if isinstance(oracle, CoverageOracle) and oracles.has_fast_twin(oracle):
        return _QuickCoverage(oracle.a)
    return oracle


def fast_lifted_cut(oracle: Oracle, incumbent: Selection, alpha: Number) -> Cut:
    """Make the cut of `greedy_lifted_cut`: quickly if the sets are ranked, or by calling it."""
    # We ask for the exact type. A subclass may have a CVaR of its own, which the ranking ignores.
    if type(oracle) is CoverageOracle or type(oracle) is _QuickCoverage:
        cut = _cut_by_rank(oracle, incumbent, alpha)
        if cut is not None:
            return cut
    return greedy_lifted_cut(oracle, incumbent, alpha)


def _cut_by_rank(oracle: CoverageOracle, incumbent: Selection, alpha: Number) -> Cut | None:
    """Make the lifted cut (12) in ranked order, or return None if that may not be greedy."""
    order = _ranking(oracle, oracle.ground_set - incumbent)
    if order is None:
        return None
    misses = 1 - oracle.a[order]
    # Row t of `grown` holds the miss probabilities of X̄ with the first t sets of the order.
    incumbent_misses = miss_probabilities(oracle.a, incumbent)
    # `vstack` stacks the rows, and `cumprod` multiplies each by all those above it.
    grown = np.cumprod(np.vstack([incumbent_misses, misses]), axis=0)
    # Each pass but the last has a runner-up: the next set of the order, in place of the chosen one.
    with_runner_up = grown[:-2] * misses[1:]

    values = oracle.cvar_of_misses(np.vstack([grown, with_runner_up]), alpha)
    at_incumbent = values[0]
    after_each_pass = values[1 : len(grown)]
    runners_up = values[len(grown) :]
    for chosen, runner_up in zip(after_each_pass, runners_up, strict=False):
        if runner_up <= chosen:
            return None  # Algorithm 2 gives a tie to the lowest index, whichever set is weaker
    delta_bar = {j: value - at_incumbent for j, value in zip(order, after_each_pass, strict=True)}
    return Cut("lifted", at_incumbent, delta_bar)


def _ranking(oracle: CoverageOracle, sets: Selection) -> list[int] | None:
    """Line up the sets, the weakest first. Return None if they are not ranked, or there is none."""
    if not sets:
        return None
    # If there is a ranking, the sums of the rows reveal it. Equal sets stay in order of index.
    strength = oracle.a.sum(axis=1).tolist()
    order = sorted(sorted(sets), key=lambda j: strength[j])
    misses = 1 - oracle.a[order]
    if (misses[1:] > misses[:-1]).any():  # some set misses an item more often than the one before
        return None
    return order
