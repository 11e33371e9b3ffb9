"""Say what we need to know of a grade sheet, whichever platform it comes from.

A `Table` holds the cells of a CSV file: its `header`, and the `rows` below that.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from cvarsub.course.classroom.table import Table, cell
from cvarsub.errors import InputError

CANVAS = "Canvas"
MOODLE = "Moodle"

_NUMBER = re.compile(r"(?P<whole>-?[0-9][0-9.,\s]*?)(?:[.,](?P<decimals>[0-9]+))?")


@dataclass(frozen=True)
class Entry:
    """A student's row of the sheet."""

    row: int
    """Its place among the table's rows, from 0."""
    id: str
    """The platform's number for the student, which is also in the names of their files."""
    name: str
    email: str = ""
    groups: tuple[str, ...] = ()
    """The cells in which the name of the student's group may stand."""
    closed: str = ""
    """Why the row is to get no mark. This is empty if it may have one."""
    is_test_student: bool = False


@dataclass(frozen=True)
class GradeSheet:
    """A platform's sheet, with the column that is to get the marks."""

    platform: str
    table: Table
    column: int
    points: str
    """What the assignment is worth, as the sheet writes it."""
    entries: Sequence[Entry]

    def __post_init__(self) -> None:
        path = self.table.path
        worth = number(self.points)
        if worth is None or worth <= 0:
            raise InputError(
                f"{path}: {self.title} is worth {self.points or 'no'} points; "
                f"give it points on {self.platform}, and download the sheet again"
            )
        rows_with_id = Counter(entry.id for entry in self.entries)
        for entry in self.entries:
            if rows_with_id[entry.id] > 1:
                raise InputError(f"{path}: the id {entry.id} is in more than one row")

    @property
    def title(self) -> str:
        """Return the title of the column for the marks."""
        return cell(self.table.header, self.column)

    def scaled(self, score: int, max_score: int) -> str:
        """Write a score as that share of the points, with the sheet's own decimal point or comma.

        Both platforms show two decimals.
        """
        worth = number(self.points)
        assert worth is not None
        mark = (worth * score / max_score).quantize(Decimal("0.01"), rounding="ROUND_HALF_UP")
        has_decimal_comma = re.search(r",[0-9]+$", self.points)
        return str(mark).replace(".", ",") if has_decimal_comma else str(mark)


def number(text: str) -> Decimal | None:
    """Read a number, if the text is one. As on Canvas, the last point or comma is the decimal."""
    found = _NUMBER.fullmatch(text)
    if found is None:
        return None
    whole = re.sub(r"[.,\s]", "", found["whole"])
    return Decimal(f"{whole}.{found['decimals'] or 0}")
