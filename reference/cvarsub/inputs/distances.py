"""This module computes tables of distances: on the globe, in the plane, and along a network.

Each table has a row for each place to choose from, and a column for each place to serve. An array
of *positions* has a row for each place, with its x and y, or its longitude and latitude.
"""

import math
from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from cvarsub.paper.arithmetic import Array, Number

EARTH_RADIUS = 6371.0088
"""The mean radius of the Earth, in kilometres."""

_TRUSTED_DIGITS = 12
"""A sum of a few thousand floats is right to at least this many digits."""


def great_circle(sites: Array, served: Array) -> Array:
    """Return the distances over a sphere in kilometres, by the haversine formula."""
    # The index `None` makes a column, so that NumPy pairs every site with every place.
    site_longitude, site_latitude = np.radians(sites).T[:, :, None]
    longitude, latitude = np.radians(served).T
    north_south = np.sin((site_latitude - latitude) / 2) ** 2
    east_west = np.sin((site_longitude - longitude) / 2) ** 2
    haversine = north_south + np.cos(site_latitude) * np.cos(latitude) * east_west
    # At opposite ends of the Earth, rounding can take the haversine just past 1.
    return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(haversine, 1))))


def straight_line(sites: Array, served: Array) -> Array:
    """Return the distances in the plane."""
    site_x, site_y = sites.T[:, :, None]
    x, y = served.T
    table = np.hypot(site_x - x, site_y - y)
    largest = max(abs(sites).max(), abs(served).max())
    return _without_noise(table, largest)


def shortest_paths(n: int, edges: Mapping[tuple[int, int], Number], exact: bool) -> Array:
    """Return the length of the shortest path between each two of n nodes, or ∞ if there is none.

    `edges` gives the length of each two-way edge. This is the method of Bellman and Ford, for all
    destinations at once: the best way from a node is by one of its neighbours. We sweep over the
    nodes until no row of the table improves.
    """
    neighbours: list[dict[int, Number]] = [{} for _ in range(n)]
    for (one, other), length in edges.items():
        if one != other:
            neighbours[one][other] = length
            neighbours[other][one] = length

    table = np.full((n, n), math.inf, object if exact else float)
    np.fill_diagonal(table, Fraction(0) if exact else 0.0)
    order = [node for node in _breadth_first(neighbours) if neighbours[node]]
    improved = True
    while improved:
        improved = False
        for node in order:
            lengths = np.array(list(neighbours[node].values()), table.dtype)
            by_neighbour = table[list(neighbours[node])] + lengths[:, None]
            best = by_neighbour.min(axis=0)
            if (best < table[node]).any():
                table[node] = np.minimum(table[node], best)
                improved = True
        # News travels far in the direction of a sweep, so the next one goes the other way.
        order.reverse()
    if exact:
        return table
    return _without_noise(table, table[table < math.inf].max())


def _breadth_first(neighbours: list[dict[int, Number]]) -> list[int]:
    """Return all the nodes, in an order that spreads outwards from the first."""
    order: list[int] = []
    seen: set[int] = set()
    for start in range(len(neighbours)):
        if start in seen:
            continue
        seen.add(start)
        queue = [start]
        for node in queue:  # The queue grows while we go through it.
            unseen = [other for other in neighbours[node] if other not in seen]
            seen.update(unseen)
            queue.extend(unseen)
        order.extend(queue)
    return order


def _without_noise(table: Array, largest: float) -> Array:
    """Round away the error of floats, so that 0.1 + 0.2 lies within a radius of 0.3.

    `largest` is the size of the numbers that were added. A distance that rounding would move by
    more than such an error, since it is tiny beside them, stays as it is.
    """
    if not 1e-100 < largest < 1e100:
        return table
    rounded = np.round(table, _TRUSTED_DIGITS - math.ceil(math.log10(largest)))
    is_noise = np.isclose(rounded, table, rtol=10.0**-_TRUSTED_DIGITS, atol=0)
    return np.where(is_noise, rounded, table)
