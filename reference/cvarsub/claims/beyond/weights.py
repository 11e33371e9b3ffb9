"""These are the claims about items with weights, which are not from the paper.

The reward is the total weight of the items covered. The vector w has the weight of each item, and
v is a lighter one, with 0 ≤ v ≤ w. The book's chapter on weights has the proofs.

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.

These words come from elsewhere:

    Comparison     states `left relation right`. It is only yielded here; the caller tests it.
    at             names the values at which a comparison is made, to be printed if it fails.
    case           is an instance small enough to check. `case.selections` are its feasible ones.
    levels(cases)  yields each case with each of its risk levels α.
    points(cases)  yields each case and α with each of `case.subsets`, feasible or not.
    case.cvar      is the true CVaR, worked out from the definition.
    case.oracle    is the code under test, so `oracle.cvar` is an answer that may be wrong.
    case.atoms(x)  is the true distribution of x's reward, as a dict from value to probability.
    exhaust        tests comparisons up to the first that fails, and returns a `Finding`.
    sample         tests comparisons, and reports that they leave some cases out.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np

from cvarsub import definitions
from cvarsub.beyond.tail_cut import tail_cut
from cvarsub.beyond.weighted import WeightedCoverageOracle
from cvarsub.claims.beyond.search_bounds import ROUNDING, largest_size, states_of
from cvarsub.claims.machinery.cases import Case, coverage_matrix, running_example
from cvarsub.claims.machinery.exhaustive import (
    Comparison,
    cut_is_valid,
    exhaust,
    levels,
    points,
    sample,
)
from cvarsub.claims.machinery.record import Claim, Finding
from cvarsub.methods.search.weighted import Weighted
from cvarsub.paper.arithmetic import Array
from cvarsub.paper.problem import DistributionOracle

_VALLEY_WEIGHTS = {
    "people": ("100", "100", "200", "500"),
    "areas": ("5/2", "3/4", "40", "1"),
}
"""Two lists of weights for the running example, one for each form of the recursion."""


_BEST_SELECTIONS_TRIED = 4
"""The search's bounds are aimed at no more than this many selections of a case, to save time."""


def _weighted(cases: Sequence[Case]) -> list[Case]:
    """Keep the cases that have weights, and add the running example with `_VALLEY_WEIGHTS`."""
    found = [case for case in cases if type(case.oracle) is WeightedCoverageOracle]
    valley = running_example()
    a = coverage_matrix(valley).a
    for name, weights in _VALLEY_WEIGHTS.items():
        oracle = WeightedCoverageOracle(a, [Fraction(weight) for weight in weights])
        instance = replace(valley.instance, oracle=oracle, title=f"the valley's {name}")
        found.append(Case(instance, valley.feasible, valley.alphas))
    return found


def _recursion(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test the oracle's distribution and its CVaR against the true ones."""
    for case, alpha, x in points(cases):
        assert isinstance(case.oracle, DistributionOracle)
        at = {"α": alpha, "x": x}
        same = dict(case.oracle.distribution(x)) == case.atoms(x)
        yield Comparison("the two distributions are the same", same, "=", True, case=case, at=at)
        ours = case.oracle.cvar(x, alpha)
        truth = case.cvar(x, alpha)
        yield Comparison("the recursion's CVaR = the true one", ours, "=", truth, case=case, at=at)


def _lighter_weights(w: Array) -> Iterator[Array]:
    """Yield a few choices of v."""
    yield np.zeros_like(w)
    yield w // 2
    # Drop the heaviest items.
    yield np.where(w < w.max(), w, 0)
    # Drop the items below some weight, and bring the others down to it.
    for weight in set(w):
        yield np.where(w >= weight, weight, np.zeros_like(w))


def _lighter(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test what going from w to v does to CVaR.

    It must not rise, and must fall by no more than the mean does.
    """
    for case in cases:
        coverage = coverage_matrix(case)
        w = coverage.weights
        for v, x in product(_lighter_weights(w), case.selections):
            outcomes_with_v = definitions.covered_weight(coverage.a, v, x).items()
            chance_covered = 1 - np.array(definitions.misses(coverage.a, x))
            # `@` multiplies item by item, and adds up.
            mean_of_rest = (w - v) @ chance_covered
            for alpha in case.alphas:
                at = {"α": alpha, "x": x, "v": " ".join(map(str, v))}
                with_v = definitions.cvar(outcomes_with_v, alpha)
                with_w = case.cvar(x, alpha)
                yield Comparison("CVaR with v ≤ CVaR with w", with_v, "≤", with_w, case=case, at=at)
                what = "CVaR with w ≤ CVaR with v + the mean of the rest"
                yield Comparison(what, with_w, "≤", with_v + mean_of_rest, case=case, at=at)


def _bounds_aimed_at(case: Case, alpha: Fraction, row: int) -> Iterator[Comparison]:
    """Yield comparisons to test both bounds, with this row's selection as the best so far.

    They must hold at each selection that is as good.
    """
    coverage = coverage_matrix(case)
    selections = case.selections
    best = selections[row]
    lower = case.cvar(best, alpha)
    tolerance = ROUNDING * coverage.weights.sum()

    # The weights stay exact, so that the oracle counts in the same units.
    in_floats = WeightedCoverageOracle(coverage.a.astype(float), coverage.weights)
    model = Weighted(in_floats, largest_size(case), float(alpha))
    states = states_of(model, selections)
    model.aim(states[row], float(lower))
    all_free = np.ones((1, case.oracle.n), bool)
    constants, gains = model.linear(model.empty[None], states[[row]], all_free)

    for x, screen in zip(selections, model.screen(states), strict=True):
        truth = case.cvar(x, alpha)
        if truth >= lower:
            linear = constants[0] + gains[0, sorted(x)].sum()
            bound = Fraction(min(screen, linear)) + tolerance
            at = {"α": alpha, "x̄": best, "x": x}
            yield Comparison("CVaR_α(x) ≤ both bounds", truth, "≤", bound, case=case, at=at)


def _search(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test the search's bounds, aimed at a few selections of each case."""
    for case, alpha in levels(cases):
        count = len(case.selections)
        stride = 1 + count // _BEST_SELECTIONS_TRIED
        for row in range(0, count, stride):
            yield from _bounds_aimed_at(case, alpha, row)


def _claim(
    id: str,
    statement: str,
    comparisons: Callable[[Sequence[Case]], Iterator[Comparison]],
    only: str = "",
) -> Claim:
    """Make a claim about weights. If its check only samples, `only` says what it tries."""

    def check(cases: Sequence[Case]) -> Finding:
        taken = _weighted(cases)
        if only:
            return sample(comparisons(taken), taken).noting(only)
        return exhaust(comparisons(taken), taken)

    statement = f"Not from the paper: {statement}"
    return Claim(
        f"weights-{id}", "Appendix C", statement, chapter="c-weights", stated="holds", check=check
    )


CLAIMS = (
    _claim(
        "recursion",
        "counting in units gives the exact distribution of the covered weight.",
        _recursion,
    ),
    _claim(
        "tail-cut",
        "with weighted items, the tail cut is valid, and equals CVaR where it is written.",
        lambda cases: cut_is_valid(cases, tail_cut),
    ),
    _claim(
        "lighter",
        "taking weight off items lowers CVaR, and by no more than it lowers the mean.",
        _lighter,
        only="A few lists of lighter weights are tried.",
    ),
    _claim(
        "search",
        "with weighted items, the search's bounds hold at each selection as good as the best "
        "so far.",
        _search,
        only="A few selections are tried as the best so far. The bounds are floats, and are "
        "allowed for rounding.",
    ),
)
