"""Publish the book without its solutions.

To delete the solutions from a Git repository does not hide them, as its history keeps them. So the
book is built from a copy of the project that never had them, and only the built *site* is pushed,
to a repository that holds nothing else of the project.
"""

import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path, PurePosixPath

from cvarsub.course import materials
from cvarsub.course.catalog import all_exercises
from cvarsub.errors import InputError

BRANCH = "gh-pages"

_FOLDERS = ("chapters", "exercises", "reference")
_FILES = ("mkdocs.yml", "pyproject.toml", "README.md")
"""All that the build needs. The tests stay behind too, since they give answers away."""

_LAST_LINES = 15
"""So much of a failed program's output is shown."""


def project() -> Path:
    """Return the project's folder: the current one, or else the checkout that is running."""
    for folder in (Path.cwd(), materials.shelf("exercises").parent):
        if all((folder / name).exists() for name in (*_FOLDERS, *_FILES)):
            return folder
    raise InputError("run this in the project's folder, which has mkdocs.yml and chapters/")


def build(source: Path, site: Path) -> None:
    """Build the book of the project `source` into the new folder `site`, without solutions."""
    if find_spec("mkdocs") is None:
        raise InputError('the tools that build the book are missing; run: pip install ".[book]"')
    with tempfile.TemporaryDirectory(prefix="cvarsub-", ignore_cleanup_errors=True) as work:
        copy = Path(work, "project")
        built = Path(work, "site")
        for name in _FOLDERS:
            shutil.copytree(
                source / name, copy / name, ignore=shutil.ignore_patterns("__pycache__")
            )
        for name in _FILES:
            shutil.copyfile(source / name, copy / name)
        # The pages must run the copy's code. An installed cvarsub would find its own solutions.
        environment = os.environ | {"PYTHONPATH": str(copy / "reference")}
        if environment.get("CVARSUB_PYODIDE"):  # The build runs in another folder than this one.
            environment["CVARSUB_PYODIDE"] = os.path.abspath(environment["CVARSUB_PYODIDE"])
        command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", str(built)]
        _run(command, "the book could not be built", folder=copy, environment=environment)
        _refuse_solutions_in_site(built)
        (built / ".nojekyll").touch()  # This tells GitHub Pages to serve the files as they are.
        shutil.copytree(built, site, dirs_exist_ok=True)


def _refuse_solutions_in_site(site: Path) -> None:
    """Refuse a site with solutions that the teacher has put among the chapters or the code."""
    for path in site.rglob("*"):
        for found in _solutions_in(path.relative_to(site).as_posix(), path.read_bytes):
            raise InputError(f"the site would hold {found}; move that out of the project's folders")


def _solutions_in(path: str, contents: Callable[[], bytes]) -> Iterator[str]:
    """Yield the path if it is a solution's, or those of the solutions in it if it is an archive."""
    if _is_solution(path):
        yield path
    if not path.endswith((".whl", ".zip")):
        return
    data = io.BytesIO(contents())
    if zipfile.is_zipfile(data):
        with zipfile.ZipFile(data) as archive:
            yield from (f"{name} in {path}" for name in archive.namelist() if _is_solution(name))


def _is_solution(path: str) -> bool:
    """Say whether a file is named like an exercise, and is not among the starters."""
    file = PurePosixPath(path)
    numbered = re.fullmatch(r"\d\d_(\w+)\.(py|md|html)", file.name)
    if numbered is None or file.parent.name == "exercises":
        return False
    return any(exercise.name == numbered[1].replace("_", "-") for exercise in all_exercises())


def fetch(repository: str, clone: Path) -> None:
    """Clone the public repository, and refuse it if any commit of it has a solution."""
    if shutil.which("git") is None:
        raise InputError("Git is not installed; install it, or give --out and upload that folder")
    command = ["git", "clone", "--bare", "--quiet", "--", repository, str(clone)]
    _run(command, f"{repository} could not be read")
    # Each line has an object's id, and for a file or a folder its path.
    for line in _git(clone, "rev-list", "--all", "--objects").decode(errors="replace").splitlines():
        object_id, _, path = line.partition(" ")
        for found in _solutions_in(path, partial(_git, clone, "cat-file", "-p", object_id)):
            raise InputError(
                f"{repository} has {found} in its history, where anyone who can read it finds it; "
                "make that repository private or delete it, and publish to a new, empty one"
            )


def push(site: Path, clone: Path) -> None:
    """Commit the site on top of the clone's branch of pages, and push only that branch."""
    _git(clone, "symbolic-ref", "HEAD", f"refs/heads/{BRANCH}")
    in_site = ["--work-tree", str(site), "-c", "core.autocrlf=false"]
    # A bare clone has an empty index, so the commit gets the site's files and no others.
    _git(clone, *in_site, "add", "--all", "--force")
    # The commit is public, so it does not bear the teacher's address.
    author = ["-c", "user.name=cvarsub", "-c", "user.email=cvarsub@example.invalid"]
    _git(clone, *in_site, *author, "commit", "--allow-empty", "--message", "Publish the book")
    _git(clone, "push", "origin", BRANCH)


def _git(clone: Path, *arguments: str) -> bytes:
    return _run(["git", "--git-dir", str(clone), *arguments], "Git failed", folder=clone)


def _run(
    command: list[str],
    failure: str,
    folder: Path | None = None,
    environment: dict[str, str] | None = None,
) -> bytes:
    """Run a program and return its output. If it fails, say `failure` with its last words."""
    run = subprocess.run(command, cwd=folder, env=environment, capture_output=True)
    if run.returncode != 0:
        last_words = run.stderr.decode(errors="replace").splitlines()[-_LAST_LINES:]
        raise InputError("\n".join([f"{failure}:", *last_words]))
    return run.stdout
