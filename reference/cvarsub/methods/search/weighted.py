"""The model of RASC with weighted items. The book's chapter on weighted items has the proofs.

Weights bring two troubles: the entropic bound (S6) needs equal weights, and the weighted recursion
(W1) is slow. The lighter-weights lemma helps with both. Item i weighs h_i. For any 0 ≤ ℓ ≤ h,

    CVaR_α(with h) ≤ CVaR_α(with ℓ) + Σ_i (h_i − ℓ_i)(1 − q_i).                             (W3)

The last sum is the mean of the *rest*, h − ℓ. We use the lemma with two kinds of ℓ.

- To drop nodes, we pick a *level* t. An item is *heavy* if it weighs at least t, and ℓ is t for
  the heavy items and 0 for the others. The first term is then t times the CVaR of a plain count,
  to which the entropic bound (S6) and the tangent bound (S8) apply.
- To spare the oracle, we round h down to a coarse unit, for which the recursion (W1) is quick.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- *RASC* is risk-averse set covering, in which set j covers item i with probability `a[j, i]`.
- An *oracle* is an object that computes the CVaR of any selection.
- The *model* scores and bounds selections. It knows each by its *state*, a number for each item.
- q_i is the chance that item i is missed. LB is the CVaR of the best selection so far.
- In `coverage`, t is a depth. That has nothing to do with the level t here.
"""

import math
from dataclasses import dataclass

import numpy as np

from cvarsub.beyond.weighted import WeightedCoverageOracle
from cvarsub.methods.search.coverage import Coverage, normal_cvar
from cvarsub.methods.search.model import ROUNDING
from cvarsub.paper.arithmetic import Array

LEAST_SCALE = 1e-100
"""Stands in for the largest weight if no item counts, so that we can still divide by it."""

# The rest are tuning choices. They decide how fast the search is, and never what it proves.

COARSE = (3, 30, 300)
"""The screen rounds the weights up to three times, so that an average item has so many units."""

LEAST_SAVING = 3
"""A rounding is used only if it makes the recursion more than so many times shorter."""

TOTALS_AT_ONCE = 20_000
"""The selections that are scored in one group have about so many possible totals in all."""


@dataclass(frozen=True)
class Rounding:
    """Lighter weights ℓ that are whole multiples of a coarse unit."""

    unit: float
    oracle: WeightedCoverageOracle
    """The oracle for ℓ, counted in units."""
    rest: Array
    """h − ℓ."""


class Weighted(Coverage):
    """The model of a weighted coverage matrix.

    A state is the same as in `Coverage`. The bound that it inherits is never tuned, so it stays
    the mean, and serves for the rest in the lighter-weights bound (W3).
    """

    def __init__(self, oracle: WeightedCoverageOracle, k: int, alpha: float) -> None:
        self.oracle = oracle
        self.counted = oracle.a.any(axis=0) & (oracle.weights > 0)
        """Marks the items that can be covered and weigh something. A state has only those."""
        super().__init__(np.where(self.counted, np.asarray(oracle.a, float), 0), k, alpha)
        self.weights = oracle.weights[self.counted].astype(float)
        self.whole = self.whole and oracle.unit.denominator == 1
        self.at_once = 1 + TOTALS_AT_ONCE // oracle.most_totals
        self.roundings = self._roundings()
        self.lower = -math.inf
        """LB, as `aim` last heard it."""

        # Until `aim` picks a level, no item is heavy, and the bound is the mean.
        self.level = 0.0
        self.heavy = np.zeros(len(self.weights), bool)
        self.rest = self.weights
        self.count: Coverage | None = None
        """The model of the number of heavy items that are covered."""

    def values(self, states: Array) -> Array:
        """Return the CVaR of the weight covered, by the weighted recursion (W1)."""
        miss = np.ones((len(states), self.oracle.m))
        miss[:, self.counted] = states
        return np.array(self.oracle.cvar_of_misses(miss, self.alpha))

    def scores(self, states: Array) -> Array:
        """Guess the CVaR from the mean and the variance of the weight covered."""
        covered = 1 - states
        mean = covered @ self.weights
        variance = (covered * states) @ self.weights**2
        return normal_cvar(mean, variance, self.alpha)

    def screen(self, states: Array) -> Array:
        """Return the lighter-weights bound (W3) at the level, or by roundings where it beats LB."""
        bounds = (1 - states) @ self.rest
        if self.count is not None:
            bounds += self.level * self.count.screen(states[:, self.heavy])
        for rounding in self.roundings:
            # `flatnonzero` lists the positions of the entries that are true, or not 0.
            rows = np.flatnonzero(bounds > self.lower)
            cvar_in_units = np.array(rounding.oracle.cvar_of_misses(states[rows], self.alpha))
            mean_of_rest = (1 - states[rows]) @ rounding.rest
            bounds[rows] = rounding.unit * cvar_in_units + mean_of_rest
        return np.asarray(bounds + ROUNDING * self.weights.sum())

    def aim(self, state: Array, value: float) -> None:
        """Pick the level if there is none yet, and tune the entropic bound of the count."""
        self.lower = value
        variances = state * (1 - state)
        if self.count is None and self.alpha < 1 and variances.any():
            self.level = _riskiest_level(self.weights, variances)
            self.heavy = self.weights >= self.level
            self.rest = np.where(self.heavy, self.weights - self.level, self.weights)
            self.count = Coverage(self.strength[:, self.heavy], self.k, self.alpha)
        if self.count is not None:
            # Each miss of a heavy item costs at least t in weight. So a selection that is as good
            # as this one misses at most T / t of them in the tail, if this one misses the weight T.
            weight_missed = (1 + ROUNDING) * self.weights.sum() - value
            lowest_count = max(self.heavy.sum() - weight_missed / self.level, 0)
            self.count.aim(state[self.heavy], lowest_count)

    def linear(self, states: Array, anchors: Array, free: Array) -> tuple[Array, Array]:
        """Add up a linear bound for each of the two terms of the lighter-weights bound (W3)."""
        constants, gains = self._linear_for_rest(states, anchors, free)
        if self.count is None:
            return constants, gains
        count_constants, count_gains = self.count.linear(
            states[:, self.heavy], anchors[:, self.heavy], free
        )
        return constants + self.level * count_constants, gains + self.level * count_gains

    def _linear_for_rest(self, states: Array, anchors: Array, free: Array) -> tuple[Array, Array]:
        """Return a linear bound on the mean of the rest, Σ_i (h_i − ℓ_i)(1 − q_i)."""
        # Scale the rest to shares u_i ≤ 1. Then u (1 − q) = (1 − u q) + (u − 1). So an item counts
        # like one of weight 1 that is missed with the chance u q, plus the constant u − 1.
        scale = self.weights.max(initial=LEAST_SCALE)
        shares = self.rest / scale
        constants, gains = super().linear(states * shares, anchors * shares, free)
        constants = constants + (shares - 1).sum() + ROUNDING * len(shares)
        return scale * constants, scale * gains

    def _roundings(self) -> list[Rounding]:
        """Return the roundings that are worth a try before the oracle, the coarsest first."""
        if self.alpha == 1:
            return []  # the CVaR is the mean, so the screen is exact without them
        roundings = []
        for units_per_item in COARSE:
            all_units = units_per_item * len(self.weights)
            if 0 < LEAST_SAVING * all_units < self.oracle.most_totals:
                unit = self.weights.mean() / units_per_item
                oracle = WeightedCoverageOracle(self.strength, np.floor(self.weights / unit))
                roundings.append(Rounding(unit, oracle, self.weights - unit * oracle.weights))
        return roundings


def _riskiest_level(weights: Array, variances: Array) -> float:
    """Return the level t at which t times the count varies most, and so shows the most risk.

    `variances` has q (1 − q) for each item.
    """
    heaviest_first = np.argsort(-weights)
    levels = weights[heaviest_first]
    # At each of these levels, the heavy items are those up to that place.
    variance_at_level = levels**2 * variances[heaviest_first].cumsum()
    return float(levels[variance_at_level.argmax()])
