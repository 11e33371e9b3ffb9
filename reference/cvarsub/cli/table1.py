"""The command `cvarsub table1`, which runs cells of the paper's Table 1 again.

The whole table can take hours. So each cell is saved as it ends, and the command goes on from there
when it is run again. The functions import what they need themselves, so that `--help` is quick.

Words from other files:

- A `Cell` is our run of one problem (a *row*) with one choice of cuts (a *column*).
- A `Setup` says with which command, software and hardware a cell was measured.
- Names under `TYPE_CHECKING` are imported only for the type checker, so annotations quote them.
"""

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Generator
from contextlib import closing
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING

from cvarsub.cli import EXIT_INTERRUPTED, options
from cvarsub.errors import InputError
from cvarsub.experiments.table1.published import COLUMNS, ROWS, Row

if TYPE_CHECKING:
    from cvarsub.display.terminal import Terminal
    from cvarsub.experiments.table1.store import Cell, Cells, Setup

QUICK_ROWS = "1,3"
"""The rows that are run unless others are named. They are the two easiest."""

SECONDS = 120.0
"""The time limit of a cell, unless another is given."""

SAVE = Path("cvarsub-table1.json")

Key = tuple[Row, str]
"""The row and the column of a cell."""


def configure(parser: ArgumentParser) -> None:
    """Add the command's arguments."""
    add = parser.add_argument
    add("--rows", metavar="R,R", help=f"of the paper's 12, such as 2,5-8 or all ({QUICK_ROWS})")
    add("--columns", metavar="C,C", default="all", help=f"from {', '.join(COLUMNS)} (all)")
    add("--time-limit", metavar="SECONDS", help=f"for each cell ({SECONDS:g}; the paper has 1800)")
    add("--jobs", metavar="N", type=int, help="how many cells to run at once (1)")
    add("--save", metavar="FILE", type=Path, help=f"keep cells here, and resume from it ({SAVE})")
    add("--fresh", action="store_true", help="run the cells again, even if they are saved")
    add("--stored", action="store_true", help="run nothing; show the book's run of all 48 cells")
    add("--csv", metavar="FILE", type=Path, help="write the table here too")
    add("--plot", metavar="FILE", type=Path, help="our counts against the paper's (png, svg, pdf)")


def run(args: Namespace) -> int:
    """Run the cells that are not saved yet, and print them beside the paper's."""
    from cvarsub.experiments.table1.store import stored

    # `product` pairs every row with every column.
    wanted = list(product(_rows(_rows_text(args)), _columns(args.columns)))
    _check_options(args)
    if args.stored:
        known = stored()
        interrupted = False
    else:
        known, interrupted = _measure(args, wanted)
    cells = {key: known[key] for key in wanted if key in known}
    _report(args, cells, interrupted)
    return EXIT_INTERRUPTED if interrupted else 0


def _check_options(args: Namespace) -> None:
    """Refuse, before a long run, files that could not be written and options that conflict."""
    from cvarsub.display.figures import canvas
    from cvarsub.inputs.files.writing import check_writable

    paths = [args.save or SAVE, args.csv, args.plot]
    files = [path.resolve() for path in paths if path is not None]
    if len(set(files)) < len(files):
        raise InputError("--save, --csv and --plot must name different files")
    if args.csv:
        check_writable(args.csv)
    if args.plot:
        canvas.check_destination(args.plot)
    for_running = [args.time_limit, args.jobs, args.save]
    asks_for_a_run = args.fresh or any(value is not None for value in for_running)
    if args.stored and asks_for_a_run:
        raise InputError("--stored runs nothing: leave out --time-limit, --jobs, --save, --fresh")


def _report(args: Namespace, cells: "Cells", interrupted: bool) -> None:
    """Write the files that were asked for, and print the cells."""
    from cvarsub.display import table1
    from cvarsub.display.figures import canvas, table1 as table1_figures
    from cvarsub.display.terminal import Terminal
    from cvarsub.inputs.files.writing import write_whole

    # The files come first, as a closed pipe ends the command while it prints.
    if args.csv and cells:
        write_whole(args.csv, table1.as_csv(cells))
    if args.plot and cells:
        canvas.save(table1_figures.counts(cells), args.plot)
    if args.json:
        status = "interrupted" if interrupted else "complete"
        options.print_json({"status": status, "cells": table1.records(cells)})
    elif cells:
        table1.show(Terminal(), cells)


def _measure(args: Namespace, wanted: list[Key]) -> tuple["Cells", bool]:
    """Run the wanted cells that are not saved. Return all that we have, and whether Ctrl-C came."""
    from cvarsub import extras
    from cvarsub.display.table1 import announce
    from cvarsub.display.terminal import Terminal
    from cvarsub.display.words import count
    from cvarsub.experiments.table1 import run as table1, store
    from cvarsub.inputs.files.writing import check_writable

    limit = _time_limit(args)
    jobs = _jobs(args)
    path = args.save or SAVE
    messages = Terminal(stderr=True)

    saved = store.load(path) if path.is_file() else {}
    done: Cells = {}
    if not args.fresh:
        done = {key: saved[key] for key in wanted if table1.is_settled(saved.get(key), limit)}
    if done:
        messages.say(f"Took {count(len(done), 'cell')} from {path}; --fresh runs them again.")
    left = [key for key in wanted if key not in done]
    if not left:
        return done, False

    extras.require("tree", "table1")  # The command table1 needs the extra `tree`.
    check_writable(path)
    messages.say(f"Running {count(len(left), 'cell')}, up to {limit:g} s each; saving to {path}.")
    setup = table1.this_setup(_command(args))
    if jobs == 1:
        new_cells = _run_in_turn(left, limit, setup, messages)
    else:
        new_cells = table1.run_side_by_side(left, limit, setup, jobs)
    try:
        # However the block ends, `closing` stops the generator, and with it any running processes.
        with closing(new_cells):
            for cell in new_cells:
                done[cell.row, cell.column] = cell
                # `|` joins the two dicts, so saved cells that were not asked for this time are
                # kept.
                store.save(path, saved | done)
                announce(messages, cell, len(done), len(wanted))
    except KeyboardInterrupt:
        again = "the same command without --fresh" if args.fresh else "the same command"
        progress = f"{len(done)} of {len(wanted)} cells"
        messages.say(f"Interrupted after {progress}. To go on, run {again}.")
        return done, True
    return done, False


def _run_in_turn(
    keys: list[Key], limit: float, setup: "Setup", messages: "Terminal"
) -> Generator["Cell", None, None]:
    """Run the cells one after another in this process, showing the progress of each."""
    from cvarsub.display.progress import Progress
    from cvarsub.experiments.table1 import run as table1

    for row, column in keys:
        with Progress(messages) as progress:
            watcher = progress if messages.live else None
            cell = table1.run_cell(row, column, limit, setup, watcher)
        yield cell


def _command(args: Namespace) -> str:
    """Write the command that would measure the same cells again. It names no file."""
    rows_without_spaces = "".join(_rows_text(args).split())
    words = ["cvarsub table1", f"--rows {rows_without_spaces}"]
    if args.columns != "all":
        words.append(f"--columns {','.join(_columns(args.columns))}")
    words.append(f"--time-limit {_time_limit(args):g}")
    words.append(f"--jobs {_jobs(args)}")
    return " ".join(words)


def _time_limit(args: Namespace) -> float:
    """Return the seconds that each cell gets."""
    from cvarsub.inputs import posing

    seconds = posing.seconds(args.time_limit)
    return SECONDS if seconds is None else seconds


def _jobs(args: Namespace) -> int:
    """Return how many cells are to run at once."""
    jobs: int = 1 if args.jobs is None else args.jobs
    if jobs < 1:
        raise InputError(f"--jobs must be 1 or more, not {jobs}")
    return jobs


def _rows_text(args: Namespace) -> str:
    """Return the text of --rows, or its default, which depends on whether anything is run."""
    if args.rows is not None:
        return str(args.rows)
    return "all" if args.stored else QUICK_ROWS


def _rows(text: str) -> list[Row]:
    """Return the rows that a text such as `2,5-8` names, in the table's order."""
    if text == "all":
        return list(ROWS)
    numbers: set[int] = set()
    for part in text.split(","):
        numbers.update(_row_numbers(part))
    return [ROWS[number - 1] for number in sorted(numbers)]


def _row_numbers(part: str) -> range:
    """Return the numbers that `5` or `5-8` stands for."""
    match = re.fullmatch(r"(?P<first>[0-9]{1,2})(-(?P<last>[0-9]{1,2}))?", part.strip())
    if match:
        first = int(match["first"])
        last = int(match["last"] or first)
        if 1 <= first <= last <= len(ROWS):
            return range(first, last + 1)
    raise InputError(f"--rows takes numbers from 1 to 12, like 2,5-8, or all; not {part!r}")


def _columns(text: str) -> list[str]:
    """Return the columns that the text names, in the table's order."""
    if text == "all":
        return list(COLUMNS)
    names = [name.strip() for name in text.split(",")]
    for name in names:
        if name not in COLUMNS:
            raise InputError(f"no column is named {name!r}; choose from {', '.join(COLUMNS)}")
    return [name for name in COLUMNS if name in names]
