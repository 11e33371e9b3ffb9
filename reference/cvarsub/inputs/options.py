"""This module holds what the caller says about how the data are to be read.

All of it is gathered in `Options`. A column's *title* is what the file calls it, such as
`village`. Its *role* is what it means to us, such as `item`.
"""

import os
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from cvarsub.errors import InputError
from cvarsub.inputs.names import split_at_commas
from cvarsub.inputs.numerals import quoted

FORMATS = ("matrix", "list", "scenarios", "orlib", "points", "network")

DURATIONS = ("hh:mm", "mm:ss")
"""These are the two things that a duration such as 1:30 may be."""

KEYS = ("set", "item", "scenario")
"""A column with one of these roles holds names."""
KEYWORDS = (*KEYS, "probability", "value", "distance", "weight", "cost")
"""A column that has one of these words for its title has that role, in any shape of table."""
COORDINATES = ("latitude", "longitude", "x", "y")
ROLES = (*KEYWORDS, *COORDINATES)

_LONG_NAMES = {
    "coveragematrix": "matrix",
    "coveragelist": "list",
    "scenario": "scenarios",
    "scenariotable": "scenarios",
    "orlibrary": "orlib",
}
"""These other names for the formats are accepted too, in any case and with any hyphens."""


class Labels:
    """These are the rows and columns that `--ignore` or `--keep` names.

    A name may say which kind it means: `set=4` is the set 4, and not the item 4.
    """

    def __init__(self, given: str | Iterable[object] | None = None) -> None:
        self.names = dict.fromkeys(_tidied(name) for name in names_in(given))
        """The keys are the names, in the order in which they were given."""
        self.unsplit = _tidied(given) if isinstance(given, str) else ""
        """The text as a whole, which may turn out to be one name with a comma in it."""

    def __bool__(self) -> bool:
        return bool(self.names)

    def has(self, name: str, noun: str = "column") -> bool:
        """Return whether this row or column is named. `noun` says what it is, such as `set`."""
        return bool(self.names) and bool(self._spellings_of(name, noun))

    def unmatched(self, present: Iterable[tuple[str, str]]) -> list[str]:
        """Return those of our names that fit nothing, given each name and noun that is present."""
        matched = set()
        for name, noun in present:
            matched.update(self._spellings_of(name, noun))
        if self.unsplit in matched:
            return []
        return [name for name in self.names if name not in matched]

    def _spellings_of(self, name: str, noun: str) -> list[str]:
        """Return the ways in which the user has named this row or column."""
        name = _tidied(name)
        if not name:
            return []
        spellings = (name, f"{noun}={name}")
        return [each for each in spellings if each in self.names or each == self.unsplit]


@dataclass(frozen=True)
class Options:
    """These are the keywords of `cvarsub.load`, whose docstring explains each of them."""

    exact: bool = False
    format: str | None = None
    probability: Fraction | None = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    ignore: Labels = field(default_factory=Labels)
    keep: Labels = field(default_factory=Labels)
    split: str | None = None
    transpose: bool = False
    percent: bool = False
    minimize: bool = False
    maximize: bool = False
    baseline: Any = None
    radius: Any = None
    weights: Any = None
    sites: Any = None
    symmetric: bool = False
    missing: tuple[str, ...] = ()
    durations: str | None = None
    as_read: bool = False

    def __post_init__(self) -> None:
        if self.minimize and self.maximize:
            raise InputError("give --minimize or --maximize, not both")
        if self.radius is not None and (self.minimize or self.baseline is not None):
            other = "--minimize" if self.minimize else "--baseline"
            raise InputError(
                f"--radius asks how much is covered, and {other} is for the distances themselves; "
                "leave one out"
            )
        if self.decimal not in (None, "point", "comma"):
            raise InputError(f"--decimal is point or comma, not {self.decimal!r}")
        if self.durations not in (None, *DURATIONS):
            raise InputError(f"--durations is hh:mm or mm:ss, not {self.durations!r}")
        if self.sites is not None and not isinstance(self.sites, str | os.PathLike):
            raise InputError("sites is the path of a file of points")
        if self.split == "":
            raise InputError("--split needs the text that stands between the names")

    @property
    def expects_losses(self) -> bool:
        """This is true if the table must hold distances or other losses, and not probabilities."""
        return self.minimize or self.radius is not None

    @property
    def has_weights_file(self) -> bool:
        """This is true if the weights are to be read from a second file."""
        return isinstance(self.weights, str | os.PathLike)


def format_named(format: str | None) -> str | None:
    """Return the one of `FORMATS` that the user means, or None to let the content decide."""
    if format is None or format == "auto":
        return None
    word = "".join(letter for letter in str(format).lower() if letter not in "-_ ")
    kind = _LONG_NAMES.get(word, word)
    if kind not in FORMATS:
        raise InputError(
            f"no format is named {format!r}; choose from {', '.join(FORMATS)} "
            "(CSV, TSV and xlsx are told apart by their content)"
        )
    return kind


def roles_named(columns: str | Mapping[str, object] | None) -> dict[str, str]:
    """Return the title for each role, given text such as `set=site,item=village`, or a dict."""
    if columns is None:
        pairs = []
    elif isinstance(columns, str):
        pairs = _roles_and_titles(columns)
    elif isinstance(columns, Mapping):
        pairs = [(str(role), str(title)) for role, title in columns.items()]
    else:
        raise InputError('columns is text such as "set=site", or a dict such as {"set": "site"}')

    titles: dict[str, str] = {}
    for typed_role, typed_title in pairs:
        role = typed_role.strip().lower()
        if role == "site":  # This is the book's word for a set.
            role = "set"
        title = _tidied(typed_title).strip('"')
        if role not in ROLES or not title:
            pair = quoted(f"{role}={title}")
            raise InputError(
                f"--columns takes ROLE=TITLE, such as set=site, not {pair}; "
                f"the roles are {', '.join(ROLES)}"
            )
        if role in titles:
            raise InputError(f"--columns names {role} twice")
        if title in titles.values():
            raise InputError(f"--columns names {quoted(title)} twice")
        titles[role] = title
    return titles


def _roles_and_titles(text: str) -> list[tuple[str, str]]:
    """Split `set=site,item=village` into pairs of a role and a title, without checking them."""
    pairs: list[tuple[str, str]] = []
    for part in text.split(","):
        if "=" in part or not pairs:
            role, _, title = part.partition("=")
            pairs.append((role, title))
        elif part.strip():
            # No role starts here, so the comma belonged to the title before it.
            role, title = pairs.pop()
            pairs.append((role, f"{title},{part}"))
    return pairs


def names_in(given: object) -> list[str]:
    """Return the names in a text with commas, in a collection, or in one value such as 4."""
    if given is None:
        return []
    if isinstance(given, str):
        return split_at_commas(given)
    if isinstance(given, Iterable):
        return [str(name) for name in given]
    return [str(given)]


def texts_in(given: object) -> list[str]:
    """Return the texts in a collection, or the one text that is given. A comma parts nothing."""
    if isinstance(given, str):
        return [given.strip()]
    return [text.strip() for text in names_in(given)]


def _tidied(text: str) -> str:
    """Strip the spaces round a name, and give letters such as é one spelling (Unicode's NFC)."""
    return unicodedata.normalize("NFC", text).strip()
