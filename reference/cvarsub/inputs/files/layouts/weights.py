"""This module finds the names and the weights in the second table that `--weights` gives."""

from collections.abc import Collection
from dataclasses import replace
from itertools import zip_longest

from cvarsub.inputs.files.cells import are_labels, is_number, name_in, without_decimals
from cvarsub.inputs.files.record import Layout, Line, label_of
from cvarsub.inputs.files.tables.table import Table, filled, reach
from cvarsub.inputs.files.titles import is_untitled, mentions, role_of
from cvarsub.inputs.options import Options

_MOST_ROWS_ACROSS = 5
"""Weights that run across have a row of names and few of numbers, so all are in the head."""


def weights_layout(table: Table, options: Options, known: Collection[str]) -> Layout:
    """Return the layout of a table of weights. `known` has the names in the main file."""
    if _names_run_across(table, known):
        table = _turned(table)
    # A row with a single cell at the top is a title.
    top = next((at for at, cells in enumerate(table.first_cells) if len(filled(cells)) > 1), 0)
    cells = table.first_cells[top]
    cells = cells[: reach(cells)]
    names_the_weights = any(role_of(cell, options) == "weight" for cell in cells)
    has_header = names_the_weights or not any(map(is_number, cells))
    has_header = has_header or _has_numbers_for_titles(cells, known, options)
    titles = tuple(cells) if has_header else ()
    columns = [Line(at, label_of(titles, at), "unused") for at in range(len(cells))]
    layout = Layout(
        table, options, "weights", top, titles, tuple(columns), down="item", is_second=True
    )

    said = [column for column in columns if role_of(column.label, options) == "weight"]
    names = _column_of_names(layout, [column for column in columns if column not in said], known)
    weights = said
    if not said and "weight" not in options.columns:
        weights = _likely_weights(layout, names)
    if names is not None:
        columns[names.number] = replace(names, role="names", basis="seen")
    if len(weights) == 1:
        columns[weights[0].number] = replace(weights[0], role="weight")
    return replace(layout, columns=tuple(columns))


def _has_numbers_for_titles(cells: list[str], known: Collection[str], options: Options) -> bool:
    """Return whether a top row is like `town,2010,2020`, which names nothing in the main file."""
    first, *rest = cells
    is_name = any(name_in(cell) in known for cell in cells) or options.ignore.has(first, "item")
    return len(rest) > 1 and are_labels(rest) and not is_number(first) and not is_name


def _names_run_across(table: Table, known: Collection[str]) -> bool:
    """Return whether the top row is mostly known names, and has more than any column has."""
    names = set(known)
    rows = [[name_in(cell) for cell in cells] for cells in table.first_cells]
    across = len(names.intersection(rows[0]))
    down = max(len(names.intersection(cells)) for cells in zip_longest(*rows))
    is_short = len(rows) <= _MOST_ROWS_ACROSS
    return is_short and across > down and 2 * across > len(filled(rows[0]))


def _turned(table: Table) -> Table:
    """Return a short table with its columns as rows."""
    columns = zip_longest(*table.first_cells, fillvalue="")
    rows = [(at, list(cells)) for at, cells in enumerate(columns, start=1) if filled(cells)]
    numbers = [number for number, _ in table.head]
    return replace(
        table,
        where=f"{table.where} (read with its columns as rows)",
        rows=lambda: iter(rows),
        hidden_rows=frozenset(column + 1 for column in table.hidden_columns),
        hidden_columns=frozenset(at for at, row in enumerate(numbers) if row in table.hidden_rows),
    )


def _column_of_names(layout: Layout, columns: list[Line], known: Collection[str]) -> Line | None:
    """Return the column that has the most of the known names. The leftmost wins a tie."""
    plain = {without_decimals(name) for name in known}

    def rating(column: Line) -> tuple[int, bool, bool]:
        names = {without_decimals(name_in(cell)) for cell in layout.sample(column)}
        matches = len(names & plain)
        return matches, not layout.is_numeric(column), not mentions(column.label, "weight")

    return max(columns, key=rating, default=None)


def _likely_weights(layout: Layout, names: Line | None) -> list[Line]:
    """Return the columns of numbers that sound like weights, or else all that are no ids."""
    numeric = []
    for column in layout.columns:
        is_index = bool(layout.titles) and is_untitled(layout.titles[column.number])
        is_set_aside = is_index or layout.options.ignore.has(column.label)
        if column != names and not is_set_aside and layout.is_numeric(column):
            numeric.append(column)
    sound_so = [column for column in numeric if mentions(column.label, "weight")]
    return sound_so or [column for column in numeric if not mentions(column.label, "number")]
