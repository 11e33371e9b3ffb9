"""This module adds advice to an error, in the light of the whole table.

The code that meets a bad cell knows only that cell. Whether the cure is `--percent`, `--minimize`
or `--ignore` depends on the rest of its row and column.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from cvarsub.inputs.advice import Advice, Blank, ReadingError, advise
from cvarsub.inputs.files import cells as kinds
from cvarsub.inputs.files.checks import shapes
from cvarsub.inputs.files.checks.degrees import as_degrees
from cvarsub.inputs.files.grids.records import name_columns
from cvarsub.inputs.files.record import Layout, Line
from cvarsub.inputs.files.tables.table import cell_at
from cvarsub.inputs.files.titles import LOSSES, mentions, summary_named
from cvarsub.inputs.numerals import quoted, show
from cvarsub.inputs.options import Options

_SAMPLED_COLUMNS = 50

_ADDED_TO = ("columns", "ignore", "keep", "missing")
"""These options hold several things, so advice may add to them."""

_SECOND_FILES = ("weights", "sites")
"""Advice may give these again, to name a worksheet."""

_EXCLUSIVE = (("minimize", "maximize"), ("minimize", "radius"), ("baseline", "radius"))
"""`Options` refuses each of these pairs."""


def with_best_advice(error: ReadingError, layout: Layout) -> ReadingError:
    """Return the error with advice that can be followed, and for the likeliest shape."""
    if layout.shape == "orlib" and error.row is not None and shapes.is_unlike_orlib(layout):
        return shapes.no_known_shape(layout)
    if shapes.has_coordinates_in_one_cell(layout):
        return layout.stop(
            "no known shape has both coordinates in one cell; put them in two columns, headed "
            "latitude and longitude, or x and y"
        )
    options = layout.options
    lacks_keys = layout.shape == "list" and len(name_columns(layout)) < 2
    may_be_list = layout.shape == "matrix" and options.format != "matrix" and not options.transpose
    as_list = _usable(shapes.as_list(layout), options) if lacks_keys or may_be_list else []
    if lacks_keys and as_list:
        return error.with_advice(*as_list)
    keys = shapes.three_keys(layout) if may_be_list and not as_list else []
    if keys:
        one, other, third = map(quoted, keys)
        return layout.stop(
            f"the table looks like a list, but a pair of {one} and {other} has a row for each "
            f"{third}; keep the rows of just one {third} in the file"
        )
    lacks_pairs = any("baseline" in each.keywords for each in error.advice)
    may_be_network = may_be_list or (layout.shape == "list" and lacks_pairs)
    likeliest = shapes.as_sparse_network(layout) if may_be_network else []
    other_shapes = []
    if may_be_list:
        other_shapes = (shapes.as_points(layout) or as_degrees(layout)) + shapes.as_network(layout)
    if not as_list:
        advice = [*likeliest, *other_shapes, *error.advice]
        return error.with_advice(*_usable(advice, options))

    # Any advice for a matrix would now lead to a confident answer to the wrong question.
    advice = likeliest + as_list + other_shapes
    if layout.column("names") is None:
        advice.append(advise("if it is a matrix after all", format="matrix"))
    shape = "a network" if likeliest else "a list of pairs"
    where = layout.table.where
    cause = f"{where}: the table looks like {shape}, but its titles do not say so"
    if not likeliest and not shapes.is_surely_a_list(layout):
        as_matrix = error.cause.removeprefix(where).lstrip(",: ")
        cause += f" (as a matrix, it fails: {as_matrix})"
    return ReadingError(cause, _usable(advice, options), error.row, error.column)


def _usable(advice: Sequence[Advice], options: Options) -> list[Advice]:
    """Return the advice that adds something to the user's options, and contradicts none of them."""
    usable: list[Advice] = []
    for each in advice:
        new = {}
        for name, value in each.keywords.items():
            if name in (*_ADDED_TO, *_SECOND_FILES) or not _is_given(name, options):
                new[name] = value
        titles = new.get("columns", {})
        renames = any(role in options.columns for role in titles)
        reuses = any(title in options.columns.values() for title in titles.values())
        clashes = any(_is_given(other, options) for other in _rivals(new))
        is_repeat = any(earlier.keywords == new for earlier in usable)
        if any(new.values()) and not (renames or reuses or clashes or is_repeat):
            usable.append(Advice(each.what, new))
    return usable


def _is_given(name: str, options: Options) -> bool:
    value = getattr(options, name)
    return value is not None and value is not False  # A radius of 0 is given.


def _rivals(keywords: Mapping[str, object]) -> list[str]:
    """Return the options that cannot be given together with these."""
    rivals = []
    for one, other in _EXCLUSIVE:
        if one in keywords:
            rivals.append(other)
        if other in keywords:
            rivals.append(one)
    return rivals


def with_advice_on_cell(error: ReadingError, layout: Layout) -> ReadingError:
    """Return the error for a cell that could not be read, with options that make sense of it."""
    if error.row is None or error.column is None or error.column >= len(layout.columns):
        return error
    cells = next((cells for row, cells in layout.table.rows() if row == error.row), [])
    column = layout.columns[error.column]
    labels = [cell_at(cells, each.number).strip() for each in _label_columns(layout)]
    if layout.shape == "matrix" and column.role != "names":
        labels.append(column.label)
    for label in labels:
        if summary_named(label):
            when = f"if {quoted(label)} is a row of totals, or a column of them"
            return error.with_advice(advise(when, ignore=[label]))
    if error.advice or (layout.titles and error.row == layout.top_row):
        return error

    if column.role == "names" and layout.shape == "matrix" and layout.titles:
        return error.with_advice(shapes.name_the_columns(layout))  # The name is a duplicate.

    cell = cell_at(cells, column.number)
    number = kinds.glance(cell)
    is_measure = column.role in (layout.measure, layout.across)
    is_chance = column.role == "probability" or error.row in _numbers(
        layout.rows_with("probability")
    )
    is_chance = is_chance or (is_measure and layout.measure == "probability")
    if is_chance and number is not None and number > 1:
        return _too_large_for_a_probability(error, layout, column, cell)
    if not is_measure:
        return error
    in_words = _amounts_in_words(layout) if number is None else None
    return in_words or error.with_advice(*_cures(layout, column, cell))


def _amounts_in_words(layout: Layout) -> ReadingError | None:
    """Return the error for a matrix with cells such as `1 hour 6 mins` in several columns."""
    found = []
    columns = layout.columns_with(layout.across)[:_SAMPLED_COLUMNS]
    rows = _numbers(layout.rows_with(layout.down))
    for row, cells in layout.table.head:
        for column in columns if row in rows else []:
            cell = cell_at(cells, column.number)
            is_mixed = any(map(str.isdigit, cell)) and any(map(str.isalpha, cell))
            if is_mixed and not kinds.is_amount(cell) and not isinstance(cell, kinds.Broken):
                found.append((row, column.number, cell))
    if not layout.options.expects_losses or len({at for _, at, _ in found}) < 2:
        return None
    row, at, cell = found[0]
    cause = (
        f"amounts such as {quoted(cell)} cannot be read; write them all as plain numbers in one "
        "unit, or as durations like 1:06:00"
    )
    return layout.stop(cause, row=row, column=at)


def _numbers(lines: list[Line]) -> set[int]:
    return {line.number for line in lines}


def _label_columns(layout: Layout) -> list[Line]:
    return layout.columns_with("names") if layout.shape == "matrix" else name_columns(layout)


def _cures(layout: Layout, column: Line, cell: str) -> list[Advice]:
    """Return the likely cures for a cell that should hold a probability, a value or a distance."""
    number = kinds.glance(cell)
    text = kinds.as_shown(cell)
    as_missing = advise("if it means that there is no value", missing=[text])
    if kinds.minutes(cell) is not None or kinds.is_infinite(cell):
        return [] if layout.options.expects_losses else _as_distances(layout)
    if number is None:
        is_all_words = all(map(kinds.is_text, layout.sample(column)))
        is_data = kinds.says_no_value(cell) or kinds.has_unit(cell)
        if layout.shape == "matrix" and is_all_words and not is_data:
            return [advise("if the column is no data", ignore=[column.label])]
        # Whatever has a digit in it is more likely to be a number with a slip.
        is_word = text and not any(map(str.isdigit, text)) and not isinstance(cell, kinds.Broken)
        return [as_missing] if is_word or kinds.says_no_value(cell) else []
    is_out_of_range = layout.measure == "probability" or layout.shape == "network"
    return [as_missing] if is_out_of_range and number <= -1 else []


def _too_large_for_a_probability(
    error: ReadingError, layout: Layout, column: Line, cell: str
) -> ReadingError:
    """Add the cures for a probability above 1. They depend on where the other such cells are."""
    is_matrix = layout.shape == "matrix" and column.role == layout.across
    columns = layout.columns_with(column.role)[:_SAMPLED_COLUMNS]
    large = _large_cells(layout, columns)
    rows = {line.number: line for line in layout.rows_with(layout.down)}
    if is_matrix and len(large) > 1 and len(columns) > 1 and len(rows) > 1:
        if {at for _, at in large} == {column.number}:
            return error.with_advice(advise("if the column is no data", ignore=[column.label]))
        if {row for row, _ in large} == {error.row} and error.row in rows:
            return error.with_advice(*_cures_for_row(layout, rows[error.row]))

    advice = _as_distances(layout) if is_matrix and layout.measure == "probability" else []
    number = kinds.glance(cell) or 0
    is_at_most_100 = max([number, *large.values()]) <= 100
    sounds_like_losses = mentions(layout.corner, *LOSSES)
    if not is_at_most_100 or sounds_like_losses or layout.options.percent or "%" in cell:
        return error.with_advice(*advice)
    as_percent = advise("if all the numbers are percentages", percent=True)
    if len(large) <= 1:
        text = cell.strip()
        slip = f"for {text} % write {text}% or {show(float(number / 100), 12)}"
        return error.with_advice(as_percent, *advice, remark=slip)
    # Percentages of cover are often 0. A distance is 0 at most once in each column.
    zeros = sum(layout.sample(each).count("0") for each in columns)
    if zeros > len(columns):
        return error.with_advice(as_percent, *advice)
    return error.with_advice(*advice, as_percent)


def _large_cells(layout: Layout, columns: list[Line]) -> dict[tuple[int, int], Fraction]:
    """Return the numbers in the head that are too large for probabilities, by row and column."""
    most = 100 if layout.options.percent else 1
    other_rows = _numbers(layout.rows_with("weight", "cost", "ignored"))
    large = {}
    for row, cells in layout.table.head[layout.start :]:
        for column in columns:
            value = kinds.glance(cell_at(cells, column.number))
            if value is not None and value > most and row not in other_rows:
                large[row, column.number] = value
    return large


def _cures_for_row(layout: Layout, row: Line) -> list[Advice]:
    label = row.label.strip()
    if layout.column("names") is None:
        return [advise("if the row is no data", ignore=[f"row {row.number}"])]
    advice = [advise("if the row is no data", ignore=[label])]
    role = "weight" if layout.down == "set" else "cost"
    if not layout.rows_with(role):
        advice.insert(0, advise(f"if the row has the {role}s", columns={role: label}))
    return advice


def _as_distances(layout: Layout) -> list[Advice]:
    """Return the two questions about distances, unless the numbers are said to be probabilities."""
    is_list_of_chances = layout.shape == "list" and layout.measure == "probability"
    if layout.options.maximize or layout.options.percent or is_list_of_chances:
        return []
    return [
        advise("if the numbers are distances or losses", minimize=True),
        advise("to cover what lies within a distance", radius=Blank("R")),
    ]
