"""What a user would do without this package: write the standard model, and give it to HiGHS.

For a scenario table that is CVaR's linear model (5), with y_jc = 1 if set j serves column c:

    max  η − (1/α) Σ_i p_i w_i
    s.t. w_i ≥ η − σ_i,   w_i ≥ 0,    σ_i = Σ_{c in i} (base_c + Σ_j (offer_jc − base_c) y_jc)
         y_jc ≤ x_j,   Σ_j y_jc ≤ 1,   x ∈ 𝒳

At α = 1 it maximizes the mean instead, which is the p-median model. For coverage with probabilities
0 and 1 it is the maximum-coverage model, y_i ≤ Σ_j a_ji x_j. Random coverage has no such model.

HiGHS knows a variable by its number. The x_j come first, so x_j has the number j.

Words from other files:

- A *set* is one thing that can be chosen, which the book calls a site. It is not a Python set.
- A *scenario table* has what each set offers in each column. A column belongs to a scenario i, and
  is worth its best offer, or its baseline if that is more.
- A `Sign` turns the rewards that we maximize back into the user's losses, if they had losses.
"""

from typing import Any

import numpy as np

from cvarsub.beyond import oracles
from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.inputs.sign import Sign
from cvarsub.paper.arithmetic import Array
from cvarsub.paper.problem import Problem

STATUSES = {"kOptimal": "optimal", "kTimeLimit": "time_limit"}
"""Our names for the ways in which HiGHS may end. Any other way is a failure."""


def fits(problem: Problem) -> bool:
    """Say whether the problem has a standard model."""
    return oracles.is_table(problem.oracle)


def solve(problem: Problem, sign: Sign, time_limit: float) -> dict[str, Any]:
    """Solve the standard model, and return the fields of `Run` that tell how it went.

    The time is that of HiGHS alone, without writing the model. The oracle scores its selection.
    """
    highs = _new_solver(time_limit)
    _add_model(highs, problem)
    highs.maximize()

    info = highs.getInfo()
    status = highs.getModelStatus().name
    selection = _selection(highs, problem.oracle.n)
    cvar = float(problem.oracle.cvar(selection, problem.alpha))
    # The dual bound is HiGHS's upper bound on the optimum. It is infinite until there is one.
    bound = info.mip_dual_bound if np.isfinite(info.mip_dual_bound) else None
    lower, upper = sign.bounds(cvar, bound)
    return {
        "status": STATUSES.get(status, "failed"),
        "note": "" if status in STATUSES else f"HiGHS ended with {status}",
        "seconds": round(highs.getRunTime(), 5),
        "cvar": sign(cvar),
        "lower_bound": lower,
        "upper_bound": upper,
        "nodes": info.mip_node_count,
    }


def _new_solver(time_limit: float) -> Any:
    """Return HiGHS with its own options, except that it has one thread and must close the gap."""
    import highspy

    highspy.Highs.resetGlobalScheduler(True)  # or an earlier solve would fix the number of threads
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("time_limit", time_limit)
    return highs


def _selection(highs: Any, n: int) -> frozenset[int]:
    """Return the sets that HiGHS has chosen. There are none if it has found no solution."""
    solution = highs.getSolution()
    if not solution.value_valid:
        return frozenset()
    x = solution.col_value[:n]
    # A solver's 1 may be 0.9999999, so we ask which of 0 and 1 is nearer.
    return frozenset(j for j in range(n) if x[j] > 0.5)


def _add_model(highs: Any, problem: Problem) -> None:
    """Add x ∈ 𝒳, and then the variables and rows for the problem's kind of reward."""
    oracle = problem.oracle
    x = _add_variables(highs, rewards=np.zeros(oracle.n), upper=1)
    highs.changeColsIntegrality(oracle.n, x, np.ones(oracle.n, np.uint8))
    for coefficients, bound in problem.feasible.rows:
        in_floats = [float(coefficient) for coefficient in coefficients.values()]
        _add_at_most(
            highs, bound=float(bound), variables=list(coefficients), coefficients=in_floats
        )
    coverage = oracles.coverage_of(oracle)
    if coverage is not None:
        _add_coverage(highs, coverage)
    else:
        assert isinstance(oracle, ScenarioTable)
        _add_table(highs, oracle, float(problem.alpha))


def _add_coverage(highs: Any, coverage: oracles.CoverageMatrix) -> None:
    """Add the maximum-coverage model: y_i earns the item's weight, and y_i ≤ Σ_j a_ji x_j."""
    y = _add_variables(highs, rewards=coverage.weights.astype(float), upper=1)
    for i in range(coverage.m):
        covering_sets = np.flatnonzero(coverage.a[:, i] > 0)
        coefficients = [1] + [-1] * len(covering_sets)
        _add_at_most(highs, bound=0, variables=[y[i], *covering_sets], coefficients=coefficients)


def _add_table(highs: Any, table: ScenarioTable, alpha: float) -> None:
    """Add CVaR's linear model (5) for a scenario table, or the p-median model if α = 1."""
    p = table.probabilities
    # There is a y_jc only where set j offers more than the baseline. These four arrays have an
    # entry for each such pair, in the order of the columns.
    above_baseline = (table.offers - table.baseline).T
    columns, sets = np.nonzero(above_baseline)
    gains = above_baseline[columns, sets]
    scenarios = table.scenario_of[columns]

    rewards = gains * p[scenarios] if alpha == 1 else np.zeros(len(gains))
    y = _add_variables(highs, rewards=rewards, upper=1)
    # y_jc ≤ x_j: only a chosen set can serve.
    for y_jc, x_j in zip(y, sets, strict=True):
        _add_at_most(highs, bound=0, variables=[y_jc, x_j], coefficients=[1, -1])
    # Σ_j y_jc ≤ 1: a column is served once.
    column_starts = np.flatnonzero(np.diff(columns)) + 1
    for y_of_column in np.split(y, column_starts):
        _add_at_most(highs, bound=1, variables=y_of_column, coefficients=np.ones(len(y_of_column)))

    bases = table.totals(table.baseline)
    if alpha == 1:
        highs.changeObjectiveOffset(bases @ p)
        return
    # w_i ≥ η − σ_i: each scenario's shortfall.
    (eta,) = _add_variables(highs, rewards=np.ones(1), lower=-np.inf)
    w = _add_variables(highs, rewards=-p / alpha)
    for i, w_i in enumerate(w):
        in_scenario = scenarios == i
        variables = [eta, w_i, *y[in_scenario]]
        coefficients = [1, -1, *-gains[in_scenario]]
        _add_at_most(highs, bound=bases[i], variables=variables, coefficients=coefficients)


def _add_variables(highs: Any, rewards: Array, lower: float = 0, upper: float = np.inf) -> Array:
    """Add a variable for each of these coefficients of the objective, and return their numbers."""
    count = len(rewards)
    numbers = highs.getNumCol() + np.arange(count)
    highs.addVars(count, np.full(count, lower, float), np.full(count, upper, float))
    highs.changeColsCost(count, numbers, rewards)
    return np.asarray(numbers)


def _add_at_most(highs: Any, bound: float, variables: Any, coefficients: Any) -> None:
    """Add the row Σ coefficient · variable ≤ bound."""
    highs.addRow(-np.inf, bound, len(variables), variables, coefficients)
