"""Our cells of Table 1 beside the paper's: on the screen, and as records for CSV and JSON.

Words from other files:

- A `Cell` is our run of one problem (a *row*) with one choice of cuts (a *column*). `PUBLISHED` has
  the paper's numbers for the same cells.
- `terminal.say` prints a paragraph, and `terminal.labelled` prints one with a label in its margin.
- A `Part` of a line is plain text, or a pair of text and style, such as `("9/4", "bold")`.
"""

from dataclasses import asdict
from typing import Any

from cvarsub.display.terminal import Part, Terminal
from cvarsub.experiments.table1.published import HEADINGS, PUBLISHED, ROWS, Published
from cvarsub.experiments.table1.store import Cell, Cells
from cvarsub.inputs.files.writing import csv_text

HEADER = ["", "|𝒱|", "α", "k", "with", "time", "paper", "cuts", "paper", "nodes", "paper", "gap"]


def show(terminal: Terminal, cells: Cells) -> None:
    """Show the table with a line for each cell, then how to read it, and how it was measured."""
    lines = []
    previous_row = None
    for cell in cells.values():
        row = cell.row
        numbers = (_row_number(cell), row.size, row.alpha, row.k)
        problem: list[Part] = [str(number) for number in numbers]
        if cell.row == previous_row:  # a problem is named only on its first line
            problem = [""] * len(problem)
        lines.append(problem + _measurements(cell))
        previous_row = cell.row
    terminal.rule("Table 1: ours, then the paper's")
    # `align` has a letter for each column: l for left, and r for right.
    terminal.table(HEADER, lines, align="rrlrlrrrrrrr")
    terminal.say()
    terminal.say(
        "Times are in seconds. Where time ran out (≥), the counts are those so far, and the gap "
        "is (UB − LB) / UB. The instances are a reconstruction, and the paper ran CPLEX on "
        "another machine: compare the cuts, and read little into times and nodes."
    )
    terminal.say()
    for label in "command", "software", "hardware":
        texts = [getattr(cell.setup, label) for cell in cells.values()]
        for text in dict.fromkeys(texts):  # each text once, in order
            terminal.labelled(label, text)


def announce(terminal: Terminal, cell: Cell, done: int, total: int) -> None:
    """Show one line for a cell that has just ended."""
    outcome = "proved" if cell.solved else f"gap {gap(cell)}"
    work = f"{outcome} after {cell.seconds:.1f} s, {cell.cuts:,} cuts"
    terminal.labelled(f"{done}/{total}", f"{cell.row} with {HEADINGS[cell.column]}: {work}")


def seconds(cell: Cell) -> str:
    """Write our time, or the limit that it reached."""
    return f"{cell.seconds:.1f}" if cell.solved else f"≥{cell.time_limit:g}"


def paper_seconds(cell: Published) -> str:
    """Write the paper's time as the paper prints it."""
    # `PUBLISHED` keeps the paper's "≤ 1" as 1 second.
    if cell.seconds == 1:
        return "≤1"
    if not cell.solved:
        return f"≥{cell.seconds}"
    return str(cell.seconds)


def gap(cell: Cell) -> str:
    """Write the gap that remains, if one does."""
    if cell.solved:
        return ""
    return "∞" if cell.gap is None else f"{cell.gap:.1%}"


def records(cells: Cells) -> list[dict[str, Any]]:
    """Return a flat record for each cell, with our figures, the paper's, and the setup."""
    return [_record(cell) for cell in cells.values()]


def as_csv(cells: Cells) -> str:
    """Write the records as CSV, under a header. There must be at least one cell."""
    flat = records(cells)
    header = list(flat[0])
    rows = [list(record.values()) for record in flat]
    return csv_text([header, *rows])


def _row_number(cell: Cell) -> int:
    """Return the number of the cell's row, counting from 1 as `--rows` does."""
    return ROWS.index(cell.row) + 1


def _measurements(cell: Cell) -> list[Part]:
    """Return the rest of a cell's line, in which each of our figures is followed by the paper's."""
    paper = PUBLISHED[cell.row, cell.column]
    return [
        HEADINGS[cell.column],
        seconds(cell),
        (paper_seconds(paper), "dim"),
        str(cell.cuts),
        (str(paper.cuts), "dim"),
        str(cell.nodes),
        (str(paper.nodes), "dim"),
        (gap(cell), "yellow"),
    ]


def _record(cell: Cell) -> dict[str, Any]:
    """Return one cell's record. `**` copies all the entries of a dict into it."""
    paper = PUBLISHED[cell.row, cell.column]
    ours = asdict(cell)
    setup = ours.pop("setup")
    return {
        "row": _row_number(cell),
        **ours,
        "gap": cell.gap,
        "paper_seconds": paper.seconds,
        "paper_cuts": paper.cuts,
        "paper_nodes": paper.nodes,
        "paper_solved": paper.solved,
        **setup,
    }
