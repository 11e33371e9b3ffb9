"""The fast twins of the paper's two oracles, for thousands of selections at once, in floats.

`cvar_of_misses` gives what `CoverageOracle.cvar_of_misses` gives, with less work. For a count Z
with the cdf F, the definition of CVaR (2) at η = VaR_α becomes

    CVaR_α(Z) = Σ_{c ≥ 0} (1 − F(c)/α)₊

and F obeys the recursion of Proposition 4, as the probabilities do. Four things save time.

- The terms from VaR_α on are 0, so the recursion stops at a count that is sure to lie above it.
- An item is *in doubt* unless all the selections surely cover it, or all surely miss it. Only the
  items in doubt go through the recursion.
- Items go in by *groups*, with one pass over the table for each group, not three for each item.
- Selections go by *blocks*, whose table fits the processor's cache.

The recursion only adds and multiplies numbers that are not negative, so F(c) keeps its leading
digits however small it is. That is what a tiny α needs.

In the private functions, `miss` is a block: it has a row for each item and a column for each
selection. A table has a row for each count, and the same columns.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- A *selection* is a choice of sets. Its *reward* σ is random, and we want its CVaR to be high.
- An *oracle* is an object that computes the CVaR of any selection.
- `clock.check()` raises an exception if the time limit has passed.
- A *fast twin* gives the same answers as a function of `paper`, up to rounding.
"""

import math

import numpy as np

from cvarsub import clock
from cvarsub.beyond import memory
from cvarsub.paper.arithmetic import Array
from cvarsub.paper.scenarios import fill_tail

# The constants bear on speed alone, and their exact values matter little.

BLOCK_CELLS = 30_000
"""Items × selections in one block. So many floats take 240 kB, which a processor's cache holds."""

SMALLEST_BLOCK = 32
"""A block has at least so many selections. With fewer, the time goes on calling NumPy."""

LARGEST_GROUP = 12
"""The most items in a group. A larger group saves passes, but its own distribution costs more."""

SMALLEST_BUFFER = 16
"""The least that NumPy's buffer may be. With a larger one, NumPy copies our short rows into it."""


def cvar_of_misses(miss: Array, alpha: float) -> Array:
    """Return CVaR_α of the number of items covered, for each row q_1, …, q_m of `miss`.

    q_i is the probability that item i is missed. The caller sees to 0 ≤ q ≤ 1 and 0 < α ≤ 1.
    """
    memory.keep_freed_arrays()
    m = miss.shape[1]
    if alpha == 1:  # Observation 1(i): this is the mean, which needs no recursion
        return np.asarray(m - miss.sum(axis=1))
    values = np.empty(len(miss))
    block_size = max(BLOCK_CELLS // max(m, 1), SMALLEST_BLOCK)
    with np.errstate(under="ignore"):  # a probability too small for a float may become 0
        np.setbufsize(SMALLEST_BUFFER)  # NumPy restores the size when the `with` ends
        for start in range(0, len(miss), block_size):
            selections = slice(start, start + block_size)
            # `ascontiguousarray` lays each row out in one piece, which is quick to read.
            block = np.ascontiguousarray(miss[selections].T)
            values[selections] = _cvar_of_block(block, alpha)
    return values


def _cvar_of_block(miss: Array, alpha: float) -> Array:
    """Return CVaR_α for each selection of a block."""
    sometimes_missed = (miss != 0).any(axis=1)
    sometimes_covered = (miss != 1).any(axis=1)
    in_doubt = sometimes_missed & sometimes_covered
    surely_covered = len(miss) - np.count_nonzero(sometimes_missed)  # these only shift the count
    if not in_doubt.any():
        return np.full(miss.shape[1], float(surely_covered))
    if not in_doubt.all():  # picking rows makes a copy, so we do it only if some row goes
        miss = miss[in_doubt]
    counts = _counts_needed(miss, alpha)
    cdf = _cdf(miss, counts)
    # The formula above, with each (1 − F(c)/α)₊ written as 1 − min(F(c), α)/α.
    # `out=` writes the answer into an array that exists, and saves making one.
    capped = np.minimum(cdf, alpha, out=cdf)
    cvar_in_doubt = counts - capped.sum(axis=0) / alpha
    return np.asarray(surely_covered + cvar_in_doubt)


def _counts_needed(miss: Array, alpha: float) -> int:
    """Find a count c that has F(c) ≥ α for every selection of the block.

    Cantelli's inequality gives VaR_α ≤ μ + s √(α / (1 − α)), for the mean μ and the standard
    deviation s. A sum of m coins has s² ≤ μ (1 − μ/m) ≤ min(μ, m/4).
    """
    m = len(miss)
    fewest_expected_misses = float(miss.sum(axis=0).min())
    largest_mean = max(m - fewest_expected_misses, 0)
    largest_variance = min(largest_mean, m / 4)
    cantelli = largest_mean + math.sqrt(largest_variance * alpha / (1 - alpha))
    return min(int(cantelli) + 1, m)


def _cdf(miss: Array, counts: int) -> Array:
    """Return the table of F(0), …, F(counts − 1), by convolving with one group after another.

    If d of a group's items are missed, the other size − d are covered. So Proposition 4's step is

        new F(c) = Σ_d P(d items of the group are missed) · old F(c − (size − d)).
    """
    m, selections = miss.shape
    # The work inside the groups grows like m · size, and the passes like m / size. A size of about
    # √m balances the two.
    size = min(math.isqrt(m // 2) + 1, LARGEST_GROUP)
    groups = _group_misses(miss, size)

    # Two tables take turns as the old and the new. F(c) is in row size + c, after `size` rows of
    # zeros that stand for c < 0. With no item yet, the count is 0, so every other F(c) is 1.
    tables = np.ones((2, size + counts, selections))
    tables[:, :size] = 0
    shifted = _shifted_views(tables, size)
    old = 0
    for group in range(groups.shape[1]):
        clock.check()
        new = 1 - old
        rows = min((group + 1) * size, counts)  # from the number of items so far on, F stays 1
        # `einsum` multiplies the arrays and sums over d, for each count c and each selection s.
        result = tables[new, size : size + rows]
        np.einsum("dcs,ds->cs", shifted[old, :, :rows], groups[:, group], out=result)
        old = new
    return np.asarray(tables[old, size:])


def _shifted_views(tables: Array, size: int) -> Array:
    """Return a view whose [t, d, c] is row d + c of table t, which holds F(c − (size − d)).

    It is a sliding window, so nothing is copied, and the view follows every change to the tables.
    """
    table_count, rows, selections = tables.shape
    shape = (table_count, size + 1, rows - size, selections)
    # A stride says how far in memory one step along an axis goes. Both d and c step by a row.
    table_stride, row_stride, column_stride = tables.strides
    strides = (table_stride, row_stride, row_stride, column_stride)
    return np.ndarray(shape, float, buffer=tables, strides=strides)


def _group_misses(miss: Array, size: int) -> Array:
    """Return an array whose [d, g, s] is the chance that selection s misses d items of group g.

    This is the recursion of Proposition 4, run on all the groups at once, and counting misses.
    """
    m, selections = miss.shape
    group_count = math.ceil(m / size)
    # Fill up the groups with items that are never covered, which change no count.
    padded = np.ones((size * group_count, selections))
    padded[:m] = miss
    # Row i of q holds the i-th item of every group, for every selection.
    q = padded.reshape(size, group_count * selections)
    p = 1 - q

    table = np.empty((size + 1, group_count * selections))
    table[0] = p[0]
    table[1] = q[0]
    one_more = np.empty_like(q)
    for i in range(1, size):  # rows 0 to i are filled; `out` saves making an array for each product
        np.multiply(table[:i], q[i], out=one_more[:i])  # item i is missed: d goes up by one
        np.multiply(table[i], q[i], out=table[i + 1])  # the same, into the row that is new
        table[: i + 1] *= p[i]  # item i is covered: d stays
        table[1 : i + 1] += one_more[:i]
    return table.reshape(size + 1, group_count, selections)


def cvar_of_outcomes(outcomes: Array, probabilities: Array, alpha: float) -> Array:
    """Return CVaR_α for each row of `outcomes`, like `paper.scenarios.cvar_of_outcomes`.

    Only the worst few scenarios can lie in the tail. So a partial sort picks those out, and only
    they are put in order.
    """
    memory.keep_freed_arrays()
    if alpha == 1:  # Observation 1(i): this is the mean
        return np.asarray(outcomes @ probabilities)
    # The tail holds the most scenarios when the rarest ones fill it.
    filled = np.cumsum(np.sort(probabilities))
    # `searchsorted` counts the entries of a sorted array that are below α.
    few = min(int(np.searchsorted(filled, alpha)) + 1, len(filled))

    if (probabilities == probabilities[0]).all():
        # The scenarios that lie wholly in the tail have equal weights, so they need no order. The
        # one in which the tail ends must come last, and the partial sort puts it there.
        worst_values = np.partition(outcomes, few - 1, axis=1)[:, :few]
        weights = fill_tail(probabilities[:few], alpha) / alpha
        return np.asarray(worst_values @ weights)

    # `argpartition` puts the positions of the smallest few first, in no particular order.
    worst = np.argpartition(outcomes, few - 1, axis=1)[:, :few]
    # `take_along_axis` picks from each row the entries at that row's own list of positions.
    worst_values = np.take_along_axis(outcomes, worst, axis=1)
    order = np.argsort(worst_values, axis=1)
    scenarios_in_order = np.take_along_axis(worst, order, axis=1)
    values_in_order = np.take_along_axis(worst_values, order, axis=1)
    weights = fill_tail(probabilities[scenarios_in_order], alpha) / alpha
    return np.asarray((weights * values_in_order).sum(axis=1))
