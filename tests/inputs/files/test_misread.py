"""Small files that once got a wrong answer, or wrong advice. We follow what the output says."""

import shlex
from pathlib import Path

import pytest

M = "--minimize --alpha 1"


@pytest.fixture
def solve(cli, monkeypatch):
    monkeypatch.chdir(Path(__file__).parent / "misread")
    return lambda line: cli("solve", *shlex.split(line), "-k", 1, "--json")


def answer(run):
    assert run.json["status"] == "optimal"
    return *run.json["selection"], pytest.approx(run.json["cvar"], abs=1e-3)


PAIRS = "pairs_once.csv --radius 11 --columns set=from,item=to,distance=km"


@pytest.mark.parametrize(
    ("line", "as_assumed", "option", "more", "right"),
    [
        (f"sites_in_columns.csv {M}", ("Dale", 11), "--transpose", "", ("Depot B", 10)),
        ("triangle.csv --radius 11", ("Cedar", 3), "--symmetric", "", ("Cedar", 4)),
        (PAIRS, ("Ash", 2), "--symmetric", "", ("Cedar", 4)),
        (f"minus_one.csv {M}", ("North", 2 / 3), "--missing=-1", "--baseline 100", ("South", 8)),
        (f"rent_column.csv {M}", ("South", 11), "--ignore Rent", "", ("North", 5)),
        (
            "mortality.csv --alpha 1 --columns value=mortality",
            ("B", 85),
            "--minimize",
            "",
            ("A", 3),
        ),
        (f"hidden_row.xlsx {M}", ("West", 1), "--ignore West", "", ("South", 8)),
        (
            f"points.csv {M}",
            ("Dale", 24.4629),  # 1.1 degrees of latitude in all, over five places
            "--columns weight=estimated_population",
            "",
            ("Birch", 13.8994),
        ),
    ],
)
def test_the_first_assumption_leads_to_the_right_answer(
    solve, line, as_assumed, option, more, right
):
    first = solve(line)
    assumed = first.json["source"]["assumed"][0]
    assert (answer(first), assumed["option"]) == (as_assumed, option)
    assert f"{assumed['what']} If not, add {option}" in first.err

    followed = solve(f"{line} {option} {more}")
    assert (answer(followed), followed.json["source"]["assumed"], followed.err) == (right, [], "")
    confirmed = solve(f"{line} --as-read")
    assert answer(confirmed) == as_assumed
    assert (confirmed.json["source"]["assumed"], confirmed.err) == ([], "")


@pytest.mark.parametrize(
    ("line", "option", "right"),
    [
        ("edges.txt --radius 1", "--format network", ("5", 5)),
        (
            f"trips_with_ids.csv {M}",
            "--columns set=destination_id,item=origin_id,distance=total_cost",
            ("2", 184.667),
        ),
        (f"trips.csv {M}", "--columns set=to_id,item=from_id,distance=travel_time", ("1", 3.667)),
        (f"triangle.csv {M}", "--symmetric", ("Birch", 6)),
        ("durations.csv --alpha 1", "--minimize", ("South", 8)),
        ("distance_corner.csv --alpha 1", "--minimize", ("South", 8)),
        ("pmed_graph.txt --alpha 1", "--minimize", ("2", 6)),
    ],
)
def test_the_first_advice_leads_to_the_right_answer(solve, line, option, right):
    stopped = solve(line)
    assert (stopped.status, stopped.out) == (2, "")
    first_option = stopped.err[stopped.err.index(" --") :].split(";")[0]
    assert first_option.strip() == option
    assert "--ignore" not in stopped.err
    assert answer(solve(f"{line} {option}")) == right


@pytest.mark.parametrize(
    ("line", "right", "said"),
    [
        (f"pmed_graph.txt {M}", ("2", 6), "network"),
        ("fine_weights.csv --alpha 1", ("South", 0.367463), "with weights"),
        ("na_distance.csv --radius 8", ("South", 2), "'NA' read as out of reach"),
        (f"durations.csv {M}", ("South", 8), "read as minutes"),
        (f"distance_corner.csv {M}", ("South", 8), "2 sets"),
        (f"merged_axis_labels.xlsx {M}", ("2", 3), "3 sets"),
    ],
)
def test_it_is_simply_read(solve, line, right, said):
    found = solve(line)
    assert answer(found) == right
    assert said in found.json["source"]["description"]


def test_a_row_that_is_no_site_shows_in_the_question(solve, cli):
    question = "3 rows: North, South, Calls"
    assert question in solve(f"calls_row.csv {M}").json["source"]["question"]
    out = cli("solve", "calls_row.csv", "-k", 1, *M.split()).out
    assert out.index(question) < out.index("3 columns: Ash, Birch, Cedar") < out.index("Answer")


@pytest.mark.parametrize("options", [M, ""])
@pytest.mark.parametrize("name", ["points.tsp", "native.impact", "triples.txt"])
def test_an_unknown_shape_is_called_that(solve, name, options):
    stopped = solve(f"{name} {options}")
    assert stopped.status == 2
    assert "no known shape fits" in stopped.err
    assert "points, a network" in stopped.err
    assert ", row " not in stopped.err


@pytest.mark.parametrize(
    "command",
    ["solve -k 1", "trace -k 1", "frontier -k 1", "evaluate --select Ash", "cut --select Ash"],
)
def test_every_command_shows_the_question_and_the_assumption(solve, cli, command):
    line = [*command.split(), "sites_in_columns.csv", *M.split()]
    out = cli(*line).out
    assert "5 rows: Ash, Birch" in out
    assert "If not, add --transpose" in out
    as_json = cli(*line, "--json")
    assert as_json.json["source"]["assumed"][0]["option"] == "--transpose"
    assert as_json.err.count("\n") == as_json.err.count("--transpose") == 1


def test_the_saved_result_has_the_assumptions(solve, tmp_path):
    solve(f"rent_column.csv {M} -o {(tmp_path / 'result.json').as_posix()}")
    assert '"option": "--ignore Rent"' in (tmp_path / "result.json").read_text("utf-8")


@pytest.mark.parametrize("method", ["dcg", "search", "enumerate", "greedy"])
def test_any_weights_will_do_for_the_mean_and_only_for_that(solve, method):
    line = f"fine_weights.csv --method {method}"
    assert solve(f"{line} --alpha 1").json["cvar"] == pytest.approx(0.367463, abs=1e-6)
    assert "too fine" in solve(f"{line} --alpha 0.5").err
