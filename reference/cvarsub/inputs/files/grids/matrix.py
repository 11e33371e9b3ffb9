"""This module reads the cells of a matrix. Its layout has given every row and column a role."""

from collections import defaultdict
from fractions import Fraction

import numpy as np

from cvarsub.inputs.advice import advise
from cvarsub.inputs.files.grids.names import DistinctNames, read_name
from cvarsub.inputs.files.grids.numbers import Numbers
from cvarsub.inputs.files.layouts.matrix import ATTRIBUTES
from cvarsub.inputs.files.record import NOTHING, Axis, Grid, Layout, Line
from cvarsub.inputs.files.titles import fold
from cvarsub.inputs.numerals import quoted
from cvarsub.paper.arithmetic import Array


def read_matrix(numbers: Numbers) -> Grid:
    """Read a matrix, with or without names, costs and weights."""
    layout = numbers.layout
    columns = _data_columns(numbers)
    positions = list(columns.values())
    beside = layout.columns_with(*ATTRIBUTES[layout.down])
    untitled = layout.columns_with("empty")
    names_column = layout.column("names")
    names_at = 0 if names_column is None else names_column.number

    row_names = DistinctNames(numbers.tally, layout.down)
    attributes: dict[str, list[Fraction]] = defaultdict(list)
    rows = []
    lines = {line.number: line for line in layout.rows}
    for row, found in layout.table.rows():
        line = lines.get(row)
        cells = layout.padded(found)
        if line is not None and line.role in ATTRIBUTES[layout.across]:
            for name, column in columns.items():
                attributes[line.role].append(
                    _attribute(numbers, line.role, name, row, column, cells)
                )
        elif line is not None and line.role == layout.down:
            name = row_names.add(row, names_at, _spelling(line.label, layout.down, layout))
            _check_empty(layout, untitled, row, cells)
            for each in beside:
                number = _attribute(numbers, each.role, name, row, each.number, cells)
                attributes[each.role].append(number)
            rows.append(_numbers_of_row(numbers, row, positions, cells))

    values = np.array([row_values for row_values, _ in rows])
    given = np.array([row_given for _, row_given in rows])
    # Once some are left out, even our own numbers are needed to say which remain.
    any_ignored = bool(layout.options.ignore)
    if layout.down == "set":
        axis = Axis.simple(tuple(columns), named=bool(layout.titles) or any_ignored)
        return Grid(tuple(row_names.rows), {layout.across: axis}, values, given, dict(attributes))
    axis = Axis.simple(tuple(row_names.rows), named=names_column is not None or any_ignored)
    turned = np.ascontiguousarray(values.T)
    return Grid(tuple(columns), {layout.down: axis}, turned, given.T, dict(attributes))


def _data_columns(numbers: Numbers) -> dict[str, int]:
    """Return the position of each column of data, by its name."""
    layout = numbers.layout
    noun = layout.across
    columns: dict[str, int] = {}
    for line in layout.columns_with(noun):
        title = layout.titles[line.number] if layout.titles else line.label
        spelling = _spelling(title, noun, layout)
        name = read_name(numbers.tally, layout.top_row, line.number, spelling, noun)
        first = columns.setdefault(name, line.number)
        if first != line.number:
            cause = f"duplicate name: the {noun} {quoted(name)} is also in column {first + 1}"
            raise layout.stop_at(line, cause)
    return columns


def _spelling(label: str, noun: str, layout: Layout) -> str:
    """Return the label, but with the one spelling that we use for the set `(none)`."""
    is_nothing = noun == "set" and layout.measure != "probability" and fold(label) == NOTHING
    return NOTHING if is_nothing else label


def _check_empty(layout: Layout, untitled: list[Line], row: int, cells: list[str]) -> None:
    for column in untitled:
        if cells[column.number].strip():
            raise layout.stop(
                "there is a value, but the column has no name",
                advise("if the column is no data", ignore=[column.label]),
                row=row,
                column=column.number,
            )


def _attribute(
    numbers: Numbers, role: str, owner: str, row: int, column: int, cells: list[str]
) -> Fraction:
    if role == "cost" and owner == NOTHING:
        return Fraction(0)
    return numbers.attribute(role, row, column, cells[column])


def _numbers_of_row(
    numbers: Numbers, row: int, columns: list[int], cells: list[str]
) -> tuple[Array, Array]:
    """Return a row's numbers in these columns, and which of them were given."""
    read = numbers.amount
    if numbers.layout.measure == "probability":
        at_once = numbers.plain_probabilities([cells[column] for column in columns])
        if at_once is not None:
            return at_once
        read = numbers.probability
    found = [read(row, column, cells[column]) for column in columns]
    values = [numbers.zero if number is None else number for number in found]
    given = [number is not None for number in found]
    return np.array(values, object if numbers.exact else float), np.array(given)
