"""This module reads the edges of a network, and makes a grid of its shortest paths."""

import math

import numpy as np

from cvarsub.inputs.distances import shortest_paths
from cvarsub.inputs.files import limits
from cvarsub.inputs.files.grids.names import RepeatingNames
from cvarsub.inputs.files.grids.numbers import Numbers
from cvarsub.inputs.files.grids.records import records
from cvarsub.inputs.files.record import Axis, Grid, Line
from cvarsub.paper.arithmetic import Number


def read_network(numbers: Numbers) -> Grid:
    """Read a network. Every node is a set to choose from, and an item to serve."""
    layout = numbers.layout
    nodes = _numbered_nodes(numbers)
    ends = layout.columns_with("from", "to")
    lengths = layout.column("distance")
    edges: dict[tuple[int, int], Number] = {}
    for row, cells in records(numbers.tally):
        one, other = sorted(nodes.add(row, end.number, cells[end.number]) for end in ends)
        limits.check_size(layout.table.where, len(nodes.names), len(nodes.names), numbers.exact)
        length = _length(numbers, row, lengths, cells)
        if length is None:
            continue
        numbers.tally.records += 1
        # Of two roads, one takes the shorter. But OR-Library's optima are for the last one given.
        if (one, other) in edges and not layout.is_p_median:
            length = min(length, edges[one, other])
        edges[one, other] = length
    if not edges:
        raise layout.stop("the network has no edges")
    numbers.tally.repeats = numbers.tally.records - len(edges)

    paths = shortest_paths(len(nodes.names), edges, numbers.exact)
    given = np.asarray(paths < math.inf, bool)
    values = np.where(given, paths, np.array(numbers.zero))
    names = tuple(nodes.names)
    return Grid(names, {"item": Axis.simple(names)}, values, given)


def _numbered_nodes(numbers: Numbers) -> RepeatingNames:
    """Return the nodes that are known before any edge: in a p-median file, all from 1 to n."""
    layout = numbers.layout
    nodes = RepeatingNames(numbers.tally, "node")
    if layout.is_p_median:
        row, counts = layout.table.head[0]
        n = int(counts[0])
        limits.check_size(layout.table.where, n, n, numbers.exact)
        for name in map(str, range(1, n + 1)):
            if not layout.options.ignore.has(name, "row"):
                nodes.add(row, 0, name)
    return nodes


def _length(numbers: Numbers, row: int, column: Line | None, cells: list[str]) -> Number | None:
    """Return the length of an edge, or None if the cell says that there is no such edge."""
    if column is None:
        return numbers.zero + 1
    length = numbers.amount(row, column.number, cells[column.number])
    if length is not None and length < 0:
        raise numbers.layout.stop("a length cannot be negative", row=row, column=column.number)
    return length
