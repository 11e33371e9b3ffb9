"""Find the rows of a grade sheet that each submission belongs to. Nothing is guessed.

On Canvas the number in a file's name is a student's id. On Moodle it may be a group's number, which
can equal some student's by chance. So there a number counts only if the name agrees with it too.

Words from other files:

- A `Person` is whoever a download names: with the platform's number for them, or by a folder alone.
- An `Entry` is a student's row of a `GradeSheet`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from cvarsub.course.classroom import roster as rosters
from cvarsub.course.classroom.roster import Person
from cvarsub.course.classroom.table import cell
from cvarsub.course.classroom.upload.sheet import CANVAS, MOODLE, Entry, GradeSheet
from cvarsub.errors import InputError


@dataclass(frozen=True)
class Place:
    """A submission's rows: one student's, or those of a group's members, or none."""

    entries: tuple[Entry, ...] = ()
    is_group: bool = False
    note: str = ""


def place(people: Sequence[Person], sheet: GradeSheet | None) -> list[Place]:
    """Give each of the people their place. Without a sheet, this can only tell groups apart."""
    if sheet is None:
        places = [Place()] * len(people)
    else:
        places = [_place(person, sheet) for person in people]
        _refuse_another_sheet(people, places, sheet)
    # Only Moodle's group for those who are in no group has no number. One group means all are.
    has_default_group = any(person.platform == MOODLE and not person.id for person in people)
    if not has_default_group and not any(found.is_group for found in places):
        return places
    return [_as_group(person, found) for person, found in zip(people, places, strict=True)]


def _as_group(person: Person, found: Place) -> Place:
    """Mark a submission of a group assignment whose members are not known."""
    if found.entries or person.platform != MOODLE:
        return found
    advice = "give --fill a worksheet that names its members, or enter their marks by hand"
    return replace(found, is_group=True, note=f"a group: {advice}")


def _refuse_another_sheet(people: Sequence[Person], places: list[Place], sheet: GradeSheet) -> None:
    """Refuse a sheet that is not for this download at all."""
    path = sheet.table.path
    platforms = {person.platform for person in people} - {""}
    if platforms and sheet.platform not in platforms:
        raise InputError(f"{path} is from {sheet.platform}, but the work is from {min(platforms)}")
    if not any(found.entries for found in places):
        raise InputError(
            f"{path}: no submission belongs to a row of it ({people[0].name}: {places[0].note}); "
            "is the sheet for another assignment, or is the marking anonymous?"
        )


def _place(person: Person, sheet: GradeSheet) -> Place:
    if person.platform != sheet.platform:
        return _by_name(person, sheet)
    numbered = next((entry for entry in sheet.entries if entry.id == person.id), None)
    if numbered and rosters.same_name(person.name, numbered.name):
        return Place((numbered,))
    if sheet.platform == CANVAS:
        if numbered:
            return Place((numbered,), note=f"handed in as {person.name}")
        return Place(note=f"the sheet has no id {person.id}")
    group = _by_group(person, sheet)
    if group is not None:
        return group
    if numbered is None:
        return Place(note="the sheet has no such participant or group")
    if _ends_with_name(person, numbered, sheet):
        return Place((numbered,))
    return Place(note=f"the sheet's {person.id} is {numbered.name}, so this may be a group")


def _by_name(person: Person, sheet: GradeSheet) -> Place:
    """Place a folder that bears only a name."""
    named = [entry for entry in sheet.entries if rosters.same_name(person.name, entry.name)]
    if not named:
        return Place(note="the sheet has no such name")
    if len(named) > 1:
        ids = " and ".join(entry.id for entry in named)
        return Place(note=f"the name fits the sheet's ids {ids}")
    return Place((named[0],))


def _by_group(person: Person, sheet: GradeSheet) -> Place | None:
    """Return the rows of the group with this name, or None if the sheet names no such group."""
    names: set[str] = set()
    for entry in sheet.entries:
        names.update(entry.groups)
    # Moodle drops some punctuation from the name of a file, so only the letters need agree.
    fitting = sorted(name for name in names if name and _letters(name) == _letters(person.name))
    if not fitting:
        return None
    if len(fitting) > 1:
        return Place(is_group=True)
    members = tuple(entry for entry in sheet.entries if fitting[0] in entry.groups)
    return Place(members, is_group=True, note=f"the work of {fitting[0]}")


def _ends_with_name(person: Person, entry: Entry, sheet: GradeSheet) -> bool:
    """Recognise the two other names that Moodle gives to one student's work.

    Under anonymous marking it is `Participant`, as in the identifier. And older releases give each
    member a copy of the group's work, named `Team A-Ada Lovelace` with the member's own number.
    """
    identifier = cell(sheet.table.rows[entry.row], 0)
    anonymous = identifier.removesuffix(entry.id)
    own_names = [_letters(entry.name), _letters(anonymous)]
    prefixes = ["", *map(_letters, entry.groups)]
    given = _letters(person.name)
    return any(given.startswith(start) and given[len(start) :] in own_names for start in prefixes)


def _letters(name: str) -> str:
    """Keep a name's letters and digits. A name that has none is kept whole."""
    return rosters.plain(name).replace(" ", "") or name
