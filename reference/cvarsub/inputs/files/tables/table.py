"""A table is rows of text, whether they come from a text file, a worksheet or a DataFrame."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import TypeAlias

Row: TypeAlias = tuple[int, list[str]]
"""A row is its number in the file, from 1, and its cells."""

HEAD = 60
"""At most so many rows are looked at to find the header and the names."""

_FEWEST_IN_HEAD = 6
_CELLS_IN_HEAD = 20_000
"""In a very wide table the head ends early, once it has so many rows and so many cells."""


@dataclass(frozen=True)
class Table:
    """This holds the rows that are not empty, and what is known of the file that they are in."""

    where: str
    """What a message calls the table, such as the file's path."""
    rows: Callable[[], Iterator[Row]]
    """Each call goes through the rows from the top, and holds only one at a time."""
    title: str = ""
    sha256: str | None = None
    separator: str | None = None
    """What parts the cells of a text file. Elsewhere, a row simply ends at its last value."""
    is_orlib: bool = False
    """Whether the file is taken for OR-Library's, in which the ends of lines mean nothing."""
    encoding_guessed: bool = False
    sheet: str | None = None
    """The name of the worksheet, if the workbook has several."""
    other_sheets: tuple[tuple[str, "Table"], ...] = ()
    """The workbook's other visible sheets, each after its address, which is FILE#SHEET."""
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    index: int | None = None
    """How many columns hold a DataFrame's index. A DataFrame's first row is surely its header."""

    @cached_property
    def head(self) -> list[Row]:
        """These are the first rows."""
        rows = []
        cell_count = 0
        for number, cells in islice(self.rows(), HEAD):
            rows.append((number, cells))
            cell_count += len(cells)
            if cell_count > _CELLS_IN_HEAD and len(rows) >= _FEWEST_IN_HEAD:
                break
        return rows

    @cached_property
    def first_cells(self) -> list[list[str]]:
        """These are the cells of the first rows, without the rows' numbers."""
        return [cells for _, cells in self.head]

    def sample(self, column: int, start: int) -> list[str]:
        """Return the cells of a column in the head, from the row at the position `start` on."""
        return [cell_at(cells, column) for cells in self.first_cells[start:]]


def cell_at(cells: Sequence[str], column: int) -> str:
    """Return one cell of a row. Past the row's end, the cells are empty."""
    return cells[column] if column < len(cells) else ""


def reach(cells: Sequence[str]) -> int:
    """Return the number of cells up to the last one that is not empty."""
    end = len(cells)
    while end > 0 and not cells[end - 1].strip():
        end -= 1
    return end


def indent(cells: Sequence[str]) -> int:
    """Return the position of the first cell that is not empty."""
    for column, cell in enumerate(cells):
        if cell.strip():
            return column
    return 0


def filled(cells: Sequence[str]) -> list[str]:
    """Return the cells that are not empty."""
    return [cell for cell in cells if cell.strip()]
