"""The oracle of Proposition 4 for thousands of selections at once, in floats.

It gives what `CoverageOracle.cvar_of_misses` gives, with less work. For a count Z with the cdf F,
equation (2) at η = VaR_α becomes

    CVaR_α(Z) = Σ_{c ≥ 0} (1 − F(c)/α)₊

and F obeys the recursion of Proposition 4, as the probabilities do. Four things save time.

- The terms from VaR_α on are 0, so the recursion stops at a count that is sure to lie above it.
- Items that no selection leaves in doubt stay out of the recursion.
- Items go in by groups: one pass over the table for each group, not three for each item.
- Selections go by blocks whose table fits the processor's cache.

The recursion only adds and multiplies numbers that are not negative, so F(c) keeps its leading
digits however small it is. That is what a tiny α needs.
"""

import math

import numpy as np

from cvarsub import clock
from cvarsub.paper.arithmetic import Array
from cvarsub.paper.scenarios import fill_tail

BLOCK_CELLS = 30_000
"""Items × selections in one block."""

# glibc hands a block's memory back to the system after every block, and page faults then take up
# to half the time. Once it has freed an array of 16 MB, it keeps that much for reuse (mallopt(3)).
np.empty(2**21)


def cvar_of_misses(miss: Array, alpha: float) -> Array:
    """CVaR_α of the number of items covered, for each row q_1, …, q_m of `miss`.

    q_i is the probability that item i is missed. Nothing is checked: 0 ≤ q ≤ 1 and 0 < α ≤ 1.
    """
    if alpha == 1:
        return np.asarray(miss.shape[1] - miss.sum(axis=1))
    values = np.empty(len(miss))
    step = max(BLOCK_CELLS // max(miss.shape[1], 1), 32)
    with np.errstate(under="ignore"):
        np.setbufsize(16)  # else NumPy copies short rows into a buffer; errstate restores the size
        for start in range(0, len(miss), step):
            block = np.ascontiguousarray(miss[start : start + step].T)
            values[start : start + step] = _cvar_of_block(block, alpha)
    return values


def _cvar_of_block(miss: Array, alpha: float) -> Array:
    """From here on, a row is an item or a count, and a column is a selection."""
    sometimes_missed, sometimes_covered = (miss != 0).any(axis=1), (miss != 1).any(axis=1)
    sure = len(miss) - np.count_nonzero(sometimes_missed)
    in_doubt = sometimes_missed & sometimes_covered
    if not in_doubt.any():
        return np.full(miss.shape[1], float(sure))
    if not in_doubt.all():
        miss = miss[in_doubt]
    counts = _counts_needed(miss, alpha)
    cdf = _cdf(miss, counts)
    return np.asarray(sure + (counts - np.minimum(cdf, alpha, out=cdf).sum(axis=0) / alpha))


def _counts_needed(miss: Array, alpha: float) -> int:
    """A count c with F(c) ≥ α in every column.

    Cantelli's inequality gives VaR_α ≤ μ + s √(α / (1 − α)), for the mean μ and the standard
    deviation s. A sum of m coins has s² ≤ μ (1 − μ/m) ≤ min(μ, m/4).
    """
    m = len(miss)
    mean = max(m - float(miss.sum(axis=0).min()), 0)
    return min(int(mean + math.sqrt(min(mean, m / 4) * alpha / (1 - alpha))) + 1, m)


def _cdf(miss: Array, counts: int) -> Array:
    """F(0), …, F(counts − 1), by convolving with one group of items after another."""
    size = min(math.isqrt(len(miss) // 2) + 1, 12)
    groups = _group_misses(miss, size)
    # Two tables take turns as the old and the new. Each begins with `size` rows for F(c) = 0 at
    # c < 0, and F(c) = 1 from the number of items so far on.
    tables = np.ones((2, size + counts, miss.shape[1]))
    tables[:, :size] = 0
    # shifted[t, d, c] is row d + c of table t: its F(c − (size − d)), where d items are missed.
    table, row, column = tables.strides
    shape, strides = (2, size + 1, counts, miss.shape[1]), (table, row, row, column)
    shifted = np.ndarray(shape, float, tables, 0, strides)
    for g in range(groups.shape[1]):
        clock.check()
        rows = min((g + 1) * size, counts)
        new = tables[1 - g % 2, size : size + rows]
        np.einsum("dcs,ds->cs", shifted[g % 2, :, :rows], groups[:, g], out=new)
    return np.asarray(tables[groups.shape[1] % 2, size:])


def _group_misses(miss: Array, size: int) -> Array:
    """[d, g, s]: the probability that selection s misses exactly d items of group g."""
    m, selections = miss.shape
    groups = -(-m // size)
    q = np.ones((size * groups, selections))  # the last places go to items that are never covered
    q[:m] = miss
    q = q.reshape(size, -1)
    p = 1 - q
    table = np.empty((size + 1, q.shape[1]))
    table[0], table[1] = p[0], q[0]
    one_more = np.empty_like(q)
    for i in range(1, size):
        np.multiply(table[:i], q[i], out=one_more[:i])
        np.multiply(table[i], q[i], out=table[i + 1])
        table[: i + 1] *= p[i]
        table[1 : i + 1] += one_more[:i]
    return table.reshape(size + 1, groups, selections)


def cvar_of_outcomes(outcomes: Array, probabilities: Array, alpha: float) -> Array:
    """The value of (5) for each row of `outcomes`, as `paper.scenarios.cvar_of_outcomes` gives it.

    Only the worst few scenarios can lie in the tail, so only they are put in order.
    """
    if alpha == 1:
        return np.asarray(outcomes @ probabilities)
    filled = np.cumsum(np.sort(probabilities))
    few = min(int(np.searchsorted(filled, alpha)) + 1, len(filled))
    if (probabilities == probabilities[0]).all():
        # The whole ones count alike, in any order. The one that is split comes last.
        weights = fill_tail(probabilities[:few], alpha) / alpha
        return np.asarray(np.partition(outcomes, few - 1, axis=1)[:, :few] @ weights)
    worst = np.argpartition(outcomes, few - 1, axis=1)[:, :few]
    values = np.take_along_axis(outcomes, worst, axis=1)
    order = np.argsort(values, axis=1)
    weights = fill_tail(probabilities[np.take_along_axis(worst, order, axis=1)], alpha) / alpha
    return np.asarray((weights * np.take_along_axis(values, order, axis=1)).sum(axis=1))
