"""The entropic bound (S6): a ceiling on the CVaR of the coverage that is a sum over the items.

Item i is missed with probability q_i. It is easier to count misses than hits, so call m − CVaR_α
the *tail misses*: the average number of items that are missed in the tail. A ceiling on CVaR is
a floor under the tail misses.

Pick a *tilt* s > 0, and charge each item a *price* for its chance of a miss:

    γ = e^s − 1,        φ(q_i) = log(1 + γ q_i) / s,        K(q) = Σ_i φ(q_i).              (S5)

The tilt 0 stands for φ(q_i) = q_i. The total price K is known as the *entropic risk*. Like the
tail misses, it is the mean number of misses plus a charge for their spread. Unlike them, it needs
no recursion. But it can overshoot them, so a *margin* D is given back:

    CVaR_α(q) ≤ m − K(q) + D        for each q that has at most T tail misses.              (S6)

T is that of the best selection, since worse ones are of no interest. By the three-value lemma, K
overshoots most at a *binomial*: N items that are each missed with the same probability τ. With
ℓ(N, τ) for its tail misses, D must be at least N φ(τ) − ℓ(N, τ) for every binomial that *matters*:

    N ≤ m,        ℓ(N, τ) ≤ T,        N (1 − φ(τ)) ≤ H,

where H is the most by which a feasible selection can bring K down from m. The book's chapter on
the search has the proofs.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- *RASC* is risk-averse set covering, in which set j covers item i with probability `a[j, i]`.
- The *coverage* is the number of the m items that a selection covers.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from cvarsub import clock
from cvarsub.paper.arithmetic import Array
from cvarsub.paper.rasc import cvar_of_counts

TOLERANCE = 1e-9
"""Added for each item, so that rounding cannot make the margin too small."""

FLATTEST_SLOPE = 1e-300
LEAST_FALL = 1e-100
"""These two stand in for 0 in a denominator. The quotient is then huge, but still a float."""

# The rest are tuning choices. They decide how low the bound is, and never whether it is valid.

CELLS_PER_ITEM = 16
MOST_CELLS = 600
"""The range of τ is cut into so many cells. More give a smaller margin, and take longer."""

NARROWING_PASSES = 3
"""How often the limit on N and the line under the tail misses are improved by each other."""

BINOMIALS_PER_BLOCK = 100
"""So many distributions are worked out between two looks at the clock."""

# `geomspace(a, b, n)` gives n numbers from a to b, each a fixed multiple of the one before.
TILTS = np.geomspace(0.01, 60, 25)
"""The tilts to try first, from one that is almost the mean to one that is almost the worst case."""

NEARBY = np.geomspace(0.7, 1.4, 15)
"""The best of TILTS is then multiplied by each of these, which reach about to its neighbours."""

RAISES = (1.3, 1.1, 1.03)
"""Last, the tilt is multiplied by each of these in turn, for as long as that lowers the bound."""


@dataclass(frozen=True)
class Entropic:
    """The entropic bound (S6), with a tilt s and a margin D. With the defaults, it is the mean."""

    tilt: float = 0.0
    margin: float = 0.0

    def risk(self, miss: Array) -> Array:
        """Return the price φ(q) of (S5) for each entry of `miss`."""
        if self.tilt == 0:
            return miss
        # `expm1(s)` is e^s − 1 and `log1p(x)` is log(1 + x). Both stay accurate near 0.
        gamma = math.expm1(self.tilt)
        return np.asarray(np.log1p(gamma * miss) / self.tilt)

    def ceiling(self, miss: Array) -> Array:
        """Return the entropic bound (S6), m − K(q) + D, for each row q of `miss`."""
        m = miss.shape[-1]
        total_price = self.risk(miss).sum(axis=-1)
        return np.asarray(m - total_price + self.margin)


@dataclass(frozen=True)
class Binomials:
    """The binomials that matter, from which the margin D is found.

    There are infinitely many τ, so their range is cut into *cells*. Each array has an entry for
    each cell. Write ρ(N, τ) = ℓ(N, τ) / N for the tail misses per item. It does not rise with N.
    So by (S7), each binomial that matters in a cell has its ρ on or above the straight line L
    from ρ(N₀, τ₀) at τ₀ to 1 at 1.
    """

    alpha: float
    left: Array
    """τ₀, where the cell begins."""
    right: Array
    """τ₁, where it ends."""
    most: Array
    """N₀: no binomial of more items matters in the cell."""
    rate: Array
    """ρ(N₀, τ₀), where the line L begins."""

    @classmethod
    def up_to(cls, m: int, alpha: float, tail_misses: float) -> "Binomials":
        """Return the binomials of at most m items that have at most T = `tail_misses`."""
        tail_misses += TOLERANCE * m
        # The tail misses are at least the mean misses Nτ, so τ ≤ T.
        highest_tau = min(tail_misses, 1)
        # The sine makes the cells narrow near the ends, where a binomial's spread is small.
        cells = min(CELLS_PER_ITEM * m, MOST_CELLS)
        edges = highest_tau * np.sin(np.linspace(0, math.pi / 2, cells + 1)) ** 2
        left = edges[:-1]
        right = edges[1:]
        # At first we know only that ρ ≥ τ. N₀ starts above m, so the first pass renews every rate.
        binomials = cls(alpha, left, right, most=np.full(cells, m + 1), rate=left)
        for _ in range(NARROWING_PASSES):
            # N ρ ≤ T limits N, and a lower N₀ raises the rate in turn. A rate so low that it
            # leaves room for more than m items is no limit, and we do not divide by it.
            rate = np.maximum(binomials.rate, tail_misses / (m + 1))
            binomials = binomials.at_most(np.minimum(tail_misses / rate, m))
        return binomials

    def at_most(self, limit: Array) -> "Binomials":
        """Return those of the binomials whose N is at most their cell's entry of `limit`."""
        most = np.minimum(self.most, limit).astype(int)
        lowered = (most < self.most) & (most > 0)
        tail_misses = binomial_tail_misses(most[lowered], self.left[lowered], self.alpha)
        rate = self.rate.copy()
        rate[lowered] = tail_misses / most[lowered]
        return replace(self, most=most, rate=rate)

    def bound(self, tilt: float) -> Entropic:
        """Return the bound with this tilt s > 0, and a margin that is enough in every cell."""
        # In a cell, N φ(τ) − ℓ(N, τ) is at most N (φ(τ) − L(τ)), by (S7).
        slope = np.maximum(1 - self.rate, FLATTEST_SLOPE) / (1 - self.left)
        # φ − L is concave. So it peaks where φ′ is the slope of L, or at the nearest end.
        gamma = math.expm1(tilt)
        peak = np.clip(1 / (tilt * slope) - 1 / gamma, self.left, self.right)
        overshoot = Entropic(tilt).risk(peak) - self.rate - slope * (peak - self.left)
        margins = self.most * np.maximum(overshoot + TOLERANCE, 0)
        return Entropic(tilt, float(margins.max()))

    def bound_for(self, sets: Array, k: int, tilt: float) -> Entropic:
        """Return a lower `bound`, by also leaving out the binomials with N (1 − φ(τ)) > H.

        It holds for selections of at most k of `sets`, which has a row of 1 − a for each set.
        """
        price = Entropic(tilt).risk
        # By the submodular inequality (4), sets bring K down together by no more than the sum of
        # what each does alone.
        falls_alone = (1 - price(sets)).sum(axis=1)
        largest_falls = np.sort(falls_alone)[::-1][:k]
        reach = largest_falls.sum() + TOLERANCE * k * sets.shape[1]  # H
        # φ rises, so in each cell 1 − φ(τ) is least at the right end.
        fall_per_item = np.maximum(1 - price(self.right), LEAST_FALL)
        return self.at_most(reach / fall_per_item + TOLERANCE).bound(tilt)


def binomial_tail_misses(items: Array, tau: Array, alpha: float) -> Array:
    """Return ℓ(N, τ) for each N of `items` and the τ < 1 at the same place of `tau`."""
    tail_misses = np.zeros(len(items))
    log_factorial = np.array([math.lgamma(c + 1) for c in range(items.max(initial=0) + 1)])
    for start in range(0, len(items), BINOMIALS_PER_BLOCK):
        clock.check()
        # With τ = 0 nothing is missed, and the answer stays 0.
        # `flatnonzero` lists the positions of the entries that are true, or not 0.
        block = start + np.flatnonzero(tau[start : start + BINOMIALS_PER_BLOCK] > 0)
        n = items[block]
        q = tau[block]
        # P(c items are covered) = C(N, c) (1 − τ)^c τ^(N − c), as [c, binomial]. We work with
        # its logarithm, since C(N, c) can be too large for a float.
        # `[:, None]` makes a column of the counts, so that each meets every binomial.
        covered = np.arange(n.max(initial=0) + 1)[:, None]
        missed = np.maximum(n - covered, 0)
        log_ways = log_factorial[n] - log_factorial[covered] - log_factorial[missed]
        log_chances = log_ways + covered * np.log1p(-q) + missed * np.log(q)
        log_chances[covered > n] = -np.inf
        tail_misses[block] = n - cvar_of_counts(np.exp(log_chances), alpha)
    return tail_misses


def tightest(sets: Array, k: int, alpha: float, miss: Array, tail_misses: float) -> Entropic:
    """Try many tilts, and return the entropic bound (S6) that is lowest at q = `miss`.

    It holds for each selection of at most k of `sets` that has at most T = `tail_misses`.
    `sets` has a row of 1 − a for each set.
    """
    mean = Entropic()
    is_random = (miss > 0) & (miss < 1)
    if alpha == 1 or not is_random.any():
        return mean  # it bounds every CVaR, and at this q it is exact

    def height(bound: Entropic) -> float:
        return float(bound.ceiling(miss))

    binomials = Binomials.up_to(len(miss), alpha, tail_misses)
    rough = min((binomials.bound(tilt) for tilt in TILTS), key=height)
    best = min((binomials.bound(tilt) for tilt in rough.tilt * NEARBY), key=height)
    # Where k sets can cover only a few items, H leaves fewer binomials. A higher tilt may then pay.
    for factor in RAISES:
        while best.tilt < TILTS[-1]:
            steeper = binomials.bound_for(sets, k, best.tilt * factor)
            if height(steeper) >= height(best):
                break
            best = steeper
    return min(mean, best, key=height)
