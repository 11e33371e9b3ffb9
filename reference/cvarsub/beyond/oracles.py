"""The jobs that the rest of the package asks of an oracle, beside CVaR itself.

The paper needs nothing from an oracle but values of CVaR. A faster method, or a display, wants
more: the data behind those values. The functions here take any oracle, so that their callers need
not know what kinds there are.

Three kinds are *built in*: `CoverageOracle`, `WeightedCoverageOracle` and `ScenarioTable`. A user's
subclass of one of them is not built in. It has the same data, but it may have a CVaR of its own, of
which the data say nothing. So we never rebuild it, and never let other code answer in its place.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- An *oracle* is an object that computes the CVaR of any selection.
- A *scenario table* says what each set *offers* in each *column*, an item in one scenario.
- An array of exact fractions has the dtype `object`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.beyond.weighted import WeightedCoverageOracle, weights_of
from cvarsub.paper.arithmetic import Array, as_fractions
from cvarsub.paper.problem import Oracle
from cvarsub.paper.rasc import CoverageOracle

Covering: TypeAlias = CoverageOracle | WeightedCoverageOracle
"""An oracle for set covering, with or without weights on the items."""


@dataclass(frozen=True)
class CoverageMatrix:
    """The data of set covering: set j covers item i with probability `a[j, i]`."""

    a: Array
    weights: Array
    """The weight of each item. Where items are only counted, every weight is 1."""
    is_weighted: bool
    """Whether the user gave the weights."""

    @property
    def m(self) -> int:
        """The number of items."""
        return len(self.weights)

    def uncertain_pairs(self) -> int:
        """Count the probabilities that lie strictly between 0 and 1."""
        return int(np.count_nonzero((self.a > 0) & (self.a < 1)))


def coverage_of(oracle: Oracle) -> CoverageMatrix | None:
    """Return the oracle's coverage matrix and weights, or None if it is not about set covering."""
    if not isinstance(oracle, Covering):
        return None
    is_weighted = isinstance(oracle, WeightedCoverageOracle)
    return CoverageMatrix(oracle.a, weights_of(oracle), is_weighted)


def is_built_in(oracle: Oracle) -> bool:
    """Say whether the oracle is of one of our three kinds, so that its data decide its CVaR."""
    return type(oracle) in (CoverageOracle, WeightedCoverageOracle, ScenarioTable)


def has_fast_twin(oracle: Oracle) -> bool:
    """Say whether code that works on the data, in floats, may answer in the oracle's place."""
    return is_built_in(oracle) and _data(oracle).dtype != object


def column_count(oracle: Oracle) -> int:
    """Count a built-in oracle's items, or its table's columns. A CVaR's cost grows with them."""
    return int(_data(oracle).shape[1])


def is_certain(oracle: Oracle) -> bool:
    """Say whether we know that nothing is left to chance, so that CVaR is the mean at every α."""
    if not is_built_in(oracle):
        return False
    if isinstance(oracle, ScenarioTable):
        return len(oracle.probabilities) == 1
    a = _data(oracle)
    return bool(((a == 0) | (a == 1)).all())


def in_floats(oracle: Oracle) -> Oracle:
    """Return the same oracle with its data as floats. One that is not built in stays as it is."""
    if not is_built_in(oracle) or _data(oracle).dtype != object:
        return oracle
    return _rebuilt(oracle, _as_floats)


def in_fractions(oracle: Oracle) -> Oracle:
    """Return the same oracle with exact data. One that is not built in stays as it is."""
    if not is_built_in(oracle) or _data(oracle).dtype == object:
        return oracle
    return _rebuilt(oracle, as_fractions)


def is_table(oracle: Oracle) -> bool:
    """Say whether `as_table` can write the oracle as a scenario table."""
    return type(oracle) is ScenarioTable or is_certain(oracle)


def as_table(oracle: Oracle, sets: Array | slice = slice(None)) -> ScenarioTable:
    """Write the oracle as a scenario table in floats, with a row for each of `sets` (or all).

    Coverage that leaves nothing to chance is a table with one scenario, in which a set offers the
    weight of each item that it covers. Ask `is_table` first.
    """
    assert is_table(oracle)
    if isinstance(oracle, ScenarioTable):
        offers = _as_floats(oracle.offers[sets])
        return ScenarioTable(offers, oracle.probabilities, oracle.baseline, oracle.scenario_of)
    assert isinstance(oracle, Covering)
    offers = _as_floats(oracle.a[sets] * weights_of(oracle))
    return ScenarioTable(offers, scenario_of=[0] * oracle.m)


def _data(oracle: Oracle) -> Array:
    """Return the main array of a built-in oracle, which has a row for each set."""
    if isinstance(oracle, ScenarioTable):
        return oracle.offers
    assert isinstance(oracle, Covering)
    return oracle.a


def _rebuilt(oracle: Oracle, convert: Callable[[Array], Array]) -> Oracle:
    """Make a built-in oracle anew, after passing each of its arrays through `convert`."""
    if isinstance(oracle, CoverageOracle):
        return CoverageOracle(convert(oracle.a))
    if isinstance(oracle, WeightedCoverageOracle):
        return WeightedCoverageOracle(convert(oracle.a), convert(oracle.weights), mean_will_do=True)
    assert isinstance(oracle, ScenarioTable)
    probabilities = convert(oracle.probabilities)
    if probabilities.dtype == object:
        # Three floats of 1/3 become three decimals that sum to just under 1.
        probabilities = probabilities / probabilities.sum()
    offers = convert(oracle.offers)
    return ScenarioTable(offers, probabilities, convert(oracle.baseline), oracle.scenario_of)


def _as_floats(array: Array) -> Array:
    return np.asarray(array, float)
