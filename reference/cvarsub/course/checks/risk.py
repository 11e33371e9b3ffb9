"""Check VaR, CVaR and the oracle for coverage.

An *atom* is a pair of a value and its probability. Each small function above a table of slips makes
one mistake, which its entry in the table describes.

Words from other files:

- A *site* is one thing that can be chosen.
- `Work` is a student's file, loaded. `work.call` runs one of its functions.
- A `Draw` is a seeded stream of random choices.
- `compare` tries their function on each *case*, which is one call's input, against the `right` one.
- A *slip* is a known mistake: the advice to give, and a function that makes the mistake.
- A *tidying* rewrites a case, say by sorting it, to find out what their function assumes.
- `quarters` makes a matrix from its entries in quarters, and `RICH` is a fixed one with no
  symmetry.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import product
from typing import Any

from cvarsub.course.checks.cases import (
    HALF,
    ONE,
    QUARTER,
    RICH,
    named,
    quarters,
    random_atoms,
    repeated,
)
from cvarsub.course.comparing import Slips, Tidyings, as_list, as_number, compare
from cvarsub.course.definitions import coverage_cvar, mirrored, unsplit_cvar, var
from cvarsub.course.draws import UNCERTAIN, Draw, Matrix
from cvarsub.course.work import Inputs, Work
from cvarsub.definitions import Outcomes, counts, cvar, misses
from cvarsub.paper.problem import Selection

UPPER_TAIL = "You took the upper tail. Z is a reward, so the bad outcomes are the small ones."
NOT_SPLIT = (
    "The atom at VaR is not split. Of its probability, count only the part that fits into α."
)
UNMERGED = (
    "Equal values are left unmerged, so the outcomes double at each step. After every step, keep "
    "one entry for each value, and add up the probabilities that lead to it."
)
CONFIDENCE = "You used 1 − α. Here α is the share of bad outcomes, not a confidence level."


_A_HAIR = Fraction(1, 10**9)
"""This is less than any step of a cdf in the cases."""

_TOO_MANY_ITEMS = 40
"""No answer can list the outcomes of so many items in time."""

_MOST_ITEMS_LISTED = 6
"""The slip that lists outcomes stops here. It shows in a much smaller case, if it is there."""


def _upper_quantile(atoms: Outcomes, alpha: Any) -> Any:
    return var(atoms, alpha + _A_HAIR)


def _var_of_upper_tail(atoms: Outcomes, alpha: Any) -> Any:
    return -var(mirrored(atoms), alpha)


def _var_at_confidence(atoms: Outcomes, alpha: Any) -> Any:
    if alpha == 1:  # A search for the level 0 stops at the very first value.
        return min(value for value, _ in atoms)
    return var(atoms, 1 - alpha)


_VAR_SLIPS: Slips = {
    "That is the upper quantile. Stop as soon as the cdf reaches α: ≥, not >.": _upper_quantile,
    UPPER_TAIL: _var_of_upper_tail,
    CONFIDENCE: _var_at_confidence,
}


def _cvar_of_upper_tail(atoms: Outcomes, alpha: Any) -> Any:
    return -cvar(mirrored(atoms), alpha)


def _with_all_of_the_edge(atoms: Outcomes, alpha: Any) -> Any:
    edge = var(atoms, alpha)
    return sum(value * probability for value, probability in atoms if value <= edge) / alpha


def _with_none_of_the_edge(atoms: Outcomes, alpha: Any) -> Any:
    edge = var(atoms, alpha)
    return sum(value * probability for value, probability in atoms if value < edge) / alpha


def _sum_over_tail(atoms: Outcomes, alpha: Any) -> Any:
    return cvar(atoms, alpha) * alpha


_CVAR_SLIPS: Slips = {
    UPPER_TAIL: _cvar_of_upper_tail,
    NOT_SPLIT: unsplit_cvar,
    f"{NOT_SPLIT} You count all of it.": _with_all_of_the_edge,
    f"{NOT_SPLIT} You count none of it.": _with_none_of_the_edge,
    "That is the sum over the tail. Divide by α.": _sum_over_tail,
    "That is VaR, where the tail ends. CVaR is the average over the tail.": var,
}


def _with_atoms_merged(case: Inputs) -> Inputs:
    mass: dict[Any, Any] = {}
    for value, probability in case["atoms"]:
        mass[value] = mass.get(value, 0) + probability
    return {**case, "atoms": list(mass.items())}


def _with_atoms_sorted(case: Inputs) -> Inputs:
    return {**case, "atoms": sorted(case["atoms"])}


_TIDYINGS: Tidyings = {
    "A value can occur twice. Merge equal values by adding their probabilities; "
    "dict(atoms) would keep only the last.": _with_atoms_merged,
    "The atoms come in any order: sort them.": _with_atoms_sorted,
}


def check_cvar(work: Work, draw: Draw) -> None:
    """Check `var` and `cvar`, on atoms that may be unsorted, repeated or impossible."""
    low = Fraction(1)
    high = Fraction(3)
    coin = [(low, HALF), (high, HALF)]
    small = [
        coin,
        [(high, HALF), (low, HALF)],
        [(Fraction(-2), Fraction(0)), *coin],
        [(low, QUARTER), (low, QUARTER), (high, HALF)],
        [(low, HALF), (low, HALF)],
    ]
    rows = list(product(small, [QUARTER, HALF, 3 * QUARTER, ONE]))
    sixteenths = [(2.5, 3), (-1.75, 2), (4, 1), (-3, 1), (0.25, 5), (-1.75, 1), (1, 3)]
    spread = [(Fraction(value), Fraction(share, 16)) for value, share in sixteenths]
    rows += [(spread, Fraction(top, 32)) for top in (1, 5, 8, 21, 31, 32)]
    for size in repeated([3, 4, 5, 6], times=10):
        atoms = random_atoms(draw, size)
        rows.append((atoms, Fraction(draw.integer(1, 16), 16)))
    rows.append((coin, Fraction(1, 2**16)))
    cases = named(("atoms", "alpha"), rows)
    compare(work, "var", cases, right=var, read=as_number, slips=_VAR_SLIPS, tidyings=_TIDYINGS)
    compare(work, "cvar", cases, right=cvar, read=as_number, slips=_CVAR_SLIPS, tidyings=_TIDYINGS)


def _count_distribution(a: Matrix, selection: Selection) -> list[Any]:
    """Return the probability of each number of items covered. This is the right answer."""
    return counts(misses(a, selection))


def _count_of_missed(a: Matrix, selection: Selection) -> list[Any]:
    return _count_distribution(a, selection)[::-1]


def _misses_by_adding(a: Matrix, selection: Selection) -> list[Any]:
    miss = []
    # `zip(*a)` gives the columns of the matrix, and each column is an item.
    for item in zip(*a, strict=True):
        miss.append(1 - sum(item[j] for j in selection))
    return miss


def _count_by_adding(a: Matrix, selection: Selection) -> list[Any]:
    return counts(_misses_by_adding(a, selection))


def _count_by_capped_adding(a: Matrix, selection: Selection) -> list[Any]:
    return counts([max(miss, 0) for miss in _misses_by_adding(a, selection)])


def _every_outcome(a: Matrix, selection: Selection) -> list[Any]:
    miss_or_hit = [(miss, 1 - miss) for miss in misses(a, selection)[:_MOST_ITEMS_LISTED]]
    return [math.prod(outcome) for outcome in product(*miss_or_hit)]


def _count_with_every_set(a: Matrix, selection: Selection) -> list[Any]:
    return _count_distribution(a, frozenset(range(len(a))))


_ADDED = "You added the sites' probabilities. An item is missed if every site misses it: multiply."
_COUNT_SLIPS: Slips = {
    "Hit and miss are swapped: you count the items missed.": _count_of_missed,
    _ADDED: _count_by_adding,
    f"{_ADDED} Capping the sum at 1 does not mend it.": _count_by_capped_adding,
    UNMERGED: _every_outcome,
    "You use every site. Use only the chosen ones.": _count_with_every_set,
}


def _on_coverage(slip: Callable[..., Any]) -> Callable[..., Any]:
    """Turn a slip in the CVaR of atoms into the same slip in the CVaR of the number covered."""

    def coverage_slip(a: Matrix, selection: Selection, alpha: Any) -> Any:
        atoms = list(enumerate(_count_distribution(a, selection)))
        return slip(atoms, alpha)

    return coverage_slip


def _as_probabilities(value: Any) -> list[Any]:
    return [as_number(p) for p in as_list(value, "a list of m + 1 probabilities")]


def check_coverage_oracle(work: Work, draw: Draw) -> None:
    """Check `count_distribution` and `coverage_cvar`. The last case is too large to list."""
    rows: list[tuple[Matrix, Selection]] = [
        (quarters((1,)), frozenset({0})),
        (quarters((1,)), frozenset()),
        (quarters((1,), (2,)), frozenset({0, 1})),
        (quarters((1, 2)), frozenset({0})),
        (quarters((1, 2), (3, 0), (2, 1)), frozenset({0, 2})),
        (RICH, frozenset({0, 1, 3, 4})),
    ]
    levels = [QUARTER, Fraction(7, 8), ONE]
    with_levels = [(a, selection, alpha) for (a, selection), alpha in product(rows, levels)]
    shapes = repeated([(1, 2), (2, 2), (2, 3), (3, 2), (3, 5), (4, 3)], times=4)
    for n, m in [*shapes, (3, _TOO_MANY_ITEMS)]:
        a = draw.matrix(n, m) if m < _TOO_MANY_ITEMS else draw.matrix(n, m, quarters=UNCERTAIN)
        selection = draw.subset(n, size=draw.integer(1, n))
        rows.append((a, selection))
        with_levels.append((a, selection, draw.alpha()))

    cases = named(("a", "selection"), rows)
    compare(
        work,
        "count_distribution",
        cases,
        right=_count_distribution,
        read=_as_probabilities,
        slips=_COUNT_SLIPS,
        too_large=UNMERGED,
    )
    cases = named(("a", "selection", "alpha"), with_levels)
    slips = {advice: _on_coverage(slip) for advice, slip in _CVAR_SLIPS.items()}
    compare(work, "coverage_cvar", cases, right=coverage_cvar, read=as_number, slips=slips)
