import itertools
import math
import random
from fractions import Fraction

import numpy as np
import pytest

import cvarsub
import witness
from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.beyond.tail_cut import missed_in_tail, tail_cut
from cvarsub.errors import InputError
from cvarsub.paper.cuts import expectation_cut
from cvarsub.paper.problem import Oracle
from cvarsub.paper.rasc import CoverageOracle
from cvarsub.paper.scenarios import ScenarioOracle


def tail_average(outcomes, alpha):
    """E_Q[gain], from triples (probability, the incumbent's reward, gain)."""
    total, room = 0, alpha
    for value in sorted({value for p, value, _ in outcomes if p}):
        tied = [(p, gain) for p, other, gain in outcomes if other == value]
        mass = sum(p for p, _ in tied)
        total += sum(p * gain for p, gain in tied) * min(room, mass) / mass
        room -= min(room, mass)
    return total / alpha


def coverage_coefficient(a, incumbent, j, alpha):
    miss = [
        math.prod((1 - a[s][i] for s in incumbent), start=Fraction(1)) for i in range(len(a[0]))
    ]
    outcomes = [
        (
            math.prod(1 - q if hit else q for q, hit in zip(miss, hits, strict=True)),
            sum(hits),
            sum(p for p, hit in zip(a[j], hits, strict=True) if not hit),
        )
        for hits in itertools.product((0, 1), repeat=len(miss))
    ]
    return tail_average(outcomes, alpha)


@pytest.mark.parametrize("seed", range(40))
def test_in_coverage_it_is_the_definition_valid_tight_and_never_weaker_than_7(seed):
    a, k, alpha, _ = witness.random_coverage(seed, most_sets=5)
    oracle, selections = CoverageOracle(a), witness.subsets(len(a))
    cvar = {x: witness.coverage_cvar(a, x, alpha) for x in selections}
    for incumbent in [*witness.subsets(len(a), k), selections[-1]]:
        cut, weaker = tail_cut(oracle, incumbent, alpha), expectation_cut(oracle, incumbent, alpha)
        assert cut.at(incumbent) == cvar[incumbent]
        assert all(cvar[x] <= cut.at(x) <= weaker.at(x) for x in selections)
        for j, coefficient in cut.coefficients.items():
            assert isinstance(coefficient, Fraction)
            assert coefficient == coverage_coefficient(a, incumbent, j, alpha)


@pytest.mark.parametrize("seed", range(30))
def test_floats_stay_accurate_at_and_near_0_and_1(seed):
    draw = random.Random(seed)
    edges = [0.0, 1.0, 1e-300, 1e-17, 1e-9, 1 - 1e-9, 1 - 2**-53, 0.5, 0.3]
    a = [[draw.choice(edges) for _ in range(5)] for _ in range(4)]
    exact = [[Fraction(p) for p in row] for row in a]
    for alpha in (1e-300, 1e-18, 1e-9, 0.05, 0.5, 1 - 1e-12, 1.0):
        for j, found in tail_cut(CoverageOracle(a), frozenset({0, 1}), alpha).coefficients.items():
            assert type(found) is float
            expected = coverage_coefficient(exact, {0, 1}, j, Fraction(alpha))
            assert found == pytest.approx(float(expected), abs=1e-12)


@pytest.mark.parametrize("alpha", [1e-300, 1e-30, 0.05])
def test_with_many_items_the_misses_in_the_tail_add_up_to_the_cvar(alpha):
    oracle = CoverageOracle(1 - np.random.default_rng(0).random((2, 1500)) ** 2)
    incumbent = frozenset({0})
    covered = oracle.m - missed_in_tail(oracle, incumbent, alpha).sum()
    assert covered == pytest.approx(oracle.cvar(incumbent, alpha), rel=1e-11)


@pytest.mark.parametrize("seed", range(30))
def test_over_scenarios_it_is_the_definition_and_valid(seed):
    draw = random.Random(seed)
    offers = [[draw.randint(-3, 2) for _ in range(8)] for _ in range(4)]
    weights = [1, *(draw.randint(0, 3) for _ in range(3))]
    p = [Fraction(weight, sum(weights)) for weight in weights]
    alpha = draw.choice([Fraction(1, 10**9), Fraction(1, 3), p[0], Fraction(1)])

    def sigma(x, s):
        return sum(max([-2, *(offers[j][c] for j in x)]) for c in (2 * s, 2 * s + 1))

    columns = [-2] * 8, [0, 0, 1, 1, 2, 2, 3, 3]
    for x in witness.subsets(4, 2):
        cut = tail_cut(ScenarioOracle(4, sigma, p), x, alpha)
        assert cut == tail_cut(ScenarioTable(offers, p, *columns), x, alpha)
        rounded = tail_cut(ScenarioTable(np.array(offers, float), p, *columns), x, float(alpha))
        assert rounded.coefficients == pytest.approx(cut.coefficients, abs=1e-12)
        for j, coefficient in cut.coefficients.items():
            outcomes = [(p[s], sigma(x, s), sigma(x | {j}, s) - sigma(x, s)) for s in range(4)]
            assert coefficient == tail_average(outcomes, alpha)
        for y in witness.subsets(4):
            outcomes = [(p[s], sigma(y, s), sigma(y, s)) for s in range(4)]
            assert cut.at(y) >= tail_average(outcomes, alpha)


def test_over_scenarios_it_can_be_weaker_than_7():
    oracle, half = ScenarioTable([[10, 1]], baseline=[0, 1]), Fraction(1, 2)
    assert tail_cut(oracle, frozenset(), half).coefficients == {0: 10}
    assert expectation_cut(oracle, frozenset(), half).coefficients == {0: Fraction(11, 2)}


@pytest.mark.parametrize(("seed", "exact"), [(s, s > 3) for s in range(20)])
def test_algorithm_1_reaches_the_optimum_with_it(seed, exact):
    a, k, alpha, _ = witness.random_coverage(seed)
    found = cvarsub.trace(a, k, alpha, cuts="tail", exact=exact)
    assert found.status == "optimal"
    assert abs(found.cvar - witness.optimum(a, k, alpha)) <= (0 if exact else 1e-6)


def test_an_oracle_without_outcomes_is_refused():
    class Size(Oracle):
        def cvar(self, selection, alpha):
            return len(selection)

    with pytest.raises(InputError, match="with Size, use expectation or lifted"):
        tail_cut(Size(2), frozenset(), 0.5)


def test_the_command_derives_each_coefficient(cli, tmp_path):
    lines = cli("cut", "--select", "Church,Mill", "--cuts", "tail", "--exact").out.splitlines()
    rows = [" ".join(line.split()) for line in lines]
    assert {"Ash 3/16 3/4", "Peak 21/16 3/4 × 3/4 + 1 × 3/4"} <= set(rows)
    table = tmp_path / "table.csv"
    table.write_text("scenario,set,value\ndry,A,1\nwet,A,5\ndry,B,8\nwet,B,9\n")
    out = " ".join(cli("cut", table, "--select", "A", "--cuts", "tail", "--alpha", 0.5).out.split())
    assert "1 scenario of 2" in out
    assert out.endswith("B 8 7")
