"""These are the claims of §3 about the L-shaped cut (15), and how (7) and (12) compare with it."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, permutations

from cvarsub.claims.machinery.cases import Case, two_coins
from cvarsub.claims.machinery.chains import (
    ANY_ALPHA,
    certificates,
    every_incumbent,
    for_every_oracle,
)
from cvarsub.claims.machinery.exhaustive import (
    Comparison,
    cut_is_valid,
    exhaust,
    look_for_counterexample,
    one_more,
    points,
)
from cvarsub.claims.machinery.larger import small_and_larger
from cvarsub.claims.machinery.record import Claim, Finding, both, corrected
from cvarsub.claims.paper import chains, cut_proofs
from cvarsub.paper import cuts, lifting
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.problem import Selection


def _valid_and_as_printed(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Check that the code's cut is valid, and that it is (15) and not some other valid cut."""
    yield from cut_is_valid(cases, cuts.lshaped_cut)
    yield from _one_step_away(cases, printed=False)


def _eq15(cases: Sequence[Case]) -> Finding:
    numeric = small_and_larger(_valid_and_as_printed, cases)
    identities = certificates(chains.inequality15)
    return both(numeric, lambda: for_every_oracle(identities))


def _one_step_away(cases: Sequence[Case], *, printed: bool = True) -> Iterator[Comparison]:
    """Check that (15) at x̄ + e_j is CVaR_1(x̄), as printed, or else CVaR_1(V), as meant."""
    for case, alpha, incumbent in points(cases):
        cut = cuts.lshaped_cut(case.remembered, incumbent, alpha)
        if printed:
            what = "(15) = CVaR_1(x̄)"
            mean = case.cvar(incumbent, 1)
        else:
            what = "(15) = CVaR_1(V)"
            mean = case.cvar(case.oracle.ground_set, 1)
        for x in one_more(case.oracle.ground_set, incumbent):
            at = {"α": alpha, "x̄": incumbent, "x": x}
            yield Comparison(what, cut.at(x), "=", mean, case, at)


def _eq15_bound(cases: Sequence[Case]) -> Finding:
    return corrected(
        look_for_counterexample(_one_step_away, cases, two_coins()),
        exhaust(_one_step_away(cases, printed=False), cases),
    )


def _dominates_in_numbers(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Check that (7) has the constant of (15), and no larger coefficient."""
    what = "J's coefficient in (7) ≤ that in (15)"
    for case, alpha, incumbent in points(cases):
        at = {"α": alpha, "x̄": incumbent}
        strong = cuts.expectation_cut(case.remembered, incumbent, alpha)
        weak = cuts.lshaped_cut(case.remembered, incumbent, alpha)
        yield Comparison("the constants agree", strong.constant, "=", weak.constant, case, at)
        for j, coefficient in weak.coefficients.items():
            here = {**at, "J": frozenset({j})}
            yield Comparison(what, strong.coefficients[j], "≤", coefficient, case, here)


def _dominates_in_symbols() -> Iterator[Comparison]:
    """Check that at x̄ + e_j, (15) exceeds (7) by CVaR_1(V) − CVaR_1(x̄ + e_j), which is ≥ 0."""
    what = "(15) − (7) = a rise in the mean"
    for oracle, incumbent in every_incumbent():
        strong = cuts.expectation_cut(oracle, incumbent, ANY_ALPHA)
        weak = cuts.lshaped_cut(oracle, incumbent, ANY_ALPHA)
        rises: dict[Selection, Number] = {incumbent: 0}  # At x̄ itself, the two cuts meet.
        for x in one_more(oracle.ground_set, incumbent):
            rises[x] = oracle.cvar(oracle.ground_set, 1) - oracle.cvar(x, 1)
        for x, rise in rises.items():
            at = {"x̄": incumbent, "x": x}
            yield Comparison(what, weak.at(x) - strong.at(x), "=", rise, None, at)


def _dominates(cases: Sequence[Case]) -> Finding:
    numeric = small_and_larger(_dominates_in_numbers, cases)
    return both(numeric, lambda: for_every_oracle(_dominates_in_symbols(), "every x̄"))


def _never_fall(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Check that the coefficients of Algorithm 2 rise from 0 to CVaR_α(V) − CVaR_α(x̄)."""
    for case, alpha, incumbent in points(cases):
        cut = lifting.greedy_lifted_cut(case.remembered, incumbent, alpha)
        top = case.cvar(case.oracle.ground_set, alpha) - case.cvar(incumbent, alpha)
        at = {"α": alpha, "x̄": incumbent, "order": tuple(cut.coefficients)}
        rising = [0, *cut.coefficients.values()]
        for before, after in pairwise(rising):
            yield Comparison("a coefficient ≤ the next", before, "≤", after, case, at)
        yield Comparison("the last = CVaR_α(V) − CVaR_α(x̄)", rising[-1], "=", top, case, at)


def _never_fall_in_symbols() -> Iterator[Comparison]:
    """Check that each δ̄ exceeds the one before by a gain of CVaR, which is never negative."""
    what = "a rise in δ̄ = a rise in CVaR"
    for oracle, incumbent in every_incumbent():
        for order in permutations(oracle.ground_set - incumbent):
            at = {"x̄": incumbent, "order": order}
            cut = lifting.relaxed_lifted_cut(oracle, incumbent, ANY_ALPHA, order)
            grown = incumbent
            previous: Number = 0
            for j in order:
                gain = oracle.cvar(grown | {j}, ANY_ALPHA) - oracle.cvar(grown, ANY_ALPHA)
                yield Comparison(what, cut.coefficients[j] - previous, "=", gain, None, at)
                grown = grown | {j}
                previous = cut.coefficients[j]


def _lifting_order(cases: Sequence[Case]) -> Finding:
    numeric = small_and_larger(_never_fall, cases)
    return both(numeric, lambda: for_every_oracle(_never_fall_in_symbols(), "every x̄ and order"))


CLAIMS = (
    Claim(
        "eq15",
        "§3, (15)",
        "The L-shaped cut (15) is valid: wherever it is written, it is at least the CVaR of every "
        "selection.",
        "06-cuts",
        "holds",
        _eq15,
        proof=cut_proofs.EQ15,
    ),
    Claim(
        "eq15-bound",
        "§3, after (15)",
        "With one site added to the incumbent, the cut (15) equals the mean reward of the "
        "incumbent.",
        "06-cuts",
        "corrected",
        _eq15_bound,
        repair="With one site added to the incumbent, the cut (15) equals the mean reward of all "
        "the sites together.",
    ),
    Claim(
        "eq7-dominates-eq15",
        "§3, after (15)",
        "Written at the same selection, the cut (7) is at least as strong as the cut (15): none "
        "of its coefficients is larger.",
        "06-cuts",
        "holds",
        _dominates,
    ),
    Claim(
        "lifting-order",
        "§3, at the end",
        "The coefficients of Algorithm 2 never fall from one pass to the next. The last is the "
        "CVaR of all the sites together, less that of the incumbent.",
        "07-lifting",
        "holds",
        _lifting_order,
    ),
)
