"""Small files that could be read as another problem, and real ones with published answers."""

import os
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse.csgraph

import cvarsub
import witness

SAMPLES = Path(__file__).parent / "samples"
MEAN = "-k 1 --alpha 1"

# The file and its options; the option that settles it, if it must stop first; the answer.
CASES = [
    ("impact.csv -k 1 --format scenarios", "--minimize", "A", 3),
    ("impact.csv -k 1 --minimize", "--columns set=Sensor", "A", 3),
    ("loss_no_none.csv -k 1", "", "A", -3),
    ("all_zero_tail.csv -k 2", "", "A B", 0),
    ("tie.csv -k 1", "", "B", 1),
    (f"total_row.csv {MEAN}", "--ignore Total", "B", 0.9),
    (f"total_row.csv {MEAN}", "--keep Total", "Total", 2.1),
    (f"total_row_de.csv {MEAN}", "--ignore Summe", "B", 0.9),
    (f"scenario_total.csv {MEAN}", "--ignore Total", "A", 3),
    (f"weight_row.csv {MEAN}", "", "A", 0.42),
    (f"weight_list.csv {MEAN}", "", "A", 420),
    (f"scenario_weight.csv {MEAN}", "", "A", 9),
    (f"locked.csv {MEAN}", "--ignore locked_out", "B", 1.1),
    (f"pandas_unnamed.csv {MEAN}", "", "A", 0.8),
    ("list_in_cell.csv -k 2", "--split comma", "East West", 5),
    ("numeric_ids.csv -k 2", "", "A C", 3),
    ("cost_dots.csv --budget 1000 --alpha 1", "--decimal comma", "B", 0.7),
    ("wide.csv -k 1 --alpha 0.5 --format scenarios", "", "B", 0.4),
    ("wide.csv -k 1 --alpha 0.5", "", "B", 0.4),
    ("species_units.dat -k 1 --columns set=pu,item=species", "", "12", 2),
    (f"transposed.csv {MEAN} --format matrix", "--transpose", "S1", 1.8),
    (f"transposed.csv {MEAN}", "--transpose", "S1", 1.8),
    (f"pandas_index.csv {MEAN}", "", "B", 0.7),
    (f"r_table.txt {MEAN}", "", "B", 0.7),
    ("true_false.csv -k 1", "", "B", 2),
    ("x_marks.csv -k 1", "", "B", 2),
    (f"percent.csv {MEAN}", "--percent", "B", 0.7),
]


@pytest.fixture
def solve(cli, monkeypatch):
    monkeypatch.chdir(SAMPLES)
    return lambda line: cli("solve", *line.split(), "--json")


@pytest.mark.parametrize(("line", "option", "selection", "cvar"), CASES)
def test_the_answer_or_the_option_that_leads_to_it(solve, line, option, selection, cvar):
    if option:
        stopped = solve(line)
        assert (stopped.status, stopped.out, stopped.err.count("\n")) == (2, "", 1)
        assert option in stopped.err
    found = solve(f"{line} {option}").json
    assert (found["status"], found["selection"]) == ("optimal", selection.split())
    assert found["cvar"] == pytest.approx(cvar)


def test_what_is_said_on_the_way(solve):
    assert "'species' is the set" in solve("species_units.dat -k 1 --format list").out
    assert "raised" not in solve("stale_note.csv -k 1").out
    assert "too small" in solve("all_zero_tail.csv -k 2").json["notes"][0]
    assert "could be 1 or 1000" in solve("cost_dots.csv --budget 1.000 --decimal comma").err
    assert solve("cost_dots.csv --budget 2.150 --decimal point").json["selection"] == ["A"]


COVER = "--columns set=name,item=DestinationName,distance=distance,weight=demand"
TRAVEL = "--columns set=name,scenario=DestinationName,value=distance,weight=demand --minimize"
WATER = "--columns set=Sensor,scenario=Scenario,value=Impact --minimize"
SLOW = pytest.mark.skipif("CVARSUB_SLOW" not in os.environ, reason="set CVARSUB_SLOW to run it")
BRIGHTON = "--transpose --minimize -k 2 --alpha 0.1"
GRAPH = "--columns set=site,scenario=client,value=distance --minimize"


@witness.needs_data
@pytest.mark.parametrize(
    ("name", "options", "cvar"),
    [
        ("sf_distances.csv", f"{COVER} --radius 5000 -k 4", 875247),
        ("sf_distances.csv", f"{COVER} --radius 5000 -k 4 --probability 0.8", 686371.637571),
        ("sf_distances.csv", f"{TRAVEL} -k 4 --alpha 1", 2982.126858),
        ("sf_distances.csv", f"{TRAVEL} -k 4 --alpha 0.1", 5628.392458),
        ("sf_distances.csv", f"{COVER} --minimize -k 4 --alpha 0.1", 5628.392458),
        ("net3_impacts.csv", f"{WATER} -k 5 --alpha 1", 8655.8064),
        ("pmed2_distances.csv", f"{GRAPH} -k 10 --alpha 1", 40.93),
        ("pmed2_distances.csv", f"{GRAPH} -k 10 --alpha 0.01", 98),
        ("pmed5.txt", "--minimize -k 33 --alpha 1", 13.55),
        ("pmed5.txt", "--minimize -k 33 --alpha 1e-9", 48),
        ("pmed40.txt", "--minimize -k 90 --alpha 1", 5128 / 900),
        pytest.param("pmed40.txt", "--minimize -k 90 --alpha 1e-9", 13, marks=SLOW),
        pytest.param("pmed36.txt", "--minimize -k 10 --alpha 1", 12.4175, marks=SLOW),
        pytest.param("pmed36.txt", "--minimize -k 10 --alpha 1e-9", 27, marks=SLOW),
        ("brighton_times.csv", BRIGHTON, 689.685152),
        ("brighton_times.csv", f"{BRIGHTON} --weights brighton_demand.csv", 678.453185),
        ("devon_points.csv", "--minimize -k 3 --alpha 0.2", 27.914666),
    ],
)
def test_real_files_as_they_are(cli, monkeypatch, name, options, cvar):
    monkeypatch.chdir(witness.DATA)
    found = cli("solve", name, *options.split(), "--json").json
    assert (found["status"], found["cvar"]) == ("optimal", pytest.approx(cvar, abs=1e-4))
    assert found["source"]["assumed"] == []


@witness.needs_data
@pytest.mark.parametrize("name", ["pmed36.txt", "pmed40.txt"])
def test_a_large_network_has_scipys_shortest_paths(name):
    (n, _, _), *edges = np.loadtxt(witness.DATA / name, int)
    graph = np.zeros((n, n))
    for one, other, length in edges:
        graph[one - 1, other - 1] = length
        graph[other - 1, one - 1] = length
    paths = scipy.sparse.csgraph.shortest_path(graph)
    found = cvarsub.load(witness.DATA / name, minimize=True)
    for j in range(0, n, 7):
        assert cvarsub.evaluate(found, [j], 1).cvar == pytest.approx(paths[j].mean())
