"""These checks stop at numbers that are unlikely to mean what we would take them to mean."""

from itertools import chain

import numpy as np

from cvarsub.inputs.advice import advise
from cvarsub.inputs.files.cells import tick
from cvarsub.inputs.files.checks.lists import questions
from cvarsub.inputs.files.grids.squares import is_half_filled
from cvarsub.inputs.files.record import Layout, Reading, label_of
from cvarsub.inputs.files.titles import LOSSES, fold, mentions
from cvarsub.inputs.numerals import quoted

_SLACK = 0.02
"""Probabilities that were rounded add up to 1 within about this much."""


def ticks_are_sure(reading: Reading) -> None:
    """Stop at a tick among other numbers, or at an `x` that may mean no."""
    ticks = reading.tally.ticks
    if not ticks:
        return
    values = reading.grid.values
    kinds_of_yes = [mark for mark in ticks if tick(mark) == 1]
    if ((values != 0) & (values != 1)).any():
        mark = next(iter(ticks))
        cause = "stands among numbers"
    elif "x" in ticks and len(kinds_of_yes) > 1:
        mark = "x"
        cause = "may mean no, as there are other ticks"
    else:
        return
    cell = ticks[mark]
    title = label_of(reading.layout.titles, cell.column)
    raise reading.layout.stop(
        f"{quoted(mark)} {cause}",
        advise("if the column is no data", ignore=[title]),
        advise("if it means that there is no value", missing=[mark]),
        advise(f"to read it as {tick(mark)}", keep=[title]),
        row=cell.row,
        column=cell.column,
    )


def no_set_holds_the_probabilities(reading: Reading) -> None:
    """Stop at a set whose values add up to 1 over the scenarios, unlike those beside it."""
    grid = reading.grid
    has_chances = "probability" in grid.attributes or "weight" in grid.attributes
    if list(grid.axes) != ["scenario"] or has_chances or grid.values.shape[1] < 2:
        return
    values = np.asarray(grid.values, float)
    adds_up = (values > 0).all(axis=1) & (abs(values.sum(axis=1) - 1) < _SLACK)
    stands_out = adds_up.sum() == 1 and abs(values).max() > 1
    for j in np.flatnonzero(adds_up):
        name = grid.sets[j]
        is_likely = stands_out or fold(name) in ("p", "pr", "share")
        if is_likely and not reading.options.keep.has(name, "set"):
            raise reading.layout.stop(
                f"the values of {quoted(name)} add up to 1",
                advise("if they are the scenarios' probabilities", columns={"probability": name}),
                advise("if it is a set", keep=[name]),
            )


def weights_are_usable(reading: Reading) -> None:
    """Refuse a negative weight, or weights that are all 0."""
    grid = reading.grid
    if "weight" not in grid.attributes:
        return
    weights = grid.attributes["weight"]
    noun = grid.weighed
    for name, weight in zip(grid.axes[noun].names, weights, strict=True):
        if weight < 0:
            cause = f"the {noun} {quoted(name)} has a negative weight, {float(weight):g}"
            raise reading.layout.stop(cause)
    if not any(weights):
        raise reading.layout.stop("every weight is 0")


def diagonal_is_given(reading: Reading) -> None:
    """Stop at an empty diagonal. A road atlas has one, and does not mean out of reach by it."""
    grid = reading.grid
    has_same_names = [axis.names for axis in grid.axes.values()] == [grid.sets]
    if not reading.options.expects_losses or not has_same_names or len(grid.sets) <= 2:
        return
    if grid.given.diagonal().any():
        return
    advice = []
    if is_half_filled(grid):
        advice.append(advise("if each distance holds both ways", symmetric=True))
    raise reading.layout.stop(
        f"{quoted(grid.sets[0])} has no value for itself, nor has any other; write 0 in those "
        "cells if a place serves itself, or a large number if it does not",
        *advice,
    )


def direction_is_known(reading: Reading) -> None:
    """Stop at numbers that sound like losses, unless the user has said whether less is better."""
    layout = reading.layout
    options = reading.options
    if options.expects_losses or options.maximize:
        return
    if layout.shape in ("points", "network"):
        raise layout.stop("the distances need a question", *questions())
    title = _title_of_losses(layout)
    if "scenario" in reading.grid.axes:
        if layout.measure == "distance" or title:
            raise layout.stop(
                f"{quoted(title or 'distance')} sounds like a loss",
                advise("if less is better", minimize=True),
                advise("if more is", maximize=True),
            )
    elif layout.shape == "matrix":
        # `Travel time` is about a loss, and `Seen in time` is not.
        subject = " ".join(title.split()[:2])
        if mentions(subject, *LOSSES) and not mentions(title, "probability"):
            as_chances = advise("if they are chances of covering", maximize=True)
            raise layout.stop(f"{quoted(title)} sounds like distances", *questions(), as_chances)


def _title_of_losses(layout: Layout) -> str:
    """Return the words, if any, that suggest that the numbers are losses."""
    if layout.shape == "list":
        titles = [column.label for column in layout.columns_with(layout.measure or "")]
    else:
        titles = [layout.corner]
        if layout.titles:
            titles.extend(chain(*layout.table.first_cells[: layout.top]))
        labels = [column.label for column in layout.columns_with(layout.across)]
        if all(mentions(label, "loss") for label in labels):  # as in Loss A, Loss B
            titles.extend(labels)
    return next((title.strip() for title in titles if mentions(title, *LOSSES)), "")
