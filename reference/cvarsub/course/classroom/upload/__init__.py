"""Put the marks into a platform's own grade sheet, so that the platform can import it again.

Read in this order:

1. `sheet` says what we need to know of a grade sheet.
2. `canvas` and `moodle` find that out, each for its own platform.
3. `placing` finds the rows that a submission belongs to.
4. `filling` writes the marks, and lists what is left for the teacher to do.
"""

from pathlib import Path

from cvarsub.course.classroom import table
from cvarsub.course.classroom.upload import canvas, moodle
from cvarsub.course.classroom.upload.sheet import GradeSheet
from cvarsub.errors import InputError


def read(path: Path, assignment: str | None) -> GradeSheet:
    """Read either platform's sheet. `assignment` names the column that is to get the marks."""
    cells = table.read(path)
    if canvas.is_export(cells):
        return canvas.read(cells, assignment)
    if moodle.is_worksheet(cells):
        return moodle.read(cells, assignment)
    raise InputError(
        f"{path}: this is neither Canvas's grade export, whose columns begin with Student and ID, "
        "nor Moodle's grading worksheet, whose rows begin like Participant 71; "
        "give the file as the platform wrote it"
    )
