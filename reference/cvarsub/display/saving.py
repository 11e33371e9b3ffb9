"""This module saves what the commands make: a result as JSON, and a matrix as CSV, TSV or xlsx.

Words from other files:

- A *set* is one thing that can be chosen, which the book calls a site. It is not a Python set.
- A matrix `a` has a row for each set and a column for each item that the set may cover.
- `write_whole` writes all of a file or none of it, so a failure leaves an old file as it was.
"""

import io
import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from cvarsub import __version__
from cvarsub.errors import InputError
from cvarsub.inputs.files.writing import check_writable, write_whole
from cvarsub.paper.arithmetic import Array
from cvarsub.result import Result

RESULT_FORMAT = "cvarsub-result"
RESULT_VERSION = 1
"""Keys may be added within a version. None is removed or changes its meaning."""

_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")

_SHEET_COLUMNS = 16_384
"""An Excel worksheet has this many columns. The first of them holds the names of the sets."""


def check_result_path(path: Path, *sources: str | None) -> None:
    """Refuse, before the run, a destination that cannot or must not take the result."""
    for source in sources:
        if source and os.path.exists(source) and path.exists() and path.samefile(source):
            raise InputError(f"{path}: is the input file; name another file for the result")
    if path.suffix.lower() in _TABLE_SUFFIXES:
        raise InputError(f"{path}: a result is saved as JSON; name it like {path.stem}.json")
    check_writable(path)


def save_result(path: Path, result: Result, options: dict[str, Any]) -> None:
    """Write the object of `solve --json`, with the options and the checksum of the data."""
    record = {"format": RESULT_FORMAT, "version": RESULT_VERSION, "cvarsub": __version__}
    # `|` joins two dicts, and `|=` adds the entries of one to another.
    record |= result.to_dict()
    record["source"] = result.instance.to_dict() | {"sha256": result.instance.sha256}
    record["options"] = options
    text = json.dumps(record, indent=2, allow_nan=False, ensure_ascii=False)
    write_whole(path, text + "\n")


def matrix_lines(a: Array, separator: str = ",") -> Iterator[str]:
    """Yield a matrix of floats as lines of text. Sets and items are named by numbers from 1."""
    yield separator.join(_header(a)) + "\n"
    for number, row in enumerate(a, start=1):
        # `repr` gives just enough digits to read back as the same float.
        cells = ["0" if probability == 0 else repr(probability) for probability in row.tolist()]
        yield separator.join([str(number), *cells]) + "\n"


def save_matrix(path: Path, a: Array) -> None:
    """Write a matrix as xlsx or TSV if the file's name ends so, and as CSV otherwise."""
    suffix = path.suffix.lower()
    if suffix in (".xls", ".ods", ".json"):
        raise InputError(f"{path}: a matrix is saved as .csv, .tsv or .xlsx")
    if suffix == ".xlsx":
        _save_workbook(path, a)
        return
    separator = "\t" if suffix == ".tsv" else ","
    write_whole(path, "".join(matrix_lines(a, separator)))


def _save_workbook(path: Path, a: Array) -> None:
    """Write a matrix as an Excel workbook with one sheet."""
    most_items = _SHEET_COLUMNS - 1
    if a.shape[1] > most_items:
        raise InputError(f"{path}: a worksheet holds {most_items:,} items; save as .csv")
    # This library is slow to load, and only a workbook needs it.
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("coverage")
    sheet.append(_header(a))
    for number, row in enumerate(a, start=1):
        sheet.append([str(number), *row.tolist()])
    content = io.BytesIO()
    book.save(content)
    write_whole(path, content.getvalue())


def _header(a: Array) -> list[str]:
    """Return the titles of a matrix's columns: `set`, and then the number of each item."""
    items = [str(number) for number in range(1, a.shape[1] + 1)]
    return ["set", *items]
