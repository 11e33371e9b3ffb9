"""Every claim of the paper, as a check that computes its own verdict.

    >>> from cvarsub import claims
    >>> claims.claim("prop1").run().verdict
    'holds'

`all_claims()` lists them in the paper's order. A `Claim` has a place, a statement, a chapter and
the verdict that the book states. Running it gives a `Finding`: the computed verdict, the kind of
evidence, and what was covered.

To add a claim, put it in the tuple `CLAIMS` of any module of `beyond`. Its check takes the
small instances to work on, which are the built-in ones or the reader's own:

    def _valid(cases: Sequence[Case]) -> Finding:
        return exhaust(cut_is_valid(cases, my_cut), cases)

    CLAIMS = (
        Claim("my-cut", "§2", "My cut is valid.", chapter="06-cuts", stated="holds", check=_valid),
    )

Read the package in this order:

    machinery/   what a claim is made of: records, small cases, symbols, the prover
    proofs/      the laws, the claims' goals, and the proofs that lead from one to the other
    paper/       the paper's claims, and its errata
    beyond/      the claims of this book's additions
    walks        proofs with numbers in them
    testers      for an inequality or a set function of your own
"""

from cvarsub.claims.machinery.cases import Case, built_in_cases, case_from
from cvarsub.claims.machinery.record import Claim, Evidence, Finding, Verdict
from cvarsub.claims.paper.errata import Erratum, all_errata, erratum
from cvarsub.claims.registry import all_claims, claim
from cvarsub.claims.testers import (
    Counterexample,
    Report,
    check_family,
    check_inequality,
    check_monotone,
    check_submodular,
)
from cvarsub.claims.walks import Walk, walk

__all__ = [
    "Case",
    "Claim",
    "Counterexample",
    "Erratum",
    "Evidence",
    "Finding",
    "Report",
    "Verdict",
    "Walk",
    "all_claims",
    "all_errata",
    "built_in_cases",
    "case_from",
    "check_family",
    "check_inequality",
    "check_monotone",
    "check_submodular",
    "claim",
    "erratum",
    "walk",
]
