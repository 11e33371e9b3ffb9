"""Two exact methods built on linear programs. The book's chapter on thresholds has the proofs.

Hold η fixed in the definition of CVaR (2), and call it the *threshold*.

For a scenario table, the best selection at one threshold is then a facility-location problem: each
column of the table pays the least cost that a chosen set offers it, and we want the least total.
The method `threshold` searches over the thresholds and the selections together. The method
`integer` is for problems in which CVaR is the mean, because α = 1 or nothing is random. They need
no threshold, and the same tree solves them.

A good order in which to read the files:

    ceilings      the facility-location problems that bound CVaR: the interval bound (H4)
    relaxation    a floor (H5) under one of those, which owes nothing to a solver's tolerances
    program       the linear program in HiGHS that suggests how to make that bound
    rounding      good selections, from the linear program's fractions
    pruning       when a bound is low enough for its node to be dropped
    pseudocosts   which set to branch on
    tree          branch and bound, which puts them together

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- A *scenario table* says what each set *offers* in each *column*, an item in one scenario.
- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- To *report* is to show the ledger to whoever watches the run, such as a progress display.
- The *settings* say how to solve: for instance, the gap ε at which the bounds count as met.
- The *rules* are the constraints: a `limit` on the number of sets, and what each set `uses`.
- A *step* is the work between two pauses. In a pause, another method may take a turn.
"""

from collections.abc import Iterator
from importlib import import_module
from typing import TYPE_CHECKING

import numpy as np

from cvarsub.beyond import memory, oracles
from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.errors import InputError
from cvarsub.methods import drops
from cvarsub.methods.ledger import Ledger, Settings
from cvarsub.methods.search.dominance import Dominance
from cvarsub.methods.search.rules import Rules
from cvarsub.methods.search.table import Table
from cvarsub.methods.threshold.ceilings import Ceilings, Mean, Thresholds
from cvarsub.methods.threshold.pruning import grain_of
from cvarsub.paper.arithmetic import Array
from cvarsub.paper.problem import Problem

if TYPE_CHECKING:
    from cvarsub.methods.threshold.tree import Tree

NEEDS = {
    "integer": "probabilities that are all 0 or 1, or a scenario table with alpha 1",
    "threshold": "a scenario table without items",
}
"""What each of the two methods needs of a problem, in the words of its refusal."""


def fitting(problem: Problem) -> list[str]:
    """List those of the two methods that suit the problem, the more direct one first."""
    oracle = problem.oracle
    if not oracles.is_table(oracle):
        return []
    methods = []
    if problem.alpha == 1 or oracles.is_certain(oracle):
        methods.append("integer")
    if isinstance(oracle, ScenarioTable) and not oracle.has_items:
        methods.append("threshold")
    return methods


def can_run() -> bool:
    """Say whether highspy can be imported. In a browser this downloads it, which may fail."""
    try:
        import_module("highspy")
    except Exception:  # A library that is there but broken can raise anything.
        return False
    return True


def check(method: str, problem: Problem, settings: Settings) -> None:
    """Refuse a problem that the method cannot solve, and say why."""
    if settings.exact:
        raise InputError(f"{method} works in floats; for exact arithmetic use the method auto")
    if method not in fitting(problem):
        raise InputError(f"{method} needs {NEEDS[method]}; for this problem use the method auto")
    if not can_run():
        raise InputError(f"{method} needs highspy, which cannot run here; use the method auto")


def tree_steps(problem: Problem, settings: Settings, ledger: Ledger) -> Iterator[None]:
    """Run either method, and pause after each linear program so that the caller gets a turn."""
    tree = plant(problem, settings, ledger)
    # A bare `yield` is a pause: the caller gets control, and may later let us go on from here.
    # This first one lets a caller who times the turns leave the setting up out.
    yield
    while tree.step():
        ledger.report()
        yield


def plant(problem: Problem, settings: Settings, ledger: Ledger) -> "Tree":
    """Make the tree, ready for its first step."""
    # The tree needs highspy. It is imported only here, so that the rest works without it.
    from cvarsub.methods.threshold.tree import Tree

    memory.keep_freed_arrays()
    rules = Rules(problem.feasible)
    whole_table = oracles.as_table(problem.oracle)
    sets = _useful_sets(Table(whole_table, float(problem.alpha)), rules, ledger)
    table = oracles.as_table(problem.oracle, sets)
    ceilings: Ceilings
    if "integer" in fitting(problem):
        ceilings = Mean(table)
    else:
        ceilings = Thresholds(table, float(problem.alpha))
    grain = grain_of(whole_table, ceilings.weights)
    ledger.solver = "highs"
    return Tree(problem, rules, sets, ceilings, grain, settings, ledger)


def _useful_sets(model: Table, rules: Rules, ledger: Ledger) -> Array:
    """List the sets that the tree must consider. It can do without those that others dominate."""
    useful = Dominance(model, rules).useful
    ledger.tell(drops.on_dominated(useful))
    if not useful.any():
        return np.array([0])  # a table needs at least one row, so we keep the first set
    # `flatnonzero` lists the positions of the entries that are true, or not 0.
    return np.flatnonzero(useful)
