# cvarsub exercise search-bound, format 1
"""Bounds for search: a model solution."""


def best(others, room):
    """The most that these gains, the largest first, can add beside one set."""
    # That set takes one place. Y need not fill the rest, so a negative gain stays out.
    return sum(max(g, 0) for g in others[: room - 1])


def child_bounds(b, gains, room):
    """(S2), for each child."""
    return [b + gain + best(gains[t + 1 :], room) for t, gain in enumerate(gains)]


def set_bounds(b, gains, room):
    """(S3), for each free set."""
    # The chapter's formula gives the same numbers from one sum for all the sets.
    return [b + gain + best(gains[:t] + gains[t + 1 :], room) for t, gain in enumerate(gains)]


def children(b, gains, room, lower):
    """The children that may beat `lower`, each with its free sets."""
    # A set whose own child is dropped may still be of use beside an earlier set.
    free = [j for j, bound in enumerate(set_bounds(b, gains, room)) if bound > lower]
    kept = [t for t, bound in enumerate(child_bounds(b, gains, room)) if bound > lower]
    return {t: frozenset(j for j in free if j > t) for t in kept}
