"""Read the offline grading worksheet of a Moodle assignment. Its columns come in this order:

    Identifier, [Full name, Email address, …], Status, [Group], [Marker],
    Grade, Maximum grade or Scale, [Marking workflow state], Grade can be changed, …

Those in brackets may be absent. Every title is in the teacher's language, and so is the word in an
identifier such as `Participant 71`. So we know the columns by their order and by what they hold. We
go by Moodle's `mod/assign/gradingtable.php` and `mod/assign/feedback/offline/`.

A `Table` holds the cells of a CSV file, and an `Entry` is a student's row of a `GradeSheet`.
"""

import re

from cvarsub.course.classroom.table import Table, cell
from cvarsub.course.classroom.upload.sheet import MOODLE, Entry, GradeSheet, number
from cvarsub.errors import InputError

IDENTIFIER = re.compile(r"(?P<word>\D+?)\s*(?P<id>[0-9]+)")

_NO = {"no", "nein", "non", "não", "nee", "нет"}
"""What a locked row says under "Grade can be changed". In a language that is not here, the row
gets its mark, and Moodle passes over it."""

_NAME = 1
"""The column of the names, unless the marking is anonymous. Then the status stands there."""

_FEWEST_COLUMNS = 6


def is_worksheet(table: Table) -> bool:
    """Say whether the first row begins with an identifier."""
    if not table.rows or len(table.header) < _FEWEST_COLUMNS:
        return False
    return IDENTIFIER.fullmatch(cell(table.rows[0], 0)) is not None


def read(table: Table, assignment: str | None) -> GradeSheet:
    """Find the column of grades, the points, and the students. `assignment` may be its title."""
    for row in table.rows:
        if not IDENTIFIER.fullmatch(cell(row, 0)) or any(row[len(table.header) :]):
            raise InputError(
                f"{table.path}: the row that begins {cell(row, 0)!r} is not as Moodle wrote it; "
                "download the worksheet again"
            )
    column = _grade_column(table, assignment)
    has_names = _has_names(table, column)
    entries = [_entry(table, position, column, has_names) for position in range(len(table.rows))]
    return GradeSheet(MOODLE, table, column, cell(table.rows[0], column + 1), entries)


def _values(table: Table, column: int) -> set[str]:
    """Return the different texts in a column."""
    return {cell(row, column) for row in table.rows}


def _grade_column(table: Table, wanted: str | None) -> int:
    """Return the one column that looks like that of the grades, and has the wanted title."""
    columns = range(_NAME + 1, len(table.header) - 2)
    fitting = [column for column in columns if _holds_grades(table, column)]
    if not fitting and any(_holds_a_scale(table, column) for column in columns):
        raise InputError(
            f"{table.path}: the assignment is graded on a scale, and a score is no step of it; "
            "set its grade type to Point, or enter the grades by hand"
        )
    if not fitting:
        raise InputError(
            f"{table.path}: no column of grades stands before one with the maximum grade; "
            "give the worksheet as Moodle wrote it"
        )
    titles = " or ".join(repr(table.header[column]) for column in fitting)
    if wanted is not None:
        fitting = [column for column in fitting if table.titles[column] == wanted.strip().lower()]
    if len(fitting) != 1:
        raise InputError(
            f"{table.path}: a worksheet is for one assignment, and its grades seem to be in "
            f"{titles}; --assignment can only give that title"
        )
    return fitting[0]


def _holds_grades(table: Table, column: int) -> bool:
    """Say whether a column has only numbers, the next has one number, and the third has words."""
    grades = _values(table, column) - {""}
    maxima = _values(table, column + 1)
    words = _values(table, column + 2)
    if len(maxima) != 1 or any(number(text) is None for text in grades | maxima):
        return False
    return all(text != "" and number(text) is None and "@" not in text for text in words)


def _holds_a_scale(table: Table, column: int) -> bool:
    """Say whether every row lists the same steps of a scale here, one to a line."""
    values = _values(table, column)
    return table.titles[column] == "scale" or (len(values) == 1 and "\n" in min(values))


def _has_names(table: Table, grade_column: int) -> bool:
    """Say whether the second column has names, which mostly differ, and not statuses."""
    title = table.titles[_NAME]
    if title == "status" or grade_column == _NAME + 1:
        return False
    return title == "full name" or 2 * len(_values(table, _NAME)) > len(table.rows)


def _entry(table: Table, position: int, column: int, has_names: bool) -> Entry:
    """Read a student's row. `column` is that of the grades."""
    row = table.rows[position]
    identifier = IDENTIFIER.fullmatch(cell(row, 0))
    assert identifier is not None
    before = [cell(row, earlier) for earlier in range(_NAME + 1, column)]
    addresses = [text.lower() for text in before if "@" in text]
    # "Grade can be changed" comes after the maximum, or else after the workflow's state.
    after = {cell(row, column + 2).lower(), cell(row, column + 3).lower()}
    return Entry(
        row=position,
        id=identifier["id"],
        name=cell(row, _NAME) if has_names else identifier[0],
        email=addresses[0] if addresses else "",
        groups=tuple(before[-2:]),  # Only the marker can stand between the group and the grade.
        closed="the grade is locked on Moodle" if after & _NO else "",
    )
