"""This module reads a list, which has a record for each pair of a set and an item or scenario."""

from array import array
from collections.abc import MutableSequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from cvarsub.inputs.advice import advise
from cvarsub.inputs.files import limits
from cvarsub.inputs.files.cells import is_missing
from cvarsub.inputs.files.grids.names import RepeatingNames
from cvarsub.inputs.files.grids.numbers import Numbers
from cvarsub.inputs.files.grids.records import records
from cvarsub.inputs.files.record import NOTHING, Axis, Grid, Layout, Line
from cvarsub.inputs.files.titles import fold
from cvarsub.inputs.numerals import quoted, show
from cvarsub.inputs.options import KEYS
from cvarsub.paper.arithmetic import Array, Number


def read_pairs(numbers: Numbers) -> Grid:
    """Read a coverage list or a scenario table."""
    pairs = _Pairs(numbers)
    for row, cells in records(numbers.tally):
        pairs.add(row, cells)
        numbers.tally.records += 1
    return pairs.grid()


def owner_of(role: str, layout: Layout) -> str:
    """Return what a cost, a weight or a probability belongs to in this list."""
    if role == "cost":
        return "set"
    return "item" if role == "weight" and layout.column("item") else "scenario"


class _Pairs:
    """This gathers the records of a list."""

    def __init__(self, numbers: Numbers) -> None:
        layout = numbers.layout
        self.numbers = numbers
        self.layout = layout
        self.at = {column.role: column.number for column in layout.columns}
        """The position of the column that has each role."""
        self.names = {noun: RepeatingNames(numbers.tally, noun) for noun in KEYS if noun in self.at}
        self.attributes = []
        for column in layout.columns_with("cost", "probability", "weight"):
            if column.role != layout.measure:
                owners = self.names[owner_of(column.role, layout)]
                self.attributes.append(_Attribute(numbers, column, owners))
        self.has_values = "scenario" in self.at or layout.measure in ("value", "distance")
        self.grid_columns: dict[tuple[int, int], int] = {}
        """The grid has a column for each pair of a scenario and an item. These are their places."""
        self.entries = _Entries(numbers.exact)
        self.nothing: int | None = None
        """The position of the set `(none)`, once it has been met."""

    def add(self, row: int, cells: list[str]) -> None:
        """Take in one record."""
        set_cell = cells[self.at["set"]]
        # Most names have no bracket, and that is quicker to see than to fold them.
        has_bracket = "(" in set_cell or "（" in set_cell
        is_nothing = self.has_values and has_bracket and fold(set_cell) == NOTHING
        if is_nothing:
            cells[self.at["set"]] = NOTHING

        size_before = len(self.names["set"].names) + len(self.grid_columns)
        positions = {"scenario": 0, "item": 0}
        for noun, names in self.names.items():
            positions[noun] = names.add(row, self.at[noun], cells[self.at[noun]])
        if is_nothing:
            self.nothing = positions["set"]
        pair = (positions["scenario"], positions["item"])
        column = self.grid_columns.setdefault(pair, len(self.grid_columns))
        if len(self.names["set"].names) + len(self.grid_columns) > size_before:
            self._check_size()

        number = self._measure(row, cells, is_nothing)
        if number is not None:
            self.entries.add(row, positions["set"], column, number)
        for attribute in self.attributes:
            if not (is_nothing and attribute.column.role == "cost"):
                attribute.add(row, cells, positions[attribute.owners.noun])

    def _measure(self, row: int, cells: list[str], is_nothing: bool) -> Number | None:
        measure = self.layout.measure
        if measure is None:
            if is_nothing:
                cause = f"{NOTHING} needs a column headed value"
                raise self.layout.stop(cause, row=row, column=self.at["set"])
            return self.numbers.zero + 1
        column = self.at[measure]
        if measure == "probability":
            return self.numbers.probability(row, column, cells[column])
        return self.numbers.amount(row, column, cells[column])

    def _check_size(self) -> None:
        sets = len(self.names["set"].names)
        if self.nothing is not None:
            sets = max(sets - 1, 1)
        where = self.layout.table.where
        limits.check_size(where, sets, len(self.grid_columns), self.numbers.exact)

    def grid(self) -> Grid:
        """Return the grid, once all the records are in."""
        if not self.grid_columns:
            raise self.layout.stop("there is a header, but no rows of data")
        sets = tuple(self.names["set"].names)
        shape = (len(sets), len(self.grid_columns))
        values, given = self.entries.as_matrix(shape, self.layout)
        self.numbers.tally.repeats = len(self.entries.values) - int(given.sum())

        scenario_of, item_of = np.array(list(self.grid_columns)).T
        axes = {}
        for noun, of in (("scenario", scenario_of), ("item", item_of)):
            if noun in self.names:
                axes[noun] = Axis(tuple(self.names[noun].names), of)
        attributes = {each.column.role: each.values() for each in self.attributes}
        return Grid(sets, axes, values, given, attributes)


@dataclass(frozen=True)
class _Given:
    row: int
    text: str
    value: Fraction


class _Attribute:
    """This gathers a cost, a weight or a probability. Rows may repeat it, or leave it empty."""

    def __init__(self, numbers: Numbers, column: Line, owners: RepeatingNames) -> None:
        self.numbers = numbers
        self.column = column
        self.owners = owners
        self.given: dict[int, _Given] = {}

    def add(self, row: int, cells: list[str], owner: int) -> None:
        """Take the value in one record, which must agree with any before it."""
        role = self.column.role
        cell = cells[self.column.number]
        if owner in self.given and cell == self.given[owner].text:
            return
        if not cell.strip() or is_missing(cell, self.numbers.options):
            return
        value = self.numbers.attribute(role, row, self.column.number, cell)
        first = self.given.setdefault(owner, _Given(row, cell, value))
        if first.value == value:
            return
        advice = []
        if role == "cost" and self.numbers.layout.measure is None:
            as_losses = {"value": self.column.label}
            advice.append(advise("if these are the losses", columns=as_losses, minimize=True))
        if role not in self.numbers.options.columns:
            advice.append(advise("if the column plays no part", ignore=[self.column.label]))
        raise self.numbers.layout.stop(
            f"{self._called(owner)} has the {role} {cell.strip()} here, "
            f"but {first.text.strip()} in row {first.row}",
            *advice,
            row=row,
            column=self.column.number,
        )

    def values(self) -> list[Fraction]:
        """Return the value of each owner, which some record must have given."""
        values = []
        for owner, name in enumerate(self.owners.names):
            if owner in self.given:
                values.append(self.given[owner].value)
            elif name == NOTHING:
                values.append(Fraction(0))
            else:
                cause = f"{self._called(owner)} has no {self.column.role}"
                row = self.owners.first_rows[owner]
                raise self.numbers.layout.stop(cause, row=row, column=self.column.number)
        return values

    def _called(self, owner: int) -> str:
        return f"the {self.owners.noun} {quoted(self.owners.names[owner])}"


class _Entries:
    """These are the given cells of a matrix whose size is not known until the last is in."""

    def __init__(self, exact: bool) -> None:
        # An `array` holds bare numbers, and so takes a fraction of the memory that a list would.
        self.places = array("i")
        """The row in the file, the set and the grid's column, of each entry in turn."""
        self.values: MutableSequence[Any] = [] if exact else array("d")
        self.dtype = object if exact else float

    def add(self, row: int, j: int, column: int, value: Number) -> None:
        self.places.extend((row, j, column))
        self.values.append(value)

    def as_matrix(self, shape: tuple[int, int], layout: Layout) -> tuple[Array, Array]:
        """Return the matrix, with 0 where nothing was given, and where something was given."""
        rows, sets, columns = np.asarray(self.places, np.intc).reshape(-1, 3).T
        values = np.asarray(self.values, self.dtype)
        count = len(values)
        # For each cell of the matrix, find the first entry that gives it. `count` stands for none.
        first_entry = np.full(shape, count, np.int32)
        np.minimum.at(first_entry, (sets, columns), np.arange(count, dtype=np.int32))
        earlier = first_entry[sets, columns]

        conflicts = np.flatnonzero(values != values[earlier])
        if conflicts.size > 0:
            later = conflicts[0]
            here = show(float(values[later]), 15)
            there = show(float(values[earlier[later]]), 15)
            cause = (
                f"this pair is given twice: {here} here, but {there} in row {rows[earlier[later]]}"
            )
            (measure,) = layout.columns_with(layout.measure or "")
            raise layout.stop(cause, row=int(rows[later]), column=measure.number)
        matrix = np.full(shape, Fraction(0), self.dtype)
        matrix[sets, columns] = values
        return matrix, first_entry < count
