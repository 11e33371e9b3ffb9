"""Turn a download and a roster into one submission for each student.

Words from other files:

- A `File` is one file of the platform's download. Its `parts` are the names along its path.
- `Handed` is such a file with its path as the student gave it, and what the platform says of it.
- `Picked` is one student's files, sorted into those that count (`used`) and the rest (`unused`).
- A `Person` is a student, and the *roster* is the teacher's list of them. A `Match` is a person's
  row there, if certain.
- The *seed* gives a student their own numbers for work by hand.
"""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from cvarsub.course.catalog import Exercise
from cvarsub.course.classroom import download, picking, roster as rosters
from cvarsub.course.classroom.download import File
from cvarsub.course.classroom.owners import owners
from cvarsub.course.classroom.picking import Handed, Picked
from cvarsub.course.classroom.roster import Person
from cvarsub.errors import InputError

ABSENT = "no submission"


@dataclass(frozen=True)
class Submission:
    """One student, and their work."""

    person: Person
    work: Picked | None
    """None if they handed in nothing."""
    late: bool | None = None
    """None where the download does not say."""
    unknown: bool = False
    """There is a roster, but it does not say who this is. So there is no seed to mark against."""
    notes: tuple[str, ...] = ()


def collect(
    source: Path,
    out: Path,
    exercises: Sequence[Exercise],
    roster: Sequence[Person] | None,
    seed: str | None,
) -> tuple[list[Submission], dict[File, str]]:
    """Return a submission for each student, and why each other file belongs to none of them.

    The students are those in the download and those on the roster. `out` is the folder for the
    grades, which is not read. `seed` is for the students who have no row on the roster.
    """
    files = download.read(source, without=out)
    title = re.sub(r"(?i)\.zip$", "", Path(os.path.abspath(source)).name)
    rows = roster or ()
    owned = owners(files, title, rows)
    if not owned:
        raise InputError(
            f"{source}: no submissions; give a download from Canvas or Moodle, "
            "or a folder that holds a folder or a zip for each student"
        )
    matches = rosters.match(list(owned), rows)
    found = []
    for (person, own), match in zip(owned.items(), matches, strict=True):
        submission = _submission(replace(person, seed=seed), own, exercises)
        if roster is not None:
            submission = _identified(submission, match)
        found.append(submission)
    matched = [match.row for match in matches]
    found += [_absentee(row, owned) for row in rows if row not in matched]
    found.sort(key=lambda one: (rosters.plain(one.person.name), one.person.id))
    return found, _strays(files, owned)


def single(source: Path, exercises: Sequence[Exercise]) -> Picked:
    """Pick the work out of a zip or a folder that is known to be one student's."""
    files = [Handed(file, file.parts) for file in download.read(source)]
    return picking.pick(files, exercises)


def _submission(person: Person, own: list[Handed], exercises: Sequence[Exercise]) -> Submission:
    """Pick a student's work. It is late if any file that counts is late."""
    work = picking.pick(own, exercises)
    if work.used:
        counted = list(work.used.values())
        notes = tuple(work.notes)
    else:
        counted = own
        notes = ("no exercise files",)
    flags = [handed.late for handed in counted if handed.late is not None]
    # With no flags, the platform does not say who was late.
    late = any(flags) if flags else None
    return Submission(person, work=work, late=late, notes=notes)


def _identified(submission: Submission, match: rosters.Match) -> Submission:
    """Add what the roster says. The platform's id is kept, where there is one."""
    notes = (match.note, *submission.notes)
    if match.row is None:
        # A student who is not on the roster can still be marked, if a seed was given for all such.
        return replace(submission, unknown=not submission.person.seed, notes=notes)
    person = replace(match.row, id=submission.person.id or match.row.id)
    return replace(submission, person=person, notes=notes)


def _absentee(row: Person, present: Iterable[Person]) -> Submission:
    """Make the empty submission of a student on the roster to whom no work was matched."""
    has_namesake = any(rosters.same_name(person.name, row.name) for person in present)
    note = f"{ABSENT} that is surely theirs" if has_namesake else ABSENT
    return Submission(row, work=None, notes=(note,))


def _strays(files: list[File], owned: dict[Person, list[Handed]]) -> dict[File, str]:
    """Give a reason for each file that no student owns."""
    taken: set[File] = set()
    for own in owned.values():
        taken.update(handed.file for handed in own)
    return {file: file.fault or "belongs to no student" for file in files if file not in taken}
