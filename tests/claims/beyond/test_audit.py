"""The audit passes the methods as they are, and catches a fault planted in any rule that prunes."""

import inspect
import math
import sys
import textwrap
import tomllib
from fractions import Fraction
from pathlib import Path
from pkgutil import resolve_name

import pytest

from cvarsub import claims, definitions
from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.claims.beyond import audit
from cvarsub.claims.beyond.audit import instances
from cvarsub.claims.beyond.audit.auditor import Auditor
from cvarsub.claims.beyond.audit.listing import Listing
from cvarsub.methods import drops
from cvarsub.methods.choice import METHODS
from cvarsub.methods.ledger import Ledger, Settings

RULES = {
    "search": {
        *("utopia", "quick ceiling", "score", "dominance", "constraints", "free set", "child"),
        *("child's free set", "mixture", "UB"),
    },
    "ties": {"all free sets", "gains"},
    "threshold": {"dominance", "waiting node", "levels below LB", "relaxation", "reduced cost"},
    "integer": {"dominance", "waiting node", "relaxation", "reduced cost"},
}


@pytest.mark.parametrize("name", audit.SUBJECTS)
def test_the_short_run_finds_no_fault_and_meets_every_rule(name):
    finding = claims.claim(f"audit-{name}").run([])
    assert (finding.verdict, finding.evidence) == ("holds", "sampled"), finding.witness
    for rule in RULES.get(name, ["UB"]):
        assert f" {rule} (" in finding.details[0]


def test_an_audit_of_nothing_does_not_pass():
    assert audit.audit("search", seeds=[]).verdict == "undecided"


def test_without_highspy_the_tree_is_undecided_and_says_why(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    finding = audit.audit("integer")
    assert finding.verdict == "undecided"
    assert "needs highspy" in finding.covered


def exact_outcomes(oracle, x):
    if isinstance(oracle, ScenarioTable):
        rewards = [Fraction(0)] * len(oracle.probabilities)
        for c, scenario in enumerate(oracle.scenario_of):
            rewards[scenario] += Fraction(max([oracle.baseline[c], *oracle.offers[list(x), c]]))
        return list(zip(rewards, map(Fraction, oracle.probabilities), strict=True))
    a = [[Fraction(p) for p in row] for row in oracle.a.tolist()]
    weights = map(Fraction, getattr(oracle, "weights", [1] * oracle.m))
    return list(definitions.covered_weight(a, weights, x).items())


@pytest.mark.parametrize("reward", audit.SUBJECTS["search"].rewards, ids=lambda f: f.__name__)
def test_the_listing_agrees_with_the_definitions_in_fractions(reward):
    for seed in (3, 4):  # a budget, and rows of both signs
        problem = instances.problem_of(reward, seed)
        listing = Listing(problem)
        listed = [listing.selection(row) for row in range(len(listing.codes))]
        assert set(listed) == set(problem.feasible.selections())
        for row in (0, len(listed) // 2, -1):
            outcomes = exact_outcomes(problem.oracle, listed[row])
            cvar = definitions.cvar(outcomes, Fraction(problem.alpha))
            assert abs(listing.cvar[row] - cvar) <= listing.tolerance / 100
            assert abs(listing.mean[row] - definitions.mean(outcomes)) <= listing.tolerance / 100


@pytest.mark.parametrize("name", ["search", "threshold"])
def test_a_listener_changes_nothing_and_an_ordinary_run_makes_no_ceiling(name, monkeypatch):
    def run(ledger):
        for _ in METHODS[name].load()(problem, Settings(), ledger):
            pass
        return ledger.scored_best, ledger.upper, ledger.nodes, ledger.iterations

    problem = instances.problem_of(instances.fine_table, 0)
    auditor = Auditor(Listing(problem))
    heard = run(auditor)
    assert auditor.checked.keys() > {"UB"}
    monkeypatch.setattr(drops, "Ceiling", None)
    assert run(Ledger(name)) == heard


def test_a_ceiling_that_is_not_a_number_is_a_fault():
    auditor = Auditor(Listing(instances.problem_of(instances.coverage, 0)))
    auditor.tell(drops.on_group("odd", math.nan, [], range(8)))
    assert '"odd" fails' in auditor.fault


FAULTS = tomllib.loads(Path(__file__).with_name("audit_faults.toml").read_text("utf-8"))


def plant(monkeypatch, address, right, wrong):
    """Change the text of a function in `methods`, and swap its code in place."""
    function = resolve_name(f"cvarsub.methods.{address}")
    source = inspect.getsource(function)
    assert source.count(right) == 1, f"{address} has changed, so plant this fault anew"
    # The class around it is for `super()`.
    body = textwrap.indent(textwrap.dedent(source.replace(right, wrong)), "    ")
    names = dict(function.__globals__)
    exec(f"class Planted:\n{body}", names)
    monkeypatch.setattr(function, "__code__", getattr(names["Planted"], function.__name__).__code__)


@pytest.mark.parametrize("fault", FAULTS.values(), ids=FAULTS)
def test_the_short_run_catches(fault, monkeypatch):
    name = fault["subject"]
    subject = audit.SUBJECTS[name]
    reward = getattr(instances, fault["reward"])
    assert reward in subject.rewards
    monkeypatch.setitem(audit.SUBJECTS, name, subject._replace(rewards=(reward,)))
    plant(monkeypatch, fault["function"], fault["right"], fault["wrong"])
    finding = audit.audit(name)  # A crash is not a catch, and would fail the test here.
    assert finding.verdict == "refuted"
    assert " fails" in finding.witness
