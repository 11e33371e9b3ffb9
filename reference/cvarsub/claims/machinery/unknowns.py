"""Symbols that can be compared, so that code with an `if` in it can run on all values at once.

An `Unknown` is a ratio of SymPy polynomials whose variables are all positive. If a polynomial's
coefficients share a sign, it has that sign at every value of the variables. That settles each
comparison for all values, or else the comparison raises an error. Nothing is guessed.

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.
"""

import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise
from numbers import Integral, Rational
from typing import Any

from sympy import ZZ, ring

from cvarsub.paper.risk import Distribution

MOST_VALUES = 4
"""Symbolic distributions have up to this many values. More would make the checks slower."""
SIZES = f"≤ {MOST_VALUES} values"
EVERY_DISTRIBUTION = f"every distribution with up to {MOST_VALUES} values, at every α"


class Unknown:
    """This is the ratio top / bottom of two polynomials, where bottom is always positive."""

    def __init__(self, top: Any, bottom: Any) -> None:
        self.top = top
        self.bottom = bottom

    def _as_unknown(self, other: Any) -> "Unknown | None":
        """Write an exact number as an `Unknown`. For a float or an array, return None."""
        if isinstance(other, Unknown):
            return other
        if isinstance(other, Integral | Rational):
            constant = self.top.ring
            return Unknown(constant(int(other.numerator)), constant(int(other.denominator)))
        return None

    def _plus(self, other: "Unknown") -> "Unknown":
        if self.bottom == other.bottom:
            return Unknown(self.top + other.top, self.bottom)
        if not other.top:
            return self
        if not self.top:
            return other
        # Go to the least common denominator, which keeps the polynomials small.
        _, only_mine, only_theirs = self.bottom.cofactors(other.bottom)
        top = self.top * only_theirs + other.top * only_mine
        return Unknown(top, self.bottom * only_theirs)

    def _minus(self, other: "Unknown") -> "Unknown":
        return self._plus(-other)

    def _times(self, other: "Unknown") -> "Unknown":
        return Unknown(self.top * other.top, self.bottom * other.bottom)

    def _over(self, other: "Unknown") -> "Unknown":
        if other.sign() <= 0:
            raise ZeroDivisionError(f"{other} is not positive")
        if self.bottom == other.bottom:
            return Unknown(self.top, other.top)
        return self._times(Unknown(other.bottom, other.top))

    def sign(self) -> int:
        """Return −1, 0 or 1, if the sign is the same at all positive values of the variables."""
        # A SymPy polynomial is a dict from each term to its coefficient, and 0 has no terms.
        coefficients = self.top.values()
        if not coefficients:
            return 0
        if all(coefficient > 0 for coefficient in coefficients):
            return 1
        if all(coefficient < 0 for coefficient in coefficients):
            return -1
        raise ArithmeticError(f"the sign of {self} is not settled")

    def __neg__(self) -> "Unknown":
        return Unknown(-self.top, self.bottom)

    def __str__(self) -> str:
        return str((self.top.as_expr() / self.bottom.as_expr()).factor())

    @staticmethod
    def _operator(operation: Callable[["Unknown", "Unknown"], Any]) -> Callable[[Any, Any], Any]:
        """Make a Python operator, which also takes exact numbers, from an operation on unknowns."""

        def method(self: "Unknown", other: Any) -> Any:
            unknown = self._as_unknown(other)
            if unknown is None:
                # Python now asks the other side. An array will go entry by entry.
                return NotImplemented
            return operation(self, unknown)

        return method

    # Python calls `__add__` for `self + other`, and `__radd__` for `other + self`. The others go in
    # the same way.
    __add__ = __radd__ = _operator(_plus)
    __mul__ = __rmul__ = _operator(_times)
    __sub__ = _operator(_minus)
    __rsub__ = _operator(lambda a, b: b._minus(a))
    __truediv__ = _operator(_over)
    __rtruediv__ = _operator(lambda a, b: b._over(a))
    __eq__ = _operator(lambda a, b: a._minus(b).sign() == 0)
    __lt__ = _operator(lambda a, b: a._minus(b).sign() < 0)
    __le__ = _operator(lambda a, b: a._minus(b).sign() <= 0)
    __gt__ = _operator(lambda a, b: a._minus(b).sign() > 0)
    __ge__ = _operator(lambda a, b: a._minus(b).sign() >= 0)


Rational.register(Unknown)  # so that `paper` treats it as exact, and allows no rounding


def positive(names: str) -> list[Any]:
    """Make a positive unknown for each name. They work with each other, and with no others.

    The names are separated by spaces, and `w:3` stands for `w0 w1 w2`.
    """
    # `ring` returns the polynomials over the integers (ZZ), and then each variable.
    polynomials, *variables = ring(names, ZZ)
    return [Unknown(variable, polynomials.one) for variable in variables]


@dataclass(frozen=True)
class Shape:
    """A shape stands for every distribution that has a given number of values."""

    z: Distribution
    share: Any
    """Any number strictly between 0 and 1."""
    spare: Any
    """Any positive number."""

    def levels(self) -> Iterator[tuple[int, Any]]:
        """Yield every α in (0, 1], each after the position q of its lower quantile.

        Such an α lies above P(Z < z_q). It is either below P(Z ≤ z_q), or equal to it.
        """
        for q, probability in enumerate(self.z.probabilities):
            below = sum(self.z.probabilities[:q])
            yield q, below + probability * self.share
            yield q, below + probability

    def part_of(self, length: Any) -> Any:
        """Return any number strictly between 0 and `length`, whatever `share` is."""
        return length * self.spare / (1 + self.spare)

    def etas(self) -> Iterator[Any]:
        """Yield every real η: below the values, at each, between each two, and above them."""
        values = self.z.values
        yield values[0] - self.spare
        for low, high in pairwise(values):
            yield low
            yield low + self.part_of(high - low)
        yield values[-1]
        yield values[-1] + self.spare


def distribution(values: Any, probabilities: Any) -> Distribution:
    """Make a `Distribution` of unknowns, whose values are already in rising order.

    This goes round the constructor, which would try to turn the unknowns into fractions.
    """
    # This makes an empty object. The class is frozen, so only `object` can set its fields.
    z = object.__new__(Distribution)
    object.__setattr__(z, "values", tuple(values))
    object.__setattr__(z, "probabilities", tuple(probabilities))
    return z


def shapes() -> Iterator[Shape]:
    """Yield shapes that together stand for every distribution with up to `MOST_VALUES` values.

    The worst value is u − v, which is any real number, and the rest follow at gaps d_i > 0.
    The probabilities are in proportion to weights w_i > 0.
    """
    for size in range(1, MOST_VALUES + 1):
        u, v, s, t, *rest = positive(f"u v s t w:{size} d:{size}")
        weights = rest[:size]
        gaps = rest[size + 1 :]  # No gap comes before the worst value, so d0 is not used.
        values = accumulate([u - v, *gaps], operator.add)
        probabilities = [weight / sum(weights) for weight in weights]
        yield Shape(distribution(values, probabilities), share=s / (1 + s), spare=t)
