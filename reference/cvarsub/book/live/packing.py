"""Fill the site's folder `live/` with all that the reader's browser will ask for.

A library is *carried* if the site has a zip of it, and *supplied* if it comes with Pyodide. We
carry the libraries that are pure Python. Pyodide, the solver HiGHS and the editor Ace come from
public addresses, unless the site is to have its own copies. The file `manifest.json` tells
`assets/worker.js` where each thing is.
"""

import gzip
import json
import shutil
import subprocess
import tempfile
import zipfile
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from importlib.metadata import Distribution, PackageNotFoundError, PackagePath, distribution
from pathlib import Path
from typing import Any

from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement

from cvarsub.book import BookError
from cvarsub.inputs.files import limits

# The versions that the book was tested with.
PYODIDE = "314.0.3"
HIGHS = "1.15.4"
ACE = "1.45.2"

PUBLIC = {
    "pyodide": f"https://cdn.jsdelivr.net/pyodide/v{PYODIDE}/full/",
    "highs": f"https://cdn.jsdelivr.net/npm/highs@{HIGHS}/build/",
    "ace": f"https://cdn.jsdelivr.net/npm/ace-builds@{ACE}/src-min-noconflict/",
}

FROM_PYODIDE = ("numpy", "sympy", "matplotlib")
"""Pyodide supplies these libraries, and those that they need."""

OPTIONAL = ("highspy",)
"""Pyodide supplies these too. If one does not load, the methods that need it are left out."""

_ASSETS = Path(__file__).with_name("assets")

_PAGE_SCRIPTS = (
    "panel.js",
    "blocks.js",
    "zip.js",
    "course.js",
    "store.js",
    "versions.js",
    "archive.js",
    "seeds.js",
    "numbers.js",
    "transfer.js",
    "workbench.js",
)
"""These are joined into `live.js`. Each may use what those before it define."""

_SOLVE_SCRIPTS = (
    "panel.js",
    "solve/keywords.js",
    "solve/corner.js",
    "solve/offers.js",
    "solve/controls.js",
    "solve/files.js",
    "solve/answer.js",
    "solve/page.js",
)
"""These are joined into `solve.js`, which only the page solve.html loads."""

_PYODIDE_FILES = (
    "pyodide.mjs",
    "pyodide.asm.mjs",
    "pyodide.asm.wasm",
    "python_stdlib.zip",
    "pyodide-lock.json",
)

_FOLDERS_NOT_CARRIED = {"..", "__pycache__", "tests", "solverdir"}
"""A library's programs are installed under `..`, and PuLP keeps its CBC in `solverdir`."""

_GZIP_LEVEL = 6
"""This is gzip's own default. Python's default, 9, is slower."""


@dataclass(frozen=True)
class _NpmPackage:
    """A package of npm, the files that we need of it, and the folder of `live/` that gets them."""

    name: str
    version: str
    files: tuple[str, ...]
    folder: str


_FROM_NPM = (
    _NpmPackage("highs", HIGHS, ("build/highs.mjs", "build/highs.wasm"), folder="highs"),
    _NpmPackage(
        "ace-builds",
        ACE,
        ("src-min-noconflict/ace.js", "src-min-noconflict/mode-python.js"),
        folder="ace",
    ),
)


def pack(project: Path, live: Path, pyodide: Path | None) -> None:
    """Fill the folder `live`. Given a local copy of `pyodide`, the site needs no other address."""
    live.mkdir(parents=True, exist_ok=True)
    _write_scripts(live)
    builder = WheelBuilder(str(project))
    wheel = Path(next(builder.build(directory=str(live), versions=["standard"])))
    carried: dict[str, str] = {}
    for library in _libraries_to_carry(builder.metadata.core.dependencies):
        carried.update(_carry(library, live))
    manifest: dict[str, Any] = {
        "format": 1,
        "wheel": wheel.name,
        "solutions": (project / "solutions").is_dir(),
        "carried": carried,
        "supplied": FROM_PYODIDE,
        "optional": OPTIONAL,
        "largest_file": limits.BYTES,
        **PUBLIC,
    }
    if pyodide is not None:
        _copy_pyodide(pyodide, live / "pyodide")
        _copy_from_npm(live)
        for name in PUBLIC:
            manifest[name] = f"{name}/"
        manifest["squeezed"] = True
    (live / "manifest.json").write_text(json.dumps(manifest, indent=1), "utf-8")


def _write_scripts(live: Path) -> None:
    """Write the pages' scripts, the worker's script and the style sheets."""
    for target, names in (("live.js", _PAGE_SCRIPTS), ("solve.js", _SOLVE_SCRIPTS)):
        scripts = [(_ASSETS / name).read_text("utf-8") for name in names]
        # The braces keep our names apart from those of the page's other scripts.
        joined = "\n".join(['"use strict";', "{", *scripts, "}"])
        (live / target).write_text(joined, "utf-8")
    for name in ("worker.js", "live.css", "solve/solve.css"):
        shutil.copyfile(_ASSETS / name, live / Path(name).name)


def _libraries_to_carry(requirements: Iterable[str]) -> list[Distribution]:
    """Find the pure-Python libraries that are required, directly or by one another."""
    found: dict[str, Distribution] = {}
    waiting = deque(requirements)
    while waiting:
        requirement = Requirement(waiting.popleft())
        name = requirement.name.lower()
        if name in found or name in FROM_PYODIDE:
            continue
        if requirement.marker and not requirement.marker.evaluate({"extra": ""}):
            continue  # it is for an extra, or for another system
        try:
            library = distribution(name)
        except PackageNotFoundError:
            raise BookError(f'{name} is not installed; run: pip install ".[book]"') from None
        if _is_pure_python(library):
            found[name] = library
            waiting.extend(library.requires or [])
        elif name == "pulp":
            raise BookError(
                'PuLP 4 cannot run in a browser; to build the book: pip install "pulp<4"'
            )
    return list(found.values())


def _is_pure_python(library: Distribution) -> bool:
    """Say whether the library came from a wheel that is tagged for any processor."""
    description = library.read_text("WHEEL")
    return description is not None and "-none-any" in description


def _carry(library: Distribution, live: Path) -> dict[str, str]:
    """Zip an installed library, with its licence. Map each of its modules to the zip's name."""
    zip_name = f"{library.name.lower()}-{library.version}.zip"
    modules = {}
    with zipfile.ZipFile(live / zip_name, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in filter(_is_carried, library.files or []):
            archive.writestr(file.as_posix(), file.read_binary())
            if file.parts[1:] == ("__init__.py",):  # as in rich/__init__.py
                modules[file.parts[0]] = zip_name
    return modules


def _is_carried(file: PackagePath) -> bool:
    """Say whether a library's file belongs in its zip."""
    if file.name == "direct_url.json":  # this would tell everyone where pip found the library
        return False
    return _FOLDERS_NOT_CARRIED.isdisjoint(file.parts)


def _copy_pyodide(source: Path, target: Path) -> None:
    """Copy Pyodide itself, and the libraries that it is to supply."""

    def copy(name: str) -> None:
        if not (source / name).is_file():
            raise BookError(
                f"CVARSUB_PYODIDE: {source} has no {name}; unpack Pyodide {PYODIDE} there"
            )
        _copy(source / name, target)

    for name in _PYODIDE_FILES:
        copy(name)
    packages = json.loads((source / "pyodide-lock.json").read_bytes())["packages"]
    waiting = set(FROM_PYODIDE)
    for name in OPTIONAL:
        if (source / packages[name]["file_name"]).is_file():
            waiting.add(name)
    copied = set()
    while waiting:
        name = waiting.pop()
        copy(packages[name]["file_name"])
        copied.add(name)
        waiting |= set(packages[name]["depends"]) - copied
    notice = "Pyodide is under the Mozilla Public License 2.0: https://github.com/pyodide/pyodide\n"
    (target / "NOTICE").write_text(notice, "utf-8")


def _copy_from_npm(live: Path) -> None:
    """Get the solver and the editor with npm, and copy them with their licences."""
    npm = shutil.which("npm")
    if npm is None:
        raise BookError("CVARSUB_PYODIDE needs npm on the PATH, to get the solver and the editor")
    pinned = [f"{package.name}@{package.version}" for package in _FROM_NPM]
    with tempfile.TemporaryDirectory() as work:
        options = ["--prefer-offline", "--ignore-scripts", "--prefix", work]
        run = subprocess.run([npm, "install", *options, *pinned], capture_output=True, text=True)
        if run.returncode != 0:
            raise BookError(f"npm could not get {' and '.join(pinned)}:\n{run.stderr}")
        for package in _FROM_NPM:
            for name in ("LICENSE", *package.files):
                _copy(Path(work, "node_modules", package.name, name), live / package.folder)


def _copy(file: Path, folder: Path) -> None:
    """Copy a file into a folder. WebAssembly is *squeezed* on the way, that is, compressed.

    It shrinks to a third, and a plain web host would not compress it for us.
    """
    folder.mkdir(exist_ok=True)
    if file.suffix == ".wasm":
        squeezed = gzip.compress(file.read_bytes(), _GZIP_LEVEL, mtime=0)
        (folder / f"{file.name}.squeezed").write_bytes(squeezed)
    else:
        shutil.copyfile(file, folder / file.name)
