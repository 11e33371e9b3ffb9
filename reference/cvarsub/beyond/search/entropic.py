"""A bound on the CVaR of the coverage that is a plain sum over the items.

Item i is missed with probability q_i. For a tilt s > 0, put γ = e^s − 1 and

    f(q) = log(1 + γq) / s,        with f(q) = q at s = 0.

Then Σ_i f(q_i) = (1/s) log E[e^(s · misses)], the entropic risk of the misses. Like the *loss*
m − CVaR_α, it is the mean number of misses plus a charge for their spread. Unlike the loss, it
needs no recursion, and it falls by less and less as sets are added. The two are linked by

    CVaR_α ≤ m − Σ_i f(q_i) + D        for every q whose loss is at most T,

where the allowance D is the most by which the risk exceeds the loss of a *binomial* count with
a loss of at most T. Chapter 12 proves that binomials are the worst case. The search takes T from
its incumbent, since worse selections are of no interest.
"""

import math
from dataclasses import dataclass

import numpy as np

from cvarsub import clock
from cvarsub.paper.arithmetic import Array
from cvarsub.paper.rasc import cvar_of_counts

MOST_CELLS = 600
TILTS = np.geomspace(0.01, 60, 25)


@dataclass(frozen=True)
class Entropic:
    """A tilt s, and an allowance D that is large enough for it."""

    tilt: float = 0.0
    allowance: float = 0.0

    def risk(self, miss: Array) -> Array:
        """f(q), entry by entry."""
        return np.log1p(math.expm1(self.tilt) * miss) / self.tilt if self.tilt else miss

    def ceiling(self, miss: Array) -> Array:
        """The bound, for each row q_1, …, q_m."""
        return np.asarray(miss.shape[-1] - self.risk(miss).sum(axis=-1) + self.allowance)


class Binomials:
    """The binomial counts, of N ≤ m items each missed with probability τ, with a loss ≤ T.

    τ is cut into cells. For τ in a cell, such a count has N ≤ `most`, and its loss per item is at
    least the line from (`left`, `rate`) to (1, 1).
    """

    def __init__(self, m: int, alpha: float, loss: float) -> None:
        loss += 1e-9 * m  # so that rounding leaves out no count
        # The loss is at least the mean Nτ, so τ ≤ T. These cells are equally wide, if measured
        # in standard deviations.
        angles = np.linspace(0, math.pi / 2, min(16 * m, MOST_CELLS) + 1)
        edges = min(loss, 1) * np.sin(angles) ** 2
        self.left, self.right = edges[:-1], edges[1:]
        self.most = np.minimum(m, loss / np.maximum(self.left, loss / (m + 1))).astype(int)
        self.rate = np.ones(len(self.left))
        # Fewer items have no smaller a loss per item, so N · rate ≤ T. That may rule out the
        # largest N, and then the rate can be taken again.
        stale = self.most > 0
        for _ in range(3):
            self.rate[stale] = binomial_loss(self.most[stale], self.left[stale], alpha)
            self.rate[stale] /= self.most[stale]
            stale &= self.most * self.rate > loss
            self.most[stale] = loss / self.rate[stale]
            stale &= self.most > 0

    def bound(self, tilt: float) -> Entropic:
        """The bound with this tilt s > 0."""
        slope = np.maximum(1 - self.rate, 1e-300) / (1 - self.left)
        # f is concave, so it lies farthest above the line where f′ is the line's slope.
        tau = np.clip(1 / (tilt * slope) - 1 / math.expm1(tilt), self.left, self.right)
        excess = Entropic(tilt).risk(tau) - self.rate - slope * (tau - self.left)
        return Entropic(tilt, float((self.most * np.maximum(excess + 1e-9, 0)).max()))


def binomial_loss(items: Array, tau: Array, alpha: float) -> Array:
    """N − CVaR_α of the number covered, for each pair of N items and a miss probability τ < 1."""
    losses = np.zeros(len(items))
    log_factorial = np.array([math.lgamma(c + 1) for c in range(items.max(initial=0) + 1)])
    for start in range(0, len(items), 100):
        clock.check()
        block = start + np.flatnonzero(tau[start : start + 100] > 0)
        n, q = items[block], tau[block]
        covered = np.arange(n.max(initial=0) + 1)[:, None]
        missed = np.maximum(n - covered, 0)
        ways = log_factorial[n] - log_factorial[covered] - log_factorial[missed]
        logs = np.where(covered <= n, ways + covered * np.log1p(-q) + missed * np.log(q), -np.inf)
        losses[block] = n - cvar_of_counts(np.exp(logs), alpha)
    return losses


def tightest(miss: Array, alpha: float, loss: float) -> Entropic:
    """A bound for every q with at most this loss, with the tilt that suits q = `miss` best."""
    if alpha == 1 or not ((miss > 0) & (miss < 1)).any():
        return Entropic()  # the mean, which bounds every CVaR
    binomials = Binomials(len(miss), alpha, loss)
    rough = min(map(binomials.bound, TILTS), key=lambda bound: float(bound.ceiling(miss)))
    finer = map(binomials.bound, rough.tilt * np.geomspace(0.7, 1.4, 25))
    return min([Entropic(), rough, *finer], key=lambda bound: float(bound.ceiling(miss)))
