"""This folder finds the shape of a table, and gives each of its rows and columns a role.

`find_layout`, below, chooses the shape. Then `matrix` (with `frame` and `marks`), `pairs`,
`points`, `network` or `weights` makes the `Layout`. They make the best of any table, and leave the
doubts to `checks/`.
"""

from cvarsub.inputs.files.cells import glance, tick
from cvarsub.inputs.files.layouts.matrix import matrix_layout
from cvarsub.inputs.files.layouts.network import is_p_median, network_layout
from cvarsub.inputs.files.layouts.pairs import list_layout, roles_in
from cvarsub.inputs.files.layouts.points import looks_like_points, points_layout
from cvarsub.inputs.files.record import Layout
from cvarsub.inputs.files.tables.table import Table, cell_at, reach
from cvarsub.inputs.files.titles import is_just, is_untitled, keyword, role_of
from cvarsub.inputs.options import COORDINATES, KEYS, Options


def find_layout(table: Table, options: Options) -> Layout:
    """Return the layout of a table of any shape."""
    if table.is_orlib:
        return Layout(table, options, "orlib", top=0, titles=(), columns=(), down="numbers")
    kind = options.format
    if kind is None:
        kind = _kind_by_content(table, options)
    if kind == "network":
        return network_layout(table, options)
    if kind == "points":
        return points_layout(table, options)
    if kind == "list":
        return list_layout(table, options, partner="item")
    if kind == "scenarios" and (_partner(table, options) or not _is_wide(table, options)):
        return list_layout(table, options, partner="scenario")
    return matrix_layout(table, options)


def _kind_by_content(table: Table, options: Options) -> str:
    """Return the `--format` that the user would have given."""
    if options.sites is not None or any(role in options.columns for role in COORDINATES):
        return "points"
    partner = _partner(table, options)
    if partner is not None:
        return "list" if partner == "item" else "scenarios"
    if table.separator in (" ", "\t") and is_p_median(table):
        return "network"
    if looks_like_points(table, options):
        return "points"
    return "matrix"


def _partner(table: Table, options: Options) -> str | None:
    """Return `scenario` or `item`, if some row has a title for that and a title for the sets."""
    for cells in table.first_cells:
        roles = roles_in(cells, options)
        for partner in ("scenario", "item"):
            if "set" in roles and partner in roles:
                return partner
    return None


def _is_wide(table: Table, options: Options) -> bool:
    """Return whether a table of scenarios is a matrix, and not a list of three columns."""
    if options.transpose or max(map(reach, table.first_cells)) != 3:
        return True
    header, *rows = (cells for cells in table.first_cells if reach(cells) > 1)
    corner_role = role_of(header[0], options)
    if corner_role == "set":
        return True

    # In a list, the second column has the names of the sets, and the scenarios repeat.
    seconds = [cells[1] for cells in rows if cells[1] and tick(cells[1]) is None]
    numbers = [glance(cell) for cell in seconds]
    scenarios_repeat = len({cells[0] for cells in rows}) < len(rows)
    has_list_titles = any(sounds_like_a_role(cell_at(header, column)) for column in (1, 2))
    if scenarios_repeat or None in numbers or has_list_titles:
        return False
    if corner_role == "scenario" or is_untitled(header[0]):
        return True
    return any(number % 1 for number in numbers if number)  # No set would be named 0.5.


def sounds_like_a_role(title: str) -> bool:
    """Return whether a title is more likely to head a column of a list than to name one set."""
    return keyword(title) in (*KEYS, "value") or is_just(title, "set", "loss", "distance")
