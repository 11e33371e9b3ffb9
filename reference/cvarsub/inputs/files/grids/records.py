"""This module goes through the *records* of a table whose rows of data are all alike.

A record is the cells of one pair, place or edge. Mostly that is just one row of the file.
"""

from collections.abc import Iterator
from itertools import pairwise

from cvarsub.inputs.files.record import HIDDEN_ROWS, Layout, Line, Tally
from cvarsub.inputs.files.tables.table import Row, indent
from cvarsub.inputs.options import KEYS

SPLITS = {"comma": ",", "semicolon": ";", "bar": "|", "newline": "\n", "space": " "}
"""`--split` takes these words, since a shell would take the marks for its own."""


def records(tally: Tally) -> Iterator[Row]:
    """Go through the records that `--ignore` leaves in. The tally is told what it leaves out."""
    layout = tally.layout
    rows = _whole_rows(tally)
    if layout.shape == "list":
        rows = _with_merged_names(rows, tally)
        if layout.options.split:
            rows = _with_one_item_each(rows, layout)
    if not layout.options.ignore:
        yield from rows
        return
    for number, cells in rows:
        ignored = ignored_name(layout, cells)
        if ignored is None:
            yield number, cells
        else:
            tally.left_out[ignored] = None


def ignored_name(layout: Layout, cells: list[str]) -> tuple[str, str] | None:
    """Return the first name in a record that `--ignore` has, together with its noun."""
    for column in name_columns(layout):
        name = cells[column.number].strip()
        noun = column.role if column.role in KEYS else "row"
        if layout.options.ignore.has(name, noun):
            return name, noun
    return None


def name_columns(layout: Layout) -> list[Line]:
    return layout.columns_with(*KEYS, "names", "from", "to")


def _whole_rows(tally: Tally) -> Iterator[Row]:
    """Go through the rows of data, each with one cell for each column. Refuse a ragged one."""
    layout = tally.layout
    ignore = layout.options.ignore
    header = list(layout.titles)
    width = len(layout.columns)
    for number, cells in layout.body():
        if ignore and layout.is_left_out(number):
            label = f"row {number}" if ignore.has(f"row {number}") else HIDDEN_ROWS
            tally.left_out[label, "row"] = None
        elif cells == header:  # Two tables were pasted together.
            raise layout.stop("the header is repeated here; delete this row", row=number)
        elif len(cells) == width:
            yield number, list(cells)
        elif not layout.is_ragged(cells):
            yield number, layout.padded(cells)
        elif ignore.has(cells[indent(cells)], "row"):
            tally.left_out[cells[indent(cells)].strip(), "row"] = None
        else:
            raise layout.ragged((number, cells), "the header" if header else "the first row")


def _with_merged_names(rows: Iterator[Row], tally: Tally) -> Iterator[Row]:
    """Fill in empty names from the row above. In CSV, a merged cell is in its first row alone."""
    layout = tally.layout
    outer = name_columns(layout)[:-1]  # The last names change with every row.
    if any(one == other for one, other in pairwise(layout.sample(outer[0]))):
        # The names are written out in every row, so a missing one is a mistake.
        yield from rows
        return
    above = layout.padded([])
    for number, cells in rows:
        for column in outer:
            if cells[column.number].strip():
                break
            cells[column.number] = above[column.number]
            tally.names_filled_in += 1
        above = cells
        yield number, cells


def _with_one_item_each(rows: Iterator[Row], layout: Layout) -> Iterator[Row]:
    """Make a record of each item in a cell that holds several."""
    (column,) = layout.columns_with("item")
    word = layout.options.split or ""
    mark = SPLITS.get(word, word)
    for number, cells in rows:
        for item in parts_of(cells[column.number], mark) or [""]:
            record = list(cells)
            record[column.number] = item
            yield number, record


def is_bracketed(cell: str) -> bool:
    """Return whether the cell is a list or a set as Python writes one, such as `['Ash', 'Elm']`."""
    text = cell.strip()
    return text[:1] + text[-1:] in ("[]", "{}")


def parts_of(cell: str, mark: str) -> list[str]:
    """Return the names in a cell that holds several, with this mark between them."""
    if is_bracketed(cell):
        parts = [part.strip(" '\"") for part in cell.strip()[1:-1].split(mark)]
    else:
        parts = [part.strip() for part in cell.split(mark)]
    return [part for part in parts if part]
