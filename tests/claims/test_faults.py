"""Plant a fault in the code, and see the right claims go red. A crash is not a catch."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice

import numpy as np
import pytest

from cvarsub import claims
from cvarsub.beyond import batched, fast_lifting
from cvarsub.claims.machinery import cases
from cvarsub.paper import cuts, dcg, lifting, master, rasc, risk, scenarios, submodular
from cvarsub.paper.cuts import Cut
from cvarsub.solvers import models, scaling


@dataclass(frozen=True)
class Fault:
    """A wrong stand-in for `owner.name`, and the verdict that each claim must then reach."""

    owner: object
    name: str
    wrong: Callable
    verdicts: dict[str, str]


FAULTS = {}


def fault(owner, name, refuted, undecided="", holds=""):
    """Register a stand-in for `owner.name`. It gets the real one as its first argument.

    The other arguments are ids of claims. The fault makes those in `refuted` false. Those in
    `undecided` have a control that notices it. Those in `holds` lose their counterexample.
    """
    verdicts = dict.fromkeys(refuted.split(), "refuted")
    verdicts |= dict.fromkeys(undecided.split(), "undecided")
    verdicts |= dict.fromkeys(holds.split(), "holds")

    def register(wrong):
        FAULTS[wrong.__name__] = Fault(owner, name, wrong, verdicts)
        return wrong

    return register


def plant(monkeypatch, name):
    planted = FAULTS[name]
    real = getattr(planted.owner, planted.name)

    def stand_in(*arguments, **named):
        return planted.wrong(real, *arguments, **named)

    monkeypatch.setattr(planted.owner, planted.name, stand_in)


def shifted(cut, by):
    return replace(cut, coefficients={j: c + by for j, c in cut.coefficients.items()})


@fault(cuts, "expectation_cut", "prop1 eq7-near full-master bounds prop3 prop3-proof")
def cvar_for_the_mean(real, oracle, incumbent, alpha):
    here = oracle.cvar(incumbent, alpha)
    outside = oracle.ground_set - incumbent
    return Cut(
        "expectation", here, {j: oracle.cvar(incumbent | {j}, alpha) - here for j in outside}
    )


@fault(cuts, "expectation_cut", "eq7-dominates-eq15 eq7-near")
def valid_but_too_weak(real, *arguments):
    return shifted(real(*arguments), 1)


@fault(lifting, "relaxed_lifted_cut", "prop2 eq11 eq12-near lifting-order", undecided="prop2-proof")
def coefficient_from_the_wrong_set(real, oracle, incumbent, alpha, order):
    here = oracle.cvar(incumbent, alpha)
    return Cut("lifted", here, {j: oracle.cvar(incumbent | {j}, alpha) - here for j in order})


@fault(lifting, "greedy_lifted_cut", "algorithm2 lifting-order")
def greedy_set_never_grows(real, oracle, incumbent, alpha):
    order = sorted(oracle.ground_set - incumbent)
    return coefficient_from_the_wrong_set(None, oracle, incumbent, alpha, order)


@fault(lifting, "greedy_lifted_cut", "algorithm2")
def not_greedy(real, oracle, incumbent, alpha):
    order = sorted(oracle.ground_set - incumbent)
    return lifting.relaxed_lifted_cut(oracle, incumbent, alpha, order)


@fault(lifting, "exact_lifted_cut", "eq9", undecided="prop2-proof")
def exact_coefficients_too_large(real, *arguments):
    return shifted(real(*arguments), 1)


@fault(lifting, "exact_lifted_cut", "eq9", undecided="prop2-proof", holds="delta-nonnegative")
def negative_coefficients_hidden(real, *arguments):
    cut = real(*arguments)
    return replace(cut, coefficients={j: max(c, 0) for j, c in cut.coefficients.items()})


@fault(lifting, "exact_lifted_cut", "eq9 delta-nonnegative")
def exact_coefficients_too_small(real, *arguments):
    return shifted(real(*arguments), -1)


@fault(rasc, "count_probabilities", "prop4 cvar not-submodular", undecided="naive-cut")
def recursion_stops_one_early(real, miss):
    table = real(miss[:-1])
    return np.concatenate([table, 0 * table[:1]])


@fault(rasc, "count_probabilities", "prop4-time")
def recursion_starts_again_for_each_item(real, miss):
    return [real(miss[:i]) for i in range(len(miss) + 1)][-1]


@fault(rasc, "miss_probabilities", "coverage-submodular obs1-i prop4")
def only_the_first_two_sets_count(real, a, selection):
    return real(a, frozenset(sorted(selection)[:2]))


@fault(rasc, "miss_probabilities", "monotone")
def only_the_last_set_counts(real, a, selection):
    return real(a, frozenset(sorted(selection)[-1:]))


@fault(risk, "tail", "cvar cvar-conditional")
def boundary_atom_not_split(real, z, alpha):
    return [(value, p) for value, p in z if value <= risk.lower_var(z, alpha)]


@fault(risk, "cvar", "cvar obs1-ii")
def value_at_risk_less_a_margin(real, z, alpha):
    return risk.lower_var(z, alpha) - alpha


@fault(risk, "cvar", "cvar coherent")
def value_at_risk_itself(real, z, alpha):
    return risk.lower_var(z, alpha)


@fault(scenarios, "cvar_of_outcomes", "cvar eq5")
def best_outcomes_for_worst(real, outcomes, probabilities, alpha):
    return -real(-outcomes, probabilities, alpha)


@fault(risk, "upper_var", "var", holds="var-is-an-outcome")
def one_quantile_for_both(real, z, alpha):
    return risk.lower_var(z, alpha)


@fault(risk, "lower_var", "var var-is-an-outcome")
def quantile_between_outcomes(real, z, alpha):
    return real(z, alpha) + Fraction(1, 2)


@fault(submodular, "submodular_inequality", "eq4", undecided="naive-cut")
def gains_too_small(real, *arguments):
    return shifted(real(*arguments), -Fraction(1, 100))


@fault(cuts, "lshaped_cut", "eq15 eq15-bound eq7-dominates-eq15")
def the_bound_of_the_text(real, oracle, incumbent, alpha):
    cut = real(oracle, incumbent, alpha)
    jump = oracle.cvar(incumbent, 1) - cut.constant
    return replace(cut, coefficients=dict.fromkeys(cut.coefficients, jump))


@fault(master.ListedMaster, "__init__", "empty-master")
def cap_too_low(real, self, feasible, cap):
    real(self, feasible, cap / 2)


@fault(master.ListedMaster, "solve", "bounds prop3")
def master_picks_the_lowest_ceiling(real, self):
    return min(self.ceilings, key=self.ceiling)


@fault(dcg, "delayed_constraint_generation", "bounds prop3")
def stops_after_one_pass(real, *arguments):
    yield next(real(*arguments))


@fault(cuts, "expectation_cut", "prop1 eq7-near")
def wrong_from_the_seventh_set_on(real, oracle, incumbent, alpha):
    cut = real(oracle, incumbent, alpha)
    return replace(cut, coefficients={j: c * (1 + (j > 5)) for j, c in cut.coefficients.items()})


@fault(lifting, "greedy_choices", "algorithm2 floats")
def stops_after_six_sets(real, *arguments):
    return islice(real(*arguments), 6)


@fault(scaling, "trimmed", "solver-master")
def negative_coefficients_ignored(real, constant, coefficients, cap):
    return {j: min(c, max(cap - constant, 0)) for j, c in coefficients.items()}


@fault(fast_lifting, "_cut_by_rank", "fast-lifting")
def ranked_by_the_sum_alone(real, oracle, incumbent, alpha):
    order = sorted(oracle.ground_set - incumbent, key=lambda j: oracle.a[j].sum())
    return lifting.relaxed_lifted_cut(oracle, incumbent, alpha, order)


@fault(batched, "_counts_needed", "batched")
def one_count_too_few(real, miss, alpha):
    return real(miss, alpha) - 1


@fault(rasc, "miss_probabilities", "floats")
def single_precision(real, a, selection):
    return real(a, selection) if a.dtype == object else real(a.astype(np.float32), selection)


@fault(rasc, "miss_probabilities", "floats")
def a_rare_miss_is_no_miss(real, a, selection):
    miss = real(a, selection)
    return miss if a.dtype == object else np.where(miss < 1e-9, 0, miss)


@fault(models, "solve", "solver-loop solver-master")
def the_first_set_is_never_chosen(real, model):
    next(v for v in model.variables() if v.name == "x0").upBound = 0
    return real(model)


@fault(risk, "cvar_objective", "solver-eq5")
def off_by_a_hair(real, *arguments):
    return real(*arguments) + Fraction(1, 10**9)


def faults_with_their_claims():
    for name, planted in FAULTS.items():
        for id in planted.verdicts:
            yield name, id


def assert_caught(id, verdict):
    """The claim must finish, and leave its stated verdict for this one."""
    claim = replace(claims.claim(id), proof=None)
    finding = claim.run()
    assert finding.verdict != "unfinished", f"a crash is not a catch: {finding.witness}"
    assert finding.verdict == verdict != claim.stated
    if verdict != "holds":
        assert " fails" in finding.witness


@pytest.mark.parametrize(("name", "id"), list(faults_with_their_claims()))
def test_the_claim_goes_red_with_a_witness_or_loses_its_counterexample(name, id, monkeypatch):
    plant(monkeypatch, name)
    assert_caught(id, FAULTS[name].verdicts[id])


def test_a_crash_does_not_count_as_a_catch(monkeypatch):
    monkeypatch.setattr(cuts, "expectation_cut", lambda *_: 1 // 0)
    with pytest.raises(AssertionError, match="a crash is not a catch: ZeroDivisionError"):
        assert_caught("prop1", "refuted")


def test_every_fault_is_refuted_by_some_claim():
    for name, planted in FAULTS.items():
        assert "refuted" in planted.verdicts.values(), name


def test_every_claim_of_the_mathematics_has_a_fault_that_it_catches():
    caught = {id for _, id in faults_with_their_claims()}
    second_half = ("09", "1", "a-", "b-", "c-", "d-", "e-", "f-")  # these have tests of their own
    chapters = {c.id for c in claims.all_claims() if not c.chapter.startswith(second_half)}
    assert chapters == caught


@pytest.mark.parametrize(
    ("name", "id", "witness"),
    [
        ("cvar_for_the_mean", "prop1", "at α = 1/2, x̄ = {}, x = {1, 2}: 1/2 > 0"),
        ("coefficient_from_the_wrong_set", "prop2", "order = (1, 2), x = {1, 2}: 1/2 > 0"),
        ("recursion_stops_one_early", "prop4", "at x = {1}, c = 0: 1 ≠ 1/2"),
        ("boundary_atom_not_split", "cvar", "at α = 1/2, x = {}: 1 ≠ 1/2"),
    ],
)
def test_the_command_fails_and_shows_the_smallest_witness(name, id, witness, monkeypatch, cli):
    plant(monkeypatch, name)
    run = cli("verify", id, "--json")
    (record,) = run.json["claims"]
    assert (run.status, record["verdict"], record["evidence"]) == (1, "refuted", "counterexample")
    assert "on two-coins" in record["witness"]
    assert record["witness"].endswith(witness)


@pytest.mark.parametrize(
    ("name", "id"),
    [
        ("cvar_for_the_mean", "prop1"),
        ("only_the_first_two_sets_count", "prop4"),
    ],
)
def test_the_symbols_and_the_larger_cases_catch_what_an_instance_hides(name, id, monkeypatch):
    plant(monkeypatch, name)
    harmless = cases.coverage_case("certain", [[1, 0], [0, 1]], k=2, alphas=["1/2"])
    finding = claims.claim(id).run([harmless])
    assert finding.verdict == "refuted"
    assert finding.witness
    assert finding.fails_on != "certain"


def test_a_fault_leaves_the_other_claims_alone(monkeypatch):
    plant(monkeypatch, "cvar_for_the_mean")
    for id in ("obs1-i", "naive-cut", "eq15-bound", "lifting-order"):
        assert claims.claim(id).run().verdict == claims.claim(id).stated


def test_a_walk_marks_the_line_that_the_fault_breaks(monkeypatch, cli):
    plant(monkeypatch, "cvar_for_the_mean")
    run = cli("verify", "prop1")
    assert run.status == 1
    assert "but the book states: holds" in run.out
    assert "✗ 305/64 =" in run.out
