"""Read the export of Canvas's gradebook. It looks like this:

    Student,             ID,  SIS Login ID, Section, Week 1 (77),    Current Score
    ,                    ,    ,             ,        Manual Posting,
        Points Possible, ,    ,             ,        10.00,          (read only)
    "Lovelace, Ada",     101, ada,          A,       ,               0.00

The row of posting policies may be absent, and the name may take two columns. These titles are in
English whatever the teacher's language, but the numbers may have decimal commas. We go by Canvas's
`lib/gradebook_exporter.rb` and `lib/gradebook_importer.rb`.

A `Table` holds the cells of a CSV file, and an `Entry` is a student's row of a `GradeSheet`.
"""

import re

from cvarsub.course.classroom.table import Table, cell
from cvarsub.course.classroom.upload.sheet import CANVAS, Entry, GradeSheet, number
from cvarsub.errors import InputError

_ASSIGNMENT = re.compile(r"(?P<name>.*)\s\((?P<id>\d+)\)", re.DOTALL)
_TOTAL = re.compile(r"(Current|Final|Override) (Score|Points|Grade)")
"""To Canvas a column with these words is no assignment, even if its title ends in (2026)."""

_TEST_STUDENT = ("Student, Test", "Test Student")
"""Canvas enrols this student when a teacher tries the student's view."""

_CLOSED = {"EX": "excused", "N/A": "the assignment is not theirs, or is still anonymous"}


def is_export(table: Table) -> bool:
    """Say whether the table has the columns with which Canvas begins its export."""
    titles = table.titles
    begins_so = titles[:2] == ["student", "id"] or titles[:3] == ["lastname", "firstname", "id"]
    return begins_so and "section" in titles


def name_in(table: Table, row: list[str]) -> str:
    """Return the name in a row, with the surname first."""
    parts = [cell(row, column) for column in range(table.titles.index("id"))]
    return ", ".join(part for part in parts if part)


def is_about_assignments(table: Table, row: list[str]) -> bool:
    """Say whether this is the row of points or that of posting policies, and so no student's."""
    has_id = cell(row, table.titles.index("id")) != ""
    return not has_id and name_in(table, row) in ("", "Points Possible")


def is_test_student(table: Table, row: list[str]) -> bool:
    """Say whether this is the row of Canvas's own made-up student."""
    return name_in(table, row) in _TEST_STUDENT


def read(table: Table, assignment: str | None) -> GradeSheet:
    """Find the assignment's column, its points, and the students."""
    points = next((row for row in table.rows if cell(row, 0) == "Points Possible"), None)
    if points is None:
        raise InputError(f"{table.path}: the row Points Possible is gone; export the grades again")
    column = _chosen(table, _assignments(table, points), assignment)
    entries = []
    for position, row in enumerate(table.rows):
        if not is_about_assignments(table, row):
            entries.append(_entry(table, position, column))
    return GradeSheet(CANVAS, table, column, cell(points, column), entries)


def _assignments(table: Table, points: list[str]) -> list[int]:
    """List the assignments' columns. The others hold notes, or totals that are read only."""
    columns = []
    for column, title in enumerate(table.header):
        if not _ASSIGNMENT.fullmatch(title.strip()) or _TOTAL.search(title):
            continue
        # "(read only)" is in the teacher's language, so any text that is no number counts as that.
        worth = cell(points, column)
        if not worth or number(worth) is not None:
            columns.append(column)
    return columns


def _chosen(table: Table, columns: list[int], wanted: str | None) -> int:
    """Return the only assignment, or the only one that has the wanted title, name or id."""
    if not columns:
        raise InputError(f"{table.path}: it has no assignment; publish yours, and export again")
    fitting = columns
    if wanted is not None:
        name = wanted.strip().lower()
        fitting = [column for column in columns if name in _names(table.titles[column])]
    if len(fitting) == 1:
        return fitting[0]
    titles = ", ".join(repr(table.header[column]) for column in fitting or columns)
    fault = "there are several assignments" if fitting else f"no assignment is named {wanted!r}"
    raise InputError(f"{table.path}: {fault}; give --assignment with one of {titles}")


def _names(title: str) -> tuple[str, ...]:
    """Return what `week 1 (77)` may be called: just that, or `week 1`, or `77`."""
    found = _ASSIGNMENT.fullmatch(title)
    assert found is not None
    return title, found["name"].strip(), found["id"]


def _entry(table: Table, position: int, column: int) -> Entry:
    """Read a student's row. A cell that holds anything but a number is not ours to replace."""
    row = table.rows[position]
    name = name_in(table, row)
    student_id = cell(row, table.titles.index("id"))
    if not student_id.isdecimal():
        raise InputError(
            f"{table.path}: the ID of {name!r} is {student_id!r}, which is no id of Canvas's; "
            "give the file as Canvas wrote it"
        )
    present = cell(row, column)
    closed = ""
    if present and number(present) is None:
        closed = _CLOSED.get(present.upper(), f"the sheet has {present!r}, which is no number")
    return Entry(
        position, student_id, name, closed=closed, is_test_student=is_test_student(table, row)
    )
