"""RASC with a weight on each item: σ(X) is the total weight that X covers.

Every weight is a whole number of some *unit*, their greatest common divisor: 2.5 and 0.75 are 10
and 3 quarters. The recursion (W1) then counts units where Proposition 4 counted items. A *total* is
a number of units that the covered items may add up to. An item is *in doubt* if it has some weight,
and is neither surely covered nor surely missed. Only those items go through the recursion.

Nothing is rounded. If the unit is so fine that there are too many totals, the weights are refused,
except for the mean, which needs no totals.
The book's chapter on weights has the proofs.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- *RASC* is risk-averse set covering, in which set j covers item i with probability `a[j, i]`.
- An *oracle* is an object that computes the CVaR of any selection.
- An array of exact fractions has the dtype `object`.
- `clock.check()` raises an exception if the time limit has passed.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from cvarsub import clock
from cvarsub.beyond import memory
from cvarsub.errors import InputError
from cvarsub.paper import risk
from cvarsub.paper.arithmetic import Array, Number, as_array, as_fraction
from cvarsub.paper.problem import DistributionOracle, Selection
from cvarsub.paper.rasc import CoverageOracle, miss_probabilities
from cvarsub.paper.scenarios import fill_tail

MOST_TOTALS = 3_000_000
"""The most totals that we allow. One selection's table of so many floats takes 24 MB."""

MOST_WORK = 1_000_000_000
"""The most work that we allow, in items in doubt × totals. Then one CVaR takes seconds."""

MOST_EXACT_WORK = 200_000
"""The same limit in fractions, where each step is thousands of times slower."""

BLOCK_CELLS = 60_000
"""Totals × selections in one recursion. So many floats take 480 kB, which suits the cache."""

LIGHTEST = 1e-100
HEAVIEST = 1e100
"""The range of a weight that is not 0. Within it, sums and ratios of weights fit in a float."""

MOST_UNITS_IN_INT64 = 2**62
"""Below this, sums of units are safe in NumPy's integers. From here on, we use Python's own."""

UPWARD = 1.01
"""A limit is raised by this factor before it is shown to three digits, so that it stays true."""


def total_probabilities(units: Array, miss: Array) -> tuple[Array, Array]:
    """Run the weighted recursion (W1). Return the totals, rising, and their probabilities.

    Item i weighs u_i units. A(i, c) is the probability that the first i items give c units:

        A(0, 0) = 1,        A(i, c) = q_i · A(i − 1, c) + (1 − q_i) · A(i − 1, c − u_i).

    `miss` has a row for each item, and the table has a row for each total. Both have a column for
    each selection.
    """
    if few_outcomes(units):
        return _listed(units, miss)
    table = np.zeros((units.sum() + 1, miss.shape[1]), miss.dtype)
    table[0] = 1
    spare = np.empty_like(table)  # room for a product, so that no step makes a new array
    end = 1  # the rows from here on are still 0
    for i in np.argsort(units):  # the light items first, so that the table stays short for longer
        clock.check()
        covered = np.multiply(table[:end], 1 - miss[i], out=spare[:end])
        table[:end] *= miss[i]  # item i is missed: the total stays
        table[units[i] : units[i] + end] += covered  # it is covered: the total goes up by u_i
        end += units[i]
    return np.arange(end, dtype=units.dtype), table


def few_outcomes(units: Array) -> bool:
    """Say whether the items have fewer outcomes than there are totals from 0 to their sum."""
    return bool(2 ** len(units) <= int(units.sum()))


def _listed(units: Array, miss: Array) -> tuple[Array, Array]:
    """Do the job of `total_probabilities` by listing the outcomes, as suits a few heavy items."""
    totals = np.zeros(1, units.dtype)
    table = np.ones((1, miss.shape[1]), miss.dtype)
    for u, q in zip(units, miss, strict=True):
        clock.check()
        # Each outcome so far becomes two: this item is missed, or it is covered.
        totals = np.append(totals, totals + u)
        table = np.vstack([table * q, table * (1 - q)])
    order = np.argsort(totals, kind="stable")
    return _merged(totals[order], table[order])


def _merged(values: Array, probabilities: Array) -> tuple[Array, Array]:
    """Merge equal values, which must be in rising order, and add up their probabilities."""
    distinct, first_places = np.unique(values, return_index=True)
    # `reduceat` sums each stretch from one first place up to the next.
    return distinct, np.add.reduceat(probabilities, first_places)


class WeightedCoverageOracle(DistributionOracle):
    """The exact CVaR of the covered weight, in time O(nm + mU) for U units in all.

    `a` is as for `CoverageOracle`, and `weights` has a number ≥ 0 for each item. This is no
    subclass of `CoverageOracle`, so that code which counts items never takes it for one.

    Weights that are too fine are refused at once. With `mean_will_do`, they are refused only when
    more than the mean is asked for.
    """

    def __init__(self, a: Any, weights: Any, mean_will_do: bool = False) -> None:
        self.a: Array = CoverageOracle(a).a  # which checks the matrix
        self.weights: Array = as_array(weights)
        super().__init__(len(self.a))
        self.m: int = self.a.shape[1]
        _check_weights(self.weights, self.m)

        as_written = [as_fraction(weight) for weight in self.weights]
        self.unit = _common_unit(as_written)
        units = [int(weight / self.unit) for weight in as_written]
        integer_type = np.int64 if sum(units) < MOST_UNITS_IN_INT64 else object
        self.units: Array = np.array(units, integer_type)
        """Each weight, as a whole number of `unit`s."""

        exact = self.a.dtype == self.weights.dtype == object
        if not exact:  # one float makes all floats
            self.a = self.a.astype(float)
            self.weights = self.weights.astype(float)

        # d items in doubt have 2^d outcomes, and their totals run from 0 to the sum of their units.
        ever_in_doubt = np.asarray(self.in_doubt(self.a).any(axis=0))
        outcomes: int = 2 ** int(ever_in_doubt.sum())
        self.most_totals = min(outcomes, int(self.units[ever_in_doubt].sum()) + 1)
        """No selection's covered weight takes more values than this."""
        self.refusal = self._refusal(ever_in_doubt)
        """This says why only the mean can be had, if the weights are too fine. Else it is None."""
        if not mean_will_do:
            self.check_size()

    def check_size(self) -> None:
        """Refuse weights that have too many totals."""
        if self.refusal is not None:
            raise InputError(self.refusal)

    def in_doubt(self, miss: Array) -> Array:
        """Mark the items with weight that are neither surely covered nor surely missed."""
        return np.asarray((miss != 0) & (miss != 1) & (self.units != 0))

    def distribution(self, selection: Selection) -> risk.Distribution:
        """Return the distribution of the covered weight, by the weighted recursion (W1)."""
        self.check_size()
        miss = miss_probabilities(self.a, selection)
        in_doubt = self.in_doubt(miss)
        # The index `None` makes one column of these misses, since we ask about one selection.
        totals, table = total_probabilities(self.units[in_doubt], miss[in_doubt, None])
        probabilities = table[:, 0]
        if probabilities.dtype != object:
            # The least and the greatest total are possible, though their floats may underflow to 0.
            ends = [0, -1]
            probabilities[ends] = np.maximum(probabilities[ends], np.finfo(float).tiny)
        possible = probabilities > 0
        surely_covered = self.units[miss == 0].sum()
        values = self._as_weights(totals[possible] + surely_covered)
        # Two large totals may have become the same float.
        values, probabilities = _merged(values, probabilities[possible])
        return _unchecked_distribution(values, probabilities)

    def cvar(self, selection: Selection, alpha: Number) -> Number:
        return self.cvar_batch([selection], alpha)[0]

    def cvar_batch(self, selections: Sequence[Selection], alpha: Number) -> list[Number]:
        rows = [miss_probabilities(self.a, selection) for selection in selections]
        miss = np.array(rows, self.a.dtype).reshape(len(selections), self.m)
        return self.cvar_of_misses(miss, alpha)

    def cvar_of_misses(self, miss: Array, alpha: Number) -> list[Number]:
        """Return CVaR_α for each row q_1, …, q_m of `miss`."""
        risk.check_alpha(alpha)
        clock.check()
        memory.keep_freed_arrays()
        alpha = as_array(alpha).astype(miss.dtype).item()  # in the same arithmetic as the data
        if alpha == 1 or self.most_totals == 1:  # CVaR is the mean, which needs no recursion
            return list(((1 - miss) @ self.weights).tolist())
        self.check_size()
        values = []
        block_size = max(BLOCK_CELLS // self.most_totals, 1)
        for start in range(0, len(miss), block_size):
            values += self._cvar_of_block(miss[start : start + block_size], alpha).tolist()
        return values

    def _cvar_of_block(self, miss: Array, alpha: Number) -> Array:
        """Return CVaR_α for each row of `miss`, with one recursion for them all."""
        in_doubt = self.in_doubt(miss).any(axis=0)
        totals, table = total_probabilities(self.units[in_doubt], miss[:, in_doubt].T)
        # The totals are in rising order, so the tail is filled from the first one on.
        in_tail = fill_tail(table.T, alpha) / alpha
        cvar_in_doubt = in_tail @ self._as_weights(totals)
        # The other items only shift the reward.
        surely_covered = (1 - miss[:, ~in_doubt]) @ self.weights[~in_doubt]
        return np.asarray(surely_covered + cvar_in_doubt)

    def _as_weights(self, totals: Array) -> Array:
        """Turn numbers of units into weights, in the oracle's own arithmetic."""
        if self.a.dtype == object:
            return np.asarray(totals.astype(object) * self.unit)
        # Dividing last makes three tenths 0.3, where 3 × 0.1 would be 0.30000000000000004.
        return totals.astype(float) * float(self.unit.numerator) / float(self.unit.denominator)

    def _refusal(self, ever_in_doubt: Array) -> str | None:
        """If the weights have too many totals, say so, and name a rounding that would fit."""
        count = int(ever_in_doubt.sum())
        exact = self.a.dtype == object
        most_work = MOST_EXACT_WORK if exact else MOST_WORK
        limit = min(MOST_TOTALS, most_work // max(count, 1))
        if self.most_totals <= limit:
            return None
        # Rounding to the nearest step at most doubles a weight, so steps of this size are sure to
        # fit. We suggest the next power of ten.
        least_step = 2 * self.weights[ever_in_doubt].sum() / max(limit - 1, 1)
        step = 10.0 ** math.ceil(math.log10(least_step))
        # No outcome's reward, and so no CVaR, moves by more than all the weights do together.
        weights = self.weights.astype(float)
        moved = abs(weights - np.round(weights / step) * step).sum()
        wanted = "an exact CVaR in fractions" if exact else "an exact CVaR"
        return (
            f"the weights are too fine for {wanted}: the covered weight could take "
            f"{self.most_totals:.3g} values, and with {count:,} uncertain items the limit is "
            f"{limit:,}. Round the weights to multiples of {step:g}; that moves no CVaR by more "
            f"than {moved * UPWARD:.3g}"
        )


def _check_weights(weights: Array, m: int) -> None:
    """Refuse anything but one weight for each of m items, each 0 or within the allowed range."""
    if weights.shape != (m,):
        raise InputError(f"there are {m} items, so there must be {m} weights")
    for item, weight in enumerate(weights.tolist(), start=1):
        if not (weight == 0 or LIGHTEST <= weight <= HEAVIEST):  # NaN fails this too
            raise InputError(
                f"a weight must be 0, or from 1e-100 to 1e100, not {weight} (item {item})"
            )


def _common_unit(weights: Sequence[Fraction]) -> Fraction:
    """Find the largest number of which every weight is a whole multiple."""
    if not any(weights):
        return Fraction(1)  # they are all 0, so any unit will do
    denominator = math.lcm(*(weight.denominator for weight in weights))
    numerators = [int(weight * denominator) for weight in weights]
    return Fraction(math.gcd(*numerators), denominator)


def _unchecked_distribution(values: Array, probabilities: Array) -> risk.Distribution:
    """Make a `Distribution` from distinct values in rising order, with positive probabilities.

    Its constructor would sort and check the values one by one, and there may be a million. So we
    make a blank one, and fill in its two fields ourselves.
    """
    distribution = object.__new__(risk.Distribution)
    vars(distribution)["values"] = tuple(values.tolist())
    vars(distribution)["probabilities"] = tuple(probabilities.tolist())
    return distribution


def weights_of(oracle: CoverageOracle | WeightedCoverageOracle) -> Array:
    """Return each item's weight, which is 1 where items are only counted."""
    if isinstance(oracle, WeightedCoverageOracle):
        return oracle.weights
    return np.ones(oracle.m, oracle.a.dtype)
