"""What a user would do without this package: write the standard model, and give it to HiGHS.

Where CVaR is the mean, that is the maximum-coverage model or the p-median model, which are in
`methods.programs.standard`. For a scenario table at α < 1, it is CVaR's linear model (5) on top of
the p-median model's y, with σ_i for what they earn in scenario i:

    max  η − (1/α) Σ_i p_i w_i        s.t. w_i ≥ η − σ_i,   w_i ≥ 0

Random coverage has no such model. The x_j are the first variables, so x_j has the number j.

Words from other files:

- A *set* is one thing that can be chosen, which the book calls a site. It is not a Python set.
- A *scenario table* has what each set offers in each column. A column belongs to a scenario i, and
  is worth its best offer, or its baseline if that is more.
- A `Sign` turns the rewards that we maximize back into the user's losses, if they had losses.
"""

from typing import Any

import numpy as np

from cvarsub.beyond import oracles
from cvarsub.inputs.sign import Sign
from cvarsub.methods.programs import standard
from cvarsub.paper.problem import Problem
from cvarsub.solvers.program import Program

STATUSES = {"kOptimal": "optimal", "kTimeLimit": "time_limit"}
"""Our names for the ways in which HiGHS may end. Any other way is a failure."""


def fits(problem: Problem) -> bool:
    """Say whether the problem has a standard model."""
    return oracles.is_table(problem.oracle)


def solve(problem: Problem, sign: Sign, time_limit: float) -> dict[str, Any]:
    """Solve the standard model, and return the fields of `Run` that tell how it went.

    The time is that of HiGHS alone, without writing the model. The oracle scores its selection.
    """
    program = _new_program(time_limit)
    _add_model(program, problem)
    highs = program.highs
    highs.run()

    info = highs.getInfo()
    status = highs.getModelStatus().name
    selection = _selection(highs, problem.oracle.n)
    cvar = float(problem.oracle.cvar(selection, problem.alpha))
    # HiGHS minimizes the opposite of our objective. Its bound is infinite until it has one.
    bound = -info.mip_dual_bound if np.isfinite(info.mip_dual_bound) else None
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


def _new_program(time_limit: float) -> Program:
    """Leave HiGHS its own options, except that it has one thread and must close the gap."""
    import highspy

    highspy.Highs.resetGlobalScheduler(True)  # or an earlier solve would fix the number of threads
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}
    return Program(options | {"time_limit": float(time_limit)})


def _selection(highs: Any, n: int) -> frozenset[int]:
    """Return the sets that HiGHS has chosen. There are none if it has found no solution."""
    solution = highs.getSolution()
    if not solution.value_valid:
        return frozenset()
    x = solution.col_value[:n]
    # A solver's 1 may be 0.9999999, so we ask which of 0 and 1 is nearer.
    return frozenset(j for j in range(n) if x[j] > 0.5)


def _add_model(program: Program, problem: Problem) -> None:
    """Add x ∈ 𝒳, the y with their rows, and the objective."""
    oracle = problem.oracle
    program.add_variables(oracle.n, whole=True)
    for coefficients, bound in problem.feasible.rows:
        in_floats = [float(coefficient) for coefficient in coefficients.values()]
        program.add_at_most(float(bound), variables=list(coefficients), coefficients=in_floats)
    y = standard.add_model(program, oracle)
    gains = standard.gains_of(oracle)
    table = oracles.as_table(oracle)
    bases = table.totals(table.baseline)
    if problem.alpha == 1 or oracles.is_certain(oracle):
        program.reward(y, gains.rewards)
        program.highs.changeObjectiveOffset(-bases @ table.probabilities)
        return

    eta = program.add_variables(1, lower=-np.inf, upper=np.inf)
    w = program.add_variables(len(bases), upper=np.inf)
    program.reward(eta, np.ones(1))
    program.reward(w, -table.probabilities / float(problem.alpha))
    # w_i ≥ η − σ_i: each scenario's shortfall.
    for i, w_i in enumerate(w):
        in_scenario = gains.scenarios == i
        variables = [*eta, w_i, *y[in_scenario]]
        program.add_at_most(bases[i], variables, coefficients=[1, -1, *-gains.sizes[in_scenario]])
