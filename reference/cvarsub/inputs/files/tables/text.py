"""This module splits a text file into rows and cells, at whichever separator the file uses."""

import csv
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice

from cvarsub.errors import InputError
from cvarsub.inputs.files import limits
from cvarsub.inputs.files.cells import is_number, tick
from cvarsub.inputs.files.tables.encoding import Text
from cvarsub.inputs.files.tables.table import HEAD, Row, Table, filled, reach
from cvarsub.inputs.files.titles import fold, is_just, keyword
from cvarsub.inputs.options import Options

_SEPARATORS = "\t;,| "
"""The earlier one wins a tie, since the comma in `A;0,5` is a decimal comma."""

_DECLARED = re.compile(r'"?sep=([^"\r\n])"?\s*', re.IGNORECASE)
"""Excel obeys a first line such as `sep=;`, and so do we."""

_START_OF_ORLIB = re.compile(r" *0*[1-9][0-9]*\s+[0-9]+(?:\s[\s0-9.]*)?")
_PROBABILITY = re.compile(r"[01]|0?\.[0-9]*|1\.0*")

# A guess looks at only so much of each row, which keeps it quick however wide the table is.
_SAMPLED_CELLS = 20
_SAMPLED_TITLES = 50
_SAMPLED_CHARACTERS = 4096


def text_table(text: Text, options: Options) -> Table:
    """Return the table in a text file."""
    may_be_orlib = options.format is None and not options.expects_losses and not options.percent
    if options.format == "orlib" or (may_be_orlib and _looks_like_orlib(text)):
        return Table(text.where, partial(_words, text), separator=" ", is_orlib=True)

    declared = _DECLARED.fullmatch(next(text.lines(), ""))
    separator = declared[1] if declared else max(_SEPARATORS, key=partial(_fit, text, options))
    lines_to_skip = 1 if declared else 0
    rows: Callable[[], Iterator[Row]] = partial(_rows, text, separator, lines_to_skip)
    if _lacks_a_corner(text, separator, rows()):
        rows = partial(_with_corner, rows)
    return Table(text.where, rows, separator=separator, encoding_guessed=text.is_guess)


def _looks_like_orlib(text: Text) -> bool:
    """Return whether the file starts with two whole numbers, and is no matrix of numbers."""
    first_lines = islice(filter(str.strip, text.lines()), HEAD)
    lines = [line[:_SAMPLED_CHARACTERS] for line in first_lines]
    if not _START_OF_ORLIB.fullmatch("".join(lines[:2])):
        return False
    rows = [line.split() for line in lines]
    if all(_PROBABILITY.fullmatch(word) for word in chain(*rows)):
        # Only the file with one set and one item could be either.
        return rows == [["1", "1"], ["1"], ["1", "1"]]
    is_rectangle = len(rows) > 1 and len({len(row) for row in rows}) == 1
    if "\t" in "".join(lines):
        return len(rows[0]) == 2 and not is_rectangle
    ends_in_decimals = any("." in word for word in rows[-1])
    return not (is_rectangle and (ends_in_decimals or len(rows[0]) > 2))


def _words(text: Text) -> Iterator[Row]:
    """Go through the lines, split at any white space."""
    for number, line in enumerate(text.lines(), start=1):
        if line.strip():
            yield number, line.split()


def _fit(text: Text, options: Options, separator: str) -> tuple[bool, float]:
    """Rate a separator: by whether it brings out a header, and then by the share of numbers."""
    titles = {fold(title) for title in options.columns.values()}
    rows = []
    has_header = False
    with suppress(InputError):  # The rows up to a fault count. The reader will report it later.
        for _, cells in islice(_rows(text, separator, 0), HEAD):
            rows.append(filled(cells)[:_SAMPLED_CELLS])
            if len(rows[-1]) > 1 and _names_a_column(cells, titles):
                has_header = True
    # Names have spaces in them, so spaces separate only where nothing else could.
    if separator == " " and rows and re.search("[,;\t]", "".join(rows[-1])):
        return False, -1

    if separator == "," and _has_decimal_commas(rows):
        return False, -1

    split_rows = sum(len(cells) > 1 for cells in rows)
    if split_rows == 0 and options.format in ("list", "points", "network"):
        return False, -1  # These shapes need two columns, so `1,5` is no decimal number.
    sampled = list(chain(*rows))
    numbers = sum(map(is_number, sampled))
    tie_break = split_rows / HEAD  # This is worth no more than one number.
    return has_header and 2 * split_rows >= len(rows), (numbers + tie_break) / max(len(sampled), 1)


def _has_decimal_commas(rows: list[list[str]]) -> bool:
    """Return whether commas have split these rows unevenly, while semicolons would do it evenly."""
    semicolons = {"".join(cells).count(";") for cells in rows}
    return len(semicolons) == 1 and 0 not in semicolons and len(set(map(len, rows))) > 1


def _names_a_column(cells: list[str], titles: set[str]) -> bool:
    ends = cells[:_SAMPLED_TITLES] + cells[-_SAMPLED_TITLES:]
    return any(keyword(cell) == "set" or fold(cell) in titles for cell in ends)


def _lacks_a_corner(text: Text, separator: str, rows: Iterator[Row]) -> bool:
    """Return whether this is from R's `write.table`, which gives the row names no title."""
    head = [cells for _, cells in islice(rows, HEAD)]
    if len(head) < 2:
        return False
    header, *body = head
    is_in_style_of_r = separator in " \t" or next(text.lines()).startswith('"')
    is_one_short = all(len(cells) == len(header) + 1 for cells in body)
    if not is_in_style_of_r or not is_one_short or max(map(reach, body)) <= len(header):
        return False
    if keyword(header[0]) or is_just(header[0], "set"):
        # The names have a column of their own, so what lacks a title must be the row numbers.
        return all(cells[0].isdecimal() for cells in body)
    last = body[0][-1]
    data_follow = keyword(body[0][0]) is None and (is_number(last) or tick(last) is not None)
    return len(header) > 1 and not any(map(is_number, header)) and data_follow


def _with_corner(rows: Callable[[], Iterator[Row]]) -> Iterator[Row]:
    """Go through the rows, with an empty cell put before the first."""
    remaining = rows()
    number, header = next(remaining)
    yield number, ["", *header]
    yield from remaining


def _rows(text: Text, separator: str, lines_to_skip: int) -> Iterator[Row]:
    """Go through the rows that are not empty."""
    lines = islice(_lines(text, separator), lines_to_skip, None)
    # Without `strict`, a quote that is never closed would swallow the rows after it.
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    number = lines_to_skip + 1
    try:
        for cells in reader:
            is_fence = len(cells) == 1 and cells[0].startswith("```")  # copied from Markdown
            if any(map(str.strip, cells)) and not is_fence:
                yield number, cells
            number = lines_to_skip + reader.line_num + 1
    except csv.Error as error:
        cause = "a quotation mark is not closed, or is followed by more text"
        if "limit" in str(error):
            cause = f"a cell runs past {csv.field_size_limit():,} characters; is a quote left open?"
        raise InputError(f"{text.where}, row {number}: {cause}") from None


def _lines(text: Text, separator: str) -> Iterator[str]:
    """Go through the lines, without the spaces that the module `csv` would stumble on."""
    quote_and_spaces = re.compile(rf'("[^"]*")(?: +(?={re.escape(separator)}|$))?')
    for number, line in enumerate(text.lines(), start=1):
        if len(line) > limits.COLUMNS and max(map(line.count, _SEPARATORS)) >= limits.COLUMNS:
            cause = f"too large: the limit is {limits.COLUMNS:,} cells in a row"
            raise InputError(f"{text.where}, row {number}: {cause}")
        if separator == " ":
            yield line.strip() + "\n"
        elif '" ' in line:
            yield quote_and_spaces.sub(r"\1", line)
        else:
            yield line
