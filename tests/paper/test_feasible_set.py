"""𝒳 against its definition: try every subset on every constraint."""

import random

import pytest

import witness
from cvarsub.paper.problem import Constraint, FeasibleSet


@pytest.mark.parametrize("seed", range(3))
def test_membership_and_the_listing_agree_with_the_constraints(seed):
    draw = random.Random(seed)
    subsets = list(witness.subsets(5, 5))
    for _ in range(20):
        rules = []
        for _ in range(draw.randint(0, 3)):
            coefficients = {j: draw.randint(-3, 3) for j in draw.sample(range(5), 3)}
            rules.append((coefficients, draw.choice(["<=", ">=", "="]), draw.randint(-1, 2)))
        feasible = FeasibleSet(5, [Constraint(*rule) for rule in rules])
        members = [x for x in subsets if witness.satisfies(x, rules)]
        assert [x for x in subsets if x in feasible] == members
        assert feasible.selections() == sorted(members, key=lambda x: (len(x), sorted(x)))
