"""§2, inequality (7) and Proposition 1."""

from collections.abc import Sequence

from cvarsub.claims.cases import Case
from cvarsub.claims.exhaustive import cut_is_valid, exhaust
from cvarsub.claims.record import Claim, Finding
from cvarsub.paper import cuts


def _prop1(cases: Sequence[Case]) -> Finding:
    return exhaust(cut_is_valid(cases, cuts.expectation_cut), cases)


CLAIMS = (Claim("prop1", "Proposition 1", "Inequality (7) is valid.", "06-cuts", "holds", _prop1),)
