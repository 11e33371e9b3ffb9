import io

import pytest

import witness

SOLVE_KEYS = {"status", "method", "selection", "cvar", "var", "expected", "lower_bound"}
SOLVE_KEYS |= {"upper_bound", "iterations", "cuts", "nodes", "seconds"}


def test_solve_json(cli):
    record = cli("solve", "example", "--exact", "--json").json
    assert set(record) >= SOLVE_KEYS
    # Birch and Cedar always hear a siren, and Ash does with probability 13/16.
    assert (record["cvar"], record["var"], record["expected"]) == ("9/4", "3", "45/16")
    assert (record["status"], record["selection"]) == ("optimal", ["Church", "Mill"])


def test_trace_json_and_cut_json_agree(cli):
    record = cli("trace", "--exact", "--json").json
    step = record["steps"][1]
    assert set(record) >= SOLVE_KEYS
    assert set(step) >= {"selection", "cvar", "lower_bound", "upper_bound", "cuts"}
    assert record["cuts"] == sum(len(step["cuts"]) for step in record["steps"])
    cuts = cli("cut", "example", "--select", ",".join(step["selection"]), "--exact", "--json").json
    assert cuts == {"cuts": step["cuts"], "source": record["source"]}
    assert [cut["family"] for cut in step["cuts"]] == ["expectation", "lifted"]
    assert set(step["cuts"][0]["coefficients"]) == {"Church", "Dock", "Farm"}


def test_evaluate_json(cli):
    record = cli("evaluate", "example", "--select", "Dock", "--alpha", "50%", "--json").json
    assert record["distribution"] == [[0, 0.25], [1, 0.5], [2, 0.25]]
    assert (record["cvar"], record["var"], record["expected"]) == (0.5, 1, 1)
    assert cli("evaluate", "--select", "", "--json").json["distribution"] == [[0, 1]]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("trace --alpha 0", "(0, 1]"),
        ("trace --alpha 5", "write 5%"),
        ("trace --alpha nan", "alpha"),
        ("trace --alpha=-0.1 --json", "(0, 1]"),
        ("trace -k -1", "0 or more"),
        ("trace -k two", "-k"),
        ("trace --epsilon=-1", "epsilon"),
        ("trace --time-limit soon", "time limit"),
        ("trace --cuts best", "'best'"),
        ("trace --step --json", "--step"),
        ("trace paper-50", "-k"),
        ("trace paper-50 -k 5 --exact", "20,000"),
        ("trace paper-150 -k 1 --exact", "1,000"),
        ("solve nowhere.csv -k 1", "no such file"),
        ("solve example --method magic", "'magic'"),
        ("evaluate --select mil", "did you mean 'Mill'"),
        ("cut --select Zoo", "'Zoo'"),
        ("frobnicate", "frobnicate"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(cli, arguments, cause):
    run = cli(*arguments.split())
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert cause in run.err


@pytest.mark.parametrize("cell", ["1.5", "-0.1", "nan"])
def test_a_bad_probability_in_a_file(cli, tmp_path, cell):
    (tmp_path / "a.csv").write_text(f"set,x,y\nA,0.5,{cell}\n")
    run = cli("solve", tmp_path / "a.csv", "-k", 1)
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert "row 2" in run.err


def test_step_reads_keys_from_a_pipe(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("\nq\n"))
    run = cli("trace", "--step", "--exact")
    assert run.status == 130
    assert "Iteration 2" in run.out
    assert "Iteration 3" not in run.out
    assert cli("trace", "--step", "--exact").status == 0  # no more input: it runs on


@witness.needs_data
def test_san_francisco(cli):
    record = cli("trace", witness.DATA / "sf_within_5km.csv", "-k", 4, "--json").json
    assert (record["status"], record["cvar"], record["upper_bound"]) == ("optimal", 185, 185)
