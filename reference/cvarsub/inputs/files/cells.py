"""This module tells what one cell holds: a number, a tick, a duration, a name, or nothing.

Every cell is text. Three subclasses of `str` mark the cells of a workbook that were more than text.
The functions here judge a cell by itself. `grids/numbers` reads a cell in the light of the others.
"""

import re
import unicodedata
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from cvarsub.errors import InputError
from cvarsub.inputs import numerals
from cvarsub.inputs.files.titles import fold, mentions, visible
from cvarsub.inputs.options import Options


class Stored(str):
    """This cell of a workbook holds a number, so its point is surely a decimal point."""

    shown = ""
    """The number as its format shows it, such as `007`."""
    percent = False
    """Whether it is shown with a % sign."""


class Dated(str):
    """This cell of a workbook holds a date or a time, which is given here in ISO form."""


class Broken(str):
    """This cell of a workbook has no value to read. The text says why."""


NOT_AVAILABLE = Broken("the cell shows the error #N/A")

CURRENCY = re.compile(r"(?:\A|(?<=\A[-(]))[$€£¥₹] *| *[$€£¥₹]\Z")
"""This matches a currency sign at either end of a number."""

_GROUPED = re.compile(
    r"""
    [-+]? [1-9][0-9]{0,2}
    (?P<mark> [.,\ '’] ) [0-9]{3} (?: (?P=mark) [0-9]{3} )*    # groups of three digits
    (?: (?!(?P=mark)) [.,] [0-9]+ )?                           # decimals, after another mark
    """,
    re.VERBOSE,
)
_DURATION = re.compile(
    r"""
    (?: (?P<days> [0-9]{1,6} ) \ days?,?\  )?
    (?P<hours> [0-9]{1,6} ) : (?P<minutes> [0-5][0-9] )
    (?: : (?P<seconds> [0-5][0-9] (?: [.,][0-9]{1,9} )? ) )?
    """,
    re.VERBOSE,
)
_NUMBER_AND_WORD = re.compile(r"(?P<number>[0-9][0-9.,]{0,30}) ?(?P<word>[^\W\d_]{1,12})")
_WHOLE_WITH_DECIMALS = re.compile(r"(0|-?[1-9][0-9]*)\.0+")
_WIDE = re.compile("[\uff01-\uff5e\u00a0\u2009\u202f]")  # full-width signs, and unusual spaces

_YES = "x y yes true ja oui sí si sim да wahr vrai verdadero vero waar истина ✓ ✔ ☑ ✅ √ ● ○ 〇"
_NO = "n no false nein non não нет falsch faux falso onwaar ложь ✗ ✘ ☐ ❌ ×"
_TICKS = dict.fromkeys(_YES.split(), 1) | dict.fromkeys(_NO.split(), 0)
_LONGEST_TICK = 20
_EMOJI_STYLE = "\ufe0f"

_DASHES = ("", "-", "–", "—")
_INFINITE = ("inf", "infinity", "∞")
_NO_VALUE = ("na", "n/a", "nan", "null", "#n/a")
"""R, pandas, databases and spreadsheets write these where they have no number."""

parse = lru_cache(maxsize=4096)(numerals.parse)
"""This is `numerals.parse` with a memory, since a table repeats its numbers often."""


def tidy(cell: str) -> str:
    """Return the text with ordinary digits, spaces and minus signs."""
    if cell.isascii():
        return cell.strip()
    # To normalize all of the text would also turn 2² into 22.
    narrow = _WIDE.sub(lambda match: unicodedata.normalize("NFKC", match[0]), cell)
    return narrow.replace("−", "-").strip()


def ungrouped(text: str) -> str:
    """Return a number without its thousands separators, where they cannot be anything else."""
    grouped = _GROUPED.fullmatch(text)
    if grouped is None or numerals.EITHER.fullmatch(text):
        return text
    return text.replace(grouped["mark"], "")


def glance(cell: str) -> Fraction | None:
    """Return the number in a cell, or None. This is rough, but enough to tell a layout by."""
    text = ungrouped(CURRENCY.sub("", tidy(cell), count=1))
    try:
        return parse(text.replace(",", "."))
    except InputError:
        return None


def tick(cell: str) -> int | None:
    """Return 1 for a tick, a yes or TRUE, 0 for their opposites, and None for anything else."""
    if len(cell) >= _LONGEST_TICK:
        return None
    return _TICKS.get(fold(cell).rstrip(_EMOJI_STYLE))


def minutes(cell: str, form: str | None = None) -> Fraction | None:
    """Return a duration such as `0:04:30` in minutes.

    `1:30` is 90, as it is in a spreadsheet, unless the `form` is `mm:ss`.
    """
    match = _DURATION.fullmatch(cell.strip())
    if match is None:
        return None
    if form == "mm:ss" and has_two_parts(cell):
        return int(match["hours"]) + Fraction(int(match["minutes"]), 60)
    hours = 24 * int(match["days"] or 0) + int(match["hours"])
    seconds = Fraction((match["seconds"] or "0").replace(",", "."))
    return 60 * hours + int(match["minutes"]) + seconds / 60


def has_two_parts(duration: str) -> bool:
    """Return whether a duration is like `1:30`, which may start with hours or with minutes."""
    return duration.count(":") == 1 and "day" not in duration


def unit_of(cell: str) -> str | None:
    """Return the one word that follows a number, as in `39 min`. It may be no unit: `12 High`."""
    match = _NUMBER_AND_WORD.fullmatch(tidy(cell))
    return match["word"] if match and is_number(match["number"]) else None


def name_in(cell: str) -> str:
    """Return the name in a cell: as it is shown, with one spelling for letters such as é."""
    if isinstance(cell, Stored) and cell.shown:
        return cell.shown
    return str(unicodedata.normalize("NFC", visible(cell)))


def without_decimals(name: str) -> str:
    """Return a name such as `1.0` as `1`, and any other name as it is."""
    whole = _WHOLE_WITH_DECIMALS.fullmatch(name)
    return whole[1] if whole else name


def is_number(cell: str) -> bool:
    return glance(cell) is not None


def is_amount(cell: str) -> bool:
    """Return whether the cell holds a number, a duration, or the like of `5 km`."""
    return is_number(cell) or minutes(cell) is not None or unit_of(cell) is not None


def is_text(cell: str) -> bool:
    """Return whether the cell holds something, and that is no number."""
    return bool(cell.strip()) and not is_number(cell)


def has_unit(cell: str) -> bool:
    """Return whether the cell is a number with a unit after it, such as `5 km`."""
    number, _, unit = cell.strip().rpartition(" ")
    return is_number(number) and mentions(unit, "loss")


def is_blank(cell: str) -> bool:
    """Return whether the cell is empty, or holds only a dash."""
    return cell.strip() in _DASHES


def is_infinite(cell: str) -> bool:
    return cell.strip().lower() in _INFINITE


def says_no_value(cell: str) -> bool:
    """Return whether the cell holds a word such as `NA`."""
    return cell == NOT_AVAILABLE or cell.strip().lower() in _NO_VALUE


def as_shown(cell: str) -> str:
    """Return the text that the user sees in the cell."""
    return "#N/A" if cell == NOT_AVAILABLE else cell.strip()


def is_missing(cell: str, options: Options) -> bool:
    """Return whether `--missing` names this cell. `--missing=-1` names -1.0 as well."""
    for text in options.missing:
        if fold(as_shown(cell)) == fold(text):
            return True
        if is_number(text) and glance(cell) == glance(text):
            return True
    return False


def are_labels(cells: Sequence[str]) -> bool:
    """Return whether these are whole numbers with no repeat, as an index has."""
    return all(cell.strip().isdecimal() for cell in cells) and len(set(cells)) == len(cells)


def count_up(cells: Sequence[str]) -> bool:
    """Return whether these are 0, 1, 2, … or 1, 2, 3, …"""
    values = [glance(cell) for cell in cells]
    if not values:
        return False
    return values in (list(range(len(values))), list(range(1, len(values) + 1)))


def are_mostly_numbers(cells: Sequence[str]) -> bool:
    """Return whether most of the cells that are not empty hold numbers or ticks."""
    filled = [cell for cell in cells if cell.strip()]
    numbers = [cell for cell in filled if is_number(cell) or tick(cell) is not None]
    return 2 * len(numbers) > len(filled)
