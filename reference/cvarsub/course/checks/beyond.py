"""Check the tail cut for coverage.

Q is the distribution of the worst α of the outcomes at the incumbent X̄, and P is that of them all.
A site's allowance is its expected gain under Q:

    Σ_i a[j][i] · Q(X̄ misses item i)

Most slips get the last factor wrong. So each is written as a *weighing*: a function that gives
that factor for each item, from α and the list `miss` of the chances P(X̄ misses item i).

Words from other files:

- A *site* is one thing that can be chosen.
- `Work` is a student's file, loaded. `work.call` runs one of its functions.
- A `Draw` is a seeded stream of random choices.
- `compare` tries their function on each *case*, which is one call's input, against the `right` one.
- A *slip* is a known mistake: the advice to give, and a function that makes the mistake.
- `quarters` makes a matrix from its entries in quarters, and `RICH` is a fixed one with no
  symmetry.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

from cvarsub.course import definitions
from cvarsub.course.checks.cases import HALF, ONE, QUARTER, RICH, named, quarters, repeated
from cvarsub.course.checks.risk import NOT_SPLIT, UNMERGED
from cvarsub.course.comparing import Slips, as_cut, compare
from cvarsub.course.draws import UNCERTAIN, Draw, Matrix
from cvarsub.course.given import Covering
from cvarsub.course.work import Work
from cvarsub.definitions import counts, misses
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import Selection

Weighing: TypeAlias = Callable[[list[Any], Any], list[Any]]

_TOO_MANY_ITEMS = 24
"""No answer can list the 2²⁴ outcomes of so many items in time."""


def _missed_in_tail(miss: list[Any], alpha: Any) -> list[Any]:
    """Return Q(X̄ misses item i), for each i. This is the right weighing."""
    chance_of_count = counts(miss)
    tail = definitions.tail(enumerate(chance_of_count), alpha)
    weights = []
    for i in range(len(miss)):
        # The other items have a count of their own, which cannot reach the highest.
        others_reach = [*counts(miss[:i] + miss[i + 1 :]), 0]
        weight = 0
        for count, part in tail:
            missed_given_count = miss[i] * others_reach[count] / chance_of_count[count]
            weight += part / alpha * missed_given_count
        weights.append(weight)
    return weights


def _missed_anywhere(miss: list[Any], alpha: Any) -> list[Any]:
    return miss


def _missed_in_unsplit_tail(miss: list[Any], alpha: Any) -> list[Any]:
    chance_of_count = counts(miss)
    edge = definitions.var(enumerate(chance_of_count), alpha)
    return _missed_in_tail(miss, sum(chance_of_count[: edge + 1]))


def _never_divided(miss: list[Any], alpha: Any) -> list[Any]:
    return [weight * alpha for weight in _missed_in_tail(miss, alpha)]


def _twice_divided(miss: list[Any], alpha: Any) -> list[Any]:
    return [weight / alpha for weight in _missed_in_tail(miss, alpha)]


def _always_missed(miss: list[Any], alpha: Any) -> list[Any]:
    return [1] * len(miss)


def _cut_by(weighing: Weighing) -> Callable[[Matrix, Selection, Any], Cut]:
    """Return the family of cuts that weighs the items in this way."""

    def family(a: Matrix, incumbent: Selection, alpha: Any) -> Cut:
        weights = weighing(misses(a, incumbent), alpha)
        coefficients = {}
        for j, row in enumerate(a):
            if j not in incumbent:
                coefficients[j] = sum(p * weight for p, weight in zip(row, weights, strict=True))
        return Cut("", definitions.coverage_cvar(a, incumbent, alpha), coefficients)

    return family


def _expectation_cut(a: Matrix, incumbent: Selection, alpha: Any) -> Cut:
    return definitions.expectation_cut(Covering(a), incumbent, alpha)


true_tail_cut = _cut_by(_missed_in_tail)

_SLIPS: Slips = {
    "Those are the gains of the mean. Weigh the outcomes by Q, not P. If you did use θ: "
    "given that i is missed, use the count of the other items.": _cut_by(_missed_anywhere),
    NOT_SPLIT: _cut_by(_missed_in_unsplit_tail),
    "Your allowances are α times the right ones. θ lies in [0, 1]: divide by α.": _cut_by(
        _never_divided
    ),
    "Your allowances are 1/α times the right ones. Divide by α only once.": _cut_by(_twice_divided),
    "A site gains an item only if X̄ has missed it.": _cut_by(_always_missed),
    "That is the expectation cut (7).": _expectation_cut,
}


def check_tail_cut(work: Work, draw: Draw) -> None:
    """Check the cut itself. The last case is too large for its outcomes to be listed."""
    first = frozenset({0})
    # Each row has the matrix, the incumbent and α.
    rows = [
        (quarters((3,), (2,)), first, HALF),
        (quarters((3,), (2,)), frozenset(), HALF),
        (quarters((4,), (2,)), first, HALF),
        (quarters((2, 3), (4, 1)), first, HALF),
        (quarters((2, 3), (4, 1)), first, ONE),
        (quarters((2, 3), (4, 1)), frozenset({0, 1}), HALF),
        (RICH, frozenset({1}), QUARTER),
        (RICH, frozenset({2, 3, 4}), Fraction(3, 8)),
    ]
    for n, m in repeated([(2, 2), (3, 2), (3, 3), (4, 4)], times=5):
        a = draw.matrix(n, m)
        incumbent = draw.subset(n, size=draw.integer(1, n - 1))
        rows.append((a, incumbent, draw.alpha()))
    rows.append((draw.matrix(2, _TOO_MANY_ITEMS, quarters=UNCERTAIN), first, Fraction(1, 8)))
    cases = named(("a", "incumbent", "alpha"), rows)
    compare(
        work, "tail_cut", cases, right=true_tail_cut, read=as_cut, slips=_SLIPS, too_large=UNMERGED
    )
