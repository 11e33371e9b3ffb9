"""Two kinds of number, one code.

Every function in `paper` takes floats or fractions and answers in kind. NumPy keeps
fractions in arrays of dtype `object`, where +, ×, sums and comparisons stay exact.
"""

from fractions import Fraction
from numbers import Rational
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cvarsub.errors import InputError

Number: TypeAlias = float | Fraction
Array: TypeAlias = NDArray[Any]

_ROUNDING = 1e-9
"""A float has 16 digits. We trust 9 of them, which leaves room for the errors of a long sum."""


def is_exact(*numbers: object) -> bool:
    """Whether all of these are integers or fractions."""
    return all(isinstance(number, Rational) for number in numbers)


def as_fraction(number: Any) -> Fraction:
    """The fraction that a number is written as: 0.1 is 1/10, not the float's binary value."""
    if isinstance(number, Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    try:
        return Fraction(str(number))
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{number} is not a finite number") from None


def as_array(numbers: Any) -> Array:
    """An array of fractions if every number is exact, and of floats otherwise.

    Integers become fractions, because Python's 1 / 2 would bring a float in.
    """
    try:
        array = np.asarray(numbers)
        integers = array.dtype.kind in "iub"  # signed, unsigned or Boolean
        fractions = array.dtype == object and is_exact(*array.flat)
        if integers or fractions:
            return as_fractions(array)
        return array.astype(float)
    except (TypeError, ValueError) as error:
        raise InputError(f"expected numbers, in rows of equal length ({error})") from None


def as_fractions(array: Array) -> Array:
    """The same array with every entry as a fraction."""
    entries = array.astype(int) if array.dtype == bool else array
    fractions = [as_fraction(entry) for entry in entries.flat]
    return np.array(fractions, dtype=object).reshape(array.shape)


def rounding(*numbers: Number) -> Number:
    """How far rounding alone may have moved numbers of this size: not at all, if exact.

    A float near 0 is often the difference of larger ones, so the size counts as 1 at least.
    """
    if is_exact(*numbers):
        return 0
    size = max(abs(float(number)) for number in (1, *numbers))
    return _ROUNDING * size
