# cvarsub exercise coverage-oracle, format 1
"""The covering oracle: a model solution."""

import math

from cvarsub.paper import risk


def count_distribution(a, selection):
    """The probabilities that exactly 0, 1, …, m items are covered."""
    chances = [1]  # among no items, the count is 0
    for i in range(len(a[0])):
        # No two items share a pair, so they are covered independently.
        miss = math.prod(1 - a[j][i] for j in selection)
        longer = [0] * (len(chances) + 1)
        for count, chance in enumerate(chances):
            longer[count] += chance * miss
            longer[count + 1] += chance * (1 - miss)
        chances = longer
    return chances


def coverage_cvar(a, selection, alpha):
    """The CVaR of the number of items covered."""
    atoms = list(enumerate(count_distribution(a, selection)))
    return risk.cvar(risk.Distribution(atoms), alpha)
