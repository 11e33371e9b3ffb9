"""The list of claims."""

import difflib
from collections.abc import Mapping
from importlib import import_module
from importlib.util import find_spec
from typing import TypeVar

from cvarsub.claims.record import Claim
from cvarsub.errors import InputError

T = TypeVar("T")

_MODULES = (
    "risk", "submodular", "scenarios", "master", "expectation", "lifting", "convergence", "rasc",
    "lshaped", "table1", "tail", "search",
)  # fmt: skip


def all_claims() -> tuple[Claim, ...]:
    """Every claim: the paper's in its own order, and then those of this book's additions."""
    names = [f"cvarsub.claims.{name}" for name in _MODULES]
    modules = [import_module(name) for name in names if find_spec(name)]
    return tuple(claim for module in modules for claim in module.CLAIMS)


def claim(id: str) -> Claim:
    """The claim with this id."""
    return named("claim", id, {c.id: c for c in all_claims()}, "cvarsub verify --list")


def named(noun: str, id: str, known: Mapping[str, T], command: str) -> T:
    """The entry with this id, or an error that points to the nearest one or to the command."""
    if id in known:
        return known[id]
    close = difflib.get_close_matches(id.casefold(), known, n=1)
    hint = f"did you mean {close[0]!r}?" if close else f"`{command}` names them all"
    raise InputError(f"no {noun} is named {id!r}; {hint}")
