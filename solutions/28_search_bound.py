# cvarsub exercise search-bound, format 1
"""Bounds for search: a model solution."""


def best(others, room):
    """The most that these allowances, the largest first, can add beside one site."""
    # That site takes one place. Y need not fill the rest, so a negative one stays out.
    return sum(max(g, 0) for g in others[: room - 1])


def child_bounds(b, gains, room):
    """The ceiling (S2) of each child."""
    return [b + gain + best(gains[t + 1 :], room) for t, gain in enumerate(gains)]


def set_bounds(b, gains, room):
    """The ceiling (S3) of each free site."""
    # The chapter's formula gives the same numbers from one sum for all the sites.
    return [b + gain + best(gains[:t] + gains[t + 1 :], room) for t, gain in enumerate(gains)]


def children(b, gains, room, lower):
    """The children that may beat `lower`, each with its free sites."""
    # A site whose own child is dropped may still be of use beside an earlier site.
    free = [j for j, bound in enumerate(set_bounds(b, gains, room)) if bound > lower]
    kept = [t for t, bound in enumerate(child_bounds(b, gains, room)) if bound > lower]
    return {t: frozenset(j for j in free if j > t) for t in kept}
