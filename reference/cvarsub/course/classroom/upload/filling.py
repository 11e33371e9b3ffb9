"""Write the marks into a grade sheet, and list what is left for the teacher to do.

A mark is written only where it is certain. Every other cell stays as it was. That includes Moodle's
"Last modified (grade)", by which Moodle refuses to overwrite a grade that has changed since.

Words from other files:

- An `Entry` is a student's row of a `GradeSheet`.
- A `Grade` is one student's result. If it is `placed`, its `id` is that of their entry.
"""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cvarsub.course.classroom.download import CLUTTER
from cvarsub.course.classroom.grading import Grade
from cvarsub.course.classroom.table import cell
from cvarsub.course.classroom.upload.sheet import CANVAS, Entry, GradeSheet, number


class ToDo(NamedTuple):
    """Something for the teacher to look at. `mark` is empty if none was written."""

    student: str
    id: str
    mark: str
    reason: str


@dataclass(frozen=True)
class Filled:
    """The text of the file to upload, how many marks are in it, and what is left to do."""

    text: str
    marks: int
    to_do: list[ToDo]


def fill(sheet: GradeSheet, grades: Sequence[Grade]) -> Filled:
    """Give each row of the sheet its mark, or else a reason why it has none."""
    unplaced = [grade for grade in grades if grade.handed_in and not grade.placed]
    to_do = []
    marks = {}
    for entry in sheet.entries:
        own = [grade for grade in grades if grade.placed and grade.id == entry.id]
        if entry.is_test_student and not own:
            continue
        obstacle = _obstacle(entry, own, some_work_is_unplaced=bool(unplaced))
        if obstacle:
            to_do.append(ToDo(entry.name, entry.id, mark="", reason=obstacle))
            continue
        mark = sheet.scaled(own[0].score, own[0].max_score)
        marks[entry.row] = mark
        for doubt in _doubts(sheet, entry, own[0], mark):
            to_do.append(ToDo(entry.name, entry.id, mark, doubt))
    for grade in unplaced:
        reason = f"scored {grade.score} of {grade.max_score}, but has no row: {grade.note}"
        to_do.append(ToDo(grade.student, grade.id, mark="", reason=reason))
    return Filled(_text(sheet, marks), len(marks), to_do)


def _obstacle(entry: Entry, own: list[Grade], some_work_is_unplaced: bool) -> str:
    """Say why a row gets no mark, given the grades that claim it. This is empty if it gets one."""
    if entry.closed:
        return entry.closed
    if not own and some_work_is_unplaced:
        return "handed in nothing, unless some work that has no row is theirs"
    if not own:
        return "handed in nothing"
    if len(own) > 1:
        scores = " and ".join(str(grade.score) for grade in own)
        return f"{len(own)} submissions belong to this row, with the scores {scores}"
    statuses = {verdict.status for verdict in own[0].marks.values()}
    if statuses == {"missing"}:
        return "handed in none of these exercises, or in a form that cannot be read"
    if "unmarked" in statuses:
        return "their seed is not known, so correct the roster and grade again"
    return ""


def _doubts(sheet: GradeSheet, entry: Entry, grade: Grade, mark: str) -> list[str]:
    """List the reasons to look again at a mark that was written."""
    doubts = []
    present = cell(sheet.table.rows[entry.row], sheet.column)
    if present and number(present) != number(mark):
        doubts.append(f"replaces the sheet's {present}")
    if grade.remarks or grade.work.notes:
        doubts.append(grade.note)
    for file in grade.work.unused:
        may_be_work = file.parts[-1].lower().endswith((".zip", ".py"))
        if may_be_work and file.fault not in ("", CLUTTER):
            doubts.append(f"{file} was not read: {file.fault}")
    return doubts


def _text(sheet: GradeSheet, marks: dict[int, str]) -> str:
    """Write the table with these marks, which are listed by row."""
    table = sheet.table
    rows = [list(row) for row in table.rows]
    for position, mark in marks.items():
        row = rows[position]
        row += [""] * (len(table.header) - len(row))
        row[sheet.column] = mark
    # Canvas finds out whether it is commas or semicolons. Moodle expects commas.
    keeps_semicolons = sheet.platform == CANVAS and table.delimiter == ";"
    text = io.StringIO()
    if table.has_mark:
        text.write("\ufeff")
    writer = csv.writer(text, delimiter=";" if keeps_semicolons else ",")
    writer.writerows([table.header, *rows])
    return text.getvalue()
