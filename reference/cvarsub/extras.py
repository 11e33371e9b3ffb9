"""Optional dependencies: whether one is installed, and what to tell the user when it is not.

An *extra* is pip's word for an optional part of a package, as in `pip install ".[tree]"`. A
*purpose* is what the user was trying to do, in words that can begin a sentence: "the tree method".
"""

import platform
import sys
from importlib.util import find_spec
from pathlib import Path

from cvarsub.errors import InputError

_MODULES = {"tree": "pyscipopt", "plot": "matplotlib", "prove": "z3"}
"""The library that each extra brings."""


def installed(extra: str) -> bool:
    """Tell whether the extra's library can be imported."""
    return find_spec(_MODULES[extra]) is not None


def require(extra: str, purpose: str) -> None:
    """Refuse to go on without the extra, and say how to get it."""
    if not installed(extra):
        raise InputError(missing(extra, purpose))


def missing(extra: str, purpose: str) -> str:
    """Return a message that says which library is lacking, and how to get it on this machine."""
    needs = f"{purpose} needs {_MODULES[extra]}"
    if sys.platform == "emscripten":
        return f"{needs}, which cannot run in the browser; for this, install cvarsub on a computer"
    windows_on_arm = sys.platform == "win32" and platform.machine() == "ARM64"
    if extra == "tree" and windows_on_arm:
        return f"{needs}, which is not built for Windows on ARM"
    return f'{needs}; in the checkout, run: {_pip()} install ".[{extra}]"'


def _pip() -> str:
    """Return the command for the pip that belongs to this Python.

    The README makes the environment .venv and does not activate it. There a bare `pip` would be
    that of another Python.
    """
    programs = Path(sys.executable).parent  # .venv/bin, or .venv\Scripts on Windows
    if programs.parent.name == ".venv":
        return str(Path(".venv", programs.name, "pip"))
    return "pip"
