"""What the checks take to be true, in fractions, and with none of the code of `paper`."""

import itertools
import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from cvarsub.course.draws import Matrix
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import Oracle, Selection

Atoms: TypeAlias = Iterable[tuple[Any, Any]]


def subsets(elements: Iterable[int], most: int | None = None) -> list[Selection]:
    """Every subset with at most so many elements, the smaller first."""
    pool = sorted(elements)
    sizes = range((len(pool) if most is None else most) + 1)
    return [frozenset(c) for size in sizes for c in itertools.combinations(pool, size)]


def tail(atoms: Atoms, alpha: Any) -> list[tuple[Any, Any]]:
    """The worst α: pairs of a value and the positive part of its probability that fits."""
    parts, room = [], alpha
    for value, probability in sorted(atoms):
        if (part := min(probability, room)) > 0:
            parts.append((value, part))
            room -= part
    return parts


def var(atoms: Atoms, alpha: Any) -> Any:
    """The lower α-quantile."""
    return tail(atoms, alpha)[-1][0]


def cvar(atoms: Atoms, alpha: Any) -> Any:
    """The average of the worst α."""
    return sum(value * part for value, part in tail(atoms, alpha)) / Fraction(alpha)


def unsplit_cvar(atoms: Atoms, alpha: Any) -> Any:
    """E[Z | Z ≤ VaR], which is not CVaR."""
    pairs = list(atoms)
    edge = var(pairs, alpha)
    return cvar(pairs, sum(probability for value, probability in pairs if value <= edge))


def misses(a: Matrix, selection: Iterable[int]) -> list[Any]:
    """For each item, the probability that no chosen set covers it."""
    return [math.prod(1 - column[j] for j in selection) for column in zip(*a, strict=True)]


def counts(miss: Sequence[Any]) -> list[Any]:
    """The distribution of the number covered: the coefficients of Π (q + (1 − q) z)."""
    product: list[Any] = [Fraction(1)]
    for q in miss:
        product = [q * u + (1 - q) * v for u, v in zip([*product, 0], [0, *product], strict=True)]
    return product


def coverage_cvar(a: Matrix, selection: Selection, alpha: Any) -> Any:
    """CVaR_α of the number of items covered."""
    return cvar(enumerate(counts(misses(a, selection))), alpha)


def expectation_cut(oracle: Oracle, incumbent: Selection, alpha: Any) -> Cut:
    """Inequality (7)."""
    here, outside = oracle.cvar(incumbent, alpha), sorted(oracle.ground_set - incumbent)
    return Cut("expectation", here, {j: oracle.cvar(incumbent | {j}, 1) - here for j in outside})


def lifted_cut(oracle: Oracle, incumbent: Selection, alpha: Any, order: Sequence[int]) -> Cut:
    """Inequality (12)."""
    here = oracle.cvar(incumbent, alpha)
    grown = {j: incumbent.union(order[: t + 1]) for t, j in enumerate(order)}
    return Cut("lifted", here, {j: oracle.cvar(x, alpha) - here for j, x in grown.items()})


def greedy_order(oracle: Oracle, incumbent: Selection, alpha: Any) -> list[int]:
    """The order of Algorithm 2."""
    order: list[int] = []
    while left := oracle.ground_set - incumbent.union(order):
        order.append(min((oracle.cvar(incumbent.union(order, [j]), alpha), j) for j in left)[1])
    return order


def ceiling(cuts: Iterable[Cut], cap: Any, selection: Selection) -> Any:
    """The largest ψ that the cap and the cuts allow at a selection."""
    return min([cap, *(cut.at(selection) for cut in cuts)])


def solve_master(n: int, k: int, cuts: Sequence[Cut], cap: Any) -> tuple[Selection, Any]:
    """Problem (6), by listing. A tie goes to the larger selection."""
    best = max(reversed(subsets(range(n), k)), key=lambda x: ceiling(cuts, cap, x))
    return best, ceiling(cuts, cap, best)
