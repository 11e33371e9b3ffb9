"""The entropic bound, where it is nearest to failing: on shifted binomial counts."""

from fractions import Fraction

import numpy as np
import pytest

import witness
from cvarsub.inputs.generators import uniform
from cvarsub.methods.search.entropic import Binomials, binomial_tail_misses, tightest
from cvarsub.paper.rasc import CoverageOracle

M = 20


def cvar(miss, alpha):
    return np.array(CoverageOracle(np.zeros((1, miss.shape[1]))).cvar_of_misses(miss, alpha))


def hard_cases():
    draw = np.random.default_rng(0)
    missed, covered = np.sort(draw.integers(0, M + 1, (2, 6000, 1)), axis=0)
    missed[::2], covered[::3] = 0, M
    tau = np.sin(draw.random((6000, 1)) * np.pi / 2) ** 2
    binomial = np.where(np.arange(M) < missed, 1, np.where(np.arange(M) < covered, tau, 0))
    return np.vstack([binomial, draw.random((2000, M)) ** draw.lognormal(size=(2000, 1))])


@pytest.mark.parametrize("alpha", ["1/1000000000000", "1/20", "1/2", "99/100"])
def test_binomial_tail_misses_match_the_definition(alpha):
    alpha = Fraction(alpha)
    pairs = [(n, Fraction(tau, 10)) for n in (1, 2, 7) for tau in (0, 1, 5, 9)]
    truth = [n - witness.coverage_cvar([[1 - tau] * n], {0}, alpha) for n, tau in pairs]
    items, tau = np.array([n for n, _ in pairs]), np.array([float(tau) for _, tau in pairs])
    assert binomial_tail_misses(items, tau, float(alpha)) == pytest.approx(np.array(truth, float))


@pytest.mark.parametrize("alpha", [1e-9, 0.05, 0.6])
def test_the_margin_is_enough_and_little_more(alpha):
    miss = hard_cases()
    values = cvar(miss, alpha)
    for loss in (6, 15, 20):
        binomials, within = Binomials.up_to(M, alpha, loss), M - values <= loss
        for tilt in (0.05, 1, 3, 30):
            spare = (binomials.bound(tilt).ceiling(miss) - values)[within].min()
            assert 0 <= spare < (0.5 if alpha > 1e-9 else 1.5)


@pytest.mark.parametrize("alpha", [1e-9, 0.05, 0.6])
def test_the_margin_is_enough_for_sets_that_cover_little(alpha):
    miss = hard_cases()
    for most in (3, 10):
        sets = miss[(1 - miss).sum(axis=1) < most]
        for tilt in (0.3, 2, 8):
            bound = Binomials.up_to(M, alpha, M).bound_for(sets, 1, tilt)
            assert (bound.ceiling(sets) >= cvar(sets, alpha)).all()


def test_it_closes_most_of_the_gap_between_the_mean_and_cvar():
    sets = 1 - uniform(5, 75, 0)
    miss = sets.prod(axis=0)
    value, mean = cvar(miss[None], 0.05)[0], (1 - miss).sum()
    assert (
        0 <= tightest(sets, 5, 0.05, miss, 75 - value).ceiling(miss) - value < (mean - value) / 10
    )
