from fractions import Fraction as F

import pytest

import cvarsub
import witness
from cvarsub import api
from cvarsub.display.figures.results import frontier_figure

A = cvarsub.load(exact=True).oracle.a.tolist()


def test_each_point_is_the_optimum(cli):
    points = cli("frontier", "-k", "3,0-1", "--alpha", "1,25%,1/4", "--exact", "--json").json[
        "points"
    ]
    assert [(p["alpha"], p["k"]) for p in points] == [
        (a, k) for a in ("1", "1/4") for k in (0, 1, 3)
    ]
    for point in points:
        assert F(point["cvar"]) == witness.optimum(A, point["k"], F(point["alpha"]))
    assert points[0].keys() == {"k", *cli("solve", "--json").json}


def test_the_table_has_the_gain_and_the_price(cli):
    gain = witness.optimum(A, 2, F(1, 4)) - witness.optimum(A, 1, F(1, 4))
    mean = witness.coverage_cvar(A, {0, 3}, 1)
    row = f"2 9/4 {gain} {mean} {witness.optimum(A, 2, 1) - mean} Church, Mill"
    assert row in " ".join(cli("frontier", "--exact").out.split())


def test_losses_fall_in_the_table_and_in_the_plot(cli, tmp_path):
    pytest.importorskip("matplotlib")
    (path := tmp_path / "a.csv").write_text("set,x,y,z\nA,1,9,6\nB,7,2,4\n")
    run = cli(
        "frontier", path, "-k", "1-2", "--alpha", "1/3", "--minimize", "--plot", tmp_path / "a.svg"
    )
    assert "2 4 3 2.33333 A, B" in " ".join(run.out.split())
    assert (tmp_path / "a.svg").read_text("utf-8").count("<svg") == 1
    found = cvarsub.frontier(cvarsub.load(path, minimize=True), range(1, 3), "1/3")
    assert frontier_figure(found).axes[0].lines[0].get_ydata() == pytest.approx([7, 4])


def test_an_infeasible_point_does_not_end_it(cli):
    rule = ("--constraint", "Mill + Peak = 2", "--alpha", 1)
    run = cli("frontier", "-k", "1-2", *rule, "--json")
    assert (run.status, [p["status"] for p in run.json["points"]]) == (0, ["infeasible", "optimal"])
    assert cli("frontier", "-k", 1, *rule).status == 1


def test_ctrl_c_keeps_the_points_so_far(cli, monkeypatch):
    def pressed(breaker):
        if len(breaker.preference.best.selection) == 2:
            raise KeyboardInterrupt

    monkeypatch.setattr(api.ties._TieBreaker, "climb", pressed)
    run = cli("frontier", "--alpha", "0.25", "--json")
    assert (run.status, [p["status"] for p in run.json["points"]]) == (
        130,
        ["optimal", "interrupted"],
    )


@pytest.mark.parametrize(
    "options", ["-k 3-1", "-k two", "-k 1-999999999", "--alpha 1,5", "paper-50"]
)
def test_bad_input(cli, options):
    run = cli("frontier", *options.split())
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)


@pytest.mark.parametrize("command", ["trace", "solve --method dcg", "frontier -k 2 --method dcg"])
def test_the_solver_that_ran_is_named(cli, command):
    line = [*command.split(), "--solver", "highs"]
    found = cli(*line, "--json").json
    assert found.get("points", [found])[0]["solver"] == "highs"
    assert "dcg with HiGHS" in cli(*line).out
    assert "no call to that solver" in cvarsub.solve("example", solver="highs").notes[0]
