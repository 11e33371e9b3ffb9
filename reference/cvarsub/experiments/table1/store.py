"""Our cells of Table 1, and the file that keeps them.

A *cell* is one run of one problem (a *row*) with one choice of cuts (a *column*). The *tree* is the
method that adds cuts inside one branch-and-bound search. LB and UB are its bounds on the optimum.
"""

import json
import math
from dataclasses import asdict, dataclass, fields
from importlib.resources import as_file, files
from pathlib import Path
from typing import Any, TypeAlias

from cvarsub.errors import InputError
from cvarsub.experiments.table1.published import PUBLISHED, Row
from cvarsub.inputs.files.writing import write_whole

FORMAT = "cvarsub table1"
VERSION = 1


@dataclass(frozen=True)
class Setup:
    """How and where a cell was measured."""

    command: str
    software: str
    hardware: str


@dataclass(frozen=True)
class Cell:
    """One run of the tree, to its end or to its time limit."""

    size: int
    alpha: float
    k: int
    column: str
    status: str
    """`optimal` or `time_limit`."""
    time_limit: float
    seconds: float
    cpu_seconds: float
    cuts: int
    nodes: int
    lower_bound: float | None
    upper_bound: float | None
    megabytes: int | None
    """The most memory that the process had held by the cell's end."""
    setup: Setup

    @property
    def row(self) -> Row:
        """The problem that was solved."""
        return Row(self.size, self.alpha, self.k)

    @property
    def solved(self) -> bool:
        """Whether the bounds met."""
        return self.status == "optimal"

    @property
    def gap(self) -> float | None:
        """The gap (UB − LB) / UB, or None if the run found no bounds."""
        if self.lower_bound is None or not self.upper_bound:
            return None
        return (self.upper_bound - self.lower_bound) / self.upper_bound

    @classmethod
    def from_dict(cls, record: Any) -> "Cell":
        """Rebuild a cell from what `asdict` made of it.

        Anything else raises ValueError, TypeError or KeyError.
        """
        setup = Setup(**record["setup"])
        entries = {**record, "setup": setup}  # This copies the record, with one entry replaced.
        cell = cls(**entries)
        _check_fields(setup)
        _check_fields(cell)
        if (cell.row, cell.column) not in PUBLISHED:
            raise ValueError(cell)
        if cell.status not in ("optimal", "time_limit"):
            raise ValueError(cell)
        return cell


def _check_fields(part: Cell | Setup) -> None:
    """Raise an error unless each field has its type, and each number is finite and not negative."""
    for field in fields(part):
        value = getattr(part, field.name)
        kind: Any = field.type
        if kind is float:
            kind = int | float  # JSON may write a whole number without a point
        if not isinstance(value, kind):
            raise TypeError(field.name)
        if isinstance(value, int | float) and not 0 <= value < math.inf:
            raise ValueError(field.name)


Cells: TypeAlias = dict[tuple[Row, str], Cell]
"""Cells by row and column."""


def load(path: Path) -> Cells:
    """Read the cells in a file that `save` wrote."""
    not_a_run = f"{path}: is not a saved run of table1; name another file"
    try:
        record = json.loads(path.read_text(encoding="utf-8"))
        is_a_run = record["format"] == FORMAT
        is_readable = is_a_run and record["version"] == VERSION
        cells = []
        if is_readable:
            cells = [Cell.from_dict(cell) for cell in record["cells"]]
    except (ValueError, TypeError, KeyError, RecursionError):
        raise InputError(not_a_run) from None
    if not is_a_run:
        raise InputError(not_a_run)
    if not is_readable:
        raise InputError(f"{path}: was saved in a format that this release does not know")
    return {(cell.row, cell.column): cell for cell in cells}


def save(path: Path, cells: Cells) -> None:
    """Write the cells in the table's order, one to a line."""
    in_order = [cells[key] for key in PUBLISHED if key in cells]
    lines = ",\n".join(json.dumps(asdict(cell)) for cell in in_order)
    write_whole(path, f'{{"format": "{FORMAT}", "version": {VERSION}, "cells": [\n{lines}\n]}}\n')


def stored() -> Cells:
    """Read the run of all 48 cells that comes with the package."""
    with as_file(files(__package__) / "stored.json") as path:
        return load(path)
