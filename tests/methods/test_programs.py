"""The helper `highs`, against enumeration in fractions."""

import itertools
import math
import random
import threading
import time
from fractions import Fraction

import numpy as np
import pytest

import cvarsub
import witness
from cvarsub import ScenarioTable, clock
from cvarsub.beyond.weighted import WeightedCoverageOracle
from cvarsub.errors import InputError, SolverError
from cvarsub.experiments.bench.families import cube, lines, noise
from cvarsub.methods import choice, programs, relay
from cvarsub.methods.ledger import Ledger, Settings
from cvarsub.methods.programs import counts, standard
from cvarsub.methods.programs.selecting import kinds_of
from cvarsub.paper.problem import Constraint, FeasibleSet, Problem
from cvarsub.paper.rasc import CoverageOracle
from cvarsub.solvers import program as solver

SEEDS = range(25)


def posed(oracle, k, alpha, rules=()):
    also = [Constraint(*rule) for rule in rules]
    return Problem(oracle, FeasibleSet.at_most(oracle.n, k, also), float(alpha))


def random_rules(draw, n):
    rules = []
    for _ in range(draw.choice([0, 0, 1, 2])):
        coefficients = {j: draw.randint(-2, 4) for j in draw.sample(range(n), draw.randint(1, n))}
        rules.append((coefficients, draw.choice(["<=", "<=", ">=", "="]), draw.randint(0, 4)))
    return rules


def agrees(problem, truth, start=None):
    """Run the helper alone with ε = 0. Every bound on the way must hold."""
    ceilings = []
    ledger = Ledger("highs", lambda ledger: ceilings.append(ledger.upper))
    if start is not None and start in problem.feasible:
        ledger.offer(start, problem.oracle.cvar(start, problem.alpha))
    for _ in programs.highs_steps(problem, Settings(epsilon=0), ledger):
        pass
    if truth is None:
        assert (ledger.infeasible, ledger.best) == (True, None)
        return
    assert (ledger.closed(0), ledger.infeasible) == (True, False)
    assert ledger.best in problem.feasible
    assert ledger.lower == pytest.approx(float(truth), rel=1e-11, abs=1e-300)
    assert min(ceilings) >= truth - 1e-11 * abs(truth)


def one_probability(seed):
    draw = random.Random(seed)
    n, m = draw.randint(4, 8), draw.randint(3, 8)
    p = Fraction(draw.choice([50, 70, 90, 99]), 100)
    a = [[p * (draw.random() < 0.4) for _ in range(m)] for _ in range(n)]
    a[0][0] = p
    a[-1] = list(a[0])
    k, rules = draw.randint(1, 4), random_rules(draw, n)
    alpha = draw.choice([Fraction(1, 10**6), Fraction(1, 20), Fraction(1, 2), Fraction(1)])
    problem = posed(CoverageOracle(np.array(a, float)), k, alpha, rules)
    return problem, witness.optimum(a, k, alpha, rules)


@pytest.mark.parametrize("seed", SEEDS)
def test_one_probability_is_solved_exactly(seed):
    problem, truth = one_probability(seed)
    assert counts.fits(problem)
    agrees(problem, truth, start=frozenset() if seed % 2 else None)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_standard_model_is_solved_exactly_in_any_unit(seed):
    draw, numbers = random.Random(seed), np.random.default_rng(seed)
    unit = draw.choice([1e-12, 1, 1e15])
    offers = numbers.integers(-9, 9, (7, 12)) * unit
    if seed % 2:
        oracle = WeightedCoverageOracle((offers > 3 * unit) * 1.0, np.arange(12.0))
    else:
        chances = numbers.dirichlet(np.ones(6))
        oracle = ScenarioTable(offers, chances, [-5 * unit] * 12, np.arange(12) // 2)
    rules = random_rules(draw, 7)
    feasible = [x for x in witness.subsets(7, 3) if witness.satisfies(x, rules)]
    truth = max((oracle.cvar(x, 1) for x in feasible), default=None)
    problem = posed(oracle, 3, 1, rules)
    assert standard.fits(problem)
    agrees(problem, truth, start=frozenset({0}))


def test_a_cut_removes_just_the_selections_that_have_no_higher_tally():
    covers = np.random.default_rng(3).random((6, 5)) < 0.5
    problem = posed(CoverageOracle(0.9 * covers), 3, 0.1)

    def tallies(x):
        return np.array([np.minimum(covers[sorted(x)].sum(axis=0), t).sum() for t in (1, 2, 3)])

    assert len(kinds_of(problem, covers)) == 6
    selections = witness.subsets(6, 3)
    for scored in selections[::10]:
        program = counts.Counting(problem, Ledger("highs"), covers)
        program.ask_for_a_higher_tally(scored)
        program.highs.setOptionValue("threads", 0)
        for x in selections:
            fixed = np.isin(range(6), list(x)) * 1.0
            program.highs.changeColsBounds(6, program.x, fixed, fixed)
            program.highs.run()
            remains = program.highs.getModelStatus().name == "kOptimal"
            assert remains == (tallies(x) > tallies(scored)).any()


def test_a_selection_that_is_over_budget_by_a_hair_is_never_offered():
    rules = [({0: Fraction(1, 2), 1: Fraction(1, 2) + Fraction(1, 10**15)}, "<=", 1)]
    problem = posed(CoverageOracle(np.eye(2)), 2, 1, rules)
    ledger = Ledger("highs")
    with pytest.raises(SolverError, match="broke a constraint"):
        list(programs.highs_steps(problem, Settings(), ledger))
    assert ledger.best != {0, 1}
    assert ledger.upper >= 1


def test_a_bound_that_the_best_selection_disproves_is_not_believed(monkeypatch):
    monkeypatch.setattr(solver.Solve, "bound", -math.inf)
    ledger = Ledger("highs")
    ledger.offer(frozenset({0}), 1.0)
    with pytest.raises(SolverError, match="bound is below"):
        list(programs.highs_steps(posed(CoverageOracle(np.eye(3)), 2, 1), Settings(), ledger))
    assert ledger.upper == math.inf


@pytest.fixture(params=["threads", "no threads"])
def threads(request, monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    if request.param == "no threads":
        monkeypatch.setattr(threading.Thread, "start", refuse)
        monkeypatch.setattr(solver, "FIRST_TRY", 0.001)


def test_it_ends_with_or_without_threads(threads):
    a = lines(2)
    best = max(a[list(x)].any(axis=0).sum() for x in itertools.combinations(range(9), 4))
    agrees(posed(CoverageOracle(a), 4, 1), best)
    agrees(*one_probability(1))


def hard_steps(ledger):
    return programs.highs_steps(posed(CoverageOracle(lines(3)), 17, 1), Settings(), ledger)


def test_a_time_out_is_no_optimum(threads):
    ledger = Ledger("highs")
    with pytest.raises(clock.TimeUp), clock.limit(0.2):
        list(hard_steps(ledger))
    assert ledger.lower <= 115 < ledger.upper


def test_highs_rests_in_a_pause_and_stops_when_it_is_abandoned():
    before = set(threading.enumerate())
    ledger = Ledger("highs")
    steps = hard_steps(ledger)
    while ledger.upper == math.inf:
        next(steps)
    (thread,) = set(threading.enumerate()) - before
    time.sleep(0.3)
    spent = time.process_time()
    time.sleep(0.3)
    assert time.process_time() - spent < 0.03
    steps.close()
    thread.join(10)
    assert not thread.is_alive()
    assert ledger.upper > 115


def test_ctrl_c_in_highs_keeps_the_best_selection(monkeypatch):
    def watch(ledger):
        if ledger.helpers:
            raise KeyboardInterrupt

    monkeypatch.setattr(relay, "FIRST_TURN", 0.02)
    found = cvarsub.solve(lines(3), 17, watcher=watch)
    assert (found.status, found.method) == ("interrupted", "integer+highs")
    assert len(found.selection) == 17
    assert found.cvar <= 115 < found.upper_bound


@pytest.mark.parametrize(
    ("oracle", "k", "alpha", "names"),
    [
        (CoverageOracle(lines(3)), 17, 0.05, "integer highs search"),
        (WeightedCoverageOracle(lines(3), [1e9] + [1] * 116), 17, 1, "integer search"),
        (noise(30, np.random.default_rng(0)), 9, 1, "integer highs search"),
        (noise(30, np.random.default_rng(0)), 9, 0.1, "threshold search"),
        (noise(50, np.random.default_rng(0)), 9, 1, "integer search"),
        (CoverageOracle(cube(5)), 8, 0.05, "search highs"),
        (CoverageOracle(cube(5)), 4, 0.05, "search enumerate"),
        (CoverageOracle(cube(5) / 9), 8, 0.05, "search enumerate"),
        (CoverageOracle(cube(5) * np.linspace(0.9, 1, 80)), 8, 0.05, "search enumerate"),
        (WeightedCoverageOracle(cube(5), [2] + [1] * 79), 8, 0.05, "search"),
    ],
)
def test_highs_is_planned_only_where_its_program_fits(oracle, k, alpha, names):
    assert choice.plan_for("auto", posed(oracle, k, alpha), Settings()).names == names.split()


def test_a_user_cannot_ask_for_the_helper():
    with pytest.raises(InputError, match="no method is named 'highs'"):
        cvarsub.solve("example", method="highs")


@witness.needs_data
def test_york_with_ten_sets_is_proved():
    york = cvarsub.load(witness.DATA / "york_200m.csv", probability=0.9)
    ledger = Ledger("highs")
    list(programs.highs_steps(posed(york.oracle, 10, 0.05), Settings(), ledger))
    assert ledger.closed(1e-6)
    assert round(ledger.lower, 3) == 440.351
