"""This module tells latitudes and longitudes by their numbers, whatever their titles are."""

from itertools import pairwise

from cvarsub.inputs.advice import Advice, advise
from cvarsub.inputs.files.cells import glance
from cvarsub.inputs.files.record import Layout, Line
from cvarsub.inputs.numerals import quoted

_MOST_COLUMNS = 60
"""A wider table is hardly one of points."""

_FEWEST_PLACES = 3

_WIDEST_SPAN = 15
"""The places of one problem lie within so many degrees. This was chosen by judgement."""


def as_degrees(layout: Layout) -> list[Advice]:
    """Return the other readings of a matrix in which two adjacent columns look like degrees."""
    pair = _pair_of_degrees(layout)
    if not pair:
        return []
    question = {} if layout.options.expects_losses else {"minimize": True}
    advice = []
    for latitude, longitude in (pair, pair[::-1]):
        if max(map(abs, _fine_numbers(layout, latitude))) <= 90:
            when = f"if the rows are places, and {quoted(latitude.label)} is their latitude"
            titles = {"latitude": latitude.label, "longitude": longitude.label}
            advice.append(advise(when, columns=titles, **question))
    if advice and len(layout.columns_with(layout.across)) > len(pair) + 1:
        labels = [column.label for column in pair]
        advice.append(advise("if the other columns are the distances", ignore=labels))
    return advice


def _pair_of_degrees(layout: Layout) -> list[Line]:
    """Return two adjacent columns of degrees. A matrix of distances has more that are as fine."""
    options = layout.options
    if layout.shape != "matrix" or options.format is not None or not layout.titles:
        return []
    columns = layout.columns_with(layout.across)
    if len(columns) > _MOST_COLUMNS:
        return []
    fine = {column: _fine_numbers(layout, column) for column in columns}
    fine = {column: numbers for column, numbers in fine.items() if numbers}
    for one, other in pairwise(fine):
        is_alone = len(fine) == 2
        is_kept = options.keep.has(one.label, layout.across)
        is_pair = other.number == one.number + 1 and is_alone and not is_kept
        if is_pair and _lie_in_one_region(fine[one], fine[other]):
            return [one, other]
    return []


def _fine_numbers(layout: Layout, column: Line) -> list[float]:
    """Return the first numbers of a column, if most of them have more than two decimals."""
    cells = layout.sample(column)
    numbers = [number for number in map(glance, cells) if number is not None]
    fine = [number for number in numbers if (100 * number).denominator > 1]
    if len(numbers) < _FEWEST_PLACES or 2 * len(fine) <= len(cells):
        return []
    return [float(number) for number in numbers]


def _lie_in_one_region(*axes: list[float]) -> bool:
    """Return whether the numbers are in a narrow range, far from 0 on at least one axis."""
    is_far_out = False
    for numbers in axes:
        span = max(numbers) - min(numbers)
        sizes = [abs(number) for number in numbers]
        if span > _WIDEST_SPAN or max(sizes) > 180:
            return False
        is_far_out = is_far_out or min(sizes) > max(1, 3 * span)
    return is_far_out
