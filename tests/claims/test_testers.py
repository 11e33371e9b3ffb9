import itertools
import math
import random
from fractions import Fraction as F

import numpy as np
import pytest

import cvarsub
import witness
from cvarsub import Cut, InputError
from cvarsub.claims import check_family, check_inequality, check_monotone, check_submodular
from cvarsub.claims.paper.expectation import naive_cut
from cvarsub.paper.cuts import expectation_cut

COINS = [[F(1, 2)], [F(1, 2)]]


@pytest.mark.parametrize("seed", range(40))
def test_an_inequality_gets_the_smallest_and_then_the_worst_counterexample(seed):
    a, k, alpha, _ = witness.random_coverage(seed, most_sets=5, most_items=3)
    draw = random.Random(seed)
    terms = {j: F(draw.randint(0, 20), 10) for j in range(len(a))}
    excess = {
        x: witness.coverage_cvar(a, x, alpha) - sum(terms[j] for j in x)
        for x in witness.subsets(len(a), k)
    }
    broken = sorted((len(x), -by) for x, by in excess.items() if by > 0)
    report = check_inequality(a, 0, terms, k=k, alpha=alpha)
    assert bool(report) == (not broken)
    found = report.counterexample
    if found is not None:
        assert (len(found.sets["x"]), found.right - found.left) == broken[0]
    else:
        assert report.checked == len(excess)


def test_fractions_have_no_tolerance_and_floats_have_that_of_rounding():
    assert check_inequality("example", "9/4")
    short = check_inequality("example", F(9, 4) - F(1, 10**30))
    assert short.counterexample.sets == {"x": ("Church", "Mill")}
    for cut in cvarsub.cut([[0.1, 0.7], [0.3, 0.9], [0.6, 0.2]], [0], 0.3):
        assert check_inequality([[0.1, 0.7], [0.3, 0.9], [0.6, 0.2]], cut, alpha=0.3)
    assert not check_inequality("example", 2.249999, exact=False)


def test_constraints_decide_where_an_inequality_must_hold():
    assert check_inequality(COINS, 0, alpha="1/2", k=1)
    assert check_inequality(COINS, 0, alpha="1/2", constraints=[cvarsub.Constraint({0: 1}, "=", 0)])
    assert str(check_inequality(COINS, 0, {"1": "1/4"}, alpha="1/2")) == (
        "fails: CVaR is 1/2 at x = {1, 2}, but the inequality allows only 1/4"
    )


def test_a_family_must_be_valid_and_tight():
    assert str(check_family("example", expectation_cut)) == "holds in all 256 cases"
    naive = check_family(COINS, naive_cut, alpha="1/2").counterexample
    assert (naive.sets, naive.left, naive.right) == ({"x̄": (), "x": ("1", "2")}, F(1, 2), 0)
    assert "is not tight" in str(check_family(COINS, lambda *_: Cut("loose", 1, {})))


@pytest.mark.parametrize("seed", range(60))
def test_set_functions_against_the_definitions_over_all_pairs(seed):
    draw = random.Random(seed)
    sets = witness.subsets(4)
    f = {x: 9 * len(x) - len(x) ** 2 for x in sets}
    f[draw.choice(sets)] += draw.randint(-5, 5)
    nested = [(s, t) for s, t in itertools.product(sets, repeat=2) if s <= t]
    falls = [len(t) for s, t in nested if f[s] > f[t]]
    rises = [
        len(t) for s, t in nested for j in sets[-1] - t if f[t | {j}] - f[t] > f[s | {j}] - f[s]
    ]
    for check, sizes in ((check_monotone, falls), (check_submodular, rises)):
        found = check(f.__getitem__, 4).counterexample
        assert (found and len(found.sets["T"])) == min(sizes, default=None)
        assert not found or found.left > found.right


def test_elements_may_have_names_and_values_may_be_floats():
    weights = {"a": 0.1, "b": 0.2, "c": 0.3, "d": 1e12 / 3}
    assert check_submodular(lambda x: sum(weights[j] for j in x), weights)
    assert check_submodular(lambda x: math.sqrt(len(x)), np.int64(5))
    assert check_monotone(lambda x: np.bool_(len(x) > 1), 3)
    assert str(check_submodular(lambda x: x >= {"left", "right"}, ["left", "right"])) == (
        "fails: j = right adds 0 to S = {}, but 1 to the larger T = {left}"
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: check_monotone(len, 15), "the limit is 14"),
        (lambda: check_monotone(len, itertools.count()), "the limit is 14"),
        (lambda: check_monotone(len, -1), "0 or more"),
        (lambda: check_monotone(len, "aa"), "listed twice"),
        (lambda: check_monotone(lambda x: math.nan, 2), r"f\({}\) must be a finite number"),
        (lambda: check_submodular(lambda x: None, 2), "not None"),
        (lambda: check_inequality("example", 1, {"Mil": 1}), "did you mean"),
        (lambda: check_inequality("example", 1, {"Church": 1, 0: 1}), "two coefficients"),
        (lambda: check_inequality("example", 1, [1, 2]), "must be a dict"),
        (lambda: check_inequality("example", Cut("", 1, {}), {}), "not both"),
        (lambda: check_inequality("example", 1, constraints="Mill >= 2"), "nothing to check"),
        (lambda: check_family("example", lambda *_: 3), "must return a Cut"),
        (lambda: check_family([[F(1, 2)]] * 9, expectation_cut), "the limit is 500"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
