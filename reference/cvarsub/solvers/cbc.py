"""Run CBC, the solver that comes with PuLP.

CBC is a separate program. It reads an LP file and writes the file `answer` beside it. The first
line of that is its *verdict*, such as "Optimal - objective value 7", and the values follow.

There are two ways to run it. `optimum` is for a caller that can use nothing but the optimum, and
`solve` for one that also wants the best solution of a run that was stopped.

Words from other files:

- An *LP file* is the usual text format for a linear or integer program.
- `clock.check()` raises an exception if the time limit has passed.
- `keep` and `tick` are the caller's functions, to receive a solution and to show progress.
"""

import os
import signal
import subprocess
from contextlib import suppress
from functools import cache
from pathlib import Path

from cvarsub import clock
from cvarsub.errors import SolverError
from cvarsub.solvers.files import Keep, Tick, Values, temporary_lp_file
from cvarsub.solvers.highs import GRACE, TICK

OPTIONS = (
    # Stop at the optimum and nowhere short of it. By default CBC ignores any improvement below
    # 1e-5, and takes 1e-6 for an integer.
    "-ratioGap 0 -allowableGap 0 -increment 1e-10 -integerTolerance 1e-10 "
    "-primalTolerance 1e-9 -dualTolerance 1e-9 "
    # The masters are small and dense. These aids cost them more time than they save.
    "-cuts off -heuristics off -preprocess off -strong 0 "
    # Our models come scaled. Scaled again by CBC, the masters take three times the nodes.
    "-scaling off"
)

NOTICE_SHARE = 0.1
"""CBC is slow to notice a signal, so `solve` sends it when this share of the time is left."""

LONGEST_NOTICE = 1.0
"""The signal comes at most this many seconds early. Both numbers are rules of thumb."""


# `@cache` runs the function once, and gives every later call the same answer.
@cache
def executable() -> str:
    """Return the path of CBC. PuLP 3 carries a copy, and PuLP 4 finds that of `pulp[cbc]`."""
    import pulp

    if hasattr(pulp, "PULP_CBC_CMD"):
        bundled = getattr(pulp.PULP_CBC_CMD, "pulp_cbc_path", "")
        if Path(bundled).is_file():
            return str(bundled)
    return str(pulp.COIN_CMD().path)


def start(
    path: Path, options: str = OPTIONS, stdout: int = subprocess.DEVNULL
) -> "subprocess.Popen[bytes]":
    """Set CBC going on an LP file, and return its process."""
    command = [executable(), path.name, *options.split(), "-solve", "-solution", "answer"]
    quiet = subprocess.DEVNULL
    return subprocess.Popen(command, cwd=path.parent, stdin=quiet, stdout=stdout, stderr=quiet)


def read_answer(path: Path) -> tuple[str, Values]:
    """Return CBC's verdict on an LP file, and its values. With no answer, it is "nothing"."""
    answer = path.with_name("answer")
    text = answer.read_text() if answer.exists() else ""
    lines = text.split("\n")[:-1]  # A CBC that was killed may leave half a line at the end.
    if not lines:
        return "nothing", {}
    values = {}
    for line in lines[1:]:
        if line.strip():
            *_, name, value, _reduced_cost = line.split()
            values[name] = float(value)
    return lines[0], values


def optimum(path: Path) -> Values | None:
    """Return an optimal solution of an LP file, or None if it is infeasible."""
    status = _run(path, OPTIONS)
    if status != 0:
        # With preprocessing off, the CBC inside PuLP 3 crashes on some infeasible models.
        status = _run(path, f"{OPTIONS} -preprocess on")
    if status != 0:
        raise SolverError(f"CBC stopped with exit status {status}")
    verdict, values = read_answer(path)
    if verdict.startswith(("Infeasible", "Integer infeasible")):
        return None
    _check_optimal(verdict)
    return values


def solve(text: str, keep: Keep, tick: Tick) -> bool:
    """Solve the text of an LP file and return True. Any verdict but an optimum is an error.

    `keep` gets the best solution found, even if the time limit or Ctrl-C then raises its exception.
    `tick` is called now and then meanwhile.
    """
    with temporary_lp_file() as path:
        path.write_text(text, encoding="ascii")
        try:
            _wait_for(start(path), tick)
        finally:
            verdict, values = read_answer(path)
            if verdict.startswith(("Optimal", "Stopped")) and "no integer solution" not in verdict:
                keep(values)
    if verdict.startswith("Stopped"):  # Ctrl-C reached CBC before it reached us.
        raise KeyboardInterrupt
    _check_optimal(verdict)
    return True


def can_run() -> bool:
    """Tell whether CBC works on this machine, by giving it the simplest of models."""
    with temporary_lp_file() as path:
        path.write_text("Maximize\n z: x\nSubject To\n c: x <= 1\nEnd\n")
        try:
            return optimum(path) == {"x": 1}
        except (SolverError, OSError):
            return False


def _check_optimal(verdict: str) -> None:
    if not verdict.startswith("Optimal"):
        raise SolverError(f"CBC found no optimum; it reported: {verdict}")


def _run(path: Path, options: str) -> int:
    """Run CBC to its end, and return its exit status. The time limit or Ctrl-C kills it."""
    clock.check()
    with start(path, options, stdout=subprocess.PIPE) as process:
        try:
            process.communicate(timeout=clock.timeout())
        except subprocess.TimeoutExpired:
            raise clock.TimeUp from None
        finally:
            process.kill()
            process.wait()
    return process.returncode


def _wait_for(process: "subprocess.Popen[bytes]", tick: Tick) -> None:
    """Wait for CBC to end. At the time limit or on Ctrl-C, let it write what it has found.

    We keep the time ourselves, because under its own limit CBC can drop its best solution.
    """
    left = max(clock.remaining(), 0)
    notice = min(left * NOTICE_SHARE, LONGEST_NOTICE)
    try:
        with clock.limit(left - notice):
            while process.poll() is None:
                clock.check()
                tick()
                # Wait a moment. `suppress` ignores the exception that says CBC is still running.
                with suppress(subprocess.TimeoutExpired):
                    process.wait(TICK)
    finally:
        _stop(process, patience=notice + GRACE)


def _stop(process: "subprocess.Popen[bytes]", patience: float) -> None:
    """Ask CBC to stop, as Ctrl-C would, and kill it if it still runs after so many seconds."""
    try:
        if os.name == "posix":
            process.send_signal(signal.SIGINT)
        with suppress(subprocess.TimeoutExpired):
            process.wait(patience)
    finally:
        process.kill()
        process.wait()
