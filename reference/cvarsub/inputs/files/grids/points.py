"""This module reads places with their coordinates, and makes a grid of the distances."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from cvarsub.inputs import distances
from cvarsub.inputs.advice import advise
from cvarsub.inputs.files import limits
from cvarsub.inputs.files.grids.names import DistinctNames
from cvarsub.inputs.files.grids.numbers import Numbers
from cvarsub.inputs.files.grids.records import records
from cvarsub.inputs.files.record import Axis, Grid, Layout, Line
from cvarsub.inputs.question import Map
from cvarsub.paper.arithmetic import Array, as_fractions

_MOST_DEGREES = {"latitude": 90, "longitude": 360}
"""Some maps count longitude from 0 to 360, and not from −180 to 180."""

_LARGEST_COORDINATE = 10**150
"""Below this, no distance overflows a float."""


@dataclass(frozen=True)
class Places:
    """These are the places of one table."""

    names: tuple[str, ...]
    positions: Array
    """This has a row for each place, with its x and y, or its longitude and latitude."""
    on_globe: bool
    attributes: dict[str, list[Fraction]]


def grid_of_places(layout: Layout, sites: Places, served: Places) -> Grid:
    """Return the distance from each site to each place to serve. The two may be the same places."""
    if sites.on_globe != served.on_globe:
        raise layout.stop("one file has latitude and longitude, and the other has x and y")
    exact = layout.options.exact
    limits.check_size(layout.table.where, len(sites.names), len(served.names), exact)
    measure = distances.great_circle if served.on_globe else distances.straight_line
    values = measure(sites.positions, served.positions)
    attributes = {}
    if "cost" in sites.attributes:
        attributes["cost"] = sites.attributes["cost"]
    if "weight" in served.attributes:
        attributes["weight"] = served.attributes["weight"]
    return Grid(
        sites.names,
        {"item": Axis.simple(served.names)},
        as_fractions(values) if exact else values,
        np.ones(values.shape, bool),
        attributes,
        Map(sites.positions, served.positions, served.on_globe),
    )


def read_places(numbers: Numbers) -> Places:
    """Read the name, the position and any cost or weight of each place."""
    layout = numbers.layout
    names_column = layout.column("names")
    axes = layout.columns_with("longitude", "x") + layout.columns_with("latitude", "y")
    beside = layout.columns_with("cost", "weight")
    names = DistinctNames(numbers.tally, "place")
    positions = []
    attributes = defaultdict(list)
    for count, (row, cells) in enumerate(records(numbers.tally), start=1):
        limits.check_size(layout.table.where, count, 1)
        if names_column is None:
            names.add(row, 0, str(count))
        else:
            names.add(row, names_column.number, cells[names_column.number])
        positions.append([_coordinate(numbers, row, axis, cells[axis.number]) for axis in axes])
        for column in beside:
            number = numbers.attribute(column.role, row, column.number, cells[column.number])
            attributes[column.role].append(number)
    if not positions:
        raise layout.stop("there is a header, but no rows of data")
    on_globe = layout.column("latitude") is not None
    return Places(tuple(names.rows), np.array(positions), on_globe, dict(attributes))


def _coordinate(numbers: Numbers, row: int, axis: Line, cell: str) -> float:
    layout = numbers.layout
    if axis.role not in _MOST_DEGREES:
        value = numbers.attribute(axis.role, row, axis.number, cell)
        if abs(value) > _LARGEST_COORDINATE:
            raise layout.stop("the coordinate is too large", row=row, column=axis.number)
        return float(value)

    most = _MOST_DEGREES[axis.role]
    degrees = numbers.degrees(row, axis.number, "" if numbers.is_declared_missing(cell) else cell)
    if abs(degrees) <= most:
        return float(degrees)
    advice = []
    if not layout.options.columns.keys() & _MOST_DEGREES.keys():
        east = layout.columns_with("longitude")[0].label
        north = layout.columns_with("latitude")[0].label
        if abs(degrees) <= _MOST_DEGREES["longitude"]:
            swapped = {"latitude": east, "longitude": north}
            advice.append(advise("if the two titles are swapped", columns=swapped))
        advice.append(advise("if the map is flat", columns={"x": east, "y": north}))
    cause = (
        f"a {axis.role} lies between -{most} and {most} degrees, and this is {cell.strip()[:40]}"
    )
    raise layout.stop(cause, *advice, row=row, column=axis.number)
