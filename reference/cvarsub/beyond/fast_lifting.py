"""Two ways to run Algorithm 2 faster on a coverage matrix. Both give its cut, up to rounding.

`quickened` puts the recursion of `beyond.batched` behind the oracle. That serves any matrix.

`fast_lifted_cut` skips the search for the order, where the data give it away.
Call the sets *ranked* if they can be lined up so that each covers every item at least as surely as
the one before. The sets of Table 1 are. CVaR rises with each item's chance of being covered, so
the weakest set that is left always raises it least, and the greedy order is the ranking. That
takes 2r values of CVaR for r sets, all at once, where Algorithm 2 takes r(r + 1)/2 in r passes.
"""

import numpy as np

from cvarsub import clock
from cvarsub.beyond import batched
from cvarsub.paper import risk
from cvarsub.paper.arithmetic import Array, Number
from cvarsub.paper.cuts import Cut
from cvarsub.paper.lifting import greedy_lifted_cut
from cvarsub.paper.problem import Oracle, Selection
from cvarsub.paper.rasc import CoverageOracle, miss_probabilities


class _QuickCoverage(CoverageOracle):
    def cvar_of_misses(self, miss: Array, alpha: Number) -> list[Number]:
        risk.check_alpha(alpha)
        clock.check()
        return list(batched.cvar_of_misses(miss, float(alpha)).tolist())


def quickened(oracle: Oracle) -> Oracle:
    """A faster oracle with the same answers, if this is a coverage matrix in floats."""
    if type(oracle) is CoverageOracle and oracle.a.dtype != object:
        return _QuickCoverage(oracle.a)
    return oracle


def fast_lifted_cut(oracle: Oracle, incumbent: Selection, alpha: Number) -> Cut:
    """The cut that `greedy_lifted_cut` gives: quickly for ranked sets, and by calling it if not."""
    # A subclass may have a CVaR of its own, of which the matrix says nothing.
    known = type(oracle) in (CoverageOracle, _QuickCoverage)
    if known and isinstance(oracle, CoverageOracle) and incumbent != oracle.ground_set:
        cut = _cut_by_rank(oracle, incumbent, alpha)
        if cut is not None:
            return cut
    return greedy_lifted_cut(oracle, incumbent, alpha)


def _cut_by_rank(oracle: CoverageOracle, incumbent: Selection, alpha: Number) -> Cut | None:
    strength = oracle.a.sum(axis=1).tolist()
    order = sorted(oracle.ground_set - incumbent, key=lambda j: (strength[j], j))
    misses = 1 - oracle.a[order]
    if (misses[1:] > misses[:-1]).any():
        return None
    # Row t is the growing set after t passes. Each pass's runner-up is the next set in the order.
    grown = np.cumprod(np.vstack([miss_probabilities(oracle.a, incumbent), misses]), axis=0)
    values = oracle.cvar_of_misses(np.vstack([grown, grown[:-2] * misses[1:]]), alpha)
    at_incumbent, chosen, runners_up = values[0], values[1 : len(grown)], values[len(grown) :]
    # Algorithm 2 gives a tie to the lowest index, which may not be the weakest set.
    if any(second <= first for first, second in zip(chosen, runners_up, strict=False)):
        return None
    delta_bar = {j: value - at_incumbent for j, value in zip(order, chosen, strict=True)}
    return Cut("lifted", at_incumbent, delta_bar)
