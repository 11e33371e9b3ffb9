from fractions import Fraction

import pytest

from cvarsub import definitions
from cvarsub.beyond import tail_cut, weighted
from cvarsub.claims.beyond.weights import CLAIMS
from cvarsub.claims.machinery.cases import case_from
from cvarsub.claims.registry import all_claims
from cvarsub.methods.search.weighted import Weighted

BY_ID = {claim.id.removeprefix("weights-"): claim for claim in CLAIMS}

# For each claim: the code that it checks, and a way to spoil that code's answer.
FAULTS = [
    ("recursion", weighted, "total_probabilities", lambda found: (found[0], found[1][::-1])),
    ("recursion", weighted, "_listed", lambda found: (found[0] + 1, found[1])),
    ("tail-cut", tail_cut, "_without_weight", lambda shares: shares * Fraction(9, 10)),
    ("lighter", definitions, "cvar", lambda value: value * Fraction(101, 100)),
    ("search", Weighted, "screen", lambda bounds: bounds * 0.999),
    ("search", Weighted, "linear", lambda bound: (bound[0], bound[1] * 0.99)),
]


@pytest.mark.parametrize(("id", "owner", "name", "spoil"), FAULTS)
def test_the_claim_holds_and_a_fault_refutes_it(id, owner, name, spoil, monkeypatch):
    assert BY_ID[id].run([]).verdict == "holds"
    right = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: spoil(right(*arguments)))
    assert BY_ID[id].run([]).verdict == "refuted"


def test_our_claims_keep_their_verdicts_on_a_readers_weights():
    half = Fraction(1, 2)
    third = Fraction(1, 3)
    a = [[half, third, 0], [0, half, 1], [third, 0, half]]
    case = case_from(weighted.WeightedCoverageOracle(a, [10**6, 7, half]), 2, "1/4")
    for claim in all_claims():
        if claim.id.startswith(("weights-", "search-")) and claim.on == "any":
            finding = claim.run([case])
            assert finding.verdict == "holds", claim.id
            assert claim not in CLAIMS or case.name in finding.covered
