"""This module decides which way round a matrix is, and gives each of its lines a role.

Most rows and columns are *data*: each is one set, item or scenario. An *attribute* is a line that
gives one number for each of those, as a column of costs does for the sets.
"""

from dataclasses import replace

from cvarsub.inputs.files import limits
from cvarsub.inputs.files.cells import are_labels, count_up, is_number
from cvarsub.inputs.files.layouts.frame import Frame, find_frame
from cvarsub.inputs.files.record import Layout, Line, label_of
from cvarsub.inputs.files.tables.table import Row, Table, cell_at, indent, reach
from cvarsub.inputs.files.titles import fold, is_just, is_untitled, mentions, role_of, words_of
from cvarsub.inputs.options import KEYS, Options

ATTRIBUTES = {"set": ("cost",), "item": ("weight",), "scenario": ("weight", "probability")}
"""These are the attributes that a set, an item and a scenario can have."""

NOT_DATA = ("weight", "cost", "probability", "lock", "place")
"""A line whose label is just a word of these topics is unlikely to be data."""

_TITLES_OF_ROW_NUMBERS = ("x", "#", "no", "no.", "level_0")
"""R writes `X`, and pandas writes `level_0`, for row numbers that they have read back."""


def matrix_layout(table: Table, options: Options) -> Layout:
    """Return the layout of a matrix, with or without names, costs and weights."""
    of_probabilities = not options.expects_losses and options.format != "scenarios"
    frame = find_frame(table, options, of_probabilities and not options.percent)
    header = table.first_cells[frame.top] if frame.has_header else []
    titles = tuple(header[: reach(header)])
    corner = label_of(titles, frame.names) if titles and frame.names is not None else ""

    corner_role = None if options.keep.has(corner) else role_of(corner, options)
    if corner_role == "scenario" and options.format != "matrix":
        of_probabilities = False
    other = "item" if of_probabilities or options.radius is not None else "scenario"
    is_turned = _has_column_for_each_set(corner, corner_role, options)

    # The layout is built up in three steps, and each step looks at what is known so far.
    layout = Layout(
        table,
        options,
        "matrix",
        frame.top,
        titles,
        columns=(),
        down=other if is_turned else "set",
        across="set" if is_turned else other,
        measure="probability" if of_probabilities else "value",
        header_basis=frame.header_basis,
        names_basis=frame.names_basis,
    )
    columns = _titled_columns(layout, frame) if titles else _numbered_columns(layout, frame)
    layout = replace(layout, columns=tuple(columns))
    layout = replace(layout, rows=tuple(_rows(layout)))
    if not is_turned and not _says_rows_are_sets(layout):
        return replace(
            layout,
            sets_basis="assumed",
            rows=tuple(map(_as_assumed, layout.rows)),
            columns=tuple(map(_as_assumed, layout.columns)),
        )
    return layout


def _as_assumed(line: Line) -> Line:
    """Return a line of data as one whose role is only assumed, and any other line as it is."""
    return Line(line.number, line.label, line.role, "assumed") if line.role in KEYS else line


def _has_column_for_each_set(corner: str, corner_role: str | None, options: Options) -> bool:
    if options.transpose or (corner_role == "item" and "item" in options.columns):
        return True
    if corner_role == "scenario" and options.format != "matrix":
        return True
    return options.format == "scenarios" and not heads_sets(corner, options)


def heads_sets(corner: str, options: Options) -> bool:
    """Return whether the title of the names says that they are sets."""
    if options.keep.has(corner) or role_of(corner, options) == "set":
        return True
    # `name` alone heads sets, but `Client name` heads items.
    return is_just(corner, "set") and not is_just(corner, "item")


def _says_rows_are_sets(layout: Layout) -> bool:
    """Return whether the file or the user says that each row is a set."""
    options = layout.options
    corner = layout.corner
    if role_of(corner, options) == "set":
        return True
    # Only sets have costs, and only what they serve has weights.
    if layout.column("cost") or layout.rows_with("weight", "probability"):
        return True
    rows_sound_like_sets = _all_mention_sets(layout.rows_with("set"))
    if _all_mention_sets(layout.columns_with(layout.across)) and not rows_sound_like_sets:
        return False
    if rows_sound_like_sets or options.keep.has(corner):
        return True
    # Probabilities with such a corner, or with none, are our own coverage matrix.
    if layout.measure == "probability" and (is_untitled(corner) or heads_sets(corner, options)):
        return True
    # Whoever is served has a name and a location too, so those two words say nothing.
    telling = " ".join(
        word for word in words_of(corner) if not word.startswith(("name", "location"))
    )
    return mentions(telling, "set") and not mentions(telling, "item")


def _all_mention_sets(lines: list[Line]) -> bool:
    """Return whether these lines have labels like `Site 1`, `Site 2` and so on."""
    return len(lines) > 1 and all(mentions(line.label, "set") for line in lines)


def _titled_columns(layout: Layout, frame: Frame) -> list[Line]:
    return [_titled_column(layout, frame, column) for column in range(len(layout.titles))]


def _titled_column(layout: Layout, frame: Frame, column: int) -> Line:
    """Give one column its role."""
    options = layout.options
    label = label_of(layout.titles, column)
    if column == frame.names:
        return Line(column, label, "names", frame.names_basis)
    if options.ignore.has(label) or options.ignore.has(label, layout.across):
        return Line(column, label, "ignored")
    if column == frame.caption:
        return Line(column, label, "unused", "seen")
    if not options.keep.has(label, layout.across):
        role = role_of(label, options)
        if role is not None and role in ATTRIBUTES[layout.down]:
            return Line(column, label, role)
        if _only_numbers_the_rows(layout, column, frame.names):
            return Line(column, label, "index", "seen")
        if is_just(label, "remark"):
            return Line(column, label, "unused")
    if is_untitled(layout.titles[column]):
        return Line(column, label, "empty", "seen")
    return Line(column, label, layout.across, "seen")


def _only_numbers_the_rows(layout: Layout, column: int, names: int | None) -> bool:
    """Return whether a column holds row numbers, such as pandas, R and databases write."""
    title = layout.titles[column]
    is_in_front = column == 0 if names is None else column < names
    if not is_in_front and not is_just(title, "number"):
        return False
    cells = layout.table.sample(column, layout.start)
    if is_just(title, "number") or is_untitled(title):
        return are_labels(cells)
    if fold(title) in _TITLES_OF_ROW_NUMBERS:
        return len(cells) > 1 and count_up(cells)
    return names is not None and len(cells) > 2 and count_up(cells)


def _numbered_columns(layout: Layout, frame: Frame) -> list[Line]:
    """With no header, number the columns. There are as many as the widest row has."""
    ignore = layout.options.ignore
    first = 0 if frame.names is None else frame.names + 1
    width = max(reach(cells) for _, cells in layout.body())
    columns = []
    for column in range(width):
        name = str(column - first + 1)
        label = label_of((), column)
        if column < first:
            columns.append(Line(column, label, "names" if column == frame.names else "empty"))
        elif ignore.has(name, layout.across) or ignore.has(label):
            columns.append(Line(column, name, "ignored"))
        else:
            columns.append(Line(column, name, layout.across, "seen"))
    return columns


def _rows(layout: Layout) -> list[Line]:
    """Give each row its role. A matrix that is too large is refused here, before any number."""
    names = layout.column("names")
    lines = [_row_above(layout, row, names) for row in layout.table.head[: layout.top]]
    data_columns = len(layout.columns_with(layout.across))
    data_rows = 0
    position = 0
    for number, cells in layout.body():
        if layout.is_left_out(number):
            lines.append(Line(number, f"row {number}", "ignored"))
            continue
        position += 1
        if layout.is_ragged(cells):
            lines.append(_ragged_row(layout, number, cells))
        elif names is None:
            lines.append(_row(layout, number, str(position)))
        else:
            lines.append(_row(layout, number, cell_at(cells, names.number)))
        if lines[-1].role == layout.down:
            data_rows += 1
            _check_size(layout, data_rows, data_columns)
    return lines


def _row(layout: Layout, number: int, label: str) -> Line:
    """Give one row its role, by its label."""
    options = layout.options
    if options.ignore.has(label, "row") or options.ignore.has(label, layout.down):
        return Line(number, label, "ignored")
    role = role_of(label, options)
    is_attribute = role in ATTRIBUTES[layout.across] and layout.column("names") is not None
    if role is not None and is_attribute and not options.keep.has(label, layout.down):
        return Line(number, label, role)
    return Line(number, label, layout.down, "seen")


def _ragged_row(layout: Layout, number: int, cells: list[str]) -> Line:
    label = cells[indent(cells)]
    if layout.options.ignore.has(label, "row"):
        return Line(number, label, "ignored")
    return Line(number, label, "ragged", "seen")


def _row_above(layout: Layout, row: Row, names: Line | None) -> Line:
    """Give a row above the table its role. It is a title, unless it holds weights or costs."""
    number, cells = row
    if names is not None and layout.titles and reach(cells) == len(layout.columns):
        label = cells[names.number]
        first_data = layout.columns_with(layout.across)[:1]
        holds_numbers = any(is_number(cells[column.number]) for column in first_data)
        is_attribute = role_of(label, layout.options) in ATTRIBUTES[layout.across]
        if holds_numbers and (is_attribute or is_just(label, *NOT_DATA)):
            return _row(layout, number, label)
    return Line(number, cells[indent(cells)], "title", "seen")


def _check_size(layout: Layout, rows: int, columns: int) -> None:
    sets, others = (rows, columns) if layout.down == "set" else (columns, rows)
    limits.check_size(layout.table.where, sets, others, layout.options.exact)
