"""Check the search's bounds on a child (S2) and on a site (S3), and the children that they leave.

At a node of the search, a cut has the constant `b` and an allowance for each free site, listed in
`gains`. They come largest first, and `room` more sites may be chosen. The bound for site t is b,
plus its own allowance, plus the best allowances in its *pool*: the sites that may join it. In (S2)
these are the later sites, and in (S3) they are all the others.

Words from other files:

- A *site* is one thing that can be chosen. It is *free* if it may still be chosen.
- `Work` is a student's file, loaded. `work.call` runs one of its functions.
- A `Draw` is a seeded stream of random choices.
- `compare` tries their function on each *case*, which is one call's input, against the `right` one.
- A *slip* is a known mistake: the advice to give, and a function that makes the mistake.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from cvarsub.course.checks.cases import ONE, QUARTER, repeated
from cvarsub.course.comparing import (
    as_element,
    as_list,
    as_number,
    as_selection,
    compare,
    wrong_type,
)
from cvarsub.course.draws import Draw
from cvarsub.course.verdict import written
from cvarsub.course.work import Inputs, Work
from cvarsub.paper.problem import Selection

Pool: TypeAlias = Callable[[list[Any], int], list[Any]]
"""Takes all the gains and a site t, and returns the gains in its pool."""

Bounds: TypeAlias = Callable[[Any, list[Any], int], list[Any]]
"""Takes b, the gains and the room, and returns a bound for each free site."""


def _later(gains: list[Any], t: int) -> list[Any]:
    return gains[t + 1 :]


def _others(gains: list[Any], t: int) -> list[Any]:
    return gains[:t] + gains[t + 1 :]


def _itself_and_later(gains: list[Any], t: int) -> list[Any]:
    return gains[t:]


def _itself_and_others(gains: list[Any], t: int) -> list[Any]:
    return gains


def _bounds_from(pool: Pool, fills_room: bool = False) -> Bounds:
    """Return the bounds that draw on this pool. To fill the room is to take negative gains too."""

    def bounds(b: Any, gains: list[Any], room: int) -> list[Any]:
        found = []
        for t, own_gain in enumerate(gains):
            joining = pool(gains, t)[: room - 1]
            if not fills_room:
                joining = [gain for gain in joining if gain > 0]
            found.append(b + own_gain + sum(joining))
        return found

    return bounds


child_bounds = _bounds_from(_later)
"""The bound (S2) on each child."""

set_bounds = _bounds_from(_others)
"""The bound (S3) on each site."""


def children(b: Any, gains: list[Any], room: int, lower: Any) -> dict[int, Selection]:
    """Return the children that pass (S2), each with the later sites that pass (S3)."""
    free = [j for j, bound in enumerate(set_bounds(b, gains, room)) if bound > lower]
    kept = {}
    for t, bound in enumerate(child_bounds(b, gains, room)):
        if bound > lower:
            kept[t] = frozenset(j for j in free if j > t)
    return kept


def _slips(pool: Pool, pool_with_itself: Pool) -> dict[str, Bounds]:
    """Return the slips that can be made in either bound."""
    right = _bounds_from(pool)

    def with_one_place_more(b: Any, gains: list[Any], room: int) -> list[Any]:
        return right(b, gains, room + 1)

    def with_no_negative_gain(b: Any, gains: list[Any], room: int) -> list[Any]:
        return right(b, [max(gain, 0) for gain in gains], room)

    def without_constant(b: Any, gains: list[Any], room: int) -> list[Any]:
        return right(0, gains, room)

    with_full_room = _bounds_from(pool, fills_room=True)
    return {
        "Site t takes one place, so only room − 1 others join it.": with_one_place_more,
        "Y need not fill the room. Leave out the others' negative allowances.": with_full_room,
        "Site t is in Y, so its allowance counts even if it is negative.": with_no_negative_gain,
        "Add the constant b.": without_constant,
        "Site t cannot join itself.": _bounds_from(pool_with_itself),
    }


def _as_bounds(value: Any) -> list[Any]:
    return [
        as_number(bound) for bound in as_list(value, "a list with a ceiling for each free site")
    ]


def _as_children(value: Any) -> dict[int, Selection]:
    if not isinstance(value, Mapping):
        raise wrong_type("a dict from each child that stays to its free sites", value)
    return {as_element(t): as_selection(free) for t, free in value.items()}


def _node(b: int, gains: list[int], room: int, unit: Fraction = ONE) -> Inputs:
    """Make the case for one node. `b` and the gains are counted in multiples of `unit`."""
    return {"b": b * unit, "gains": [gain * unit for gain in gains], "room": room}


def _cases(draw: Draw) -> list[Inputs]:
    """Make nodes in whole numbers and then in quarters, which floats hold exactly."""

    def random_gains(size: int) -> list[int]:
        return sorted((draw.integer(-8, 24) for _ in range(size)), reverse=True)

    cases = [
        _node(b=1, gains=[3, 2], room=1),
        _node(b=1, gains=[4, 2, 1], room=2),
        _node(b=1, gains=[3, -1], room=2),
        _node(b=-2, gains=[2, 2, 1], room=5),
        _node(b=1, gains=[], room=1),
        _node(b=-9, gains=[5, 3, -2], room=2, unit=QUARTER),
        _node(b=1, gains=[13, 9, 9, 6, 3, 1, 0, -5], room=6, unit=QUARTER),
        _node(b=-3, gains=[-1, -2, -6], room=3, unit=QUARTER),
    ]
    for size in repeated([3, 4, 5, 6], times=3):
        gains = random_gains(size)
        cases.append(
            _node(b=draw.integer(-8, 8), gains=gains, room=draw.integer(1, 4), unit=QUARTER)
        )
    gains = random_gains(60)  # No answer can list the ways to choose 20 of these.
    cases.append(_node(b=draw.integer(-8, 8), gains=gains, room=20, unit=QUARTER))
    return cases


def check_search_bound(work: Work, draw: Draw) -> None:
    """Check `child_bounds`, `set_bounds` and `children`."""
    cases = _cases(draw)

    slips = _slips(_later, _itself_and_later)
    slips["That is a site's ceiling (S3). In a child, only the later sites are free."] = set_bounds
    compare(work, "child_bounds", cases, right=child_bounds, read=_as_bounds, slips=slips)

    slips = _slips(_others, _itself_and_others)
    slips["That is a child's ceiling (S2). Here the earlier sites may join site t too."] = (
        child_bounds
    )
    compare(work, "set_bounds", cases, right=set_bounds, read=_as_bounds, slips=slips)

    # `lower` lies first just below a bound, and then on it. The ties come last, so that no other
    # slip is taken for a slip about ties.
    for below in (Fraction(1, 8), 0):
        for case in cases:
            for bound in _telling_bounds(case):
                _try_children(work, {**case, "lower": bound - below}, tie=below == 0)


def _telling_bounds(case: Inputs) -> list[Any]:
    """Return a node's lowest bound and its three highest, or just 0 if it has no free site."""
    bounds = sorted({*child_bounds(*case.values()), *set_bounds(*case.values())})
    if not bounds:
        return [0]
    return sorted({bounds[0], *bounds[-3:]})


def _try_children(work: Work, inputs: Inputs, tie: bool) -> None:
    """Check `children` at one node. `tie` says that `lower` equals one of its bounds."""
    got = work.call("children", inputs, _as_children)
    expected = children(**inputs)
    if got == expected:
        return
    node = inputs["b"], inputs["gains"], inputs["room"]
    if tie:
        why = "A bound that equals `lower` promises nothing better. Drop it too."
    elif got.keys() != expected.keys():
        ceilings = written(child_bounds(*node))
        why = f"A child stays if its ceiling (S2) exceeds `lower`. The ceilings are {ceilings}."
    else:
        why = (
            "A child keeps free the later sites whose ceiling exceeds `lower`, even those whose "
            f"own child is dropped. The sites' ceilings (S3) are {written(set_bounds(*node))}."
        )
    details = [("expected", written(expected)), ("got", written(got)), ("why", why)]
    raise work.failure("children gives a wrong answer.", inputs, *details)
