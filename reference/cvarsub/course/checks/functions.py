"""Check the exercises on submodularity, and on the submodular cut (4).

A *violation* is a triple (S, T, j), with S inside T and j outside T, such that j adds strictly more
to T than to S. A function is submodular if it has none.

Words from other files:

- A `Table` is a function of a selection, given by its values.
- `Work` is a student's file, loaded. `work.call` runs one of its functions.
- A `Draw` is a seeded stream of random choices.
- `compare` tries their function on each *case*, which is one call's input, against the `right` one.
- A *slip* is a known mistake: the advice to give, and a function that makes the mistake.
- Each `as_…` function puts a student's result in a standard form, or fails.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from cvarsub.course.checks.cases import QUARTER, named, repeated
from cvarsub.course.comparing import Slips, as_cut, as_element, as_list, as_selection, compare
from cvarsub.course.draws import Draw
from cvarsub.course.given import Table
from cvarsub.course.verdict import written
from cvarsub.course.work import Work
from cvarsub.definitions import subsets
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import Selection

Triple: TypeAlias = tuple[Selection, Selection, int]


def _table(n: int, f: Callable[[Selection], Any]) -> Table:
    """Write down the value of f at every subset of n sites."""
    return Table(n, {x: f(x) for x in subsets(range(n))})


def _by_size(*values: int) -> Table:
    """Make the function whose value at a selection of t sites is `values[t]`."""
    return _table(n=len(values) - 1, f=lambda x: values[len(x)])


def _covered(covers: Sequence[Selection], x: Selection) -> Selection:
    """Return the items that any site of x covers. Site j covers those in `covers[j]`."""
    items: Selection = frozenset()
    for j in x:
        items |= covers[j]
    return items


def _random_cover(draw: Draw, n: int) -> Table:
    """Draw a submodular function with f(∅) ≠ 0: a constant, plus a count of items covered."""
    covers = [draw.subset(6, size=draw.integer(1, 4)) for _ in range(n)]
    constant = draw.choice([-3, -1, 2])
    return _table(n=n, f=lambda x: constant + len(_covered(covers, x)))


def _planted(n: int, pair: Selection, at: Selection) -> Table:
    """Make a function in which only this pair violates submodularity, and only at `at`."""

    def f(x: Selection) -> Any:
        # Any two sites overlap, except this pair. So each of the pair adds just as much with
        # the other as without it, and a small bonus at one selection is enough to tip that.
        overlaps = math.comb(len(x), 2)
        if pair <= x:
            overlaps -= 1
        bonus = QUARTER if x == at else Fraction(0)
        return 3 * len(x) - 2 * overlaps + bonus

    return _table(n=n, f=f)


def _gain(f: Table, x: Selection, j: int) -> Any:
    """Return what j adds to x."""
    return f(x | {j}) - f(x)


def _violations(f: Table) -> list[Triple]:
    """List every violation of a function."""
    found = []
    for large in f.values:
        for small in subsets(large):
            for j in range(f.n):
                if j not in large and _gain(f, small, j) < _gain(f, large, j):
                    found.append((small, large, j))
    return found


def _as_triple(value: Any) -> Triple | None:
    """Read a student's violation, or their None for a function that has none."""
    if value is None:
        return None
    small, large, j = as_list(value, "a triple (S, T, j), or None", length=3)
    return as_selection(small), as_selection(large), as_element(j)


def _functions_to_search(draw: Draw) -> list[Table]:
    """Make the cases for `violation`, some submodular and some not."""
    tables = [
        _by_size(0, 1),
        _by_size(0, 1, 2),
        _by_size(0, 1, 1),
        _by_size(0, 1, 4),
        _by_size(0, -1, -2),  # It is submodular, but a site inside T seems to violate that.
        _by_size(0, -1, -4),  # Its gains grow, but only in absolute value.
        _by_size(0, 4, 5, 7),  # No violation has S empty.
        _by_size(0, 6, 10, 11, 13),
    ]
    for n in (3, 4):  # We try every place at which a lone violation can hide.
        for x in subsets(range(n)):
            pairs = [pair for pair in subsets(x) if len(pair) == 2]
            tables += [_planted(n, pair, x) for pair in pairs]
    for n in repeated([3, 4], times=4):
        values = dict(_random_cover(draw, n).values)
        nudged = draw.subset(n, size=draw.integer(0, n))
        values[nudged] += draw.choice([0, 0, 1, -1])
        tables.append(Table(n, values))
    return tables


def check_violation(work: Work, draw: Draw) -> None:
    """Check `violation`, which may return any true one."""
    for f in _functions_to_search(draw):
        inputs = {"f": f, "n": f.n}
        got = work.call("violation", inputs, _as_triple)
        violations = _violations(f)
        if got in violations or (got is None and not violations):
            continue
        expected = f"a violation, such as {written(violations[0])}" if violations else "None"
        details = [("expected", expected), ("got", written(got)), ("why", _why_wrong(f, got))]
        raise work.failure("violation gives a wrong answer.", inputs, *details)


def _why_wrong(f: Table, got: Triple | None) -> str:
    """Explain a wrong answer of `violation`."""
    if got is None:
        return "Try every S inside every T, the empty set and the larger ones too."
    small, large, j = got
    elements = frozenset(range(f.n))
    if not small <= large <= elements or j not in elements - large:
        return "S must lie inside T, and j outside T."
    return (
        f"j adds {_gain(f, small, j)} to S and {_gain(f, large, j)} to T. "
        "A violation adds strictly more to T."
    )


def _cut_by(rule: Callable[[Table, Selection, int], Any]) -> Callable[..., Cut]:
    """Return the family of cuts in which `rule` gives the coefficient of each j outside S."""

    def family(f: Table, n: int, x: Selection) -> Cut:
        return Cut("", f(x), {j: rule(f, x, j) for j in range(n) if j not in x})

    return family


def _value_with(f: Table, x: Selection, j: int) -> Any:
    return f(x | {j})


def _value_alone(f: Table, x: Selection, j: int) -> Any:
    return f({j})


def _first_gain(f: Table, x: Selection, j: int) -> Any:
    return _gain(f, frozenset(), j)


_SLIPS: Slips = {
    "A coefficient is a gain. Subtract f(S).": _cut_by(_value_with),
    "That is what j is worth alone. Take what it adds to S.": _cut_by(_value_alone),
    "That is what j adds to the empty set: valid, but weaker. Take what it adds to S.": _cut_by(
        _first_gain
    ),
}


def check_submodular_cut(work: Work, draw: Draw) -> None:
    """Check the submodular cut (4)."""
    rows = [(_by_size(1, 4, 5), 2, frozenset({0}))]
    # In this cover an item is worth its own number in quarters, and f(∅) is negative.
    covers = [frozenset(items) for items in ({1, 2}, {2, 3}, {3, 4, 5}, {1, 6})]
    weighted = _table(n=4, f=lambda x: sum(_covered(covers, x)) * QUARTER - 3)
    rows += [(weighted, 4, x) for x in weighted.values]
    for n in repeated([2, 3, 4], times=4):
        f = _random_cover(draw, n)
        rows.append((f, n, draw.subset(n, size=draw.integer(0, n))))
    cases = named(("f", "n", "S"), rows)
    compare(work, "submodular_cut", cases, right=_cut_by(_gain), read=as_cut, slips=_SLIPS)
