"""From a path or a table to an `Instance`: recognise the shape, read it, and say what was read."""

import hashlib
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from cvarsub.errors import InputError
from cvarsub.inputs.files import limits
from cvarsub.inputs.files.cells import Numbers, glance, tick
from cvarsub.inputs.files.grid import Grid
from cvarsub.inputs.files.matrix import read_matrix
from cvarsub.inputs.files.meaning import instance_of
from cvarsub.inputs.files.network import is_p_median, read_network
from cvarsub.inputs.files.orlib import looks_like_orlib, read_orlib
from cvarsub.inputs.files.records import read_records
from cvarsub.inputs.files.table import Table, reach
from cvarsub.inputs.files.text import decode, delimited
from cvarsub.inputs.files.titles import fold, is_just, is_untitled, keyword
from cvarsub.inputs.files.totals import check_totals
from cvarsub.inputs.files.workbook import worksheet
from cvarsub.inputs.instance import Instance
from cvarsub.inputs.numerals import quoted
from cvarsub.inputs.options import Reading

_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password; save it as xlsx or CSV",
    b"\x1f\x8b": "compressed; unpack it first",
    b"%PDF": "a PDF, not a table; save the table as CSV",
}
_KEYS = ("set", "item", "scenario")


def read_file(path: Path, how: Reading) -> Instance:
    """Read a file of any kind."""
    where, data = str(path), _contents(path)
    if data.startswith(b"PK\x03\x04"):
        if how.format == "orlib":
            raise InputError(f"{where}: an OR-Library file is plain text, and this is a workbook")
        instance = read_table(worksheet(where, data, how))
    elif how.sheet is not None:
        raise InputError(f"{where}: --sheet is for xlsx workbooks, and this is not one")
    else:
        text = decode(where, data, how.encoding)
        guessing = how.format is None and not how.expects_losses and not how.percent
        if how.format == "orlib" or (guessing and looks_like_orlib(text)):
            for name in ("columns", "ignore", "keep", "split", "transpose", "percent"):
                if getattr(how, name):
                    raise InputError(f"{where}: --{name} is not for an OR-Library file")
            instance = instance_of(read_orlib(text, how.exact), how)
        else:
            instance = read_table(delimited(text, how))
    return replace(instance, title=path.name, sha256=hashlib.sha256(data).hexdigest())


def read_table(table: Table) -> Instance:
    """Read a table of any shape."""
    if not table.head:
        raise InputError(f"{table.where}: the {'file' if table.separator else 'sheet'} is empty")
    how, read, before = table.how, _reader(table), dict(table.notes)
    numbers = Numbers(table, {"point": ",", "comma": "."}.get(how.decimal or ""))
    grid = read(table, numbers)
    if not how.decimal and (mark := numbers.thousands_mark()):
        # Only the whole table could show that 1,200 is 1200.
        table.notes = before | {"thousands": table.notes["thousands"]}
        grid = read(table, Numbers(table, mark))
    numbers.check_use(grid.values)
    table.note_ignored()
    names = [*table.header, *grid.sets, *(n for axis in grid.axes.values() for n in axis.names)]
    how.ignore.check_met(table.where, "--ignore", names)
    check_totals(grid, how)
    for title in table.header:
        how.keep.has(title)
    how.keep.check_met(table.where, "--keep", names)
    return instance_of(grid, how)


def _contents(path: Path) -> bytes:
    """The file's bytes. It is read once, so it may be a pipe."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: is a folder; name a file")
        size = path.stat().st_size
        if size <= limits.BYTES:
            with path.open("rb") as file:
                data = file.read(size if path.is_file() and size else limits.BYTES + 1)
            size = len(data)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None
    if size > limits.BYTES:
        raise InputError(f"{path}: too large: the limit is {limits.BYTES / 1e6:,.0f} MB")
    for start, what in _FOREIGN.items():
        if data.startswith(start):
            raise InputError(f"{path}: this is {what}")
    if re.match(rb'\s*(\{\s*"|\[\s*\[|<(\?xml|!doctype|html|table))', data, re.IGNORECASE):
        raise InputError(f"{path}: this is JSON or markup, not a table; save the table as CSV")
    return data


def _reader(table: Table) -> Callable[[Table, Numbers], Grid]:
    """The reader for this shape, by the roles in the header."""
    how = table.how
    if how.format == "network" or (how.format is None and is_p_median(table)):
        return read_network
    _check_titles(table)
    headers = [set(map(table.role, cells)) for _, cells in table.head]
    long = [key for roles in headers for key in ("scenario", "item") if roles >= {"set", key}]
    if how.format == "list" or (how.format is None and long[:1] == ["item"]):
        return partial(read_records, key="item")
    if how.format != "matrix" and (long or (how.format == "scenarios" and not _is_wide(table))):
        return partial(read_records, key="scenario")
    if how.format is None:
        _refuse_half_a_header(table)
    return read_matrix


def _check_titles(table: Table) -> None:
    """A slip in `--columns` must not make the table pass for another shape."""
    present = {fold(cell) for _, cells in table.head for cell in cells}
    for role, title in table.how.columns.items():
        if role in (*_KEYS, "value", "distance") and fold(title) not in present:
            raise table.no_column(role, max((cells for _, cells in table.head), key=reach))


def _is_wide(table: Table) -> bool:
    """Whether a table of scenarios is a matrix, and not three columns that other titles head."""
    width = max(reach(cells) for _, cells in table.head)
    header, *rows = (cells + [""] * 3 for _, cells in table.head if reach(cells) > (width > 1))
    if width != 3 or table.how.transpose or table.role(header[0]) == "set":
        return True
    seconds = [glance(cells[1]) if tick(cells[1]) is None else 0 for cells in rows if cells[1]]
    distinct = len({cells[0] for cells in rows}) == len(rows)
    if not distinct or None in seconds or any(map(_names_a_role, header[1:3])):
        return False
    if table.role(header[0]) == "scenario" or is_untitled(header[0]):
        return True
    return any(second % 1 for second in seconds if second)  # no set would be named 0.5


def _names_a_role(title: str) -> bool:
    return keyword(title) in (*_KEYS, "value") or is_just(title, "set", "loss", "distance")


def _refuse_half_a_header(table: Table) -> None:
    """Half the header of a list would pass for that of a matrix."""
    how = table.how
    for at, (row, cells) in enumerate(table.head):
        filled = [cell for cell in cells if cell.strip()]
        if len(filled) <= 2 or any(glance(cell) is not None for cell in filled):
            continue
        titles = [cell for cell in filled if not (how.keep.has(cell) or how.ignore.has(cell))]
        roles = {table.role(title): title for title in reversed(titles)}
        key = "scenario" if "scenario" in roles else "item"
        if "set" not in roles and (key == "scenario" or "item" in how.columns or how.transpose):
            # A column for each set, unless one of them is the column of sets by another title.
            others = [title for title in titles if table.role(title) != key]
            if how.transpose or not any(map(_names_a_role, others)):
                return
        for role in (key, "value", "distance", "probability"):
            if role in roles:
                missing = "item or scenario" if "set" in roles else "set"
                cause = f"a column is headed {quoted(roles[role])}, but none is headed {missing}"
                wide = "; if the other columns are the sets, give --transpose"
                advice = table.how_to_name(at) + wide * ("set" not in roles and role == key)
                raise table.error(row, None, f"{cause}; {advice}")
        return
