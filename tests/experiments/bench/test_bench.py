import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import witness
from cvarsub import ScenarioTable, extras
from cvarsub.beyond.weighted import WeightedCoverageOracle
from cvarsub.display import bench as display
from cvarsub.experiments.bench import (
    families,
    oracle as bench_oracle,
    plan as bench_plan,
    record as bench_record,
    rival,
    run as bench,
)
from cvarsub.experiments.bench.record import Record, Run
from cvarsub.experiments.bench.targets import targets
from cvarsub.inputs.example import example
from cvarsub.inputs.sign import Sign
from cvarsub.paper.problem import FeasibleSet, Problem

BOOK = Path(__file__).resolve().parents[3] / "chapters" / "data" / "bench.json"


def run(method, seconds, status="optimal", **fields):
    plain = Run("seeds", "sparse", 75, 5, 0.05, 0, method, 2.0, status, seconds, 1.0, 1.0)
    return replace(plain, **{"lower_bound": 1.0, **fields})


def record(*runs):
    return Record("", "", "", runs=list(runs))


def test_each_method_runs_in_a_process_and_the_file_names_no_folder(cli, tmp_path):
    data, saved = tmp_path / "sites.csv", tmp_path / "out.json"
    data.write_text("set,item,probability\nA,x,0.5\nB,x,0.5\nC,y,0.1\n")
    options = "-k", 2, "--alpha", 0.5, "--methods", "enumerate,greedy"
    done = cli("bench", data, *options, "--save", saved, "--json")
    assert done.status == 0
    found = [(r["method"], r["status"], r["cvar"]) for r in done.json["runs"]]
    assert found == [("enumerate", "optimal", 0.5), ("greedy", "heuristic", 0.5)]
    assert done.json["command"] == "cvarsub bench sites.csv " + " ".join(map(str, options))
    assert str(tmp_path) not in saved.read_text()
    assert bench_record.load(saved).to_dict() | {"targets": []} == done.json


@pytest.mark.parametrize("contestant", ["auto", "search", "enumerate", "tree+tail", "tree", "dcg"])
def test_every_exact_contestant_proves_the_optimum(contestant):
    found = bench.measure(vars(bench_plan.Case("example", None, None)), contestant, 60)
    best = witness.optimum(example().oracle.a.tolist(), 2, example().alpha)
    assert (found["status"], found["cvar"]) == ("optimal", pytest.approx(best))


def test_a_growth_series_drops_a_method_that_ran_out_of_time(cli, monkeypatch, tmp_path):
    def pretend(case, method, limit):
        projected = 99.0 if method == "enumerate" else None
        status = "optimal" if method in ("auto", "search") else "time_limit"
        return {"status": status, "seconds": 1.0, "projected_seconds": projected}

    monkeypatch.setattr(bench, "_in_a_process", pretend)
    done = cli("bench", "--only", "growth-n,growth-k", "--plot", tmp_path / "growth.png")
    methods = [line.split()[0] for line in done.out.splitlines() if " time limit " in line]
    assert (methods.count("tree"), methods.count("enumerate")) == (2, 6)
    assert "≈99" in done.out
    assert max(map(len, done.out.splitlines())) <= 80
    assert (tmp_path / "growth.png").read_bytes().startswith(b"\x89PNG")


def test_ctrl_c_prints_what_there_is_and_keeps_an_older_file(cli, monkeypatch, tmp_path):
    def press(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(bench, "_in_a_process", press)
    (saved := tmp_path / "old.json").write_text("old")
    done = cli("bench", "example", "--save", saved, "--json")
    assert (done.status, done.json["runs"], saved.read_text()) == (130, [], "old")
    cli("bench", "example", "--save", tmp_path / "new.json")
    assert "Ctrl-C" in bench_record.load(tmp_path / "new.json").skipped[0]


def test_methods_that_disagree_fail_the_command(cli, monkeypatch):
    def pretend(case, method, limit):
        return {"status": "optimal", "lower_bound": len(method), "upper_bound": len(method)}

    monkeypatch.setattr(bench, "_in_a_process", pretend)
    done = cli("bench", "example", "--methods", "search,dcg")
    assert done.status == 1
    assert "the bounds of search and dcg contradict" in " ".join(done.out.split())


def test_without_the_tree_extra_its_runs_are_skipped_and_named(cli, monkeypatch):
    monkeypatch.setattr(extras, "installed", lambda extra: False)
    monkeypatch.setattr(bench, "_in_a_process", lambda *_: {"status": "time_limit"})
    found = cli("bench", "example", "--json").json
    assert " ".join(r["method"] for r in found["runs"]) == "auto search enumerate dcg greedy saa"
    assert "pyscipopt" in found["skipped"][0]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--only", "large"], "this run has no 'large'"),
        (["--methods", "magic"], "this run has no 'magic'"),
        (["-k", 3], "need SOURCE or --data"),
        (["paper-50"], "(-k)"),
        (["example", "--full"], "use --data"),
        (["--data", "absent.csv", "-k", 1], "no such file"),
        (["example", "--plot", "growth.png"], "has neither"),
        (["--outside", "nowhere"], "lacks net3_scenarios.csv"),
        (["example", "--methods", "threshold,highs"], "or on this data"),
        (["--time-limit", "-1"], "0 seconds or more"),
        (["--only", "growth-n", "--methods", "saa"], "none of these methods"),
    ],
)
def test_bad_options_are_refused_before_any_run(cli, arguments, cause):
    done = cli("bench", *arguments)
    assert (done.status, done.out) == (2, "")
    assert cause in done.err


@pytest.mark.parametrize(
    ("search", "measured", "met"),
    [
        (run("search", 0.5), "120 times (enumeration projected)", True),
        (run("search", 0.75), "80 times (enumeration projected)", False),
        (run("search", 0.1, "time_limit"), "1 of 1 not proved", False),
    ],
)
def test_a_target_is_judged_on_the_figures(search, measured, met):
    yardstick = run("enumerate", 2.0, "time_limit", projected_seconds=60.0)
    [target] = targets(record(search, yardstick))
    assert (target.measured, target.met) == (measured, met)


@pytest.mark.parametrize(
    ("fields", "ours", "other", "met"),
    [
        ({"part": "tables"}, run("auto", 2.9), run("search", 1), True),
        ({"part": "tables"}, run("auto", 3.1), run("search", 1), False),
        ({"part": "tables"}, run("auto", 2, "time_limit"), run("search", 1), False),
        ({"instance": bench_plan.YORK}, run("auto", 1.4), run("highs", 1), True),
        ({"instance": bench_plan.YORK}, run("auto", 1.6), run("highs", 1), False),
        ({"instance": bench_plan.NET3}, run("auto", 9), run("highs", 60, "time_limit"), True),
        ({"instance": bench_plan.NET3}, run("auto", 9), run("highs", 50), False),
        ({"instance": "pmed5.txt"}, run("auto", 9, cvar=13.55), run("highs", 1), True),
        ({"instance": "pmed5.txt"}, run("auto", 9, cvar=13.56), run("highs", 1), False),
        (
            {"instance": bench_plan.PMED, "alpha": 0.01},
            run("auto", 9, cvar=98),
            run("highs", 1),
            True,
        ),
        (
            {"instance": bench_plan.PMED, "alpha": 0.01},
            run("auto", 9, cvar=99),
            run("highs", 1),
            False,
        ),
    ],
)
def test_auto_is_judged_beside_the_others(fields, ours, other, met):
    both = (replace(r, **{"part": "real", "alpha": 1, **fields}) for r in (ours, other))
    assert targets(record(*both))[0].met == met


@pytest.mark.parametrize(
    ("ours", "met"),
    [(run("auto", 10.9), True), (run("auto", 11.1), False), (run("auto", 2, "time_limit"), False)],
)
def test_auto_is_judged_wherever_highs_proves_the_optimum(ours, met):
    [target] = targets(record(ours, run("highs", 4)))
    assert target.met == met
    assert targets(record(ours, run("highs", 4, "time_limit"))) == []


@pytest.mark.parametrize(
    ("status", "cvar", "upper", "met"),
    [
        ("optimal", 536.667, 536.667, [True, True]),
        ("time_limit", 536.667, 539.1, [True, False]),
        ("time_limit", 536.667, 540, [False, False]),
        ("time_limit", 536.48, 537, [False, False]),
    ],
)
def test_york_with_one_probability_is_judged_on_value_gap_and_proof(status, cvar, upper, met):
    york = run("auto", 9, status, part="real", instance=bench_plan.YORK, k=20)
    found = targets(record(replace(york, cvar=cvar, lower_bound=cvar, upper_bound=upper)))
    assert [target.met for target in found] == met


def test_any_two_points_lie_on_one_of_the_lines():
    a = families.lines(3)
    assert a.shape == (27, 117)
    assert (a @ a.T == 1 + 12 * np.eye(27)).all()


@pytest.mark.parametrize(
    ("kind", "alpha"), [("table", 0.3), ("table", 1), ("items", 0.3), ("sure", 1)]
)
def test_the_rivals_model_has_the_same_optimum(kind, alpha):
    draw = np.random.default_rng(0)
    offers, items = (
        draw.integers(-9, 9, (6, 12)) * 1.0,
        np.arange(12) // (2 if kind == "items" else 1),
    )
    oracle = ScenarioTable(offers, draw.dirichlet(np.ones(items[-1] + 1)), [-5.0] * 12, items)
    if kind == "sure":
        oracle = WeightedCoverageOracle((offers > 3) * 1.0, np.arange(12.0))
    best = max(oracle.cvar(x, alpha) for x in witness.subsets(6, 2))
    found = rival.solve(Problem(oracle, FeasibleSet.at_most(6, 2), alpha), Sign(minimize=True), 60)
    assert found["status"] == "optimal"
    assert [found[key] for key in ("cvar", "lower_bound", "upper_bound")] == pytest.approx(
        [-best] * 3
    )


def test_a_ratio_shows_when_it_is_only_a_bound_or_a_projection():
    runs = {"enumerate": run("enumerate", 1.0), "dcg": run("dcg", 4.0, "time_limit")}
    assert display.ratio(runs, "dcg") == "< 0.25"
    runs["enumerate"] = run("enumerate", 2.0, "time_limit", projected_seconds=8.0)
    assert display.ratio(runs, "dcg") == "< ≈2"


def test_the_oracles_that_are_timed_give_the_same_values():
    timings = bench_oracle.time_oracles("sparse", selections=20, rounds=1)
    assert {"batched", "SciPy"} <= {timing.oracle for timing in timings}
    assert max(timing.difference for timing in timings) < 1e-11


def test_a_cube_has_four_edges_to_a_square():
    a = families.cube(4) > 0
    assert a.shape == (32, math.comb(4, 2) * 4)
    assert (set(a.sum(axis=0)), set(a.sum(axis=1))) == ({4}, {3})


def test_the_books_run_covers_the_full_plan_and_is_consistent():
    saved = bench_record.load(BOOK)
    assert {r.part for r in saved.runs} == set(bench_plan.PARTS) - {"oracle", "data"}
    assert not saved.contradictions()
    assert "failed" not in {r.status for r in saved.runs}
    assert "/" not in json.dumps([saved.command, [r.instance for r in saved.runs]])
