"""Give each file of a download to its student.

A platform writes the student into the name of a file or a folder:

    Moodle    Ada Lovelace_12_assignsubmission_file_/03_cvar.py
    Canvas    lovelaceada_LATE_12_9001_03_cvar.py

Here 12 is the student's id, and 9001 is the number of the upload. In a group assignment, Moodle
gives the group's name and number instead, and no number for its `Default group`.

Without such names, each student has a folder or a zip. A *class folder* is one in which the
students lie side by side.

Words from other files:

- A `File` is one file of the platform's download. Its `parts` are the names along its path.
- `Handed` is such a file with its path as the student gave it, and what the platform says of it.
- A `Person` is a student, and the *roster* is the teacher's list of them.
- `CLUTTER` marks a file that a system or a tool made, and not the student.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from cvarsub.course.catalog import all_exercises
from cvarsub.course.classroom import picking, roster as rosters
from cvarsub.course.classroom.download import CLUTTER, File, Parts
from cvarsub.course.classroom.picking import Handed
from cvarsub.course.classroom.roster import Person
from cvarsub.course.classroom.upload.sheet import CANVAS, MOODLE
from cvarsub.errors import InputError

_MOODLE = re.compile(r"(?P<name>.+?)(_(?P<id>\d+))?_assignsubmission_[a-z]+_?(?P<file>.*)")
_CANVAS = re.compile(
    r"(?:(?P<name>[^.]+?)_)??"  # Anonymous grading leaves out the name.
    r"(?P<late>(?i:late)_)?"
    r"(?P<id>\d+|anon_[^_]+)_"
    r"(?:(?P<upload>[1-9]\d{0,19})_|(?=(?:text|link)\.html$))"  # Typed text has no upload number.
    r"(?P<file>.+)"
)


@dataclass(frozen=True)
class _Label:
    """What a platform's name says of a file."""

    class_folder: Parts
    person: Person
    handed: Handed


def owners(files: list[File], title: str, roster: Sequence[Person]) -> dict[Person, list[Handed]]:
    """Sort the files by student. `title` is the name of the download itself."""
    labels = _trusted_labels(files)
    owned: dict[Person, list[Handed]] = {}
    name_by_id: dict[str, str] = {}
    for file in files:
        if file in labels:
            label = labels[file]
            # One id is one student, under the first name that came with it.
            name = name_by_id.setdefault(label.person.id or label.person.name, label.person.name)
            student = replace(label.person, name=name)
            # `setdefault` starts an empty list the first time that we meet a student.
            owned.setdefault(student, []).append(label.handed)
    class_folders = {label.class_folder for label in labels.values()}
    if not labels:
        path, is_one_student = _unwrap(files, roster)
        if is_one_student:
            person = _sole_student(path, title, roster)
            return {person: [Handed(file, file.parts) for file in files]}
        class_folders = {path}
    # Any other folder or zip in a class folder is a student's too, and bears their name.
    for file in files:
        depths = [len(folder) for folder in class_folders if _is_under(file, folder)]
        if file in labels or not depths:
            continue
        below = file.parts[max(depths) :]
        # A file that lies loose in the class folder has no folder to name its student.
        if len(below) > 1:
            person = Person(_without_zip(below[0]))
            owned.setdefault(person, []).append(Handed(file, below[1:]))
    return owned


def _trusted_labels(files: list[File]) -> dict[File, _Label]:
    """Read the platforms' names, and drop those that only look like Canvas's.

    A student's own ada/hw_2026_10_cvar.py is given away by unlabelled work outside ada/.
    """
    labels = {file: _label_of(file) for file in files}
    unlabelled_work = [file for file in files if labels[file] is None and _is_work(file)]
    trusted = {}
    for file, label in labels.items():
        if label is None:
            continue
        # Only Canvas's names have an upload number. Moodle's are too long to come about by chance.
        could_be_chance = label.handed.upload > 0
        in_class_folder = (_is_under(other, label.class_folder) for other in unlabelled_work)
        if could_be_chance and not all(in_class_folder):
            continue
        trusted[file] = label
    return trusted


def _label_of(file: File) -> _Label | None:
    """Read the outermost part of a file's path that has the form of a platform's name."""
    for depth, part in enumerate(file.parts):
        moodle = _MOODLE.fullmatch(part)
        if moodle:
            return _label(file, depth, moodle, upload=0, late=None)
        is_file = depth + 1 == len(file.parts) or part.lower().endswith(".zip")
        canvas = _CANVAS.fullmatch(part)
        # Canvas makes no folders.
        if canvas and is_file and not _upload_is_exercise_number(canvas):
            upload = int(canvas["upload"] or 0)
            return _label(file, depth, canvas, upload, late=bool(canvas["late"]))
    return None


def _upload_is_exercise_number(canvas: re.Match[str]) -> bool:
    """Spot a name such as hw_1_11_master.py, in which 11 is the exercise's number."""
    ending = f"{canvas['upload']}_{canvas['file']}"
    return any(ending == exercise.filename for exercise in all_exercises())


def _label(file: File, depth: int, found: re.Match[str], upload: int, late: bool | None) -> _Label:
    """Build the label from the platform's name that was `found` at this depth of the path."""
    inside = file.parts[depth + 1 :]
    # The platform's name may end in the student's own name for the file, which we keep.
    if found["file"] or not inside:
        inside = (found["file"], *inside)
    platform = MOODLE if found.re is _MOODLE else CANVAS
    person = Person(found["name"] or found["id"], id=found["id"] or "", platform=platform)
    return _Label(file.parts[:depth], person, Handed(file, inside, upload, late))


def _unwrap(files: list[File], roster: Sequence[Person]) -> tuple[Parts, bool]:
    """Go in through folders that only wrap another.

    Return the folder reached, and whether it is one student's. If not, it is the class folder.
    """
    work = {file for file in files if _is_work(file)}
    path: Parts = ()
    while True:
        depth = len(path)
        inside = [file for file in files if _is_under(file, path) and file.fault != CLUTTER]
        deeper = [file for file in inside if len(file.parts) > depth + 1]
        folders = {file.parts[depth] for file in deeper}
        folders_with_work = {file.parts[depth] for file in deeper if file in work}
        has_loose_work = any(len(file.parts) == depth + 1 and file in work for file in inside)

        # Folders named on the roster, or work in several folders, show that these are students.
        if any(_is_listed(_without_zip(name), roster) for name in folders):
            return path, False
        if len(folders_with_work) > 1:
            return path, False
        if has_loose_work and folders_with_work and not path:
            raise InputError(
                f"the download holds exercises both loose and in {min(folders_with_work)}; "
                "put each student's files in a folder of their own"
            )
        if has_loose_work:
            return path, True
        if len(folders) > 1:
            return path, False
        if not folders:  # There is no work at all. A lone folder still stands for a student.
            return path, bool(path)
        path = (*path, folders.pop())


def _sole_student(path: Parts, title: str, roster: Sequence[Person]) -> Person:
    """Name the only student after a folder or the download, preferring a name on the roster."""
    names = [*map(_without_zip, path), title]
    for name in names:
        if _is_listed(name, roster):
            return Person(name)
    return Person(names[0])


def _is_listed(name: str, roster: Sequence[Person]) -> bool:
    """Say whether the roster has a student of this name."""
    return any(rosters.same_name(name, row.name) for row in roster)


def _is_work(file: File) -> bool:
    """Say whether the file is one of the exercises."""
    return picking.exercise_of(Handed(file, file.parts)) is not None


def _is_under(file: File, folder: Parts) -> bool:
    """Say whether the file lies in this folder, at any depth."""
    return file.parts[: len(folder)] == folder


def _without_zip(name: str) -> str:
    """Take .zip, in any case, off the end of a name, unless that is the whole name."""
    return re.sub(r"(?i)(?<=.)\.zip$", "", name)
