"""Fill a student's folder, find the work in it, and say how far that has come.

Words from other files:

- A *starter* is the file that a student is given to fill in.
- The *seed* gives a student their own numbers for work by hand.
- A `Verdict` is the outcome of checking one exercise.
- `Progress` is the record in a student's folder of their seed, their hints and their verdicts.
"""

import hashlib
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from cvarsub.course import materials
from cvarsub.course.catalog import Exercise, all_exercises, in_course_order
from cvarsub.course.progress import Progress
from cvarsub.course.verdict import Verdict
from cvarsub.errors import InputError

PYTEST_FILE = "test_exercises.py"
PYTEST_TEXT = '''"""Run `pytest` in this folder to check every exercise in it."""

from cvarsub.course.testing import checks_beside

test_exercise = checks_beside(__file__)
'''


def existing(path: Path) -> Path:
    """Return the path, and refuse it if it is not a folder."""
    if not path.exists():
        raise InputError(f"{path}: no such folder")
    if not path.is_dir():
        raise InputError(f"{path}: is not a folder")
    return path


def work_in(folder: Path, exercise: Exercise) -> Path | None:
    """Find the student's file. Its number does not matter, as a later release may renumber."""
    usual = folder / exercise.filename
    if usual.is_file():
        return usual
    # 03_cvar.py becomes cvar.py, and the pattern allows any number before that, or none.
    unnumbered = exercise.filename.partition("_")[2]
    pattern = re.compile(rf"(\d+_)?{re.escape(unnumbered)}", re.IGNORECASE)
    found = [path for path in folder.iterdir() if pattern.fullmatch(path.name) and path.is_file()]
    # If several files fit, we take the first in the alphabet, so that it is always the same one.
    return min(found, default=None)


def present(folder: Path) -> list[Exercise]:
    """List the exercises that have a file here, in the order of the chapters."""
    return [exercise for exercise in in_course_order() if work_in(folder, exercise)]


def start(
    folder: Path, exercises: Iterable[Exercise], seed: str | None
) -> tuple[list[str], list[str]]:
    """Copy in the starters that are not there yet. Return the names written, and those kept."""
    if folder.exists():
        existing(folder)
    progress = Progress(folder)
    seed = progress.seed if seed is None else materials.check_seed(seed)
    folder.mkdir(parents=True, exist_ok=True)
    _refuse_other_seeds(folder, seed)
    written = []
    kept = []
    for exercise in exercises:
        found = work_in(folder, exercise)
        if found is not None:
            kept.append(found.name)
            continue
        is_new = _create(folder / exercise.filename, materials.starter(exercise, seed))
        if is_new:
            written.append(exercise.filename)
        else:
            kept.append(exercise.filename)
    _create(folder / PYTEST_FILE, PYTEST_TEXT)
    progress.save(changes={}, seed=seed)
    return written, kept


def _refuse_other_seeds(folder: Path, seed: str) -> None:
    """Keep one folder from holding the numbers of two seeds."""
    for exercise in all_exercises():
        path = work_in(folder, exercise)
        if path is None:
            continue
        seed_in_file = materials.seed_in(path)  # Only work by hand has one.
        if seed_in_file not in (None, seed):
            raise InputError(
                f"{path} has the numbers of seed {seed_in_file!r}, not {seed!r}; "
                "give that seed, or start in a new folder"
            )


def _create(path: Path, text: str) -> bool:
    """Write a file unless the name is taken, and say whether it was written."""
    try:
        # The mode "x" makes a new file, and refuses to touch one that exists.
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        return False
    return True


class Job(NamedTuple):
    """A file whose check has to run."""

    name: str
    path: str
    seed: str


def plan(folder: Path, exercise: Exercise, seed: str | None, fallback: str) -> Job | Verdict:
    """Return the job that checks an exercise, or the verdict if no code needs to run.

    The job's seed is `seed` if that is given, or else the file's own, or else `fallback`.
    """
    name = exercise.name
    try:
        path = work_in(folder, exercise)
        if path is None:
            return Verdict(name, "missing", f"There is no file {exercise.filename}.")
        if not exercise.graded:
            if materials.is_starter(path.read_bytes(), exercise):
                return Verdict(name, "to do", "No proof yet. A proof is not graded by machine.")
            return Verdict(name, "to be read", "A proof is not graded by machine.")
        seed_in_file = materials.seed_in(path)
    except (InputError, OSError) as error:
        return Verdict(name, "failed", f"The file cannot be read: {error}.")
    if seed is not None and seed_in_file not in (None, seed):
        message = f"The file has the numbers of seed {seed_in_file!r}, not {seed!r}."
        return Verdict(name, "failed", message)
    # `or` gives the first of the three seeds that is not None.
    return Job(name, str(path.absolute()), seed or seed_in_file or fallback)


def digest(path: Path) -> str:
    """Return a short fingerprint, by which to tell whether a file has changed since its check."""
    return hashlib.sha256(path.read_bytes()).hexdigest()[:16]


def state(folder: Path, exercise: Exercise, progress: Progress) -> str:
    """Say how far an exercise has come, without running it.

    It is `missing`, or `to do` while it is the starter. It is `passed` or `failed` if it has not
    changed since its last check, and `edited` if it has. A proof that is begun is `written`.
    """
    path = work_in(folder, exercise)
    if path is None:
        return "missing"
    entry = progress.of(exercise.name)
    is_unchanged = entry.get("checked") == digest(path)
    if is_unchanged and entry.get("status") in ("passed", "failed"):
        return str(entry["status"])
    if materials.is_starter(path.read_bytes(), exercise):
        return "to do"
    return "edited" if exercise.graded else "written"


def next_up(folder: Path, progress: Progress) -> Exercise | None:
    """Return the first exercise here that is not done."""
    for exercise in present(folder):
        if state(folder, exercise, progress) not in ("passed", "written"):
            return exercise
    return None
