"""Bring the numbers of a model to a size of about 1.

A solver's tolerances are absolute: it takes 1e-9 for 0, whether the rewards are billions or
billionths. So that they mean the same for any data, we scale a model before a solver sees it.
Scaling changes the units, and never which binary x is feasible or best.

A *row* is a constraint a·x ≤ b on n binary variables. A *cut* is ψ ≤ constant + coefficients·x.
Both keep their coefficients in a dict by j, where a missing j stands for 0. Their numbers may come
in as fractions, and they go out as floats.

Words from other files:

- A *model* is a linear or integer program. In ours, the variable ψ stands for CVaR.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, Protocol, TypeAlias

Number: TypeAlias = float | Fraction

Row: TypeAlias = tuple[dict[int, Fraction], Fraction]
"""The pair (a, b) of a row, exactly."""

ScaledRow: TypeAlias = tuple[dict[int, float], float]
"""The pair (a, b) of a row, ready for a solver."""


# A `Protocol` describes what an object must have. No class needs to inherit from it.
class AnyCut(Protocol):
    """Anything that has the two parts of a cut."""

    @property
    def constant(self) -> Number: ...

    @property
    def coefficients(self) -> Mapping[int, Number]: ...


class ScaledCut(NamedTuple):
    """A cut, ready for a solver."""

    constant: float
    coefficients: dict[int, float]


class Scale:
    """A scale for rewards that reads 0 at the reward `zero`, and 1 at the reward `top`."""

    def __init__(self, zero: Number, top: Number) -> None:
        self.zero = zero
        self.unit = top - zero if top > zero else 1
        """The reward that a length of 1 stands for. If the two ends meet, any unit will do."""

    def scaled(self, reward: Number) -> float:
        """Return where a reward lies on the scale."""
        return float((reward - self.zero) / self.unit)

    def unscaled(self, reading: float) -> float:
        """Return the reward that a point of the scale stands for."""
        return self.zero + reading * self.unit


def scaled_row(row: Row, n: int) -> ScaledRow:
    """Divide a row by its largest |a_j|, and keep its bound within reach of its left side."""
    a, b = row
    if a:
        size = max(abs(a_j) for a_j in a.values())
    elif b != 0:
        size = abs(b)  # The row says 0 ≤ b, so only the sign of b matters.
    else:
        size = Fraction(1)
    # The left side now lies in [−n, n]. So every x meets a bound of n or more, and none meets one
    # of −n − 1 or less. To go further out would say nothing new, and might overflow a float.
    bound = min(b / size, Fraction(n))
    bound = max(bound, Fraction(-n - 1))
    return {j: float(a_j / size) for j, a_j in a.items()}, float(bound)


def scaled_rows(rows: Iterable[Row], n: int) -> list[ScaledRow] | None:
    """Scale the rows that have a variable. Return None if one of the others is false.

    A row with no variable says 0 ≤ b. An LP file has no way to write that, so we decide it here.
    """
    scaled = []
    for a, b in rows:
        if a:
            scaled.append(scaled_row((a, b), n))
        elif b < 0:
            return None
    return scaled


def scaled_cuts(cap: Number, cuts: Sequence[AnyCut]) -> tuple[float, list[ScaledCut]]:
    """Put the bound ψ ≤ cap and the cuts on a scale from 0 at the lowest constant to 1 at `cap`."""
    constants = [cut.constant for cut in cuts]
    scale = Scale(zero=min([cap, *constants]), top=cap)
    scaled = []
    for cut in cuts:
        coefficients = trimmed(cut.constant, cut.coefficients, cap)
        in_units = {j: float(c / scale.unit) for j, c in coefficients.items()}
        scaled.append(ScaledCut(scale.scaled(cut.constant), in_units))
    return scale.scaled(cap), scaled


def trimmed(constant: Number, coefficients: Mapping[int, Number], cap: Number) -> dict[int, Number]:
    """Return a cut's coefficients, none larger than it takes to lift the cut to the cap.

    This is known as coefficient tightening. No binary x gets a different bound on ψ by it.
    At a fractional x the cut may come down, and so the solver branches less.
    """
    lowest = constant + sum(c for c in coefficients.values() if c < 0)
    enough = max(cap - lowest, 0)
    return {j: min(c, enough) for j, c in coefficients.items()}
