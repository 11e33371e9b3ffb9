"""This module reads the set covering files of OR-Library.

Such a file is a stream of numbers: m, n, the n costs, and then for each of the m items a count and
that many sets.
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from cvarsub.errors import InputError
from cvarsub.inputs import numerals
from cvarsub.inputs.advice import ReadingError
from cvarsub.inputs.files import limits
from cvarsub.inputs.files.grids.numbers import Numbers
from cvarsub.inputs.files.record import Axis, Grid, Layout

_MOST_DIGITS = 99
"""Python refuses to convert thousands of digits, and no count has nearly so many."""


def read_orlib(numbers: Numbers) -> Grid:
    """Read the file, with probability 1 on every pair that it lists."""
    words = _Words(numbers.layout)
    m = words.whole("the number of items", least=1)
    n = words.whole("the number of sets", least=1)
    limits.check_size(f"{numbers.layout.table.where}, row {words.row}", n, m, numbers.exact)
    costs = [words.cost(j, n) for j in range(1, n + 1)]

    covers = np.zeros((n, m), bool)
    for i in range(m):
        item = f"item {i + 1:,} of {m:,}"
        count = words.whole(f"the number of sets that cover {item}", least=0, most=n)
        what = f"a set that covers {item}"
        sets = {words.whole(what, least=1, most=n) - 1 for _ in range(count)}
        if len(sets) < count:
            raise words.stop(f"item {i + 1:,} lists one of its sets twice")
        covers[list(sets), i] = True
    if words.take() is not None:
        raise words.stop(f"the header promises {numerals.counted(m, 'item')}, but the file goes on")

    a = np.full((n, m), numbers.zero)
    a[covers] = numbers.zero + 1
    items = Axis.simple(_numbered(m), named=False)
    return Grid(_numbered(n), {"item": items}, a, covers, {"cost": costs})


def _numbered(count: int) -> tuple[str, ...]:
    return tuple(str(number) for number in range(1, count + 1))


class _Words:
    """These are the file's words in order. The place of the latest is kept for messages."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.row = 1
        self.column = 0
        self._stream = self._all()

    def _all(self) -> Iterator[str]:
        for row, cells in self.layout.table.rows():
            self.row = row
            for column, word in enumerate(cells):
                self.column = column
                yield word

    def stop(self, cause: str) -> ReadingError:
        return self.layout.stop(cause, row=self.row, column=self.column)

    def take(self) -> str | None:
        """Return the next word, or None at the end of the file."""
        return next(self._stream, None)

    def whole(self, what: str, least: int, most: int | None = None) -> int:
        """Return the next word as a whole number. `what` says what it is, for an error."""
        word = self._needed(what)
        if word.isdecimal() and len(word) <= _MOST_DIGITS:
            number = int(word)
            if number >= least and (most is None or number <= most):
                return number
        span = f"{least} or more" if most is None else f"from {least} to {most:,}"
        raise self.stop(f"{what} must be a whole number, {span}, not {numerals.quoted(word)}")

    def cost(self, j: int, n: int) -> Fraction:
        word = self._needed(f"the cost of set {j:,} of {n:,}")
        try:
            return numerals.parse(word)
        except InputError as error:
            raise self.stop(f"the cost of set {j:,}: {error}") from None

    def _needed(self, what: str) -> str:
        word = self.take()
        if word is None:
            raise self.stop(f"the OR-Library file is cut off here; it ends before {what}")
        return word
