"""The right answers to the exercises, worked straight from the definitions.

They are built on `cvarsub.definitions` and not on `paper`, so that they share no fault with it.
An *atom* is a pair of a value and its probability. A matrix `a` has a row for each set and a
column for each item, and holds the probability that the set covers the item.

Words from other files:

- A *set* is one thing that can be chosen, which the book calls a site. It is not a Python set. An
  *element* is a set's number.
- The *incumbent* is the selection at which a cut is made.
- `Outcomes` is a distribution, given as its atoms.
- `misses` gives the chance that each item is missed, and `counts` that of each number covered.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from cvarsub.course.draws import Matrix
from cvarsub.definitions import Outcomes, counts, cvar, misses, subsets
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import Oracle, Selection


def tail(atoms: Outcomes, alpha: Any) -> list[tuple[Any, Any]]:
    """Return the worst α of a distribution: each value, with as much probability as fits."""
    parts = []
    room = alpha
    for value, probability in sorted(atoms):
        part = min(probability, room)
        if part > 0:
            parts.append((value, part))
            room -= part
    return parts


def var(atoms: Outcomes, alpha: Any) -> Any:
    """Return the lower α-quantile, which is the last value in the tail."""
    value, _ = tail(atoms, alpha)[-1]
    return value


def unsplit_cvar(atoms: Outcomes, alpha: Any) -> Any:
    """Return E[Z | Z ≤ VaR], which is often mistaken for CVaR."""
    pairs = list(atoms)
    edge = var(pairs, alpha)
    up_to_edge = sum(probability for value, probability in pairs if value <= edge)
    return cvar(pairs, up_to_edge)


def mirrored(atoms: Outcomes) -> Outcomes:
    """Return the atoms of −Z, whose lower tail is the upper tail of Z."""
    return [(-value, probability) for value, probability in atoms]


def coverage_cvar(a: Matrix, selection: Selection, alpha: Any) -> Any:
    """Return CVaR_α of the number of items covered."""
    chance_of_count = counts(misses(a, selection))
    return cvar(enumerate(chance_of_count), alpha)


def expectation_cut(oracle: Oracle, incumbent: Selection, alpha: Any) -> Cut:
    """Make the expectation cut (7)."""
    here = oracle.cvar(incumbent, alpha)
    outside = sorted(oracle.ground_set - incumbent)
    return Cut("expectation", here, {j: oracle.cvar(incumbent | {j}, 1) - here for j in outside})


def lifted_cut(oracle: Oracle, incumbent: Selection, alpha: Any, order: Sequence[int]) -> Cut:
    """Make the lifted cut (12), lifting the elements in this order."""
    here = oracle.cvar(incumbent, alpha)
    grown = incumbent
    coefficients = {}
    for j in order:
        grown = grown.union([j])
        coefficients[j] = oracle.cvar(grown, alpha) - here
    return Cut("lifted", here, coefficients)


def greedy_order(oracle: Oracle, incumbent: Selection, alpha: Any) -> list[int]:
    """Return the order of Algorithm 2. A tie goes to the lower element."""
    order = []
    grown = frozenset(incumbent)
    for _ in oracle.ground_set - incumbent:
        values = {j: oracle.cvar(grown | {j}, alpha) for j in sorted(oracle.ground_set - grown)}
        # Of several that tie, `min` keeps the first.
        lowest = min(values, key=lambda j: values[j])
        order.append(lowest)
        grown |= {lowest}
    return order


def ceiling(cuts: Iterable[Cut], cap: Any, selection: Selection) -> Any:
    """Return the largest ψ that the cap and the cuts allow at a selection."""
    right_sides = [cut.at(selection) for cut in cuts]
    return min([cap, *right_sides])


def solve_master(n: int, k: int, cuts: Sequence[Cut], cap: Any) -> tuple[Selection, Any]:
    """Solve the master problem (6) by listing every selection. A tie goes to the larger one."""
    largest_first = reversed(subsets(range(n), k))
    # Of several that tie, `max` keeps the first.
    best = max(largest_first, key=lambda x: ceiling(cuts, cap, x))
    return best, ceiling(cuts, cap, best)
