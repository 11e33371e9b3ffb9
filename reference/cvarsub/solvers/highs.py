"""Run HiGHS, which works where CBC cannot.

HiGHS is a library. On a computer we call it through highspy, in the function `engine`. A browser
has no threads, and may lack highspy, so the book's pages put another function in its place.

Words from other files:

- An *LP file* is the usual text format for a linear or integer program.
- `clock.check()` raises an exception if the time limit has passed.
"""

import threading
from collections.abc import Mapping
from contextlib import chdir
from pathlib import Path
from typing import Any, TypeAlias

from cvarsub import clock
from cvarsub.errors import SolverError
from cvarsub.solvers.files import Keep, Tick, Values, temporary_lp_file

Answer: TypeAlias = tuple[str, Values]
"""The model's status in HiGHS's words, and the best solution found, which is empty if none was."""

OPTIONS: dict[str, bool | int | float | str] = {
    # Stop at the optimum and nowhere short of it. By default HiGHS is content with a gap of 0.01%,
    # takes 1e-6 for an integer, and drops coefficients up to 1e-9.
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "mip_feasibility_tolerance": 1e-9,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
    # With either of these on, HiGHS called some masters optimal that enumeration could improve.
    "presolve": "off",
    "mip_heuristic_run_feasibility_jump": False,
    "threads": 1,  # With more, Windows can hang as our thread ends.
    "output_flag": False,
}

GRACE = 0.5
"""Seconds in which a solver that was told to stop may still hand over its best solution."""

TICK = 0.1
"""Seconds between two looks at a running solver: short enough for Ctrl-C to feel immediate."""

_OUT_OF_TIME = "Time limit reached"
_INTERRUPTED = "Interrupted by user"


def optimum(path: Path) -> Values | None:
    """Return an optimal solution of an LP file, or None if it is infeasible."""
    values: Values = {}
    feasible = solve(path.read_text(), keep=values.update, tick=lambda: None)
    return values if feasible else None


def solve(text: str, keep: Keep, tick: Tick) -> bool:
    """Solve the text of an LP file to proven optimality. False means infeasible.

    `keep` gets the best solution found, even if the time limit or Ctrl-C then raises its exception.
    `tick` is called now and then meanwhile.
    """
    clock.check()
    options = dict(OPTIONS)
    seconds = clock.timeout()
    if seconds is not None:
        options["time_limit"] = seconds
    status, values = engine(text, options, tick)
    if status == "Infeasible":
        return False
    if values:
        keep(values)
    if status == _OUT_OF_TIME:
        raise clock.TimeUp
    if status == _INTERRUPTED:
        raise KeyboardInterrupt
    if status not in ("Optimal", "Empty"):
        raise SolverError(f"HiGHS found no optimum; it reported: {status}")
    return True


def engine(text: str, options: Mapping[str, Any], tick: Tick) -> Answer:
    """Run highspy on the text of an LP file, until it ends or is stopped."""
    solver = _load(text, options)
    # An `Event` is a flag that one thread can set, and another can wait for.
    done = threading.Event()
    stopped = _run_in_thread(solver, done, tick)
    if stopped is None:
        return solver.modelStatusToString(solver.getModelStatus()), _best_solution(solver)
    if done.wait(GRACE):
        return stopped, _best_solution(solver)
    return stopped, {}  # HiGHS is still at work, so its solution is not safe to read.


def _run_in_thread(solver: Any, done: threading.Event, tick: Tick) -> str | None:
    """Run HiGHS, which sets `done` when it ends. If we had to stop it, return the reason.

    It needs a thread of its own. Python hears Ctrl-C only in its main thread, and only while that
    is not inside HiGHS.
    """

    def work() -> None:
        try:
            solver.run()
        finally:
            done.set()

    solver.HandleUserInterrupt = True  # Without this, HiGHS does not listen to `cancelSolve`.
    try:
        threading.Thread(target=work).start()
        while not done.wait(TICK):
            clock.check()
            tick()
    except KeyboardInterrupt:
        return _INTERRUPTED
    except clock.TimeUp:
        return _OUT_OF_TIME
    finally:
        solver.cancelSolve()
    return None


def _best_solution(solver: Any) -> Values:
    """Return the values that HiGHS holds, or none if they are not a solution."""
    solution = solver.getSolution()
    if not solution.value_valid:
        return {}
    return dict(zip(solver.getLp().col_names_, solution.col_value, strict=True))


def new_solver(options: Mapping[str, Any]) -> Any:
    """Return a `highspy.Highs` that has these options."""
    try:
        import highspy
    except ImportError as error:
        raise SolverError(f"cannot start HiGHS ({error}); try: pip install highspy") from None

    solver = highspy.Highs()
    for name, value in options.items():
        if solver.setOptionValue(name, value) == highspy.HighsStatus.kError:
            raise SolverError(f"HiGHS refused to set {name} to {value}")
    return solver


def _load(text: str, options: Mapping[str, Any]) -> Any:
    """Return a `highspy.Highs` that has these options and has read the model."""
    solver = new_solver(options)
    import highspy  # `new_solver` has made sure that this works.

    with temporary_lp_file() as path:
        path.write_text(text, encoding="utf-8")
        if _read_model(solver, path) == highspy.HighsStatus.kError:
            raise SolverError("HiGHS cannot read the model")
    return solver


def _read_model(solver: Any, path: Path) -> Any:
    """Have HiGHS read an LP file, and return its status."""
    if str(path).isascii():
        return solver.readModel(str(path))
    # On Windows HiGHS cannot open a path such as C:\Users\Zoë\…, so we go there for a moment.
    with chdir(path.parent):
        return solver.readModel(path.name)
