"""This module gathers the claims of `paper` and `beyond` into one list."""

import pkgutil
from collections.abc import Iterable, Iterator
from dataclasses import replace
from importlib import import_module

from cvarsub.claims import beyond
from cvarsub.claims.machinery.proofs import Law
from cvarsub.claims.machinery.record import Claim, named
from cvarsub.claims.paper import (
    convergence,
    expectation,
    lifting,
    lshaped,
    master,
    rasc,
    risk,
    scenarios,
    submodular,
    table1,
)
from cvarsub.claims.proofs import laws

_PAPER = (
    risk, submodular, scenarios, master, expectation, lifting, convergence, rasc, lshaped, table1,
)  # fmt: skip


def _our_claims() -> list[Claim]:
    """Collect the `CLAIMS` of every module of `beyond` that has any, and sort them by chapter."""
    found: list[Claim] = []
    for entry in pkgutil.iter_modules(beyond.__path__):
        module = import_module(f"{beyond.__name__}.{entry.name}")
        found.extend(getattr(module, "CLAIMS", ()))
    return sorted(found, key=lambda claim: claim.chapter)


def _resting_on_the_laws(claims: Iterable[Claim]) -> Iterator[Claim]:
    """Let each proof assume only what is in `laws`, and the goals of the proofs before it.

    So no proof can bring a law of its own, and no proofs can rest on each other in a circle.
    """
    known = frozenset(law for law in vars(laws).values() if isinstance(law, Law))
    for each in claims:
        if each.proof is None or each.stated == "refuted":
            yield each
        else:
            yield replace(each, may_assume=known)
            known = known.union(each.goal)


def all_claims() -> tuple[Claim, ...]:
    """Return the paper's claims in its own order, and then this book's additions, by chapter."""
    papers: list[Claim] = []
    for module in _PAPER:
        papers.extend(module.CLAIMS)
    return tuple(_resting_on_the_laws([*papers, *_our_claims()]))


def claim(id: str) -> Claim:
    """Return the claim with this id."""
    by_id = {known.id: known for known in all_claims()}
    return named("claim", id, by_id, "cvarsub verify --list")
