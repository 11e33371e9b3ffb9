"""The cut families by name.

A *family* is a function that makes one kind of cut at an incumbent. A user may name ours, as in
`--cuts expectation,lifted`, or pass functions of their own.

Words from other files:

- A *cut* is a linear ceiling on CVaR. The *incumbent* x̄ is the selection at which it is made.
"""

from collections.abc import Iterable
from typing import TypeAlias

from cvarsub.beyond.tail_cut import tail_cut
from cvarsub.errors import InputError
from cvarsub.paper.cuts import CutFamily, expectation_cut, lshaped_cut
from cvarsub.paper.lifting import greedy_lifted_cut

FAMILIES: dict[str, CutFamily] = {
    "expectation": expectation_cut,
    "lifted": greedy_lifted_cut,
    "lshaped": lshaped_cut,
    "tail": tail_cut,
}

LABELS = {"expectation": "(7)", "lifted": "(12)", "lshaped": "(15)", "exact": "(9)"}
"""The paper's number for each family that it has."""

DEFAULT = (expectation_cut, greedy_lifted_cut)
"""The expectation cut (7) and the lifted cut (12), used unless the caller names others."""

Families: TypeAlias = str | CutFamily | Iterable[str | CutFamily]
"""Names, in a list or joined by commas, or functions of your own."""


def resolve(cuts: Families) -> tuple[CutFamily, ...]:
    """Return the functions that make these cuts, each once, in the order given."""
    functions = [_function(family) for family in _as_list(cuts)]
    if not functions:
        raise InputError(f"name at least one cut family: {', '.join(FAMILIES)}")
    # A dict keeps each key once, in the order in which they came.
    return tuple(dict.fromkeys(functions))


def _as_list(cuts: Families) -> list[str | CutFamily]:
    if isinstance(cuts, str):
        names = [name.strip() for name in cuts.split(",")]
        return [name for name in names if name]
    if callable(cuts):
        return [cuts]
    return list(cuts)


def _function(family: str | CutFamily) -> CutFamily:
    if callable(family):
        return family
    if family not in FAMILIES:
        raise InputError(f"no cut family is named {family!r}; choose from {', '.join(FAMILIES)}")
    return FAMILIES[family]


def label(family: str) -> str:
    """Return the paper's equation number for the family, or its name if it has no number."""
    return LABELS.get(family, family)
