"""Read a roster or a grade sheet from a CSV file, with every cell exactly as it is written."""

import codecs
import csv
import io
import re
from dataclasses import dataclass
from pathlib import Path

from cvarsub.course import materials
from cvarsub.errors import InputError

_DELIMITERS = ",;\t"
_PREAMBLE = re.compile(r"\A(sep=.[\r\n])?[\r\n]*")
"""Some programs put a line such as `sep=;` at the top, to tell Excel the delimiter."""


@dataclass(frozen=True)
class Table:
    """The rows of a CSV file that are not blank, and how the file was saved."""

    path: Path
    header: list[str]
    rows: list[list[str]]
    delimiter: str
    has_mark: bool
    """Whether it begins with the byte-order mark, which tells Excel that it is in UTF-8."""

    @property
    def titles(self) -> list[str]:
        """Return the columns' titles in lower case, and without the spaces around them."""
        return [title.strip().lower() for title in self.header]


def read(path: Path) -> Table:
    """Read a file in UTF-8 or UTF-16. Any other encoding would be a guess at people's names."""
    data = path.read_bytes()
    try:
        text = data.decode(materials.utf16(data) or "utf-8-sig")
    except UnicodeDecodeError:
        raise InputError(f"{path}: save it as CSV in UTF-8") from None
    text = _PREAMBLE.sub("", text)
    try:
        readings = {delimiter: _split(text, delimiter) for delimiter in _DELIMITERS}
    except csv.Error as error:
        raise InputError(f"{path}: cannot be read as CSV ({error})") from None
    delimiter = max(readings, key=lambda candidate: _fit(readings[candidate]))
    # A starred name takes all the rest of a list. An empty file gets an empty header.
    header, *rows = readings[delimiter] or [[]]
    return Table(path, header, rows, delimiter, has_mark=data.startswith(codecs.BOM_UTF8))


def _split(text: str, delimiter: str) -> list[list[str]]:
    """Split the text into rows of cells, and leave out the blank rows."""
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
    return [row for row in rows if "".join(row).strip()]


def _fit(rows: list[list[str]]) -> tuple[bool, int]:
    """Rate a delimiter: by whether it gives even rows of several cells, and then by their width."""
    width = len(rows[0]) if rows else 0
    is_even = all(len(row) == width for row in rows)
    return is_even and width > 1, width


def cell(row: list[str], column: int) -> str:
    """Return a cell without the spaces around it. A short row is empty in the last columns."""
    return row[column].strip() if column < len(row) else ""
