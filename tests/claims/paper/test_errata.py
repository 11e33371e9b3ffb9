from fractions import Fraction as F

import pytest

import witness
from cvarsub import claims, load
from cvarsub.paper import risk

A = load("example", exact=True).oracle.a.tolist()
BEST = {0, 3}
ALL = range(5)


def cvar(x, alpha=F(1, 4)):
    return witness.coverage_cvar(A, x, alpha)


@pytest.mark.parametrize("erratum", claims.all_errata(), ids=lambda erratum: erratum.id)
def test_each_counterexample_fails_in_exact_numbers_and_each_claim_exists(erratum):
    shown = erratum.run()
    assert bool(shown) == bool(erratum.setting)
    assert shown or erratum.kind not in ("mathematics", "imprecise", "misprint")
    assert len(erratum.reads) == len(erratum.sentences(shown)) == len(shown)
    assert not any(c.true or "float" in str(c) for c in shown)
    assert [claims.claim(id).id for id in erratum.claims] == list(erratum.claims)


def test_the_one_gap_has_a_tag_of_its_own_and_an_example_is_a_sentence(cli):
    assert [e.id for e in claims.all_errata() if e.kind == "mathematics"] == ["negative-delta"]
    shown = " ".join(cli("verify", "--errata").out.split())
    assert shown.count("(a gap in a proof)") == 1
    assert "exchanged (a misprint)" in shown
    assert "So at x̂ = {4}, the step (13b) goes from 6 down to 5." in shown
    assert " fails" not in shown


def test_every_claim_that_needs_a_repair_has_an_erratum():
    cited = {id for erratum in claims.all_errata() for id in erratum.claims}
    paper = [claim for claim in claims.all_claims() if claim.chapter < "09"]
    assert {claim.id for claim in paper if claim.stated == "corrected"} <= cited


@pytest.mark.parametrize(
    ("id", "sides"),
    [
        ("two-vars", [(1, 0), ("no maximum", 1)]),
        ("conditional-mean", [(F(2, 3), F(1, 2))]),
        ("negative-delta", [(-1, 0), (2, 1), (6, 5)]),
        ("exchanged", [(cvar(BEST), 0)]),
        ("lshaped-bound", [(cvar(ALL, 1), cvar(BEST, 1))]),
        ("lshaped-coefficient", [(cvar(ALL) - cvar(BEST), cvar(ALL, 1) - cvar(BEST))]),
        ("time-and-size", [(9, 6)]),
    ],
)
def test_the_numbers(id, sides):
    assert [(c.left, c.right) for c in claims.erratum(id).run()] == sides


def test_the_objective_without_a_maximum_is_that_of_the_definition():
    (shown,) = claims.erratum("supremum").run()
    (eta,) = shown.left.free_symbols
    tosses = risk.Distribution({**{j: F(1, 2**j) for j in range(1, 9)}, 9: F(1, 2**8)})
    assert [shown.left.subs(eta, j) for j in range(1, 9)] == [
        risk.cvar_objective(tosses, 1, j) for j in range(1, 9)
    ]
    assert shown.right == 2


def test_the_command_fails_if_a_counterexample_stops_being_one(cli, monkeypatch):
    assert cli("verify", "--errata").status == 0
    monkeypatch.setattr(risk, "upper_var", risk.lower_var)
    run = cli("verify", "--errata", "two-vars")
    assert run.status == 1
    assert "It should have failed." in " ".join(run.out.split())


@pytest.mark.parametrize("id", ["fewer-nodes", "credit", "full-master"])
def test_a_withdrawn_erratum_resolves_and_says_so_but_is_not_listed(id, cli):
    assert id not in [erratum.id for erratum in claims.all_errata()]
    (record,) = cli("verify", "--errata", id, "--json").json["errata"]
    assert (record["kind"], record["withdrawn"], record["counterexample"]) == (
        "withdrawn",
        True,
        [],
    )
    assert "This is no error of the paper's." in cli("verify", "--errata", id).out


def test_the_costly_ones_lead_and_the_quibbles_are_one_list(cli):
    headings = [
        line.split()[1] for line in cli("verify", "--errata").out.splitlines() if "──" in line
    ]
    assert headings[:3] == ["negative-delta", "empty-master", "greedy-indices"]
    assert (headings[-1], "domain" in headings) == ("spelling", False)


def test_a_counterexample_that_crashes_fails_the_command(cli, monkeypatch):
    monkeypatch.setattr(risk, "upper_var", lambda *_: 1 // 0)
    run = cli("verify", "--errata", "two-vars")
    assert (run.status, run.err) == (1, "")
    assert "did not finish: ZeroDivisionError" in run.out
    assert "Zero" in cli("verify", "--errata", "two-vars", "--json").json["errata"][0]["unfinished"]
