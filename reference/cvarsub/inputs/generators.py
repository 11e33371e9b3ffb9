"""This module makes coverage matrices to experiment on: those of Table 1, and random ones.

A matrix has a row for each of n sets and a column for each of m items. An entry is the probability
that the set covers the item. U(a, b) is the uniform distribution from a to b.

The numbers in the random families have no deeper reason: they define the families. They must not
change, and nor must the order of the draws, because a seed has to give the same matrix for ever.
"""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from cvarsub.paper.arithmetic import Array


def paper_matrix(nodes: int) -> Array:
    """Reconstruct Table 1's instance with |𝒱| = `nodes`, in fractions.

    The paper takes its data from another publication and does not print it. Here n = m = |𝒱|/2,
    and set i covers every item with the same probability:

        a_i = 0.18 + 0.04 · i / 10              for the ten strong sets, i = 1, …, 10
        a_i = 0.04 · (i − 10) / (n − 10)        for the weak ones, i = 11, …, n
    """
    n = nodes // 2
    strong = [Fraction(18, 100) + Fraction(4, 100) * i / 10 for i in range(1, 11)]
    weak = [Fraction(4, 100) * (i - 10) / (n - 10) for i in range(11, n + 1)]
    return np.array([[a] * n for a in strong + weak], dtype=object)


def uniform(n: int, m: int, seed: int) -> Array:
    """Draw every probability from U(0, 0.4)."""
    return np.random.default_rng(seed).uniform(0, 0.4, (n, m))


def sparse(n: int, m: int, seed: int) -> Array:
    """Give each pair, with chance 15 %, a probability from U(0.3, 0.95). The other pairs get 0."""
    random = np.random.default_rng(seed)
    probabilities = random.uniform(0.3, 0.95, (n, m))
    linked = random.random((n, m)) < 0.15
    return np.where(linked, probabilities, 0.0)


def sensor(n: int, m: int, seed: int) -> Array:
    """Scatter the sets and the items over a unit square, and let coverage fade with distance.

    A set covers an item at distance d with probability 0.95 · exp(−(d / 0.25)²).
    """
    random = np.random.default_rng(seed)
    # The last axis holds a point's two coordinates. The axes of length 1 make NumPy pair every
    # set with every item.
    sets = random.random((n, 1, 2))
    items = random.random((1, m, 2))
    squared_distances = ((sets - items) ** 2).sum(axis=2)
    return np.asarray(0.95 * np.exp(-squared_distances / 0.25**2))


RANDOM_FAMILIES: dict[str, Callable[[int, int, int], Array]] = {
    "uniform": uniform,
    "sparse": sparse,
    "sensor": sensor,
}
