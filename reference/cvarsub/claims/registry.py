"""The list of claims."""

import difflib
from collections.abc import Mapping
from typing import TypeVar

from cvarsub.claims import (
    convergence,
    expectation,
    lifting,
    lshaped,
    master,
    rasc,
    risk,
    scenarios,
    search,
    submodular,
    table1,
    tail,
)
from cvarsub.claims.record import Claim
from cvarsub.errors import InputError

T = TypeVar("T")

_MODULES = (
    risk, submodular, scenarios, master, expectation, lifting, convergence, rasc, lshaped, table1,
    tail, search,
)  # fmt: skip


def all_claims() -> tuple[Claim, ...]:
    """Every claim: the paper's in its own order, and then those of this book's additions."""
    return tuple(claim for module in _MODULES for claim in module.CLAIMS)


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
