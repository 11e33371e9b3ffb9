"""Draw our run of Table 1 against the paper's.

A `Cell` is our run of one problem (a *row*) with one choice of cuts (a *column*). `PUBLISHED` has
the paper's numbers for the same cells.
"""

from typing import TYPE_CHECKING

from cvarsub.display.figures import canvas
from cvarsub.experiments.table1.published import HEADINGS, PUBLISHED
from cvarsub.experiments.table1.store import Cell, Cells

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_NAMES = {"lshaped": "L-shaped", "expectation": "expectation", "lifted": "lifted", "both": "both"}
"""The name of each column's cuts, which the legend puts before the paper's numbers."""

OVERHANG = 1.5
"""The line of equal counts reaches this factor beyond the points, at both ends."""


def counts(cells: Cells) -> "Figure":
    """Draw our cuts against the paper's, with a hollow mark where either run was out of time."""
    numbers: list[int] = []
    for cell in cells.values():
        numbers += _point(cell)
    ends = [min(numbers) / OVERHANG, max(numbers) * OVERHANG]
    with canvas.figure(width=5.6, height=4.4) as figure:
        axes = figure.subplots()
        axes.plot(ends, ends, color=canvas.GREY, linewidth=1, label="equal counts")
        for column in _NAMES:
            _draw_column(axes, cells, column)
        if not all(_both_solved(cell) for cell in cells.values()):
            axes.plot([], [], "o", color=canvas.GREY, markerfacecolor="none", label="out of time")
        axes.set(xscale="log", yscale="log", xlabel="cuts in the paper", ylabel="our cuts")
        for axis in axes.xaxis, axes.yaxis:
            axis.set_major_formatter("{x:,.0f}")
            axis.set_minor_formatter("")
        axes.legend(loc="upper left")
    return figure


def _draw_column(axes: "Axes", cells: Cells, column: str) -> None:
    """Draw a mark for each cell of one column, and give the column an entry in the legend."""
    colour = canvas.CUTS[column].colour
    marker = canvas.CUTS[column].marker
    in_column = [cell for cell in cells.values() if cell.column == column]
    for cell in in_column:
        fill = colour if _both_solved(cell) else "none"
        axes.plot(*_point(cell), marker, color=colour, markerfacecolor=fill)
    # A line with no points draws nothing, but makes an entry in the legend.
    if in_column:
        axes.plot([], [], marker, color=colour, label=f"{_NAMES[column]} {HEADINGS[column]}")


def _point(cell: Cell) -> tuple[int, int]:
    """Return the paper's cuts and ours. A logarithmic scale has no 0, so we draw that as 1."""
    return PUBLISHED[cell.row, cell.column].cuts, max(cell.cuts, 1)


def _both_solved(cell: Cell) -> bool:
    """Say whether our run and the paper's both ended within their time limits."""
    return cell.solved and PUBLISHED[cell.row, cell.column].solved
