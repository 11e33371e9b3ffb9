"""`cbc` and `highs` against stand-ins, for what a real solver does only rarely, or elsewhere."""

import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from types import SimpleNamespace as Stub
from unittest import mock

import pytest

from cvarsub import InputError, clock
from cvarsub.errors import SolverError
from cvarsub.solvers import cbc, choice, highs, models

TINY = "Maximize\n z: x\nSubject To\n c: x <= 1\nEnd\n"


@pytest.fixture
def fake_cbc(monkeypatch):
    """CBC's runs end with the statuses in `.statuses`, and write `.answer`."""
    fake = Stub(statuses=[0], answer="Optimal\n", calls=[], process=mock.MagicMock())

    def popen(command, cwd, **streams):
        fake.calls.append((command, cwd, streams))
        (cwd / "answer").write_text(fake.answer)
        fake.process.returncode = fake.statuses.pop(0)
        return fake.process

    fake.process.__enter__.return_value = fake.process
    monkeypatch.setattr(cbc, "executable", lambda: "the-cbc")
    monkeypatch.setattr(subprocess, "Popen", popen)
    return fake


def one_variable():
    model = models.maximization("one")
    model += (x := model.add_variable("x", 0, 1))
    return model, x


def test_each_version_of_pulp_is_asked_in_its_own_way(monkeypatch):
    four = Stub(COIN_CMD=lambda: Stub(path="found"), LpAffineExpression=Stub(from_list=tuple))
    monkeypatch.setitem(sys.modules, "pulp", four)
    assert (cbc.executable.__wrapped__(), models.dot([("x", 2)])) == ("found", (("x", 2),))
    four.PULP_CBC_CMD = Stub(pulp_cbc_path=__file__)
    assert cbc.executable.__wrapped__() == __file__


def test_an_inner_block_keeps_the_solver_and_an_unknown_one_is_refused():
    with choice.using("highs"), choice.using(None):
        assert choice.either(lambda: "cbc", lambda: "highs") == "highs"
    with pytest.raises(InputError, match="choose from"), choice.using("glpk"):
        pass


def test_cbc_runs_in_a_folder_of_its_own_and_off_the_terminal(fake_cbc):
    model, x = one_variable()
    with choice.using("cbc"):
        assert models.solve(model)
    ((command, folder, streams),) = fake_cbc.calls
    assert command == ["the-cbc", "model.lp", *cbc.OPTIONS.split(), "-solve", "-solution", "answer"]
    assert (folder.name.startswith("cvarsub-"), folder.exists()) == (True, False)
    quiet = subprocess.DEVNULL
    assert streams == {"stdin": quiet, "stdout": subprocess.PIPE, "stderr": quiet}
    assert (x.value(), model.sense) == (0, -1)  # a value that CBC leaves out; PuLP's "maximize"


def test_a_crash_is_tried_once_more_with_preprocessing(fake_cbc, tmp_path):
    fake_cbc.statuses, fake_cbc.answer = [-11, 0, -11, 3], "Integer infeasible\n"
    assert cbc.optimum(tmp_path / "model.lp") is None
    assert " ".join(fake_cbc.calls[1][0]).count(f"{cbc.OPTIONS} -preprocess on") == 1
    with pytest.raises(SolverError, match="status 3"):
        cbc.optimum(tmp_path / "model.lp")


@pytest.mark.parametrize(("left", "timeout"), [(5, 5), (1e6, 1e6), (1e6 + 0.5, None)])
def test_each_solver_gets_the_time_that_is_left(left, timeout, fake_cbc, tmp_path, monkeypatch):
    monkeypatch.setattr(clock, "remaining", lambda: left)
    cbc.optimum(tmp_path / "model.lp")
    fake_cbc.process.communicate.assert_called_once_with(timeout=timeout)
    monkeypatch.setattr(highs, "engine", engine := mock.Mock(return_value=("Empty", {})))
    assert highs.solve("", print, print)
    assert engine.call_args.args[1].get("time_limit") == timeout


def test_a_limit_that_has_just_passed_is_no_time_at_all(monkeypatch):
    monkeypatch.setattr(clock, "remaining", mock.Mock(side_effect=[0.1, -0.1]))
    monkeypatch.setattr(highs, "engine", engine := mock.Mock(return_value=("Optimal", {})))
    highs.solve("", print, print)
    assert engine.call_args.args[1]["time_limit"] == 0


def test_a_missing_or_broken_answer_is_read_as_far_as_it_goes(tmp_path):
    path = tmp_path / "model.lp"
    assert cbc.read_answer(path) == ("nothing", {})
    path.with_name("answer").write_text("Stopped\n 0 a 1 0\n** 1 b 2 0\n\n 2 c")
    assert cbc.read_answer(path) == ("Stopped", {"a": 1, "b": 2})


@pytest.mark.parametrize(("value", "works"), [(1, True), (0, False)])
def test_cbc_can_run_if_it_solves_the_simplest_model(value, works, monkeypatch):
    def by_cbc(path):
        assert (path.read_text(), path.name, path.parent.name[:8]) == (TINY, "model.lp", "cvarsub-")
        return {"x": value}

    monkeypatch.setattr(cbc, "optimum", by_cbc)
    assert cbc.can_run() is works


@pytest.mark.parametrize(
    ("status", "error"),
    [("Time limit reached", clock.TimeUp), ("Interrupted by user", KeyboardInterrupt)],
)
def test_a_stopped_highs_hands_over_its_solution_and_then_raises(status, error, monkeypatch):
    monkeypatch.setattr(highs, "engine", lambda *_: (status, {"x": 1.0}))
    kept = {}
    with pytest.raises(error):
        highs.solve("", kept.update, print)
    assert kept == {"x": 1}


@pytest.mark.parametrize("obeys", [True, False])
@pytest.mark.parametrize(
    ("status", "error"),
    [("Time limit reached", clock.TimeUp), ("Interrupted by user", KeyboardInterrupt)],
)
def test_highs_is_told_to_stop_and_is_not_waited_for_long(status, error, obeys, monkeypatch):
    solver, release = mock.Mock(), threading.Event()
    solver.run = lambda: release.wait(30)
    solver.cancelSolve = release.set if obeys else lambda: None
    solver.getLp().col_names_, solver.getSolution().col_value = ["x"], [1.0]
    monkeypatch.setattr(highs, "_load", lambda *_: solver)
    monkeypatch.setattr(highs, "GRACE", 30 if obeys else 0)
    with mock.patch.object(
        threading.Event, "wait", autospec=True, side_effect=threading.Event.wait
    ) as wait:
        answer = highs.engine("", {}, mock.Mock(side_effect=error))
    release.set()
    assert answer == (status, {"x": 1} if obeys else {})
    assert solver.HandleUserInterrupt is True
    assert (0.1,) in [call.args[1:] for call in wait.call_args_list]  # so Ctrl-C is heard soon


def test_highs_gives_no_values_where_it_has_no_solution(monkeypatch):
    solver = mock.Mock()
    solver.getLp().col_names_, solver.getSolution().col_value = ["x"], [1.0]
    solver.getSolution().value_valid = False
    monkeypatch.setattr(highs, "_load", lambda *_: solver)
    assert highs.engine("", {}, print)[1] == {}


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [(TINY, {"no_such": 1}, "refused"), ("Maximize\n z: x +\nSubject To\n <= <=", {}, "read")],
)
def test_what_highs_refuses_is_an_error(text, options, message):
    with pytest.raises(SolverError, match=message):
        highs.engine(text, highs.OPTIONS | options, print)


@pytest.mark.parametrize("name", ["plain", "Zoë"])
def test_highs_is_given_a_path_in_ascii(name, tmp_path, monkeypatch):
    (folder := tmp_path / name).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    here, seen = Path.cwd(), []

    def read(path):
        whole = Path(path).resolve()
        seen.append((path.isascii(), whole.parent.name[:8], whole.name, Path.cwd() == here))
        assert whole.read_bytes() == "\\ é".encode()

    stub = Stub(Highs=lambda: Stub(readModel=read), HighsStatus=Stub(kError=-1))
    monkeypatch.setitem(sys.modules, "highspy", stub)
    write = Path.write_text  # as on Windows, where the default is not UTF-8
    monkeypatch.setattr(
        Path, "write_text", lambda p, text, encoding=None: write(p, text, encoding or "cp1252")
    )
    highs._load("\\ é", {})
    assert seen == [(True, "cvarsub-", "model.lp", str(folder).isascii())]
