"""This module draws a distribution in the terminal, as rows of bars with the α-tail marked.

An *atom* is one value of the distribution, with its probability. The *α-tail* is the worst α of
the probability, and CVaR is its average. The tail may end part of the way through an atom.

Words from other files:

- A `Sign` says whether the data are rewards or losses. `sign(value)` negates only for losses.
- `show` writes a number as text for a person. It prints nothing.
- A `Part` of a line is plain text, or a pair of text and style, such as `("9/4", "bold")`.
"""

import math
from dataclasses import dataclass

import numpy as np

from cvarsub.display import words
from cvarsub.display.terminal import Part, Terminal
from cvarsub.inputs.numerals import show
from cvarsub.inputs.sign import REWARDS, Sign
from cvarsub.paper import risk
from cvarsub.paper.arithmetic import Array, Number, is_exact
from cvarsub.paper.scenarios import fill_tail

MOST_ROWS = 16
"""With this many rows, the histogram and the answer above it fit on one screen."""

_RARE = 0.001
"""At each end, values with this much probability in all share a row. They would have no bar."""

_LONGEST_BAR = 40
_LEAST_ROOM_FOR_BARS = 5
"""The tallest row's bar fills the room that the screen has left, within these two lengths."""

_GAP = "  "
"""This stands before each column, and before the bars."""

_TAIL_TOLERANCE = 1e-13
"""A share of α this small is what rounding leaves over after the tail has been filled."""

_BAR_TOLERANCE = 1e-9
"""A bar that passes a whole number of characters by this little is not rounded up."""


@dataclass
class Row:
    """A row stands for the values from `low` to `high`."""

    low: Number
    high: Number
    probability: Number
    in_tail: Number
    """How much of that probability lies in the α-tail."""


class Atoms:
    """This is a distribution as three arrays, each with an entry for every atom.

    `values` rises, `chances` holds the probabilities, and `in_tail` holds the part of each that
    lies in the α-tail. We use arrays because weighted items can give a million atoms.
    """

    def __init__(self, z: risk.Distribution, alpha: Number, sign: Sign) -> None:
        self.values: Array = np.array(z.values)
        self.chances: Array = np.array(z.probabilities)
        self.whole = bool((self.values % 1 == 0).all())
        """Whether every value is a whole number."""

        self.in_tail: Array
        if sign.minimize:  # The worst losses are the highest, so the tail fills from the top.
            self.in_tail = np.flip(fill_tail(np.flip(self.chances), alpha))
        else:
            self.in_tail = fill_tail(self.chances, alpha)

        if not is_exact(alpha, z.probabilities[0]):
            # Rounding can spill a trace of the tail into the next atom, and we take that out.
            # An atom that lies wholly in the tail stays there, however small it is.
            is_tiny = self.in_tail < _TAIL_TOLERANCE * float(alpha)
            is_partial = self.in_tail < self.chances
            self.in_tail = np.where(is_tiny & is_partial, 0, self.in_tail)

    def span(self, below: Number, above: Number) -> tuple[Number, Number]:
        """Return the lowest and the highest value, leaving out so much probability at each end."""
        cumulative = np.cumsum(self.chances.astype(float))
        places = np.searchsorted(cumulative, [float(below), 1 - float(above)])
        # In floats the probabilities may sum to just under 1, which would put a place past the end.
        places = np.minimum(places, len(self.values) - 1)
        lowest, highest = self.values[places].tolist()
        return lowest, highest

    def grouped(self, groups: Array) -> list[Row]:
        """Merge the atoms into rows. `groups` gives each a number; equal neighbours share a row."""
        # These are the places at which the next atom has another number, so a row ends there.
        changes = np.flatnonzero(groups[1:] != groups[:-1])
        firsts = np.append(0, changes + 1)
        lasts = np.append(changes, len(groups) - 1)

        lows = self.values[firsts].tolist()
        highs = self.values[lasts].tolist()
        # `reduceat` sums from each of these places up to the next one.
        probabilities = np.add.reduceat(self.chances, firsts).tolist()
        in_tail = np.add.reduceat(self.in_tail, firsts).tolist()
        return [Row(*fields) for fields in zip(lows, highs, probabilities, in_tail, strict=True)]


def show_distribution(
    terminal: Terminal, z: risk.Distribution, alpha: Number, sign: Sign = REWARDS
) -> None:
    """Print a row for each value, or for each range of values if there are many."""
    rows = _rows(z, alpha, sign)
    table = [["outcome", "probability", "in the tail"]]
    table += [_cells(row) for row in rows]
    widths = terminal.column_widths(table)
    header = _aligned(table[0], widths)
    lines = [_aligned(cells, widths) for cells in table[1:]]

    taken = sum(widths) + len(_GAP) * (len(widths) + 1)
    room = min(terminal.width - taken, _LONGEST_BAR)
    room = max(room, _LEAST_ROOM_FOR_BARS)
    tallest = max(row.probability for row in rows)

    terminal.show(terminal.text((header, "bold")))
    for row, line in zip(rows, lines, strict=True):
        text = terminal.text(line, _GAP, *_bar(row, tallest, room))
        text.rstrip()
        terminal.show(text)
    legend = f" is {words.worst(alpha, sign)}; CVaR is their average."
    terminal.say(("█", "red"), (legend, "dim"), indent=len(_GAP))


def _rows(z: risk.Distribution, alpha: Number, sign: Sign = REWARDS) -> list[Row]:
    """Divide the distribution into at most `MOST_ROWS` rows.

    If there are too many values for a row each, we make ranges of equal width. The rare values at
    each end get one row, so that they do not stretch the ranges.
    """
    atoms = Atoms(z, alpha, sign)
    values = atoms.values.astype(float)
    if len(values) <= MOST_ROWS:
        return atoms.grouped(np.arange(len(values)))

    # At the bad end, the rare row must not swallow more than the tail.
    rare_and_bad = min(_RARE, float(alpha))
    if sign.minimize:
        span = atoms.span(below=_RARE, above=rare_and_bad)
    else:
        span = atoms.span(below=rare_and_bad, above=_RARE)
    first, last = map(float, span)

    # Two rows go to the rare values, and `last` itself may open one more.
    width = (last - first) / (MOST_ROWS - 3)
    # The width is 0 if one value has nearly all the probability, and we cannot divide by that.
    if width == 0:
        width = 1
    if atoms.whole:
        width = math.ceil(width)

    groups = np.floor((values - first) / width)
    # The rare values at each end get a number that no range has, and so a row of their own.
    groups[values < first] = -1
    groups[values > last] = MOST_ROWS
    return atoms.grouped(groups)


def _cells(row: Row) -> list[str]:
    """Write a row's outcome, its probability, and how much of that is in the tail."""
    outcome = show(row.low, digits=6)
    if row.high != row.low:
        outcome += f" to {show(row.high, digits=6)}"
    in_tail = show(row.in_tail, digits=3) if row.in_tail else ""
    return [outcome, show(row.probability, digits=3), in_tail]


def _aligned(cells: list[str], widths: list[int]) -> str:
    """Join the cells into a line, each at the right of its column."""
    return "".join(_GAP + cell.rjust(width) for cell, width in zip(cells, widths, strict=True))


def _bar(row: Row, tallest: Number, room: int) -> list[Part]:
    """Draw a row's bar, dark for its part in the tail. A probability of `tallest` fills `room`."""
    length = round(row.probability / tallest * room)
    dark = math.ceil(row.in_tail / tallest * room - _BAR_TOLERANCE)
    if row.in_tail > 0:
        dark = max(dark, 1)  # The tail must show, however thin it is.
    light = max(length - dark, 0)
    return [("█" * dark, "red"), ("░" * light, "blue")]
