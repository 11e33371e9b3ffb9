"""These claims say what CVaR keeps of σ's shape, and what it loses.

They are about Observation 1 and the submodular inequality (4) of §1.

A *gain* is what one more set adds to a selection. In a comparison, J is that one set.

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.

These words come from elsewhere:

    Comparison        states `left relation right`. It is only yielded here; the caller tests it.
    at                names the values at which a comparison is made, to be printed if it fails.
    cut.at(x)         is the right side of a cut at the selection x.
    case              is an instance small enough to check. `case.selections` are its feasible ones.
    levels(cases)     yields each case with each of its risk levels α.
    points(cases)     yields each case and α with each of `case.subsets`, feasible or not.
    case.cvar         is the true CVaR, worked out from the definition.
    case.oracle       is the code under test, so `oracle.cvar` is an answer that may be wrong.
    case.remembered   is the oracle under test, with its answers kept to save time.
    case.atoms(x)     is the true distribution of x's reward, as a dict from value to probability.
    ground_set        is V, the set of all the sites.
    one_more          lists the selections x + e_j, which add one site j to x.
    symbolic oracle   answers with symbols, so that one check covers every reward function.
    shape             is a distribution in symbols. It stands for all with that many values.
    exhaust           tests comparisons up to the first that fails, and returns a `Finding`.
    small_and_larger  tests a statement on the cases, and then on samples of larger ones.
    both              checks in numbers and then in symbols. A `lambda` puts off the second check.
    σ                 is the random reward of a selection. CVaR_1 is its mean.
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
from cvarsub.claims.paper import chains
from cvarsub.claims.paper.risk import for_every_distribution
from cvarsub.claims.proofs import cuts as cut_proofs, goals, outcomes as outcome_proofs
from cvarsub.paper import rasc, risk, submodular
from cvarsub.paper.problem import Oracle, Selection
from cvarsub.paper.risk import Distribution


def diminishing_returns(case: Case, alpha: Fraction) -> Iterator[Comparison]:
    """Yield comparisons to test that CVaR_α is submodular.

    It is enough to compare selections that differ by one site.
    """
    f = submodular.cvar_function(case.remembered, alpha)
    for small in case.subsets:
        outside = sorted(case.oracle.ground_set - small)
        for j, other in combinations(outside, 2):
            large = small | {other}
            on_large = submodular.gain(f, large, j)
            on_small = submodular.gain(f, small, j)
            at = {"α": alpha, "S": small, "T": large, "J": frozenset({j})}
            yield Comparison(
                "J's gain on T ≤ its gain on S", on_large, "≤", on_small, case=case, at=at
            )


def _mean_of_numbers(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test that CVaR_1 is the true mean, and that it is submodular."""
    for case in cases:
        f = submodular.mean_function(case.remembered)
        for x in case.subsets:
            mean = definitions.mean(case.atoms(x).items())
            yield Comparison("CVaR_1 = the mean", f(x), "=", mean, case=case, at={"x": x})
        yield from diminishing_returns(case, Fraction(1))


def _mean_of_symbols() -> Iterator[Comparison]:
    """Yield comparisons to test that CVaR_1 is the mean, on every shape of distribution."""
    for shape in unknowns.shapes():
        mean = sum(value * p for value, p in shape.z)
        yield Comparison("CVaR_1 = the mean", risk.cvar(shape.z, 1), "=", mean)
        yield Comparison("risk.mean = the mean", risk.mean(shape.z), "=", mean)


def _obs1_i(cases: Sequence[Case]) -> Finding:
    """Check that CVaR_1 is the mean, and that it is submodular."""
    covered = f"CVaR_1 is the mean of every distribution with up to {unknowns.MOST_VALUES} values"
    symbolic = for_all_values(_mean_of_symbols(), sizes=unknowns.SIZES, covered=covered)
    return together(exhaust(_mean_of_numbers(cases), cases), symbolic)


def _rises_in_numbers(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test that CVaR never falls as α rises.

    The levels tried are the case's own, and three more.
    """
    for case in cases:
        alphas = sorted({*case.alphas, Fraction(1, 20), Fraction(1, 2), Fraction(1)})
        for x in case.subsets:
            for low, high in pairwise(alphas):
                at_low = case.remembered.cvar(x, low)
                at_high = case.remembered.cvar(x, high)
                at = {"α1": low, "α2": high, "x": x}
                yield Comparison("CVaR_α1 ≤ CVaR_α2", at_low, "≤", at_high, case=case, at=at)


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
    """Yield comparisons to test that CVaR never falls as α rises, on every shape."""
    for shape in unknowns.shapes():
        alphas = list(_rising_levels(shape))
        cvars = [risk.cvar(shape.z, alpha) for alpha in alphas]
        for i, alpha in enumerate(alphas[:-1]):
            yield Comparison("CVaR_α1 ≤ CVaR_α2", cvars[i], "≤", cvars[i + 1], at={"α1": alpha})


def _obs1_ii(cases: Sequence[Case]) -> Finding:
    """Check that CVaR never falls as α rises, in numbers and in symbols."""
    numeric = exhaust(_rises_in_numbers(cases), cases)
    return both(numeric, lambda: for_every_distribution(_rises_in_symbols()))


def _eq4_in_numbers(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test the submodular inequality (4), written for the mean at S.

    It must be valid, and be exact if one set joins S.
    """
    for case in cases:
        f = submodular.mean_function(case.remembered)
        ground_set = case.oracle.ground_set
        for base in case.subsets:
            cut = submodular.submodular_inequality(f, ground_set, base)
            for x in case.subsets:
                at = {"S": base, "x": x}
                yield Comparison(
                    "the mean ≤ (4)", case.cvar(x, 1), "≤", cut.at(x), case=case, at=at
                )
            for x in one_more(ground_set, base):
                at = {"S": base, "x": x}
                yield Comparison(
                    "the mean = (4)", case.cvar(x, 1), "=", cut.at(x), case=case, at=at
                )


def _eq4(cases: Sequence[Case]) -> Finding:
    """Check the submodular inequality (4), in numbers and in symbols."""
    numeric = small_and_larger(_eq4_in_numbers, cases)
    identities = certificates(chains.inequality4)
    return both(numeric, lambda: for_every_oracle(identities, of="every S and x"))


class TwoLongShots(Oracle):
    """This has one item and two sets that each miss it with probability α, for any α in (0, 1).

    The answers come from the recursion and the formula of Proposition 4.
    """

    def __init__(self) -> None:
        super().__init__(2)
        (s,) = unknowns.positive("s")
        # As s runs over the positive numbers, this runs over all of (0, 1).
        self.alpha = s / (1 + s)

    def cvar(self, selection: Selection, alpha: Any) -> Any:
        a = np.full((2, 1), 1 - self.alpha, object)
        miss = rasc.miss_probabilities(a, selection)
        # `[:, None]` makes one column, which is a batch of one selection.
        table = rasc.count_probabilities(miss[:, None])
        return rasc.cvar_of_counts(table, alpha)[0]

    def comparisons(self) -> Iterator[Comparison]:
        """Yield comparisons to test that one set is worth 0, and the two together 1 − α.

        Chapter 4 shows the idea. One set misses with probability α, so the worst α of the
        outcomes are all misses. Both miss with probability α², so a share α of that tail is worth
        0, and the other 1 − α of it is worth 1.
        """
        what = "CVaR = 1 − α for both sets, else 0"
        for x in definitions.subsets(range(2)):
            worth = 1 - self.alpha if len(x) == 2 else 0
            at = {"α": self.alpha, "x": x}
            yield Comparison(what, self.cvar(x, self.alpha), "=", worth, at=at)


def _gains_can_rise() -> Finding:
    """Show, for every α in (0, 1), a set whose gain is larger on a larger selection."""
    oracle = TwoLongShots()
    f = submodular.cvar_function(oracle, oracle.alpha)
    alone = submodular.gain(f, frozenset(), 1)
    as_second = submodular.gain(f, frozenset({0}), 1)
    rising = Comparison("a set adds less alone than as the second", alone, "<", as_second)
    covered = "every α in (0, 1), with one item and two sets that each miss it with probability α"
    finding = for_all_values([*oracle.comparisons(), rising], sizes="every α", covered=covered)
    return finding.noting("Either set alone is worth 0, and the two together 1 − α.")


def _cvar_is_submodular(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test that CVaR is submodular on the cases. It need not be."""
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
    """Yield comparisons to test that adding one set never lowers CVaR."""
    for case, alpha, x in points(cases):
        f = submodular.cvar_function(case.remembered, alpha)
        for j in sorted(case.oracle.ground_set - x):
            at = {"α": alpha, "S": x, "T": x | {j}}
            yield Comparison("CVaR_α(S) ≤ CVaR_α(T)", f(x), "≤", f(x | {j}), case=case, at=at)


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
    """Yield comparisons to test that raising one value never lowers CVaR.

    That is enough, because any rise of the outcomes can be made one value at a time.
    """
    what = "CVaR rises with an outcome"
    for shape in unknowns.shapes():
        for raised in _one_value_raised(shape):
            for _, alpha in shape.levels():
                before = risk.cvar(shape.z, alpha)
                after = risk.cvar(raised, alpha)
                yield Comparison(what, before, "≤", after, at={"α": alpha})


def monotone(cases: Sequence[Case]) -> Finding:
    """Check that CVaR_α(σ(x)) is nondecreasing in x."""
    covered = f"one value raised, short of the next, in {unknowns.EVERY_DISTRIBUTION}"
    symbolic = for_all_values(_monotone_in_symbols(), sizes=unknowns.SIZES, covered=covered)
    return together(exhaust(_monotone_in_numbers(cases), cases), symbolic)


CLAIMS = (
    Claim(
        "obs1-i",
        "Observation 1(i)",
        "At α = 1, CVaR is the mean reward. The mean is submodular: a site adds no more to a "
        "larger selection than to a smaller one within it.",
        chapter="03-submodularity",
        stated="holds",
        check=_obs1_i,
        proof=outcome_proofs.OBS1_I,
        goal=goals.OBS1_I,
    ),
    Claim(
        "obs1-ii",
        "Observation 1(ii)",
        "The CVaR of a selection never falls as α rises. So it is never above the mean.",
        chapter="03-submodularity",
        stated="holds",
        check=_obs1_ii,
        proof=outcome_proofs.OBS1_II,
        goal=goals.OBS1_II,
    ),
    Claim(
        "eq4",
        "§1, (4)",
        "If a reward is nondecreasing and submodular, then no selection is worth more than any "
        "other selection S plus what each of its sites would add to S alone. This is inequality "
        "(4).",
        chapter="03-submodularity",
        stated="holds",
        check=_eq4,
        proof=cut_proofs.EQ4,
        goal=goals.EQ4,
    ),
    Claim(
        "not-submodular",
        "§1, after (4)",
        "CVaR can lose diminishing returns. For every α strictly between 0 and 1, there is a "
        "submodular reward whose CVaR is not submodular.",
        chapter="04-cvar-breaks-it",
        stated="holds",
        check=_not_submodular,
    ),
)
