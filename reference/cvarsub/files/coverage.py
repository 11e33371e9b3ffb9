"""Coverage matrices and coverage lists in clean CSV."""

import csv
from fractions import Fraction
from pathlib import Path

import numpy as np

from cvarsub import numerals
from cvarsub.errors import InputError
from cvarsub.instance import Instance
from cvarsub.paper.rasc import CoverageOracle


def read_instance(path: Path, *, exact: bool = False) -> Instance:
    """Read a list (`set,item,probability`), or a matrix with or without names."""
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            rows = [row for row in csv.reader(file) if row]
    except (OSError, UnicodeError, csv.Error) as error:
        raise InputError(f"{path}: cannot be read as CSV ({error})") from None
    if not rows:
        raise InputError(f"{path}: the file is empty")
    for line, row in enumerate(rows, start=1):
        if len(row) != len(rows[0]):
            raise InputError(f"{path}, row {line}: {len(row)} cells, but row 1 has {len(rows[0])}")
    if rows[0] == ["set", "item", "probability"]:
        kind, cells = "list", [(s, i, p, line) for line, (s, i, p) in enumerate(rows[1:], 2)]
    elif rows[0][0] in ("", "set"):
        kind, cells = (
            "matrix",
            [
                (row[0], item, p, line)
                for line, row in enumerate(rows[1:], 2)
                for item, p in zip(rows[0][1:], row[1:], strict=True)
            ],
        )
    else:
        kind, cells = (
            "matrix",
            [
                (str(line), str(i), p, line)
                for line, row in enumerate(rows, 1)
                for i, p in enumerate(row, 1)
            ],
        )
    sets = {name: j for j, name in enumerate(dict.fromkeys(cell[0] for cell in cells))}
    items = {name: i for i, name in enumerate(dict.fromkeys(cell[1] for cell in cells))}
    a = np.full((len(sets), len(items)), Fraction(0), dtype=object)
    for name, item, text, line in cells:
        try:
            a[sets[name], items[item]] = probability = numerals.parse(text)
        except InputError as error:
            raise InputError(f"{path}, row {line}: {error}") from None
        if not 0 <= probability <= 1:
            raise InputError(f"{path}, row {line}: a probability must lie in [0, 1], not {text}")
    return Instance(
        CoverageOracle(a if exact else a.astype(float)),
        names=tuple(sets),
        items=tuple(items),
        title=path.name,
        description=f"a coverage {kind}: {len(sets)} sets, {len(items)} items",
    )
