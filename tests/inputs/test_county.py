import hashlib
from math import comb

import numpy as np
import pytest
from scipy.stats import poisson_binom

import cvarsub


def test_the_county_is_the_same_everywhere():
    a = cvarsub.load("county", exact=True).oracle.a
    percents = bytes(int(100 * chance) for chance in a.flat)
    assert hashlib.sha256(percents).hexdigest()[:16] == "9e8488568044a7e7"


def test_it_has_over_ten_million_selections_and_greedy_misses_the_best():
    county = cvarsub.load("county")
    assert comb(county.oracle.n, county.k) > 10_000_000
    best = cvarsub.solve(county, cuts="tail", method="dcg")
    assert best.status == "optimal"
    assert best.selection == cvarsub.solve(county, method="search").selection
    assert best.cvar > cvarsub.solve(county, method="greedy").cvar + 1

    heard = 1 - np.prod(1 - county.oracle.a[list(best.indices)], axis=0)
    counts = np.arange(len(heard) + 1)
    chances = poisson_binom.pmf(counts, heard)
    by_formula_2 = max(eta - chances @ np.maximum(eta - counts, 0) / 0.1 for eta in counts)
    assert best.cvar == pytest.approx(by_formula_2)
