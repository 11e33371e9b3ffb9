"""Find the files that count, among all that one student handed in.

Students rename files, and hand some in twice. The files that claim to be the same exercise are
its *versions*. A version that is neither empty nor the starter is an *attempt*, and the latest
attempt counts.

Words from other files:

- A `File` is one file of the platform's download. Its `parts` are the names along its path. If it
  was not read, its `fault` says why.
- A *starter* is the file that a student is given to fill in.
- A file's *stamp* is its first line, which names its exercise and any seed.
"""

import re
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from cvarsub.course import materials, progress
from cvarsub.course.catalog import Exercise, all_exercises
from cvarsub.course.classroom import put_aside
from cvarsub.course.classroom.download import BROWSER_RECORD, CLUTTER, RECORDS, File, Parts
from cvarsub.errors import InputError

NOT_SET = "not among the exercises graded"
BLANK = "empty or still the starter, so another version counts"
ROUTINE = (CLUTTER, NOT_SET, BLANK)
"""Reasons for leaving a file out that no teacher need look into."""

AT_ONCE = 60
"""Files saved within this many seconds count as saved together. Times any closer may tell only
of the order in which a platform packed the files."""

_COPY = r"(?:[-_ ]*(?:\(\d{1,9}\)|\d{1,9}(?!\d)|copy))*"
"""What systems add to the name of a copy: ` (1)`, `-2` or ` copy`, any number of times."""

_MODULE = re.compile(r"(\w{1,60}/){0,4}\w{1,60}\.py")
"""A path that Python can import, and that is short enough to be written to the disk."""


class Handed(NamedTuple):
    """A file, with its path as the student gave it, and what the platform says of it."""

    file: File
    parts: Parts
    upload: int = 0
    """Canvas's number for it, which rises with time."""
    late: bool | None = None


@dataclass
class Picked:
    """The files to check, by their names in one folder, and why the others are left out."""

    used: dict[str, Handed] = field(default_factory=dict)
    unused: dict[File, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    earlier: dict[Exercise, list["Picked"]] = field(default_factory=dict)
    """The attempts that do not count, each with the modules that it imports."""
    put_aside: dict[Exercise, list["Picked"]] = field(default_factory=dict)
    """The further attempts that only the browser's record holds."""

    def contents(self, name: str) -> bytes:
        """Return what is in the used file of this name."""
        handed = self.used[name]
        return handed.file.data

    @contextmanager
    def folder(self) -> Iterator[Path]:
        """Put the used files in a temporary folder, for the length of the block."""
        with tempfile.TemporaryDirectory(prefix="cvarsub-", ignore_cleanup_errors=True) as home:
            for name in self.used:
                Path(home, name).parent.mkdir(parents=True, exist_ok=True)
                Path(home, name).write_bytes(self.contents(name))
            yield Path(home)


def pick(files: Sequence[Handed], exercises: Sequence[Exercise]) -> Picked:
    """Pick the latest attempt at each exercise, and the student's own modules that these import."""
    picked = Picked()
    versions_of: dict[Exercise, list[Handed]] = {}
    # Every file first gets a reason for being left out. Those that are used lose it at the end.
    for handed in files:
        exercise = exercise_of(handed)
        if handed.file.fault:
            picked.unused[handed.file] = handed.file.fault
        elif handed.parts[-1] in RECORDS:
            picked.unused[handed.file] = CLUTTER
        elif exercise is None:
            picked.unused[handed.file] = "not named like an exercise, and not imported by one"
        else:
            picked.unused[handed.file] = NOT_SET
            if exercise in exercises:
                versions_of.setdefault(exercise, []).append(handed)
    for exercise, versions in versions_of.items():
        attempts = [version for version in versions if _is_attempt(version, exercise)]
        # The starter counts only where there is no attempt at all.
        candidates = _latest(attempts or versions, exercise)
        first = candidates[0]
        others = candidates[1:] if attempts else []
        picked.used[exercise.filename] = first
        for version in versions:
            outranked = f"{first.file} counts instead"
            picked.unused[version.file] = outranked if version in attempts else BLANK
        picked.earlier[exercise] = [
            Picked(_with_companions({exercise.filename: attempt}, files))
            for attempt in _unlike(first, attempts)
        ]
        if any(other.file.data != first.file.data for other in others):
            picked.notes.append(f"cannot tell which {exercise.name} is latest; took {first.file}")
    for exercise in exercises:
        picked.put_aside[exercise] = _put_aside(exercise, files, versions_of.get(exercise, []))
    picked.used = _with_companions(picked.used, files)
    for handed in picked.used.values():
        picked.unused.pop(handed.file, None)
    return picked


def _put_aside(exercise: Exercise, files: Sequence[Handed], versions: list[Handed]) -> list[Picked]:
    """Return the attempts in the browser's records that are not among these versions."""
    seen = {version.file.data for version in versions}
    attempts = []
    for record in files:
        if record.parts[-1] != BROWSER_RECORD:
            continue
        for text in put_aside.texts(record.file, exercise):
            version = record._replace(file=File(record.file.parts, text))
            if text not in seen and _is_attempt(version, exercise):
                seen.add(text)
                attempts.append(Picked({exercise.filename: version}))
    return attempts


def _is_attempt(handed: Handed, exercise: Exercise) -> bool:
    """Say whether the student has written anything in this version."""
    data = handed.file.data
    is_empty = not materials.as_text(data).strip()
    return not is_empty and not materials.is_starter(data, exercise)


def _unlike(first: Handed, attempts: list[Handed]) -> list[Handed]:
    """Return one attempt for each text that differs from that of the first."""
    by_text = {attempt.file.data: attempt for attempt in attempts}
    return [attempt for text, attempt in by_text.items() if text != first.file.data]


def seeds_in(work: Picked, exercises: Sequence[Exercise]) -> dict[str, list[str]]:
    """Return each seed that is stamped on the work, with the exercises that bear it."""
    names: dict[str, list[str]] = {}
    for exercise in exercises:
        if not exercise.graded or exercise.filename not in work.used:
            continue
        with suppress(InputError):  # The verdict on that file says what is wrong with it.
            seed_in_file = materials.seed_of(work.contents(exercise.filename))
            if seed_in_file:
                # `setdefault` starts an empty list the first time that we meet a seed.
                names.setdefault(seed_in_file, []).append(exercise.name)
    return names


def seed_to_mark_by(seeds_in_files: Iterable[str], allowed: Sequence[str]) -> str | None:
    """Choose one of the allowed seeds, preferring one that is stamped on the work."""
    for found in seeds_in_files:
        if found in allowed:
            return found
    return allowed[0] if allowed else None


@cache
def _pattern(exercise: Exercise) -> re.Pattern[str]:
    """Return the pattern of the names that an exercise's file may have come to bear."""
    stem = exercise.name.replace("-", "[-_ ]")
    suffix = re.escape(Path(exercise.filename).suffix)
    # Notepad may add .txt, and a hidden extension gets typed twice.
    pattern = rf"(?P<number>\d+[-_ ])?{stem}(?P<copy>{_COPY}){suffix}({suffix}|\.txt)?"
    return re.compile(pattern, re.IGNORECASE)


def exercise_of(handed: Handed) -> Exercise | None:
    """Tell which exercise a file is by its name, or failing that by its stamp."""
    if handed.file.fault or handed.parts[-1] in RECORDS:
        return None
    for exercise in all_exercises():
        if _pattern(exercise).fullmatch(handed.parts[-1]):
            return exercise
    stamp = materials.stamp_in(handed.file.data)
    if stamp is None:
        return None
    by_name = {exercise.name: exercise for exercise in all_exercises()}
    return by_name.get(stamp["exercise"])


def _latest(versions: list[Handed], exercise: Exercise) -> list[Handed]:
    """Return the versions that may be the latest, with the likeliest first."""
    if len(versions) == 1:
        return versions

    def has_proper_name(handed: Handed) -> bool:
        name = _pattern(exercise).fullmatch(handed.parts[-1])
        return name is not None and name["number"] is not None

    def copy_numbers(handed: Handed) -> list[int]:
        name = _pattern(exercise).fullmatch(handed.parts[-1])
        if name is None:
            return []
        return [int(digits) for digits in re.findall(r"\d+", name["copy"])]

    # A name such as cvar_old.py counts only if no version has the right name.
    left = _highest(versions, has_proper_name)
    # Each further test decides only among the versions that tie in those before it.
    if all(map(_is_in_own_zip, left)):
        # A student's own zip tells when they worked, and they may upload two zips in any order.
        left = _saved_last(left)
    left = _highest(left, lambda handed: handed.upload)
    left = _saved_last(left)
    left = _highest(left, _copy_number_of_zip)
    left = _highest(left, copy_numbers)
    # The likeliest lies in the fewest folders, and has the shortest name.
    return sorted(left, key=lambda handed: (len(handed.parts), len(handed.parts[-1])))


def _is_in_own_zip(handed: Handed) -> bool:
    return any(part.lower().endswith(".zip") for part in handed.file.parts[:-1])


def _saved_last(versions: list[Handed]) -> list[Handed]:
    """Return the version that was saved last, and those that were saved together with it."""
    newest = max(handed.file.saved for handed in versions)
    return [handed for handed in versions if handed.file.saved > newest - AT_ONCE]


def _copy_number_of_zip(handed: Handed) -> int:
    """Return 2 for a file in `cvarsub-work (2).zip`, as a browser names its third download."""
    found = re.search(r"\((\d{1,9})\)\.zip/", "/".join(handed.parts), re.IGNORECASE)
    return int(found[1]) if found else 0


def _highest(versions: list[Handed], key: Callable[[Handed], Any]) -> list[Handed]:
    """Return all the versions that share the highest key."""
    top = max(map(key, versions))
    return [handed for handed in versions if key(handed) == top]


def _with_companions(chosen: dict[str, Handed], files: Sequence[Handed]) -> dict[str, Handed]:
    """Add the record of progress, and each module that is imported, directly or by another."""
    beside = _modules_beside(chosen.values(), files)
    used = dict(chosen)
    unread = list(chosen.values())
    while unread:
        imported = _words_in_imports(unread.pop().file)
        for path, handed in beside.items():
            package = re.split("[./]", path)[0]
            is_needed = path == progress.FILENAME or package in imported
            if is_needed and path not in used:
                used[path] = handed
                unread.append(handed)
    return used


def _modules_beside(chosen: Iterable[Handed], files: Sequence[Handed]) -> dict[str, Handed]:
    """Find the modules and the record in the chosen files' folders, by their paths from there."""
    homes = {handed.parts[:-1] for handed in chosen}
    readable = [handed for handed in files if not handed.file.fault]
    beside = {}
    for handed in sorted(readable, key=lambda handed: handed.upload):  # The last upload stays.
        for home in homes:
            if handed.parts[: len(home)] != home:
                continue
            path = "/".join(handed.parts[len(home) :])
            path = re.sub(r"-\d+\.py$", ".py", path)  # A second helper.py arrives as helper-1.py.
            if path == progress.FILENAME or _MODULE.fullmatch(path):
                beside[path] = handed
    return beside


def _words_in_imports(file: File) -> set[str]:
    """Return every word on a line that says `import`. The file need not be valid Python."""
    words = set()
    for line in materials.as_text(file.data).splitlines():
        if "import" in line:
            words.update(re.findall(r"\w+", line))
    return words
