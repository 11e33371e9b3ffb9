"""This module adds to a grid the weights that come from outside it: from a file, or from Python."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from cvarsub.inputs import posing
from cvarsub.inputs.advice import Advice, advise
from cvarsub.inputs.files.cells import without_decimals
from cvarsub.inputs.files.grids.names import DistinctNames
from cvarsub.inputs.files.grids.numbers import Numbers
from cvarsub.inputs.files.grids.records import records
from cvarsub.inputs.files.record import Reading, Tally
from cvarsub.inputs.names import closest
from cvarsub.inputs.numerals import counted, quoted

_MOST_NAMES_IN_ADVICE = 10
"""Where more names than this fail to match, leaving them out is unlikely to be the cure."""


def with_weights_from_file(reading: Reading, weights: dict[str, Fraction], tally: Tally) -> Reading:
    """Add the weights in a second table, joined by name. Both files must have the same names."""
    layout = tally.layout
    noun = reading.grid.weighed
    names = reading.grid.axes[noun].names
    if weights.keys() != set(names):
        weights = _spelt_like(weights, names)
    # What the user has left out of the main file needs no weight.
    for name in [name for name in weights if layout.options.ignore.has(name, noun)]:
        del weights[name]
        tally.left_out[name, noun] = None

    known = set(names)
    without_weight = [name for name in names if name not in weights]
    spare = [name for name in weights if name not in known]
    if without_weight or spare:
        cause = _mismatch(reading, without_weight, spare)
        raise layout.stop(cause, *_cures(reading, set(weights), without_weight + spare))
    reading = replace(reading, tallies=(*reading.tallies, tally))
    return _with_weights(reading, [weights[name] for name in names])


def read_weights(numbers: Numbers) -> dict[str, Fraction]:
    """Return the weight of each name in the second table."""
    (names_column,) = numbers.layout.columns_with("names")
    (weights_column,) = numbers.layout.columns_with("weight")
    names = DistinctNames(numbers.tally, "item")
    weights = {}
    for row, cells in records(numbers.tally):
        name = names.add(row, names_column.number, cells[names_column.number])
        cell = cells[weights_column.number]
        weights[name] = numbers.attribute("weight", row, weights_column.number, cell)
    return weights


def _spelt_like(weights: dict[str, Fraction], names: tuple[str, ...]) -> dict[str, Fraction]:
    """Return the weights under the main file's spelling of names such as 1 and 1.0."""
    spelling = {without_decimals(name): name for name in names}
    respelt = {spelling.get(without_decimals(name), name): w for name, w in weights.items()}
    return respelt if len(respelt) == len(weights) else weights


def _mismatch(reading: Reading, without_weight: list[str], spare: list[str]) -> str:
    """Say which names only one of the two files has."""
    main = reading.layout.table.title
    if not without_weight:
        return f"{_first_of(spare)} has a weight, but is not among those to serve in {main}"
    cause = f"there is no weight for {_first_of(without_weight)} of {main}"
    meant = closest(without_weight[0], spare)
    return cause if meant is None else f"{cause}, though there is one for {quoted(meant)}"


def _first_of(names: list[str]) -> str:
    more = f" (and {len(names) - 1:,} more)" if len(names) > 1 else ""
    return quoted(names[0]) + more


def _cures(reading: Reading, weighed: set[str], unmatched: list[str]) -> list[Advice]:
    layout = reading.layout
    sets = set(reading.grid.sets)
    served = set(reading.grid.axes[reading.grid.weighed].names)
    if len(weighed & sets) > len(weighed & served):
        if layout.shape == "matrix" and layout.down == "set":
            when = "the weights are for its rows; if its columns are the sets"
            return [advise(when, transpose=True)]
        return []
    if len(unmatched) > _MOST_NAMES_IN_ADVICE or not weighed & served:
        return []
    noun = reading.grid.weighed
    labels = [f"{noun}={name}" if name in sets else name for name in unmatched]
    if layout.shape in ("points", "network"):  # There, a place cannot be left out on one side only.
        labels = unmatched
    return [advise("if what only one file has plays no part", ignore=labels)]


def with_weights_from_python(reading: Reading, weights: Any) -> Reading:
    """Add the weights in a list, a dict or a Series."""
    layout = reading.layout
    noun = reading.grid.weighed
    names = reading.grid.axes[noun].names
    if not isinstance(weights, Iterable):
        raise layout.stop(f"weights needs a number for each {noun}, in a list, a dict or a Series")
    if hasattr(weights, "items"):
        weights = _in_order(reading, weights)
    listed = [posing.number(weight, "weights") for weight in weights]
    if len(listed) != len(names):
        cause = f"there are {counted(len(names), noun)}, but {counted(len(listed), 'weight')}"
        raise layout.stop(cause)
    return _with_weights(reading, listed)


def _in_order(reading: Reading, weights: Any) -> list[Any]:
    """Return the values of a dict or a Series in the order of the names."""
    noun = reading.grid.weighed
    names = reading.grid.axes[noun].names
    by_name = {str(name): weight for name, weight in weights.items()}
    missing = [name for name in names if name not in by_name]
    if not missing:
        reading.tally.spare_weights = len(by_name) - len(names)
        return [by_name[name] for name in names]
    # A Series with no labels of its own is just a list.
    if hasattr(weights, "index") and list(by_name) == [str(at) for at in range(len(names))]:
        return list(by_name.values())
    raise reading.layout.stop(f"weights has no entry for the {noun} {quoted(missing[0])}")


def _with_weights(reading: Reading, weights: list[Fraction]) -> Reading:
    grid = reading.grid
    if "weight" in grid.attributes:
        raise reading.layout.stop("the data have weights of their own, so no others can be given")
    attributes = {**grid.attributes, "weight": weights}
    return replace(reading, grid=replace(grid, attributes=attributes))
