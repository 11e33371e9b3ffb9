"""This module reads numbers as people type them, and writes them for people and for JSON."""

import math
import re
from decimal import Context, Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

from cvarsub.errors import InputError

if TYPE_CHECKING:
    from cvarsub.paper.arithmetic import Number

# The digits are limited, because 1e999999999 would take minutes to expand into a fraction.
_DECIMAL = r"(?:\d{1,400}\.?\d{0,400}|\.\d{1,400})(?:[eE][-+]?\d{1,3})?"
_NUMBER = re.compile(
    rf"""
    (?P<numerator> [-+]? {_DECIMAL} ) \s*
    (?: (?P<percent> % ) | / \s* (?P<denominator> {_DECIMAL} ) )?
    """,
    re.ASCII | re.VERBOSE,
)

EITHER = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
"""This matches a number with two readings: 1,200 and 1.200 may each be 1.2 or 1200."""

_LARGEST = 10**300
"""A float ends near 1e308. Stopping here leaves room to add up many numbers."""

_TOO_LONG_TO_READ = 10**9
"""A fraction with a numerator or denominator of ten digits is shown as a decimal instead."""

_FLOAT_DIGITS = 15
"""A float holds this many decimal digits faithfully."""


def parse(text: str) -> Fraction:
    """Return the exact value of a number such as `0.25`, `2.5e-1`, `1/4` or `25%`."""
    match = _NUMBER.fullmatch(text.strip().replace("−", "-"))
    if match is None:
        raise _not_a_number(text)
    value = Fraction(match["numerator"])
    if match["percent"]:
        value /= 100
    elif match["denominator"]:
        denominator = Fraction(match["denominator"])
        if denominator == 0:
            raise _not_a_number(text)
        value /= denominator
    if value != 0 and not Fraction(1, _LARGEST) <= abs(value) <= _LARGEST:
        raise InputError(f"{quoted(text)} is out of range; sizes from 1e-300 to 1e300 are allowed")
    return value


def _not_a_number(text: str) -> InputError:
    return InputError(f"{quoted(text)} is not a number; write it like 0.25, 1/4 or 25%")


def quoted(text: str, most: int = 40) -> str:
    """Put what someone typed in quotes for a message, and cut it down to `most` characters."""
    if len(text) > most:
        text = text[: most - len("...")] + "..."
    return repr(text)


def counted(number: int, noun: str) -> str:
    """Write a number with its noun, as in `1 set` and `2 sets`."""
    ending = "" if number == 1 else "s"
    return f"{number:,} {noun}{ending}"


def show(number: "Number", digits: int = 7) -> str:
    """Write a number for a person: a float to so many significant digits, a fraction in full."""
    if isinstance(number, Fraction):
        return _show_fraction(number, digits)
    if isinstance(number, int):
        return str(number)
    if math.isinf(number):
        return "∞" if number > 0 else "-∞"
    # We keep every digit before the point, as long as the float really knows them all.
    before_the_point = len(f"{abs(number):.0f}")
    if before_the_point <= _FLOAT_DIGITS:
        digits = max(digits, before_the_point)
    return f"{number + 0.0:.{digits}g}"  # Adding 0.0 turns -0.0 into 0.0.


def _show_fraction(number: Fraction, digits: int) -> str:
    """Write a fraction as `7/12`, or, if that is too long to read, as `≈0.5833333`."""
    if max(abs(number.numerator), number.denominator) < _TOO_LONG_TO_READ:
        return str(number)
    # We divide in Decimal, because the fraction may lie beyond the range of a float.
    rounded = Context(digits).divide(Decimal(number.numerator), Decimal(number.denominator))
    exponent = rounded.adjusted()
    notation = "f" if abs(exponent) < digits else "g"
    return f"≈{rounded.normalize():{notation}}"


def show_in_full(number: "Number") -> str:
    """Write a final answer. This is like `show`, but a float of 1 or more keeps six decimals."""
    # From 1e9 on, six decimals would be more digits than a float holds.
    if isinstance(number, float) and 1 <= abs(number) < 1e9:
        return f"{number:.6f}".rstrip("0").rstrip(".")
    return show(number)


def percent(share: "Number") -> str:
    """Write a share such as 0.05 as `5 %`."""
    return f"{show(float(share * 100), 6)} %"


def to_json(number: "Number | None") -> float | str | None:
    """Prepare a number for JSON, which has neither fractions nor infinity.

    A fraction becomes a string such as `7/12`. What is unknown or infinite becomes None.
    """
    if isinstance(number, Fraction):
        # We go through Decimal, because str() refuses an integer of more than 4,300 digits.
        numerator = Decimal(number.numerator)
        denominator = Decimal(number.denominator)
        if denominator == 1:
            return f"{numerator}"
        return f"{numerator}/{denominator}"
    if number is None or not math.isfinite(number):
        return None
    return float(number)
