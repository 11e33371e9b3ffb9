"""The answers that the claims and the course hold all other code to, straight from definitions.

This module imports nothing from the package, so no fault there can hide itself here.

In a coverage matrix `a`, the entry a[j][i] is the probability that the set j covers the item i.
Z is a random reward with finitely many values.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any, TypeAlias

Outcomes: TypeAlias = Iterable[tuple[Any, Any]]
"""Pairs of a value and its probability, in any order."""

Atoms: TypeAlias = dict[Fraction, Fraction]
"""A finite distribution: each possible value, worst first, with its probability."""


def subsets(elements: Iterable[int], most: int | None = None) -> list[frozenset[int]]:
    """Return every subset, or those with at most `most` elements. The smaller come first."""
    pool = sorted(elements)
    if most is None:
        most = len(pool)
    found: list[frozenset[int]] = []
    for size in range(most + 1):
        found += map(frozenset, combinations(pool, size))
    return found


def merged(outcomes: Outcomes) -> Atoms:
    """Return the distribution of these outcomes: equal values merged, impossible ones left out."""
    atoms: Atoms = defaultdict(Fraction)
    for value, probability in outcomes:
        if probability != 0:
            atoms[value] += probability
    return dict(sorted(atoms.items()))


def misses(a: Iterable[Iterable[Any]], selection: Iterable[int]) -> list[Any]:
    """Return, for each item, the probability that no chosen set covers it."""
    columns = zip(*a, strict=True)
    return [math.prod(1 - column[j] for j in selection) for column in columns]


def counts(miss: Sequence[Any]) -> list[Any]:
    """Return the probabilities that 0, 1, 2, … items are covered.

    Each item is missed with its own probability q in `miss`, independently of the others.
    """
    chances: list[Any] = [Fraction(1)]  # With no items, the count is surely 0.
    for q in miss:
        # One more item leaves the count as it was if it is missed, and raises it by 1 if not.
        if_missed = [*chances, 0]
        if_covered = [0, *chances]
        pairs = zip(if_missed, if_covered, strict=True)
        chances = [q * missed + (1 - q) * covered for missed, covered in pairs]
    return chances


def coverage(a: Iterable[Iterable[Any]], selection: Iterable[int]) -> Atoms:
    """Return the distribution of the number of items that a selection covers."""
    chances = counts(misses(a, selection))
    return merged((Fraction(count), chance) for count, chance in enumerate(chances))


def covered_weight(
    a: Iterable[Iterable[Any]], weights: Iterable[Any], selection: Iterable[int]
) -> Atoms:
    """Return the distribution of the weight that a selection covers, one item at a time."""
    atoms = {Fraction(0): Fraction(1)}
    for weight, q in zip(weights, misses(a, selection), strict=True):
        if_missed = [(total, chance * q) for total, chance in atoms.items()]
        if_covered = [(total + weight, chance * (1 - q)) for total, chance in atoms.items()]
        atoms = merged(if_missed + if_covered)
    return atoms


def mean(outcomes: Outcomes) -> Fraction:
    """Return E[Z]."""
    return sum((value * probability for value, probability in outcomes), Fraction(0))


def cvar(outcomes: Outcomes, alpha: Any) -> Fraction:
    """Return the maximum of η − E[(η − Z)₊] / α, which is (2), by trying each value of Z as η.

    The objective is linear between two values of Z. It rises before the first, and it does not
    rise after the last. So one of them attains the maximum.
    """
    chance_below = Fraction(0)  # P(Z < η)
    sum_below = Fraction(0)  # Σ value · probability, over the values below η
    objectives: list[Fraction] = []
    for eta, probability in sorted(outcomes):
        shortfall = eta * chance_below - sum_below  # E[(η − Z)₊]
        objectives.append(eta - shortfall / alpha)
        chance_below += probability
        sum_below += eta * probability
    return max(objectives)
