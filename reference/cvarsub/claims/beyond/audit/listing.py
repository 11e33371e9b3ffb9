"""Every feasible selection of a small problem, with its true CVaR, mean and VaR.

The numbers come from the definitions, and owe nothing to the oracles or the methods. They are
floats, since an audit needs thousands of them. The tests compare them with exact fractions.

A selection is kept as a *code*, a whole number whose bit j is 1 if set j is chosen. Each array has
a row for each feasible selection.

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.
"""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.beyond.weighted import WeightedCoverageOracle
from cvarsub.methods.drops import Ceiling
from cvarsub.paper.arithmetic import Array
from cvarsub.paper.problem import FeasibleSet, Problem, Selection
from cvarsub.paper.rasc import CoverageOracle

ROUNDING = 1e-11
"""Two values count as equal if they differ by this share of the largest reward, or less.

That is far above the error of a float, and far below what a chance of 1e-9 can change.
"""


class Listing:
    """The feasible selections of a problem, and what each is truly worth."""

    def __init__(self, problem: Problem) -> None:
        self.n = problem.oracle.n
        codes = np.arange(2**self.n)
        # `[:, None]` makes a column, so that each code is shifted by each j.
        chosen = (codes[:, None] >> np.arange(self.n)) & 1 == 1
        feasible = _is_feasible(problem.feasible, chosen)
        self.codes: Array = codes[feasible]

        rewards, chances = _outcomes(problem, chosen[feasible])
        self.mean: Array = (rewards * chances).sum(axis=1)
        self.cvar, self.var = _cvar_and_var(rewards, chances, float(problem.alpha))
        self.optimum = float(self.cvar.max(initial=-np.inf))
        self.tolerance = ROUNDING * float(abs(rewards).max(initial=0))

    def selection(self, row: int) -> Selection:
        """Return the selection in this row."""
        return frozenset(j for j in range(self.n) if self.codes[row] >> j & 1)

    def row_of(self, selection: Selection) -> int | None:
        """Return the row of this selection, or None if it is not feasible."""
        rows = np.flatnonzero(self.codes == _code(selection))
        return int(rows[0]) if len(rows) > 0 else None

    def under(self, ceiling: Ceiling) -> Array:
        """Mark the selections of the group that a ceiling speaks of."""
        # Without its free sets, a selection of the group is just the chosen sets.
        fixed_part = self.codes & ~_code(ceiling.free - ceiling.chosen)
        lowest, highest = ceiling.var
        has_the_var = (lowest <= self.var) & (self.var <= highest)
        return np.asarray((fixed_part == _code(ceiling.chosen)) & has_the_var)


def _code(sets: Iterable[int]) -> int:
    """Return the whole number whose bits are these sets."""
    return sum(1 << j for j in sets)


def _is_feasible(feasible: FeasibleSet, chosen: Array) -> Array:
    """Mark the rows of `chosen` that obey every constraint. The coefficients must be whole."""
    obeys = np.ones(len(chosen), bool)
    for a, b in feasible.rows:
        assert all(a_j == int(a_j) for a_j in (*a.values(), b))
        coefficients = np.array([int(a.get(j, 0)) for j in range(feasible.n)])
        obeys &= chosen @ coefficients <= int(b)
    return obeys


def _outcomes(problem: Problem, chosen: Array) -> tuple[Array, Array]:
    """Return the reward and the probability of each outcome, both as [selection, outcome]."""
    oracle = problem.oracle
    if isinstance(oracle, ScenarioTable):
        return _outcomes_of_table(oracle, chosen)
    if isinstance(oracle, WeightedCoverageOracle):
        return _outcomes_of_coverage(oracle.a, oracle.weights, chosen)
    assert isinstance(oracle, CoverageOracle)
    return _outcomes_of_coverage(oracle.a, np.ones(oracle.m), chosen)


def _outcomes_of_table(table: ScenarioTable, chosen: Array) -> tuple[Array, Array]:
    """Give each column the best offer of a chosen set, and add up each scenario's columns."""
    offers = np.where(chosen[:, :, None], table.offers, table.baseline)  # [selection, set, column]
    best_offers = offers.max(axis=1)
    is_in_scenario = table.scenario_of[:, None] == np.arange(len(table.probabilities))
    rewards = best_offers @ is_in_scenario
    return rewards, np.broadcast_to(table.probabilities, rewards.shape)


def _outcomes_of_coverage(a: Array, weights: Array, chosen: Array) -> tuple[Array, Array]:
    """Find the chance of each total weight, taking in one item at a time."""
    misses = np.where(chosen[:, :, None], 1 - a, 1).prod(axis=1)  # [selection, item]
    chance_of = {0.0: np.ones(len(chosen))}
    for weight, miss in zip(weights.tolist(), misses.T, strict=True):
        before = chance_of
        chance_of = defaultdict(lambda: np.zeros(len(chosen)))
        for total, chance in before.items():
            chance_of[total] += chance * miss
            chance_of[total + weight] += chance * (1 - miss)
    chances = np.column_stack(list(chance_of.values()))
    return np.broadcast_to(list(chance_of), chances.shape), chances


def _cvar_and_var(rewards: Array, chances: Array, alpha: float) -> tuple[Array, Array]:
    """Return each row's maximum of η − E[(η − Z)₊] / α, which is (2), and its lower quantile."""
    worst_first = np.argsort(rewards, axis=1)
    # `take_along_axis` puts each row into its own order.
    etas = np.take_along_axis(rewards, worst_first, axis=1)
    chance_up_to = np.take_along_axis(chances, worst_first, axis=1).cumsum(axis=1)
    # From one η to the next, the shortfall grows by the step times the chance of being below.
    shortfalls = np.zeros(etas.shape)
    shortfalls[:, 1:] = (np.diff(etas, axis=1) * chance_up_to[:, :-1]).cumsum(axis=1)
    cvar = (etas - shortfalls / alpha).max(axis=1)
    # The last outcome is left out of the count, since rounding may keep the total below α = 1.
    outcomes_below = (chance_up_to[:, :-1] < alpha).sum(axis=1)
    return cvar, etas[np.arange(len(etas)), outcomes_below]
