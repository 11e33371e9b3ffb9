"""These claims are about the expectation cut (7) of §2, and the tempting cut that it replaces.

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.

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
"""

from collections.abc import Iterator, Sequence

from cvarsub.claims.machinery.cases import Case, two_coins
from cvarsub.claims.machinery.chains import (
    ANY_ALPHA,
    certificates,
    every_incumbent,
    for_every_oracle,
)
from cvarsub.claims.machinery.exhaustive import (
    Comparison,
    above_cvar,
    cut_is_valid,
    exhaust,
    for_all_values,
    look_for_counterexample,
    one_more,
    points,
)
from cvarsub.claims.machinery.larger import small_and_larger
from cvarsub.claims.machinery.record import Claim, Finding, both, together, trusting
from cvarsub.claims.paper import chains
from cvarsub.claims.paper.submodular import TwoLongShots, monotone
from cvarsub.claims.proofs import cuts as cut_proofs, goals, outcomes as outcome_proofs
from cvarsub.paper import cuts, submodular
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import Oracle, Selection


def naive_cut(oracle: Oracle, incumbent: Selection, alpha: Number) -> Cut:
    """Make the tempting cut, which treats CVaR_α as if it were submodular.

    It is the submodular inequality (4), written for CVaR_α.
    """
    f = submodular.cvar_function(oracle, alpha)
    return submodular.submodular_inequality(f, oracle.ground_set, incumbent)


def _naive_is_valid(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test that the tempting cut lies above CVaR. It does not, in general."""
    for case, alpha, incumbent in points(cases):
        at = {"α": alpha, "x̄": incumbent}
        cut = naive_cut(case.remembered, incumbent, alpha)
        yield from above_cvar(case, cut, alpha, at=at, over=case.selections)


def _naive_is_as_defined(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test that the tempting cut's coefficients are the gains of CVaR."""
    what = "the cut = CVaR, within one step of x̄"
    for case, alpha, incumbent in points(cases):
        cut = naive_cut(case.remembered, incumbent, alpha)
        for j in range(case.oracle.n):
            x = incumbent | {j}
            at = {"α": alpha, "x̄": incumbent, "x": x}
            yield Comparison(what, cut.at(x), "=", case.cvar(x, alpha), case=case, at=at)


def _naive_fails_at_every_level() -> Finding:
    """Show that the tempting cut at the empty selection falls short at `TwoLongShots`."""
    oracle = TwoLongShots()
    pair = oracle.ground_set
    cut = naive_cut(oracle, frozenset(), oracle.alpha)
    short = Comparison("the cut < CVaR", cut.at(pair), "<", oracle.cvar(pair, oracle.alpha))
    covered = "it fails at every α in (0, 1), with two sets that miss one item with probability α"
    return for_all_values([*oracle.comparisons(), short], sizes="every α", covered=covered)


def _naive(cases: Sequence[Case]) -> Finding:
    """Refute the tempting cut, provided that the code makes that cut correctly."""
    control = together(_naive_fails_at_every_level(), exhaust(_naive_is_as_defined(cases), cases))
    refutation = look_for_counterexample(_naive_is_valid, cases, known=two_coins())
    return trusting(control, refutation)


def _neighbours_in_symbols() -> Iterator[Comparison]:
    """Yield comparisons to test the expectation cut (7) near x̄, for every oracle.

    It must equal CVaR at x̄, and the mean at each x̄ + e_j.
    """
    for oracle, incumbent in every_incumbent():
        at = {"x̄": incumbent}
        cut = cuts.expectation_cut(oracle, incumbent, ANY_ALPHA)
        cvar = oracle.cvar(incumbent, ANY_ALPHA)
        yield Comparison("(7) = CVaR_α", cut.at(incumbent), "=", cvar, at=at)
        for x in one_more(oracle.ground_set, incumbent):
            mean = oracle.cvar(x, 1)
            yield Comparison("(7) = CVaR_1", cut.at(x), "=", mean, at={**at, "x": x})


def _neighbours_in_numbers(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons of the expectation cut (7) with the true mean, at each x̄ + e_j."""
    for case, alpha, incumbent in points(cases):
        cut = cuts.expectation_cut(case.oracle, incumbent, alpha)
        for x in one_more(case.oracle.ground_set, incumbent):
            at = {"α": alpha, "x̄": incumbent, "x": x}
            yield Comparison("(7) = CVaR_1", cut.at(x), "=", case.cvar(x, 1), case=case, at=at)


def _neighbours(cases: Sequence[Case]) -> Finding:
    """Check the values of the expectation cut (7) near x̄, in numbers and in symbols."""
    numeric = small_and_larger(_neighbours_in_numbers, cases)
    return both(numeric, lambda: for_every_oracle(_neighbours_in_symbols(), of="every x̄"))


def _valid_and_as_printed(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test that the code's cut is valid, and is the expectation cut (7)."""
    yield from cut_is_valid(cases, cuts.expectation_cut)
    yield from _neighbours_in_numbers(cases)


def _prop1(cases: Sequence[Case]) -> Finding:
    """Check that the expectation cut (7) is valid, in numbers and in symbols."""
    identities = certificates(chains.proposition1)
    numeric = small_and_larger(_valid_and_as_printed, cases)
    return both(numeric, lambda: for_every_oracle(identities))


CLAIMS = (
    Claim(
        "naive-cut",
        "§2, after (7)",
        "The tempting cut, which is (4) written with the gains of CVaR itself, never falls below "
        "CVaR. The paper warns that this is false.",
        chapter="04-cvar-breaks-it",
        stated="refuted",
        check=_naive,
        proof=cut_proofs.TEMPTING,
        goal=goals.NAIVE_CUT,
    ),
    Claim(
        "eq7-near",
        "§2, after (7)",
        "At the selection where it is written, the cut (7) equals that selection's CVaR. With one "
        "site added, it equals the mean reward of the larger selection.",
        chapter="06-cuts",
        stated="holds",
        check=_neighbours,
    ),
    Claim(
        "monotone",
        "Proposition 1",
        "Adding a site to a selection never lowers its CVaR.",
        chapter="03-submodularity",
        stated="holds",
        check=monotone,
        proof=outcome_proofs.MONOTONE,
        goal=goals.MONOTONE,
    ),
    Claim(
        "prop1",
        "Proposition 1",
        "The cut (7) is valid: wherever it is written, it is at least the CVaR of every selection.",
        chapter="06-cuts",
        stated="holds",
        check=_prop1,
        proof=cut_proofs.PROP1,
        goal=goals.PROP1,
    ),
)
