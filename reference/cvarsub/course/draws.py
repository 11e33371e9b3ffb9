"""Seeded draws that are the same under every version of Python.

A student's numbers must outlive an upgrade. Of all that `random` offers, only `random()` itself
is promised never to change, so everything here is built on it.
"""

import random
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import TypeAlias, TypeVar

from cvarsub.paper.problem import Selection

T = TypeVar("T")
"""This stands for any one type: `choice` returns the type that its options have."""

Matrix: TypeAlias = list[list[Fraction]]
"""It has the chance that each set (a row; the book's site) covers each item (a column)."""

_QUARTERS = (0, 1, 2, 2, 3, 3, 4)
"""A probability is one of these numbers of quarters. A half and three quarters are likeliest."""

UNCERTAIN = (1, 2, 3)
"""The quarters that leave out 0 and 1, for a case that must have many outcomes."""


class Draw:
    """A stream of draws for one exercise and one seed."""

    def __init__(self, name: str, seed: object) -> None:
        self.stream = random.Random()
        # The version fixes how a text becomes a seed, in case Python's default should change.
        self.stream.seed(f"{name}/{seed}", version=2)

    def integer(self, low: int, high: int) -> int:
        """Draw one of low, …, high."""
        return low + int(self.stream.random() * (high - low + 1))

    def choice(self, options: Sequence[T]) -> T:
        """Draw one of the options. One that is listed twice is twice as likely."""
        return options[self.integer(0, len(options) - 1)]

    def shuffled(self, options: Iterable[T]) -> list[T]:
        """Put the options in a random order."""
        # Each option gets a random key, and we sort by those.
        return sorted(options, key=lambda _: self.stream.random())

    def subset(self, n: int, size: int) -> Selection:
        """Draw `size` of the elements 0, …, n − 1."""
        return frozenset(self.shuffled(range(n))[:size])

    def shares(self, parts: int, whole: int) -> list[Fraction]:
        """Split 1 into so many positive parts, each a multiple of 1/whole."""
        # We break a stick of length `whole` at random places. `pairwise` gives each piece's ends.
        breaks = sorted(self.shuffled(range(1, whole))[: parts - 1])
        return [Fraction(end - start, whole) for start, end in pairwise([0, *breaks, whole])]

    def row(self, m: int, quarters: Sequence[int] = _QUARTERS) -> list[Fraction]:
        """Draw m probabilities, each of which is one of these numbers of quarters.

        Floats hold quarters exactly, so a student's floats tie where our fractions do.
        """
        return [Fraction(self.choice(quarters), 4) for _ in range(m)]

    def matrix(self, n: int, m: int, quarters: Sequence[int] = _QUARTERS) -> Matrix:
        """Draw n such rows."""
        return [self.row(m, quarters) for _ in range(n)]

    def alpha(self) -> Fraction:
        """Draw a risk level in eighths, which is now and then 1."""
        eighths = self.choice((1, 2, 2, 3, 4, 4, 6, 8))
        return Fraction(eighths, 8)
