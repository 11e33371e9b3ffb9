"""The plainest exact method: evaluate every selection to which no set can be added.

CVaR is monotone, so one of those is optimal. `listing` gives them in blocks, and an *evaluator*
computes the CVaRs of many at once. This method is the yardstick for the others, so it must not be
a slow one: set covering and scenario tables have evaluators that work on whole arrays.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- A *selection* is a choice of sets. Its *reward* σ is random, and we want its CVaR to be high.
- An *oracle* is an object that computes the CVaR of any selection.
- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- To *offer* the ledger a selection is to have it kept if it beats LB.
- To *report* is to show the ledger to whoever watches the run, such as a progress display.
- A *scenario table* says what each set *offers* in each *column*, an item in one scenario.
- A *block* holds many selections. Each is a *stem* of sets, shared with others, and a last set.
"""

from collections.abc import Iterator

import numpy as np

from cvarsub.beyond import batched, oracles
from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.methods.ledger import Ledger, Settings
from cvarsub.methods.listing import Block, maximal_selections
from cvarsub.methods.mean import mean_level
from cvarsub.paper.arithmetic import Array, as_array
from cvarsub.paper.problem import Problem, Selection, check_answer
from cvarsub.paper.rasc import CoverageOracle

CELLS = 240_000
"""The most selections × columns to evaluate at once. So many floats take about 2 MB."""

ANY_ORACLE_BATCH = 64
"""How many selections to give an unknown oracle at once. It may be slow, so they are few."""


def run_enumerate(problem: Problem, settings: Settings, ledger: Ledger) -> None:
    """Evaluate them all, or stop at one that reaches the upper bound. Each counts as a node.

    `settings` is not used. It is here because all methods take the same three arguments.
    """
    _evaluate_all(problem, ledger)
    ledger.infeasible = ledger.best is None
    ledger.bound(ledger.lower)  # Nothing is left that could beat the best selection.
    if ledger.best is not None:
        _drop_idle_sets(problem, ledger.best, ledger)


def _evaluate_all(problem: Problem, ledger: Ledger) -> None:
    """Offer the ledger each selection that beats all before it."""
    oracle = problem.oracle
    evaluator = _evaluator_for(problem)
    ledger.nodes = 0
    nothing = Selection()
    if nothing in problem.feasible:  # The listing leaves out ∅.
        ledger.offer(nothing, oracle.cvar(nothing, problem.alpha))
    # An evaluator may round differently from the oracle. So we compare its values only with one
    # another, and the ledger gets the oracle's own value.
    highest = ledger.lower
    for block in maximal_selections(problem.feasible):
        for batch in evaluator.batches(block):
            values = evaluator.cvars(batch)
            ledger.nodes += len(batch)
            position = int(values.argmax())
            if values[position] > highest:
                highest = values[position]
                selection = batch.selection(position)
                ledger.offer(selection, oracle.cvar(selection, problem.alpha))
            ledger.report()
            if ledger.closed(epsilon=0):
                return
        ledger.report()  # An empty block has no batch, and the watcher still needs its turn.


def _drop_idle_sets(problem: Problem, best: Selection, ledger: Ledger) -> None:
    """Take out of the best selection each set that adds nothing, to CVaR or to the mean."""
    oracle = problem.oracle
    one = mean_level(problem.alpha)
    mean = oracle.cvar(best, one)
    for j in sorted(best, reverse=True):
        fewer = best - {j}
        if fewer not in problem.feasible or oracle.cvar(fewer, one) < mean:
            continue
        cvar = oracle.cvar(fewer, problem.alpha)
        if cvar >= ledger.lower:
            best = fewer
            ledger.replace_best(fewer, cvar)


class _Evaluator:
    """Evaluates selections for any oracle, through its own `cvar_batch`."""

    def __init__(self, problem: Problem, batch_size: int = ANY_ORACLE_BATCH) -> None:
        self.problem = problem
        self.batch_size = batch_size

    def batches(self, block: Block) -> Iterator[Block]:
        """Cut the block into batches of the size that suits this evaluator."""
        for start in range(0, len(block), self.batch_size):
            yield block[start : start + self.batch_size]

    def cvars(self, batch: Block) -> Array:
        """Return the CVaR of each selection."""
        selections = [frozenset(row) for row in batch.members().tolist()]
        values = as_array(self.problem.oracle.cvar_batch(selections, self.problem.alpha))
        if values.dtype != object:  # Fractions are always finite.
            for value in values[~np.isfinite(values)]:
                check_answer(value)
        return values


class _CoverageEvaluator(_Evaluator):
    """Evaluates set covering. A selection misses an item if each of its sets does."""

    def __init__(self, problem: Problem, oracle: CoverageOracle) -> None:
        super().__init__(problem, batch_size=1 + CELLS // oracle.m)
        self.misses = 1 - oracle.a
        self.misses_of_nothing = np.ones(oracle.m)

    def cvars(self, batch: Block) -> Array:
        misses = _combine_rows(batch, self.misses, np.multiply, self.misses_of_nothing)
        return batched.cvar_of_misses(misses, float(self.problem.alpha))


class _TableEvaluator(_Evaluator):
    """Evaluates a scenario table. In each column, a selection gets the best offer of its sets."""

    def __init__(self, problem: Problem, table: ScenarioTable) -> None:
        super().__init__(problem, batch_size=1 + CELLS // len(table.baseline))
        self.table = table

    def cvars(self, batch: Block) -> Array:
        table = self.table
        best_offers = _combine_rows(batch, table.offers, np.maximum, table.baseline)
        outcomes = table.totals(best_offers)
        return batched.cvar_of_outcomes(outcomes, table.probabilities, float(self.problem.alpha))


def _evaluator_for(problem: Problem) -> _Evaluator:
    """Return the fastest evaluator that gives this oracle's answers."""
    oracle = problem.oracle
    if oracles.has_fast_twin(oracle):
        if isinstance(oracle, CoverageOracle):
            return _CoverageEvaluator(problem, oracle)
        if isinstance(oracle, ScenarioTable):
            return _TableEvaluator(problem, oracle)
    return _Evaluator(problem)


def _combine_rows(batch: Block, rows: Array, combine: np.ufunc, of_nothing: Array) -> Array:
    """For each selection, combine the rows of its sets, starting from the row of ∅.

    Many selections share a stem, so we combine the sets of each stem only once.
    """
    # `return_inverse` also gives each selection the place of its stem in `stems_used`.
    stems_used, stem_of_selection = np.unique(batch.stem, return_inverse=True)
    # `tile` repeats the row of ∅, once for each stem.
    of_stems = np.tile(of_nothing, (len(stems_used), 1))
    for one_set_of_each_stem in batch.stems[stems_used].T:
        combine(of_stems, rows[one_set_of_each_stem], out=of_stems)
    of_selections = of_stems[stem_of_selection]
    combine(of_selections, rows[batch.last], out=of_selections)
    return np.asarray(of_selections)
