# cvarsub exercise tail-cut, format 1
"""The tail cut for covering: a model solution."""

import math

from cvarsub import Cut


def counts(misses):
    """The distribution of the number covered, among items with these misses."""
    chances = [1]
    for q in misses:
        stay, rise = [*chances, 0], [0, *chances]
        chances = [q * u + (1 - q) * v for u, v in zip(stay, rise, strict=True)]
    return chances


def tail_cut(a, incumbent, alpha):
    """The tail cut at the incumbent."""
    items = range(len(a[0]))
    misses = [math.prod(1 - a[j][i] for j in incumbent) for i in items]

    room, constant, w = alpha, 0, []
    for count, chance in enumerate(counts(misses)):
        part = min(chance, room)
        room -= part
        constant += count * part / alpha
        w.append(part / (alpha * chance) if chance else 0)

    # Q(X̄ misses item i). When it does, the count is that of the other items.
    missed = []
    for i in items:
        others = counts(misses[:i] + misses[i + 1 :])
        missed.append(misses[i] * sum(w[count] * chance for count, chance in enumerate(others)))

    # w looks only at the pairs of X̄, so under Q the pairs of j keep their chances.
    outside = [j for j in range(len(a)) if j not in incumbent]
    return Cut("tail", constant, {j: sum(a[j][i] * missed[i] for i in items) for j in outside})
