"""The instances that only the benchmark uses. Each brings out a strength or a weakness.

Words from other files:

- A *set* is one thing that can be chosen, which the book calls a site. It is not a Python set.
- A *coverage matrix* has, for each set and item, the chance that the set covers the item.
- A `ScenarioTable` has what each set offers in each scenario, and a selection gets its best offer.
"""

from itertools import combinations, product

import numpy as np

from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.paper.arithmetic import Array

CUBE_CHANCE = 0.9
"""The chance that an edge of the cube covers a square. It is below 1 so that there is a risk."""

SCENARIOS_PER_SET = 4

ITEMS_PER_SET = 2
"""In `scatter`, a set covers so many items on average."""


def cube(dimension: int) -> Array:
    """Return a coverage matrix in which each edge of a cube may cover the squares that it bounds.

    All its sets are alike, so very many selections are equally good. That is hard for a search.
    """
    # A corner is a whole number, whose binary digits are its coordinates. An axis is a number with
    # one such digit. An edge or a square is given by its lowest corner, and the axes along it.
    axes = [2**digit for digit in range(dimension)]
    edges = []
    squares = []
    for corner in range(2**dimension):
        # `a & b` keeps the binary digits that both have, `a | b` those that either has, and `a &
        # ~b` those of a that b lacks.
        upward = [axis for axis in axes if corner & axis == 0]
        edges += [(corner, axis) for axis in upward]
        squares += [(corner, first | second) for first, second in combinations(upward, 2)]

    a = np.zeros((len(edges), len(squares)))
    for j, (edge_corner, axis) in enumerate(edges):
        for i, (square_corner, square_axes) in enumerate(squares):
            is_parallel = axis & square_axes != 0
            starts_on_square = edge_corner & ~square_axes == square_corner
            if is_parallel and starts_on_square:
                a[j, i] = CUBE_CHANCE
    return a


def lines(dimension: int) -> Array:
    """Return sure coverage in which each point of a space covers the lines through it.

    A point's coordinates are whole numbers modulo 3, and three points form a line if they add up
    to 0. Any point looks like any other, so a tree meets the same node in many disguises.
    """
    points = np.array(list(product(range(3), repeat=dimension)))
    columns = []
    for triple in combinations(range(len(points)), 3):
        total = points[list(triple)].sum(axis=0)
        if (total % 3 == 0).all():
            columns.append(np.isin(range(len(points)), triple))
    return np.column_stack(columns).astype(float)


def plane(n: int, random: np.random.Generator) -> ScenarioTable:
    """Draw n sets and 4n scenarios as points of a unit square. A set offers 2 less its distance."""
    sets = random.random((n, 2))
    scenarios = random.random((SCENARIOS_PER_SET * n, 2))
    # `[:, None]` adds an axis, so that NumPy subtracts every scenario from every set.
    distances = np.linalg.norm(sets[:, None] - scenarios, axis=2)
    return ScenarioTable(2 - distances)


def noise(n: int, random: np.random.Generator) -> ScenarioTable:
    """Draw n sets and 4n scenarios with no pattern: each offer is uniform between 0 and 1."""
    return ScenarioTable(random.random((n, SCENARIOS_PER_SET * n)))


def scatter(n: int, random: np.random.Generator) -> Array:
    """Draw n sets and n items. A set covers a few random items for sure, and no others."""
    covers = random.random((n, n)) < ITEMS_PER_SET / n
    return covers.astype(float)


SHAPES = {"cube": cube, "lines": lines}
"""The families that are given by a dimension, with nothing drawn by lot."""

STANDARD = {"plane": plane, "noise": noise, "scatter": scatter}
"""The families for which `rival` has a standard model."""
