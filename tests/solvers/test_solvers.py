"""CBC, HiGHS, and the way from one to the other."""

import os
import random
import sys
import tempfile
import threading
import time

import pulp
import pytest

import cvarsub
from cvarsub import clock
from cvarsub.course.own_solve import through_cbc_solve
from cvarsub.errors import SolverError
from cvarsub.paper import cbc as paper_cbc, highs as paper_highs
from cvarsub.paper.cuts import Cut
from cvarsub.paper.master import CbcMaster
from cvarsub.paper.problem import Constraint, FeasibleSet
from cvarsub.solvers import cbc, choice, highs, models
from witness import optimum, random_coverage, subsets


@pytest.fixture(params=[None, "highs"], ids=["default", "highs"])
def solver(request):
    with choice.using(request.param):
        yield request.param


@pytest.fixture(params=["absent", "foreign", "failing"])
def no_cbc(request, tmp_path, monkeypatch):
    """CBC is not there, is built for another processor, or starts and fails."""
    path = tmp_path / "cbc"
    if request.param != "absent":
        path.write_text("#!/bin/sh\nexit 127\n" if request.param == "failing" else "\0")
        path.chmod(0o755)
    monkeypatch.setattr(cbc, "executable", lambda: str(path))


def small(name="y", least=None):
    """max z, where z ≤ 2y − 3 and y is whole, up to 5.5. The optimum is y = 5, z = 7."""
    model = pulp.LpProblem("small", pulp.LpMaximize)
    y, z = model.add_variable(name, 0, 5.5, "Integer"), model.add_variable("z", least)
    model += z
    model += z <= 2 * y - 3
    return model, y, z


def endless():
    """Split six lists of 50 numbers evenly, all at once. A poor split is found at once."""
    draw, model = random.Random(0), models.maximization("split")
    x = [model.add_variable(f"x{j}", 0, 1, "Integer") for j in range(50)]
    rows = [[draw.randrange(100) for _ in x] for _ in range(6)]
    model += models.dot(zip(x, map(sum, zip(*rows, strict=True)), strict=True))
    for row in rows:
        model += models.dot(zip(x, row, strict=True)) <= sum(row) // 2
    return model, x


@pytest.mark.parametrize("name", ["y", "ψ", "end", "inf", "x[0]", "1"])
def test_a_variable_may_have_any_name(solver, name):
    model, y, z = small(name)
    given = y.name
    assert models.solve(model)
    assert (y.value(), z.value(), y.name) == (pytest.approx(5), pytest.approx(7), given)


def test_an_infeasible_model_gets_no_values(solver):
    model, y, z = small(least=8)
    assert (models.solve(model), y.value(), z.value()) == (False, None, None)


def test_an_unbounded_model_is_an_error_and_no_reason_to_change_solver(solver):
    model = models.maximization("unbounded")
    y, z = model.add_variable("y", 0, 1, "Integer"), model.add_variable("z")
    model += z
    model += z >= y
    ran = []
    with choice.using(solver, ran.append), pytest.raises(SolverError, match="no optimum"):
        models.solve(model)
    assert len(ran) == 1


def test_no_gap_is_left(solver):
    """The best packings differ by millionths, far inside HiGHS's usual gap."""
    for seed in range(5):
        draw, model = random.Random(seed), models.maximization("knapsack")
        sizes = [draw.randint(20, 60) for _ in range(12)]
        worth = [size + draw.randint(0, 99) * 1e-5 for size in sizes]
        x = [model.add_variable(f"x{j}", 0, 1, "Integer") for j in range(12)]
        model += models.dot(zip(x, worth, strict=True))
        model += models.dot(zip(x, sizes, strict=True)) <= 200
        models.solve(model)
        fitting = (s for s in subsets(12) if sum(sizes[j] for j in s) <= 200)
        best = max(sum(worth[j] for j in s) for s in fitting)
        found = sum(w * round(x_j.value()) for w, x_j in zip(worth, x, strict=True))
        assert found == pytest.approx(best, abs=1e-9, rel=0)


def hard_master(seed):
    """Cuts that nearly tie, or whose coefficients run over nine orders of magnitude."""
    draw = random.Random(seed)
    n = draw.randint(3, 11)
    rules = [Constraint(dict.fromkeys(range(n), 1), "<=", draw.randint(1, n - 1))]
    noise = 10.0 ** -draw.choice([0, 3, 5, 6, 7, 8])

    def number():
        return draw.randint(0, 3) + noise * draw.random() if seed % 3 else 10 ** draw.uniform(-9, 0)

    cuts = [
        Cut("given", number(), {j: number() for j in range(n) if draw.random() < 0.8})
        for _ in range(draw.randint(1, 25))
    ]
    if seed % 2:
        a = {j: draw.randint(-3, 9) for j in range(n)}
        rules.append(Constraint(a, draw.choice(["<=", ">=", "="]), draw.randint(0, 15)))
    return FeasibleSet(n, rules), cuts, draw.choice([3.0, 5.0, 40.0])


# HiGHS stops short on 63 with presolve, on 483 with a looser tolerance, and on the last two with
# its feasibility jump.
@pytest.mark.parametrize("seed", [*range(20), 63, 483, 2229, 3951])
def test_the_master_finds_what_enumeration_does(solver, seed):
    feasible, cuts, cap = hard_master(seed)
    master = CbcMaster(feasible, cap)
    for cut in cuts:
        master.add(cut)
    ceilings = {x: min(cap, *(cut.at(x) for cut in cuts)) for x in feasible.selections()}
    best = pytest.approx(max(ceilings.values()), abs=1e-8 * cap) if ceilings else None
    assert ceilings.get(master.solve()) == best


@pytest.mark.parametrize("seed", range(8))
def test_algorithm_1_on_highs_ends_at_the_optimum(seed):
    a, k, alpha = random_coverage(seed)[:3]
    result = cvarsub.solve(a, k, alpha, method="dcg", solver="highs")
    assert (result.status, result.solver) == ("optimal", "highs")
    assert result.cvar == pytest.approx(float(optimum(a, k, alpha)), abs=1e-6)


def test_a_time_out_is_not_taken_for_an_optimum(solver):
    model, x = endless()
    with clock.limit(0.3), pytest.raises(clock.TimeUp):
        models.solve(model)
    assert {x_j.value() for x_j in x} == {None}


def test_the_text_of_a_model_is_solved_and_its_solution_kept(solver):
    text = "Maximize\n z: x\nSubject To\n c: 2 x <= 7\nGenerals\n x\nEnd\n"
    kept = {}
    assert choice.solve_text(text, kept.update, lambda: None)
    assert kept == {"x": pytest.approx(3)}


def test_the_released_names_in_paper_are_those_of_the_solvers():
    assert (paper_cbc.solve, paper_cbc.using) == (models.solve, choice.using)
    assert (paper_cbc.start, paper_highs.solve) == (cbc.start, highs.solve)


def test_ctrl_c_stops_highs_which_hands_over_what_it_has(tmp_path, monkeypatch):
    monkeypatch.setattr(highs, "GRACE", 60)
    endless()[0].writeLP(str(tmp_path / "split.lp"))
    before, kept, began = set(threading.enumerate()), {}, time.process_time()

    def tick():
        if time.process_time() > began + 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        highs.solve((tmp_path / "split.lp").read_text(), kept.update, tick)
    assert len(kept) == 50
    for thread in set(threading.enumerate()) - before:
        thread.join(60)
        assert not thread.is_alive()


@pytest.mark.parametrize("status", ["Solution limit reached", "Unknown", "Solve error"])
def test_only_optimal_counts_as_optimal(monkeypatch, status):
    monkeypatch.setattr(highs, "engine", lambda *_: (status, {"v0000000": 1.0}))
    with choice.using("highs"), pytest.raises(SolverError, match=status):
        models.solve(small()[0])


def test_the_temporary_folder_may_have_any_name(solver, tmp_path, monkeypatch):
    (folder := tmp_path / "Zoë 王").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    here, (model, _, z) = os.getcwd(), small()
    assert (models.solve(model), z.value(), os.getcwd()) == (True, pytest.approx(7), here)


@pytest.mark.parametrize("method", ["dcg", "saa"])
def test_highs_stands_in_and_is_named(no_cbc, method):
    result = cvarsub.solve("example", method=method)
    assert (result.solver, result.cvar) == ("highs", pytest.approx(9 / 4))


def test_cbc_is_not_tried_again_and_again(no_cbc):
    ran = []
    with choice.using(None, ran.append):
        assert all(models.solve(small()[0]) for _ in range(2))
    assert ran == ["cbc", "highs", "highs"]


def test_whoever_insists_on_cbc_is_told_what_to_do(no_cbc):
    with pytest.raises(SolverError, match=r"CBC cannot run here .* --solver highs"):
        cvarsub.trace(solver="cbc")


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere CBC may be unable to run")
def test_cbc_is_the_default():
    assert cvarsub.trace().solver == "cbc"


@pytest.mark.parametrize(("least", "status", "value"), [(None, 1, pytest.approx(7)), (8, -1, None)])
def test_pulps_own_solve_can_be_made_to_work_without_cbc(no_cbc, least, status, value):
    model, _, z = small(least=least)
    original = pulp.LpProblem.solve
    with through_cbc_solve():
        outcome = model.solve(pulp.COIN_CMD(msg=False))
    assert (getattr(outcome, "status", outcome), z.value()) == (status, value)
    assert pulp.LpProblem.solve is original
