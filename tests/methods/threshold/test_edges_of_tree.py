"""What the audit's small problems do not reach. Mutation testing pointed to each of these."""

from itertools import islice

import highspy
import numpy as np

from cvarsub import ScenarioTable
from cvarsub.methods import threshold
from cvarsub.methods.ledger import Ledger, Settings
from cvarsub.methods.threshold.program import Program
from cvarsub.methods.threshold.pruning import grain_of
from cvarsub.paper.problem import FeasibleSet, Problem

HOURS = [[9, 0, 1, 10, 10, 1], [12, 3, 11, 0, 1, 0], [2, 0, 11, 5, 4, 4], [1, 12, 11, 10, 2, 0]]
LEAKS = Problem(ScenarioTable(np.array(HOURS, float)), FeasibleSet.at_most(4, 2), 1 / 3)
"""The book's six leaks. The best pair is the first set with the last, and has the CVaR 5."""


def test_it_ends_at_the_optimum_even_if_highs_always_fails(monkeypatch):
    failed = highspy.HighsModelStatus.kSolveError
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda self: failed)
    ledger = Ledger("threshold")
    list(islice(threshold.tree_steps(LEAKS, Settings(), ledger), 2000))
    assert ledger.closed(1e-6)
    assert ledger.best == {0, 3}


def test_the_iterations_are_the_linear_programs(monkeypatch):
    solves = []
    real = Program.solve
    monkeypatch.setattr(Program, "solve", lambda *given: solves.append(1) or real(*given))
    ledger = Ledger("threshold")
    list(threshold.tree_steps(LEAKS, Settings(), ledger))
    assert ledger.iterations == len(solves) > 0


def test_a_node_is_dropped_unsolved_if_lb_has_risen_while_it_waited():
    ledger = Ledger("threshold")
    tree = threshold.plant(LEAKS, Settings(epsilon=20), ledger)
    ledger.offer(frozenset(), 0.0)
    assert not tree.step()
    assert ledger.iterations == 0
    assert 5 <= ledger.upper <= 20


def test_a_tiny_offer_is_not_taken_for_0():
    assert grain_of(ScenarioTable([[1.0, 1e-9]], baseline=[-1.0, -1.0]), np.ones(2)) == 0
