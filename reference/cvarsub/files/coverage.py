"""Coverage matrices and coverage lists in clean CSV."""

import csv
from fractions import Fraction
from pathlib import Path

import numpy as np

from cvarsub import numerals
from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.errors import InputError
from cvarsub.instance import Instance
from cvarsub.paper.rasc import CoverageOracle


def _orlib(path: Path, p: Fraction, exact: bool) -> Instance:
    numbers = map(int, path.read_text().split())
    m, n = next(numbers), next(numbers)
    costs = tuple(Fraction(next(numbers)) for _ in range(n))
    a = np.full((n, m), Fraction(0) if exact else 0.0)
    for i in range(m):
        a[[next(numbers) - 1 for _ in range(next(numbers))], i] = p
    description = f"an OR-Library file: {n} sets, {m} items"
    return Instance(CoverageOracle(a), costs=costs, title=path.name, description=description)


def _scenarios(path: Path, rows: list[list[str]], exact: bool) -> Instance:
    scenarios = {name: c for c, name in enumerate(dict.fromkeys(row[0] for row in rows))}
    sets = {name: j for j, name in enumerate(dict.fromkeys(["(none)", *(r[1] for r in rows)]))}
    offers = np.full((len(sets), len(scenarios)), Fraction(0))
    for scenario, name, value in sorted(rows, key=lambda row: row[1] != "(none)"):
        offers[sets[name] or slice(None), scenarios[scenario]] = numerals.parse(value)
    offers = offers if exact else offers.astype(float)
    return Instance(
        ScenarioTable(offers[1:], baseline=offers[0]),
        names=tuple(sets)[1:],
        title=path.name,
        description=f"a scenario table: {len(sets) - 1} sets, {len(scenarios)} scenarios",
    )


def read_instance(
    path: Path, *, exact: bool = False, probability: Fraction | None = None
) -> Instance:
    """Read a list (`set,item,probability`), or a matrix with or without names."""
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            rows = [row for row in csv.reader(file) if row]
    except (OSError, UnicodeError, csv.Error) as error:
        raise InputError(f"{path}: cannot be read as CSV ({error})") from None
    if not rows:
        raise InputError(f"{path}: the file is empty")
    if len(rows[0]) == 1 and len(rows[0][0].split()) == 2:
        return _orlib(path, Fraction(1) if probability is None else probability, exact)
    if rows[0] == ["scenario", "set", "value"]:
        return _scenarios(path, rows[1:], exact)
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
