"""Let a student's own `model.solve(...)` work on every machine.

PuLP's `solve` starts CBC, which cannot run everywhere. Ours then turns to HiGHS.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from cvarsub.paper import cbc

# These are the codes of a solve's status, in both PuLP 3 and PuLP 4.
_OPTIMAL = 1
_INFEASIBLE = -1


@contextmanager
def through_cbc_solve() -> Iterator[None]:
    """Within the block, `LpProblem.solve` calls `cbc.solve`, whatever solver it is given."""
    import pulp

    def solve(model: cbc.Model, *_: Any, **__: Any) -> Any:
        found = cbc.solve(model)
        status = _OPTIMAL if found else _INFEASIBLE
        if hasattr(pulp, "LpSolveStats"):  # PuLP 4 returns a record, and PuLP 3 the bare status.
            return pulp.LpSolver().buildStats(model, status, found, start=pulp.apis.core.clocks())
        model.assignStatus(status)
        return status

    original = pulp.LpProblem.solve
    pulp.LpProblem.solve = solve
    try:
        yield
    finally:
        pulp.LpProblem.solve = original
