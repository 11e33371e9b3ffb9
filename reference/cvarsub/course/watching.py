"""Check a student's exercise each time that they save it.

Words from other files:

- A `Verdict` is the outcome of checking one exercise.
- `Conditions` are the limits of a check, and the seed of its test inputs.
- `Progress` is the record in a student's folder of their seed, their hints and their verdicts.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TypeAlias

from cvarsub.course import folder as folders, runner
from cvarsub.course.catalog import Exercise
from cvarsub.course.progress import Progress
from cvarsub.course.verdict import Verdict

PAUSE = 0.2
"""The seconds between two looks at the folder."""

Snapshot: TypeAlias = dict[Path, tuple[int, int]]
"""For each Python file in the folder, when it was last saved and how large it is."""


def watch(
    folder: Path,
    exercises: Sequence[Exercise],
    conditions: Callable[[], runner.Conditions],
    seed: str | None,
) -> Iterator[tuple[Exercise, Verdict]]:
    """Check each exercise when its turn comes and at each save, until all have passed.

    To save another of the exercises is to make it the current one. Proofs are left out.
    `conditions` is called for each check, so that each gets fresh test inputs.
    """
    conditions()  # This refuses bad limits before any wait.
    progress = Progress(folder)
    graded = [exercise for exercise in exercises if exercise.graded]
    left = [each for each in graded if folders.state(folder, each, progress) != "passed"]
    while left:
        before = _snapshot(folder)
        # One exercise gives one pair, which the brackets on the left unpack.
        [(exercise, verdict)] = runner.check_and_record(folder, [left[0]], conditions(), seed)
        yield exercise, verdict
        # A file that was saved during the check may no longer be the one that passed.
        if verdict.passed and not _saved(before, _snapshot(folder)):
            left.remove(exercise)
            continue
        saved = _wait_for_a_save(folder, before)
        first = [each for each in graded if folders.work_in(folder, each) in saved]
        left = first + [each for each in left if each not in first]


def _wait_for_a_save(folder: Path, before: Snapshot) -> set[Path]:
    """Return the files saved, once the folder is still. An editor may save in several steps."""
    last = before
    while True:
        time.sleep(PAUSE)
        now = _snapshot(folder)
        saved = _saved(before, now)
        if saved and now == last:
            return saved
        last = now


def _saved(before: Snapshot, after: Snapshot) -> set[Path]:
    """Return the files that are new or changed."""
    return {path for path in after if after[path] != before.get(path)}


def _snapshot(folder: Path) -> Snapshot:
    """Note the time and size of each Python file. Hidden files are an editor's own."""
    snapshot = {}
    for path in folder.iterdir():
        if path.suffix.lower() == ".py" and not path.name.startswith("."):
            with suppress(OSError):  # The file can vanish in the middle of a save.
                status = path.stat()
                snapshot[path] = (status.st_mtime_ns, status.st_size)
    return snapshot
