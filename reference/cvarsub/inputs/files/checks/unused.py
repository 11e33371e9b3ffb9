"""These checks name, beside the answer, each unused column that could have changed it.

A column could matter if it holds *amounts*, which may be weights or distances, or if it is a
*flag*, which parts the rows into two kinds. Any other is only listed in the description.
"""

from cvarsub.errors import InputError
from cvarsub.inputs.advice import Blank, assume
from cvarsub.inputs.files.cells import glance, name_in, tick
from cvarsub.inputs.files.checks import lists
from cvarsub.inputs.files.checks.assumptions import Assumptions
from cvarsub.inputs.files.description import some
from cvarsub.inputs.files.grids.records import records
from cvarsub.inputs.files.layouts.pairs import AMOUNTS
from cvarsub.inputs.files.layouts.weights import weights_layout
from cvarsub.inputs.files.record import Layout, Line, Reading, Tally
from cvarsub.inputs.files.tables.table import HEAD
from cvarsub.inputs.files.titles import LOSSES, fold, mentions, role_of
from cvarsub.inputs.numerals import quoted

_MOST_OFFERED = 3
"""One check offers at most so many columns. More would not be read."""

_FEWEST_ROWS_FOR_A_FLAG = 4
"""In fewer rows, any column may have just two values."""


def amounts_are_no_distances(reading: Reading) -> Assumptions:
    """A matrix of distances may have the coordinates of its rows beside it."""
    layout = reading.layout
    labels = [column.label for column in _like_a_matrix(layout)]
    if labels:
        yield assume(
            f"The distances come from the coordinates, and not from the {some('column', labels)}.",
            ignore=[column.label for column in layout.columns_with("latitude", "longitude")],
        )


def _like_a_matrix(layout: Layout) -> list[Line]:
    """Return the unused columns of a table of points, if they could be a matrix of distances."""
    options = layout.options
    if layout.shape != "points" or options.format or options.columns or options.sites:
        return []
    spare = [column for column in _amounts(layout) if not mentions(column.label, "weight")]
    return spare if len(spare) > 1 else []


def other_losses_are_not_the_measure(reading: Reading) -> Assumptions:
    """A list of trips often has both their lengths and their durations."""
    layout = reading.layout
    options = reading.options
    if layout.shape != "list" or not options.expects_losses:
        return
    if any(role in options.columns for role in AMOUNTS):
        return
    for taken in layout.columns_with(*AMOUNTS):
        losses = [column for column in _amounts(layout) if mentions(column.label, *LOSSES)]
        for column in losses[:_MOST_OFFERED]:
            if not lists.number_of_each(layout, reading.grid.weighed, column):
                what = f"What counts is {quoted(taken.label)}, and not {quoted(column.label)}."
                yield assume(what, columns={taken.role: column.label})


def amounts_are_no_weights(reading: Reading) -> Assumptions:
    """With no weights, a hamlet counts as much as a city."""
    layout = reading.layout
    if reading.grid.attributes.keys() & {"weight", "probability"}:
        return
    if layout.shape == "list":
        candidates = [each for each in _amounts(layout) if _could_weigh_a_list(reading, each)]
    elif layout.shape == "points":
        candidates = [each for each in _amounts(layout) if mentions(each.label, "weight")]
        if not candidates and not _like_a_matrix(layout):
            candidates = [each for each in _amounts(layout) if not _is_flag(layout, each)]
    else:
        return
    for column in candidates[:_MOST_OFFERED]:
        what = (
            f"All count the same, as the column {quoted(column.label)} is something other than a "
            "demand, such as a number of people or of orders."
        )
        yield assume(what, columns={"weight": column.label})


def _could_weigh_a_list(reading: Reading, column: Line) -> bool:
    numbers = lists.number_of_each(reading.layout, reading.grid.weighed, column)
    if not numbers:
        return False
    return mentions(column.label, "weight") or lists.behave_like_weights(numbers, reading)


def other_sheets_have_no_weights(reading: Reading) -> Assumptions:
    """A workbook often keeps the demand on a sheet of its own."""
    grid = reading.grid
    if grid.attributes.keys() & {"weight", "probability"}:
        return
    served = set(grid.axes[grid.weighed].names)
    for address, table in reading.layout.table.other_sheets:
        try:
            layout = weights_layout(table, reading.options, served) if table.head else None
        except InputError:
            continue  # A sheet that nobody asked for must not stop the reading.
        if layout is not None and _has_a_weight_for_each(layout, served):
            what = f"All count the same, as {table.where} has something other than their demands."
            yield assume(what, weights=address)


def _has_a_weight_for_each(layout: Layout, served: set[str]) -> bool:
    """Return whether a table of weights has most of these names, as far as its head shows."""
    column = layout.column("names")
    if column is None or layout.column("weight") is None:
        return False
    names = set(map(name_in, layout.sample(column)))
    return 2 * len(names & served) > max(len(names), min(len(served), HEAD))


def other_amounts_are_not_the_weights(reading: Reading) -> Assumptions:
    """The file of `--weights` may have several columns of numbers, and none headed `weight`."""
    layout = reading.tallies[-1].layout
    if layout.shape != "weights":
        return
    (taken,) = layout.columns_with("weight")
    if role_of(taken.label, layout.options) == "weight":
        return
    for column in _amounts(layout)[:_MOST_OFFERED]:
        what = f"The weights are in {quoted(taken.label)}, and not in {quoted(column.label)}."
        yield assume(what, columns={"weight": column.label})


def flags_play_no_part(reading: Reading) -> Assumptions:
    """A flag may mark the places that can be chosen, or the roads that are one-way or closed."""
    layout = reading.layout
    is_among_all_places = layout.shape == "points" and reading.options.sites is None
    if not is_among_all_places and layout.shape != "network":
        return
    labels = [column.label for column in _suspects(layout) if _is_flag(layout, column)]
    if not labels:
        return
    regardless = f"whatever is in the {some('column', labels)}"
    if is_among_all_places:
        what = f"Every place can be chosen and is to be served, {regardless}."
        yield assume(what, sites=Blank("FILE"))
    else:
        yield assume(
            f"Every edge can be used both ways, {regardless}. For one-way roads, give a table of "
            "the distances instead."
        )


def _is_flag(layout: Layout, column: Line) -> bool:
    """Return whether a column has just two values, or in a network, one tick throughout."""
    if len(set(map(fold, layout.sample(column)))) > 2:  # This spares a pass over the whole table.
        return False
    cells = [fold(cells[column.number]) for _, cells in records(Tally(layout))]
    values = set(cells)
    if layout.shape == "network" and len(values) == 1:
        return tick(cells[0]) == 1 or cells[0] == "1"
    are_ticks = all(tick(value) is not None or value in ("", "0", "1") for value in values)
    return len(values) == 2 and (are_ticks or len(cells) >= _FEWEST_ROWS_FOR_A_FLAG)


def _suspects(layout: Layout) -> list[Line]:
    """Return the unused columns whose titles do not show them to be harmless."""
    suspects = []
    for column in layout.columns_with("unused") if layout.titles else []:
        if mentions(column.label, "weight") or not mentions(column.label, *lists.HARMLESS):
            suspects.append(column)
    return suspects


def _amounts(layout: Layout) -> list[Line]:
    """Return the suspects that hold only numbers, none of them negative."""
    amounts = []
    for column in _suspects(layout):
        numbers = [glance(cell) for cell in layout.sample(column)]
        if numbers and all(number is not None and number >= 0 for number in numbers):
            amounts.append(column)
    return amounts
