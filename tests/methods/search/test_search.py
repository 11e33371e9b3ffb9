"""The whole search, against enumeration and known answers."""

import itertools
import os
import sys
from fractions import Fraction

import numpy as np
import pytest

import cvarsub
import witness
from cvarsub import Constraint, InputError, ScenarioTable, api, clock
from cvarsub.beyond.weighted import WeightedCoverageOracle
from cvarsub.inputs.generators import RANDOM_FAMILIES, sensor, uniform
from cvarsub.methods import search
from cvarsub.methods.ledger import Ledger, Settings
from cvarsub.methods.search import relaxation, tree
from cvarsub.paper.rasc import CoverageOracle, rasc

SEEDS = int(os.environ.get("CVARSUB_SEEDS", "100"))  # set it to 1000 after a change to a bound
LEVELS = [1e-100, 1e-12, 1e-3, 0.05, 0.05, 0.2, 0.5, 0.9, 1 - 1e-9, 1.0]


def solve(source, k, alpha=0.05, **options):
    return cvarsub.solve(source, k, alpha, method="search", **options)


@pytest.fixture
def no_start(monkeypatch):
    """The start is so often optimal that it would hide a bound that drops too much."""
    monkeypatch.setattr(search, "start", lambda *_: None)


def random_oracle(draw, n, m, kinds=9):
    kind = draw.integers(kinds)
    a = list(RANDOM_FAMILIES.values())[kind % 3](n, m, draw.integers(10**6))
    if kind == 3:
        a = draw.choice([0, 0, 0.5, 1, 1e-9, 1 - 1e-12], (n, m))
    elif kind == 4:
        a = (a > 0.3) * draw.choice([1, 0.9, 0.999])
    elif kind == 5:
        a = a ** draw.choice([0.05, 0.3, 3])
    elif kind > 5:
        a = draw.normal(0, 4, (n, m)).round(draw.choice([0, 9])) * (draw.random((n, m)) < 0.6)
    for _ in range(draw.integers(3)):  # equal, dominated and empty sets
        a[draw.integers(n)] = a[draw.integers(n)] * draw.choice([1, 1, 0.5, 0])
    if kind <= 5:
        return CoverageOracle(a)
    scenario_of = np.cumsum([0, *(draw.random(m - 1) < draw.choice([0.3, 1]))])
    weights = draw.integers(0, 4, scenario_of[-1] + 1) + (np.arange(scenario_of[-1] + 1) == 0)
    chances = weights / weights.sum() if draw.random() < 0.5 else None
    baseline = draw.choice([0, -3, -1e12]) * draw.random(m).round()
    return ScenarioTable(a, chances, baseline, scenario_of)


def random_coverage(draw, n, m):
    return random_oracle(draw, n, m, kinds=6)


def random_weighted(draw, n, m):
    whole = draw.integers(draw.choice([0, 1, 20]), draw.choice([21, 150]), m)
    choices = [whole, whole % 3, whole / 8, whole * 1e9, whole * Fraction(1, 10**9)]
    if m < 9:  # any weights will do
        choices += [draw.random(m), 10.0 ** draw.integers(-9, 10, m)]
    return WeightedCoverageOracle(
        random_coverage(draw, n, m).a, choices[draw.integers(len(choices))]
    )


def random_rules(draw, n):
    rules = []
    for _ in range(draw.choice([0, 0, 1, 1, 2])):
        row = draw.integers(draw.choice([-3, 0, 1]), 5, n) * (
            draw.random(n) < draw.choice([0.3, 1])
        )
        sense = str(draw.choice(["<=", "<=", ">=", "="]))
        rules.append((dict(enumerate(row.tolist())), sense, int(draw.integers(-1, 10))))
    return rules


def agrees_with_enumeration(seed, sets, items, kind=random_oracle):
    draw = np.random.default_rng(seed)
    n = int(draw.integers(*sets))
    oracle, rules = kind(draw, n, int(draw.integers(*items))), random_rules(draw, n)
    k = None if rules and n < 10 and draw.random() < 0.4 else int(draw.integers(n // 6, 5))
    alpha, epsilon = draw.choice(LEVELS), draw.choice([0, 0, 1e-6, 0.3])
    feasible = [x for x in witness.subsets(n, k) if witness.satisfies(x, rules)]
    result = solve(oracle, k, alpha, constraints=[Constraint(*r) for r in rules], epsilon=epsilon)
    if not feasible:
        assert result.status == "infeasible", seed
        return
    best = max(oracle.cvar_batch(feasible, alpha))
    best -= 1e-11 * max(1, abs(best))
    assert result.status == "optimal", seed
    assert frozenset(result.indices) in feasible, seed
    assert result.cvar == oracle.cvar(frozenset(result.indices), alpha), seed
    assert best <= result.upper_bound <= result.cvar + epsilon + 1e-15 * abs(best), seed


@pytest.mark.parametrize("hundred", range(10))
def test_it_agrees_with_enumeration(hundred, monkeypatch):
    if hundred > 1:
        monkeypatch.setattr(search, "start", lambda *_: None)
    monkeypatch.setattr(tree, "ROOT_ROUNDS", 2)
    for seed in range(100 * hundred, 100 * hundred + 100):
        agrees_with_enumeration(seed, sets=(1, 9), items=(1, 9))


@pytest.mark.usefixtures("no_start")
def test_it_agrees_with_enumeration_where_most_selections_go_unseen():
    for seed in range(1000, 1020):
        agrees_with_enumeration(seed, sets=(18, 21), items=(20, 50))


@pytest.mark.usefixtures("no_start")
def test_it_agrees_with_enumeration_on_weighted_items(monkeypatch):
    monkeypatch.setattr(tree, "ROOT_ROUNDS", 2)
    for seed in range(SEEDS):
        sizes = ((1, 9), (1, 9)) if seed % 10 else ((9, 12), (10, 25))
        agrees_with_enumeration(seed, *sizes, random_weighted)


@pytest.fixture
def long_at_once(monkeypatch):
    """The linear program and the further swaps come right after the root."""
    monkeypatch.setattr(search, "PATIENCE", 0)
    monkeypatch.setattr(tree, "ROOT_ROUNDS", 1)


@pytest.mark.usefixtures("no_start", "long_at_once")
@pytest.mark.parametrize("advice", ["true", "wrong"])
def test_it_agrees_with_enumeration_after_the_linear_program(advice, monkeypatch):
    draw, solve_with, calls = np.random.default_rng(0), relaxation.Program.solve_with, []

    def advise(*arguments):
        calls.append(found := solve_with(*arguments))
        if found is None or advice == "true":
            return found
        x, mix, prices = (v * draw.random(len(v)) + draw.normal(0, 0.1, len(v)) for v in found)
        return relaxation.Advice(x.clip(0, 1), np.append(mix[:-1], 0.1), prices)

    monkeypatch.setattr(relaxation.Program, "solve_with", advise)
    monkeypatch.setattr(relaxation, "ROUNDS", 8)
    monkeypatch.setattr(search, "retries", lambda *_: itertools.repeat(None))  # as with the start
    for seed in range(SEEDS):
        agrees_with_enumeration(
            seed, (5, 11), (2, 12), [random_coverage, random_weighted][seed % 2]
        )
    assert len(calls) > SEEDS


@pytest.mark.usefixtures("no_start", "long_at_once")
def test_it_agrees_with_enumeration_with_further_swaps_and_no_highs(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    for seed in range(SEEDS):
        agrees_with_enumeration(seed, (5, 10), (2, 9))


@pytest.mark.usefixtures("long_at_once")
def test_a_long_search_has_a_small_gap_before_the_tree_is_far_along():
    def stop(ledger):
        if ledger.upper < 1.015 * ledger.lower or (ledger.nodes or 0) > 20_000:
            raise KeyboardInterrupt

    instance = cvarsub.load(sensor(150, 150, 0))
    problem = cvarsub.inputs.posing.pose(instance, k=25)
    result = api.run(instance, problem, Settings(), "search", None, stop)
    assert result.cvar < result.upper_bound < 1.015 * result.cvar


@pytest.mark.parametrize("known", ["nothing", "incumbent", "bound", "both"])
def test_it_builds_on_what_the_ledger_holds(known, monkeypatch):
    monkeypatch.setattr(search, "start", lambda *_: None)
    problem, settings = rasc(sensor(14, 20, 2), 4, 0.05), Settings()
    feasible = witness.subsets(14, 4)
    value, best = max(zip(problem.oracle.cvar_batch(feasible, 0.05), feasible, strict=True))
    fresh, ledger = Ledger("search"), Ledger("search", nodes=1000)
    search.run_search(problem, settings, fresh)
    if known in ("incumbent", "both"):
        ledger.offer(best, value)
    if known in ("bound", "both"):
        ledger.bound(value)
    search.run_search(problem, settings, ledger)
    assert ledger.best == best
    assert ledger.closed(settings.epsilon)
    assert (ledger.nodes - 1000 < fresh.nodes) == (known != "nothing")
    assert known != "both" or ledger.nodes == 1001


@pytest.mark.usefixtures("no_start")
def test_it_agrees_with_the_definition_in_fractions():
    for seed in range(60):
        a, k, alpha, rules = witness.random_coverage(seed)
        result = solve(a, k, alpha, constraints=[Constraint(*r) for r in rules], epsilon=0)
        best = witness.optimum(a, k, alpha, rules)
        assert result.cvar == (None if best is None else pytest.approx(float(best), abs=1e-9))


@witness.needs_data
@pytest.mark.parametrize(
    ("name", "k", "alpha", "value"),
    [
        ("sf_within_5km.csv", 4, 0.05, 185),
        ("sf_decay.csv", 4, 0.05, 120.701332),
        ("net3_scenarios.csv", 5, 1, -8655.8064),
        ("net3_scenarios.csv", 5, 0.05, -26403.6186),
        ("scpe1.txt", 2, 0.05, 23.799022),
    ],
)
def test_it_reproduces_the_known_answers(name, k, alpha, value):
    options = {"probability": 0.9} if name.endswith(".txt") else {}
    result = solve(cvarsub.load(witness.DATA / name, **options), k, alpha)
    assert (result.status, result.cvar) == ("optimal", pytest.approx(value, rel=3e-8))


@pytest.mark.parametrize("name", ["paper-50", "paper-100", "paper-150"])
@pytest.mark.parametrize(("k", "alpha"), [(3, 0.025), (5, 0.05)])
def test_table_1_is_proved_at_the_root(name, k, alpha):
    result = solve(name, k, alpha, epsilon=0)
    assert (result.status, result.nodes) == ("optimal", 1)
    assert result.indices == tuple(range(10 - k, 10))


@pytest.mark.parametrize("family", RANDOM_FAMILIES)
@pytest.mark.parametrize("scale", [1, 0.1])
def test_it_sees_few_of_17_million_selections(family, scale):
    result = solve(RANDOM_FAMILIES[family](75, 75, 0) * scale, 5, 0.05 if scale == 1 else 0.2)
    assert result.status == "optimal"
    assert result.nodes < 10_000


@pytest.mark.usefixtures("no_start")
@pytest.mark.parametrize("stop", [clock.TimeUp, KeyboardInterrupt])
def test_the_bounds_are_valid_wherever_it_stops(stop, monkeypatch):
    oracle, left = CoverageOracle(sensor(12, 15, 3)), [0]
    best = max(oracle.cvar_batch(witness.subsets(12, 4), 0.05))

    def remaining():
        left[0] -= 1
        if left[0] == 0:
            raise stop
        return 1

    monkeypatch.setattr(clock, "remaining", remaining)
    solve(oracle, 4)
    stopped = 0
    for checks in range(20, -left[0] - 60, -left[0] // 20):  # the last ones describe the answer
        left[0] = checks
        result = solve(oracle, 4)
        stopped += result.status != "optimal"
        assert result.upper_bound >= best - 1e-12
        assert result.cvar is None or result.cvar <= best + 1e-12
    assert stopped > 10


def test_a_watcher_sees_the_bounds_close():
    instance, seen = cvarsub.load(sensor(30, 30, 0)), []
    problem = cvarsub.inputs.posing.pose(instance, k=4)
    settings = api.settings(None, None, False)
    api.run(
        instance, problem, settings, "search", None, lambda at: seen.append((at.lower, at.upper))
    )
    lowers, uppers = zip(*seen, strict=True)
    assert len(set(uppers)) > 2
    assert max(lowers) == lowers[-1] == pytest.approx(min(uppers), abs=1e-6)


@pytest.mark.usefixtures("no_start")
def test_the_tree_can_be_hundreds_of_sets_deep():
    worth = np.random.default_rng(0).permutation(205) + 1.0
    result = solve(ScenarioTable(np.diag(worth), scenario_of=[0] * 205), 200, 1)
    assert (result.status, result.cvar) == ("optimal", sum(range(6, 206)))


def test_copies_of_a_set_are_not_tried_in_every_order():
    a = uniform(4, 10, 0)
    result = solve(np.repeat(a, 40, axis=0), 6)
    counts = [c for c in np.ndindex(7, 7, 7, 7) if sum(c) == 6]
    miss = np.array([((1 - a) ** np.array(c)[:, None]).prod(axis=0) for c in counts])
    assert result.cvar == pytest.approx(max(CoverageOracle(a).cvar_of_misses(miss, 0.05)))
    assert result.nodes < 2000


@pytest.mark.parametrize("unit", [Fraction(1, 10), Fraction(10**400), Fraction(1, 10**400)])
def test_a_budget_is_kept_to_the_last_digit(unit):
    costs = {0: unit, 1: 2 * unit, 2: 2 * unit + unit / 10**30}
    result = solve(
        np.diag([0.5, 0.6, 0.9]), None, 1, constraints=[Constraint(costs, "<=", 3 * unit)]
    )
    assert result.indices == (0, 1)


def test_even_coefficients_cannot_sum_to_an_odd_number():
    rule = Constraint({j: 2 * (j % 7 + 1) for j in range(60)}, "=", 101)
    result = solve(uniform(60, 5, 0), None, constraints=[rule])
    assert (result.status, result.nodes) == ("infeasible", 1)


def test_it_refuses_fractions_and_other_oracles():
    class Doubled(CoverageOracle):
        def cvar(self, selection, alpha):
            return 2 * super().cvar(selection, alpha)

    with pytest.raises(InputError, match="search works in floats"):
        solve("example", 2, exact=True)
    with pytest.raises(InputError, match="with Doubled, use the method dcg"):
        solve(Doubled([[0.5]]), 1)


@pytest.mark.usefixtures("long_at_once")
def test_the_bounds_are_valid_at_every_pause_and_numpys_settings_stay_the_callers():
    problem, ledger = rasc(sensor(14, 20, 2), 4, 0.05), Ledger("search")
    best = max(problem.oracle.cvar_batch(witness.subsets(14, 4), 0.05))
    pauses = 0
    with np.errstate(under="raise"):
        for _ in search.search_steps(problem, Settings(), ledger):
            pauses += 1
            assert np.geterr()["under"] == "raise"
            assert ledger.lower - 1e-12 <= best <= ledger.upper + 1e-12
    assert pauses > 4
    assert ledger.lower == pytest.approx(best)
