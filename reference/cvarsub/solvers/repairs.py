"""Make up for the last digits of a solver's answer.

A solver works in floats, and CBC reports only 8 digits. So the optimum that it reports is a little
off, and the point that it picks may break a constraint by a hair.

Words from other files:

- A *row* is a constraint a·x ≤ b, kept as the pair (a, b).
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from cvarsub.errors import SolverError
from cvarsub.solvers.scaling import Number, Row

AGREEMENT = 1e-6
"""A reported optimum may be off by this share of the data's size: ample room for 8 digits."""


def all_but(ones: frozenset[int], n: int) -> Row:
    """Return the row that forbids one binary vector, the one that is 1 on X = `ones`.

        Σ_{j ∈ X} x_j − Σ_{j ∉ X} x_j ≤ |X| − 1

    This is known as a no-good cut. The left side reaches |X| at that vector, and at no other.
    """
    signs = dict.fromkeys(range(n), Fraction(-1))
    for j in ones:
        signs[j] = Fraction(1)
    return signs, Fraction(len(ones) - 1)


def polished(
    objective: Callable[[Number], Number], corners: Sequence[Number], near: float, reported: float
) -> Number:
    """Return the maximum of a concave function over its `corners`, which come in rising order.

    This finishes the linear program for CVaR (5). A solver has `reported` the maximum roughly, at
    `near`. We start from the nearest corner, and go on with the simplex method in the data's own
    arithmetic: we step to a neighbour for as long as that pays. To end far from what the solver
    reported is an error.
    """
    places = range(len(corners))
    here = min(places, key=lambda place: abs(corners[place] - near))
    for step in (-1, 1):
        while here + step in places and objective(corners[here + step]) > objective(corners[here]):
            here += step
    maximum = objective(corners[here])

    size = max(1, -float(corners[0]), float(corners[-1]))
    if not math.isclose(reported, maximum, abs_tol=AGREEMENT * size):
        raise SolverError(
            f"CBC's optimum of (5), {reported}, is off; use `risk.cvar` for this data"
        )
    return maximum
