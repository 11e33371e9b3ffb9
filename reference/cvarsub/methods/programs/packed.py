"""Ceilings on CVaR for set covering in which every probability is 0 or p.

The book's appendix on one probability has the proofs. An item's *count* c is the number of chosen
sets that can cover it. With r = 1 − p, it is missed with probability r^c. It is *reached* if c ≥ 1.
A selection reaches R items, and misses μ = Σ r^c of those on average.

Misses are least risky when their chances are *packed* into as few items as possible, each with the
chance r. Let ℓ_N be the *tail misses* of N such items: N less the CVaR of the number covered. Say
that a selection is in *cell* N if μ = (N + θ) r, with θ from 0 to 1. Then

    CVaR_α ≤ R − (1 − θ) ℓ_N − θ ℓ_{N+1}.                                                    (P1)

Put a *price* λ on each mean miss. A selection's *worth* R − λμ is a sum over the items, and

    CVaR_α ≤ R − λμ + D_N,    where D_N is the larger of λNr − ℓ_N and λ(N + 1)r − ℓ_{N+1}.  (P2)

D_N is the cell's *margin*. The first set that reaches an item adds 1 − λr to the worth, and the
t-th adds λ r^(t−1) (1 − r). An integer program (P3) can maximize the worth if those *gains* never
rise with t, which is so if λ ≤ 1 / (r (2 − r)).

A selection's *tallies* are S_t = Σ_i min(c_i, t), for t = 1, 2, and so on. One selection has no
more CVaR than another if none of its tallies is higher (P4).

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
"""

import numpy as np

from cvarsub.methods.search.entropic import binomial_tail_misses
from cvarsub.paper.arithmetic import Array

NEIGHBOURS = 10
"""A cell's price is the slope of ℓ over so many cells on either side, because ℓ is not smooth.

Any price gives true ceilings. The number was found by trial.
"""


class Cells:
    """The cells 0 to m − 1, for m items that one set misses with probability r."""

    def __init__(self, m: int, r: float, alpha: float) -> None:
        self.m = m
        self.r = r
        items = np.arange(m + 1)
        self.mean_misses = r * items
        """[N]: the μ at which cell N begins."""
        self.tail_misses = binomial_tail_misses(items, np.full(m + 1, r), alpha)
        """[N]: ℓ_N."""

    def price_for(self, cell: int) -> float:
        """Return a price λ at which (P2) is close in this cell, and the gains never rise."""
        low = max(cell - NEIGHBOURS, 0)
        high = min(cell + NEIGHBOURS, self.m)
        rise = self.tail_misses[high] - self.tail_misses[low]
        run = self.mean_misses[high] - self.mean_misses[low]
        highest_price = 1 / (self.r * (2 - self.r))
        return float(min(rise / run, highest_price))

    def margins(self, price: float) -> Array:
        """Return the margin D_N of (P2) for each cell."""
        overcharge = price * self.mean_misses - self.tail_misses
        return np.asarray(np.maximum(overcharge[:-1], overcharge[1:]))

    def gains(self, price: float, t: Array) -> Array:
        """Return what the t-th set that reaches an item adds to the worth, for each t ≥ 1."""
        r = self.r
        return np.where(t == 1, 1 - price * r, price * r ** (t - 1) * (1 - r))


def tallies(counts: Array) -> list[int]:
    """Return S_1, S_2, …, as far as the largest count. Every later tally equals the last."""
    last = max(counts.max(), 1)
    return [int(np.minimum(counts, t).sum()) for t in range(1, last + 1)]
