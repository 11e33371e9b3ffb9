"""This module finds which column of a network is what. It has a row for each two-way edge."""

from itertools import islice
from statistics import mode

from cvarsub.inputs.files.cells import are_mostly_numbers, is_amount
from cvarsub.inputs.files.record import Layout, Line, label_of
from cvarsub.inputs.files.tables.table import Table, cell_at, reach
from cvarsub.inputs.files.titles import LOSSES, is_untitled, keyword, mentions, role_of, words_of
from cvarsub.inputs.options import Options

_ROLE_IN_NETWORK = {
    "set": "from",
    "item": "to",
    "scenario": "to",
    "distance": "distance",
    "value": "distance",
}
"""This says what a title or `--columns` means in a network."""

_STARTS_OF_COMMENTS = ("#", "%")


def p_median_counts(table: Table) -> tuple[int, int] | None:
    """Return how many edges the first row promises and how many follow, if it may be OR-Library's.

    Such a file starts with the numbers of nodes and of edges, and p. Each row after that has two
    nodes, which are numbered from 1, and a length.
    """
    first = table.first_cells[0]
    if reach(first) != 3 or not all(_is_whole(cell) for cell in first[:3]):
        return None
    nodes, promised, p = map(int, first[:3])
    if nodes < 2 or not 1 <= p <= nodes:
        return None
    found = 0
    for _, cells in islice(table.rows(), 1, None):
        ends_are_nodes = all(_is_whole(end) and 1 <= int(end) <= nodes for end in cells[:2])
        if reach(cells) != 3 or not ends_are_nodes:
            return None
        found += 1
    return promised, found


def _is_whole(cell: str) -> bool:
    return cell.strip().isdecimal() and len(cell) < 20


def is_p_median(table: Table) -> bool:
    """Return whether this is a p-median file of OR-Library."""
    counts = p_median_counts(table)
    if counts is None:
        return False
    promised, found = counts
    return promised == found > 0


def network_layout(table: Table, options: Options) -> Layout:
    """Return the layout of a network."""
    p_median = is_p_median(table) and not options.keep.has("row 1")
    top = 1 if p_median else _count_title_rows(table)
    cells = table.first_cells[top]
    width = max(reach(row) for row in table.first_cells[top:] if len(row) <= len(cells))
    titles = tuple(cells[:width]) if _is_header(table, top, options) else ()
    roles = _roles(table, options, titles, width, start=top + 1 if titles else top)
    columns = tuple(Line(at, label_of(titles, at), roles[at], "seen") for at in range(width))
    return Layout(
        table,
        options,
        "network",
        top,
        titles,
        columns,
        down="edge",
        measure="distance",
        header_basis="said" if p_median else "seen",
        is_p_median=p_median,
    )


def _count_title_rows(table: Table) -> int:
    """Count the rows at the top that are comments, or hold just one cell."""
    for position, cells in enumerate(table.first_cells):
        # A node may be named like #1, but then it comes again.
        is_node = cells[0] in _later(table, position) and len(cells[0]) > 1
        is_comment = cells[0].startswith(_STARTS_OF_COMMENTS) and not is_node
        if reach(cells) > 1 and not is_comment:
            return position
    return 0


def _later(table: Table, position: int) -> set[str]:
    """Return the names in the first two columns of the head, below this position."""
    return {*table.sample(0, position + 1), *table.sample(1, position + 1)}


def _is_header(table: Table, top: int, options: Options) -> bool:
    """Return whether the top row is a header, and not an edge."""
    cells = table.first_cells[top]
    if table.index is not None:
        return True
    if any(is_amount(cell) for cell in cells):
        return False
    usual_width = mode(reach(row) for row in table.first_cells)
    if usual_width > 2 or options.keep.has(f"row {table.head[top][0]}"):
        return usual_width > 2
    # Two words may be an edge. They are titles only if neither is the end of any other edge.
    ends = {cell.strip() for cell in cells[:2]}
    for _, below in islice(table.rows(), top + 1, None):
        if ends.intersection(cell.strip() for cell in below):
            return False
    return True


def _roles(
    table: Table, options: Options, titles: tuple[str, ...], width: int, start: int
) -> list[str]:
    """Return the role of each column: by its title if that says, and otherwise by its place."""
    labels = [label_of(titles, column) for column in range(width)]
    roles = []
    for label in labels:
        said = _ROLE_IN_NETWORK.get(role_of(label, options) or "", "unused")
        roles.append("ignored" if options.ignore.has(label) else said)

    def spare() -> list[int]:
        return [column for column, role in enumerate(roles) if role == "unused"]

    def offer_as_length(columns: list[int]) -> None:
        if "distance" not in roles and len(columns) == 1:
            roles[columns[0]] = "distance"

    def numeric() -> list[int]:
        return [column for column in spare() if _may_be_lengths(table, column, start)]

    if width > 2:
        offer_as_length([column for column in spare() if _sounds_like_length(labels[column])])
        if width == 3:  # The one column of numbers, beside two of names.
            offer_as_length(numeric())
        if titles and roles[0] == "unused" and _numbers_the_edges(table, titles, start):
            has_room = len(spare()) > 2 - roles.count("from") - roles.count("to")
            roles[0] = "index" if has_room else "unused"
    for end in ("from", "to"):
        if end not in roles and spare():
            roles[spare()[0]] = end
    offer_as_length(numeric())
    return roles


def _may_be_lengths(table: Table, column: int, start: int) -> bool:
    """Return whether a column holds numbers. After the two ends, `5 km` counts as one."""
    cells = table.sample(column, start)
    return are_mostly_numbers(cells) or (column > 1 and all(map(is_amount, cells)))


def _sounds_like_length(title: str) -> bool:
    """Return whether this is a title for the lengths. Libraries for graphs call them weights."""
    return mentions(title, *LOSSES) or "length" in words_of(title) or keyword(title) == "weight"


def _numbers_the_edges(table: Table, titles: tuple[str, ...], start: int) -> bool:
    """Return whether the first column is like `edge_id`, and not like the `from_id` of `to_id`."""
    cells = table.sample(0, start)
    if len(set(cells)) < len(cells):
        return False
    if is_untitled(titles[0]):
        return True
    is_id = [mentions(cell_at(titles, column), "number") for column in range(3)]
    return is_id[0] and is_id[1] == is_id[2]
