"""This module holds the record of a reading, which is all that we understand of a file.

The record has three parts:

- The `Layout` says which row and column has which role, and how we know.
- The `Grid` holds the numbers, with a row for each set whatever shape they came in.
- The `Tally` says what was met in the cells on the way, such as ticks or repeated rows.

A table has one of these *shapes*:

    matrix    a row for each set and a column for each item or scenario, or the other way round
    list      a row for each pair of a set and an item or scenario
    points    a row for each place, with its coordinates
    network   a row for each edge
    orlib     OR-Library's set covering file, a stream of numbers
    weights   a row for each item, with its weight; this is always a second file
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain, islice
from typing import Literal, TypeAlias

import numpy as np

from cvarsub.inputs.advice import Advice, ReadingError, advise
from cvarsub.inputs.files.cells import are_mostly_numbers
from cvarsub.inputs.files.tables.table import Row, Table, cell_at, filled, indent, reach
from cvarsub.inputs.files.titles import visible
from cvarsub.inputs.numerals import counted, quoted
from cvarsub.inputs.options import DURATIONS, Options
from cvarsub.inputs.question import Map
from cvarsub.paper.arithmetic import Array

NOTHING = "(none)"
"""The set with this name gives the values with nothing chosen."""

HIDDEN_ROWS = "hidden rows"
"""`--ignore` takes this for all the rows that a worksheet hides."""

Basis: TypeAlias = Literal["said", "seen", "assumed"]
"""This is how we know a part of the layout.

It is *said* if an option or a title gives it, and *seen* if the file shows it in its cells, as
words among numbers show a header. Otherwise it is *assumed*, and a check will tell the user.
"""


@dataclass(frozen=True, slots=True)
class Line:
    """A line is one row or one column, with its role.

    The role is one of `options.ROLES`, or one of these:

        header, title   the row of titles, and the rows above it
        names           the column with the name of each row
        from, to        the columns with the two ends of an edge
        pair, place, edge, numbers    a row of data in a list, in points, in a network, in orlib
        ignored         the user has left it out
        unused          it has no part in the problem, as a remark has none
        index           it only numbers the rows
        empty           a column with no title, which must have no values either
        ragged          a row of another length than the table's
    """

    number: int
    """A row's number in the file, from 1, or a column's position, from 0."""
    label: str
    """A row's name, or a column's title. A column with no title is called like `column 3`."""
    role: str
    basis: Basis = "said"


@dataclass(frozen=True)
class Layout:
    """This says which row and column of a table has which role."""

    table: Table
    options: Options
    shape: str
    top: int
    """How many rows of the table's head stand above the header, or with none, above the data."""
    titles: tuple[str, ...]
    """The cells of the header. There are none if the table has no header."""
    columns: tuple[Line, ...]
    down: str
    """What each row of data is, such as `set` or `pair`."""
    across: str = ""
    """In a matrix, what each column of data is."""
    rows: tuple[Line, ...] = ()
    """In a matrix, every row but the header. In other shapes, the rows of data are all alike."""
    measure: str | None = None
    """What the numbers are: `probability`, `value`, `distance`, or None if each pair is just 1."""
    header_basis: Basis = "said"
    names_basis: Basis = "said"
    sets_basis: Basis = "said"
    """How we know whether the rows or the columns of a matrix are the sets."""
    is_p_median: bool = False
    """Whether this is OR-Library's network, whose top row counts its nodes and edges."""
    is_second: bool = False
    """Whether this is the file of `--weights` or `--sites`."""

    @property
    def start(self) -> int:
        """This is the position of the first row of data among the table's rows."""
        return self.top + 1 if self.titles else self.top

    @property
    def top_row(self) -> int:
        """This is the number in the file of the header, or with none, of the first row of data."""
        return self.table.head[self.top][0]

    @property
    def corner(self) -> str:
        """This is the title of the names, or empty text if they have none."""
        names = self.column("names")
        return "" if names is None else visible(cell_at(self.titles, names.number))

    @property
    def durations(self) -> str | None:
        """This is `hh:mm` or `mm:ss`, if `--durations` or a title says what 1:30 is."""
        if self.options.durations is not None:
            return self.options.durations
        above = " ".join(chain(*self.table.first_cells[: self.start])).lower()
        forms = [form for form in DURATIONS if form[1:] in above]  # `h:mm` will do.
        return forms[0] if len(forms) == 1 else None

    def column(self, role: str) -> Line | None:
        """Return the first column that has this role, if any has."""
        for column in self.columns:
            if column.role == role:
                return column
        return None

    def columns_with(self, *roles: str) -> list[Line]:
        return [column for column in self.columns if column.role in roles]

    def rows_with(self, *roles: str) -> list[Line]:
        return [row for row in self.rows if row.role in roles]

    def sample(self, column: Line) -> list[str]:
        """Return the first cells of data in a column, without those that are empty."""
        return filled(self.table.sample(column.number, self.start))

    def is_numeric(self, column: Line) -> bool:
        return are_mostly_numbers(self.sample(column))

    def is_left_out(self, number: int) -> bool:
        """Return whether `--ignore` names a row by its number, or as one that is hidden."""
        ignore = self.options.ignore
        if number in self.table.hidden_rows and ignore.has(HIDDEN_ROWS):
            return True
        return not self.is_second and ignore.has(f"row {number}")

    def is_ragged(self, cells: list[str]) -> bool:
        """Return whether a row is too long or too short for the table."""
        width = len(self.columns)
        if len(cells) > width:
            return reach(cells) > width
        # The rows of a worksheet end at their last value, and so may those of a triangle.
        is_triangle = self.shape == "matrix" and self.options.symmetric
        return len(cells) < width and self.table.separator is not None and not is_triangle

    def padded(self, cells: list[str]) -> list[str]:
        """Return a copy of a row that has just one cell for each column."""
        width = len(self.columns)
        return cells[:width] + [""] * (width - len(cells))

    def body(self) -> Iterator[Row]:
        """Go through the rows below the header, as they stand in the table."""
        return islice(self.table.rows(), self.start, None)

    def stop(
        self, cause: str, *advice: Advice, row: int | None = None, column: int | None = None
    ) -> ReadingError:
        """Return an error that names the file, the row and column if given, and the cause."""
        place = [self.table.where]
        if row is not None:
            place.append("the titles" if row == 0 else f"row {row}")  # Only a DataFrame has row 0.
        if column is not None:
            place.append(self._column_in_words(column))
        return ReadingError(f"{', '.join(place)}: {cause}", advice, row, column)

    def stop_at(self, column: Line, cause: str, *advice: Advice) -> ReadingError:
        """Return an error about a whole column."""
        return self.stop(cause, *advice, row=self.top_row, column=column.number)

    def ragged(self, row: Row, other: str = "the header", width: int | None = None) -> ReadingError:
        """Return the error for a row that is not as long as the `other`, which has this `width`."""
        number, cells = row
        if width is None:
            width = len(self.columns)
        count = len(cells) if len(cells) < width else reach(cells)
        cause = f"the row has {counted(count, 'cell')}, but {other} has {width:,}"
        advice = []
        if count > width and self.table.separator == ",":
            cause += '; put "quotes" round a name or number with a comma in it'
        elif len(filled(cells)) == 1 and self.titles:
            advice.append(advise("if it is a remark", ignore=[cells[indent(cells)].strip()]))
        return self.stop(cause, *advice, row=number, column=min(count, width))

    def _column_in_words(self, column: int) -> str:
        """Write a column as `column 2 ('Ash')`. The columns of a worksheet have letters."""
        name = str(column + 1)
        if self.table.separator is None and self.table.index is None:
            from openpyxl.utils import get_column_letter

            name = get_column_letter(column + 1)
        title = cell_at(self.titles, column).strip()
        return f"column {name} ({quoted(title)})" if title else f"column {name}"


def label_of(titles: tuple[str, ...], column: int) -> str:
    """Return what a column is called, in messages and in options."""
    return visible(cell_at(titles, column)) or f"column {column + 1}"


@dataclass(frozen=True)
class Axis:
    """An axis is the items or the scenarios of a grid."""

    names: tuple[str, ...]
    of: Array
    """For each column of the grid, the position of its name."""
    named: bool = True
    """This is false if the names are numbers of our own."""

    @classmethod
    def simple(cls, names: tuple[str, ...], named: bool = True) -> "Axis":
        """Return the axis that has one column of the grid for each name."""
        return cls(names, np.arange(len(names)), named)


@dataclass(frozen=True)
class Grid:
    """A grid has a row for each set, and a column for each item, scenario, or pair of the two."""

    sets: tuple[str, ...]
    axes: Mapping[str, Axis]
    """The keys are `item`, `scenario`, or both."""
    values: Array
    given: Array
    """This is true where a number was given. Elsewhere `values` is 0."""
    attributes: Mapping[str, list[Fraction]] = field(default_factory=dict)
    """This may have each set's `cost`, each scenario's `probability`, and each `weight`."""
    map: Map | None = None

    @property
    def weighed(self) -> str:
        """This is the axis that a weight belongs to."""
        return "item" if "item" in self.axes else "scenario"

    @property
    def names(self) -> dict[str, tuple[str, ...]]:
        """These are the names of the sets and of each axis, by their noun."""
        return {"set": self.sets} | {noun: axis.names for noun, axis in self.axes.items()}


@dataclass(frozen=True)
class Cell:
    """This is one cell that we may have to point out."""

    row: int
    column: int
    text: str


@dataclass
class Tally:
    """This says what was met in the cells of one table. The readers fill it in as they go."""

    layout: Layout
    records: int = 0
    """How many pairs or edges were read."""
    repeats: int = 0
    """How many of them had been given before."""
    names_filled_in: int = 0
    """How many empty names were taken from the row above."""
    left_out: dict[tuple[str, str], None] = field(default_factory=dict)
    """The keys are what `--ignore` has left out, each as a name and its noun."""
    stored_name: Cell | None = None
    dated_name: Cell | None = None
    """The first name that a workbook stores as a number, and the first that is a date."""
    same_names: tuple[str, str] | None = None
    """The first two spellings, such as 1 and 1.0, that were taken for one name."""
    ticks: dict[str, Cell] = field(default_factory=dict)
    """The first cell with each kind of tick."""
    no_values: dict[str, None] = field(default_factory=dict)
    """The keys are the texts, such as `NA`, that were read as an empty cell."""
    duration: str | None = None
    """The first cell that held a duration."""
    guessed_hours: str | None = None
    """The first duration such as 1:30 that was taken to start with hours, though nothing said."""
    unit: str | None = None
    """The word, such as `km`, that follows every distance."""
    has_probabilities: bool = False
    spare_weights: int = 0
    """How many weights were given from Python for names that the table does not have."""
    thousands: Cell | None = None
    """A number such as 1,200 whose mark the other numbers show to separate thousands."""
    guessed_decimal: Cell | None = None
    """A number such as 1,200 whose mark is taken to be decimal, though no other number shows it."""


@dataclass(frozen=True)
class Reading:
    """This is the whole record."""

    grid: Grid
    tallies: tuple[Tally, ...]
    """There is one for the main file, and then one for each second file."""

    @property
    def tally(self) -> Tally:
        return self.tallies[0]

    @property
    def layout(self) -> Layout:
        return self.tally.layout

    @property
    def options(self) -> Options:
        return self.layout.options
