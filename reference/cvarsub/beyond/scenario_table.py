"""A scenario model given as a table, with the oracle of (5) evaluated in batches."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from cvarsub import clock
from cvarsub.errors import InputError
from cvarsub.paper.arithmetic import Array, Number, as_array
from cvarsub.paper.problem import Selection
from cvarsub.paper.scenarios import ScenarioOracle

LARGEST = 1e100
"""Sums of values of this size are far from overflowing."""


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
        self.scenario_of: Array = np.asarray(range(columns) if scenario_of is None else scenario_of)
        baseline = as_array([0] * columns if baseline is None else baseline)
        if baseline.shape != (columns,) or self.scenario_of.shape != (columns,):
            raise InputError(f"the baseline and scenario_of need {columns} entries, one a column")
        steps = np.diff(self.scenario_of, prepend=-1)
        if steps[0] != 1 or not np.isin(steps, (0, 1)).all():
            raise InputError("scenario_of must start at 0 and rise in steps of 0 or 1")
        self.starts: Array = np.flatnonzero(steps)
        """The first column of each scenario."""
        count = len(self.starts)
        chances = (
            as_array([1] * count) / count if probabilities is None else as_array(probabilities)
        )
        if chances.shape != (count,):
            raise InputError(f"the table has {count} scenarios, so it needs {count} probabilities")
        if not offers.dtype == baseline.dtype == chances.dtype == object:
            offers, baseline, chances = (a.astype(float) for a in (offers, baseline, chances))
            if not ((abs(offers) <= LARGEST).all() and (abs(baseline) <= LARGEST).all()):
                raise InputError(f"a scenario table's values must be finite, and within ±{LARGEST}")
        self.baseline: Array = baseline
        self.offers: Array = np.maximum(offers, baseline)
        super().__init__(len(offers), self._sigma, chances.tolist())

    def best_offers(self, selection: Selection) -> Array:
        """The value of each column under the selection."""
        return (
            np.asarray(self.offers[sorted(selection)].max(axis=0)) if selection else self.baseline
        )

    def totals(self, values: Array) -> Array:
        """Sum the columns, along the last axis, scenario by scenario."""
        if len(self.starts) == len(self.baseline):
            return values
        return np.asarray(np.add.reduceat(values, self.starts, axis=-1))

    def outcomes(self, selections: Sequence[Selection]) -> Array:
        clock.check()
        rows = [self.totals(self.best_offers(selection)) for selection in selections]
        return np.array(rows, self.offers.dtype).reshape(len(selections), len(self.starts))

    def _sigma(self, selection: Selection, scenario: int) -> Number:
        value: Number = self.outcomes([selection])[0].tolist()[scenario]
        return value
