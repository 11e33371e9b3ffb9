"""Seeded draws that are the same under every version of Python.

A student's numbers must outlive an upgrade. Of all that `random` offers, only `random()` itself
is promised never to change, so everything here is built on it.
"""

import random
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TypeAlias, TypeVar

from cvarsub.paper.problem import Selection

T = TypeVar("T")
Matrix: TypeAlias = list[list[Fraction]]


class Draw:
    """A stream of draws for one exercise and one seed."""

    def __init__(self, name: str, seed: object) -> None:
        self.stream = random.Random()
        self.stream.seed(f"{name}/{seed}", version=2)

    def integer(self, low: int, high: int) -> int:
        """One of low, …, high."""
        return low + int(self.stream.random() * (high - low + 1))

    def choice(self, options: Sequence[T]) -> T:
        """One of the options."""
        return options[self.integer(0, len(options) - 1)]

    def shuffled(self, options: Iterable[T]) -> list[T]:
        """The options in a random order."""
        return sorted(options, key=lambda _: self.stream.random())

    def subset(self, n: int, size: int) -> Selection:
        """So many of 0, …, n − 1."""
        return frozenset(self.shuffled(range(n))[:size])

    def shares(self, parts: int, whole: int) -> list[Fraction]:
        """Positive multiples of 1/whole that sum to 1."""
        ends = sorted(self.shuffled(range(1, whole))[: parts - 1])
        return [Fraction(b - a, whole) for a, b in zip([0, *ends], [*ends, whole], strict=True)]

    def matrix(self, n: int, m: int, quarters: Sequence[int] = (0, 1, 2, 2, 3, 3, 4)) -> Matrix:
        """Probabilities in quarters. Floats hold these exactly, so they tie where fractions do."""
        return [[Fraction(self.choice(quarters), 4) for _ in range(m)] for _ in range(n)]

    def alpha(self) -> Fraction:
        """A risk level, now and then 1."""
        return Fraction(self.choice((1, 2, 2, 3, 4, 4, 6, 8)), 8)
