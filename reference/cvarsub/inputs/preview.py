"""This module shows how a file is read, for a page that lets the user change that.

`preview` takes what `cvarsub.load` takes. It raises nothing for a bad file or a bad option: it
returns the corner of the table with its roles, and then either the instance or the error.
"""

import os
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from cvarsub.errors import InputError
from cvarsub.inputs.advice import Advice, ReadingError
from cvarsub.inputs.files.cells import as_shown
from cvarsub.inputs.files.grids.records import ignored_name
from cvarsub.inputs.files.layouts import find_layout
from cvarsub.inputs.files.reading import read_instance
from cvarsub.inputs.files.record import Layout, Line, label_of
from cvarsub.inputs.files.tables import open_table
from cvarsub.inputs.files.tables.table import Row, cell_at, indent, reach
from cvarsub.inputs.instance import Instance
from cvarsub.inputs.sources import options_of


@dataclass(frozen=True)
class Corner:
    """This is the top left corner of a table. `cells[r][c]` is in `rows[r]` and `columns[c]`."""

    rows: tuple[Line, ...] = ()
    columns: tuple[Line, ...] = ()
    cells: tuple[tuple[str, ...], ...] = ()


@dataclass(frozen=True)
class Preview:
    """This is all that can be shown of a reading. It has either an `instance` or an `error`."""

    layout: Layout | None = None
    """This is None only if the file could not even be split into rows."""
    corner: Corner = Corner()
    instance: Instance | None = None
    error: InputError | None = None

    @property
    def advice(self) -> tuple[Advice, ...]:
        """These are the ways past the error, with the likeliest first."""
        return self.error.advice if isinstance(self.error, ReadingError) else ()

    def to_dict(self) -> dict[str, Any]:
        """Return all of it in a form for JSON."""
        stop: dict[str, Any] | None = None
        if self.error is not None:
            stop = {"cause": str(self.error), "row": None, "column": None}
            if isinstance(self.error, ReadingError):
                stop = {
                    "cause": self.error.cause,
                    "row": self.error.row,
                    "column": self.error.column,
                }
            stop["advice"] = [advice.to_dict() for advice in self.advice]
        return {
            "shape": None if self.layout is None else self.layout.shape,
            "corner": asdict(self.corner),
            "source": None if self.instance is None else self.instance.to_dict(),
            "stop": stop,
        }


def preview(
    path: str | os.PathLike[str], *, height: int = 8, width: int = 8, **keywords: Any
) -> Preview:
    """Read a file with these keywords of `load`, and keep a corner of this height and width."""
    found = Preview()
    try:
        options = options_of(keywords)
        layout = find_layout(open_table(Path(path), options), options)
        found = Preview(layout, corner_of(layout, height, width))
        return replace(found, instance=read_instance(layout))
    except InputError as error:
        return replace(found, error=error)


def corner_of(layout: Layout, height: int, width: int) -> Corner:
    """Return the first rows and columns of a table, with their roles."""
    head = layout.table.head[:height]
    width = min(width, max(len(layout.columns), *(reach(cells) for _, cells in head)))
    columns = list(layout.columns[:width])
    # A title or a ragged row may reach further than the table does.
    role = "numbers" if layout.shape == "orlib" else "empty"
    columns += [Line(at, label_of((), at), role, "seen") for at in range(len(columns), width)]

    known = {line.number: line for line in layout.rows}
    rows = [known.get(row[0]) or _line(layout, row) for row in head]
    rows = [replace(line, label=as_shown(line.label)) for line in rows]
    cells = [tuple(as_shown(cell_at(cells, at)) for at in range(width)) for _, cells in head]
    return Corner(tuple(rows), tuple(columns), tuple(cells))


def _line(layout: Layout, row: Row) -> Line:
    """Return the role of a row that the layout does not list, since it follows from its place."""
    number, cells = row
    label = f"row {number}"
    if number < layout.top_row:
        return Line(
            number, cells[indent(cells)], "header" if layout.is_p_median else "title", "seen"
        )
    if number == layout.top_row and layout.titles:
        return Line(number, label, "header", layout.header_basis)
    if layout.is_left_out(number) or ignored_name(layout, layout.padded(cells)):
        return Line(number, label, "ignored")
    if layout.shape != "orlib" and layout.is_ragged(cells):
        return Line(number, label, "ragged", "seen")
    return Line(number, label, layout.down, "seen")
