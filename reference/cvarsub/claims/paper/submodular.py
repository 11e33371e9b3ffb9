"""These claims say what CVaR keeps of σ's shape, and what it loses: Observation 1 and (4) of §1.

A *gain* is what one more set adds to a selection. In a comparison, J is that one set.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from cvarsub import definitions
from cvarsub.claims.machinery import unknowns
from cvarsub.claims.machinery.cases import Case
from cvarsub.claims.machinery.chains import certificates, for_every_oracle
from cvarsub.claims.machinery.exhaustive import (
    Comparison,
    exhaust,
    for_all_values,
    levels,
    one_more,
    points,
)
from cvarsub.claims.machinery.larger import small_and_larger
from cvarsub.claims.machinery.record import Claim, Finding, both, together
from cvarsub.claims.paper import chains, cut_proofs, outcome_proofs
from cvarsub.claims.paper.risk import for_every_distribution
from cvarsub.paper import rasc, risk, submodular
from cvarsub.paper.problem import Oracle, Selection
from cvarsub.paper.risk import Distribution


def diminishing_returns(case: Case, alpha: Fraction) -> Iterator[Comparison]:
    """Check that CVaR_α is submodular. It is enough to compare sets that differ by one element."""
    f = submodular.cvar_function(case.remembered, alpha)
    for small in case.subsets:
        outside = sorted(case.oracle.ground_set - small)
        for j, other in combinations(outside, 2):
            large = small | {other}
            on_large = submodular.gain(f, large, j)
            on_small = submodular.gain(f, small, j)
            at = {"α": alpha, "S": small, "T": large, "J": frozenset({j})}
            yield Comparison("J's gain on T ≤ its gain on S", on_large, "≤", on_small, case, at)


def _mean_of_numbers(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Check that CVaR_1 is the true mean, and that it is submodular."""
    for case in cases:
        f = submodular.mean_function(case.remembered)
        for x in case.subsets:
            mean = definitions.mean(case.atoms(x).items())
            yield Comparison("CVaR_1 = the mean", f(x), "=", mean, case, {"x": x})
        yield from diminishing_returns(case, Fraction(1))


def _mean_of_symbols() -> Iterator[Comparison]:
    for shape in unknowns.shapes():
        mean = sum(value * p for value, p in shape.z)
        yield Comparison("CVaR_1 = the mean", risk.cvar(shape.z, 1), "=", mean)
        yield Comparison("risk.mean = the mean", risk.mean(shape.z), "=", mean)


def _obs1_i(cases: Sequence[Case]) -> Finding:
    covered = f"CVaR_1 is the mean of every distribution with up to {unknowns.MOST_VALUES} values"
    symbolic = for_all_values(_mean_of_symbols(), unknowns.SIZES, covered)
    return together(exhaust(_mean_of_numbers(cases), cases), symbolic)


def _rises_in_numbers(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Check that CVaR never falls as α rises through the case's own levels and three more."""
    for case in cases:
        alphas = sorted({*case.alphas, Fraction(1, 20), Fraction(1, 2), Fraction(1)})
        for x in case.subsets:
            for low, high in pairwise(alphas):
                at_low = case.remembered.cvar(x, low)
                at_high = case.remembered.cvar(x, high)
                at = {"α1": low, "α2": high, "x": x}
                yield Comparison("CVaR_α1 ≤ CVaR_α2", at_low, "≤", at_high, case, at)


def _rising_levels(shape: unknowns.Shape) -> Iterator[Any]:
    """Yield any two levels between each two steps of the cdf, and each step, in rising order."""
    earlier = shape.share
    later = earlier + shape.part_of(1 - earlier)
    chances = shape.z.probabilities
    for position, chance in enumerate(chances):
        below = sum(chances[:position])
        for share in (earlier, later, 1):
            yield below + chance * share


def _rises_in_symbols() -> Iterator[Comparison]:
    """Check that CVaR never falls as α rises, for every shape of distribution."""
    for shape in unknowns.shapes():
        alphas = list(_rising_levels(shape))
        cvars = [risk.cvar(shape.z, alpha) for alpha in alphas]
        for i, alpha in enumerate(alphas[:-1]):
            yield Comparison("CVaR_α1 ≤ CVaR_α2", cvars[i], "≤", cvars[i + 1], None, {"α1": alpha})


def _obs1_ii(cases: Sequence[Case]) -> Finding:
    numeric = exhaust(_rises_in_numbers(cases), cases)
    return both(numeric, lambda: for_every_distribution(_rises_in_symbols()))


def _eq4_in_numbers(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Check that (4), written for the mean at S, is valid, and is exact if one set joins S."""
    for case in cases:
        f = submodular.mean_function(case.remembered)
        ground_set = case.oracle.ground_set
        for base in case.subsets:
            cut = submodular.submodular_inequality(f, ground_set, base)
            for x in case.subsets:
                at = {"S": base, "x": x}
                yield Comparison("the mean ≤ (4)", case.cvar(x, 1), "≤", cut.at(x), case, at)
            for x in one_more(ground_set, base):
                at = {"S": base, "x": x}
                yield Comparison("the mean = (4)", case.cvar(x, 1), "=", cut.at(x), case, at)


def _eq4(cases: Sequence[Case]) -> Finding:
    numeric = small_and_larger(_eq4_in_numbers, cases)
    identities = certificates(chains.inequality4)
    return both(numeric, lambda: for_every_oracle(identities, "every S and x"))


class TwoLongShots(Oracle):
    """This has one item and two sets that each miss it with probability α, for any α in (0, 1).

    The answers come from the recursion and the formula of Proposition 4.
    """

    def __init__(self) -> None:
        super().__init__(2)
        (s,) = unknowns.positive("s")
        self.alpha = s / (1 + s)

    def cvar(self, selection: Selection, alpha: Any) -> Any:
        a = np.full((2, 1), 1 - self.alpha, object)
        miss = rasc.miss_probabilities(a, selection)
        table = rasc.count_probabilities(miss[:, None])
        return rasc.cvar_of_counts(table, alpha)[0]

    def values(self) -> Iterator[Comparison]:
        """Check that either set alone is worth 0, and the two together 1 − α."""
        what = "CVaR = 1 − α for both sets, else 0"
        for x in definitions.subsets(range(2)):
            worth = 1 - self.alpha if len(x) == 2 else 0
            at = {"α": self.alpha, "x": x}
            yield Comparison(what, self.cvar(x, self.alpha), "=", worth, None, at)


def _gains_can_rise() -> Finding:
    """Show, for every α in (0, 1), a set whose gain is larger on a larger selection."""
    oracle = TwoLongShots()
    f = submodular.cvar_function(oracle, oracle.alpha)
    alone = submodular.gain(f, frozenset(), 1)
    as_second = submodular.gain(f, frozenset({0}), 1)
    rising = Comparison("a set adds less alone than as the second", alone, "<", as_second)
    covered = "every α in (0, 1), with one item and two sets that each miss it with probability α"
    finding = for_all_values([*oracle.values(), rising], "every α", covered)
    return finding.noting("Either set alone is worth 0, and the two together 1 − α.")


def _cvar_is_submodular(cases: Sequence[Case]) -> Iterator[Comparison]:
    for case, alpha in levels(cases):
        yield from diminishing_returns(case, alpha)


def _not_submodular(cases: Sequence[Case]) -> Finding:
    """Settle the claim in symbols, and add a note on whether these cases show it too."""
    finding = _gains_can_rise()
    on_cases = exhaust(_cvar_is_submodular(cases), cases)
    if on_cases.witness:
        finding = replace(finding, fails_on=on_cases.fails_on)
        return finding.noting(f"In numbers: {on_cases.witness}.")
    finding = replace(finding, count=on_cases.count)
    return finding.noting(f"CVaR can still be submodular, and it is so in {on_cases.covered}.")


def _monotone_in_numbers(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Check that adding one set never lowers CVaR."""
    for case, alpha, x in points(cases):
        f = submodular.cvar_function(case.remembered, alpha)
        for j in sorted(case.oracle.ground_set - x):
            at = {"α": alpha, "S": x, "T": x | {j}}
            yield Comparison("CVaR_α(S) ≤ CVaR_α(T)", f(x), "≤", f(x | {j}), case, at)


def _one_value_raised(shape: unknowns.Shape) -> Iterator[Distribution]:
    """Yield the shape's distribution with each value in turn raised, but not as far as the next."""
    z = shape.z
    rises = [shape.part_of(high - low) for low, high in pairwise(z.values)]
    rises.append(shape.spare)  # The best value has no next one, and may rise by any amount.
    for position, rise in enumerate(rises):
        values = list(z.values)
        values[position] += rise
        yield unknowns.distribution(values, z.probabilities)


def _monotone_in_symbols() -> Iterator[Comparison]:
    """Check that raising one value never lowers CVaR. Any rise of the outcomes is many of those."""
    what = "CVaR rises with an outcome"
    for shape in unknowns.shapes():
        for raised in _one_value_raised(shape):
            for _, alpha in shape.levels():
                before = risk.cvar(shape.z, alpha)
                after = risk.cvar(raised, alpha)
                yield Comparison(what, before, "≤", after, None, {"α": alpha})


def monotone(cases: Sequence[Case]) -> Finding:
    """Check that CVaR_α(σ(x)) is nondecreasing in x."""
    covered = f"one value raised, short of the next, in {unknowns.EVERY_DISTRIBUTION}"
    symbolic = for_all_values(_monotone_in_symbols(), unknowns.SIZES, covered)
    return together(exhaust(_monotone_in_numbers(cases), cases), symbolic)


CLAIMS = (
    Claim(
        "obs1-i",
        "Observation 1(i)",
        "At α = 1, CVaR is the mean reward. The mean is submodular: a site adds no more to a "
        "larger selection than to a smaller one within it.",
        "03-submodularity",
        "holds",
        _obs1_i,
        proof=outcome_proofs.OBS1_I,
    ),
    Claim(
        "obs1-ii",
        "Observation 1(ii)",
        "The CVaR of a selection never falls as α rises. So it is never above the mean.",
        "03-submodularity",
        "holds",
        _obs1_ii,
        proof=outcome_proofs.OBS1_II,
    ),
    Claim(
        "eq4",
        "§1, (4)",
        "If a reward is nondecreasing and submodular, then no selection is worth more than any "
        "other selection S plus what each of its sites would add to S alone. This is inequality "
        "(4).",
        "03-submodularity",
        "holds",
        _eq4,
        proof=cut_proofs.EQ4,
    ),
    Claim(
        "not-submodular",
        "§1, after (4)",
        "CVaR can lose diminishing returns. For every α strictly between 0 and 1, there is a "
        "submodular reward whose CVaR is not submodular.",
        "04-cvar-breaks-it",
        "holds",
        _not_submodular,
    ),
)
