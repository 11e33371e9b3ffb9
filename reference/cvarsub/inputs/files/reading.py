"""This module takes a table from its layout to an `Instance`, and runs the checks on the way."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from cvarsub.inputs.advice import Assumption, ReadingError, advise
from cvarsub.inputs.files import checks
from cvarsub.inputs.files.checks.explaining import with_advice_on_cell, with_best_advice
from cvarsub.inputs.files.description import description_of, question_of
from cvarsub.inputs.files.grids import weights
from cvarsub.inputs.files.grids.matrix import read_matrix
from cvarsub.inputs.files.grids.network import read_network
from cvarsub.inputs.files.grids.numbers import Found, Numbers, read_cells
from cvarsub.inputs.files.grids.orlib import read_orlib
from cvarsub.inputs.files.grids.pairs import read_pairs
from cvarsub.inputs.files.grids.points import grid_of_places, read_places
from cvarsub.inputs.files.grids.squares import both_ways
from cvarsub.inputs.files.layouts.points import points_layout
from cvarsub.inputs.files.layouts.weights import weights_layout
from cvarsub.inputs.files.meaning import Meaning, meaning_of
from cvarsub.inputs.files.record import NOTHING, Layout, Reading, Tally
from cvarsub.inputs.files.tables import open_table
from cvarsub.inputs.files.tables.table import Table
from cvarsub.inputs.files.tables.workbook import SeveralSheetsError
from cvarsub.inputs.instance import Instance
from cvarsub.inputs.numerals import quoted
from cvarsub.inputs.question import Map

_READERS = {"matrix": read_matrix, "list": read_pairs, "network": read_network, "orlib": read_orlib}


def read_instance(layout: Layout) -> Instance:
    """Read a table as its layout says, or raise a `ReadingError` with the likeliest advice."""
    try:
        reading = _read_grid(layout)
        for check in checks.ON_THE_NUMBERS:
            check(reading)
        reading = _completed(reading)
        for check in checks.ON_THE_WHOLE:
            check(reading)
        meaning = meaning_of(reading)
    except ReadingError as error:
        raise with_best_advice(error, layout) from None
    return _instance(reading, meaning)


def _read_cells(layout: Layout, read: Callable[[Numbers], Found]) -> tuple[Found, Tally]:
    """Check the layout of one table, and then let `read` go through its cells."""
    for check in checks.ON_THE_LAYOUT:
        check(layout)
    try:
        return read_cells(layout, read)
    except ReadingError as error:
        raise with_advice_on_cell(error, layout) from None


def _read_grid(layout: Layout) -> Reading:
    """Read the main table, and with points, the sites if they have a table of their own."""
    if layout.shape != "points":
        grid, tally = _read_cells(layout, _READERS[layout.shape])
        return Reading(grid, (tally,))
    options = layout.options
    served, tally = _read_cells(layout, read_places)
    if options.sites is None:
        return Reading(grid_of_places(layout, served, served), (tally,))
    sites_layout = points_layout(_second_table(layout, "sites"), options, is_second=True)
    sites, sites_tally = _read_cells(sites_layout, read_places)
    return Reading(grid_of_places(layout, sites, served), (tally, sites_tally))


def _completed(reading: Reading) -> Reading:
    """Add to the grid what `--symmetric` and `--weights` ask for."""
    options = reading.options
    if options.symmetric:
        reading = both_ways(reading)
    if options.has_weights_file:
        known = set(reading.grid.axes[reading.grid.weighed].names) | set(reading.grid.sets)
        layout = weights_layout(_second_table(reading.layout, "weights"), options, known)
        by_name, tally = _read_cells(layout, weights.read_weights)
        return weights.with_weights_from_file(reading, by_name, tally)
    if options.weights is not None:
        return weights.with_weights_from_python(reading, options.weights)
    return reading


def _second_table(main: Layout, option: str) -> Table:
    """Open the file of the `option` `weights` or `sites`, which may be given as FILE#SHEET.

    `--sheet` and `--format` are meant for the main file, and not for this one.
    """
    path = str(getattr(main.options, option))
    sheet = None
    file, _, after = path.rpartition("#")
    if os.path.isfile(file) and not os.path.exists(path):
        path = file
        sheet = after
    try:
        return open_table(Path(path), replace(main.options, sheet=sheet, format="list"))
    except SeveralSheetsError as error:
        others = [title for title in error.titles if title != main.table.sheet]
        advice = [advise(f"for {quoted(each)}", **{option: f"{path}#{each}"}) for each in others]
        raise ReadingError(error.finding, advice) from None


def _instance(reading: Reading, meaning: Meaning) -> Instance:
    """Write the instance from the record."""
    grid = reading.grid
    table = reading.layout.table
    is_covering = meaning.floor is None
    real = [j for j, name in enumerate(grid.sets) if is_covering or name != NOTHING]
    costs = grid.attributes.get("cost")
    items = grid.axes.get("item")
    has_items = items is not None and items.named and (is_covering or len(grid.axes) == 2)
    return Instance(
        meaning.oracle,
        names=tuple(grid.sets[j] for j in real),
        costs=None if costs is None else tuple(costs[j] for j in real),
        title=table.title,
        description=description_of(reading, meaning),
        items=items.names if items is not None and has_items else (),
        sha256=table.sha256,
        minimize=reading.options.minimize,
        needs_a_set=meaning.floor is not None and meaning.floor.is_made_up,
        assumed=() if reading.options.as_read else _assumptions(reading),
        question=question_of(reading),
        map=_map(reading, meaning),
    )


def _assumptions(reading: Reading) -> tuple[Assumption, ...]:
    """Return what is assumed. Of two assumptions that have the same option, the first will do."""
    by_option: dict[str, Assumption] = {}
    for check in checks.ASSUMPTIONS:
        for assumption in check(reading):
            by_option.setdefault(assumption.option, assumption)
    return tuple(by_option.values())


def _map(reading: Reading, meaning: Meaning) -> Map | None:
    grid = reading.grid
    if grid.map is None:
        return None
    given = grid.attributes.get("weight")
    return replace(
        grid.map,
        weights=None if given is None else tuple(map(float, given)),
        radius=None if meaning.radius is None else float(meaning.radius),
    )
