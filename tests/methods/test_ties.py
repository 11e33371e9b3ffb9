import random
from fractions import Fraction as F

import pytest

import cvarsub
import witness
from cvarsub.methods import driver, ties
from cvarsub.methods.ledger import Scored
from cvarsub.paper.problem import FeasibleSet, Problem

TIE = cvarsub.ScenarioTable([[1, 1], [1, 100]])


@pytest.mark.parametrize("climbing", [True, False])
@pytest.mark.parametrize("seed", range(40))
def test_the_best_mean_among_the_optima(monkeypatch, seed, climbing):
    monkeypatch.setattr(ties, "SECONDS", 600)
    if not climbing:  # the search must find it alone, or its proof is none
        monkeypatch.setattr(
            ties._TieBreaker, "climb", lambda self: setattr(self, "tie_seen", False)
        )
    a, k, _, rules = witness.random_coverage(seed)
    alpha = random.Random(seed).choice([F(1, 10**6), F(1, 100), F(1, 10)])
    feasible = [x for x in witness.subsets(len(a), k) if witness.satisfies(x, rules)]
    pairs = [(witness.coverage_cvar(a, x, alpha), witness.coverage_cvar(a, x, 1)) for x in feasible]
    constraints = [cvarsub.Constraint(*rule) for rule in rules]
    found = cvarsub.solve(a, k, alpha, constraints=constraints, exact=seed % 2 == 0)
    assert (found.cvar, found.expected) == pytest.approx(max(pairs, default=(None, None)))
    assert found.best_mean_proved is (True if feasible else None)
    assert not feasible or witness.satisfies(found.indices, rules)


def test_a_named_method_and_the_trace_are_left_alone():
    for result in (cvarsub.solve(TIE, 1, method="enumerate"), cvarsub.trace(TIE, 1, exact=True)):
        assert (result.indices, result.best_mean_proved, result.notes) == ((0,), None, ())
    assert cvarsub.solve(TIE, 1).indices == (1,)


def test_what_is_not_proved_is_said(cli, monkeypatch):
    monkeypatch.setattr(ties, "NODES", 0)
    assert "not proved" in cli("solve").out
    found = cli("solve", "--json").json
    assert (found["status"], found["best_mean_proved"]) == ("optimal", False)


def test_alpha_is_called_too_small_only_when_it_is():
    assert "too small" in cvarsub.solve(TIE, 1, 0.49).notes[0]
    assert "too small" in cvarsub.solve([[0.5], [0.6]], 1, 0.4).notes[0]
    assert cvarsub.solve(TIE, 1, 0.5).notes == cvarsub.solve([[0.5], [0.6]], 1, 0.41).notes == ()


def test_ctrl_c_keeps_the_better_mean_found_so_far(monkeypatch):
    def pressed(problem, settings, seconds):
        raise KeyboardInterrupt

    monkeypatch.setattr(driver, "_maximize_mean", pressed)
    found = cvarsub.solve(TIE, 1)
    assert (found.status, found.indices, found.best_mean_proved) == ("interrupted", (1,), False)


def prefer_from_nothing():
    """No set helps in the first scenario, so all tie. Each set has a scenario of its own."""
    table = cvarsub.ScenarioTable([[0, 1, 0, 0], [0, 0, 2, 0], [0, 0, 0, 3]])
    problem = Problem(table, FeasibleSet.at_most(3, 3), F(1, 4))
    nothing_found = ties.HighestMean(None, proved=False)
    return ties.break_ties(problem, Scored(frozenset(), F(0)), 600, lambda _: nothing_found)


def test_the_climb_goes_on_while_it_gains(monkeypatch):
    monkeypatch.setattr(ties, "NODES_IF_TIED", 0)
    assert prefer_from_nothing().best.selection == {0, 1, 2}


def test_the_search_keeps_to_its_budget_of_nodes(monkeypatch):
    monkeypatch.setattr(ties._TieBreaker, "climb", lambda self: None)
    assert prefer_from_nothing().proved
    monkeypatch.setattr(ties, "NODES_IF_TIED", 2)
    assert not prefer_from_nothing().proved


def test_a_fraction_is_not_above_its_own_float():
    assert F(1, 3) > 1 / 3
    assert not ties._above(F(1, 3), 1 / 3)
