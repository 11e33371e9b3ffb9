"""This module finds which column of a table of points is what. It has a row for each place."""

from collections.abc import Sequence

from cvarsub.inputs.files.cells import are_labels, are_mostly_numbers, is_number, is_text
from cvarsub.inputs.files.record import Layout, Line, label_of
from cvarsub.inputs.files.tables.table import Table, reach
from cvarsub.inputs.files.titles import fold, is_just, is_untitled, mentions, role_of, words_of
from cvarsub.inputs.options import COORDINATES, Options

_AXES = (("longitude", "latitude"), ("x", "y"))
_OTHER_TITLES = {
    "latitude": ("lat",),
    "longitude": ("lon", "lng", "long"),
    "x": ("easting",),
    "y": ("northing",),
}


def coordinates_in(cells: Sequence[str], options: Options) -> dict[str, int]:
    """Return the columns of longitude and latitude, or else of x and y, if this row has titles."""
    named = [axes for axes in _AXES if any(role in options.columns for role in axes)]
    for axes in named or _AXES:
        found = {role: _columns_titled(role, cells, options) for role in axes}
        first, second = found.values()
        if len(first) == len(second) == 1 and first != second:
            return {role: columns[0] for role, columns in found.items()}
    return {}


def _columns_titled(role: str, cells: Sequence[str], options: Options) -> list[int]:
    """Return the columns that `--columns` gives this coordinate, or else those that name it."""
    if role in options.columns:
        named = [column for column, cell in enumerate(cells) if role_of(cell, options) == role]
        if named:
            return named
    spellings = {role, *_OTHER_TITLES.get(role, ())}
    columns = []
    for column, cell in enumerate(cells):
        is_set_aside = options.ignore.has(cell) or options.keep.has(cell)
        if spellings.intersection(words_of(cell)) and not is_set_aside:
            columns.append(column)
    # Beside `x`, a title such as `x_error` is something else.
    exact = [column for column in columns if fold(cells[column]) in spellings]
    return exact or columns


def looks_like_points(table: Table, options: Options) -> bool:
    """Return whether the titles give a latitude and a longitude, and nothing suggests a matrix."""
    if options.transpose or options.percent:
        return False
    for top, cells in enumerate(table.first_cells):
        # It is quicker to look at all the titles together first.
        if "lat" not in "".join(cells).lower():
            continue
        found = coordinates_in(cells, options)
        # `Long Beach` and `Lat Phrao` are names.
        if "latitude" in found and any(is_just(cells[at], "place") for at in found.values()):
            samples = [table.sample(column, top + 1) for column in range(len(cells))]
            has_few_numbers = sum(map(are_mostly_numbers, samples)) <= len(found) + 1
            return options.expects_losses or has_few_numbers
    return False


def points_layout(table: Table, options: Options, is_second: bool = False) -> Layout:
    """Return the layout of a table of points. `is_second` is true for the file of `--sites`."""
    top, coordinates = _header(table, options)
    cells = table.first_cells[top]
    width = max(reach(row) for row in table.first_cells[top:] if len(row) <= len(cells))
    titles = tuple(cells[:width])
    if not coordinates and width in (2, 3) and all(map(is_number, cells[width - 2 : width])):
        # With no header, the last two columns are x and y.
        titles = ()
        coordinates = {"x": width - 2, "y": width - 1}

    roles = {column: role for role, column in coordinates.items()}
    for column in range(width):
        if column not in roles:
            roles[column] = _role(label_of(titles, column), options)
    start = top + 1 if titles else top
    if "names" not in roles.values():
        spare = [column for column in range(width) if roles[column] == "unused"]
        names = _column_of_names(table, titles, start, spare)
        if names is not None:
            roles[names] = "names"

    columns = tuple(Line(at, label_of(titles, at), roles[at]) for at in range(width))
    return Layout(
        table,
        options,
        "points",
        top,
        titles,
        columns,
        down="place",
        measure="distance",
        header_basis="said" if titles else "seen",
        is_second=is_second,
    )


def _header(table: Table, options: Options) -> tuple[int, dict[str, int]]:
    """Return the position of the top row, and the columns of the coordinates if it names them."""
    for top, cells in enumerate(table.first_cells):
        coordinates = coordinates_in(cells, options)
        if coordinates:
            return top, coordinates
    widths = [reach(cells) for cells in table.first_cells]
    return widths.index(max(widths)), {}


def _role(label: str, options: Options) -> str:
    """Return the role of a column that holds no coordinate."""
    role = role_of(label, options)
    if role in ("set", "item"):
        return "names"
    if role in ("weight", "cost", *COORDINATES):
        return role
    return "ignored" if options.ignore.has(label) else "unused"


def _column_of_names(
    table: Table, titles: tuple[str, ...], start: int, spare: list[int]
) -> int | None:
    """Choose among the spare columns: distinct words if there are any, and else numbers of ids."""
    words: list[int] = []
    ids: list[int] = []
    repeating: list[int] = []
    for column in spare:
        label = label_of(titles, column)
        cells = table.sample(column, start)
        are_distinct = len(set(cells)) == len(cells)
        is_id = not titles or is_untitled(titles[column]) or mentions(label, "number", "set")
        if is_just(label, "remark") or not any(map(str.strip, cells)):
            continue
        are_words = 2 * sum(map(is_text, cells)) > len(cells)
        if are_words and are_distinct:
            words.append(column)
        elif are_words:
            repeating.append(column)
        elif is_id and are_distinct and (are_labels(cells) or not mentions(label, "weight")):
            ids.append(column)
    # Words that repeat are names only if they come first. The reader will then point out the twins.
    return next(iter(words + ids + [column for column in repeating if column == 0]), None)
