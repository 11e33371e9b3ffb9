"""Answers straight from the definitions, by enumeration in fractions. No code of the package."""

import itertools
import math
import random
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the outside data is not here")


def subsets(n, most=None):
    sizes = range((n if most is None else min(most, n)) + 1)
    return [frozenset(c) for size in sizes for c in itertools.combinations(range(n), size)]


def tail_mean(atoms, alpha):
    """The average of the worst α of the probability in {value: probability}."""
    room, total = Fraction(alpha), 0
    for value, probability in sorted(atoms.items()):
        total += value * min(probability, room)
        room -= min(probability, room)
    return total / Fraction(alpha)


def coverage_by_arcs(a, selection):
    """The distribution of the count, from every outcome of every arc."""
    arcs = [(i, p) for j in selection for i, p in enumerate(a[j])]
    atoms = Counter()
    for live in itertools.product((False, True), repeat=len(arcs)):
        chance = math.prod(p if on else 1 - p for (_, p), on in zip(arcs, live, strict=True))
        if chance:
            atoms[len({i for (i, _), on in zip(arcs, live, strict=True) if on})] += chance
    return dict(atoms)


def coverage_by_items(a, selection):
    """The same from every outcome of every item, which is much less work."""
    outcomes = [(0, Fraction(1))]
    for column in zip(*a, strict=True):
        miss = math.prod(1 - column[j] for j in selection)
        branches = [(0, miss), (1, 1 - miss)]
        outcomes = [(c + hit, p * q) for c, p in outcomes for hit, q in branches if q]
    atoms = Counter()
    for count, chance in outcomes:
        atoms[count] += chance
    return dict(atoms)


def coverage_cvar(a, selection, alpha):
    return tail_mean(coverage_by_items(a, selection), alpha)


def satisfies(selection, rules):
    """Whether a selection meets every (coefficients, sense, bound)."""
    for coefficients, sense, bound in rules:
        left = sum(coefficients.get(j, 0) for j in selection)
        if not {"<=": left <= bound, ">=": left >= bound, "=": left == bound}[sense]:
            return False
    return True


def random_coverage(seed, most_sets=6, most_items=4):
    """(a, k, α, side constraints), with zeros, ones, duplicate sets and tiny α among them."""
    draw = random.Random(seed)
    n, m = draw.randint(2, most_sets), draw.randint(1, most_items)
    tenths = [0, 0, 0, 10, *range(11)]
    a = [[Fraction(draw.choice(tenths), 10) for _ in range(m)] for _ in range(n)]
    if draw.random() < 0.2:
        a[-1] = list(a[0])
    levels = [Fraction(1, 10**12), Fraction(1), *(Fraction(i, 20) for i in (1, 2, 5, 10, 18))]
    rules = []
    for _ in range(draw.choice([0, 0, 1, 2])):
        coefficients = {j: draw.randint(-2, 4) for j in draw.sample(range(n), draw.randint(1, n))}
        rules.append((coefficients, draw.choice(["<=", "<=", ">=", "="]), draw.randint(0, 4)))
    return a, draw.randint(1, 3), draw.choice(levels), rules


def optimum(a, k, alpha, rules=()):
    """The best CVaR, or None if nothing is feasible."""
    feasible = [x for x in subsets(len(a), k) if satisfies(x, rules)]
    return max((coverage_cvar(a, x, alpha) for x in feasible), default=None)
