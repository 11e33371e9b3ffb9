"""A scenario model that is given as a table, so that its oracle can work in batches.

The table has a row for each set, and a *column* for each item in each scenario. A cell is what the
set *offers* there. A column's value is the best offer of a chosen set, and a scenario's reward is
the sum of its columns. A largest offer is nondecreasing and submodular in the selection, and so is
a sum of them.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- A *selection* is a choice of sets. Its *reward* σ is random, and we want its CVaR to be high.
- An *oracle* is an object that computes the CVaR of any selection.
- An array of exact fractions has the dtype `object`.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from cvarsub import clock
from cvarsub.errors import InputError
from cvarsub.paper.arithmetic import Array, Number, as_array
from cvarsub.paper.problem import Selection
from cvarsub.paper.scenarios import ScenarioOracle

LARGEST = 1e100
"""The largest size of a value. Floats end near 1e308, so sums of such values cannot overflow."""


class ScenarioTable(ScenarioOracle):
    """σ(X, ω) sums, over the items of scenario ω, the best value that a chosen set offers.

    A column is one item in one scenario. `offers[j, c]` is what set j offers in column c, and
    `baseline[c]` is the value there with nothing chosen (0 by default). An offer below the
    baseline is never the best, so it counts as the baseline. `scenario_of[c]` numbers the
    column's scenario: it runs 0, 0, …, 1, 1, …; by default each scenario has one column.
    The scenarios are equally likely unless `probabilities` says otherwise.
    """

    def __init__(
        self, offers: Any, probabilities: Any = None, baseline: Any = None, scenario_of: Any = None
    ) -> None:
        offers = as_array(offers)
        if offers.ndim != 2 or offers.size == 0:
            raise InputError("a scenario table needs a row for each set, and at least one column")
        columns = offers.shape[1]
        if scenario_of is None:
            scenario_of = range(columns)
        if baseline is None:
            baseline = [0] * columns
        self.scenario_of: Array = np.asarray(scenario_of)
        baseline = as_array(baseline)
        if baseline.shape != (columns,) or self.scenario_of.shape != (columns,):
            raise InputError(f"the baseline and scenario_of need {columns} entries, one a column")
        self.starts: Array = _first_columns(self.scenario_of)
        """The first column of each scenario."""
        probabilities = _one_for_each_scenario(probabilities, len(self.starts))

        exact = offers.dtype == baseline.dtype == probabilities.dtype == object
        if not exact:  # one float makes all floats
            offers = _checked_floats(offers)
            baseline = _checked_floats(baseline)
            probabilities = probabilities.astype(float)
        self.baseline: Array = baseline
        self.offers: Array = np.maximum(offers, baseline)
        super().__init__(len(offers), self._sigma, probabilities.tolist())

    @property
    def has_items(self) -> bool:
        """Whether some scenario has more than one column."""
        return len(self.starts) < len(self.baseline)

    def best_offers(self, selection: Selection) -> Array:
        """Return the value of each column under the selection."""
        if not selection:
            return self.baseline
        return np.asarray(self.offers[sorted(selection)].max(axis=0))

    def totals(self, values: Array) -> Array:
        """Sum the values of each scenario's columns. The columns run along the last axis."""
        if not self.has_items:
            return values
        # `reduceat` sums each stretch from one start up to the next.
        return np.asarray(np.add.reduceat(values, self.starts, axis=-1))

    def outcomes(self, selections: Sequence[Selection]) -> Array:
        """Return σ_i(X), with a row for each selection X and a column for each scenario i."""
        clock.check()
        rows = [self.totals(self.best_offers(selection)) for selection in selections]
        return np.array(rows, self.offers.dtype).reshape(len(selections), len(self.starts))

    def _sigma(self, selection: Selection, scenario: int) -> Number:
        """Return the reward in one scenario, which every `ScenarioOracle` offers as `sigma`."""
        rewards: list[Number] = self.outcomes([selection])[0].tolist()
        return rewards[scenario]


def _first_columns(scenario_of: Array) -> Array:
    """Find the column at which each scenario starts. Refuse scenarios that are out of order."""
    steps = np.diff(scenario_of, prepend=-1)
    if steps[0] != 1 or not np.isin(steps, (0, 1)).all():
        raise InputError("scenario_of must start at 0 and rise in steps of 0 or 1")
    # `flatnonzero` lists the positions of the entries that are true, or not 0.
    return np.flatnonzero(steps)


def _one_for_each_scenario(probabilities: Any, count: int) -> Array:
    """Return the probabilities of so many scenarios as an array. None makes them all equal."""
    if probabilities is None:
        return as_array([1] * count) / count
    given = as_array(probabilities)
    if given.shape != (count,):
        raise InputError(f"the table has {count} scenarios, so it needs {count} probabilities")
    return given


def _checked_floats(values: Array) -> Array:
    """Return the values as floats. Refuse any that is too large, infinite or NaN."""
    floats = values.astype(float)
    if not (abs(floats) <= LARGEST).all():
        raise InputError(f"a scenario table's values must be finite, and within ±{LARGEST}")
    return floats
