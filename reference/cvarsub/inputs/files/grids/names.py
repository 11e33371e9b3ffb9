"""This module reads the names in a table, and numbers them in the order in which they appear."""

from cvarsub.inputs.advice import advise
from cvarsub.inputs.files.cells import Broken, Dated, Stored, name_in, without_decimals
from cvarsub.inputs.files.record import Cell, Tally
from cvarsub.inputs.numerals import quoted


def read_name(tally: Tally, row: int, column: int, cell: str, noun: str) -> str:
    """Return the name in a cell. `noun` says what it is the name of, such as `set`."""
    layout = tally.layout
    if isinstance(cell, Broken):
        raise layout.stop(cell, row=row, column=column)
    name = name_in(cell)
    if not name:
        advice = []
        if not layout.is_second:  # A row's number in `--ignore` is one of the main file.
            advice.append(advise("if the row is no data", ignore=[f"row {row}"]))
        raise layout.stop(f"the {noun} has no name", *advice, row=row, column=column)
    if isinstance(cell, Stored) and tally.stored_name is None:
        tally.stored_name = Cell(row, column, name)
    if isinstance(cell, Dated) and tally.dated_name is None:
        tally.dated_name = Cell(row, column, name)
    return name


class DistinctNames:
    """These are the names in a column where each row must have a name of its own."""

    def __init__(self, tally: Tally, noun: str) -> None:
        self.tally = tally
        self.noun = noun
        self.rows: dict[str, int] = {}
        """The row of each name."""

    def add(self, row: int, column: int, cell: str) -> str:
        """Return the name in a cell, and refuse it if an earlier row has it."""
        name = read_name(self.tally, row, column, cell, self.noun)
        first = self.rows.setdefault(name, row)
        if first != row:
            cause = f"duplicate name: the {self.noun} {quoted(name)} is also in row {first}"
            raise self.tally.layout.stop(cause, row=row, column=column)
        return name


class RepeatingNames:
    """These are the names in a column where they repeat, as the sets of a list do."""

    def __init__(self, tally: Tally, noun: str) -> None:
        self.tally = tally
        self.noun = noun
        self.names: list[str] = []
        self.first_rows: list[int] = []
        """The row in which each name first appears."""
        self._positions: dict[str, int] = {}

    def add(self, row: int, column: int, cell: str) -> int:
        """Return the position of the name in a cell. A new name gets the next position."""
        if type(cell) is str and cell in self._positions:  # This short cut serves most rows.
            return self._positions[cell]
        name = read_name(self.tally, row, column, cell, self.noun)
        position = self._positions.setdefault(self._plainest(name), len(self.names))
        if position == len(self.names):
            self.names.append(name)
            self.first_rows.append(row)
        elif self.names[position] != name and self.tally.same_names is None:
            self.tally.same_names = (self.names[position], name)
        return position

    def _plainest(self, name: str) -> str:
        """Return 1 for 1.0, which programs write in a column with gaps. They never write 007."""
        if self.tally.layout.options.keep.has(name, self.noun):
            return name
        return without_decimals(name)
