"""These are the claims about the threshold method, which is not from the paper.

A *threshold* is a value of η in the CVaR formula (2). H is the objective of (2) at one threshold
and one selection, and g(η) is the best H of a feasible selection. A table of `costs` has a column
for each scenario, a row for each set, and a last row for choosing nothing. A selection pays the
least cost that it has in each column. The book's chapter on the threshold method has the proofs.
None of these checks runs the method's tree. That is left to `audit`.

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.

These words come from elsewhere:

    Comparison     states `left relation right`. It is only yielded here; the caller tests it.
    at             names the values at which a comparison is made, to be printed if it fails.
    case           is an instance small enough to check. `case.selections` are its feasible ones.
    levels(cases)  yields each case with each of its risk levels α.
    case.cvar      is the true CVaR, worked out from the definition.
    case.oracle    is the code under test, so `oracle.cvar` is an answer that may be wrong.
    case.atoms(x)  is the true distribution of x's reward, as a dict from value to probability.
    ground_set     is V, the set of all the sites.
    exhaust        tests comparisons up to the first that fails, and returns a `Finding`.
    sample         tests comparisons, and reports that they leave some cases out.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, permutations, product

import numpy as np

from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.claims.machinery.cases import Case
from cvarsub.claims.machinery.exhaustive import Comparison, exhaust, levels, sample
from cvarsub.claims.machinery.record import Claim
from cvarsub.inputs.instance import Instance
from cvarsub.methods.threshold import ceilings
from cvarsub.paper import risk
from cvarsub.paper.arithmetic import Array, Number
from cvarsub.paper.problem import FeasibleSet, Selection

MOST_THRESHOLDS = 20
"""Where an instance has more possible rewards, the checks that sample take about so many."""


def warnings() -> Case:
    """Make the chapter's example: the hours of warning that four sensors give of six leaks."""
    hours = [[9, 0, 1, 10, 10, 1], [12, 3, 11, 0, 1, 0], [2, 0, 11, 5, 4, 4], [1, 12, 11, 10, 2, 0]]
    names = "Arch", "Bridge", "Canal", "Depot"
    instance = Instance(ScenarioTable(hours), names=names, title="warnings")
    return Case(instance, FeasibleSet.at_most(4, 2), [Fraction(1, 3)])


def delays() -> Case:
    """Make a case with negative rewards, ties, unequal probabilities, and an α below them all."""
    chances = [Fraction(1, 10), Fraction(3, 10), Fraction(3, 5)]
    table = ScenarioTable([[-1, -4, -2], [-4, 0, -6], [-2, -2, 1]], chances, [-7, -4, -6])
    alphas = Fraction(1, 50), Fraction(2, 5), Fraction(9, 10)
    return Case(Instance(table, title="delays"), FeasibleSet.at_most(3, 2), alphas)


def _rewards(case: Case) -> list[Fraction]:
    """List every reward that some selection can get, in rising order."""
    rewards: set[Fraction] = set()
    for x in case.subsets:
        rewards.update(case.atoms(x))
    return sorted(rewards)


def _some_rewards(case: Case) -> list[Fraction]:
    """List at most `MOST_THRESHOLDS` of the rewards, evenly spread."""
    rewards = _rewards(case)
    stride = 1 + len(rewards) // MOST_THRESHOLDS
    return rewards[::stride]


def _g(case: Case, alpha: Fraction, eta: Number) -> Number:
    """Find g(η), by trying every feasible selection."""
    return max(risk.cvar_objective(case.distribution(x), alpha, eta) for x in case.selections)


def _submodular_at(case: Case, alpha: Fraction, eta: Fraction) -> Iterator[Comparison]:
    """Yield comparisons to test that H is monotone and submodular at this threshold."""
    h = {x: risk.cvar_objective(case.distribution(x), alpha, eta) for x in case.subsets}
    for x in case.subsets:
        at = {"α": alpha, "η": eta, "X": x}
        gains = {j: h[x | {j}] - h[x] for j in case.oracle.ground_set - x}
        for gain in gains.values():
            yield Comparison("a gain in H ≥ 0", gain, "≥", 0, case=case, at=at)
        for i, j in combinations(gains, 2):
            later = h[x | {i, j}] - h[x | {i}]
            yield Comparison("a later gain ≤ the earlier", later, "≤", gains[j], case=case, at=at)


def _submodular(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test that H is monotone and submodular, at some thresholds."""
    for case, alpha in levels(cases):
        for eta in _some_rewards(case):
            yield from _submodular_at(case, alpha, eta)


def _optimum(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons of the largest g, over all the possible rewards, with the best CVaR."""
    for case, alpha in levels(cases):
        top = max(_g(case, alpha, eta) for eta in _rewards(case))
        what = "the largest g = the optimum"
        yield Comparison(what, top, "=", case.optimum(alpha), case=case, at={"α": alpha})


def _slopes(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test how fast g can rise.

    Its slope is at most 1 to the right, and at most 1/α − 1 to the left.
    """
    for case, alpha in levels(cases):
        g = {eta: _g(case, alpha, eta) for eta in _some_rewards(case)}
        for eta, other in permutations(g, 2):
            slope = 1 if other > eta else 1 / alpha - 1
            ceiling = g[eta] + slope * abs(other - eta)
            at = {"α": alpha, "η": eta, "η′": other}
            yield Comparison("g(η′) ≤ its ceiling from η", g[other], "≤", ceiling, case=case, at=at)


def _one_peak(case: Case) -> Iterator[Comparison]:
    """Yield comparisons to test that g has no valley.

    A valley lies below a value to its left, and below one to its right.
    """
    # This takes the case's one risk level, and fails if it has more.
    (alpha,) = case.alphas
    what = "g(η) ≥ the lesser of g(a) and g(b)"
    for low, middle, high in combinations(_rewards(case), 3):
        at = {"a": low, "η": middle, "b": high}
        sides = min(_g(case, alpha, low), _g(case, alpha, high))
        yield Comparison(what, _g(case, alpha, middle), "≥", sides, case=case, at=at)


def _thresholds(case: Case, alpha: Fraction) -> ceilings.Thresholds:
    assert isinstance(case.oracle, ScenarioTable)
    return ceilings.Thresholds(case.oracle, alpha)


def _paid(costs: Array, x: Selection) -> Fraction:
    """Add up what x pays: in each column, the least of its own rows and the last row."""
    # A list as an index picks those rows, and −1 is the last row.
    rows = costs[[*x, -1]]
    return Fraction(rows.min(axis=0).sum())


def _intervals_of(case: Case, alpha: Fraction) -> Iterator[Comparison]:
    """Yield comparisons to test that each VaR is a threshold, and each ceiling holds."""
    thresholds = _thresholds(case, alpha)
    etas = thresholds.levels
    var = {x: risk.lower_var(case.distribution(x), alpha) for x in case.subsets}
    for x in case.subsets:
        matches = int((etas == var[x]).sum())
        yield Comparison("thresholds at VaR", matches, "=", 1, case=case, at={"α": alpha, "X": x})
    for low, high in combinations_with_replacement(range(len(etas)), 2):
        top, costs = thresholds.between(low, high)
        inside = [x for x in case.subsets if etas[low] <= var[x] <= etas[high]]
        for x in inside:
            at = {"α": alpha, "a": etas[low], "b": etas[high], "X": x}
            truth = case.cvar(x, alpha)
            ceiling = top - _paid(costs, x)
            yield Comparison("CVaR ≤ the ceiling", truth, "≤", ceiling, case=case, at=at)
            if low == high:
                yield Comparison("CVaR = the ceiling", truth, "=", ceiling, case=case, at=at)


def _intervals(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test the intervals of thresholds, in each case and at each α."""
    for case, alpha in levels(cases):
        yield from _intervals_of(case, alpha)


def _anchors(case: Case) -> Iterator[Comparison]:
    """Yield comparisons to test that no selection pays less than the linear floor.

    An *anchor* is one number for each column, from which the floor is made. Many are tried.
    """
    for alpha in case.alphas:
        thresholds = _thresholds(case, alpha)
        highest = len(thresholds.levels) - 1
        _, costs = thresholds.between(highest, highest)
        # A column's anchor may be any of its costs, or a third of the cost of choosing nothing.
        choices = [sorted({*column, column[-1] / 3}) for column in costs.T]
        for anchors in product(*choices):
            constant, slopes = ceilings.linear_floor(costs, np.array(anchors))
            for x in case.subsets:
                at = {"α": alpha, "X": x}
                floor = constant + slopes[list(x)].sum()
                yield Comparison(
                    "the floor ≤ the cost", floor, "≤", _paid(costs, x), case=case, at=at
                )


CLAIMS = (
    Claim(
        "threshold-submodular",
        "Chapter 14",
        "Not from the paper: at a fixed threshold η, the objective H of (2) is monotone and "
        "submodular in the selection.",
        chapter="14-threshold",
        stated="holds",
        check=lambda cases: sample(_submodular(cases), cases),
    ),
    Claim(
        "threshold-optimum",
        "Chapter 14",
        "Not from the paper: let g(η) be the best H of a feasible selection. The best CVaR is the "
        "largest g(η), as η runs over the possible rewards. Both are found here by listing, so "
        "this checks the formula and does not run the method; audit-threshold does that.",
        chapter="14-threshold",
        stated="holds",
        check=lambda cases: exhaust(_optimum(cases), cases),
    ),
    Claim(
        "threshold-one-peak",
        "Chapter 14",
        "Not from the paper: g has only one peak, so that walking uphill finds the optimum.",
        chapter="14-threshold",
        stated="refuted",
        check=lambda _: exhaust(_one_peak(warnings()), "warnings"),
        on="none",
    ),
    Claim(
        "threshold-slopes",
        "Chapter 14",
        "Not from the paper: g rises by at most 1 for each step to the right, and by at most "
        "1/α − 1 for each step to the left.",
        chapter="14-threshold",
        stated="holds",
        check=lambda cases: sample(_slopes(cases), cases),
    ),
    Claim(
        "threshold-interval",
        "Chapter 14",
        "Not from the paper: a selection whose VaR lies from a to b has a CVaR of at most b, less "
        "what its scenarios below a fall short of b, weighted by probability over α. If a = b, "
        "that is its CVaR.",
        chapter="14-threshold",
        stated="holds",
        check=lambda _: exhaust(_intervals([warnings(), delays()]), "warnings, delays"),
        on="none",
    ),
    Claim(
        "threshold-anchors",
        "Chapter 13",
        "Not from the paper: whatever the anchors, a selection's total cost is at least their sum, "
        "less what each of its sites saves on them.",
        chapter="13-anchors",
        stated="holds",
        check=lambda _: sample(_anchors(delays()), "delays"),
        on="none",
    ),
)
