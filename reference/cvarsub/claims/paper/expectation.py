"""These are the claims about the cut (7) of §2, and about the tempting cut that it replaces."""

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
from cvarsub.claims.paper import chains, cut_proofs, outcome_proofs
from cvarsub.claims.paper.submodular import TwoLongShots, monotone
from cvarsub.paper import cuts, submodular
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import Oracle, Selection


def naive_cut(oracle: Oracle, incumbent: Selection, alpha: Number) -> Cut:
    """Make the tempting cut: (4) written for CVaR_α, as if that were submodular."""
    f = submodular.cvar_function(oracle, alpha)
    return submodular.submodular_inequality(f, oracle.ground_set, incumbent)


def _naive_is_valid(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Check that the tempting cut lies above CVaR. It does not, in general."""
    for case, alpha, incumbent in points(cases):
        at = {"α": alpha, "x̄": incumbent}
        cut = naive_cut(case.remembered, incumbent, alpha)
        yield from above_cvar(case, cut, alpha, at, case.selections)


def _naive_is_as_defined(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Check that the tempting cut has the gains of CVaR for its coefficients."""
    what = "the cut = CVaR, within one step of x̄"
    for case, alpha, incumbent in points(cases):
        cut = naive_cut(case.remembered, incumbent, alpha)
        for j in range(case.oracle.n):
            x = incumbent | {j}
            at = {"α": alpha, "x̄": incumbent, "x": x}
            yield Comparison(what, cut.at(x), "=", case.cvar(x, alpha), case, at)


def _naive_fails_at_every_level() -> Finding:
    """Show that the tempting cut at the empty selection falls short at `TwoLongShots`."""
    oracle = TwoLongShots()
    pair = oracle.ground_set
    cut = naive_cut(oracle, frozenset(), oracle.alpha)
    short = Comparison("the cut < CVaR", cut.at(pair), "<", oracle.cvar(pair, oracle.alpha))
    covered = "it fails at every α in (0, 1), with two sets that miss one item with probability α"
    return for_all_values([*oracle.values(), short], "every α", covered)


def _naive(cases: Sequence[Case]) -> Finding:
    control = together(_naive_fails_at_every_level(), exhaust(_naive_is_as_defined(cases), cases))
    refutation = look_for_counterexample(_naive_is_valid, cases, two_coins())
    return trusting(control, refutation)


def _neighbours_in_symbols() -> Iterator[Comparison]:
    """Check that (7) equals CVaR at x̄, and the mean at each x̄ + e_j, for every oracle."""
    for oracle, incumbent in every_incumbent():
        at = {"x̄": incumbent}
        cut = cuts.expectation_cut(oracle, incumbent, ANY_ALPHA)
        cvar = oracle.cvar(incumbent, ANY_ALPHA)
        yield Comparison("(7) = CVaR_α", cut.at(incumbent), "=", cvar, None, at)
        for x in one_more(oracle.ground_set, incumbent):
            mean = oracle.cvar(x, 1)
            yield Comparison("(7) = CVaR_1", cut.at(x), "=", mean, None, {**at, "x": x})


def _neighbours_in_numbers(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Check that (7) equals the true mean at each x̄ + e_j."""
    for case, alpha, incumbent in points(cases):
        cut = cuts.expectation_cut(case.oracle, incumbent, alpha)
        for x in one_more(case.oracle.ground_set, incumbent):
            at = {"α": alpha, "x̄": incumbent, "x": x}
            yield Comparison("(7) = CVaR_1", cut.at(x), "=", case.cvar(x, 1), case, at)


def _neighbours(cases: Sequence[Case]) -> Finding:
    numeric = small_and_larger(_neighbours_in_numbers, cases)
    return both(numeric, lambda: for_every_oracle(_neighbours_in_symbols(), "every x̄"))


def _valid_and_as_printed(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Check that the code's cut is valid, and that it is (7) and not some other valid cut."""
    yield from cut_is_valid(cases, cuts.expectation_cut)
    yield from _neighbours_in_numbers(cases)


def _prop1(cases: Sequence[Case]) -> Finding:
    identities = certificates(chains.proposition1)
    numeric = small_and_larger(_valid_and_as_printed, cases)
    return both(numeric, lambda: for_every_oracle(identities))


CLAIMS = (
    Claim(
        "naive-cut",
        "§2, after (7)",
        "The tempting cut, which is (4) written with the gains of CVaR itself, never falls below "
        "CVaR. The paper warns that this is false.",
        "04-cvar-breaks-it",
        "refuted",
        _naive,
        proof=cut_proofs.TEMPTING,
    ),
    Claim(
        "eq7-near",
        "§2, after (7)",
        "At the selection where it is written, the cut (7) equals that selection's CVaR. With one "
        "site added, it equals the mean reward of the larger selection.",
        "06-cuts",
        "holds",
        _neighbours,
    ),
    Claim(
        "monotone",
        "Proposition 1",
        "Adding a site to a selection never lowers its CVaR.",
        "03-submodularity",
        "holds",
        monotone,
        proof=outcome_proofs.MONOTONE,
    ),
    Claim(
        "prop1",
        "Proposition 1",
        "The cut (7) is valid: wherever it is written, it is at least the CVaR of every selection.",
        "06-cuts",
        "holds",
        _prop1,
        proof=cut_proofs.PROP1,
    ),
)
