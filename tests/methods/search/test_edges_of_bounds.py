"""What the audit's small problems do not reach. Mutation testing pointed to each of these."""

import numpy as np
import pytest

from cvarsub.beyond.weighted import WeightedCoverageOracle
from cvarsub.methods.ledger import Ledger, Settings
from cvarsub.methods.search import entropic, relaxation, run_search
from cvarsub.methods.search.rules import Rules
from cvarsub.paper.problem import Constraint, FeasibleSet, Problem


@pytest.mark.parametrize("tilt", [0.5, 2, 8])
def test_the_margin_reaches_a_peak_in_the_middle_of_a_cell(tilt):
    """One wide cell, whose line L runs from 0.15 at τ = 0.1 to 1 at 1."""
    left, right, most, rate = np.array([[0.1], [0.9], [7], [0.15]])
    margin = entropic.Binomials(0.05, left, right, most, rate).bound(tilt).margin
    tau = np.linspace(0.1, 0.9, 10_001)
    price = np.log(1 + (np.exp(tilt) - 1) * tau) / tilt
    line = 0.15 + 0.85 * (tau - 0.1) / 0.9
    assert margin == pytest.approx(7 * (price - line).max(), abs=1e-6)


def test_costs_that_each_fit_in_64_bits_but_not_together_do_not_overflow():
    costs = {j: 2**62 + j for j in range(5)}
    rules = Rules(FeasibleSet(5, [Constraint(costs, "<=", 2**62 + 9)]))
    assert rules.limit == 1
    assert relaxation.slacks_of(rules).dtype == float  # which is all that HiGHS takes


def test_every_block_of_binomials_is_worked_out():
    """One item that is missed with the chance τ < α has τ/α tail misses."""
    tau = np.linspace(0, 0.4, 3 * entropic.BINOMIALS_PER_BLOCK + 1)
    found = entropic.binomial_tail_misses(np.ones(len(tau), int), tau, 0.5)
    assert found == pytest.approx(tau / 0.5)


def test_the_cells_run_in_order_from_0_to_the_highest_chance():
    cells = entropic.Binomials.up_to(5, 0.1, tail_misses=0.5)
    assert (cells.left < cells.right).all()
    assert (cells.left[0], cells.right[-1]) == pytest.approx((0, 0.5))


def test_weights_that_are_all_0_still_give_a_feasible_selection():
    feasible = FeasibleSet(2, [Constraint({0: 1, 1: 1}, ">=", 2)])
    problem = Problem(WeightedCoverageOracle([[0.5], [0.5]], [0.0]), feasible, 0.5)
    ledger = Ledger("search")
    run_search(problem, Settings(heuristics=False), ledger)
    assert (ledger.best, ledger.upper) == ({0, 1}, 0)
