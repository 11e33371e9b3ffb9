from fractions import Fraction as F

import numpy as np
import pytest
from scipy.stats import poisson_binom

import cvarsub
import witness
from cvarsub import CoverageOracle, InputError


@pytest.mark.parametrize("seed", range(60))
def test_the_oracle_agrees_with_every_outcome_of_the_arcs(seed):
    a, _, alpha, _ = witness.random_coverage(seed, most_sets=3, most_items=3)
    exact, floats = CoverageOracle(a), CoverageOracle(np.array(a, float))
    selections = witness.subsets(len(a))
    truths = [witness.coverage_by_arcs(a, x) for x in selections]
    expected = [witness.tail_mean(truth, alpha) for truth in truths]
    assert [dict(exact.distribution(x)) for x in selections] == truths
    assert [witness.coverage_by_items(a, x) for x in selections] == truths
    assert exact.cvar_batch(selections, alpha) == expected
    assert all(type(exact.cvar(x, alpha)) is F for x in selections)
    assert floats.cvar_batch(selections, float(alpha)) == pytest.approx(expected, abs=1e-12)
    singles = {j: expected[j + 1] for j in range(len(a))}
    assert exact.cvar_with_each(frozenset(), range(len(a)), alpha) == singles


@pytest.mark.parametrize("seed", range(10))
def test_the_distribution_agrees_with_scipy(seed):
    a = np.random.default_rng(seed).uniform(0, 0.5, (3, 75))
    expected = poisson_binom(1 - np.prod(1 - a, axis=0)).pmf(range(76))
    z = CoverageOracle(a).distribution(frozenset({0, 1, 2}))
    assert z.probabilities == pytest.approx(expected, rel=1e-9)


def test_the_published_distribution():
    z = cvarsub.evaluate([[0.1, 0.2, 0.2]], [0], exact=True).distribution
    assert z.probabilities == (F("0.576"), F("0.352"), F("0.068"), F("0.004"))


def test_alpha_one_where_the_float_cdf_ends_below_one():
    found = cvarsub.evaluate([[0.3, 0.3]], [0], 1)
    assert (found.cvar, found.var) == (pytest.approx(0.6), 2)


def test_a_tiny_alpha_sees_a_tiny_chance_of_a_miss():
    # Both sets miss with probability 1e-14, which is one hundredth of the tail.
    found = cvarsub.evaluate([[1 - 1e-7], [1 - 1e-7]], [0, 1], 1e-12)
    assert found.cvar == pytest.approx(0.99, abs=1e-8)


@pytest.mark.parametrize(
    "a", [[[1.5]], [[-0.1]], [[float("nan")]], [], [0.5], [[1], [1, 0]], [["x"]]]
)
@pytest.mark.parametrize("exact", [False, True])
def test_a_bad_matrix_is_refused(a, exact):
    with pytest.raises(InputError):
        cvarsub.load(a, exact=exact)
