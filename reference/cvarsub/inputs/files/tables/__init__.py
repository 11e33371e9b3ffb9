"""This folder turns the bytes of a file into a `Table`, which is rows of text.

Read `table` first. Then `encoding` and `text` deal with text files, and `workbook` with xlsx. The
content decides which kind a file is, and its name plays no part.
"""

import hashlib
import re
from dataclasses import replace
from pathlib import Path

from cvarsub.errors import InputError
from cvarsub.inputs.files import limits
from cvarsub.inputs.files.tables.encoding import decode
from cvarsub.inputs.files.tables.table import Table
from cvarsub.inputs.files.tables.text import text_table
from cvarsub.inputs.files.tables.workbook import worksheet
from cvarsub.inputs.options import Options

_ZIP = b"PK\x03\x04"
"""A zip archive, and so an xlsx workbook, starts with these bytes."""

_OTHER_KINDS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password; save it as xlsx or CSV",
    b"\x1f\x8b": "compressed; unpack it first",
    b"%PDF": "a PDF, not a table; save the table as CSV",
}
_JSON_OR_MARKUP = re.compile(rb'\s*(\{\s*"|\[\s*\[|<(\?xml|!doctype|html|table))', re.IGNORECASE)


def open_table(path: Path, options: Options) -> Table:
    """Return the table in a file of any kind."""
    where = str(path)
    data = _contents(path)
    _refuse_other_kinds(where, data)
    if data.startswith(_ZIP):
        if options.format == "orlib":
            raise InputError(f"{where}: an OR-Library file is plain text, and this is a workbook")
        table = worksheet(where, data, options.sheet)
    elif options.sheet is not None:
        raise InputError(f"{where}: --sheet is for xlsx workbooks, and this is not one")
    else:
        table = text_table(decode(where, data, options.encoding), options)

    table = replace(table, title=path.name, sha256=hashlib.sha256(data).hexdigest())
    if not table.head:
        kind = "file" if table.separator else "sheet"
        raise InputError(f"{table.where}: the {kind} is empty")
    return table


def _contents(path: Path) -> bytes:
    """Return the file's bytes. They are read only once, so the file may be a pipe."""
    too_large = InputError(f"{path}: too large: the limit is {limits.BYTES / 1e6:,.0f} MB")
    try:
        if path.is_dir():
            raise InputError(f"{path}: is a folder; name a file")
        size = path.stat().st_size
        if size > limits.BYTES:
            raise too_large
        # A pipe does not know its size, so we read until it passes the limit.
        wanted = size if path.is_file() and size > 0 else limits.BYTES + 1
        with path.open("rb") as file:
            data = file.read(wanted)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None
    if len(data) > limits.BYTES:
        raise too_large
    return data


def _refuse_other_kinds(where: str, data: bytes) -> None:
    for start, kind in _OTHER_KINDS.items():
        if data.startswith(start):
            raise InputError(f"{where}: this is {kind}")
    if _JSON_OR_MARKUP.match(data):
        raise InputError(f"{where}: this is JSON or markup, not a table; save the table as CSV")
