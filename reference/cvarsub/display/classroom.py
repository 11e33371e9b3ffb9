"""Show a teacher the grades, the files that were written, and what is left to do.

Words from other files:

- A `Grade` holds one student's verdicts.
- A `GradeSheet` is the platform's own list of grades, and `Filled` is that with our marks in it.
- `written` maps each report to where it went, which is elsewhere if the file was locked.
- `terminal.labelled(label, …)` prints a paragraph with the label in its left margin.
- A pair such as `("late", "yellow")` is a text and the style to print it in.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path

from cvarsub.course.classroom import reports
from cvarsub.course.classroom.grading import Grade
from cvarsub.course.classroom.picking import ROUTINE
from cvarsub.course.classroom.reports import Unused
from cvarsub.course.classroom.upload.filling import Filled
from cvarsub.course.classroom.upload.sheet import MOODLE, GradeSheet
from cvarsub.display.terminal import Terminal
from cvarsub.display.words import count

MOST_UNUSED = 30
"""The screen shows this many of the files that were not used. The report lists them all."""


def show_grade(terminal: Terminal, grade: Grade) -> None:
    """Show one student's score, and any notes on it."""
    notes = []
    if grade.late:
        notes.append("late")
    if grade.note:
        notes.append(grade.note)
    score = f"{grade.score:>2} of {grade.max_score}"
    terminal.labelled(score, grade.student, (f"  {'; '.join(notes)}", "yellow"))


def show_unused(terminal: Terminal, unused: Sequence[Unused], listing: Path) -> None:
    """Show the unused files that may matter, and say where all of them are listed."""
    terminal.say()
    shown = [entry for entry in unused if entry.reason not in ROUTINE][:MOST_UNUSED]
    for entry in shown:
        terminal.labelled("not used", entry.file, (f": {entry.reason}", "dim"))
    if unused:
        terminal.labelled("listed", f"{count(len(unused), 'file')} not used, in {listing}")


def show_written(
    terminal: Terminal, out: Path, written: Mapping[Path, Path], grades: Sequence[Grade]
) -> None:
    """Say where the gradebook, the feedback and the proofs are."""
    # A lone student's page lies beside the gradebook. In a class, each has a folder.
    home = out if len(grades) == 1 else out / "students" / "NAME"
    terminal.labelled("wrote", f"{written[out / reports.GRADEBOOK]} and {home / reports.FEEDBACK}")
    if out / reports.PROOFS in written:
        terminal.labelled("to read", f"{written[out / reports.PROOFS]}. No score counts a proof.")


def show_filled(
    terminal: Terminal, sheet: GradeSheet, filled: Filled, grades: Sequence[Grade], upload: Path
) -> None:
    """Say which marks are ready to upload, and name each student who needs a look."""
    terminal.say()
    for item in filled.to_do:
        who = f"{item.student} ({item.id})" if item.id else item.student
        terminal.labelled(item.mark or "no mark", who, (f": {item.reason}", "yellow"))
    terminal.labelled(
        "upload",
        f"{upload} to {sheet.platform}. It has {count(filled.marks, 'mark')} in {sheet.title}, "
        f"where {grades[0].max_score} of {grades[0].max_score} is {sheet.points}.",
    )
    unset = []
    for exercise in grades[0].marks:
        statuses = {grade.marks[exercise].status for grade in grades}
        if exercise.graded and statuses <= {"missing", "to do"}:
            unset.append(str(exercise.number))
    if unset:
        warning = (
            f"Nobody has done exercise {', '.join(unset)}, and that lowers every mark. "
            "Name the exercises that you set with --only."
        )
        terminal.labelled("check", (warning, "yellow"))
    if sheet.platform == MOODLE:
        terminal.labelled(
            "Moodle",
            "passes over a grade that has changed since the worksheet was downloaded. "
            "Read the list that it shows before you confirm.",
        )


def show_warnings(terminal: Terminal, out: Path, written: Mapping[Path, Path]) -> None:
    """Point out each file that still has the marks of an earlier run."""
    for path, place in written.items():
        if path != place:
            why = f"{path} cannot be replaced; is it open in Excel? The new one is {place}"
            terminal.labelled("locked", (why, "yellow"))
    upload = out / reports.UPLOAD
    if upload.exists() and upload not in written:
        terminal.labelled("old", (f"{upload} is from an earlier run; give --fill again", "yellow"))
