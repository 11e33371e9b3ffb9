"""Write a page's cells into its HTML, and read them back in the browser's worker.

Each visible cell is wrapped in a `div` that has its number. The code of all the cells, hidden ones
too, goes at the end of the page as JSON, with one *record* for each cell.
"""

import json
from base64 import b64decode, b64encode
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from cvarsub.book.cells import Cell, named_in

CLOSING = "</div>"


def opening(number: int) -> str:
    """Return the HTML that comes before a visible cell. `CLOSING` comes after it."""
    return f'<div class="live" data-cell="{number}">'


def cells(page: Sequence[Cell]) -> str:
    """Return the HTML that holds the records of a page, or "" if it has no visible cell.

    To keep the page small, we leave out the cells after the last visible one, and the files that
    no later code names.
    """
    needed = list(page)
    while needed and needed[-1].kind == "hidden":
        needed.pop()
    if not needed:
        return ""
    records = []
    for number, cell in enumerate(needed):
        later_code = "\n".join(later.code for later in needed[number + 1 :])
        record = asdict(cell)
        record["files"] = encode(named_in(later_code, cell.files))
        records.append(record)
    # A "</script>" in the code would end the script early, so every "<" is written as an escape.
    data = json.dumps(records).replace("<", "\\u003c")
    return f'<script type="application/json" id="live-cells">{data}</script>'


def encode(files: dict[str, bytes]) -> dict[str, str]:
    """Write the content of each file in base 64, so that JSON can hold it."""
    return {name: b64encode(data).decode() for name, data in files.items()}


def decode(record: dict[str, Any]) -> Cell:
    """Turn a record back into a cell."""
    files = {name: b64decode(text) for name, text in record["files"].items()}
    return Cell(record["kind"], record["code"], record["options"], files)
