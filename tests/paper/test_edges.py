"""Each guard of `paper` on both sides of its limit, and the kind of number that comes back."""

import math
from fractions import Fraction as F

import numpy as np
import pytest

import witness
from cvarsub import InputError, clock
from cvarsub.errors import SolverError
from cvarsub.paper import cuts, lifting, rasc, risk, scenarios, submodular
from cvarsub.paper.arithmetic import as_array, as_fraction, as_fractions, rounding
from cvarsub.paper.problem import Constraint, DistributionOracle, FeasibleSet, Problem
from cvarsub.paper.rasc import CoverageOracle
from cvarsub.paper.risk import Distribution
from cvarsub.paper.scenarios import ScenarioOracle
from cvarsub.solvers import models

NONE, HALF = frozenset(), F(1, 2)


def kinds(numbers):
    return {type(number) for number in np.ravel(numbers).tolist()}


def test_exact_numbers_stay_exact_and_one_float_makes_all_floats():
    for exact in ([1, 2], [True, False], np.array([1], np.uint8), [HALF, 1]):
        assert kinds(as_array(exact)) == {F}
        assert as_array(exact).tolist() == list(exact)
    assert as_array([HALF, 0.5]).dtype == as_array(np.ones(1, np.float32)).dtype == float
    assert as_fractions(np.empty(0)).dtype == object
    assert (as_fraction(True), as_fraction(0.1)) == (1, F(1, 10))


def test_rounding_is_nothing_if_exact_and_else_a_billionth_of_the_size():
    assert rounding(1, HALF) == 0
    assert [rounding(0.0), rounding(1, -1e6)] == pytest.approx([1e-9, 1e-3])


def test_each_cut_names_its_family():
    oracle = CoverageOracle([[HALF]])
    made = [
        cuts.expectation_cut(oracle, NONE, 1),
        cuts.lshaped_cut(oracle, NONE, 1),
        lifting.exact_lifted_cut(oracle, NONE, 1, [0], FeasibleSet(1)),
        lifting.relaxed_lifted_cut(oracle, NONE, 1, [0]),
        lifting.greedy_lifted_cut(oracle, NONE, 1),
        submodular.submodular_inequality(len, oracle.ground_set, NONE),
    ]
    names = "expectation lshaped exact lifted lifted submodular"
    assert [cut.family for cut in made] == names.split()


def test_with_no_feasible_point_the_exact_coefficient_is_zero():
    oracle, feasible = (
        CoverageOracle([[1], [1]]),
        FeasibleSet.at_most(2, 1, [Constraint({1: 1}, "=", 0)]),
    )
    assert lifting.exact_lifted_cut(oracle, frozenset({0}), 1, [1], feasible).coefficients == {1: 0}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: as_fraction("1/0"), "finite"),
        (lambda: risk.check_alpha(0), "alpha"),
        (lambda: risk.check_alpha(1.5), "alpha"),
        (lambda: risk.check_probabilities([F(3, 2), -HALF]), "not 3/2"),
        (lambda: risk.check_probabilities([HALF, HALF + F(1, 10**30)]), "sum to 1"),
        (lambda: risk.check_probabilities([HALF, HALF - F(1, 10**30)]), "sum to 1"),
        (lambda: risk.check_probabilities([1 + F(1, 10**30)]), "lie in"),
        (lambda: Distribution({-math.inf: 1}), "finite"),
        (lambda: Constraint({}, "<", 0), "sense"),
        (lambda: FeasibleSet(2, [Constraint({2: 1}, "<=", 0)]), "sets are 0 to 1"),
        (lambda: FeasibleSet(2).selections(3), "too large"),
        (lambda: Problem(CoverageOracle([[1]]), FeasibleSet(2), 1), "1 sets"),
        (lambda: CoverageOracle([[]]), "a row for each set"),
        (lambda: CoverageOracle([[0, 1.5], [2, 0]]), "row 1, column 2"),
        (lambda: CoverageOracle([[-0.5]]), "not -0.5"),
        (lambda: ScenarioOracle(1, lambda x, i: math.nan, [1]).cvar(NONE, 1), "finite"),
    ],
)
def test_past_a_limit_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_at_a_limit_is_allowed():
    assert len(FeasibleSet(2).selections(4)) == 4
    assert dict(Distribution({0: 0, 1: 1})) == {1: 1}
    for total in (1 - 1e-12, 1 + 1e-12):
        assert Distribution({0: total}).values == (0,)
    assert Constraint({0: 0, 1: 1}, "<=", 0).coefficients == {1: 1}


def test_a_listing_looks_no_further_than_a_later_set_can_make_good():
    """Set 0 breaks the row, and only the last two together mend it."""
    feasible = FeasibleSet(4, [Constraint({0: 2, 2: -1, 3: -1}, "<=", 0)])
    assert [x for x in feasible.selections() if 0 in x] == [{0, 2, 3}, {0, 1, 2, 3}]
    assert FeasibleSet(3, [Constraint({0: 1, 1: 1, 2: 1}, "<=", 0)]).selections(1) == [NONE]
    assert FeasibleSet(3, [Constraint({2: 1}, "<=", -HALF)]).selections(1) == []
    assert FeasibleSet(2, [Constraint({0: 1}, "<=", -1)]).selections(1) == []


def test_rasc_is_problem_14():
    problem = rasc.rasc([[HALF], [1]], 1, HALF)
    assert (problem.feasible.selections(), problem.alpha) == ([NONE, {0}, {1}], HALF)
    assert problem.oracle.cvar(frozenset({1}), HALF) == 1


def test_an_oracle_needs_only_its_distribution():
    class Coin(DistributionOracle):
        def distribution(self, selection):
            return Distribution({0: HALF, 1 + len(selection): HALF})

    assert Coin(2).cvar_with_each(NONE, [1, 0], F(3, 4)) == {0: F(2, 3), 1: F(2, 3)}
    with clock.limit(0), pytest.raises(clock.TimeUp):
        Coin(1).cvar_batch([NONE], 1)


def test_the_oracles_answer_in_the_arithmetic_of_their_data():
    one = frozenset({0})
    for alpha in (F(1, 4), HALF, 1):
        assert kinds(CoverageOracle([[0.75]]).cvar_batch([one, NONE], alpha)) == {float}
        assert kinds(CoverageOracle([[F(3, 4)]]).cvar_batch([one, NONE], alpha)) == {F}
        for reward, chance, kind in ((1, HALF, F), (1.0, HALF, float), (1, 0.5, float)):
            oracle = ScenarioOracle(1, lambda x, i, r=reward: r * i, [chance] * 2)
            assert type(oracle.cvar(one, alpha)) is kind
    assert CoverageOracle([[1, 1]]).cvar_batch([], 1) == []


def test_a_count_that_is_possible_is_kept_and_one_that_is_not_is_left_out():
    a = [[1e-200, 1e-200, 1, 0]]
    assert CoverageOracle(a).distribution(frozenset({0})).values == (1, 2, 3)
    for a, sure in (([[1.0, 1.0]], 2), ([[1.0], [1.0]], 1)):
        assert CoverageOracle(a).distribution(frozenset(range(len(a)))).values == (sure,)
    z = CoverageOracle([[F(1, 10**400)]]).distribution(frozenset({0}))
    assert z.probabilities[1] == F(1, 10**400)


def test_at_alpha_one_a_rare_large_reward_counts_in_full():
    z = Distribution({0: 1.0, 1e20: 1e-20})
    assert (risk.lower_var(z, 1), risk.mean(z)) == (1e20, 1)
    assert ScenarioOracle(1, lambda x, i: 1e20 * i, [1.0, 1e-20]).cvar(NONE, 1) == 1


def test_a_float_cdf_that_ends_below_alpha_gives_the_largest_value():
    z, alpha = Distribution({0: 0.25, 1: 0.25, 2: 0.5 - 1e-10}), 1 - 1e-11
    assert (risk.lower_var(z, alpha), risk.upper_var(z, alpha)) == (2, 2)
    table = np.array(z.probabilities)[:, None]
    assert rasc.cvar_of_counts(table, alpha)[0] == pytest.approx(1.25, abs=1e-11)


def test_only_rounding_counts_as_being_on_a_step():
    assert risk.lower_var(Distribution({0: 0.5, 1: 0.5}), 0.5 + 1e-11) == 1
    coin, hair = Distribution({0: HALF, 1: HALF}), F(1, 10**30)
    assert (risk.lower_var(coin, HALF + hair), risk.upper_var(coin, HALF - hair)) == (1, 0)
    assert risk.lower_var(Distribution({0: 0.7, 1: 0.1, 2: 0.2}), F(4, 5)) == 1
    assert risk.lower_var(Distribution({0: F(1, 10), 1: F(9, 10)}), 0.1) == 0


def test_probabilities_that_are_a_little_off_are_scaled_to_sum_to_one():
    oracle = ScenarioOracle(1, lambda x, i: 1.0, [0.5, 0.5 + 1e-10])
    assert oracle.cvar(NONE, 1) == pytest.approx(1, abs=1e-14, rel=0)


@pytest.mark.parametrize("scale", [1, 10**6])
@pytest.mark.parametrize(("low", "high"), [(0, F(1, 10)), (-3, 0), (0, 3), (-F(1, 10), 0)])
def test_a_wrong_optimum_of_5_is_not_believed(low, high, scale, monkeypatch):
    z, size = Distribution({low * scale: HALF, high * scale: HALF}), max(1, (high - low) * scale)

    def off_by(error):
        def solve(model):
            for variable in model.variables():
                if variable.name == "eta":  # else rounding could leave (5) unbounded at α = 1
                    assert (variable.lowBound, variable.upBound) == tuple(map(float, z.values))
                variable.varValue = float(low * scale + error * size) * (variable.name == "eta")

        monkeypatch.setattr(models, "solve", solve)
        return scenarios.cvar_by_linear_program(z, F(1, 4))

    assert off_by(0.9e-6) == low * scale
    with pytest.raises(SolverError, match="is off"):
        off_by(1.1e-6)


@pytest.mark.parametrize("start", range(7))
@pytest.mark.parametrize("alpha", [F(1, 14), F(3, 7), F(4, 7), 1])
def test_the_polish_of_5_walks_to_the_optimum_from_any_vertex(start, alpha, monkeypatch):
    """The values are too close together for a solver to tell apart."""
    z = Distribution({F(c, 10**12): F(1, 7) for c in range(7)})

    def solve(model):
        for variable in model.variables():
            variable.varValue = start * 1e-12 * (variable.name == "eta")

    monkeypatch.setattr(models, "solve", solve)
    assert scenarios.cvar_by_linear_program(z, alpha) == witness.tail_mean(dict(z), alpha)


def test_a_constraint_becomes_rows_with_its_own_numbers():
    plus, minus = ({0: 2}, 3), ({0: -2}, -3)
    rows = [Constraint({0: 2}, sense, 3).rows() for sense in ("<=", ">=", "=")]
    assert rows == [[plus], [minus], [plus, minus]]


def test_equal_values_are_merged():
    assert dict(Distribution([(1, F(1, 4)), (0, HALF), (1, F(1, 4))])) == {0: HALF, 1: HALF}


def test_the_recursion_runs_only_on_items_in_doubt_and_not_at_all_for_the_mean(monkeypatch):
    tables, real = [], rasc.count_probabilities
    monkeypatch.setattr(rasc, "count_probabilities", lambda q: tables.append(real(q)) or tables[-1])
    oracle = CoverageOracle([[0, 1, HALF]])
    assert [oracle.cvar(frozenset({0}), alpha) for alpha in (1, HALF)] == [F(3, 2), 1]
    assert [table.tolist() for table in tables] == [[[HALF], [HALF]]]


def test_the_scenarios_of_one_selection_need_not_be_a_row_of_a_matrix():
    assert scenarios.cvar_of_outcomes(np.array([4.0, 2.0]), np.array([0.75, 0.25]), 0.5) == 3
