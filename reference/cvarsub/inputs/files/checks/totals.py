"""This check stops at a set, item or scenario that only adds up the others.

Taken as a set, a total would always win. Here a *line* is all the numbers of one set, item or
scenario, and a *summary* is a total, a mean, a maximum or a minimum. A *group* of lines is an array
that is true for each of its members.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from cvarsub.inputs.advice import advise
from cvarsub.inputs.files.record import NOTHING, Grid, Reading
from cvarsub.inputs.files.titles import is_just, summary_named
from cvarsub.inputs.numerals import quoted
from cvarsub.paper.arithmetic import Array

_MOST_TRIED = 8
"""So many labelled lines are tried at each end of the table, which keeps the time linear."""

_FEWEST_TERMS = 3
"""A line with no such label may be the sum of fewer lines than this by chance."""

# People round their summaries, mostly to two decimals. These tolerances were found by trial.
_RELATIVE_ROUNDING = 0.03
_ABSOLUTE_ROUNDING = 0.011
_ROUNDING_IF_UNLABELLED = 0.01


def no_line_sums_the_others(reading: Reading) -> None:
    """Stop at a line that is a summary of the others, and either says so or comes last."""
    if reading.layout.shape not in ("matrix", "list"):
        return
    all_names = reading.grid.names
    for noun, names in all_names.items():
        found = [names[at] for at in _summaries(reading, noun)]
        if found:
            labels = [label_for(name, noun, reading.grid) for name in found]
            raise reading.layout.stop(
                f"the {noun} {quoted(found[0])} looks like a total or summary of the others",
                advise("if it is", ignore=labels),
                advise("if it is real", keep=labels),
            )


def label_for(name: str, noun: str, grid: Grid) -> str:
    """Return how an option names this line and no other. But a total goes on both sides at once."""
    is_shared = any(name in names for other, names in grid.names.items() if other != noun)
    return f"{noun}={name}" if is_shared and not summary_named(name) else name


def _summaries(reading: Reading, noun: str) -> list[int]:
    """Return the positions of the sets, items or scenarios that are summaries."""
    options = reading.options
    names = reading.grid.names[noun]
    kinds = [None if options.keep.has(name, noun) else summary_named(name) for name in names]
    real = np.array(
        [kind is None and name != NOTHING for name, kind in zip(names, kinds, strict=True)]
    )
    lines, *attributes = _lines_of(reading.grid, noun)

    labelled = [at for at, kind in enumerate(kinds) if kind is not None]
    found = []
    for at in sorted({*labelled[:_MOST_TRIED], *labelled[-_MOST_TRIED:]}):
        is_summary = any(each.is_summary(at, real, kinds[at]) for each in (lines, *attributes))
        is_named_total = is_just(names[at], "total")
        if is_summary or (is_named_total and lines.was_total(at, real, bool(options.ignore))):
            found.append(at)
    if found or not real.any():
        return found
    last = int(np.flatnonzero(real)[-1])
    if not options.keep.has(names[last], noun) and lines.sums_the_rest(last, real):
        return [last]
    return []


def _lines_of(grid: Grid, noun: str) -> list["_Lines"]:
    """Return the lines of the sets, items or scenarios: in the grid, and then in each attribute."""
    values = np.asarray(grid.values, float)
    if noun == "set":
        found = [_Lines(values, np.arange(len(values)))]
    else:
        part = next((axis.of for other, axis in grid.axes.items() if other != noun), None)
        found = [_Lines(values.T, grid.axes[noun].of, part)]
    owners = {"cost": "set", "probability": "scenario", "weight": grid.weighed}
    for role, numbers in grid.attributes.items():
        if owners[role] == noun:
            found.append(_Lines(np.array(numbers, float)[:, None], np.arange(len(numbers))))
    return found


@dataclass(frozen=True)
class _Lines:
    """These are the lines of all the sets, all the items or all the scenarios."""

    rows: Array
    owner: Array
    """The line that each row belongs to."""
    part: Array | None = None
    """Where a line has several rows, as a scenario has one for each item, which part each is."""

    def is_summary(self, at: int, real: Array, kind: str | None) -> bool:
        """Return whether a line is a summary of the `real` ones, or of those next to it."""
        line = self._line(at, real)
        if not line.any():
            return False
        # The labelled lines cut the table into blocks. A subtotal is for the one above or below.
        block = np.cumsum(~real)
        above = real & (block == block[at] - 1)
        below = real & (block == block[at])
        # Very small numbers will have been given more decimals.
        slack = min(_ABSOLUTE_ROUNDING, 0.1 * abs(line).max())
        fewest = 1 if kind == "total" else 2
        for group in (real, above, below):
            if group.sum() < fewest:
                continue
            for summary in self._summaries(group, kind):
                if np.allclose(line, summary, rtol=_RELATIVE_ROUNDING, atol=slack):
                    return True
        return False

    def was_total(self, at: int, real: Array, some_left_out: bool) -> bool:
        """Return whether a line tops the others, and mostly sums them or may sum some left out."""
        line = self._line(at, real)
        is_sum = np.isclose(line, self._combined(real, np.add))[line != 0]
        if real.sum() < 2 or is_sum.size == 0:
            return False
        tops = (line >= self._combined(real, np.maximum)).all()
        return bool(tops and (some_left_out or is_sum.mean() >= 0.5))

    def sums_the_rest(self, at: int, real: Array) -> bool:
        """Return whether a line is the sum of all the other `real` ones."""
        line = self._line(at, real)
        others = real.copy()
        others[at] = False
        terms = np.unique(self.owner[self.rows.any(axis=1) & others[self.owner]])
        if len(terms) < _FEWEST_TERMS or not line.any():
            return False
        # A sum that was rounded is off a little, but with few numbers that may be chance.
        slack = _ROUNDING_IF_UNLABELLED if np.count_nonzero(line) >= _FEWEST_TERMS else 1e-9
        return bool(np.allclose(line, self._combined(others, np.add), rtol=slack, atol=0))

    def _line(self, at: int, real: Array) -> Array:
        return self._combined(np.arange(len(real)) == at, np.add)

    def _summaries(self, group: Array, kind: str | None) -> Iterator[Array]:
        """Yield what a line of this kind may hold. A pivot table calls any summary a total."""
        total = self._combined(group, np.add)
        if kind != "extreme":
            yield total / group.sum()
        if kind != "mean":
            yield self._combined(group, np.maximum)
            yield self._combined(group, np.minimum)
        if kind == "total":
            yield total
            yield np.minimum(total, 1)
            if self.rows.min() >= 0 and self.rows.max() <= 1:
                # This is the chance that any of them covers, 1 − Π (1 − p), by way of logarithms.
                log_misses = replace(self, rows=np.log(np.maximum(1 - self.rows, 1e-300)))
                yield -np.expm1(log_misses._combined(group, np.add))

    def _combined(self, group: Array, operation: np.ufunc) -> Array:
        """Return the sum, the maximum or the minimum of a group of lines."""
        chosen = group[self.owner]
        start = {"add": 0.0, "maximum": -np.inf, "minimum": np.inf}[operation.__name__]
        if self.part is None:
            return np.asarray(operation.reduce(self.rows, where=chosen[:, None], initial=start))
        parts = np.full((self.part.max() + 1, self.rows.shape[1]), start)
        operation.at(parts, self.part[chosen], self.rows[chosen])
        return np.where(np.isinf(parts), 0, parts)
