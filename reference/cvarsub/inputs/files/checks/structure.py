"""These checks ask whether a table has the parts that its shape needs, and the options fit them."""

from collections.abc import Iterator
from itertools import islice

from cvarsub.inputs.advice import Blank, ReadingError, advise
from cvarsub.inputs.files.cells import is_number, is_text
from cvarsub.inputs.files.checks import shapes
from cvarsub.inputs.files.description import some
from cvarsub.inputs.files.layouts import sounds_like_a_role
from cvarsub.inputs.files.layouts.network import p_median_counts
from cvarsub.inputs.files.record import HIDDEN_ROWS, Layout, Reading
from cvarsub.inputs.files.tables.table import cell_at, filled, indent, reach
from cvarsub.inputs.files.titles import fold, role_of
from cvarsub.inputs.names import closest
from cvarsub.inputs.numerals import quoted
from cvarsub.inputs.options import COORDINATES, KEYS, ROLES

_CALLED = {
    "matrix": "a matrix",
    "list": "a list",
    "points": "points",
    "network": "a network",
    "orlib": "an OR-Library file",
}
_ONLY_FOR = {
    "transpose": ("a matrix", ["matrix"]),
    "split": ("a list with a column of items", ["list"]),
    "sites": ("points", ["points"]),
}
"""Each of these options is for some shapes only. The words for those come first."""

_NOT_FOR_ORLIB = ("columns", "ignore", "keep", "percent", "missing")

_MOST_OFFERED = 3
"""An error offers at most so many columns for one role."""

_FEWEST_EDGES_TO_BE_SURE = 10
"""With so many edges that fit its counts, the first row of a network is no coincidence."""


def options_fit_the_shape(layout: Layout) -> None:
    """Refuse an option that means nothing for this shape."""
    if layout.is_second:
        return
    options = layout.options
    called = _CALLED[layout.shape]
    for name, (meant_for, fitting) in _ONLY_FOR.items():
        if getattr(options, name) and layout.shape not in fitting:
            cause = f"--{name} is for {meant_for}, and this is read as {called}"
            if name == "transpose" and layout.shape == "list":
                cause += "; say which column has the sets with --columns set=TITLE"
            raise layout.stop(cause)
    if options.split and layout.column("item") is None:
        raise layout.stop("--split is for a column of items, and there is none")
    for name in _NOT_FOR_ORLIB:
        if layout.shape == "orlib" and getattr(options, name):
            raise layout.stop(f"--{name} is not for {called}")


def named_columns_exist(layout: Layout) -> None:
    """Refuse a slip in `--columns` first, since it can make a table pass for another shape."""
    options = layout.options
    if layout.is_second or options.sites is not None:  # The title may be in the other file.
        return
    present = {fold(column.label) for column in layout.columns}
    for cells in layout.table.first_cells:
        present.update(map(fold, cells))
    for role, title in options.columns.items():
        may_label_a_row = role in ("probability", "weight", "cost")
        if not may_label_a_row and fold(title) not in present:
            raise _no_column(layout, role, max(layout.table.first_cells, key=reach))


def _no_column(layout: Layout, role: str, labels: list[str]) -> ReadingError:
    """Return the error for a role in `--columns` that nothing has been given."""
    title = layout.options.columns[role]
    known = [label.strip() for label in filled(labels)]
    if fold(title) in map(fold, known):
        cause = f"{quoted(title)} cannot be the {role} in a table of this shape"
    else:
        cause = f"nothing is headed {quoted(title)}; the header has the {some('title', known)}"
    return layout.stop(f"--columns: {cause}")


def header_is_whole(layout: Layout) -> None:
    """Refuse half the header of a list, which would pass for that of a matrix."""
    options = layout.options
    if layout.shape != "matrix" or options.format is not None:
        return
    top = _first_row_of_titles(layout)
    if top is None:
        return
    row, cells = layout.table.head[top]
    titles = [cell for cell in filled(cells) if not options.keep.has(cell)]
    titles = [title for title in titles if not options.ignore.has(title)]
    titled = {role_of(title, options): title for title in reversed(titles)}
    partner = "scenario" if "scenario" in titled else "item"
    is_turned = partner == "scenario" or "item" in options.columns
    if "set" not in titled:
        others = [title for title in titles if role_of(title, options) != partner]
        # There is a column for each set, unless one of them holds the sets under another title.
        if options.transpose or (is_turned and not _may_head_a_list(layout, others)):
            return

    for role in (partner, "value", "distance", "probability"):
        if role not in titled or (role != partner and _is_unit_in_corner(layout, titled[role])):
            continue
        missing = "item or scenario" if "set" in titled else "set"
        advice = [shapes.name_the_columns(layout)]
        if "set" not in titled and role == partner:
            advice.insert(0, advise("if the other columns are the sets", transpose=True))
        cause = f"a column is headed {quoted(titled[role])}, but none is headed {missing}"
        raise layout.stop(cause, *advice, row=row)


def _may_head_a_list(layout: Layout, titles: list[str]) -> bool:
    """Return whether these titles sound like roles. One `Depot` among other names is just a set."""
    count = sum(map(sounds_like_a_role, titles))
    names = layout.column("names")
    if count == 0 or names is None:
        return count > 0
    cells = layout.sample(names)
    names_repeat = len(set(cells)) < len(cells)
    return names_repeat or count > 1 or len(titles) <= 2


def _first_row_of_titles(layout: Layout) -> int | None:
    """Return the position of the first row that has three words or more, and no number."""
    for position, cells in enumerate(layout.table.first_cells):
        if len(filled(cells)) > 2 and not any(map(is_number, cells)):
            return position
    return None


def _is_unit_in_corner(layout: Layout, title: str) -> bool:
    """Return whether a title such as `Distance (km)` stands above the names, for all the cells."""
    names = layout.column("names")
    if names is None or layout.corner != title.strip():
        return False
    return names.number == indent(layout.titles) and all(map(is_text, layout.sample(names)))


def frame_is_sure(layout: Layout) -> None:
    """Stop where the numbers along the edge of a matrix could be its names, or could be data."""
    if layout.shape != "matrix" or "assumed" not in (layout.header_basis, layout.names_basis):
        return
    row, cells = layout.table.head[layout.top]
    in_use = [each.number for each in layout.columns if each.role != "ignored"]
    column = next(at for at in [*in_use, indent(cells)] if cell_at(cells, at).strip())
    corner = cells[column].strip()
    if not layout.titles and layout.column("names") is None:
        cause = (
            "the first row or column counts up, so it may be names; if it is, head the names set"
        )
        raise layout.stop(cause, advise("if all is data", keep=["1"]), row=row)

    line = "column" if layout.titles else "row"
    raise layout.stop(
        f"the numbers in the {line} {quoted(corner)} could be names or data",
        advise("if they are names, and each row is a set", columns={"set": corner}),
        advise("if they are names, and each column is a set", columns={"item": corner}),
        advise("if they are data", keep=[corner]),
        row=row,
        column=column,
    )


def no_role_is_given_twice(layout: Layout) -> None:
    """Refuse a second column, or a second row, of a role that only one can have."""
    first_columns: dict[str, int] = {}
    for column in layout.columns_with(*ROLES, "from", "to"):
        first = first_columns.setdefault(column.role, column.number)
        if first != column.number and column.role != layout.across:
            cause = f"duplicate name: column {first + 1} is the {column.role} too"
            raise layout.stop_at(column, cause)
    for role in ("cost", "weight", "probability"):
        rows = layout.rows_with(role)
        if len(rows) > 1:
            raise layout.stop(f"row {rows[0].number} gives the {role}s too", row=rows[1].number)


def needed_roles_are_there(layout: Layout) -> None:
    """Stop if the table lacks a column that its shape cannot do without."""
    checks = {
        "matrix": _check_matrix,
        "list": _check_list,
        "points": _check_points,
        "network": _check_network,
        "weights": _check_weights,
    }
    if layout.shape in checks:
        checks[layout.shape](layout)


def _check_matrix(layout: Layout) -> None:
    if layout.column(layout.across) is None:
        numbers = "probabilities" if layout.measure == "probability" else "values"
        raise layout.stop(f"no column of {numbers} was found")


def _check_list(layout: Layout) -> None:
    # Without `--format`, it was these very titles that made the table a list.
    needed = {None: (), "list": ("set", "item"), "scenarios": ("scenario", "set")}
    for role in needed[layout.options.format]:
        if layout.column(role) is None:
            cause = f"no column is headed {role}"
            raise layout.stop(cause, shapes.name_the_columns(layout), row=layout.top_row)


def _check_points(layout: Layout) -> None:
    found = {column.role for column in layout.columns_with(*COORDINATES)}
    if found not in ({"latitude", "longitude"}, {"x", "y"}):
        title = Blank("TITLE")
        raise layout.stop(
            "points need just two coordinates, headed latitude and longitude, or x and y",
            advise("for degrees", columns={"latitude": title, "longitude": title}),
            advise("for a flat map", columns={"x": title, "y": title}),
        )


def _check_network(layout: Layout) -> None:
    if layout.column("to") is None:
        raise layout.stop("a network needs two columns, for the two ends of each edge")
    spare = [column for column in layout.columns_with("unused") if layout.is_numeric(column)]
    if layout.column("distance") is None and spare:
        advice = []
        for column in spare[:_MOST_OFFERED]:
            advice.append(advise(f"for {quoted(column.label)}", columns={"distance": column.label}))
        advice.append(advise("if each edge has length 1", ignore=[each.label for each in spare]))
        raise layout.stop("several columns could be the lengths of the edges", *advice)

    counts = None if layout.is_p_median else p_median_counts(layout.table)
    if counts is not None and not layout.options.keep.has("row 1"):
        promised, found = counts
        if min(promised, found) >= _FEWEST_EDGES_TO_BE_SURE and promised > found:
            cause = f"as in a p-median file, this promises {promised:,} edges, but {found:,} follow"
            raise layout.stop(cause, advise("if the row is an edge", keep=["row 1"]), row=1)


def _check_weights(layout: Layout) -> None:
    if layout.column("names") and layout.column("weight"):
        return
    if "weight" in layout.options.columns and layout.column("weight") is None:
        raise _no_column(layout, "weight", list(layout.titles))
    advice = []
    for column in layout.columns_with("unused"):
        if layout.is_numeric(column):
            advice.append(advise(f"for {quoted(column.label)}", columns={"weight": column.label}))
    cause = "--weights needs a column of names, and just one of weights"
    raise layout.stop(cause, *advice[:_MOST_OFFERED])


def matrix_is_whole(layout: Layout) -> None:
    """Refuse a matrix with a row that is too long or too short, or with no row of data."""
    if layout.shape != "matrix":
        return
    ragged = {line.number for line in layout.rows_with("ragged")}
    if not ragged:
        if not layout.rows_with(layout.down):
            raise layout.stop("there is a header, but no rows of data")
        return
    if shapes.is_no_table(layout):
        raise shapes.no_known_shape(layout)
    first = next(row for row in layout.body() if row[0] in ragged)
    if layout.titles:
        error = layout.ragged(first)
    elif first[0] != layout.top_row:
        error = layout.ragged(first, f"row {layout.top_row}")
    else:
        # The first row is short of the widest. It is more natural to blame the longer row.
        width = len(first[1])
        longer = next(row for row in layout.body() if reach(row[1]) > width)
        error = layout.ragged(longer, f"row {layout.top_row}", width)
    if layout.options.expects_losses and _is_triangle(layout):
        raise error.with_advice(advise("if each distance holds both ways", symmetric=True))
    raise error


def _is_triangle(layout: Layout) -> bool:
    """Return whether each of the first rows is one cell longer than the row before it."""
    widths = [len(cells) for _, cells in islice(layout.body(), 10)]
    return len(widths) > 2 and widths == list(range(widths[0], widths[0] + len(widths)))


def every_option_was_used(reading: Reading) -> None:
    """Refuse an option that fits nothing, since it is likely to be a slip."""
    layout = reading.layout
    options = reading.options
    if options.percent and not reading.tally.has_probabilities:
        raise layout.stop("--percent is for probabilities, and there are none")

    for role, title in options.columns.items():
        heads_the_names = layout.shape == "matrix" and role in KEYS
        has_role = any(_has_role(title, tally.layout) for tally in reading.tallies)
        if not heads_the_names and not has_role:
            labels = [*layout.titles, *(row.label for row in layout.rows)]
            raise _no_column(layout, role, labels)

    for option, names in (("--ignore", options.ignore), ("--keep", options.keep)):
        present = list(_labels_present(reading, option)) if names else []
        unmatched = names.unmatched(present)
        if unmatched:
            cause = f"{option}: no row or column is named {quoted(unmatched[0])}"
            meant = closest(unmatched[0], [label for label, _ in present])
            if meant is not None:
                cause += f"; did you mean {quoted(meant)}?"
            raise layout.stop(cause)


def _has_role(title: str, layout: Layout) -> bool:
    """Return whether a line with this title is in use, and not just as a matrix's data."""
    idle = ("unused", "ignored", "title", *(KEYS if layout.shape == "matrix" else ()))
    lines = [line for line in (*layout.columns, *layout.rows) if line.role not in idle]
    return any(fold(line.label) == fold(title) for line in lines)


def _labels_present(reading: Reading, option: str) -> Iterator[tuple[str, str]]:
    """Yield each name that `--ignore` or `--keep` could rightly give, together with its noun."""
    for noun, names in reading.grid.names.items():
        yield from ((name, noun) for name in names)
    for tally in reading.tallies:
        layout = tally.layout
        yield from tally.left_out
        # To name a tick changes nothing, and is no slip of the finger.
        yield from ((cell.text, "column") for cell in tally.ticks.values())
        for column in layout.columns:
            yield column.label, "column"
            yield column.label, layout.across
            if column.role == "ignored" or (option == "--keep" and not layout.titles):
                yield f"column {column.number + 1}", "column"
        for row in layout.rows_with("ignored"):
            yield row.label, "row"
            yield row.label, layout.down
            if row.number in layout.table.hidden_rows:
                yield HIDDEN_ROWS, "row"
    layout = reading.layout
    if option == "--keep" and layout.shape == "network":
        yield f"row {layout.top_row}", "row"  # This says that the top row is an edge.
    if option == "--keep" and layout.shape == "matrix" and not layout.titles:
        yield "1", "column"  # This says that numbers which count up are data.
