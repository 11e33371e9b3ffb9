"""This module chooses a worksheet of an xlsx workbook, and turns its cells into text."""

import datetime
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

from cvarsub.errors import InputError
from cvarsub.inputs.advice import ReadingError, advise
from cvarsub.inputs.files.cells import Broken, Dated, Stored, is_number, tick
from cvarsub.inputs.files.tables.table import Row, Table
from cvarsub.inputs.files.tables.xlsx import Merge, Workbook
from cvarsub.inputs.files.titles import fold, keyword
from cvarsub.inputs.numerals import quoted

_UNCOMPUTED = "a formula has no saved value; open the workbook in a spreadsheet and save it again"

_FORMAT_OF_ZEROS = re.compile(r"0+(?:\.(?P<decimals>0+))?")
"""A number format such as `000` shows 7 as 007."""
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|\\.')

_SAMPLED_CELLS = 200
_SHEETS_LISTED = 8

_MOST_CELLS_KEPT = 500_000
"""A worksheet is slow to unpack, so up to this size (some 200 MB) we keep it for the next pass."""


class SeveralSheetsError(ReadingError):
    """A workbook has data on the sheets with these `titles`, and nothing says which to read."""

    def __init__(self, finding: str, titles: list[str]) -> None:
        advice = [advise(f"for {quoted(title)}", sheet=title) for title in titles]
        super().__init__(f"{finding}; choose with --sheet", advice)
        self.finding = finding
        self.titles = titles


def worksheet(where: str, data: bytes, wanted: str | None) -> Table:
    """Return the worksheet that is `wanted`, or else the only one that holds a table."""
    book = Workbook(where, data)
    tables: dict[str, Table] = {}
    for title in book.titles:
        tables[title] = Table(f"{where}, sheet {quoted(title)}", partial(_rows, book, title))
    title = _only_sheet(book, tables) if wanted is None else _named_sheet(book, wanted)
    markup = book.markup(title)
    others = [other for other in book.visible_titles if other != title][:_SHEETS_LISTED]
    return replace(
        tables[title],
        rows=_KeptRows(book, title),
        sheet=title if len(tables) > 1 else None,
        other_sheets=tuple((f"{where}#{other}", tables[other]) for other in others),
        hidden_rows=frozenset(markup.hidden_rows),
        hidden_columns=frozenset(markup.hidden_columns),
    )


def _only_sheet(book: Workbook, tables: dict[str, Table]) -> str:
    titles = [title for title in book.visible_titles if tables[title].head]
    if not titles:
        raise InputError(f"{book.where}: the workbook is empty")
    with_data = [title for title in titles if _has_data(tables[title])]
    if with_data:
        titles = with_data
    if len(titles) > 1:
        cause = f"{book.where}: several sheets have data ({_listed(titles)})"
        raise SeveralSheetsError(cause, titles[:_SHEETS_LISTED])
    return titles[0]


def _named_sheet(book: Workbook, wanted: str) -> str:
    for title in book.titles:
        if fold(title) == fold(wanted):
            return title
    cause = f"no sheet is named {quoted(wanted)}; there are {_listed(book.titles)}"
    raise InputError(f"{book.where}: {cause}")


def _listed(titles: list[str]) -> str:
    return ", ".join(map(quoted, titles[:_SHEETS_LISTED]))


def _has_data(table: Table) -> bool:
    """Return whether a sheet has a header of ours, or a quarter of numbers, as notes do not."""
    rows = [cells[:_SAMPLED_CELLS] for cells in table.first_cells]
    cells = [cell for cell in chain(*rows) if cell]
    numbers = [cell for cell in cells if isinstance(cell, Broken) or _is_number_or_tick(cell)]
    return "set" in map(keyword, cells) or 4 * len(numbers) > len(cells)


def _is_number_or_tick(cell: str) -> bool:
    return is_number(cell) or tick(cell) is not None


class _KeptRows:
    """Each call goes through a sheet's rows. After one whole pass, they may come from memory."""

    def __init__(self, book: Workbook, title: str) -> None:
        self.book = book
        self.title = title
        self.kept: list[Row] | None = None

    def __call__(self) -> Iterator[Row]:
        if self.kept is not None:
            yield from self.kept
            return
        rows = []
        cell_count = 0
        for number, cells in _rows(self.book, self.title):
            cell_count += len(cells)
            if cell_count <= _MOST_CELLS_KEPT:
                rows.append((number, cells))
            yield number, cells
        if cell_count <= _MOST_CELLS_KEPT:
            self.kept = rows


def _rows(book: Workbook, title: str) -> Iterator[Row]:
    """Go through the rows of a sheet that are not empty."""
    merges = _Merges(book.markup(title).merges)
    for number, saved, uncomputed in book.rows(title):
        cells = [_text(cell) for cell in saved]
        for column in uncomputed:
            cells[column] = Broken(_UNCOMPUTED)
        merges.fill(number, cells)
        if any(cell.strip() for cell in cells):
            yield number, cells


class _Merges:
    """This gives each cell of a merged range its value, which the file has in the first alone."""

    def __init__(self, merges: list[Merge]) -> None:
        self.starting_in: dict[int, list[Merge]] = defaultdict(list)
        for merge in merges:
            self.starting_in[merge.top].append(merge)
        self.open: dict[int, tuple[Merge, str]] = {}
        """The ranges that reach the present row, with their values, by their left columns."""

    def fill(self, number: int, cells: list[str]) -> None:
        """Fill in the merged cells of the row with this number. The rows must come in order."""
        has_banner = False
        for merge in self.starting_in.get(number, []):
            if merge.left >= len(cells):
                continue
            text = cells[merge.left]
            # Words that run across columns are a *banner*: a title, or the upper row of a header.
            if merge.end - merge.left == 1 or _is_number_or_tick(text):
                self.open[merge.left] = (merge, text)
            elif text.strip():
                has_banner = True

        for merge, text in list(self.open.values()):
            if merge.bottom < number:
                del self.open[merge.left]
                continue
            # A title that is merged downwards beside a banner belongs to the header's lower row.
            belongs_below = has_banner and merge.bottom > number
            cells.extend([""] * (merge.end - len(cells)))
            for column in range(merge.left, merge.end):
                cells[column] = "" if belongs_below else text


def _text(cell: Any) -> str:
    """Return one of openpyxl's cells as text."""
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        return Broken(f"the cell shows the error {value}")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _stored(value, _number_format(cell))
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Dated(str(value).removesuffix(" 00:00:00"))
    return str(value)


def _stored(value: float, number_format: str) -> Stored:
    """Return a number as text, together with what its format shows."""
    stored = Stored(repr(value).removesuffix(".0"))
    stored.percent = "%" in _LITERAL_IN_FORMAT.sub("", number_format)
    zeros = _FORMAT_OF_ZEROS.fullmatch(number_format)
    if zeros and abs(value) < 1e15:  # A larger float no longer knows all its digits.
        decimals = len(zeros["decimals"] or "")
        shown = f"{value:0{len(number_format)}.{decimals}f}"
        if float(shown) == value:
            stored.shown = shown
    return stored


def _number_format(cell: Any) -> str:
    try:
        return str(cell.number_format)
    except IndexError:  # The cell has a style that the workbook does not define.
        return ""
