"""This module deals with distances among one group of places, each of which may serve the others.

Such a table is a *square*, with the same names along both sides. People often fill in only half of
it, or leave out the diagonal, as a road atlas does. `--symmetric` fills in the rest.
"""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from cvarsub.inputs.files import limits
from cvarsub.inputs.files.record import NOTHING, Axis, Grid, Reading
from cvarsub.inputs.numerals import quoted, show
from cvarsub.paper.arithmetic import Array


def shared_part(grid: Grid) -> tuple[Array, Array]:
    """Return `values` and `given` for those places that are among both the sets and the served."""
    served = next(iter(grid.axes.values())).names if len(grid.axes) == 1 else ()
    column_of = {name: column for column, name in enumerate(served)}
    rows = [j for j, name in enumerate(grid.sets) if name in column_of]
    columns = [column_of[grid.sets[j]] for j in rows]
    block = np.ix_(rows, columns)
    return grid.values[block], grid.given[block]


def is_square(grid: Grid) -> bool:
    """Return whether the sets are just the places that are served."""
    return [set(axis.names) for axis in grid.axes.values()] == [set(grid.sets)]


def is_half_filled(grid: Grid) -> bool:
    """Return whether `--symmetric` would add distances, and the table seems to leave them out.

    That is so if no place has a distance to itself, or if no pair is given both ways.
    """
    values, given = shared_part(grid)
    if given.size == 0 or NOTHING in grid.sets or _conflicts(values, given).any():
        return False
    if not given.diagonal().any():
        return True
    between = given & ~np.eye(len(given), dtype=bool)
    is_one_way = between.any() and not (between & between.T).any()
    return bool(is_one_way and not values.diagonal().any())


def lacks_diagonal(grid: Grid) -> bool:
    """Return whether this is a square in which no place has a distance to itself."""
    _, given = shared_part(grid)
    return is_square(grid) and not given.diagonal().any()


def is_half_zero(grid: Grid) -> bool:
    """Return whether this is a square with only zeros on one side of the diagonal, and on it."""
    if not is_square(grid) or len(grid.sets) < 3:
        return False
    values, given = shared_part(grid)
    has_distance = values != 0
    is_one_way = has_distance.any() and not (has_distance & has_distance.T).any()
    return bool(given.all() and is_one_way)


def _conflicts(values: Array, given: Array) -> Array:
    """Mark the pairs that are given both ways, with two different distances."""
    return np.asarray(given & given.T & (values != values.T))


def both_ways(reading: Reading) -> Reading:
    """Carry out `--symmetric`. Every place that either side names is then a set, and is served."""
    grid = reading.grid
    layout = reading.layout
    if layout.measure not in ("value", "distance") or len(grid.axes) > 1 or NOTHING in grid.sets:
        raise layout.stop(
            "--symmetric is for a table of distances between places, and nothing more"
        )
    ((noun, axis),) = grid.axes.items()
    places = tuple(dict.fromkeys(grid.sets + axis.names))
    if grid.map is not None and reading.options.sites is not None:
        raise layout.stop(
            "--symmetric is not for --sites; distances on a map hold both ways anyway"
        )
    if layout.shape == "matrix" and len(places) == len(grid.sets) + len(axis.names):
        raise layout.stop("--symmetric needs the same places in the rows and in the columns")
    limits.check_size(layout.table.where, len(places), len(places), reading.options.exact)

    position = {name: j for j, name in enumerate(places)}
    block = np.ix_(range(len(grid.sets)), [position[name] for name in axis.names])
    shape = (len(places), len(places))
    values = np.full(shape, Fraction(0), grid.values.dtype)
    given = np.zeros(shape, bool)
    values[block] = grid.values
    given[block] = grid.given
    if layout.shape in ("matrix", "list"):  # The distances that we compute may differ by rounding.
        _refuse_conflicts(reading, places, values, given)

    square = replace(
        grid,
        sets=places,
        axes={noun: Axis.simple(places, axis.named)},
        values=np.where(given, values, values.T),
        given=given | given.T | np.eye(len(places), dtype=bool),
        attributes={role: _for_each_place(reading, role, places) for role in grid.attributes},
    )
    return replace(reading, grid=square)


def _refuse_conflicts(
    reading: Reading, places: tuple[str, ...], values: Array, given: Array
) -> None:
    conflicts = np.argwhere(_conflicts(values, given))
    if len(conflicts) > 0:
        one, other = conflicts[0]
        raise reading.layout.stop(
            f"--symmetric does not hold: between {quoted(places[one])} and {quoted(places[other])} "
            f"it is {show(float(values[one, other]), 15)} one way, and "
            f"{show(float(values[other, one]), 15)} the other"
        )


def _for_each_place(reading: Reading, role: str, places: tuple[str, ...]) -> list[Fraction]:
    """Return an attribute in the order of the places. Each of them must have it."""
    grid = reading.grid
    owners = grid.sets if role == "cost" else grid.axes[grid.weighed].names
    known = dict(zip(owners, grid.attributes[role], strict=True))
    for place in places:
        if place not in known:
            raise reading.layout.stop(f"under --symmetric, {quoted(place)} needs a {role} too")
    return [known[place] for place in places]
