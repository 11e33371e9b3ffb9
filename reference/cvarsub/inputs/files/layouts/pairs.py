"""This module finds which column of a list is what.

A list has a row for each pair of a set and its *partner*, which is an item or a scenario. The
*measure* is the number that belongs to the pair: a probability, a value or a distance.
"""

from dataclasses import replace

from cvarsub.inputs.files.cells import is_amount, says_no_value, tick
from cvarsub.inputs.files.record import Layout, Line, label_of
from cvarsub.inputs.files.tables.table import Table, reach
from cvarsub.inputs.files.titles import LOSSES, fold, is_untitled, mentions, role_of
from cvarsub.inputs.options import Options

AMOUNTS = ("value", "distance")
"""These measures are not probabilities."""


def roles_in(header: list[str], options: Options) -> list[str | None]:
    """Return the role of each title of a list. If none gives the sets, the book's `site` does."""
    roles = [role_of(title, options) for title in header]
    is_settled = options.transpose or options.keep or "set" in options.columns
    if "set" in roles or is_settled:
        return roles
    for column, title in enumerate(header):
        if roles[column] is None and fold(title) == "site" and not options.ignore.has(title):
            roles[column] = "set"
    return roles


def list_layout(table: Table, options: Options, partner: str) -> Layout:
    """Return the layout of a coverage list or a scenario table, as `partner` says."""
    # The header is the first row with the most of the two titles that a list needs.
    scores = []
    for cells in table.first_cells:
        roles = set(roles_in(cells, options))
        scores.append(len(roles & {"set", partner}))
    top = scores.index(max(scores))

    layout = None
    if max(scores) < 2:
        layout = _by_position(table, options, partner, top)
    if layout is None:
        layout = _by_title(table, options, top)
    return _with_measure(layout)


def _by_title(table: Table, options: Options, top: int) -> Layout:
    header = table.first_cells[top]
    # A last column with values and no title is a column still.
    width = max(reach(cells) for cells in table.first_cells[top:] if len(cells) <= len(header))
    titles = tuple(header[:width])
    labels = [label_of(titles, column) for column in range(width)]
    columns = []
    for column, role in enumerate(roles_in(labels, options)):
        label = labels[column]
        if role is not None:
            columns.append(Line(column, label, role))
        elif options.ignore.has(label):
            columns.append(Line(column, label, "ignored"))
        elif not is_untitled(titles[column]):
            columns.append(Line(column, label, "unused"))
        elif not any(map(str.strip, table.sample(column, top + 1))):
            columns.append(Line(column, label, "empty", "seen"))
        else:
            columns.append(Line(column, label, "index" if column == 0 else "unused", "seen"))
    return Layout(table, options, "list", top, titles, tuple(columns), down="pair")


def _by_position(table: Table, options: Options, partner: str, top: int) -> Layout | None:
    """Take three columns in the usual order, unless their titles speak against that."""
    if partner == "scenario":
        order = ("scenario", "set", "value")
    else:
        order = ("set", "item", "distance" if options.expects_losses else "probability")
    if not any(role_of(cell, options) for cell in table.first_cells[top]):
        # Rows of one cell at the top are a title.
        widths = [reach(cells) for cells in table.first_cells]
        top = next((position for position, width in enumerate(widths) if width > 1), 0)
    cells = table.first_cells[top]
    if reach(cells) != 3:
        return None
    for cell, role in zip(cells, order, strict=False):
        fitting = (*AMOUNTS, "cost") if role in AMOUNTS else (role,)
        if role_of(cell, options) not in (None, *fitting):
            return None

    has_header = table.index is not None or not (is_amount(cells[2]) or tick(cells[2]) is not None)
    titles = tuple(cells[:3]) if has_header else ()
    columns = [Line(at, label_of(titles, at), role, "seen") for at, role in enumerate(order)]
    return Layout(
        table, options, "list", top, titles, tuple(columns), down="pair", header_basis="seen"
    )


def _with_measure(layout: Layout) -> Layout:
    """Choose the measure. Another column of amounts is then unused, unless it is in question."""
    options = layout.options
    has_scenarios = layout.column("scenario") is not None
    has_probabilities = layout.column("probability") is not None
    wants_amounts = options.expects_losses or (options.maximize and has_scenarios)
    if wants_amounts and not layout.columns_with(*AMOUNTS):
        layout = _with_column_of_losses(layout)

    if has_scenarios or options.expects_losses or (options.maximize and not has_probabilities):
        measure = _best_amount(layout)
        in_question = []
    else:
        measure = "probability" if has_probabilities else None
        # The user has pointed at these, or they are all that there is. A check will ask what for.
        in_question = [role for role in AMOUNTS if role in options.columns]
        if measure is None:
            in_question.append("distance")
    for column in layout.columns_with(*AMOUNTS):
        if column.role != measure and column.role not in in_question:
            layout = _with_role(layout, column, "unused")
    return replace(layout, measure=measure)


def _best_amount(layout: Layout) -> str | None:
    """Return `value` or `distance`: the one that the user has named, or else the more fitting."""
    roles = ("distance", "value") if layout.options.radius else ("value", "distance")
    present = [role for role in roles if layout.column(role)]
    named = [role for role in present if role in layout.options.columns]
    return next(iter(named + present), None)


def _with_column_of_losses(layout: Layout) -> Layout:
    """With no column headed value, take the one column that sounds like a loss."""
    options = layout.options
    spare = layout.columns_with("unused", "index")
    numeric = [column for column in spare if layout.is_numeric(column)]
    losses = [column for column in numeric if mentions(column.label, *LOSSES)]
    cost = layout.column("cost")
    is_coverage = layout.column("probability") and not layout.column("scenario")
    costs_may_be_losses = options.minimize and "cost" not in options.columns and not is_coverage
    if not numeric and cost is not None and costs_may_be_losses:
        return _with_role(layout, cost, "value")
    if not losses and options.expects_losses:
        named_so = [column for column in spare if mentions(column.label, *LOSSES)]
        losses = [column for column in named_so if holds_amounts(layout, column)]
    if len(losses) == 1:
        return _with_role(layout, losses[0], "value" if options.radius is None else "distance")
    return layout


def holds_amounts(layout: Layout, column: Line) -> bool:
    """Return whether a column holds mostly numbers, durations or the like of `5 km`."""
    cells = [cell for cell in layout.sample(column) if not says_no_value(cell)]
    amounts = [cell for cell in cells if is_amount(cell)]
    return 2 * len(amounts) > len(cells)


def _with_role(layout: Layout, column: Line, role: str) -> Layout:
    columns = list(layout.columns)
    columns[column.number] = replace(column, role=role, basis="seen")
    return replace(layout, columns=tuple(columns))
