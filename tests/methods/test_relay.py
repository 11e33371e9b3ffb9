"""The hand-overs, with scripted methods on a clock that only they advance."""

import math
from types import SimpleNamespace

import pytest

import cvarsub
import witness
from cvarsub import clock
from cvarsub.errors import SolverError
from cvarsub.inputs.generators import sparse
from cvarsub.methods import choice, driver, relay
from cvarsub.methods.ledger import Ledger, Settings
from cvarsub.paper.problem import FeasibleSet, Problem

STEP = 1 / 8


class Race:
    """Each step takes STEP seconds, and writes its method's letter into `log`."""

    def __init__(self, monkeypatch):
        self.log = ""
        self.ledger = Ledger("a", ceiling=1.0)
        self.ledger.offer(frozenset(), 0.0)
        timer = SimpleNamespace(perf_counter=lambda: STEP * len(self.log))
        monkeypatch.setattr(relay, "time", timer)

    def runner(self, letter, steps, shrink=1.0):
        def method():
            for _ in range(steps):
                self.log += letter
                self.ledger.bound(shrink * self.ledger.upper)
                yield

        return relay.Runner(method(), self.ledger, epsilon=0)

    def run(self, hand_over, first, *helpers):
        hand_over.run(first, dict(zip(hand_over.helpers, helpers, strict=True)), self.ledger)
        return self.log, self.ledger.helpers


@pytest.fixture
def race(monkeypatch):
    return Race(monkeypatch)


def test_turns_double_and_the_helper_gets_its_share_of_each(race):
    found = race.run(relay.TakeTurns({"b": 2}), race.runner("a", 9), race.runner("b", 99))
    set_up = "a"
    assert found == (set_up + "aa" + "b" * 4 + "aaaa" + "b" * 8 + "aa", ["b"])


def test_the_run_is_over_when_the_helper_ends(race):
    found = race.run(relay.TakeTurns({"b": 2}), race.runner("a", 99), race.runner("b", 3))
    assert found == ("aaabbb", ["b"])


def test_several_helpers_take_their_turns_in_order(race):
    runners = race.runner("a", 99), race.runner("b", 99), race.runner("c", 3)
    found = race.run(relay.TakeTurns({"b": 2, "c": 1}), *runners)
    assert found == ("aaa" + "b" * 4 + "cc" + "aaaa" + "b" * 8 + "c", ["b", "c"])


def test_the_run_goes_on_without_a_helper_whose_solver_fails(race):
    def method():
        race.log += "b"
        yield
        raise SolverError("no")

    helper = relay.Runner(method(), race.ledger, epsilon=0)
    found = race.run(relay.TakeTurns({"b": 2}), race.runner("a", 12), helper)
    assert found == ("aaab" + "a" * 9, ["b"])


def test_a_method_that_closes_its_gap_keeps_every_turn(race):
    first = race.runner("a", 40, shrink=0.8)
    assert race.run(relay.TakeTurns({"b": 2}), first, race.runner("b", 9)) == ("a" * 40, [])


def test_to_find_a_first_selection_is_no_progress(race):
    def method():
        for step in range(99):
            race.log += "a"
            if step == 1:
                race.ledger.offer(frozenset(), 0.0)
            yield

    race.ledger.scored_best = None
    assert race.ledger.gap == math.inf
    first = relay.Runner(method(), race.ledger, epsilon=0)
    assert race.run(relay.TakeTurns({"b": 2}), first, race.runner("b", 1)) == ("aaab", ["b"])


def test_a_method_that_gives_way_never_returns(race):
    rule = relay.GiveWay("b", lambda ledger: len(race.log) >= 3)
    assert race.run(rule, race.runner("a", 99), race.runner("b", 5)) == ("aaabbbbb", ["b"])


def test_no_helper_is_called_once_the_bounds_have_met(race):
    rule = relay.GiveWay("b", lambda ledger: True)
    assert race.run(rule, race.runner("a", 3, shrink=0), race.runner("b", 5)) == ("a", [])


def test_a_helper_that_closes_the_gap_need_not_come_to_its_own_end(race):
    helper = race.runner("b", 99, shrink=0)
    assert race.run(relay.TakeTurns({"b": 2}), race.runner("a", 99), helper) == ("aaab", ["b"])


def test_a_helper_need_not_be_able_to_pause():
    a = [[1, 1, 0, 0], [0, 1, 1, 0], [0, 0, 1, 1], [1, 0, 0, 0]]
    problem = Problem(cvarsub.load(a).oracle, FeasibleSet.at_most(4, 2), 0.5)
    plan = choice.Plan("integer", relay.GiveWay("enumerate", lambda ledger: True))
    ledger = Ledger(plan.method)
    assert driver.run(plan, problem, Settings(), ledger, None) == "optimal"
    assert ledger.helpers == ["enumerate"]
    assert ledger.lower == max(witness.coverage_cvar(a, x, 1) for x in witness.subsets(4, 2))


@pytest.mark.parametrize(
    ("stop", "status"), [(KeyboardInterrupt, "interrupted"), (clock.TimeUp, "time_limit")]
)
def test_a_run_that_is_stopped_in_the_helper_names_both(monkeypatch, stop, status):
    def watch(ledger):
        if ledger.helpers:
            raise stop

    monkeypatch.setattr(relay, "has_too_many_nodes", lambda ledger, selections: True)
    found = cvarsub.solve(sparse(40, 40, 0), 4, watcher=watch)
    assert (found.status, found.method) == (status, "search+enumerate")
    assert len(found.selection) == 4
