"""§3, problem (14) and Proposition 4: risk-averse set covering (RASC).

There are n sets and m items. Set j, if chosen, covers item i with probability a[j, i],
independently of every other pair. σ(X) is the number of items that X covers.

Departure: §3 writes both a_ij and t_ij, with i as the set in one and as the item in the other.
Here j is always a set, as in §2, and i is always an item.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from cvarsub import clock
from cvarsub.errors import InputError
from cvarsub.paper import risk
from cvarsub.paper.arithmetic import Array, Number, as_array
from cvarsub.paper.problem import DistributionOracle, FeasibleSet, Problem, Selection


def rasc(a: Any, k: int, alpha: Number) -> Problem:
    """Problem (14).

    max { CVaR_α(σ(x)) : Σ_j x_j ≤ k, x binary }
    """
    oracle = CoverageOracle(a)
    return Problem(oracle, FeasibleSet.at_most(oracle.n, k), alpha)


def miss_probabilities(a: Array, selection: Selection) -> Array:
    """For each item, the probability that every chosen set misses it. Time O(nm).

    q_i = Π_{j ∈ X} (1 − a[j, i])
    """
    # We carry q, not 1 − q. The bad outcomes are made of misses, and a float near 1 has no
    # digits left for a small q.
    return np.asarray(np.prod(1 - a[sorted(selection)], axis=0))


def count_probabilities(miss: Array) -> Array:
    """The recursion of Proposition 4: the Poisson-binomial distribution. Time O(m²).

    A(i, c) is the probability that exactly c of the first i items are covered:

        A(0, 0) = 1,        A(i, c) = q_i · A(i − 1, c) + (1 − q_i) · A(i − 1, c − 1).

    Returns A(m, 0), …, A(m, m). `miss` holds q_1, …, q_m; give it a column for each of many
    selections, and the answer has a column for each.
    """
    table = np.zeros((len(miss) + 1, *miss.shape[1:]), dtype=miss.dtype)
    table[0] = 1
    for i, q in enumerate(miss, start=1):  # the table holds A(i − 1, ·), and becomes A(i, ·)
        clock.check()
        one_more = (1 - q) * table[:i]  # item i is covered: the count goes up by one
        table[:i] *= q  # item i is missed: the count stays
        table[1 : i + 1] += one_more
    return table


def cvar_of_counts(table: Array, alpha: Number) -> Array:
    """The formula of Proposition 4, for each column A(m, ·) of the table. Time O(m).

    VaR_α  = min { c : A(m, 0) + … + A(m, c) ≥ α }
    CVaR_α = VaR_α − (1/α) Σ_{c < VaR_α} A(m, c) (VaR_α − c)
    """
    # VaR_α is the number of counts at which the cdf is still below α. The last count is left
    # out: there the cdf is 1, even if its float falls short.
    cdf = np.cumsum(table[:-1], axis=0)
    var = (cdf < alpha).sum(axis=0)
    # This is (2) at η = VaR_α. If rounding puts α on the wrong side of a step of the cdf, no
    # harm is done: (2) is flat between the two quantiles.
    counts = np.arange(len(table))[:, None]
    shortfalls = np.maximum(var - counts, 0)
    return np.asarray(var - (table * shortfalls).sum(axis=0) / alpha)


class CoverageOracle(DistributionOracle):
    """The oracle of Proposition 4: the exact CVaR of the coverage, in time O(nm + m²).

    `a` has a row for each set and a column for each item. The pairs have 2^(nm) outcomes, but we
    never list them: no two items share a pair, so the items are covered independently.
    """

    def __init__(self, a: Any) -> None:
        self.a = as_array(a)
        if self.a.ndim != 2 or self.a.size == 0:
            raise InputError("a coverage matrix needs a row for each set, a column for each item")
        in_range = (self.a >= 0) & (self.a <= 1)  # NaN fails this too
        if not in_range.all():
            j, i = np.argwhere(~in_range)[0]
            raise InputError(
                f"a probability must lie in [0, 1], not {self.a[j, i]} "
                f"(row {j + 1}, column {i + 1})"
            )
        super().__init__(len(self.a))
        self.m: int = self.a.shape[1]

    def distribution(self, selection: Selection) -> risk.Distribution:
        """Return the distribution of the number of items covered."""
        table = count_probabilities(miss_probabilities(self.a, selection))
        chosen = self.a[sorted(selection)]
        fewest = (chosen == 1).any(axis=0).sum()  # the items that some chosen set surely covers
        most = (chosen > 0).any(axis=0).sum()  # the items that some chosen set may cover
        # The counts from `fewest` to `most` are possible, though their floats may underflow to 0.
        if table.dtype != object:
            table = np.maximum(table, np.finfo(float).tiny)
        return risk.Distribution((count, table[count]) for count in range(fewest, most + 1))

    def cvar(self, selection: Selection, alpha: Number) -> Number:
        return self.cvar_batch([selection], alpha)[0]

    def cvar_batch(self, selections: Sequence[Selection], alpha: Number) -> list[Number]:
        rows = [miss_probabilities(self.a, selection) for selection in selections]
        miss = np.array(rows, self.a.dtype).reshape(len(selections), self.m)
        return self.cvar_of_misses(miss, alpha)

    def cvar_with_each(
        self, selection: Selection, candidates: Iterable[int], alpha: Number
    ) -> dict[int, Number]:
        order = sorted(candidates)
        # X + j misses an item when X misses it and j does too.
        miss = miss_probabilities(self.a, selection) * (1 - self.a[order])
        return dict(zip(order, self.cvar_of_misses(miss, alpha), strict=True))

    def cvar_of_misses(self, miss: Array, alpha: Number) -> list[Number]:
        """Return CVaR_α for each row q_1, …, q_m of `miss`, all in one pass."""
        risk.check_alpha(alpha)
        clock.check()
        alpha = as_array(alpha).astype(miss.dtype).item()  # in the same arithmetic as the data
        if alpha == 1:  # Observation 1(i): this is the mean, which needs no recursion
            means = (1 - miss).sum(axis=1)
            return list((means / alpha).tolist())  # dividing by α = 1 makes an integer a fraction
        # An item that is surely covered, or surely missed, only shifts the count.
        in_doubt = ((miss != 0) & (miss != 1)).any(axis=0)
        surely_covered = (miss[:, ~in_doubt] == 0).sum(axis=1)
        # The recursion takes a row for each item, and is quicker if a row lies together in memory.
        by_item = np.ascontiguousarray(miss[:, in_doubt].T)
        table = count_probabilities(by_item)
        values = surely_covered + cvar_of_counts(table, alpha)
        return list(values.tolist())
