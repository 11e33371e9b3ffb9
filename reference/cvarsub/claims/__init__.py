"""Every claim of the paper, as a check that computes its own verdict.

    >>> from cvarsub import claims
    >>> claims.claim("prop1").run().verdict
    'holds'

`all_claims()` lists them in the paper's order. A `Claim` has a place, a statement, a chapter and
the verdict that the book states. Running it gives a `Finding`: the computed verdict, the kind of
evidence, and what was covered.

To add a claim, put it in the tuple `CLAIMS` of a module that `registry` lists. Its check takes the
small instances to work on, which are the built-in ones or the reader's own:

    def _valid(cases: Sequence[Case]) -> Finding:
        return exhaust(cut_is_valid(cases, my_cut), cases)

    CLAIMS = (Claim("my-cut", "Chapter 11", "My cut is valid.", "11-tail-cut", "holds", _valid),)

    record       `Claim` and `Finding`; `corrected` and `together` combine findings
    cases        `Case`: a small instance, with its true distributions and CVaRs
    exhaustive   `Comparison`, and `exhaust`, which counts them and reports the first that fails
"""

from cvarsub.claims.cases import Case, built_in_cases, case_from
from cvarsub.claims.record import Claim, Evidence, Finding, Verdict
from cvarsub.claims.registry import all_claims, claim

__all__ = [
    "Case",
    "Claim",
    "Evidence",
    "Finding",
    "Verdict",
    "all_claims",
    "built_in_cases",
    "case_from",
    "claim",
]
