"""What several checks build their cases from.

Words from other files:

- A *case* is the input of one call, as a dict of its arguments by name (`Inputs`).
- A `Draw` is a seeded stream of random choices.
- A `Matrix` has the chance that each site covers each item.
- An *atom* is a pair of a value and its probability.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, TypeVar

from cvarsub.course.draws import Draw, Matrix
from cvarsub.course.work import Inputs

T = TypeVar("T")

HALF = Fraction(1, 2)
QUARTER = Fraction(1, 4)
ONE = Fraction(1)


def quarters(*rows: tuple[int, ...]) -> Matrix:
    """Make a matrix from its entries in quarters."""
    matrix = []
    for row in rows:
        matrix.append([entry * QUARTER for entry in row])
    return matrix


RICH = quarters((1, 3, 2, 0), (3, 1, 0, 4), (2, 2, 3, 1), (3, 2, 1, 1), (1, 0, 3, 2))
"""It has no symmetry, and entries of 0 and 1, so no slip in an index or a level gets through."""


def repeated(sizes: Iterable[T], times: int) -> Iterator[T]:
    """Yield each size so many times, before going on to the next."""
    for size in sizes:
        for _ in range(times):
            yield size


def named(names: Sequence[str], rows: Iterable[Sequence[Any]]) -> list[Inputs]:
    """Turn rows of arguments into cases, by giving each argument its name."""
    return [dict(zip(names, row, strict=True)) for row in rows]


def random_atoms(draw: Draw, size: int) -> list[tuple[Fraction, Fraction]]:
    """Draw a distribution of small whole values, whose probabilities are in sixteenths."""
    probabilities = draw.shares(parts=size, whole=16)
    return [(Fraction(draw.integer(-6, 9)), probability) for probability in probabilities]
