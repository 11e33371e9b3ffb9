"""Ceilings on CVaR that have the form of a facility-location problem.

    CVaR_α(σ(X)) ≤ top − Σ_c min { costs[j, c] : j ∈ X, or j = n }

Each column c of the table pays the least cost that a chosen set offers it. `costs` has a row for
each of the n sets, and then a last row, j = n, for what a column pays with nothing chosen. The row
that a column uses is said to *serve* it.

A *level* is a value that the threshold η may take. The levels are listed in rising order, and an
interval of them is given by two positions in that list, `low` and `high`, with both ends included.

The ceilings work in floats and in fractions.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- A *selection* is a choice of sets. Its *reward* σ is random, and we want its CVaR to be high.
- A *scenario table* says what each set *offers* in each *column*, an item in one scenario.
- An array of exact fractions has the dtype `object`.
- A *fractional* selection x takes a share x_j of each set, from 0 to 1.
"""

from abc import ABC, abstractmethod

import numpy as np

from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.methods.drops import ANY_VAR
from cvarsub.methods.search.model import ROUNDING
from cvarsub.paper.arithmetic import Array, Number
from cvarsub.paper.risk import upper_var

ALPHA_PARTS = 1000
"""To find the highest level, α is raised by one part in so many, far more than rounding moves it.

A level too many does no harm, but a level too few could lose the optimum.
"""


class Ceilings(ABC):
    """A ceiling for each interval of levels. Each selection has a level at which it is exact."""

    levels: Array

    def __init__(self, table: ScenarioTable, weights: Array) -> None:
        self.offers: Array = np.vstack([table.offers, table.baseline])
        """The table's offers, with the baseline as the last row."""
        self.weights = weights
        """For each column, what it costs to fall short there by 1."""

    @abstractmethod
    def between(self, low: int, high: int) -> tuple[Number, Array]:
        """Return `top` and `costs` for the selections whose level lies in the interval."""

    @abstractmethod
    def var_range(self, low: int, high: int) -> tuple[Number, Number]:
        """Return the least and the greatest VaR of a selection whose level lies in the interval."""

    @abstractmethod
    def excess(self, low: int, high: int, x: Array) -> float:
        """Measure how much the interval's width adds to its ceiling, at the fractional x."""


class Thresholds(Ceilings):
    """The ceilings for a table with one column to a scenario. A selection's level is its VaR.

    If a ≤ VaR ≤ b, the scenarios below a lie wholly in the tail, and the rest of the tail is worth
    b at most. That gives the interval bound (H4):

        CVaR_α(σ(X)) ≤ b − Σ { (p_i/α) (b − σ_i(X)) : σ_i(X) < a }

    At a = b = η, the right side is H(X, η) of (H1), which is the objective of (2).
    """

    def __init__(self, table: ScenarioTable, alpha: Number) -> None:
        # The weights are the p_i/α of (H4). No scenario below VaR has a probability above α, so we
        # may cap p_i at α. Then a tiny α needs no huge weights.
        capped = np.minimum(table.probabilities, np.asarray(alpha))
        super().__init__(table, capped / alpha)
        # A VaR is one of the table's numbers, and no VaR is above that of all the sets together.
        raised_alpha = min(alpha * (ALPHA_PARTS + 1) / ALPHA_PARTS, 1)
        highest = upper_var(table.distribution(table.ground_set), raised_alpha)
        self.levels = np.unique(self.offers[self.offers <= highest])

    def between(self, low: int, high: int) -> tuple[Number, Array]:
        """Return b and the costs of the interval bound (H4), for a VaR from a to b."""
        a = self.levels[low]
        b = self.levels[high]
        # An offer below a is charged for all that it falls short of b. Any other offer is free.
        shortfalls = np.where(self.offers < a, b - self.offers, 0)
        return b, shortfalls * self.weights

    def var_range(self, low: int, high: int) -> tuple[Number, Number]:
        """Return a and b."""
        return self.levels[low], self.levels[high]

    def excess(self, low: int, high: int, x: Array) -> float:
        """Measure how far the interval bound (H4) lies above the objective H(x, b), at x."""
        a = self.levels[low]
        b = self.levels[high]
        # The highest offer serves first, so minus the offer can stand for its cost.
        rows, shares = servers(-self.offers[rows_in_use(x)], x)
        # `take_along_axis` picks from each column the entries at that column's own `rows`.
        offers = np.take_along_axis(self.offers, rows, axis=0)
        # (H1) charges every offer below b, but (H4) lets off those from a upward.
        let_off = np.where(offers >= a, np.maximum(b - offers, 0), 0)
        return float((shares * let_off).sum(axis=0) @ self.weights)


class Mean(Ceilings):
    """The ceiling for a problem in which CVaR is the mean. It is exact for every selection.

    `top` is the mean with all the sets chosen, and is the only level. Each column pays for what it
    falls short of its best offer, times the probability of its scenario.
    """

    def __init__(self, table: ScenarioTable) -> None:
        super().__init__(table, table.probabilities[table.scenario_of])
        self.best_offers = self.offers.max(axis=0)
        terms = self.best_offers * self.weights
        top = terms.sum()
        if terms.dtype != object:
            # Terms of both signs may cancel, so the tolerance goes by their sizes, not their sum.
            top += ROUNDING * abs(terms).sum()
        self.levels = np.array([top])

    def between(self, low: int, high: int) -> tuple[Number, Array]:
        """Return the mean with all the sets chosen, and the cost of each offer's shortfall.

        There is only one level, so `low` and `high` are not used. Every `Ceilings` takes them.
        """
        shortfalls = self.best_offers - self.offers
        return self.levels[0], shortfalls * self.weights

    def var_range(self, low: int, high: int) -> tuple[Number, Number]:
        """Allow every VaR, since all selections have the one level."""
        return ANY_VAR

    def excess(self, low: int, high: int, x: Array) -> float:
        """Return 0, since an interval of one level has no width. No argument is needed for that."""
        return 0.0


def linear_floor(costs: Array, anchors: Array) -> tuple[Array, Array]:
    """Return the constant and the slopes of the linear floor (H5), summed over the columns.

        the total cost ≥ Σ_c λ_c − Σ_j Σ_c (λ_c − costs[j, c])₊ x_j

    The *anchor* λ_c may be any number up to what column c pays with nothing chosen.
    """
    constant = anchors.sum()
    slopes = np.minimum(costs[:-1] - anchors, 0).sum(axis=1)
    return constant, slopes


def rows_in_use(x: Array) -> Array:
    """List the rows that can serve under x: the sets with x_j > 0, and then the last row."""
    # `flatnonzero` lists the positions of the entries that are true, or not 0.
    return np.append(np.flatnonzero(x), len(x))


def servers(costs: Array, x: Array) -> tuple[Array, Array]:
    """Work out how the fractional selection x serves each column. `costs` has the `rows_in_use`.

    A column needs one whole unit of service. It takes up to x_j from each set, the cheapest first,
    and whatever is still lacking from the last row. Two arrays are returned: `rows[r, c]` is the
    r-th cheapest row for column c, and `shares[r, c]` is how much the column takes from that row.
    """
    rows = rows_in_use(x)[costs.argsort(axis=0)]
    supply = np.append(x, 1)
    served_so_far = np.minimum(supply[rows].cumsum(axis=0), 1)
    shares = np.diff(served_so_far, axis=0, prepend=0)
    return rows, shares
