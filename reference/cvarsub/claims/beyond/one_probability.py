"""These are the claims about set covering with one probability, which are not from the paper.

Each set covers an item with probability p or not at all. A selection then matters only through the
*count* of each item, which is the number of chosen sets that can cover it. So we need no instance:
we try every list of counts up to a size. The book's appendix on one probability has the proofs, and
`methods/programs/packed` defines *cell*, *price*, *worth*, *gain*, *margin* and *tally*.

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.

These words come from elsewhere:

    Comparison     states `left relation right`. It is only yielded here; the caller tests it.
    at             names the values at which a comparison is made, to be printed if it fails.
    exhaust        tests comparisons up to the first that fails, and returns a `Finding`.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, permutations, product

import numpy as np

from cvarsub import definitions
from cvarsub.claims.machinery.exhaustive import Comparison, exhaust
from cvarsub.claims.machinery.record import Claim
from cvarsub.methods.programs import packed

_ITEMS = 5
_HIGHEST_COUNT = 3
_LISTS = tuple(combinations_with_replacement(range(_HIGHEST_COUNT + 1), _ITEMS))
"""Every list of counts, in rising order. The order of the items does not change a CVaR."""

_MISSES = (Fraction(1, 2), Fraction(1, 4), Fraction(1, 10))
"""The values of r = 1 − p."""

_ALPHAS = (Fraction(1, 20), Fraction(1, 4), Fraction(1))

_ROUNDING = Fraction(1, 10**12)
"""The code's margins and gains are floats, so its ceiling is allowed to be this much too low."""


@cache
def _cvar(counts: tuple[int, ...], r: Fraction, alpha: Fraction) -> Fraction:
    """Return the true CVaR of items with these counts, from the definition."""
    chances = definitions.counts([r**count for count in counts])
    outcomes = [(Fraction(covered), chance) for covered, chance in enumerate(chances)]
    return definitions.cvar(outcomes, alpha)


def _spelled(counts: Sequence[int]) -> str:
    return " ".join(map(str, counts))


def _ceilings() -> Iterator[Comparison]:
    """Yield comparisons to test (P1) in fractions, and (P2) as the code works it out."""
    for r, alpha in product(_MISSES, _ALPHAS):
        tail_misses = [n - _cvar((1,) * n, r, alpha) for n in range(_ITEMS + 1)]
        cells = packed.Cells(_ITEMS, float(r), float(alpha))
        for counts in _LISTS:
            at = {"r": r, "α": alpha, "counts": _spelled(counts)}
            truth = _cvar(counts, r, alpha)
            reached = [count for count in counts if count > 0]
            mean_misses = sum((r**count for count in reached), Fraction(0))
            cell = min(math.floor(mean_misses / r), _ITEMS - 1)
            theta = mean_misses / r - cell
            least_misses = (1 - theta) * tail_misses[cell] + theta * tail_misses[cell + 1]
            yield Comparison("CVaR_α ≤ (P1)", truth, "≤", len(reached) - least_misses, at=at)

            for price in (0, 1, cells.price_for(cell)):
                worth = sum(cells.gains(price, np.arange(1, count + 1)).sum() for count in reached)
                ceiling = Fraction(worth + cells.margins(price)[cell]) + _ROUNDING
                yield Comparison("CVaR_α ≤ (P2)", truth, "≤", ceiling, at=at | {"λ": price})

        # The program (P3) relies on this, to take an item's gains in their order.
        gains = cells.gains(cells.price_for(0), np.arange(1, _HIGHEST_COUNT + 1))
        largest_rise = Fraction(np.diff(gains).max())
        yield Comparison("no gain rises", largest_rise, "≤", _ROUNDING, at={"r": r, "α": alpha})


def _tallies(counts: Sequence[int]) -> list[int]:
    """Return the code's tallies, with the last one repeated up to the highest count."""
    tallies = packed.tallies(np.array(counts))
    return tallies + tallies[-1:] * (_HIGHEST_COUNT - len(tallies))


def _order() -> Iterator[Comparison]:
    """Yield comparisons to test (P4), on every pair of lists to which it applies."""
    tallies = {counts: np.array(_tallies(counts)) for counts in _LISTS}
    for lower, higher in permutations(_LISTS, 2):
        if (tallies[lower] > tallies[higher]).any():
            continue
        for r, alpha in product(_MISSES, _ALPHAS):
            at = {"r": r, "α": alpha, "c": _spelled(lower), "c′": _spelled(higher)}
            of_lower = _cvar(lower, r, alpha)
            of_higher = _cvar(higher, r, alpha)
            yield Comparison("CVaR_α(c) ≤ CVaR_α(c′)", of_lower, "≤", of_higher, at=at)


def _claim(id: str, statement: str, comparisons: Callable[[], Iterator[Comparison]]) -> Claim:
    """Make a claim that is checked on every list of counts."""
    scope = (
        f"every list of {_ITEMS} counts up to {_HIGHEST_COUNT}, "
        f"with {len(_MISSES)} probabilities and {len(_ALPHAS)} risk levels"
    )
    return Claim(
        f"one-probability-{id}",
        "Appendix F",
        f"Not from the paper: in set covering with one probability, {statement}",
        chapter="f-one-probability",
        stated="holds",
        check=lambda _: exhaust(comparisons(), scope),
        on="none",
    )


CLAIMS = (
    _claim("ceiling", "no CVaR is above the packed bound (P1), or the bound (P2).", _ceilings),
    _claim("tallies", "a selection with no higher tally has no higher CVaR (P4).", _order),
)
