"""Turn a download and a roster into one submission for each student.

Words from other files:

- A `File` is one file of the platform's download. Its `parts` are the names along its path.
- `Handed` is such a file with its path as the student gave it, and what the platform says of it.
- `Picked` is one student's files, sorted into those that count (`used`) and the rest (`unused`).
- A `Person` is a student, and the *roster* is the teacher's list of them. A `Match` is a person's
  row there, if certain.
- A `Place` is a submission's rows of the platform's `GradeSheet`. A group has one for each member.
- The *seed* gives a student their own numbers for work by hand.
"""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from cvarsub.course.catalog import Exercise
from cvarsub.course.classroom import download, picking, roster as rosters
from cvarsub.course.classroom.download import File
from cvarsub.course.classroom.owners import owners
from cvarsub.course.classroom.picking import Handed, Picked
from cvarsub.course.classroom.roster import Match, Person
from cvarsub.course.classroom.upload import placing
from cvarsub.course.classroom.upload.placing import Place
from cvarsub.course.classroom.upload.sheet import MOODLE, GradeSheet
from cvarsub.errors import InputError

ABSENT = "no submission"


class Member(NamedTuple):
    """A member of a group, with the platform's id for them and the roster's."""

    name: str
    id: str
    roster_id: str


@dataclass(frozen=True)
class Submission:
    """One student or one group, and their work."""

    person: Person
    """Their `id` is the platform's, and never the roster's."""
    work: Picked | None
    """None if they handed in nothing."""
    late: bool | None = None
    """None where the download does not say."""
    unknown: bool = False
    """There is a roster, but it does not say who this is. So there is no seed to mark against."""
    notes: tuple[str, ...] = ()
    roster_id: str = ""
    placed: bool = False
    """Whether the platform's grade sheet has a row that is surely this student's."""
    members: tuple[Member, ...] = ()


def collect(
    source: Path,
    out: Path,
    exercises: Sequence[Exercise],
    roster: Sequence[Person] | None,
    seed: str | None,
    sheet: GradeSheet | None = None,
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
    places = placing.place(list(owned), sheet)
    names = [_names_of(person, place, rows) for person, place in zip(owned, places, strict=True)]
    # Everyone is matched at once, since a name is certain only if it fits nobody else.
    everyone = list(dict.fromkeys(chain.from_iterable(names)))
    matches = dict(zip(everyone, rosters.match(everyone, rows), strict=True))
    found = []
    for own, place, (person, *members) in zip(owned.values(), places, names, strict=True):
        submission = _placed(_submission(replace(person, seed=seed), own, exercises), place)
        if members:
            submission = _with_members(submission, members, matches)
        if roster is not None and members:
            own_matches = [matches[one] for one in (person, *members)]
            submission = _with_a_members_seed(submission, own_matches, exercises)
        elif roster is not None:
            submission = _identified(submission, matches[person])
        found.append(submission)
    matched = [match.row for match in matches.values()]
    may_be_in_group = any(map(_may_hide_members, found))
    found += [_absentee(row, everyone, may_be_in_group) for row in rows if row not in matched]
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


def _names_of(person: Person, place: Place, roster: Sequence[Person]) -> list[Person]:
    """Return who handed the work in, followed by any members, as the grade sheet knows them."""
    addresses = {row.email for row in roster}
    known = []
    for entry in place.entries:
        # An address tells namesakes apart. One that the roster lacks may just be a second address.
        email = entry.email if entry.email in addresses else ""
        known.append(Person(entry.name, entry.id, email, platform=person.platform))
    if place.is_group:  # A group's number is dropped, so that nobody takes it for a student's.
        return [replace(person, id=""), *known]
    return known or [person]


def _placed(submission: Submission, place: Place) -> Submission:
    """Add what the grade sheet says."""
    notes = (place.note, *submission.notes) if place.note else submission.notes
    return replace(submission, placed=bool(place.entries) and not place.is_group, notes=notes)


def _with_members(
    group: Submission, people: Sequence[Person], matches: dict[Person, Match]
) -> Submission:
    """List a group's members, under their names on the roster where they have one."""
    members = []
    for person in people:
        row = matches[person].row or Person(person.name)
        members.append(Member(row.name, person.id, roster_id=row.id))
    return replace(group, members=tuple(members))


def _with_a_members_seed(
    group: Submission, matches: Sequence[Match], exercises: Sequence[Exercise]
) -> Submission:
    """Mark a group on any member's seed, or on its own if the roster has a row for the group."""
    assert group.work is not None
    allowed = [match.row.seed for match in matches if match.row and match.row.seed]
    stamped = picking.seeds_in(group.work, exercises)
    seed = picking.seed_to_mark_by(stamped, allowed) or group.person.seed
    return replace(group, person=replace(group.person, seed=seed), unknown=seed is None)


def _identified(submission: Submission, match: Match) -> Submission:
    """Add what the roster says."""
    notes = (match.note, *submission.notes)
    if match.row is None:
        if _may_hide_members(submission) and submission.person.id:
            notes += (f"if this is a group, {submission.person.id} is no student's id",)
        # A student who is not on the roster can still be marked, if a seed was given for all such.
        return replace(submission, unknown=not submission.person.seed, notes=notes)
    person = replace(match.row, id=submission.person.id)
    return replace(submission, person=person, roster_id=match.row.id, notes=notes)


def _may_hide_members(submission: Submission) -> bool:
    """Say whether this may be the work of a group on Moodle whose members we do not know.

    A person who was found on the roster has its row's details, and so no platform.
    """
    return submission.person.platform == MOODLE and not (submission.placed or submission.members)


def _absentee(row: Person, present: Iterable[Person], may_be_in_group: bool) -> Submission:
    """Make the empty submission of a student on the roster to whom no work was matched."""
    note = ABSENT
    if any(rosters.same_name(person.name, row.name) for person in present):
        note = f"{ABSENT} that is surely theirs"
    elif may_be_in_group:
        note = f"{ABSENT} in their name; if they worked in a group, give --fill Moodle's worksheet"
    return Submission(replace(row, id=""), work=None, notes=(note,), roster_id=row.id)


def _strays(files: list[File], owned: dict[Person, list[Handed]]) -> dict[File, str]:
    """Give a reason for each file that no student owns."""
    taken: set[File] = set()
    for own in owned.values():
        taken.update(handed.file for handed in own)
    return {file: file.fault or "belongs to no student" for file in files if file not in taken}
