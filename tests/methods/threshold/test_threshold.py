"""`threshold` and `integer` against enumeration in fractions.

CVARSUB_SEEDS=1000 runs that many instances of each kind.
"""

import os
import random
import sys
from collections import Counter
from fractions import Fraction

import highspy
import numpy as np
import pytest

import cvarsub
import witness
from cvarsub import InputError, ScenarioTable, clock
from cvarsub.beyond.weighted import WeightedCoverageOracle
from cvarsub.methods import choice, driver, relay, threshold
from cvarsub.methods.ledger import Ledger, Settings
from cvarsub.methods.threshold import program, relaxation
from cvarsub.paper.problem import Constraint, FeasibleSet, Problem
from cvarsub.paper.rasc import CoverageOracle

SEEDS = range(int(os.environ.get("CVARSUB_SEEDS", "60")))

VALUES = [
    lambda draw: draw.randint(0, 3),  # ties
    lambda draw: draw.randint(-60, 20),
    lambda draw: draw.randint(-99, 99) / 10,
    lambda draw: draw.uniform(-1, 1),
    lambda draw: draw.uniform(-1, 1) * 1e-9,
    lambda draw: draw.uniform(-1, 1) * 1e15,
    lambda draw: 1e9 + draw.randint(0, 9) / 64,
    lambda draw: draw.randint(0, 3) + draw.random() * 1e-8,  # ties, to a solver
    lambda draw: draw.choice([-1, 1]) * 10 ** draw.uniform(-6, 9),
]
CHANCES = [lambda draw: 1, lambda draw: draw.randint(0, 4), lambda draw: 10 ** draw.uniform(-12, 0)]


def random_rules(draw, n):
    rules = [(dict.fromkeys(range(n), 1), "<=", draw.randint(1, 4))]
    for _ in range(draw.choice([0, 0, 1, 2])):
        big = draw.choice([0, 0, 0, 10**9, 10**30])  # too fine for a solver, or for floats
        a = {j: draw.randint(-2, 4) + big for j in draw.sample(range(n), draw.randint(1, n))}
        rules.append((a, draw.choice(["<=", "<=", ">=", "="]), draw.randint(0, 4) + 2 * big))
    return rules


def random_case(seed, kind):
    """A problem, its optimum (or None), and the true CVaR of each feasible selection."""
    draw = random.Random(f"{kind} {seed}")
    n, columns = draw.randint(1, 9), draw.randint(1, 12)
    value, chance = draw.choice(VALUES), draw.choice(CHANCES)
    alpha = draw.choice([1e-15, 0.01, 0.1, 0.25, 1 / 3, 0.5, 0.9, 1.0])
    scenario_of = list(range(columns))
    if kind == "sure":
        a = [[float(draw.random() < 0.3) for _ in range(columns)] for _ in range(n)]
        weights = [abs(value(draw)) for _ in range(columns)] if seed % 2 else [1] * columns
        oracle = WeightedCoverageOracle(a, weights) if seed % 2 else CoverageOracle(a)
        offers, baseline = np.multiply(a, weights).tolist(), [0] * columns
        scenario_of, p = [0] * columns, [1]
    else:
        if kind == "items":
            scenario_of, alpha = [c // 3 for c in range(columns)], 1.0
        offers = [[float(value(draw)) for _ in range(columns)] for _ in range(n)]
        baseline = [float(min(value(draw) for _ in range(3))) for _ in range(columns)]
        p = [Fraction(chance(draw) or s == 0) for s in range(scenario_of[-1] + 1)]
        p = [share / sum(p) for share in p]
        oracle = ScenarioTable(offers, list(map(float, p)), baseline, scenario_of)

    def cvar(x):
        totals, atoms = Counter(), Counter()
        for c, s in enumerate(scenario_of):
            totals[s] += Fraction(max([baseline[c], *(offers[j][c] for j in x)]))
        for s, total in totals.items():
            atoms[total] += p[s]
        return witness.tail_mean(atoms, alpha)

    rules = random_rules(draw, n)
    truth = {x: cvar(x) for x in witness.subsets(n, rules[0][2]) if witness.satisfies(x, rules)}
    problem = Problem(oracle, FeasibleSet(n, [Constraint(*rule) for rule in rules]), alpha)
    rounding = 1e-14 * max(abs(v) for row in [*offers, baseline] for v in row)
    return problem, truth, rounding


def agree(method, problem, truth, rounding, epsilon=0.0, hand_over=None):
    """The bounds hold at every report, and meet at the optimum."""
    best = max(truth.values(), default=None)
    slack = 0 if best is None else rounding + 2e-13 * abs(best)

    def watch(ledger):
        assert best is None or ledger.upper >= best - slack
        assert ledger.best is None or abs(truth[ledger.best] - Fraction(ledger.lower)) <= 9 * slack

    ledger = Ledger(method, watch)
    status = driver.run(choice.Plan(method, hand_over), problem, Settings(epsilon), ledger, None)
    watch(ledger)
    assert status == ("infeasible" if best is None else "optimal")
    assert best is None or truth[ledger.best] >= best - Fraction(epsilon + slack)
    return ledger


@pytest.mark.parametrize(
    ("method", "kind"), [("threshold", "table"), ("integer", "items"), ("integer", "sure")]
)
def test_it_agrees_with_enumeration(method, kind):
    for seed in SEEDS:
        agree(method, *random_case(seed, kind), epsilon=[0.0, 0.0, 1e-6, 0.5][seed % 4])


def unstructured(seed, n=14, scenarios=30):
    """Weak relaxations, so that the tree must branch."""
    draw = np.random.default_rng(seed)
    offers = draw.random((n, scenarios)) if seed % 2 else draw.integers(0, 30, (n, scenarios)) * 1.0
    p = draw.dirichlet(np.ones(scenarios)) if seed % 3 == 0 else None
    budget = [Constraint(dict(enumerate(draw.integers(1, 9, n).tolist())), "<=", 13)]
    feasible = FeasibleSet.at_most(n, 3, budget[: seed % 5 == 0])
    problem = Problem(ScenarioTable(offers, p), feasible, draw.choice([0.01, 0.1, 0.3, 0.6]))
    every = feasible.selections()
    values = problem.oracle.cvar_batch(every, problem.alpha)
    return problem, dict(zip(every, map(Fraction, values), strict=True)), 1e-13


def test_it_agrees_where_the_tree_is_deep():
    runs = [agree("threshold", *unstructured(seed)) for seed in SEEDS[: len(SEEDS) // 5]]
    assert max(ledger.iterations for ledger in runs) > 50


def test_it_agrees_when_rounds_are_cut_short_as_on_a_large_table(monkeypatch):
    monkeypatch.setattr(program, "PIVOTS", 5)
    monkeypatch.setattr(program, "MORE_PIVOTS", 1)
    monkeypatch.setattr(relaxation, "MOST_ENTRIES", 20)
    for seed in SEEDS[: len(SEEDS) // 30]:
        agree("threshold", *unstructured(seed))


def test_a_solver_that_answers_nonsense_costs_only_time(monkeypatch):
    draw, honest = np.random.default_rng(0), highspy.Highs.getSolution

    def noisy(self):
        solution = honest(self)
        solution.row_dual = solution.row_dual + draw.normal(0, 0.3, len(solution.row_dual))
        solution.col_value = solution.col_value + draw.normal(0, 0.3, len(solution.col_value))
        return solution

    monkeypatch.setattr(highspy.Highs, "getSolution", noisy)
    for seed in range(12):
        agree("threshold", *random_case(seed, "table"))


def test_the_relay_agrees_when_every_turn_stalls(monkeypatch):
    monkeypatch.setattr(relay, "FIRST_TURN", 1e-4)
    monkeypatch.setattr(relay, "LONGEST_TURN", 1e-4)
    monkeypatch.setattr(relay, "STALLED", 1e-9)
    cases = [unstructured(seed) for seed in SEEDS[: len(SEEDS) // 20]]
    cases += [random_case(seed, "table") for seed in SEEDS[: len(SEEDS) // 2]]
    turns = relay.TakeTurns({"search": 4})
    assert ["search"] in [agree("threshold", *case, hand_over=turns).helpers for case in cases]


def test_a_search_that_stalls_hands_over_to_enumeration(monkeypatch):
    monkeypatch.setattr(relay, "PATIENCE", 0)
    cases = [unstructured(seed) for seed in SEEDS[: len(SEEDS) // 20]]
    cases += [random_case(seed, "table") for seed in SEEDS[: len(SEEDS) // 2]]
    give_way = relay.GiveWay("enumerate", lambda ledger: relay.has_too_many_nodes(ledger, 100))
    helpers = {tuple(agree("search", *case, hand_over=give_way).helpers) for case in cases}
    assert helpers == {(), ("enumerate",)}


def test_a_helper_that_got_no_turn_is_not_named(monkeypatch):
    monkeypatch.setattr(relay, "FIRST_TURN", 1e9)
    turns = relay.TakeTurns({"search": 4})
    assert agree("threshold", *unstructured(1), hand_over=turns).helpers == []


@pytest.mark.parametrize(
    ("stop", "status"), [(KeyboardInterrupt, "interrupted"), (clock.TimeUp, "time_limit")]
)
def test_a_stopped_run_keeps_a_selection_and_a_bound_of_its_own(stop, status):
    problem, truth, _ = unstructured(1)

    def watch(ledger):
        if ledger.iterations == 15:
            raise stop

    ledger = Ledger("threshold", watch)
    assert driver.run(choice.Plan("threshold"), problem, Settings(), ledger, None) == status
    everything = problem.oracle.cvar(problem.oracle.ground_set, problem.alpha)
    assert truth[ledger.best] == ledger.lower <= max(truth.values()) < ledger.upper < everything


def test_whole_numbers_and_fractions_are_taken_as_they_are():
    table = ScenarioTable([[9, 0, 0], [0, 9, 1], [3, 3, 3], [1, 1, 9]])
    found = cvarsub.solve(table, 2, Fraction(2, 3), method="threshold", epsilon=0)
    assert (found.status, found.indices, found.cvar) == ("optimal", (0, 1), 5)


@pytest.mark.parametrize(
    ("source", "method", "options", "cause"),
    [
        ("example", "threshold", {}, "needs a scenario table without items"),
        (ScenarioTable([[1, 2, 3]], scenario_of=[0, 0, 1]), "threshold", {}, "without items"),
        ("example", "integer", {}, "all 0 or 1"),
        (ScenarioTable([[1, 2]]), "integer", {}, "alpha 1"),
        (ScenarioTable([[1, 2]]), "threshold", {"exact": True}, "works in floats"),
    ],
)
def test_what_does_not_fit_is_refused(source, method, options, cause):
    with pytest.raises(InputError, match=cause):
        cvarsub.solve(source, 1, method=method, **options)


def test_without_highspy_auto_searches_and_threshold_refuses(monkeypatch):
    table = ScenarioTable(np.random.default_rng(0).random((60, 5)))
    assert cvarsub.solve(table, 10, time_limit=0).method == "threshold"
    monkeypatch.setitem(sys.modules, "highspy", None)
    assert not threshold.can_run()
    found = cvarsub.solve(table, 10)
    assert (found.method, found.status) == ("search", "optimal")
    with pytest.raises(InputError, match="needs highspy"):
        cvarsub.solve(table, 10, method="threshold")


@witness.needs_data
@pytest.mark.parametrize(
    ("file", "k", "alpha", "method", "optimum"),
    [
        ("net3_scenarios.csv", 5, 0.05, "threshold", -26403.6186),
        ("net3_scenarios.csv", 5, 1, "integer", -8655.8064),
        ("york_200m.csv", 20, 0.05, "integer", 585),
    ],
)
def test_auto_proves_the_known_optima(file, k, alpha, method, optimum):
    found = cvarsub.solve(witness.DATA / file, k, alpha)
    assert (found.status, found.method.split("+")[0]) == ("optimal", method)
    assert found.cvar == pytest.approx(optimum, abs=1e-4)


@pytest.mark.parametrize("alpha", [0.5, 1])
def test_it_improves_on_another_methods_selection_that_is_off_the_grain(alpha):
    """The second set is dominated, and is the only one whose offers are not whole."""
    table = cvarsub.ScenarioTable([[3.0, 3.0], [2.9, 2.9]])
    ledger = Ledger("search")
    ledger.offer(frozenset({1}), 2.9)
    list(threshold.tree_steps(Problem(table, FeasibleSet.at_most(2, 1), alpha), Settings(), ledger))
    assert (ledger.best, ledger.lower, ledger.upper) == ({0}, 3, 3)
