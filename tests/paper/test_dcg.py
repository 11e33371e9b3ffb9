import dataclasses
import itertools
import random
from fractions import Fraction as F

import pytest

import cvarsub
import witness
from cvarsub import Constraint, Cut, InputError, ScenarioOracle
from cvarsub.paper.problem import FeasibleSet

FAMILIES = ["expectation", "lifted", "lshaped", "expectation,lifted"]


@pytest.mark.parametrize("exact", [False, True], ids=["cbc", "exact"])
@pytest.mark.parametrize("seed", range(200))
def test_every_family_ends_at_the_enumerated_optimum(seed, exact):
    a, k, alpha, rules = witness.random_coverage(seed)
    best = witness.optimum(a, k, alpha, rules)
    slack = 0 if exact else 1e-8
    for cuts in FAMILIES:
        constraints = [Constraint(*rule) for rule in rules]
        result = cvarsub.trace(
            a, k, alpha, cuts=cuts, constraints=constraints, exact=exact, epsilon=0
        )
        if best is None:
            assert (result.status, result.selection, result.upper_bound) == (
                "infeasible",
                None,
                None,
            )
            continue
        assert result.status == "optimal"
        assert len(result.indices) <= k
        assert witness.satisfies(result.indices, rules)
        assert abs(result.cvar - best) <= slack
        assert abs(witness.coverage_cvar(a, result.indices, alpha) - best) <= slack
        assert all(s.lower_bound - slack <= best <= s.upper_bound + slack for s in result.steps)
        for before, after in itertools.pairwise(result.steps):
            assert before.lower_bound <= after.lower_bound
            assert before.upper_bound + slack >= after.upper_bound


@pytest.mark.parametrize("seed", range(40))
def test_a_readers_oracle_with_negative_rewards_at_any_scale(seed):
    draw = random.Random(seed)
    scale, shift = draw.choice([F(1, 10**6), 1, 10**6]), draw.choice([0, -1000, 50])
    offers = [[draw.randint(0, 30) for _ in range(4)] for _ in range(6)]

    def sigma(selection, i):
        return scale * (shift - 7 * i + min(sum(offers[j][i] for j in selection), 40))

    def truth(x):
        return F(sum(sorted(sigma(x, i) for i in range(4))[:2]), 2)

    result = cvarsub.trace(ScenarioOracle(6, sigma, [0.25] * 4), 2, 0.5, epsilon=0)
    assert result.status == "optimal"
    assert truth(result.indices) == max(map(truth, witness.subsets(6, 2)))


@pytest.mark.parametrize("cuts", FAMILIES)
@pytest.mark.parametrize("winner", range(4))
@pytest.mark.parametrize("step", [1e-5, 2e-6])
def test_optima_a_hair_apart(cuts, winner, step):
    a = [[0.5 + step * (j == winner), *[1] * 20] for j in range(4)]
    assert cvarsub.trace(a, 1, 1, cuts=cuts).indices == (winner,)


def test_exact_arithmetic_separates_what_floats_cannot():
    a = [[F(1, 2)], [F(1, 2) + F(1, 10**30)], [F(1, 2)]]
    assert cvarsub.trace(a, 1, 1, exact=True).indices == (1,)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("k", [0, 3, 10**30])
def test_no_sets_and_all_sets(k, exact):
    a = [[F(1, 2), 0], [0, F(3, 4)], [0, 0]]
    result = cvarsub.trace(a, k, F(1, 2), exact=exact)
    assert (result.status, result.cvar) == ("optimal", witness.optimum(a, k, F(1, 2)))


def test_a_constraint_broken_by_less_than_the_solvers_tolerance_is_still_broken():
    hair = Constraint({0: 1, 1: 1 + F(1, 10**14)}, "<=", 2)
    assert cvarsub.trace([[1, 0], [0, 1]], 2, 1, constraints=[hair]).cvar == 1


def test_decimal_costs_fit_a_decimal_budget():
    fits = Constraint({0: 0.1, 1: 0.2}, "<=", 0.3)
    assert cvarsub.trace([[1, 0], [0, 1]], alpha=1, constraints=[fits]).cvar == 2


@pytest.mark.parametrize("seed", range(50))
def test_the_feasible_set_lists_its_members(seed):
    a, _, _, rules = witness.random_coverage(seed)
    listed = FeasibleSet(len(a), [Constraint(*rule) for rule in rules]).selections()
    assert listed == [x for x in witness.subsets(len(a)) if witness.satisfies(x, rules)]


def test_a_cut_that_is_not_tight_is_reported_and_does_not_loop():
    with pytest.raises(InputError, match="tight"):
        cvarsub.trace(cuts=lambda oracle, incumbent, alpha: Cut("loose", 3.5, {}))


def test_a_cut_below_a_known_value_is_reported():
    with pytest.raises(InputError, match="not valid"):
        cvarsub.trace(cuts=lambda oracle, incumbent, alpha: Cut("low", -1, {}))


def test_iterations_are_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        cvarsub.trace(exact=True).steps[0].cvar = 0
