"""Check the search over the threshold η.

A selection's *objective* at η is η − E[(η − σ)₊] / α, and g(η) is the best objective of any
selection. To the right of a point at which it is known, g climbs with a slope of at most 1, and to
the left with at most 1/α − 1. So the known points give g a *ceiling* everywhere.

Floats hold the numbers of the search exactly, so that a student's ties are ours.

Words from other files:

- `Outcomes` is a distribution as its *atoms*, which are pairs of a value and its probability.
- `Work` is a student's file, loaded. `work.call` runs one of its functions.
- A `Draw` is a seeded stream of random choices.
- `compare` tries their function on each *case*, which is one call's input, against the `right` one.
- A *slip* is a known mistake: the advice to give, and a function that makes the mistake.
- A `Piece` is a function that we hand to the student, with a description for a failure to show.
"""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, TypeAlias

from cvarsub.course.checks.cases import HALF, ONE, QUARTER, random_atoms
from cvarsub.course.comparing import Slips, as_number, compare, same
from cvarsub.course.draws import Draw
from cvarsub.course.given import Piece
from cvarsub.course.verdict import Failure, written
from cvarsub.course.work import Inputs, Work
from cvarsub.definitions import Outcomes, cvar

Points: TypeAlias = list[tuple[Any, Any]]
"""Pairs of an η and the value of g there."""

_LEVELS = (ONE, HALF, QUARTER, Fraction(1, 8))


def objective(atoms: Outcomes, alpha: Any, eta: Any) -> Any:
    """Return η − E[(η − σ)₊] / α."""
    shortfall = sum(probability * max(eta - value, 0) for value, probability in atoms)
    return eta - shortfall / alpha


def _undivided(atoms: Outcomes, alpha: Any, eta: Any) -> Any:
    return objective(atoms, 1, eta)


def _with_negative_shortfalls(atoms: Outcomes, alpha: Any, eta: Any) -> Any:
    shortfall = sum(probability * (eta - value) for value, probability in atoms)
    return eta - shortfall / alpha


def _with_excess(atoms: Outcomes, alpha: Any, eta: Any) -> Any:
    excess = sum(probability * max(value - eta, 0) for value, probability in atoms)
    return eta - excess / alpha


def _at_best_eta(atoms: Outcomes, alpha: Any, eta: Any) -> Any:
    return cvar(atoms, alpha)


_OBJECTIVE_SLIPS: Slips = {
    "Divide the expected shortfall by α.": _undivided,
    "An outcome above η falls short by 0, not by less.": _with_negative_shortfalls,
    "That is the excess over η. Take the shortfall, η − σ.": _with_excess,
    "That is CVaR, the best over all η. Here η is given.": _at_best_eta,
}


def _bound(known: Points, eta: Any, left: Any, right: Any, pick: Callable[..., Any] = min) -> Any:
    """Climb to η from each known point, with these slopes to the left and right, and pick one."""
    heights = []
    for point, height in known:
        slope = right if eta >= point else left
        heights.append(height + slope * abs(eta - point))
    return pick(heights, default=math.inf)


def ceiling(known: Points, alpha: Any, eta: Any) -> Any:
    """Return the most that g can be at η."""
    return _bound(known, eta, left=1 / alpha - 1, right=1)


def _swapped(known: Points, alpha: Any, eta: Any) -> Any:
    return _bound(known, eta, left=1, right=1 / alpha - 1)


def _too_steep(known: Points, alpha: Any, eta: Any) -> Any:
    return _bound(known, eta, left=1 / alpha, right=1)


def _falling(known: Points, alpha: Any, eta: Any) -> Any:
    return _bound(known, eta, left=1 - 1 / alpha, right=1)


def _highest(known: Points, alpha: Any, eta: Any) -> Any:
    return _bound(known, eta, left=1 / alpha - 1, right=1, pick=max)


_CEILING_SLIPS: Slips = {
    "The slopes are swapped. To the right of a known point, g climbs by at most 1.": _swapped,
    "To the left the slope is 1/α − 1, not 1/α.": _too_steep,
    "To the left of a known point, g can climb too: add the distance times 1/α − 1.": _falling,
    "Every bound holds, so take the least.": _highest,
}


def _as_bound(value: Any) -> Any:
    """Read a number, which may be ∞."""
    if isinstance(value, float) and value == math.inf:
        return math.inf
    return as_number(value)


def _objective_cases(draw: Draw) -> list[Inputs]:
    """Make cases in which η lies below, between and above the values."""
    coin = [(Fraction(1), QUARTER), (Fraction(4), 3 * QUARTER)]
    twice = [(Fraction(5), HALF), (Fraction(-3), QUARTER), (Fraction(-3), QUARTER)]
    halves = [(Fraction(top, 2), QUARTER) for top in (7, -1, 2, 3)]
    # Each row has the atoms, α and η.
    rows = [
        (coin, HALF, 2),
        (coin, QUARTER, 6),
        (coin, HALF, 0),
        (twice, QUARTER, -1),
        (halves, 3 * QUARTER, 2),
    ]
    for size in (3, 4, 5, 6):
        rows.append((random_atoms(draw, size), draw.alpha(), draw.integer(-6, 9)))
    return [{"atoms": atoms, "alpha": alpha, "eta": Fraction(eta)} for atoms, alpha, eta in rows]


def _ceiling_cases(draw: Draw) -> list[Inputs]:
    """Make cases in which η lies to the left of known points, to their right, and on one."""
    one = [(2, 1)]
    three = [(8, 3), (2, 1), (-4, -5)]
    # Each row has the known points, α and η.
    rows: list[tuple[Points, Fraction, int]] = [
        (one, QUARTER, 4),
        (one, QUARTER, 0),
        (one, QUARTER, 2),
        ([], HALF, 1),
        (one, ONE, 0),
        (three, HALF, 7),
        (three, HALF, 3),
        (three, HALF, -3),
        # In these two, the farther point gives the lower ceiling.
        ([(3, 2), (6, -1)], HALF, 4),
        ([(0, 0), (3, 2)], QUARTER, 2),
        (one, 3 * QUARTER, 1),
        ([*three, (5, 3)], 3 * QUARTER, 5),
    ]
    for size in (2, 3, 4, 5):
        atoms = [(draw.integer(-6, 9), QUARTER) for _ in range(4)]
        alpha = draw.choice(_LEVELS)
        points = draw.shuffled(range(-6, 10))[:size]
        known = [(point, objective(atoms, alpha, point)) for point in points]
        rows.append((known, alpha, draw.integer(-8, 12)))
    cases: list[Inputs] = []
    for known, alpha, eta in rows:
        in_fractions = [(Fraction(point), Fraction(height)) for point, height in known]
        cases.append({"known": in_fractions, "alpha": alpha, "eta": Fraction(eta)})
    return cases


def _values_of_g(rewards: list[list[int]], alpha: Fraction, etas: Iterable[int]) -> dict[Any, Any]:
    """Work out g at each η. A row of `rewards` is one selection's, in equally likely scenarios."""
    selections = []
    for row in rewards:
        selections.append([(value, Fraction(1, len(row))) for value in row])
    values = {}
    for eta in map(Fraction, etas):
        values[eta] = max(objective(atoms, alpha, eta) for atoms in selections)
    return values


def _refuse_if_ruled_out(known: Points, alpha: Fraction, eta: Any) -> None:
    """Fail a search that asks for g where it cannot beat the best value known."""
    best = max((height for _, height in known), default=-math.inf)
    top = ceiling(known, alpha, eta)
    if top > best:
        return
    if eta in dict(known):
        why = "You have asked for it before. Keep the value."
    else:
        why = f"Its ceiling is {written(top)}, and you have seen {written(best)} already."
    details = [("known", written(known)), ("why", why)]
    raise Failure(f"You ask for g({written(eta)}), which is ruled out.", *details)


def _try_search(work: Work, rewards: list[list[int]], alpha: Fraction, etas: Iterable[int]) -> None:
    """Check that `search` finds the best value of g, and asks no needless question on the way."""
    values = _values_of_g(rewards, alpha, etas)
    known: Points = []

    def g(eta: Any) -> Any:
        if eta not in values:
            raise Failure(f"You ask for g({written(eta)}), which is not in `etas`.")
        _refuse_if_ruled_out(known, alpha, eta)
        known.append((Fraction(eta), values[eta]))
        return values[eta]

    inputs = {"g": Piece(g, written(values)), "etas": list(values), "alpha": alpha}
    got = work.call("search", inputs, as_number)
    optimum = max(values.values())
    if not same(got, optimum):
        note = "Return the best value of g. It can be negative, and g can have several peaks."
        details = [("expected", written(optimum)), ("got", written(got)), ("note", note)]
        raise work.failure("search gives a wrong answer.", inputs, *details)


def check_threshold(work: Work, draw: Draw) -> None:
    """Check `objective`, `ceiling` and `search`."""
    compare(
        work,
        "objective",
        _objective_cases(draw),
        right=objective,
        read=as_number,
        slips=_OBJECTIVE_SLIPS,
    )
    compare(
        work, "ceiling", _ceiling_cases(draw), right=ceiling, read=_as_bound, slips=_CEILING_SLIPS
    )
    for etas in (range(-6, 11), range(10, -7, -1), range(-3, 4)):
        _try_search(work, [[3]], HALF, etas)
        _try_search(work, [[-3]], QUARTER, etas)
        _try_search(work, [[1, 1, 1, 1], [-4, 8, 8, 8]], HALF, etas)  # Here g has two peaks.
        _try_search(work, [[3, 3, 3, 3], [-4, 8, 8, 8]], HALF, etas)
        _try_search(work, [[-2, 6]], ONE, etas)
    for _ in range(4):
        rewards = []
        for _selection in range(3):
            rewards.append([draw.integer(-9, 9) for _scenario in range(8)])
        _try_search(work, rewards, draw.choice(_LEVELS), draw.shuffled(range(-9, 10)))
