"""These are the claims of §3 about the L-shaped cut (15).

They also say how the expectation cut (7) and the lifted cut (12) compare with it.

These words come from elsewhere:

    Comparison        states `left relation right`. It is only yielded here; the caller tests it.
    at                names the values at which a comparison is made, to be printed if it fails.
    cut.at(x)         is the right side of a cut at the selection x.
    case              is an instance small enough to check. `case.selections` are its feasible ones.
    points(cases)     yields each case and α with each of `case.subsets`, feasible or not.
    case.cvar         is the true CVaR, worked out from the definition.
    case.oracle       is the code under test, so `oracle.cvar` is an answer that may be wrong.
    case.remembered   is the oracle under test, with its answers kept to save time.
    ground_set        is V, the set of all the sites.
    one_more          lists the selections x + e_j, which add one site j to x.
    symbolic oracle   answers with symbols, so that one check covers every reward function.
    exhaust           tests comparisons up to the first that fails, and returns a `Finding`.
    small_and_larger  tests a statement on the cases, and then on samples of larger ones.
    both              checks in numbers and then in symbols. A `lambda` puts off the second check.
    corrected         needs the printed statement to fail, and its repair to hold.
"""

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
from cvarsub.claims.paper import chains
from cvarsub.claims.proofs import cuts as cut_proofs, goals
from cvarsub.paper import cuts, lifting
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.problem import Selection


def _valid_and_as_printed(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test that the code's cut is valid, and is the L-shaped cut (15)."""
    yield from cut_is_valid(cases, cuts.lshaped_cut)
    yield from _one_step_away(cases, printed=False)


def _eq15(cases: Sequence[Case]) -> Finding:
    """Check that the L-shaped cut (15) is valid, in numbers and in symbols."""
    numeric = small_and_larger(_valid_and_as_printed, cases)
    identities = certificates(chains.inequality15)
    return both(numeric, lambda: for_every_oracle(identities))


def _one_step_away(cases: Sequence[Case], *, printed: bool = True) -> Iterator[Comparison]:
    """Yield comparisons to test the value of the L-shaped cut (15) at x̄ + e_j.

    As `printed`, that is CVaR_1(x̄). As meant, it is CVaR_1(V).
    """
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
            yield Comparison(what, cut.at(x), "=", mean, case=case, at=at)


def _eq15_bound(cases: Sequence[Case]) -> Finding:
    """Check that the cut's value at x̄ + e_j is wrong as printed, and right as meant."""
    return corrected(
        look_for_counterexample(_one_step_away, cases, known=two_coins()),
        exhaust(_one_step_away(cases, printed=False), cases),
    )


def _dominates_in_numbers(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons of the expectation cut (7) with the L-shaped cut (15).

    The first must have the same constant, and no larger coefficient.
    """
    what = "J's coefficient in (7) ≤ that in (15)"
    for case, alpha, incumbent in points(cases):
        at = {"α": alpha, "x̄": incumbent}
        strong = cuts.expectation_cut(case.remembered, incumbent, alpha)
        weak = cuts.lshaped_cut(case.remembered, incumbent, alpha)
        yield Comparison(
            "the constants agree", strong.constant, "=", weak.constant, case=case, at=at
        )
        for j, coefficient in weak.coefficients.items():
            here = {**at, "J": frozenset({j})}
            yield Comparison(what, strong.coefficients[j], "≤", coefficient, case=case, at=here)


def _dominates_in_symbols() -> Iterator[Comparison]:
    """Yield comparisons to test how far the L-shaped cut (15) is above the expectation cut (7).

    At x̄ + e_j, that is CVaR_1(V) − CVaR_1(x̄ + e_j), which is never negative.
    """
    what = "(15) − (7) = a rise in the mean"
    for oracle, incumbent in every_incumbent():
        strong = cuts.expectation_cut(oracle, incumbent, ANY_ALPHA)
        weak = cuts.lshaped_cut(oracle, incumbent, ANY_ALPHA)
        rises: dict[Selection, Number] = {incumbent: 0}  # At x̄ itself, the two cuts meet.
        for x in one_more(oracle.ground_set, incumbent):
            rises[x] = oracle.cvar(oracle.ground_set, 1) - oracle.cvar(x, 1)
        for x, rise in rises.items():
            at = {"x̄": incumbent, "x": x}
            yield Comparison(what, weak.at(x) - strong.at(x), "=", rise, at=at)


def _dominates(cases: Sequence[Case]) -> Finding:
    """Check that the expectation cut (7) is at least as strong as the L-shaped cut (15)."""
    numeric = small_and_larger(_dominates_in_numbers, cases)
    return both(numeric, lambda: for_every_oracle(_dominates_in_symbols(), of="every x̄"))


def _never_fall(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test that the coefficients of Algorithm 2 never fall.

    They start at 0 or above, and end at CVaR_α(V) − CVaR_α(x̄).
    """
    for case, alpha, incumbent in points(cases):
        cut = lifting.greedy_lifted_cut(case.remembered, incumbent, alpha)
        top = case.cvar(case.oracle.ground_set, alpha) - case.cvar(incumbent, alpha)
        at = {"α": alpha, "x̄": incumbent, "order": tuple(cut.coefficients)}
        rising = [0, *cut.coefficients.values()]
        for before, after in pairwise(rising):
            yield Comparison("a coefficient ≤ the next", before, "≤", after, case=case, at=at)
        yield Comparison("the last = CVaR_α(V) − CVaR_α(x̄)", rising[-1], "=", top, case=case, at=at)


def _never_fall_in_symbols() -> Iterator[Comparison]:
    """Yield comparisons to test that each δ̄ exceeds the one before by a gain of CVaR.

    Such a gain is never negative.
    """
    what = "a rise in δ̄ = a rise in CVaR"
    for oracle, incumbent in every_incumbent():
        for order in permutations(oracle.ground_set - incumbent):
            at = {"x̄": incumbent, "order": order}
            cut = lifting.relaxed_lifted_cut(oracle, incumbent, ANY_ALPHA, order)
            grown = incumbent
            previous: Number = 0
            for j in order:
                gain = oracle.cvar(grown | {j}, ANY_ALPHA) - oracle.cvar(grown, ANY_ALPHA)
                yield Comparison(what, cut.coefficients[j] - previous, "=", gain, at=at)
                grown = grown | {j}
                previous = cut.coefficients[j]


def _lifting_order(cases: Sequence[Case]) -> Finding:
    """Check that the lifted coefficients never fall, in numbers and in symbols."""
    numeric = small_and_larger(_never_fall, cases)
    return both(numeric, lambda: for_every_oracle(_never_fall_in_symbols(), of="every x̄ and order"))


CLAIMS = (
    Claim(
        "eq15",
        "§3, (15)",
        "The L-shaped cut (15) is valid: wherever it is written, it is at least the CVaR of every "
        "selection.",
        chapter="06-cuts",
        stated="holds",
        check=_eq15,
        proof=cut_proofs.EQ15,
        goal=goals.EQ15,
    ),
    Claim(
        "eq15-bound",
        "§3, after (15)",
        "With one site added to the incumbent, the cut (15) equals the mean reward of the "
        "incumbent.",
        chapter="06-cuts",
        stated="corrected",
        check=_eq15_bound,
        repair="With one site added to the incumbent, the cut (15) equals the mean reward of all "
        "the sites together.",
    ),
    Claim(
        "eq7-dominates-eq15",
        "§3, after (15)",
        "Written at the same selection, the cut (7) is at least as strong as the cut (15): none "
        "of its coefficients is larger.",
        chapter="06-cuts",
        stated="holds",
        check=_dominates,
    ),
    Claim(
        "lifting-order",
        "§3, at the end",
        "The coefficients of Algorithm 2 never fall from one pass to the next. The last is the "
        "CVaR of all the sites together, less that of the incumbent.",
        chapter="07-lifting",
        stated="holds",
        check=_lifting_order,
    ),
)
