# cvarsub exercise tail-cut, format 1
"""The tail cut for covering: a model solution."""

import math

from cvarsub import Cut
from cvarsub.paper import risk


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

    chances = counts(misses)
    constant = risk.cvar(risk.Distribution(list(enumerate(chances))), alpha)

    # theta[c] is the share of the count c that fits into the tail.
    room, theta = alpha, []
    for chance in chances:
        part = min(chance, room)
        room -= part
        theta.append(part / chance if chance else 0)

    # (T3): r[i] is Q(X̄ misses item i). When it does, the count is that of the other items.
    r = []
    for i in items:
        others = counts(misses[:i] + misses[i + 1 :])
        mean_share = sum(theta[count] * chance for count, chance in enumerate(others))
        r.append(misses[i] / alpha * mean_share)

    # (T2): theta depends only on what X̄ covers, so under Q site j keeps its chances.
    outside = [j for j in range(len(a)) if j not in incumbent]
    return Cut("tail", constant, {j: sum(a[j][i] * r[i] for i in items) for j in outside})
