"""The master and Algorithm 1, record by record, on numbers that can be followed by hand."""

import math
from fractions import Fraction as F
from itertools import islice

import pytest

import witness
from cvarsub import Constraint, Cut, InputError, Oracle, clock
from cvarsub.paper.dcg import Iteration, delayed_constraint_generation
from cvarsub.paper.master import CbcMaster, ListedMaster
from cvarsub.paper.problem import FeasibleSet, Problem
from cvarsub.solvers import models, repairs, scaling

NONE, A, B, C = frozenset(), frozenset({0}), frozenset({1}), frozenset({2})


class Given(Oracle):
    """Three sets with these values, and `top` for all of them together."""

    def __init__(self, top, *values):
        super().__init__(3)
        self.values = dict(zip((self.ground_set, A, B, C), (top, *values), strict=True))

    def cvar(self, selection, alpha):
        return self.values[selection]


def pins(oracle, incumbent, alpha, slack=0):
    """A cut that bounds CVaR at its own selection, and nowhere else."""
    others = dict.fromkeys(oracle.ground_set - incumbent, 10**12)
    return Cut("pins", oracle.cvar(incumbent, alpha) + slack, others)


def run(oracle, family=pins, epsilon=0):
    problem = Problem(oracle, FeasibleSet(3, [Constraint({0: 1, 1: 1, 2: 1}, "=", 1)]), 1)
    return delayed_constraint_generation(problem, [family], epsilon, ListedMaster)


def test_each_record_and_that_a_tie_keeps_the_first_best():
    oracle = Given(9, 5, 2, 5)
    assert list(islice(run(oracle), 9)) == [
        Iteration(1, A, 9, 5, A, 5, 9, (pins(oracle, A, 1),)),
        Iteration(2, B, 9, 2, A, 5, 9, (pins(oracle, B, 1),)),
        Iteration(3, C, 9, 5, A, 5, 9, (pins(oracle, C, 1),)),
        Iteration(4, A, 5, 5, A, 5, 5),
    ]


def test_a_gap_of_exactly_epsilon_ends_the_loop():
    assert [len(list(run(Given(9, 5, 2, 5), epsilon=e))) for e in (4, F(39, 10))] == [1, 4]


@pytest.mark.parametrize(("value", "slack"), [(5.0, 1e-12), (5e6, 1e-4), (5.0, -1e-12)])
def test_a_cut_that_misses_by_rounding_ends_the_loop_with_the_bounds_met(value, slack):
    *_, last = run(Given(2 * value, value, 1.0, 1.0), lambda *a: pins(*a, slack))
    assert last == Iteration(4, A, value + slack, value, A, value, value)


@pytest.mark.parametrize(
    ("value", "slack", "message"),
    [
        (5.0, 1e-6, "tight"),
        (5.0, -1e-6, "not valid"),
        (F(5), F(1, 10**30), "tight"),
        (F(5), -F(1, 10**30), "not valid"),
        (math.nan, 0, "finite"),
    ],
)
def test_a_cut_that_misses_by_more_is_reported(value, slack, message):
    with pytest.raises(InputError, match=message):
        list(islice(run(Given(9, value, 1, 1), lambda *a: pins(*a, slack)), 9))


@pytest.mark.parametrize(("value", "slack"), [(5.0, F(1, 10**12)), (F(5), 1e-12)])
def test_a_float_on_either_side_allows_for_rounding(value, slack):
    def family(oracle, incumbent, alpha):
        cut = pins(oracle, incumbent, alpha)
        return Cut("pins", F(cut.constant) + slack, cut.coefficients)

    assert len(list(run(Given(9, value, 1, 1), family))) == 4


def test_an_iteration_that_is_stopped_while_it_makes_cuts_is_still_reported():
    def late(*_):
        raise clock.TimeUp

    steps = run(Given(9, 5, 2, 5), late)
    assert next(steps) == Iteration(1, A, 9, 5, A, 5, 9)
    with pytest.raises(clock.TimeUp):
        next(steps)


def test_trimming_lowers_a_coefficient_to_what_reaches_the_cap_and_no_further():
    cut = Cut("", 3, {0: 100, 1: -2, 2: F(1, 2), 3: -F(1, 2)})
    assert scaling.trimmed(cut.constant, cut.coefficients, 10) == {
        0: F(19, 2),
        1: -2,
        2: F(1, 2),
        3: -F(1, 2),
    }
    assert scaling.trimmed(3, {0: 100}, 1) == {0: 0}


@pytest.mark.parametrize("x", [NONE, A, A | C])
def test_the_row_against_one_point_forbids_that_point_alone(x):
    a, b = repairs.all_but(x, 3)
    assert [y for y in witness.subsets(3) if sum(a[j] for j in y) > b] == [x]
    assert sorted(a.values()) == [-1] * (3 - len(x)) + [1] * len(x)


def model_of(rules, monkeypatch, cap=10, cuts=()):
    """The solver's rows, as (coefficients, bound), and the bounds of each variable."""
    seen = []
    monkeypatch.setattr(models, "solve", seen.append)
    problem = CbcMaster(FeasibleSet(2, rules), cap)
    for cut in cuts:
        problem.add(cut)
    assert problem.solve() is None
    if not seen:
        return None
    rows = seen[0].constraints() if callable(seen[0].constraints) else seen[0].constraints.values()
    return (
        [({v.name: c for v, c in row.items()}, -row.constant) for row in rows],
        {v.name: (v.lowBound, v.upBound) for v in seen[0].variables()},
    )


def test_the_solver_gets_psi_on_a_scale_from_0_to_1_and_rows_of_size_1(monkeypatch):
    cuts = [Cut("", 6, {0: 1}), Cut("", 8, {1: -2})]
    rows, bounds = model_of([Constraint({0: 4, 1: -8}, "<=", 2)], monkeypatch, cuts=cuts)
    assert rows == [
        ({"psi": 1, "x0": -0.25}, 0),
        ({"psi": 1, "x1": 0.5}, 0.5),
        ({"x0": 0.5, "x1": -1}, 0.25),
    ]
    assert (bounds["psi"][1], bounds["x0"], bounds["x1"]) == (1, (0, 1), (0, 1))
    rows, bounds = model_of([], monkeypatch, cuts=[Cut("", 10, {0: -3})])
    assert (rows, bounds["psi"][1]) == ([({"psi": 1, "x0": 3}, 0)], 0)


def test_a_row_that_is_empty_or_has_a_huge_bound_is_tamed(monkeypatch):
    huge = [Constraint({0: 1}, "<=", sign * 10**400) for sign in (1, -1)]
    assert [bound for _, bound in model_of(huge, monkeypatch)[0]] == [2, -3]
    assert model_of([Constraint({}, "<=", 0)], monkeypatch)[0] == []
    assert model_of([Constraint({}, "<=", -F(1, 2))], monkeypatch) is None


def test_the_solvers_pick_is_rounded_checked_and_becomes_the_next_cap(monkeypatch):
    answers = iter([(1 - 1e-9, 1.0), (1e-9, 1 - 1e-9)])  # the first breaks the row

    def solve(model):
        values = dict(zip(("x0", "x1"), next(answers), strict=True))
        for variable in model.variables():
            variable.varValue = values.get(variable.name)
        return True

    monkeypatch.setattr(models, "solve", solve)
    problem = CbcMaster(FeasibleSet.at_most(2, 1), 10)
    problem.add(Cut("", 1, {0: 2, 1: 3}))
    assert (problem.solve(), problem.cap, problem.rows[-1]) == (B, 4, ({0: 1, 1: 1}, 1))


def test_a_set_that_no_row_or_cut_mentions_is_not_chosen():
    assert CbcMaster(FeasibleSet(2), 1).solve() == NONE


def test_a_tolerance_that_is_never_met_still_ends_at_the_first_repeat():
    assert list(run(Given(9, 5, 2, 5), epsilon=-1))[3:] == [Iteration(4, A, 5, 5, A, 5, 5)]


def test_a_master_keeps_its_feasible_set():
    feasible = FeasibleSet(1)
    assert ListedMaster(feasible, 1).feasible is CbcMaster(feasible, 1).feasible is feasible
