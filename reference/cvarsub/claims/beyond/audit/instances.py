"""Small seeded problems, made to tempt a method into a wrong ceiling.

A problem has a *shape*, which says how many sets there are and what limits the choice. It also has
a *reward*, which is a coverage matrix or a scenario table with some awkward feature. Every shape
can go with every reward.

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.
"""

from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple, TypeAlias

import numpy as np

from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.beyond.weighted import WeightedCoverageOracle
from cvarsub.paper.arithmetic import Array
from cvarsub.paper.problem import Constraint, FeasibleSet, Oracle, Problem, Sense
from cvarsub.paper.rasc import CoverageOracle

ALPHAS = (0.01, 0.05, 0.1, 0.25, 0.5, 0.9)
"""The usual risk levels."""

TINY_ALPHAS = (1e-12, 1e-10, 3e-9, 1e-6)
"""At these levels, a chance of 1e-9 or less decides the CVaR."""

EXTREMES = (0, 0, 1e-10, 1e-9, 0.5, 1 - 1e-9, 1 - 1e-10, 1 - 1e-12, 1)
"""Probabilities, most of them within 1e-9 of 0 or of 1."""


class Shape(NamedTuple):
    """The sets of a problem, and which selections of them are feasible."""

    originals: list[int]
    """For each set, the row of data that it gets. Sets with the same row are equal."""
    k: int
    constraints: tuple[Constraint, ...] = ()


def few_of_many(draw: Random) -> Shape:
    """Choose up to five of about ten sets."""
    return Shape(list(range(draw.randint(8, 10))), k=draw.randint(2, 5))


def large_k(draw: Random) -> Shape:
    """Choose nine or ten of eleven sets."""
    return Shape(list(range(11)), k=draw.randint(9, 10))


def equal_sets(draw: Random) -> Shape:
    """Choose nine or ten of twelve sets, of which ten are equal.

    Half of the time, a constraint asks for at least five, so that even useless ones are needed.
    """
    originals = [0] * 10 + [1, 2]
    draw.shuffle(originals)
    at_least = Constraint(dict.fromkeys(range(12), 1), ">=", draw.choice((0, 5)))
    return Shape(originals, k=draw.randint(9, 10), constraints=(at_least,))


def budget(draw: Random) -> Shape:
    """Choose within a budget, where some sets are equal in all but their cost."""
    costs = {j: draw.randint(1, 6) for j in range(9)}
    within_budget = Constraint(costs, "<=", draw.randint(6, 14))
    return Shape([j % 7 for j in range(9)], k=draw.randint(3, 9), constraints=(within_budget,))


def mixed_rows(draw: Random) -> Shape:
    """Choose under two constraints whose coefficients have both signs."""
    allowed = draw.sample(range(8), 3)  # This selection obeys both, so that some selection does.
    senses: list[Sense] = ["<=", draw.choice((">=", "="))]
    constraints = []
    for sense in senses:
        coefficients = {j: draw.randint(-2, 3) for j in range(8)}
        bound = sum(coefficients[j] for j in allowed)
        constraints.append(Constraint(coefficients, sense, bound))
    return Shape([j % 6 for j in range(8)], k=draw.randint(3, 6), constraints=tuple(constraints))


SHAPES = (few_of_many, large_k, equal_sets, budget, mixed_rows)

Reward: TypeAlias = Callable[[Random, list[int]], tuple[Oracle, float]]
"""A function that draws an oracle and an α, for the sets with these `originals`."""


def _matrix(draw: Random, originals: list[int], columns: int, entries: Sequence[float]) -> Array:
    """Return a matrix with a row for each set, whose cells are drawn from `entries`."""
    rows = [draw.choices(entries, k=columns) for _ in range(max(originals) + 1)]
    return np.array(rows, float)[originals]


def _chances(draw: Random, zeros: int) -> list[float]:
    """List ten random probabilities and so many zeros. More zeros make a matrix sparser."""
    return [draw.random() for _ in range(10)] + [0] * zeros


def coverage(draw: Random, originals: list[int]) -> tuple[Oracle, float]:
    """Draw an ordinary coverage matrix, dense or sparse."""
    entries = _chances(draw, zeros=draw.choice((3, 40)))
    a = _matrix(draw, originals, draw.randint(4, 16), entries)
    return CoverageOracle(a), draw.choice((*ALPHAS, 1))


def binomials(draw: Random, originals: list[int]) -> tuple[Oracle, float]:
    """Let each set cover all items alike, and the sets differ by a hair.

    The entropic bound (S6) is then as near to the CVaR as it ever gets.
    """
    chance = draw.uniform(0.05, 0.3)
    a = _matrix(draw, originals, 1, [chance + hairs * 1e-6 for hairs in range(100)])
    return CoverageOracle(a.repeat(draw.randint(5, 25), axis=1)), draw.choice(ALPHAS)


def light_binomials(draw: Random, originals: list[int]) -> tuple[Oracle, float]:
    """Do as `binomials` does, with items that weigh 1/8 each. The bound (W3) is then close."""
    oracle, alpha = binomials(draw, originals)
    assert isinstance(oracle, CoverageOracle)
    return WeightedCoverageOracle(oracle.a, [0.125] * oracle.m), alpha


def extreme_coverage(draw: Random, originals: list[int]) -> tuple[Oracle, float]:
    """Draw probabilities within 1e-9 of 0 and of 1, and an α at which they matter."""
    entries = [*EXTREMES, *[0] * draw.choice((0, 20))]
    a = _matrix(draw, originals, draw.randint(4, 12), entries)
    return CoverageOracle(a), draw.choice(TINY_ALPHAS)


def fine_weights(draw: Random, originals: list[int]) -> tuple[Oracle, float]:
    """Draw a coverage matrix whose items have weights with six decimals."""
    weights = [round(draw.uniform(0.1, 3), 6) for _ in range(7)]
    a = _matrix(draw, originals, len(weights), _chances(draw, zeros=10))
    return WeightedCoverageOracle(a, weights), draw.choice(ALPHAS)


def one_probability(draw: Random, originals: list[int]) -> tuple[Oracle, float]:
    """Draw a matrix in which every set that can cover an item has the same chance to."""
    chance = draw.choice((0.5, 0.7, 0.9, 0.99, 1 - 1e-5))
    a = _matrix(draw, originals, draw.randint(8, 14), (0, 0, chance))
    return CoverageOracle(a), draw.choice((*ALPHAS, 1e-6))


def sure_coverage(draw: Random, originals: list[int]) -> tuple[Oracle, float]:
    """Draw a matrix of zeros and ones, so that every CVaR is a whole number."""
    a = _matrix(draw, originals, draw.randint(12, 24), (0, 0, 0, 1))
    return CoverageOracle(a), draw.choice(ALPHAS)


def sure_weights(draw: Random, originals: list[int]) -> tuple[Oracle, float]:
    """Draw a matrix of zeros and ones, with weights that are whole, or quarters, or finer."""
    unit = draw.choice((1, 0.25, 1 / 1024))
    weights = [unit * draw.randint(1, 4) for _ in range(16)]
    a = _matrix(draw, originals, len(weights), (0, 0, 0, 1))
    return WeightedCoverageOracle(a, weights), draw.choice(ALPHAS)


def round_table(draw: Random, originals: list[int]) -> tuple[Oracle, float]:
    """Draw whole offers in equally likely scenarios. There are many ties, and a coarse grain."""
    offers = _matrix(draw, originals, draw.choice((10, 12, 20)), [*range(10), *[0] * 10])
    return ScenarioTable(offers), draw.choice((0.2, 0.25, 0.3, 0.5, 0.75))


def nearly_round_table(draw: Random, originals: list[int]) -> tuple[Oracle, float]:
    """Draw offers that are whole, or a hair more. A coarse grain would miss the difference."""
    hair = draw.choice((1e-2, 1e-4, 1e-7))
    offers = _matrix(draw, originals, 10, [0, 0, 0, 1, 2, 3, 1 + hair, 2 + hair, 3 + hair])
    return ScenarioTable(offers), draw.choice((0.3, 0.5, 0.75))


def weaker_twins(draw: Random, originals: list[int]) -> tuple[Oracle, float]:
    """Draw whole offers, and then make every third set a little weaker than the one before it.

    Such a set is dominated, and a selection that holds it has a CVaR that is not round.
    """
    offers = _matrix(draw, originals, 10, [*range(10), *[0] * 10])
    for j in range(1, len(offers), 3):
        offers[j] = 0.999 * offers[j - 1]
    return ScenarioTable(offers), draw.choice((0.3, 0.5, 0.75))


def fine_table(draw: Random, originals: list[int]) -> tuple[Oracle, float]:
    """Draw negative offers with many digits, in scenarios of unequal probability."""
    count = draw.randint(8, 16)
    offers = _matrix(draw, originals, count, [-100 * draw.random() for _ in range(50)])
    odds = np.array([draw.randint(1, 9) for _ in range(count)])
    return ScenarioTable(offers, odds / odds.sum(), [-100.0] * count), draw.choice(ALPHAS)


def extreme_table(draw: Random, originals: list[int]) -> tuple[Oracle, float]:
    """Draw a table in which one scenario is almost sure, and the others have 1e-9 between them."""
    rare = [draw.choice((1e-12, 3e-11, 1e-10)) for _ in range(10)]
    offers = _matrix(draw, originals, len(rare) + 1, [*range(20), *[0] * 10])
    return ScenarioTable(offers, [*rare, 1 - sum(rare)]), draw.choice(TINY_ALPHAS)


def table_with_items(draw: Random, originals: list[int]) -> tuple[Oracle, float]:
    """Draw a table with three items in each of five scenarios, and a baseline of either sign."""
    scenario_of = np.arange(15) // 3
    offers = _matrix(draw, originals, 15, [*range(10), *[-3] * 10])
    baseline = [float(draw.randint(-3, 1)) for _ in scenario_of]
    table = ScenarioTable(offers, (0.1, 0.1, 0.2, 0.25, 0.35), baseline, scenario_of)
    return table, draw.choice(ALPHAS)


def mean_of_table(draw: Random, originals: list[int]) -> tuple[Oracle, float]:
    """Draw one of four kinds of table, at α = 1."""
    reward = draw.choice((weaker_twins, nearly_round_table, fine_table, table_with_items))
    table, _ = reward(draw, originals)
    return table, 1.0


def problem_of(reward: Reward, seed: int) -> Problem:
    """Draw a problem with this reward. The seeds go through the shapes in turn."""
    draw = Random(f"{reward.__name__} {seed}")
    shape = SHAPES[seed % len(SHAPES)](draw)
    oracle, alpha = reward(draw, shape.originals)
    return Problem(oracle, FeasibleSet.at_most(oracle.n, shape.k, shape.constraints), alpha)
