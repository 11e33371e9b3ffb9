"""A proof can fail, it must reach its claim's goal, and what is printed is what is checked."""

import re
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction as F

import pytest

from cvarsub import claims, extras
from cvarsub.claims.machinery import logic, prover
from cvarsub.claims.machinery.chains import ANY_ALPHA, SymbolicOracle, work_out
from cvarsub.claims.machinery.formulas import Reading
from cvarsub.claims.machinery.proofs import Part, Proof, Step
from cvarsub.claims.machinery.record import Finding
from cvarsub.claims.proofs import cuts, goals, outcomes

PROVED = {c.id: c.proof for c in claims.all_claims() if c.proof and c.stated == "holds"}


def only_its_proof(id, **changes):
    return replace(claims.claim(id), check=lambda _: Finding("holds", "exhaustive", ""), **changes)


def with_steps(proof, steps):
    """The proof with other steps in its last part, which its closing facts then cite."""
    *before, old = proof.parts
    new = replace(old, steps=steps)
    closing = [replace(f, source=new) if f.source is old else f for f in proof.closing]
    return replace(proof, parts=(*before, new), closing=tuple(closing))


def without_closing(proof, start):
    closing = [fact for fact in proof.closing if not str(fact).startswith(start)]
    return replace(proof, closing=tuple(closing))


def test_the_propositions_have_proofs():
    assert {"eq4", "prop1", "eq9", "prop2", "eq15", "prop3", "prop4", "tail-cut"} <= set(PROVED)


@pytest.mark.parametrize(
    ("id", "proof"),
    [
        ("prop3", Proof("", (), (), ())),
        ("prop4", cuts.EQ15),
        ("prop1", cuts.EQ15),
        ("obs1-ii", outcomes.MONOTONE),
        ("prop1", with_steps(cuts.PROP1, cuts.PROP1.parts[-1].steps[:1])),
        ("prop1", replace(cuts.PROP1, closing=cuts.PROP1.closing[1:])),
        ("prop2-proof", cuts.PROP2),
        ("obs1-ii", without_closing(outcomes.OBS1_II, "CVaR_1(S)")),
        ("prop3", without_closing(PROVED["prop3"], "[feasible(answer(t))]")),
    ],
    ids=[
        "empty",
        "another's",
        "a weaker cut",
        "a sibling",
        "cut off",
        "one case",
        "too little",
        "no word of the mean",
        "an answer that may be infeasible",
    ],
)
def test_sound_steps_that_do_not_reach_the_goal_prove_nothing(id, proof):
    finding = only_its_proof(id, proof=proof).run([])
    assert {outcome.answer for outcome in finding.attempt.outcomes.values()} <= {"proved"}
    assert (finding.verdict, finding.evidence) == ("undecided", "none")
    assert "the goal" in finding.witness


def test_a_claim_without_a_goal_is_not_proved():
    assert only_its_proof("eq4", goal=()).run([]).verdict == "undecided"


def test_a_proof_may_not_rest_on_its_own_goal_or_on_the_printed_argument():
    circle = Proof("", (), (goals.RISES_WITH_LEVEL.at(),), ())
    assert "its own goal" in only_its_proof("obs1-ii", proof=circle).run([]).witness
    gap = replace(cuts.PROP2, closing=(cuts.PROP2.printed[0].at(),))
    assert "does not come before" in only_its_proof("prop2", proof=gap).run([]).witness


def test_a_fact_cannot_be_bent_to_fit_a_wrong_step():
    *before, last = outcomes.OBS1_II.parts[-1].steps
    (fact,) = last.uses
    with pytest.raises(TypeError):
        replace(fact, statement=replace(fact.statement, formula=fact.statement.formula + " − 1"))
    wrong = with_steps(outcomes.OBS1_II, (*before, replace(last, formula=last.formula + " − 1")))
    finding = only_its_proof("obs1-ii", proof=wrong).run([])
    assert finding.verdict == "undecided"
    assert '− 1": does not follow' in finding.witness


def test_a_proof_may_not_bend_a_law_or_assume_a_later_goal():
    *before, last = outcomes.OBS1_II.parts[-1].steps
    (fact,) = last.uses
    bent = replace(fact, source=replace(fact.source, formula=fact.source.formula + " − 1"))
    step = replace(last, formula=last.formula + " − 1", uses=(bent,))
    renamed = tuple(replace(law, name="eq2").at() for law in goals.OBS1_II)
    circle = (*outcomes.OBS1_II.closing, goals.PROP1[0].at())
    for proof in (
        with_steps(outcomes.OBS1_II, (*before, step)),
        Proof("", (), renamed, ()),
        replace(outcomes.OBS1_II, closing=circle),
    ):
        assert prover.attempt(proof, goals.OBS1_II).failure is None
        finding = only_its_proof("obs1-ii", proof=proof).run([])
        assert (finding.verdict, finding.evidence) == ("unfinished", "none")
        assert "is no law" in finding.witness


@pytest.mark.parametrize("id", ["obs1-ii", "prop1", "prop2", "prop3"])
def test_every_fact_that_a_step_names_is_needed(id):
    for part in PROVED[id].parts:
        for step, statement in part.statements():
            for use in step.uses:
                fewer = replace(step, uses=tuple(u for u in step.uses if u is not use))
                assert prover.check_step(fewer, statement) != "proved", use


def test_the_tempting_cut_has_a_counter_model_that_is_one():
    failure = prover.attempt(cuts.TEMPTING, goals.NAIVE_CUT).failure
    assert "X̂ = {1, 2}, X̄ = {}" in failure
    worth = {
        x: F(value) for x, value in re.findall(r"CVaR_α\(\{([\d, ]*)\}\) = ([-\d/]+)", failure)
    }
    assert worth[""] <= min(worth["1"], worth["2"]) <= max(worth["1"], worth["2"]) <= worth["1, 2"]
    assert worth["1, 2"] > worth["1"] + worth["2"] - worth[""]


def test_a_dropped_assumption_fails_the_command_and_shows_numbers(cli, monkeypatch):
    monkeypatch.setattr(claims, "claim", {"prop1": only_its_proof("prop1")}.get)
    run = cli("verify", "prop1", "--without", "obs1-ii", "--json")
    (found,) = run.json["claims"]
    assert (run.status, found["verdict"], found["evidence"]) == (1, "undecided", "none")
    failed = [step for step in found["steps"] if step["z3"] != "proved"]
    assert [step["label"] for step in failed] == ["(8a)", "(8d)"]
    worth = dict(re.findall(r"CVaR_(.)\(\{1\}\) = (\d+)", failed[0]["countermodel"]))
    assert int(worth["α"]) > int(worth["1"])


def test_the_printed_steps_are_the_checked_steps(cli, monkeypatch):
    asked, real = [], prover.check_step
    monkeypatch.setattr(prover, "check_step", lambda *a: asked.append(a[0]) or real(*a))
    monkeypatch.setattr(claims, "claim", {"prop1": only_its_proof("prop1")}.get)
    general, walk = " ".join(cli("verify", "prop1").out.split()).split("The proof, on")
    steps, goal = general.split("The goal must follow")
    assert steps.count("z3: proved") == len(asked) == 10
    assert f"{goals.PROP1[0].statement} ✓ z3: proved" in goal
    assert all(f"{step.relation} {step.formula} Why" in general for step in asked)
    assert all(f"{s.label} {s.relation} {s.formula} Why" in walk for s in asked if s.label)


def test_proposition_2_shows_the_printed_proof_up_to_its_gap_and_then_the_repair(cli, monkeypatch):
    monkeypatch.setattr(claims, "claim", {"prop2": only_its_proof("prop2")}.get)
    run = cli("verify", "prop2")
    gap = claims.erratum("negative-delta").run()[-1]
    numbers = f"On {gap.case.name} this step goes from {gap.left} down to {gap.right},"
    in_order = ["(13a)", "✓", "(13b)", numbers, "✗ z3: does not follow", "The repaired proof"]
    assert re.search(".*".join(map(re.escape, in_order)), " ".join(run.out.split()))
    (found,) = cli("verify", "prop2", "--json").json["claims"]
    assert (run.status, found["evidence"]) == (0, "proved")
    assert {step["z3"] for step in found["steps"] + found["goal"]} == {"proved"}
    assert [step["z3"] for step in found["printed_steps"]] == ["proved", "does not follow"]


def test_the_overview_says_what_is_proved_only_in_part(cli, monkeypatch):
    monkeypatch.setattr(claims, "all_claims", lambda: [only_its_proof("eq9")])
    overview = " ".join(cli("verify").out.split())
    assert "holds proved in part" in overview
    assert cuts.ONLY_VALIDITY in overview
    (found,) = cli("verify", "--json").json["claims"]
    assert (found["evidence"], found["whole"]) == ("proved", False)
    assert cuts.ONLY_VALIDITY in found["left_to_reader"]


def test_a_misprint_in_any_line_is_caught():
    *_, main = cuts.PROP1.parts
    for t, step in enumerate(main.steps):
        formula = step.formula.replace("x̄", "x̂", 1).replace("1(x̂)", "α(x̄)", 1)
        wrong = replace(main, steps=(*main.steps[:t], replace(step, formula=formula)))
        *_, last = wrong.statements()
        assert prover.check_step(*last) == "does not follow", formula


def test_unknown_is_no_proof(monkeypatch):
    real = logic.solver_for
    monkeypatch.setattr(logic, "solver_for", lambda terms, *_: real(terms, "skip"))
    finding = only_its_proof("eq4").run([])
    assert (finding.verdict, finding.evidence) == ("undecided", "none")
    assert finding.witness.endswith("unknown")


def test_without_z3_the_evidence_is_less_and_one_line_says_how_to_get_more(cli, monkeypatch):
    monkeypatch.setattr(extras, "installed", lambda extra: False)
    run = cli("verify", "eq4", "prop3")
    assert run.status == 0
    assert re.findall(r"evidence +(\w+)", run.out) == ["symbolic", "exhaustive"]
    assert (run.out.count('".[prove]"'), run.out.count("z3:")) == (1, 0)
    assert run.out.count("not checked here") == 2
    assert "Inequality (4)" not in cli("verify", "naive-cut").out


def test_z3_is_not_imported_until_a_proof_is_run():
    code = "cli.main(['verify', 'bounds']); assert 'z3' not in sys.modules"
    command = [sys.executable, "-c", f"import sys; from cvarsub import cli; {code}"]
    subprocess.run(command, check=True, capture_output=True)


def test_a_formula_is_read_as_it_is_printed():
    sets = {"X̄": frozenset({0}), "D": frozenset({1, 2, 3}), "j'": 1}
    reading = Reading({"δ": lambda j: 10**j, "f": len, **sets})
    assert reading("Σ δ(j) − Σ' (δ(j) − 1) · 2 + 1") == 1110 - 1098 * 2 + 1
    assert reading("Σ f(x̄ + e_j) + f(X̄ ∪ D − {j'})") == 6 + 3
    assert [reading(f) for f in ("j' ∈ D", "j' ∉ D", "j' ∉ X̄", "∅ ⊆ D")] == [
        True,
        False,
        True,
        True,
    ]


def test_a_certificate_takes_no_fact_that_is_missing_or_does_not_apply():
    def certified(relation, *uses):
        part = Part("", "CVaR_α(x̄)", (Step(relation, "CVaR_1(V)", "", uses),))
        proof = Proof("", (part,), (), ())
        chain = work_out(proof, SymbolicOracle(2), ANY_ALPHA, frozenset({0}), frozenset())
        return all(c.true for c in chain.identities({}))

    facts = cuts.below_mean("X̄"), goals.MEAN_RISES.at(S="X̄", T="V")
    assert certified("≤", *facts)
    assert not certified("≤", facts[0])
    assert not certified("=", *facts)
    with pytest.raises(ValueError, match="does not apply"):
        certified("≤", goals.MEAN_RISES.at(S="V", T="X̄"))
