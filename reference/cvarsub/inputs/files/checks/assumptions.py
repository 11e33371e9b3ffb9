"""These checks yield what we assume: whatever nothing said, and could change the answer.

A file in one of our documented shapes, with nothing odd in it, must yield none. If every run came
with a warning, nobody would read it.
"""

import re
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from cvarsub.inputs.advice import Assumption, assume
from cvarsub.inputs.files.checks import shapes
from cvarsub.inputs.files.checks.degrees import as_degrees
from cvarsub.inputs.files.checks.totals import label_for
from cvarsub.inputs.files.description import some
from cvarsub.inputs.files.grids import squares
from cvarsub.inputs.files.grids.records import ignored_name
from cvarsub.inputs.files.layouts.network import p_median_counts
from cvarsub.inputs.files.record import HIDDEN_ROWS, NOTHING, Layout, Line, Reading
from cvarsub.inputs.files.titles import is_just, keyword, summary_named
from cvarsub.inputs.numerals import quoted, show
from cvarsub.inputs.options import KEYS
from cvarsub.paper.arithmetic import Array

Assumptions: TypeAlias = Iterator[Assumption]

_OUT_OF_SCALE = 5
"""A line is out of scale if it is this many times larger or smaller than the nearest of the rest.

This was chosen by judgement, to pass over a remote village and catch a column in another unit.
"""

_MOST_NAMED = 3
"""One check offers at most so many columns or values. More would not be read."""

_MOST_HIDDEN_NAMED = 10
"""More hidden rows than this have come from a filter, and are left out all together."""

_FEWEST_FOR_A_PATTERN = 4
"""Fewer names or numbers than this may be alike by chance."""

_LEAST_CODE = 999
"""A shorter row of nines is as likely to be a real number."""


def matrix_is_no_other_shape(reading: Reading) -> Assumptions:
    """A narrow table of numbers may be a list, a network or points, whose titles are not ours."""
    layout = reading.layout
    options = reading.options
    is_said_matrix = options.format is not None or options.transpose
    if layout.shape != "matrix" or is_said_matrix or not options.expects_losses:
        return
    taken = "The table is taken as a matrix"
    if shapes.as_points(layout):
        yield assume(f"{taken} of distances, and not as places with coordinates.", format="points")
    else:
        for advice in as_degrees(layout):
            what = "The two columns that look like degrees are distances too."
            if "columns" in advice.keywords:
                latitude = quoted(advice.keywords["columns"]["latitude"])
                what = f"{taken} of distances, and not as places whose latitude is {latitude}."
            yield assume(what, **advice.keywords)
    for advice in shapes.as_list(layout)[:1]:
        yield assume(f"{taken}, and not as a list of pairs.", **advice.keywords)
    if layout.column("names") is None:
        counts = p_median_counts(layout.table)
        if shapes.as_network(layout) or (counts is not None and counts[1] > 1):
            yield assume(f"{taken}, and not as the edges of a network.", format="network")


def list_is_no_network(reading: Reading) -> Assumptions:
    """A list of roads has the same columns as a list of distances."""
    layout = reading.layout
    axes = reading.grid.axes.values()
    if layout.shape != "list" or not reading.options.expects_losses or len(axes) > 1:
        return
    if all(set(axis.names).isdisjoint(reading.grid.sets) for axis in axes):
        return  # This spares a pass over the table.
    for advice in shapes.as_sparse_network(layout):
        what = "The rows are whole trips, and not roads that join up into longer ones."
        yield assume(what, **advice.keywords)


def the_map_is_flat(reading: Reading) -> Assumptions:
    """Programs for maps write longitude and latitude under the titles X and Y."""
    layout = reading.layout
    places = reading.grid.map
    if places is None or places.on_globe or "x" in reading.options.columns or not layout.titles:
        return
    positions = np.vstack([places.sites, places.served])
    are_in_range = (abs(positions) <= (180, 90)).all()
    are_fine = (positions.round(2) != positions).any()
    # A map of one's own starts near its origin. A town or a country lies far from that of degrees.
    is_far_out = (abs(positions).min(axis=0) > 2 * np.ptp(positions, axis=0)).any()
    if are_in_range and are_fine and is_far_out:
        x, y = (layout.columns_with(role)[0].label for role in ("x", "y"))
        yield assume(
            f"The map is flat, though {quoted(x)} and {quoted(y)} look like degrees.",
            columns={"longitude": x, "latitude": y},
        )


def half_a_square_is_one_way(reading: Reading) -> Assumptions:
    """Distances among the same places are often given just once for each pair."""
    options = reading.options
    are_computed = reading.layout.shape in ("points", "network")
    if not options.expects_losses or options.symmetric or are_computed:
        return
    if squares.is_half_filled(reading.grid):
        yield assume(
            "A distance holds only the way in which it is given, and a place serves itself only "
            "if that is given too.",
            symmetric=True,
        )
    elif squares.is_half_zero(reading.grid):
        what = "The zeros that fill half of the table are distances, and not empty cells."
        yield assume(what, missing=["0"], symmetric=True)
    elif reading.layout.shape == "list" and squares.lacks_diagonal(reading.grid):
        # The two ways differ somewhere, so `--symmetric` would stop.
        what = "No place serves itself, as none has a row that puts it at 0 from itself."
        yield assume(what, format="network")


def rows_are_the_sets(reading: Reading) -> Assumptions:
    """Tables of travel times often have a row for each place to serve."""
    grid = reading.grid
    if reading.layout.sets_basis != "assumed":
        return
    if squares.is_square(grid):
        values, given = squares.shared_part(grid)
        if (values == values.T).all() and (given == given.T).all():
            return  # It is the same either way round.
    elif reading.options.weights is not None:
        return  # The weights fit the columns, so those are what is served.
    yield assume(
        f"The rows, such as {quoted(grid.sets[0])}, are what you choose from, and not the columns.",
        transpose=True,
    )


def values_are_rewards(reading: Reading) -> Assumptions:
    """Only our title `value`, or our matrix with no title above it, says that more is better."""
    layout = reading.layout
    options = reading.options
    if layout.measure != "value" or options.expects_losses or options.maximize:
        return
    column = layout.column("value")
    if column is not None and keyword(column.label) != "value":
        what = f"The numbers in {quoted(column.label)} are rewards, so more is better."
        yield assume(what, minimize=True)
    elif column is None and (layout.rows_with("title") or not keyword(layout.corner)):
        yield assume("The numbers are rewards, so more is better.", minimize=True)


def negative_distances_are_real(reading: Reading) -> Assumptions:
    """Programs write −1 or −999 where there is no route. As a distance, that beats all others."""
    if not reading.options.minimize or as_degrees(reading.layout):
        return
    values = reading.grid.values
    negatives, counts = np.unique(np.asarray(values[values < 0], float), return_counts=True)
    # Losses of many negative sizes are gains. A code for no route has one size, or very few.
    said_scenarios = "scenario" in map(keyword, reading.layout.titles)
    if len(negatives) == 0 or (len(negatives) > 1 and said_scenarios):
        return
    texts = [show(float(value), 15) for value in negatives[np.argsort(-counts)][:_MOST_NAMED]]
    yield assume(
        f"A negative number, such as {texts[0]}, is a real distance or loss, and does not mean "
        "out of reach.",
        missing=texts,
    )


def zeros_are_real(reading: Reading) -> Assumptions:
    """Some write 0 where there is no route. A site may stand in one place, but hardly in two."""
    layout = reading.layout
    grid = reading.grid
    if layout.shape not in ("matrix", "list") or not reading.options.expects_losses:
        return
    has_scenarios = (
        "scenario" in map(keyword, layout.titles) or "scenario" in layout.options.columns
    )
    if not layout.titles or has_scenarios or layout.options.format == "scenarios":
        return  # In a scenario, a loss of 0 is nothing odd.
    zeros = (grid.given & (grid.values == 0)).sum(axis=1)
    if zeros.max() > 1 and not squares.is_half_zero(grid):
        name = quoted(grid.sets[zeros.argmax()])
        what = (
            f"0 is a real distance or loss, and does not mean out of reach, though {name} has it "
            f"in {zeros.max():,} places."
        )
        yield assume(what, missing=["0"])


def rows_of_nines_are_real(reading: Reading) -> Assumptions:
    """Other programs write 9999 where there is no route. It then decides every tail."""
    code = _code_for_no_route(reading)
    if code is not None and reading.options.minimize:
        what = f"{code} is a real distance or loss, and does not mean out of reach."
        yield assume(what, missing=[str(code)])


def _code_for_no_route(reading: Reading) -> int | None:
    """Return the largest value, if it is a row of nines and far out of scale with the others."""
    values = reading.grid.values
    largest = values.max()
    others = values[values < largest]
    is_nines = largest >= _LEAST_CODE and largest % 1 == 0 and set(str(int(largest))) == {"9"}
    if is_nines and others.size > 0 and largest >= _OUT_OF_SCALE * others.max():
        return int(largest)
    return None


def hidden_lines_are_data(reading: Reading) -> Assumptions:
    """A worksheet may hide rows and columns, by hand or by a filter."""
    for tally in reading.tallies:
        yield from _hidden_in(tally.layout, reading)


def _hidden_in(layout: Layout, reading: Reading) -> Assumptions:
    table = layout.table
    columns = layout.columns_with(layout.across, "cost", "weight")
    columns = [column for column in columns if column.number in table.hidden_columns]
    rows = layout.rows_with(*KEYS, "cost", "weight", "probability")
    rows = [row for row in rows if row.number in table.hidden_rows]
    if len(rows) > _MOST_HIDDEN_NAMED or _has_hidden_records(layout):
        yield assume(f"The hidden rows of {table.title} are data.", ignore=[HIDDEN_ROWS])
        rows = []
    for noun, lines in (("row", rows), ("column", columns)):
        if lines:
            hidden = some(noun, [line.label for line in lines])
            yield assume(f"The data include the hidden {hidden}.", ignore=_labels(reading, lines))


def _labels(reading: Reading, lines: list[Line]) -> list[str]:
    labels = []
    for line in lines:
        label = line.label.strip()
        labels.append(label_for(label, line.role, reading.grid) if line.role in KEYS else label)
    return labels


def _has_hidden_records(layout: Layout) -> bool:
    if layout.shape == "matrix" or not layout.table.hidden_rows:
        return False
    for number, cells in layout.body():
        is_hidden = number in layout.table.hidden_rows and not layout.is_left_out(number)
        if is_hidden and ignored_name(layout, layout.padded(cells)) is None:
            return True
    return False


def totals_by_name_are_data(reading: Reading) -> Assumptions:
    """A line is labelled like a total, though its numbers do not add up."""
    if reading.layout.shape not in ("matrix", "list"):
        return
    for noun, names in reading.grid.names.items():
        labelled = [name for name in names if _is_named_like_a_summary(name)]
        labelled = [name for name in labelled if not reading.options.keep.has(name, noun)]
        # If most have such a word, as `Max 1` and `Max 2` do, then it is part of their names.
        if labelled and 2 * len(labelled) <= len(names):
            what = f"{quoted(labelled[-1])} is one of the {noun}s, and not a summary of the others."
            yield assume(what, ignore=labelled[-1:])


def _is_named_like_a_summary(name: str) -> bool:
    """Return whether a name is like `North total` or `Best`. `Best Buy` is not."""
    kind = summary_named(name)
    return kind == "total" or (kind is not None and is_just(name, kind))


def lines_out_of_scale_are_data(reading: Reading) -> Assumptions:
    """A row of populations or a column of rents may have any label, but its numbers stand out."""
    layout = reading.layout
    grid = reading.grid
    if layout.shape != "matrix" or layout.measure != "value" or squares.is_square(grid):
        return
    values = np.asarray(grid.values, float)
    code = _code_for_no_route(reading)
    if code is not None:
        values = np.where(values == code, 0, values)
    for noun, names in grid.names.items():
        if noun == "scenario" and keyword(layout.corner) == "scenario":
            continue  # A disaster is what CVaR is for.
        for at in _out_of_scale(values if noun == "set" else values.T, names):
            if reading.options.keep.has(names[at], noun):
                continue
            yield _is_data(reading, names[at], noun, "it is far out of scale")


def _is_data(reading: Reading, name: str, noun: str, oddity: str) -> Assumption:
    """Return the assumption that a line of a matrix is data, in spite of what is odd about it."""
    layout = reading.layout
    side = "row" if noun == layout.down else "column"
    what = f"The {side} {quoted(name)} is data, though {oddity}"
    if noun == "set" and "weight" not in reading.grid.attributes and layout.titles:
        as_weights = assume("", columns={"weight": name}).option
        what += f" (if it has the weights, give {as_weights})"
    return assume(f"{what}.", ignore=[label_for(name, noun, reading.grid)])


def _out_of_scale(lines: Array, names: tuple[str, ...]) -> list[int]:
    """Return the few lines at either end whose size is parted from the rest by a wide step."""
    is_real = np.array([name != NOTHING for name in names])
    positions = np.flatnonzero(is_real & (lines > 0).any(axis=1))
    if len(positions) < 3 or lines.shape[1] < 2:
        return []
    # A line's size is the median of its positive numbers, so that one odd cell does not decide it.
    sizes = np.nanmedian(np.where(lines > 0, lines, np.nan)[positions], axis=1)
    order = np.argsort(sizes)
    is_wide = sizes[order][1:] >= _OUT_OF_SCALE * sizes[order][:-1]
    found: set[int] = set()
    for step in np.flatnonzero(is_wide):
        smaller = positions[order[: step + 1]]
        larger = positions[order[step + 1 :]]
        fewer = min(smaller, larger, key=len)
        if len(fewer) <= _MOST_NAMED and len(smaller) != len(larger):
            found.update(fewer.tolist())
    return sorted(found)


def sets_unlike_the_rest_are_data(reading: Reading) -> Assumptions:
    """A line of demands may be as large as the distances. It then stands first or last."""
    layout = reading.layout
    grid = reading.grid
    if layout.shape != "matrix" or not reading.options.expects_losses or squares.is_square(grid):
        return
    if len(grid.sets) <= _FEWEST_FOR_A_PATTERN or keyword(layout.corner) == "scenario":
        return
    values = np.where(grid.given, np.asarray(grid.values, float), np.nan)
    oddities = _traits_of_numbers(values) | _traits_of_names(grid.sets)
    for oddity, has_it in oddities.items():
        for at in (0, -1):
            name = grid.sets[at]
            is_settled = name == NOTHING or reading.options.keep.has(name, "set")
            if has_it[at] and sum(has_it) == 1 and not is_settled:
                yield _is_data(reading, name, "set", f"it alone {oddity}")


def _traits_of_numbers(lines: Array) -> dict[str, list[bool]]:
    """Return some traits that a line of demands may have, and for each, which lines have it."""
    if lines.shape[1] < _FEWEST_FOR_A_PATTERN:
        return {}
    traits = {
        "adds up to 1": np.isclose(lines.sum(axis=1), 1),
        "has the same number throughout": (lines == lines[:, :1]).all(axis=1),
    }
    # Where many numbers are whole, a line of them is no surprise.
    is_whole = lines == lines.round()
    is_all_whole = is_whole.all(axis=1)
    if 2 * is_whole[~is_all_whole].sum() < is_whole[~is_all_whole].size:
        traits["has only whole numbers"] = is_all_whole
    return {trait: has_it.tolist() for trait, has_it in traits.items()}


def _traits_of_names(names: tuple[str, ...]) -> dict[str, list[bool]]:
    """Return the ways in which a name may break a pattern, and for each, which names do."""
    stems = [re.sub(r"\d+", "0", name) for name in names]
    usual = stems[1]  # The second name is neither first nor last.
    return {
        f"is not named like {quoted(names[1])}": [stem != usual for stem in stems],
        "starts with a small letter": [name[:1].islower() for name in names],
    }


def durations_start_with_hours(reading: Reading) -> Assumptions:
    """A spreadsheet takes 39:00 for hours and minutes, and a stopwatch for minutes and seconds."""
    text = reading.tally.guessed_hours
    if text is not None:
        what = f"{text} is hours and minutes, and not minutes and seconds."
        yield assume(what, durations="mm:ss")


def doubtful_marks_are_decimal(reading: Reading) -> Assumptions:
    """1,200 may be 1200, if no other number shows what the comma is for.

    A point in a file that has no sign of other customs is simply our documented way to write.
    """
    for tally in reading.tallies:
        cell = tally.guessed_decimal
        if cell is not None and "," in cell.text:
            what = f"{cell.text} has a decimal comma, and is not {cell.text.replace(',', '')}."
            yield assume(what, decimal="point")
