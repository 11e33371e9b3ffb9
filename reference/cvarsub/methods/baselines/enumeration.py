"""The plainest exact method: evaluate every selection to which no set can be added.

It is the yardstick for the others, so it uses the batched oracles. It uses no bound.
"""

from collections.abc import Iterator

import numpy as np

from cvarsub.beyond import batched
from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.methods.ledger import Ledger, Settings
from cvarsub.methods.listing import Block, maximal_selections
from cvarsub.paper.arithmetic import Array, as_array
from cvarsub.paper.problem import Problem, Selection, check_answer
from cvarsub.paper.rasc import CoverageOracle

CELLS = 240_000
"""Selections × columns in one call of a batched oracle."""


def run_enumerate(problem: Problem, settings: Settings, ledger: Ledger) -> None:
    """Evaluate them all, or stop at one that is as good as V. Each counts as a node."""
    _evaluate_all(problem, ledger)
    ledger.infeasible = ledger.best is None
    ledger.bound(ledger.lower)
    if ledger.best is not None:
        _drop_idle_sets(problem, ledger.best, ledger)


def _evaluate_all(problem: Problem, ledger: Ledger) -> None:
    oracle, alpha = problem.oracle, problem.alpha
    evaluator = _evaluator(problem)
    ledger.nodes = 0
    if (nothing := Selection()) in problem.feasible:
        ledger.offer(nothing, oracle.cvar(nothing, alpha))
    record = ledger.lower
    for block in maximal_selections(problem.feasible):
        for part, values in evaluator.parts(block):
            ledger.nodes += len(part)
            if values[best := int(values.argmax())] > record:
                record = values[best]
                selection = frozenset(part[best : best + 1].members()[0].tolist())
                ledger.offer(selection, oracle.cvar(selection, alpha))
            ledger.report()
            if ledger.closed(0):
                return
        ledger.report()


def _drop_idle_sets(problem: Problem, best: Selection, ledger: Ledger) -> None:
    """A full selection may hold sets that add nothing, to CVaR or to the mean."""
    oracle, alpha, one = problem.oracle, problem.alpha, type(problem.alpha)(1)
    mean = oracle.cvar(best, one)
    for j in sorted(best, reverse=True):
        fewer = best - {j}
        idle = fewer in problem.feasible and oracle.cvar(fewer, one) >= mean
        if idle and (value := oracle.cvar(fewer, alpha)) >= ledger.lower:
            best = fewer
            ledger.replace_best(fewer, value)


class _AnyOracle:
    """Evaluates blocks through the oracle's own `cvar_batch`."""

    step = 64

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def parts(self, block: Block) -> Iterator[tuple[Block, Array]]:
        for start in range(0, len(block), self.step):
            part = block[start : start + self.step]
            yield part, self.cvars(part)

    def cvars(self, part: Block) -> Array:
        selections = [frozenset(row) for row in part.members().tolist()]
        values = as_array(self.problem.oracle.cvar_batch(selections, self.problem.alpha))
        if values.dtype != object and not np.isfinite(values).all():
            check_answer(values[~np.isfinite(values)][0])
        return values


class _Coverage(_AnyOracle):
    def __init__(self, problem: Problem, oracle: CoverageOracle) -> None:
        super().__init__(problem)
        self.miss, self.step = 1 - oracle.a, 1 + CELLS // oracle.m

    def cvars(self, part: Block) -> Array:
        miss = _combined(part, self.miss, np.multiply, np.ones(self.miss.shape[1]))
        return batched.cvar_of_misses(miss, float(self.problem.alpha))


class _Table(_AnyOracle):
    def __init__(self, problem: Problem, table: ScenarioTable) -> None:
        super().__init__(problem)
        self.table, self.step = table, 1 + CELLS // len(table.baseline)

    def cvars(self, part: Block) -> Array:
        table = self.table
        outcomes = table.totals(_combined(part, table.offers, np.maximum, table.baseline))
        return batched.cvar_of_outcomes(outcomes, table.probabilities, float(self.problem.alpha))


def _evaluator(problem: Problem) -> _AnyOracle:
    oracle = problem.oracle  # a subclass may answer differently, so it is asked like any other
    if type(oracle) is CoverageOracle and oracle.a.dtype != object:
        return _Coverage(problem, oracle)
    if type(oracle) is ScenarioTable and oracle.offers.dtype != object:
        return _Table(problem, oracle)
    return _AnyOracle(problem)


def _combined(part: Block, rows: Array, combine: np.ufunc, empty: Array) -> Array:
    """The rows of each selection's sets, combined. What a stem's selections share is done once."""
    used, stem = np.unique(part.stem, return_inverse=True)
    shared = np.tile(empty, (len(used), 1))
    for sets in part.stems[used].T:
        combine(shared, rows[sets], out=shared)
    combined = shared[stem]
    return np.asarray(combine(combined, rows[part.last], out=combined))
