"""Scaling changes the units, and never which binary vectors are feasible or best."""

import random
from fractions import Fraction as F

import pytest

from cvarsub.paper.cuts import Cut
from cvarsub.solvers import scaling
from witness import subsets


@pytest.mark.parametrize("seed", range(20))
def test_a_scaled_row_admits_the_same_vectors_and_has_no_large_number(seed):
    draw, size = random.Random(seed), F(10) ** (40 * seed - 400)
    a = {j: draw.choice([-4, -2, -1, 1, 2, 4]) * size for j in range(seed % 5)}
    for b in (-(10**500), *(step * size / 2 for step in range(-20, 21)), 10**500):
        new_a, new_b = scaling.scaled_row((a, F(b)), 4)
        assert max(map(abs, new_a.values()), default=1) == 1
        assert -5 <= new_b <= 4
        for x in subsets(4):
            assert (sum(new_a.get(j, 0) for j in x) <= new_b) == (sum(a.get(j, 0) for j in x) <= b)


@pytest.mark.parametrize("seed", range(20))
def test_scaled_cuts_give_every_vector_the_same_ceiling_in_new_units(seed):
    draw, cap = random.Random(seed), 10**6 + 30
    cuts = [
        Cut("", 10**6 + draw.randint(0, 20), {j: draw.randint(-20, 90) for j in range(4)})
        for _ in range(3)
    ]
    zero = min(cut.constant for cut in cuts)
    new_cap, new_cuts = scaling.scaled_cuts(cap, cuts)
    for x in subsets(4):
        old = min(cap, *(cut.at(x) for cut in cuts))
        new = min(new_cap, *(Cut("", *cut).at(x) for cut in new_cuts))
        assert new == pytest.approx((old - zero) / (cap - zero))


def test_a_scale_reads_0_and_1_at_its_ends_and_keeps_the_unit_if_they_meet():
    scale = scaling.Scale(-2, 6)
    assert ([scale.scaled(v) for v in (-2, 0, 6)], scale.unscaled(0.25)) == ([0, 0.25, 1], 0)
    assert scaling.Scale(5, 5).scaled(7) == 2
