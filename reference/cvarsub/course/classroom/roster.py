"""Read the class list, and find the row of it that a submission belongs to.

Nothing is ever guessed. A student's *keys* are their id and their email address, and these count
for more than a name.
"""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

from cvarsub.course import materials
from cvarsub.course.classroom import table
from cvarsub.course.classroom.upload import canvas
from cvarsub.course.classroom.upload.sheet import MOODLE
from cvarsub.errors import InputError

# Letters that Unicode does not split into a plain one and an accent.
_PLAIN = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th"}
)


@dataclass(frozen=True)
class Person:
    """A student, as the roster or a platform names them."""

    name: str
    id: str = ""
    email: str = ""
    seed: str | None = None
    """The seed that they were given; None to take their files' word for it."""
    platform: str = ""
    """Canvas or Moodle, if the name and the id come from the name that it gave to a file."""


class Match(NamedTuple):
    """A person's row of the roster, if that is certain, and a note for the teacher."""

    row: Person | None
    note: str = ""


def read(path: Path) -> list[Person]:
    """Read a CSV that has the column `student`, and perhaps `seed`, `id` and `email`."""
    roster: list[Person] = []
    for cells in _records(table.read(path)):
        name = cells.get("student")
        if not name:
            raise InputError(f"{path}: a row has no student")
        if len(name.splitlines()) > 1:
            raise InputError(f"{path}: a quotation mark is left open at {name.splitlines()[0]!r}")
        try:
            seed = materials.check_seed(cells.get("seed") or name)
        except InputError as error:
            raise InputError(f"{path}: in the row of {name!r}, {error}") from None
        new = Person(name, id=cells.get("id", ""), email=cells.get("email", "").lower(), seed=seed)
        for old in roster:
            if _same_key(old, new):
                raise InputError(f"{path}: {old.name!r} and {name!r} have the same id or email")
            if (old.name, old.id, old.email) == (name, new.id, new.email):
                raise InputError(f"{path}: {name!r} is listed twice; give each an id")
        roster.append(new)
    return roster


def _records(listed: table.Table) -> list[dict[str, str]]:
    """Return each student's cells by their titles. Canvas's export has other rows as well."""
    titles = listed.titles
    is_from_canvas = canvas.is_export(listed)
    if "student" not in titles and not is_from_canvas:
        raise InputError(f"{listed.path}: the roster needs a column named student in its first row")
    for title in ("student", "seed", "id", "email"):
        if titles.count(title) > 1:
            raise InputError(f"{listed.path}: two columns are named {title}")
    records = []
    for row in listed.rows:
        if "".join(row[len(titles) :]).strip():
            fault = f"{row[0]!r} has too many cells; quote a name with a comma"
            raise InputError(f"{listed.path}: {fault}")
        cells = {title: table.cell(row, column) for column, title in enumerate(titles)}
        if is_from_canvas:
            if canvas.is_about_assignments(listed, row) or canvas.is_test_student(listed, row):
                continue
            cells["student"] = canvas.name_in(listed, row)
        records.append(cells)
    return records


@cache
def plain(name: str) -> str:
    """Write a name without case or accents, and with spaces for its punctuation."""
    kept = []
    for character in unicodedata.normalize("NFKD", name.casefold()).translate(_PLAIN):
        if "\u0300" <= character <= "\u036f":  # These are the accents that NFKD has split off.
            continue
        is_letter_mark_or_number = unicodedata.category(character)[0] in "LMN"
        kept.append(character if is_letter_mark_or_number else " ")
    return "".join(kept)


def same_name(given: str, listed: str) -> bool:
    """Say whether two names have the same words in some order. Canvas leaves out the spaces."""
    given_words = plain(given).split()
    listed_words = plain(listed).split()
    given_letters = "".join(given_words)
    listed_letters = "".join(listed_words)
    # Names with no letters, or with unequal numbers of them, match only if they are identical.
    if not given_letters or len(given_letters) != len(listed_letters):
        return given == listed
    return _spells(given_letters, listed_words) or _spells(listed_letters, given_words)


def _spells(letters: str, words: list[str]) -> bool:
    """Say whether the letters begin with all these words, in some order."""
    if not words:
        return True
    for word in set(words):
        if letters.startswith(word):
            others = list(words)
            others.remove(word)
            if _spells(letters.removeprefix(word), others):
                return True
    return False


def _same_id(one: Person, other: Person) -> bool:
    return one.id != "" and one.id == other.id


def _same_key(one: Person, other: Person) -> bool:
    same_email = one.email != "" and one.email == other.email
    return same_email or _same_id(one, other)


def match(people: Sequence[Person], roster: Sequence[Person]) -> list[Match]:
    """Match each of the people to a row of the roster, where that can be done with certainty."""
    ids_are_comparable = _uses_the_same_ids(people, roster)
    candidates = {person: _rows_for(person, roster, ids_are_comparable) for person in people}
    return [_decide(person, candidates) for person in people]


def _uses_the_same_ids(people: Sequence[Person], roster: Sequence[Person]) -> bool:
    """Say whether the roster's ids are the platform's, and not, say, student numbers."""
    for person in people:
        if any(_same_id(person, row) and same_name(person.name, row.name) for row in roster):
            return True
    return False


def _rows_for(person: Person, roster: Sequence[Person], ids_are_comparable: bool) -> list[Person]:
    """Return the rows that could be this person's."""
    by_key = [row for row in roster if _same_key(person, row)]
    by_name = [row for row in roster if same_name(person.name, row.name)]
    if _may_be_a_group(person):
        by_key = [row for row in by_key if row in by_name]
    if by_key:
        by_both = [row for row in by_key if row in by_name]
        return by_both if by_both else by_key + by_name
    # No key agrees. So a namesake is someone else if they have a key that can be compared.
    if person.email:
        by_name = [row for row in by_name if not row.email]
    if person.id and ids_are_comparable:
        by_name = [row for row in by_name if not row.id]
    to_the_letter = [row for row in by_name if row.name == person.name]
    return to_the_letter if to_the_letter else by_name


def _may_be_a_group(person: Person) -> bool:
    """Say whether the id may be the number of a group on Moodle, and so proves nothing alone."""
    is_anonymous = person.name in ("Participant", f"Participant {person.id}")
    return person.platform == MOODLE and not person.email and not is_anonymous


def _decide(person: Person, candidates: dict[Person, list[Person]]) -> Match:
    """Accept a person's only row, unless it rests on a name that fits someone else as well."""
    rows = candidates[person]
    if not rows:
        return Match(row=None, note="not on the roster")
    if len(rows) > 1:
        return Match(row=None, note=f"ambiguous: could be {' or '.join(map(_label, rows))}")
    row = rows[0]
    rivals = [other for other in candidates if other != person and candidates[other] == rows]
    if rivals and not _same_key(person, row):
        return Match(row=None, note=f"ambiguous: {_label(rivals[0])} also matches {row.name}")
    if not same_name(person.name, row.name):
        return Match(row=row, note=f"handed in as {person.name}")
    return Match(row=row)


def _label(person: Person) -> str:
    return f"{person.name} ({person.id})" if person.id else person.name
