"""This module finds the *marks* in a matrix: words that stand for numbers, such as ticks and `NA`.

The frame of a matrix is found by telling its words from its numbers. So the marks must first be
counted among the numbers, or a column of ticks would pass for a column of names.
"""

from collections import Counter

from cvarsub.inputs.files import cells as cell_kinds
from cvarsub.inputs.files.cells import is_number, is_text, tick
from cvarsub.inputs.files.tables.table import Table, cell_at, reach
from cvarsub.inputs.options import Options

SAMPLED_CELLS = 200
"""A guess looks at only so many cells of a row, which keeps it quick however wide the table is."""

_LONGEST_DOUBTFUL_MARK = 3
"""A short tick, such as `x` or `no`, may well be a name. A long one, such as `TRUE`, is not."""


def with_marks_as_numbers(table: Table, options: Options) -> list[list[str]]:
    """Return the first rows, with a number in the place of each mark."""
    rows = [list(cells) for cells in table.first_cells]
    top = next((position for position, cells in enumerate(rows) if reach(cells) > 1), 0)
    below = rows[top + 1 :]
    width = max(map(len, below), default=0)
    durations = _durations(below) if options.expects_losses else set()
    with_units = _with_units(below) if options.expects_losses else set()
    # If no other column has names, then times such as 08:00 in the first one are the names.
    second_on = below[0][1:SAMPLED_CELLS] if below else []
    names_come_later = any(_is_name(cell, options) for cell in second_on)

    seen = set()
    for column in range(min(width, SAMPLED_CELLS)):
        in_column = [cell_at(cells, column) for cells in below]
        marks = _marks_in(in_column, column, options)
        if column > 0 or names_come_later:
            marks |= durations.intersection(in_column)
        marks |= with_units.intersection(in_column)
        seen.update(marks)
        for cells in below:
            if cell_at(cells, column) in marks:
                cells[column] = _as_number(cells[column])
    if table.index is None:
        units = set(map(cell_kinds.unit_of, with_units))
        seen.update(cell for cell in rows[top][:SAMPLED_CELLS] if cell_kinds.unit_of(cell) in units)
        rows[top] = _top_row(rows[top], seen, bool(durations), options)
    return rows


def _top_row(cells: list[str], seen: set[str], has_durations: bool, options: Options) -> list[str]:
    """Return the top row, with numbers for its marks if it has no other words.

    It is then a row of data, and no header. `seen` has the marks that the rows below it have.
    """
    marks = set(seen)
    for cell in cells[:SAMPLED_CELLS]:
        if len(cell) > _LONGEST_DOUBTFUL_MARK and _is_mark(cell):
            marks.add(cell)
    after_corner = cells[1:SAMPLED_CELLS]
    has_number = any(map(is_number, after_corner))
    for cell in after_corner:
        is_duration = has_durations and cell_kinds.minutes(cell) is not None
        if is_duration or (has_number and _is_word_for_data(cell, options)):
            marks.add(cell)
    if any(is_text(cell) and cell not in marks for cell in after_corner):
        return cells
    return [_as_number(cell) if cell in marks else cell for cell in cells]


def _as_number(mark: str) -> str:
    """Return a number to stand for a mark. A gap or a duration gets one that no label would be."""
    return str(tick(mark) or 0) if _is_mark(mark) else "0.0"


def _marks_in(cells: list[str], column: int, options: Options) -> set[str]:
    """Return the marks among a column's cells, unless they are more likely to be names."""
    words = [cell for cell in cells if is_text(cell)]
    marks = [word for word in words if _is_mark(word)]
    if column > 0:
        marks = [word for word in words if _is_mark(word) or _is_word_for_data(word, options)]
        return set(marks) if 2 * len(marks) >= len(words) else set()
    # In the first column, x and y may well be names, but not if they repeat.
    are_short = all(len(mark) <= _LONGEST_DOUBTFUL_MARK for mark in marks)
    are_names = len(set(marks)) == len(cells) and are_short
    return set(marks) if len(marks) == len(words) and not are_names else set()


def _is_name(cell: str, options: Options) -> bool:
    is_data = _is_mark(cell) or _is_word_for_data(cell, options)
    return is_text(cell) and not is_data and cell_kinds.minutes(cell) is None


def _is_mark(cell: str) -> bool:
    """Return whether the cell is a tick, a dash or infinity."""
    return tick(cell) is not None or cell_kinds.is_blank(cell) or cell_kinds.is_infinite(cell)


def _is_word_for_data(cell: str, options: Options) -> bool:
    """Return whether the cell is one that `--missing` names, or among losses a word like `NA`."""
    if cell_kinds.is_missing(cell, options):
        return True
    return options.expects_losses and cell_kinds.says_no_value(cell)


def _with_units(rows: list[list[str]]) -> set[str]:
    """Return the cells like `39 min`, where the same word follows another number in their row."""
    found: set[str] = set()
    for cells in rows:
        units = {at: cell_kinds.unit_of(cell) for at, cell in enumerate(cells[:SAMPLED_CELLS])}
        counts = Counter(units.values())
        found.update(cells[at] for at, unit in units.items() if unit and counts[unit] > 1)
    return found


def _durations(rows: list[list[str]]) -> set[str]:
    """Return the cells like `0:04:30`, unless no row has two. Then they are names, as times are."""
    found: set[str] = set()
    for cells in rows:
        in_row = [cell for cell in cells[:SAMPLED_CELLS] if cell_kinds.minutes(cell) is not None]
        if len(in_row) > 1 or found:
            found.update(in_row)
    return found
