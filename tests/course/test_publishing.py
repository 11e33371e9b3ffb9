"""Publishing to a bare repository on this disk leaves no solution in any of its objects."""

import io
import json
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

from course.answers import solved, zipped
from cvarsub.course import all_exercises, materials
from cvarsub.course.classroom import publishing

pytestmark = pytest.mark.skipif(shutil.which("git") is None, reason="needs Git")


def git(*arguments):
    author = ["-c", "user.name=t", "-c", "user.email=t@example.invalid"]
    command = ["git", *author, *map(str, arguments)]
    return subprocess.run(command, check=True, capture_output=True).stdout


@pytest.fixture
def public(tmp_path):
    git("init", "--bare", tmp_path / "public.git")
    return tmp_path / "public.git"


def commit(public, files, folder):
    """Push a commit that has just these files, on top of any before it."""
    git("init", folder)
    git("-C", folder, "rm", "-r", "--ignore-unmatch", ".")
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    git("-C", folder, "add", ".")
    git("-C", folder, "commit", "-m", "Change")
    git("-C", folder, "push", public, "HEAD:refs/heads/gh-pages")


def solutions_in(repository):
    """Name the exercises whose solution's text is in any object, reachable or not."""
    stream = io.BytesIO(git("-C", repository, "cat-file", "--batch-all-objects", "--batch"))
    texts = []
    for header in stream:
        data = stream.read(int(header.split()[2]) + 1)[:-1]
        texts.append(data)
        if data.startswith(b"PK"):
            archive = zipfile.ZipFile(io.BytesIO(data))
            texts += map(archive.read, archive.namelist())
    everything = b"".join(texts)
    return [e.name for e in all_exercises() if solved(e.name).encode()[-150:] in everything]


def test_the_published_book_has_no_solution(public, tmp_path, monkeypatch):
    pytest.importorskip("mkdocs")
    monkeypatch.setenv("CVARSUB_PAGES", "exercises")
    monkeypatch.delenv("CVARSUB_PYODIDE", raising=False)
    commit(public, {"old.html": b"old"}, tmp_path / "earlier")
    publishing.fetch(str(public), tmp_path / "clone")
    publishing.build(publishing.project(), tmp_path / "site")
    publishing.push(tmp_path / "site", tmp_path / "clone")

    assert solutions_in(public) == []
    names = git("-C", public, "ls-tree", "--name-only", "gh-pages").split()
    assert {b"exercises.html", b".nojekyll", b"old.html"} - set(names) == {b"old.html"}
    assert git("-C", public, "show", "gh-pages~:old.html") == b"old"
    assert not json.loads(git("-C", public, "show", "gh-pages:live/manifest.json"))["solutions"]
    assert materials.shelf("solutions").is_dir()
    publishing.fetch(str(public), tmp_path / "next time")


@pytest.mark.parametrize("name", ["solutions/03_cvar.py", "hidden/03_cvar.py", "live/cvarsub.whl"])
def test_a_repository_that_ever_had_a_solution_is_refused(cli, public, tmp_path, monkeypatch, name):
    monkeypatch.delenv("CVARSUB_PAGES", raising=False)
    data = solved("cvar").encode()
    if name.endswith(".whl"):
        data = zipped({"cvarsub/course/solutions/03_cvar.py": data})
    commit(public, {name: data}, tmp_path / "earlier")
    commit(public, {"index.html": b""}, tmp_path / "earlier")
    assert solutions_in(public) == ["cvar"]
    before = git("-C", public, "rev-parse", "gh-pages")
    run = cli("exercise", "publish", "--to", public)
    assert (run.status, git("-C", public, "rev-parse", "gh-pages")) == (2, before)
    assert "03_cvar.py" in run.err


def test_a_bad_destination_is_refused_before_the_build(cli, tmp_path, monkeypatch):
    monkeypatch.delenv("CVARSUB_PAGES", raising=False)
    Path(tmp_path, "old.whl").touch()
    assert "not empty" in " ".join(cli("exercise", "publish", "--out", tmp_path).err.split())
    run = cli("exercise", "publish", "--to", tmp_path / "absent.git")
    assert (run.status, run.out) == (2, "")
    monkeypatch.setenv("CVARSUB_PAGES", "exercises")
    assert "CVARSUB_PAGES" in cli("exercise", "publish", "--out", tmp_path / "site").err
