"""What the audit's small problems do not reach. Mutation testing pointed to each of these."""

import numpy as np
import pytest

from cvarsub.methods.search import entropic
from cvarsub.methods.search.rules import Rules
from cvarsub.paper.problem import Constraint, FeasibleSet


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
