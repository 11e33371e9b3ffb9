"""A network has a row for each two-way edge. Its shortest paths make a table of distances."""

import math

import numpy as np

from cvarsub.errors import InputError
from cvarsub.inputs.distances import shortest_paths
from cvarsub.inputs.files import limits
from cvarsub.inputs.files.cells import Numbers, glance
from cvarsub.inputs.files.grid import Axis, Grid
from cvarsub.inputs.files.table import Table
from cvarsub.paper.arithmetic import Number


def is_p_median(table: Table) -> bool:
    """Return whether the first line gives the numbers of nodes and edges that follow, and p."""
    first = table.head[0][1]
    if table.separator not in (" ", "\t") or len(first) != 3 or not all(map(str.isdecimal, first)):
        return False
    nodes, edges, p = map(int, first)
    rows = [cells for _, cells in table.rows()][1:]
    if nodes < 2 or p > nodes or len(rows) != edges or any(len(cells) != 3 for cells in rows):
        return False
    ends = [end for cells in rows for end in cells[:2]]
    return all(end.isdecimal() and 1 <= int(end) <= nodes for end in ends)


def read_network(table: Table, numbers: Numbers) -> Grid:
    """Read the edges, and find the shortest paths."""
    if not table.how.expects_losses:
        raise InputError(f"{table.where}: a network gives distances; give --minimize or --radius")
    first = table.head[0][1]
    p_median = is_p_median(table)
    nodes: dict[str, int] = {}
    if p_median:
        limits.check_size(table.where, int(first[0]), int(first[0]), numbers.exact)
        nodes = {str(j + 1): j for j in range(int(first[0]))}
    edges: dict[tuple[int, int], Number] = {}
    for row, cells in table.body(int(p_median or glance(first[-1]) is None), len(first)):
        ends = [nodes.setdefault(table.name(row, cells, c, "node"), len(nodes)) for c in (0, 1)]
        length = numbers.value(row, 2, cells[2]) if len(cells) > 2 else numbers.zero + 1
        if length < 0:
            raise table.error(row, 2, "a length cannot be negative")
        edge = min(ends), max(ends)
        edges[edge] = length if p_median else min(length, edges.get(edge, length))
    limits.check_size(table.where, len(nodes), len(nodes), numbers.exact)
    distances = shortest_paths(len(nodes), edges, numbers.exact)
    given = distances < math.inf
    axes = {"item": Axis(tuple(nodes), np.arange(len(nodes)))}
    values = np.where(given, distances, numbers.zero)
    return Grid(table.where, "a network", tuple(nodes), axes, values, given, "distance")
