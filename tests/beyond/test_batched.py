from fractions import Fraction

import numpy as np
import pytest
from scipy.stats import poisson_binom

import witness
from cvarsub import clock
from cvarsub.beyond.batched import cvar_of_misses, cvar_of_outcomes

LEVELS = [1e-300, 1e-12, 0.05, 0.5, 0.9, 1 - 1e-12, 1.0]


@pytest.mark.parametrize("seed", range(30))
def test_agrees_with_every_outcome_of_every_item(seed):
    draw = np.random.default_rng(seed)
    choices = [0, 0, 1, 1, 1e-200, 1e-13, 1 - 1e-13, 0.1, 0.5, 0.7]
    miss = draw.choice(choices, (draw.integers(1, 5), draw.integers(1, 9)))
    counts = [witness.coverage_by_items([[1 - Fraction(q) for q in row]], {0}) for row in miss]
    for alpha in LEVELS:
        expected = [float(witness.tail_mean(atoms, alpha)) for atoms in counts]
        assert cvar_of_misses(miss, alpha) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(("m", "selections"), [(75, 900), (400, 80)])
def test_agrees_with_scipy_across_blocks(m, selections):
    draw = np.random.default_rng(m)
    miss = draw.random((selections, m)) ** draw.uniform(0.05, 8, (selections, 1))
    values = {alpha: cvar_of_misses(miss, alpha) for alpha in (1e-9, 0.05, 0.99)}
    for row in (0, selections // 2, selections - 1):
        atoms = dict(enumerate(poisson_binom.pmf(range(m + 1), 1 - miss[row])))
        for alpha, found in values.items():
            assert found[row] == pytest.approx(witness.tail_mean(atoms, alpha), rel=1e-11)


def test_takes_no_selections_and_no_items():
    assert cvar_of_misses(np.empty((0, 3)), 0.1).tolist() == []
    assert cvar_of_misses(np.empty((2, 0)), 0.1).tolist() == [0, 0]


def test_leaves_its_input_and_numpy_as_they_were_even_when_stopped():
    miss, size = np.full((1, 4), 0.5), np.getbufsize()
    cvar_of_misses(miss, 0.1)
    with clock.limit(0), pytest.raises(clock.TimeUp):
        cvar_of_misses(miss, 0.1)
    assert (miss == 0.5).all()
    assert np.getbufsize() == size


@pytest.mark.parametrize("seed", range(20))
def test_over_scenarios_it_is_the_average_of_the_tail(seed):
    draw = np.random.default_rng(seed)
    outcomes = draw.integers(-5, 6, (4, 12))
    weights = [1] * 12 if seed % 2 else [1, *draw.integers(0, 5, 11).tolist()]
    p = [Fraction(weight, sum(weights)) for weight in weights]
    for alpha in [*LEVELS, 0.25]:
        found = cvar_of_outcomes(outcomes.astype(float), np.array(p, float), alpha)
        for row, value in zip(outcomes.tolist(), found, strict=True):
            atoms = {z: sum(q for q, y in zip(p, row, strict=True) if y == z) for z in row}
            assert value == pytest.approx(witness.tail_mean(atoms, alpha), abs=1e-12)
