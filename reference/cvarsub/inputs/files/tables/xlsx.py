"""This module opens an xlsx file, which is a zip archive of XML files.

The library openpyxl reads the cells, a row at a time. In that mode it skips what is merged or
hidden, so we search the XML for those ourselves.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import IO, Any

from cvarsub.errors import InputError
from cvarsub.inputs.files import limits
from cvarsub.inputs.numerals import quoted

# A worksheet has at most so many rows and columns.
_LAST_ROW = 1_048_576
_LAST_COLUMN = 16_384

_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})"')
_HIDDEN = re.compile(rb'[<:](row|col)( [^<>]{0,400}?\bhidden="(?:1|true)"[^<>]{0,400})>')
_WHOLE_ATTRIBUTE = re.compile(rb' (\w+)="([0-9]{1,7})"')
_FORMULA = re.compile(rb"f[ >/](?<=[<:]f.)")  # the tag <f>; it is quicker to seek the f first
_TO_BE_RECALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"')

_PIECE = 1_000_000
_OVERLAP = 1_000
"""XML is searched in pieces, which overlap by more bytes than any tag that we look for has."""


@dataclass(frozen=True)
class Merge:
    """This is a range of merged cells. Its rows count from 1, and its columns from 0."""

    top: int
    bottom: int
    left: int
    end: int
    """The first column past the range."""


@dataclass
class Markup:
    """This is what a sheet's XML says besides the values of its cells."""

    merges: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)


class Workbook:
    """This is an open workbook. If it is damaged or too large, an `InputError` says so."""

    def __init__(self, where: str, data: bytes) -> None:
        self.where = where
        self._data = data
        self._markups: dict[str, Markup] = {}
        with self._guarded():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            self._check_archive()
            self._values = self._open(data_only=True)
            sheets = self._values.worksheets
        self.titles: list[str] = [sheet.title for sheet in sheets]
        self.visible_titles: list[str] = [
            sheet.title for sheet in sheets if sheet.sheet_state == "visible"
        ]

    def rows(self, title: str) -> Iterator[tuple[int, tuple[Any, ...], list[int]]]:
        """Yield each row's number, its cells, and the columns of its formulas with no value."""
        with self._guarded():
            formulas = self._formulas
            zeros_are_placeholders = self._asks_for_recalculation()
        if formulas is None:
            for number, saved in self._cells(self._values, title):
                yield number, saved, []
            return
        both = zip(self._cells(self._values, title), self._cells(formulas, title), strict=True)
        for (number, saved), (_, written) in both:
            uncomputed = []
            for column, cell in enumerate(saved):
                is_absent = cell.value is None and cell.data_type == "n"
                is_placeholder = zeros_are_placeholders and cell.value == 0
                if written[column].data_type == "f" and (is_absent or is_placeholder):
                    uncomputed.append(column)
            yield number, saved, uncomputed

    def markup(self, title: str) -> Markup:
        """Return what is merged and what is hidden in a sheet."""
        if title not in self._markups:
            with self._guarded(), self._values[title]._get_source() as xml:
                self._markups[title] = _search(xml)
        return self._markups[title]

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        """Silence openpyxl's warnings on styles, and name the file if openpyxl fails on it."""
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                yield
        except (InputError, MemoryError):
            raise
        except Exception as error:  # A damaged file can make it raise anything.
            cause = f"the workbook is damaged or is not xlsx ({quoted(str(error), most=60)})"
            raise InputError(f"{self.where}: {cause}") from None

    def _check_archive(self) -> None:
        size = sum(member.file_size for member in self._archive.infolist())
        in_proportion = max(limits.SMALL_WORKBOOK, limits.PACKING * len(self._data))
        if size > min(limits.BYTES, in_proportion):
            raise InputError(
                f"{self.where}: too large: it unpacks to {size / 1e6:,.0f} MB, and the limit is "
                f"{limits.BYTES / 1e6:,.0f} MB or {limits.PACKING} times the file's size"
            )
        if "[Content_Types].xml" not in self._archive.namelist():
            raise InputError(f"{self.where}: this archive is not a workbook; save as xlsx or CSV")
        # This unpacks in small steps, so a member that is larger than it says costs no memory.
        damaged = self._archive.testzip()
        if damaged is not None:
            raise zipfile.BadZipFile(f"{damaged} fails its checksum")

    def _open(self, data_only: bool) -> Any:
        """Open the workbook for its saved values if `data_only`, and otherwise for its formulas."""
        import openpyxl  # It is slow to load, and only a workbook needs it.

        file = io.BytesIO(self._data)
        return openpyxl.load_workbook(file, read_only=True, data_only=data_only, keep_links=False)

    @cached_property
    def _formulas(self) -> Any:
        """This is the workbook opened for its formulas, or None if it surely has none."""
        for name in self._archive.namelist():
            if name.endswith(".xml"):
                with self._archive.open(name) as xml:
                    if any(_FORMULA.search(piece) for piece in _pieces(xml)):
                        return self._open(data_only=False)
        return None

    def _asks_for_recalculation(self) -> bool:
        """Return whether it was saved by a program that cannot compute, and so writes 0s."""
        settings = "xl/workbook.xml"
        if settings not in self._archive.namelist():
            return False
        return _TO_BE_RECALCULATED.search(self._archive.read(settings)) is not None

    def _cells(self, book: Any, title: str) -> Iterator[tuple[int, tuple[Any, ...]]]:
        """Yield the number and the cells of each row that has any."""
        sheet = book[title]
        sheet.reset_dimensions()  # The stated size is often wrong, in either direction.
        numbered = enumerate(sheet.iter_rows(), start=1)
        rows = ((number, row) for number, row in numbered if row or number > _LAST_ROW)
        cell_count = 0
        while True:
            with self._guarded():  # The guard must not stay in force across a `yield`.
                found = next(rows, None)
            if found is None:
                return
            number, row = found
            cell_count += len(row)
            if number > _LAST_ROW or cell_count > 2 * limits.CELLS:
                cause = f"too large: the sheet {quoted(title)} has too many cells"
                raise InputError(f"{self.where}: {cause}")
            yield number, row


def _pieces(xml: IO[bytes]) -> Iterator[bytes]:
    """Go through a file in pieces that overlap."""
    overlap = b""
    while True:
        fresh = xml.read(_PIECE)
        if not fresh:
            return
        yield overlap + fresh
        overlap = fresh[-_OVERLAP:]


def _search(xml: IO[bytes]) -> Markup:
    """Find the merged ranges, and the hidden rows and columns, in a sheet's XML."""
    from openpyxl.utils import range_boundaries

    references = []
    hidden = set()
    for piece in _pieces(xml):
        references.extend(_MERGED.findall(piece))
        if b"hidden=" in piece:
            hidden.update(_HIDDEN.findall(piece))

    markup = Markup()
    for reference in dict.fromkeys(references):  # The overlap may have shown one twice.
        left, top, right, bottom = range_boundaries(reference.decode())
        if left and top and right and bottom:
            markup.merges.append(Merge(top, bottom, left - 1, right))
    for tag, text in hidden:
        numbers = {name: int(value) for name, value in _WHOLE_ATTRIBUTE.findall(text)}
        if tag == b"row" and b"r" in numbers:
            markup.hidden_rows.add(numbers[b"r"])
        elif b"min" in numbers and b"max" in numbers:
            last = min(numbers[b"max"], _LAST_COLUMN)
            markup.hidden_columns.update(range(numbers[b"min"] - 1, last))
    return markup
