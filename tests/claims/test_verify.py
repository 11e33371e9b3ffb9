import io
from dataclasses import replace

import pytest

from cvarsub import claims
from cvarsub.claims.walks import WALKS
from cvarsub.display.terminal import Terminal
from cvarsub.display.verify.claims import show_list
from cvarsub.display.verify.errata import show_erratum
from cvarsub.display.verify.proof import show_proof
from cvarsub.display.verify.walk import show_walk
from cvarsub.experiments.table1 import store

QUICK = ("not-submodular", "bounds", "naive-cut", "eq15-bound", "prop4-time", "prop4")


@pytest.fixture
def few(monkeypatch):
    """Make a bare `verify` quick. Every claim is run in test_claims.py."""
    chosen = [claims.claim(id) for id in QUICK]
    monkeypatch.setattr(claims, "all_claims", lambda: chosen)
    return chosen


@pytest.fixture
def matrix(tmp_path):
    path = tmp_path / "mine.csv"
    path.write_text("set,a\n[red]North,0.9\nSouth,0.9\n", encoding="utf-8")
    return path


def test_the_table_has_a_line_for_each_claim(cli, few):
    run = cli("verify")
    assert (run.status, run.err) == (0, "")
    assert [line.split()[0] for line in run.out.splitlines()[2:8]] == list(QUICK)
    assert "6 claims, each with the verdict that the book states." in run.out


def test_a_verdict_that_is_not_the_books_fails_the_command(cli, few):
    few[2] = replace(few[2], stated="holds")
    run = cli("verify")
    assert run.status == 1
    assert "✗ refuted, but the book states: holds" in run.out


def test_a_crash_fails_even_where_the_book_states_undecided(cli, monkeypatch):
    monkeypatch.setattr(store, "stored", lambda: 1 // 0)
    assert claims.claim("table1-fewer").stated == "undecided"
    run = cli("verify", "table1-fewer")
    assert (run.status, run.err) == (1, "")
    assert "the check did not finish" in run.out


def test_a_crash_in_a_walk_is_a_failure_too(cli, monkeypatch):
    monkeypatch.setitem(WALKS, "eq4", lambda _: 1 // 0)
    run = cli("verify", "eq4", "--json")
    assert (run.status, run.json["claims"][0]["verdict"]) == (1, "unfinished")


def test_a_repair_is_shown_in_every_view(cli, few):
    few[:] = [claims.claim("eq15-bound")]
    repair = few[0].repair
    for arguments in ([], ["--list"], ["eq15-bound"]):
        assert repair in " ".join(cli("verify", *arguments).out.split())
        assert repair in [
            c.get("repair") for c in cli("verify", *arguments, "--json").json["claims"]
        ]


def test_your_own_instance_gives_its_own_counterexample(cli, few, matrix):
    run = cli("verify", "--on", matrix, "--alpha", "10%", "--json")
    found = {claim["id"]: claim for claim in run.json["claims"]}
    assert run.status == 0
    assert "prop4-time" not in found
    assert any(line.endswith("on mine.csv.") for line in found["prop4"]["details"])
    assert found["naive-cut"]["witness"].endswith("x = {[red]North, South}: 9/10 > 0")
    assert "[red]North" in cli("verify", "--on", matrix, "--alpha", "10%").out


def test_an_instance_with_no_counterexample_says_so_and_keeps_the_verdict(cli, matrix):
    run = cli("verify", "naive-cut", "--on", matrix, "-k", 1, "--json")
    (found,) = run.json["claims"]
    assert (run.status, found["verdict"]) == (0, "refuted")
    assert "none of 12 comparisons on mine.csv" in found["details"][0]


def test_the_table_says_which_counterexamples_your_instance_has(cli, few, matrix):
    out = cli("verify", "--on", matrix, "-k", 1, "--alpha", "10%").out
    rows = {line.split()[0]: line.strip() for line in reversed(out.splitlines()) if line.strip()}
    assert rows["naive-cut"].endswith("not here")
    assert rows["not-submodular"].endswith("shows here")
    assert "In numbers:" in out


def test_weighted_items_are_checked_against_their_own_definition(cli, tmp_path):
    path = tmp_path / "weights.csv"
    path.write_text("set,item,probability,weight\nA,x,0.5,1\nA,y,0.5,1\nB,z,0.75,2.5\n")
    assert cli("verify", "tail-cut", "--on", path).status == 0
    assert claims.case_from(path).atoms(frozenset({1})) == {0: 0.25, 2.5: 0.75}


def test_scenarios_skip_what_is_about_coverage(cli, few):
    ids = [claim["id"] for claim in cli("verify", "--on", "losses", "--json").json["claims"]]
    assert ids == list(QUICK[:4])


def test_the_reader_chooses_both_selections_and_alpha(cli):
    run = cli("verify", "prop1", "--incumbent", "", "--at", "Farm", "--alpha", "1/2", "--json")
    proof = run.json["claims"][0]["proof"]
    assert [proof["given"][name] for name in ("α", "x̄", "x̂")] == ["1/2", "{}", "{Farm}"]
    first = proof["lines"][0]  # one village, reached three times in four
    assert (first["label"], first["left"], first["right"]) == ("(8a)", "1/2", "3/4")
    assert first["slack"] == "1/4"


def test_list_and_errata_as_json(cli):
    assert [c["id"] for c in cli("verify", "--list", "--json").json["claims"]] == [
        claim.id for claim in claims.all_claims()
    ]
    (erratum,) = cli("verify", "--errata", "conditional-mean", "--json").json["errata"]
    assert erratum["counterexample"][0].endswith("2/3 ≠ 1/2")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("prop11", "did you mean 'prop1'"),
        ("--errata zzz", "verify --errata` names them all"),
        ("--on paper-50", "25 sets, and the limit is 8"),
        ("--on nowhere.csv", "no such file"),
        ("--alpha 2", "alpha must lie in (0, 1]"),
        ("-k -1", "whole number"),
        ("--constraint Mill>=2", "nothing to check"),
        ("--at Mill", "needs a claim with a proof to walk"),
        ("prop1 --order Mill", "--order is for eq9, prop2"),
        ("prop1 --without eq10", "it assumes obs1-i, monotone, obs1-ii"),
        ("--without monotone", "needs a claim that has a proof"),
        ("eq9 --at Dock,Farm,Mill", "needs a feasible selection"),
        ("prop4 --on losses", "about coverage"),
        ("prop4-time --on example", "takes no instance"),
        ("--list -k 2", "-k does not go with --list"),
        ("--sheet one", "needs --on"),
    ],
)
def test_bad_input_gets_one_line(cli, arguments, message):
    run = cli("verify", *arguments.split())
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert message in run.err


def test_everything_can_be_spelled_in_ascii_within_80_columns():
    stream = io.TextIOWrapper(io.BytesIO(), "ascii")
    terminal = Terminal(stream, width=80)
    show_list(terminal, [claim for claim in claims.all_claims() if claim.chapter < "09"])
    for erratum in claims.all_errata():
        show_erratum(terminal, erratum, erratum.run())
    for claim in (claim for claim in claims.all_claims() if claim.proof):
        show_proof(terminal, claim.proof, claim.goal, None)
    for id in WALKS:
        show_walk(terminal, claims.walk(id))
    stream.seek(0)
    assert [line for line in stream.read().splitlines() if "\\" in line or len(line) > 80] == []
