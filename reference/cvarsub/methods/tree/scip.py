"""The master (6) as a SCIP model.

The model starts with the rows of 𝒳 and no cuts. `handler` adds the cuts as the search goes.

SCIP never holds a solution. It would accept a ψ that is too high by its tolerance, or an x that
breaks a constraint by as much. The ledger keeps the best selection instead, and SCIP is told only
the *cutoff*, below which a node is of no interest. So every search that runs to its end finds, in
SCIP's word, "infeasible".

Words from other files:

- 𝒳 holds the *feasible* selections, which are those that obey every constraint.
- A *cut* is a linear ceiling on CVaR. The *incumbent* x̄ is the selection at which it is made.
- The *master* (6) is the integer program that maximizes ψ, a stand-in for CVaR, under the cuts.
- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- SCIP is a library that solves integer programs, and a *model* is one such program.
- 𝒞 holds the cuts so far. The *pool* stores them, on a scale on which CVaR runs from 0 to 1.
"""

from typing import Any

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, Model, quicksum

from cvarsub import clock
from cvarsub.errors import SolverError
from cvarsub.methods.tree.guard import Guard
from cvarsub.methods.tree.handler import CvarHandler
from cvarsub.methods.tree.lazy import LazyCuts
from cvarsub.paper.arithmetic import Array
from cvarsub.paper.problem import FeasibleSet
from cvarsub.solvers.scaling import scaled_row

LAST = -9_000_000
"""A priority below that of SCIP's own handlers: ours sees a point after they have passed it."""

PARAMETERS = {
    # SCIP sees only some of the cuts. It must not reason as if it saw the whole problem.
    "misc/usesymmetry": 0,
    "misc/allowstrongdualreds": False,
    "misc/allowweakdualreds": False,
    "presolving/maxrestarts": 0,
    "conflict/enable": False,
    # Go on until no stored cut is broken, so that a node's bound is that of all of 𝒞.
    "separating/maxstallrounds": -1,
    "separating/maxstallroundsroot": -1,
    # `lazy.SAFE` and `handler.BROKEN` count on tolerances that are at least this tight.
    "numerics/feastol": 1e-7,
    "numerics/dualfeastol": 1e-9,
    # Ctrl-C is the guard's business.
    "misc/catchctrlc": False,
}


def search(lazy: LazyCuts) -> None:
    """Run the tree until the bounds meet or no node is left."""
    model = Model("master")
    try:
        guard = Guard(stop=model.interruptSolve)
        _configure(model)
        _build(model, lazy, guard)
        with guard.watching():
            _optimize(model)
        lazy.ledger.nodes = model.getNTotalNodes()
        status = model.getStatus()
    finally:
        model.free()
    if status == "infeasible":
        lazy.exhausted()
    elif status == "timelimit":
        raise clock.TimeUp
    elif not lazy.finished:
        raise SolverError(f"SCIP stopped before the bounds met, with the status {status}")


def version() -> str:
    """Return SCIP's own version, which is not PySCIPOpt's."""
    model = Model()
    return f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"


def _configure(model: Any) -> None:
    """Reduce SCIP to plain branch and bound, silent and under our time limit."""
    model.hideOutput()
    model.setPresolve(SCIP_PARAMSETTING.OFF)
    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    model.setSeparating(SCIP_PARAMSETTING.OFF)
    model.setParams(PARAMETERS)
    seconds = clock.timeout()
    if seconds is not None:
        model.setParam("limits/time", seconds)


def _build(model: Any, lazy: LazyCuts, guard: Guard) -> None:
    """Write the master (6) into the model, with a handler that stands for (x, ψ) ∈ 𝒞."""
    feasible = lazy.problem.feasible
    x = [model.addVar(f"x{j}", vtype="B") for j in range(feasible.n)]
    # Every CVaR lies in [0, 1] on the pool's scale. The lower bound leaves room for the cutoff.
    psi = model.addVar("psi", lb=-1, ub=1)
    model.setObjective(psi, "maximize")
    slacks = _add_rows(model, x, feasible)
    model.includeConshdlr(
        CvarHandler(lazy, [*x, psi], slacks, guard),
        "cvar",
        "psi is at most the CVaR of x",
        enfopriority=LAST,
        chckpriority=LAST,
        sepafreq=1,  # Look for broken cuts at every node.
        needscons=False,  # Call the handler although no constraint of the model belongs to it.
    )


def _add_rows(model: Any, x: list[Any], feasible: FeasibleSet) -> dict[str, Array]:
    """Add the rows a·x ≤ b of 𝒳 to the model, and return the *slack* b − a·x of each by its name.

    A slack has the form of the pool's columns: the n coefficients −a_j, and then the constant b.
    """
    slacks = {}
    for number, row in enumerate(feasible.rows):
        name = f"rule{number}"
        a, b = scaled_row(row, feasible.n)
        left_side = quicksum(a[j] * x[j] for j in sorted(a))
        model.addCons(left_side <= b, name)
        coefficients = [-a.get(j, 0.0) for j in range(feasible.n)]
        slacks[name] = np.array([*coefficients, b])
    return slacks


def _optimize(model: Any) -> None:
    """Run SCIP, and report a failure of its own as a `SolverError`."""
    try:
        model.optimize()
    except MemoryError:
        raise
    except Exception as error:  # PySCIPOpt has no class of its own for SCIP's failures.
        raise SolverError(f"the tree failed ({error})") from None
