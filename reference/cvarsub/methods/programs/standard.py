"""The standard integer program for a problem in which CVaR is the mean.

For coverage with probabilities 0 and 1, it is the maximum-coverage model. Item i has the weight
h_i, and y_i says whether it is covered:

    max  Σ_i h_i y_i        s.t. y_i ≤ Σ_j a_ji x_j,   y_i ≤ 1,   x ∈ 𝒳

For a scenario table, it is the p-median model, in which y_jc says whether set j serves column c.
The *gain* of that pair is the amount by which its offer beats the column's baseline:

    max  Σ_jc p_c gain_jc y_jc        s.t. y_jc ≤ x_j,   Σ_j y_jc ≤ 1,   x ∈ 𝒳

Either objective is the mean of a selection, less the mean with nothing chosen.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- 𝒳 holds the *feasible* selections, which are those that obey every constraint.
- A *scenario table* says what each set *offers* in each *column*, an item in one scenario.
- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cvarsub.beyond import oracles
from cvarsub.errors import SolverError
from cvarsub.methods.ledger import Ledger, Settings
from cvarsub.methods.programs.selecting import Selecting
from cvarsub.paper.arithmetic import Array
from cvarsub.paper.problem import Oracle, Problem
from cvarsub.solvers.program import Program

MOST_COVERS = 200_000
"""The most pairs in which a set covers an item. On a larger program, HiGHS is slow to stop."""

MOST_GAINS = 5_000
"""The most pairs of a table that have a gain. Each needs a variable and a row of its own.

On larger tables, HiGHS was slower than `integer` in our trials.
"""

WIDEST_RANGE = 1e6
"""The largest reward may be at most so many times the smallest, so that HiGHS can see both."""


class Gains(NamedTuple):
    """The y variables. Each array has an entry for each of them, in the order of the columns."""

    sizes: Array
    """What the variable adds to the reward of its scenario."""
    scenarios: Array
    rewards: Array
    """What it adds to the mean."""


def fits(problem: Problem) -> bool:
    """Say whether CVaR is the mean, and the program is one that HiGHS can be trusted with."""
    oracle = problem.oracle
    if not oracles.is_table(oracle):
        return False
    if problem.alpha != 1 and not oracles.is_certain(oracle):
        return False
    table = oracles.as_table(oracle)
    most_pairs = MOST_GAINS if oracles.coverage_of(oracle) is None else MOST_COVERS
    if np.count_nonzero(table.offers > table.baseline) > most_pairs:
        return False
    rewards = gains_of(oracle).rewards
    rewards = rewards[rewards > 0]
    return len(rewards) > 0 and bool(rewards.max() <= WIDEST_RANGE * rewards.min())


def steps(problem: Problem, settings: Settings, ledger: Ledger) -> Iterator[None]:
    """Have HiGHS solve the program, with the ledger's best selection as its start."""
    # Here a second copy of a set adds nothing, so we lose little by making each set its own kind.
    program = Selecting(problem, ledger, kinds=[[j] for j in range(problem.oracle.n)])
    y = add_model(program, problem.oracle)
    program.aim_at(y, gains_of(problem.oracle).rewards)
    with_nothing = float(problem.oracle.cvar(frozenset(), problem.alpha))
    if ledger.best is not None:
        is_chosen = np.isin(program.x, list(ledger.best))
        program.start_from(program.x, is_chosen.astype(float))

    def ceiling_for(bound: float) -> float:
        """Turn HiGHS's bound into a ceiling on CVaR, unless the best selection disproves it."""
        ceiling = with_nothing + bound
        if ceiling < ledger.lower - program.tolerance:
            raise SolverError("HiGHS's bound is below the CVaR of a feasible selection")
        return ceiling

    selection = yield from program.solve(ceiling_for)
    if selection is None and ledger.best is None:
        ledger.infeasible = True
    elif not ledger.closed(settings.epsilon):
        raise SolverError("HiGHS's optimum is not the CVaR of its selection")


def gains_of(oracle: Oracle) -> Gains:
    """Describe the y variables: one for each item, or for each pair of a table that has a gain."""
    coverage = oracles.coverage_of(oracle)
    if coverage is not None:
        weights = coverage.weights.astype(float)
        return Gains(weights, np.zeros(coverage.m, int), weights)
    table = oracles.as_table(oracle)
    above_baseline = (table.offers - table.baseline).T
    # `nonzero` lists the row and the column of each true entry.
    columns, sets = np.nonzero(above_baseline > 0)
    sizes = above_baseline[columns, sets]
    scenarios = table.scenario_of[columns]
    return Gains(sizes, scenarios, sizes * table.probabilities[scenarios])


def add_model(program: Program, oracle: Oracle) -> Array:
    """Add the y variables and their rows to a program that has the x. Return their numbers."""
    coverage = oracles.coverage_of(oracle)
    if coverage is not None:
        y = program.add_variables(coverage.m)
        for i in range(coverage.m):
            add_covering_row(program, y[[i]], coverage.a[:, i] > 0)
        return y

    table = oracles.as_table(oracle)
    columns, sets = np.nonzero((table.offers > table.baseline).T)
    y = program.add_variables(len(sets))
    # y_jc ≤ x_j: only a chosen set can serve.
    program.add_orders(smaller=y, larger=sets)
    # Σ_j y_jc ≤ 1: a column is served once.
    column_starts = np.flatnonzero(np.diff(columns)) + 1
    for y_of_column in np.split(y, column_starts):
        program.add_at_most(1, variables=y_of_column, coefficients=np.ones(len(y_of_column)))
    return y


def add_covering_row(program: Program, y: Array, covers: Array) -> None:
    """Add the row Σ y ≤ Σ x_j, in which j runs over the sets that `covers` marks."""
    sets = np.flatnonzero(covers)
    signs = [1] * len(y) + [-1] * len(sets)
    program.add_at_most(0, variables=[*y, *sets], coefficients=signs)
