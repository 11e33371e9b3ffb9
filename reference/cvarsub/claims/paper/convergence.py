"""These are the claims about Proposition 3 of §2: Algorithm 1 ends, and ends at an optimum.

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.

These words come from elsewhere:

    Comparison        states `left relation right`. It is only yielded here; the caller tests it.
    at                names the values at which a comparison is made, to be printed if it fails.
    cut.at(x)         is the right side of a cut at the selection x.
    case              is an instance small enough to check. `case.selections` are its feasible ones.
    levels(cases)     yields each case with each of its risk levels α.
    case.cvar         is the true CVaR, worked out from the definition.
    case.remembered   is the oracle under test, with its answers kept to save time.
    exhaust           tests comparisons up to the first that fails, and returns a `Finding`.
    small_and_larger  tests a statement on the cases, and then on samples of larger ones.
    corrected         needs the printed statement to fail, and its repair to hold.
    σ                 is the random reward of a selection. CVaR_1 is its mean.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from cvarsub.claims.machinery.cases import Case, two_coins
from cvarsub.claims.machinery.exhaustive import (
    Comparison,
    Relation,
    exhaust,
    levels,
    look_for_counterexample,
)
from cvarsub.claims.machinery.larger import small_and_larger
from cvarsub.claims.machinery.record import Claim, Finding, corrected
from cvarsub.claims.paper.master import both_cuts, iterations
from cvarsub.claims.proofs import convergence as convergence_proof, goals
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import Selection

_TIES = "In these runs, a tie in the master goes to the selection that is listed first."


def _converges(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test that Algorithm 1 ends at the optimum.

    It must also repeat no x̄ before its last iteration.
    """
    expectation, lifted = both_cuts()
    choices = {"(7)": [expectation], "(12)": [lifted], "(7) and (12)": [expectation, lifted]}
    for case, alpha in levels(cases):
        optimum = case.optimum(alpha)
        most = len(case.selections) + 1
        for name, families in choices.items():
            at = {"α": alpha, "cuts": name}
            steps = iterations(case, alpha, families)
            last = steps[-1]
            earlier_picks = [step.selection for step in steps[:-1]]
            repeats = len(earlier_picks) - len(set(earlier_picks))
            found = case.cvar(last.best, alpha)
            yield Comparison(
                "the repeats of x̄ before the end = 0", repeats, "=", 0, case=case, at=at
            )
            yield Comparison("the iterations ≤ |𝒳| + 1", len(steps), "≤", most, case=case, at=at)
            yield Comparison(
                "the answer's CVaR = the optimum", found, "=", optimum, case=case, at=at
            )
            yield Comparison("the last ψ̄ = the optimum", last.psi, "=", optimum, case=case, at=at)


def _cuts(cases: Sequence[Case]) -> Iterator[tuple[Case, Fraction, Selection, Cut]]:
    """Yield every case, risk level and x̄ in 𝒳, once with each of the two cuts there.

    They are the expectation cut (7) and the lifted cut (12).
    """
    for case, alpha in levels(cases):
        for incumbent in case.selections:
            for family in both_cuts():
                yield case, alpha, incumbent, family(case.remembered, incumbent, alpha)


def _displays_as_printed(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test the proof's first two displays, which exchange x and x̄."""
    what = "CVaR_α(x̄) ≤ CVaR_α(x) + the cut's sum"
    for case, alpha, incumbent, cut in _cuts(cases):
        for x in case.selections:
            at = {"α": alpha, "cuts": cut.family, "x̄": incumbent, "x": x}
            total = cut.at(x) - cut.constant
            yield Comparison(what, cut.constant, "≤", case.cvar(x, alpha) + total, case=case, at=at)


def _displays_repaired(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test what the displays mean: each cut is valid, and tight at x̄."""
    what = "CVaR_α(x) against CVaR_α(x̄) + the cut's sum"
    for case, alpha, incumbent, cut in _cuts(cases):
        for x in case.selections:
            at = {"α": alpha, "cuts": cut.family, "x̄": incumbent, "x": x}
            relation: Relation = "=" if x == incumbent else "≤"
            yield Comparison(what, case.cvar(x, alpha), relation, cut.at(x), case=case, at=at)


def _prop3_proof(cases: Sequence[Case]) -> Finding:
    """Check that the displays fail as printed, and hold as they are meant."""
    return corrected(
        look_for_counterexample(_displays_as_printed, cases, known=two_coins()),
        exhaust(_displays_repaired(cases), cases),
    )


CLAIMS = (
    Claim(
        "prop3",
        "Proposition 3",
        "With the cuts (7), (12) or both, the CVaR of all the sites as a first ceiling, and ε = 0, "
        "Algorithm 1 stops after finitely many iterations, at an optimal selection.",
        chapter="05-master",
        stated="holds",
        check=lambda cases: small_and_larger(_converges, cases).noting(_TIES),
        proof=convergence_proof.PROOF,
        goal=goals.PROP3,
        caveat=convergence_proof.TAKEN_ON_TRUST,
    ),
    Claim(
        "prop3-proof",
        "Proposition 3",
        "The CVaR of the incumbent is at most the CVaR of any feasible selection, plus the cut's "
        "coefficients for that selection's sites.",
        chapter="05-master",
        stated="corrected",
        check=_prop3_proof,
        repair="The CVaR of any selection is at most the CVaR of the incumbent, plus the cut's "
        "coefficients for that selection's sites. At the incumbent the two sides are "
        "equal, so the master can pick it again only to end the loop.",
    ),
)
