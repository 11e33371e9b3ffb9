"""What a release offered still works. Each folder here holds only what that release wrote."""

import hashlib
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from cvarsub import claims
from release.surface import surface

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.txt"))


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def release(request, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(request.param, tmp_path / "release"))
    return Path()


def saved(name):
    return json.loads(Path(name).read_text("utf-8"))


def test_names_arguments_flags_keys_and_ids_are_all_still_there(release):
    promised = set((release / "surface.txt").read_text("utf-8").splitlines())
    ids = {line for line in promised if line.startswith(("claim ", "erratum "))}
    assert sorted(promised - ids - set(surface())) == []
    for kind, id in map(str.split, ids):
        assert getattr(claims, kind)(id).id == id


def test_a_saved_result_is_reproduced_from_its_options(release, cli):
    old = saved("result.json")
    assert hashlib.sha256(Path("cameras.csv").read_bytes()).hexdigest() == old["source"]["sha256"]
    cli("solve", old["options"]["source"], "--budget", old["options"]["budget"], "-o", "new.json")
    new = saved("new.json")
    for key in ("format", "version", "status", "selection", "cvar", "var", "expected"):
        assert new[key] == pytest.approx(old[key])
    assert new.keys() >= old.keys()
    assert new["options"].items() >= old["options"].items()


def test_table1_resumes_from_its_save_file(release, cli):
    (cell,) = saved("table1.json")["cells"]
    run = cli("table1", "--rows", 1, "--columns", "lifted", "--save", "table1.json", "--json")
    assert run.status == 0
    assert str(cell["seconds"]) in run.out
    assert saved("table1.json")["cells"] == [cell]


def test_a_benchmark_opens_whole(release):
    from cvarsub.experiments.bench import record

    old, new = saved("bench.json"), record.load("bench.json").to_dict()
    assert new["hardware"] == old["hardware"]
    for before, after in zip(old["runs"], new["runs"], strict=True):
        assert after.items() >= before.items()


def test_a_learners_folder_keeps_its_seed_hints_and_work(release, cli):
    listed = {
        e["name"]: e for e in cli("exercise", "list", "--dir", "course", "--json").json["exercises"]
    }
    assert (listed["cvar-by-hand"]["state"], listed["cvar"]["hints"]) == ("passed", 1)
    checked = cli("exercise", "check", "--dir", "course", "--json").json["exercises"]
    assert {e["name"]: e["passed"] for e in checked} == {"cvar-by-hand": True, "cvar": False}
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:hypothesispytest", "course"]
    assert "1 failed, 1 passed" in subprocess.run(command, capture_output=True, text=True).stdout


def test_a_zip_from_the_browser_keeps_its_seed_and_work(cli):
    archive = Path(__file__).parent / "7d91ee7" / "cvarsub-work.zip"
    checked = cli("exercise", "check", "--dir", archive, "--seed", "Zoë 7", "--json").json
    passed = {e["name"]: e["passed"] for e in checked["exercises"]}
    assert (passed["cvar-by-hand"], passed["cvar"], passed["master"]) == (True, False, False)
