"""When a bound is low enough for its node to be dropped, and what dropped nodes leave unproved.

LB is the CVaR of the best selection so far. A node is *open* while it may hold a selection that
beats LB by enough to matter. Its *gap* is how far its bound must still fall before it is not.

With round data, every CVaR is a whole multiple of some number, the *grain*. If the grain is 1/2 and
LB is 5, a bound of 5.4 is as good as one of 5. That closes many nodes early.

Words from other files:

- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- A *node* is a group of selections, and its *bound* is a value that none of their CVaRs exceeds.
"""

import math
from fractions import Fraction
from typing import TypeVar

import numpy as np

from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.methods.ledger import TIE, Ledger
from cvarsub.paper.arithmetic import Array, Number

Bounds = TypeVar("Bounds", float, Array)
"""One bound, or an array of them."""

FINEST_GRAIN = 1e-8
"""A grain below this share of the size of a CVaR is not used, since rounding could blur it."""

GRAIN_TOLERANCE = 2e-4
"""A bound that falls short of a multiple of the grain by this share of a grain counts as on it.

Even at the finest grain, that is 2e-12 of the size of a CVaR, which is far more than rounding.
"""

WHOLE_TOLERANCE = 1e-14
"""A float counts as whole if it is off by at most this share of itself: its last two digits."""

LARGEST_WHOLE = 1e12
"""From this size on, that tolerance is a hundredth or more, and too many floats would pass."""

LARGEST_SCALE = 10**6
"""We give up on a common denominator that reaches this. Such a fine grain would close few nodes."""

LARGEST_DENOMINATOR = 10**5
"""One float is read as a fraction with at most this denominator, which allows five decimals."""


class Pruning:
    """Holds bounds against the ledger's best selection, and remembers those that were dropped."""

    def __init__(self, ledger: Ledger, epsilon: float, grain: float) -> None:
        self.ledger = ledger
        self.epsilon = epsilon
        self.grain = grain
        self.least_gain = grain * (1 - GRAIN_TOLERANCE)
        """No selection beats another by less than this. It is 0 if there is no grain."""
        self.highest_dropped: Number = -math.inf
        """A dropped node may beat LB by up to ε, so UB must not fall below its bound."""

    def gap(self, bound: Bounds) -> Bounds:
        """Return how far the bound must still fall before its node may be dropped."""
        lower = float(self.ledger.lower)
        if lower == -math.inf:  # there is no selection yet, so the gap is infinite
            return bound - lower
        too_little_to_matter = max(self.epsilon, TIE * abs(lower), self.least_gain)
        return bound - lower - too_little_to_matter

    def is_open(self, bound: float) -> bool:
        """Say whether a node with this bound is worth more work."""
        return bound > -math.inf and self.gap(bound) > 0

    def drop(self, bound: float) -> None:
        """Record that selections with this bound are given up."""
        self.highest_dropped = max(self.highest_dropped, self.rounded_down(bound))

    def rounded_down(self, bound: float) -> Number:
        """Lower the bound to a value that a CVaR can have: LB, plus a whole number of grains."""
        if self.ledger.best is None:
            return bound
        lower = self.ledger.lower
        if bound - lower <= max(TIE * abs(float(lower)), self.least_gain):
            return lower
        if self.grain == 0:
            return bound
        grains = math.floor((bound - lower) / self.grain + GRAIN_TOLERANCE)
        return min(bound, lower + grains * self.grain)


def grain_of(table: ScenarioTable, weights: Array) -> float:
    """Find a number of which every CVaR is a whole multiple. Return 0 if we see no useful one.

    `weights` are those of the ceilings. The table must have every set, even a dominated one. LB has
    to be a multiple too, and another method may have found it with any sets.
    """
    offers = np.vstack([table.offers, table.baseline])
    # By the threshold form (H1), a CVaR is an offer, less a sum of weights times differences of
    # offers. The offer at the front has the weight 1.
    weights_and_one = np.append(weights, 1)
    grain = _common_divisor(offers) * _common_divisor(weights_and_one)
    sizes = abs(offers)
    size_of_a_cvar = sizes.max(axis=0) @ weights + sizes.max()
    if grain > FINEST_GRAIN * size_of_a_cvar:
        return grain
    return 0.0


def _common_divisor(numbers: Array) -> float:
    """Find the greatest common divisor of floats that stand for simple fractions, or return 0."""
    numbers = np.unique(numbers)
    largest = abs(numbers).max()
    scale = 1
    while scale < LARGEST_SCALE and largest * scale < LARGEST_WHOLE:
        scaled = numbers * scale
        nearest = scaled.round()
        not_whole = abs(scaled - nearest) > WHOLE_TOLERANCE * abs(scaled)
        if not not_whole.any():
            return math.gcd(*nearest.astype(np.int64).tolist()) / scale
        # Clear the denominator of the first such number. The scale at least doubles, so this ends.
        fraction = Fraction(scaled[not_whole][0]).limit_denominator(LARGEST_DENOMINATOR)
        scale *= max(fraction.denominator, 2)
    return 0.0
