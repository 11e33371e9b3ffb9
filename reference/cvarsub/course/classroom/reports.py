"""Write the marks down: a gradebook, the files left out, the proofs, and each student's results.

A `Grade` is one student's result. Its `marks` have a verdict for each exercise. The *seed* gives a
student their own numbers for work by hand, and `instances` is the seed of the test inputs.
"""

import json
import re
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, count
from pathlib import Path
from typing import Any, NamedTuple

from cvarsub.course import materials
from cvarsub.course.classroom import feedback
from cvarsub.course.classroom.grading import Grade
from cvarsub.course.classroom.upload.filling import Filled, ToDo
from cvarsub.errors import InputError
from cvarsub.inputs.files.writing import csv_text, write_whole

GRADEBOOK = "gradebook.csv"
UNUSED = "unused.csv"
RESULTS = "results.json"
FEEDBACK = "feedback.html"
PROOFS = "proofs.html"
UPLOAD = "upload.csv"
TO_DO = "to-do.csv"

_LATE = {True: "yes", False: "no", None: ""}

_LONGEST_NAME = 60
"""A folder takes this many characters of a student's name, which keeps its path short."""

_UNFIT_FOR_A_FOLDER = re.compile(
    r'[<>:"/\\|?*\x00-\x1f]'  # Windows forbids these characters.
    r"|^\."  # A leading dot hides a folder.
    r"|[. ]$"  # Windows drops these from the end.
    r"|^(?=(?i:con|prn|aux|nul|com\d|lpt\d)(\.|$))"  # Windows keeps these names for devices.
)


class Unused(NamedTuple):
    """A file of the download that was not used."""

    file: str
    student: str
    reason: str


def gradebook(grades: Sequence[Grade], instances: int) -> str:
    """Return a CSV with a row for each student. `instances` is the seed of the test inputs."""
    # Every student is marked on the same exercises, so the first can supply the header.
    names = [exercise.name for exercise in grades[0].marks]
    totals = ["score", "max_score", "instances", "note"]
    rows: list[list[object]] = [["student", "seed", *names, *totals, "id", "late", "roster_id"]]
    for grade in grades:
        row: list[object] = [grade.student, grade.seed]
        for exercise, verdict in grade.marks.items():
            if exercise.graded and verdict.status != "unmarked":
                row.append(int(verdict.passed))
            else:  # A proof's cell says whether there is one to read.
                row.append(verdict.status)
        row += [grade.score, grade.max_score, instances, grade.note]
        row += [grade.id, _LATE[grade.late], grade.roster_id]
        rows.append(row)
    return _for_spreadsheets(rows)


def _for_spreadsheets(rows: Sequence[Sequence[object]]) -> str:
    """Write the rows as CSV, after the mark that tells Excel that the names are in UTF-8."""
    return "\ufeff" + csv_text(rows)


def results(grade: Grade, instances: int, remarks: Sequence[str] = ()) -> dict[str, Any]:
    """Put a grade in the form that Gradescope reads from an autograder."""
    tests = [
        {
            "name": exercise.name,
            "number": str(exercise.number),
            "score": int(verdict.passed),
            "max_score": int(exercise.graded),
            # Without this a proof, worth 0 of 0, would show as passed even if it were missing.
            "status": "passed" if verdict.status in ("passed", "to be read") else "failed",
            "output": verdict.text() or "Passed.",
            "visibility": "visible",
        }
        for exercise, verdict in grade.marks.items()
    ]
    again = f"To repeat these checks: cvarsub exercise check --instances {instances}"
    return {
        "score": grade.score,
        "output": "\n".join([*remarks, again]),
        "output_format": "text",
        "test_output_format": "text",
        "extra_data": {"format": materials.FORMAT, "seed": grade.seed, "instances": instances},
        "tests": tests,
    }


def write(
    out: Path,
    grades: Sequence[Grade],
    unused: Sequence[Unused],
    instances: int,
    filled: Filled | None,
) -> dict[Path, Path]:
    """Write every report, and return where each went, which is elsewhere if it was locked."""
    texts = {
        out / GRADEBOOK: gradebook(grades, instances),
        out / UNUSED: _for_spreadsheets([Unused._fields, *unused]),
    }
    if filled is not None:
        texts[out / UPLOAD] = filled.text
        texts[out / TO_DO] = _for_spreadsheets([ToDo._fields, *filled.to_do])
    proofs = [exercise for exercise in grades[0].marks if not exercise.graded]
    if proofs:
        texts[out / PROOFS] = feedback.proofs_page(grades, proofs)
    taken: set[str] = set()
    for grade in grades:
        if not grade.handed_in:
            continue
        name = _folder_name(grade, taken)
        taken.add(name.casefold())
        # A lone student's results lie beside the gradebook. In a class, each has a folder.
        home = out if len(grades) == 1 else out / "students" / name
        texts[home / RESULTS] = json.dumps(results(grade, instances), indent=2) + "\n"
        texts[home / FEEDBACK] = feedback.student_page(grade, instances)
    return {path: write_somewhere(path, text) for path, text in texts.items()}


def _folder_name(grade: Grade, taken: set[str]) -> str:
    """Return a name that every system allows. If it is taken, add the id, or else a number."""
    # `count(2)` is 2, 3, 4, … without end. Each name is made only when `next` asks for it.
    numbers = (f" {number}" for number in count(2))
    endings = chain(["", f" {grade.id}".rstrip()], numbers)
    stem = grade.student[:_LONGEST_NAME]
    names = (_UNFIT_FOR_A_FOLDER.sub("_", stem + ending) for ending in endings)
    return next(name for name in names if name.casefold() not in taken)


def write_somewhere(path: Path, text: str) -> Path:
    """Write the text to `path` if that can be done, and return where it went.

    Excel locks a file that it has open. Then we take a new name, and at worst a new folder.
    """
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in count(2))
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        spare = next(other for other in numbered if not other.exists())
        for place in (path, spare):
            with suppress(InputError, OSError):
                write_whole(place, text)
                return place
    place = Path(tempfile.mkdtemp(prefix="cvarsub-grades-"), path.name)
    write_whole(place, text)
    return place
