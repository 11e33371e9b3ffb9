"""The list of claims."""

import difflib
from importlib import import_module
from importlib.util import find_spec

from cvarsub.claims.record import Claim
from cvarsub.errors import InputError

_MODULES = (
    *(
        "risk",
        "submodular",
        "scenarios",
        "master",
        "expectation",
        "lifting",
        "convergence",
        "rasc",
        "lshaped",
    ),
    *("table1", "tail", "search"),
)


def all_claims() -> tuple[Claim, ...]:
    """Every claim: the paper's in its own order, and then those of this book's additions."""
    names = [f"cvarsub.claims.{name}" for name in _MODULES]
    modules = [import_module(name) for name in names if find_spec(name)]
    return tuple(claim for module in modules for claim in module.CLAIMS)


def claim(id: str) -> Claim:
    """The claim with this id."""
    known = {claim.id: claim for claim in all_claims()}
    if id in known:
        return known[id]
    close = difflib.get_close_matches(id.casefold(), known, n=1)
    hint = f"did you mean {close[0]!r}?" if close else "`cvarsub verify --list` names them all"
    raise InputError(f"no claim is named {id!r}; {hint}")
