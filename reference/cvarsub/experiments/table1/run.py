"""Run cells of Table 1, one after another or side by side.

Words from other files:

- A `Cell` is our run of one problem (a *row*) with one choice of cuts (a *column*).
- A `Setup` says with which command, software and hardware a cell was measured.
- A *ledger* is a run's record of its bounds and its work so far. A *watcher* is a function that the
  run calls, with the ledger, whenever it has news.
"""

import platform
import subprocess
import time
from collections.abc import Callable, Generator, Sequence
from dataclasses import asdict
from importlib.metadata import version
from typing import Any

from cvarsub import __version__, api
from cvarsub.errors import SolverError
from cvarsub.experiments import children, machine
from cvarsub.experiments.table1.published import COLUMNS, HEADINGS, Row
from cvarsub.experiments.table1.store import Cell, Setup
from cvarsub.inputs.posing import pose
from cvarsub.inputs.sources import load
from cvarsub.methods.ledger import Ledger

Watcher = Callable[[Ledger], None]

POLL_SECONDS = 0.05
"""How long we sleep between two looks at the processes. It is short beside any cell's time."""


def run_cell(
    row: Row, column: str, time_limit: float, setup: Setup, watcher: Watcher | None = None
) -> Cell:
    """Solve one row's problem with one column's cuts. After Ctrl-C, raise KeyboardInterrupt."""
    instance = load(f"paper-{row.size}")
    problem = pose(instance, k=row.k, alpha=row.alpha)
    settings = api.settings(cuts=COLUMNS[column], epsilon=None, exact=False)
    started = time.process_time()
    result = api.run(
        instance, problem, settings, method="tree", time_limit=time_limit, watcher=watcher
    )
    # A method answers Ctrl-C with its best so far. That is no measurement, so we stop too.
    if result.status == "interrupted":
        raise KeyboardInterrupt
    return Cell(
        size=row.size,
        alpha=row.alpha,
        k=row.k,
        column=column,
        status=result.status,
        time_limit=time_limit,
        seconds=round(result.seconds, 3),
        cpu_seconds=round(time.process_time() - started, 3),
        cuts=result.cuts,
        nodes=result.nodes or 0,
        lower_bound=None if result.lower_bound is None else float(result.lower_bound),
        upper_bound=None if result.upper_bound is None else float(result.upper_bound),
        megabytes=machine.peak_megabytes(),
        setup=setup,
    )


def is_settled(cell: Cell | None, time_limit: float) -> bool:
    """Say whether a saved cell tells us all that a new run with this limit would."""
    return cell is not None and (cell.solved or cell.time_limit >= time_limit)


def run_side_by_side(
    wanted: Sequence[tuple[Row, str]], time_limit: float, setup: Setup, jobs: int
) -> Generator[Cell, None, None]:
    """Yield cells as they end, each from a process of its own. Closing this ends the processes."""
    waiting = list(wanted)
    running: dict[subprocess.Popen[bytes], tuple[Row, str]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < jobs:
                row, column = waiting.pop(0)
                process = children.start(_work, row, column, time_limit, asdict(setup))
                running[process] = row, column
            time.sleep(POLL_SECONDS)
            # `poll` gives None for as long as a process is still running.
            ended = [process for process in running if process.poll() is not None]
            for process in ended:
                row, column = running.pop(process)
                yield _cell_from(process, row, column)
    finally:
        for process in running:
            children.end(process)


def this_setup(command: str) -> Setup:
    """Describe the software and the hardware in use, without naming any user, host or folder."""
    from cvarsub.methods.tree import scip

    software = (
        f"cvarsub {__version__}, Python {platform.python_version()}, NumPy {version('numpy')}, "
        f"PySCIPOpt {version('pyscipopt')}, SCIP {scip.version()}"
    )
    return Setup(command, software, machine.hardware())


def _work(row: list[Any], column: str, time_limit: float, setup: dict[str, str]) -> dict[str, Any]:
    """Run a cell in a child process. The arguments and the answer are in the forms of JSON."""
    cell = run_cell(Row(*row), column, time_limit, Setup(**setup))
    return asdict(cell)


def _cell_from(process: "subprocess.Popen[bytes]", row: Row, column: str) -> Cell:
    """Return the cell that a process has measured. If it failed, say which cell that was."""
    try:
        fields = children.answer(process)
    except SolverError as error:
        raise SolverError(f"the run of {row} with {HEADINGS[column]} failed: {error}") from None
    return Cell.from_dict(fields)
