# cvarsub exercise search-bound, format 1
# Chapter 11. Check it with: cvarsub exercise check search-bound
"""Bounds for search

A node of the search has chosen X, and may add a set Y of at most `room` free sets.
`room` is at least 1. The node has a linear bound:

    CVaR_α(X ∪ Y) ≤ b + Σ_{j ∈ Y} gains[j]                              (S1)

`gains` is a list of `Fraction`s, the largest first, and a free set is named by its
place in that list, from 0. Gains may tie or be negative, and there may be fewer than
`room`. Child t chooses set t, and keeps only the later sets free.

- `child_bounds(b, gains, room)` returns a list. Entry t is (S2): the largest right
  side of (S1) over the Y in child t.
- `set_bounds(b, gains, room)` returns a list. Entry t is (S3): the largest right side
  of (S1) over all the Y that hold set t.
- `children(b, gains, room, lower)` drops every child and every free set whose bound
  is at most `lower`, which is LB + ε. It returns a dict from each child that stays to
  the `frozenset` of the sets that are still free in it.

One test has 60 free sets and room for 20, so you cannot list the Y.

For example, take `b` = 0, `gains` = [5, 3, 2, −1] and `room` = 2. Then (S2) is
[8, 5, 2, −1] and (S3) is [8, 8, 7, 4]. With `lower` = 6, only child 0 stays, and sets
1 and 2 are free in it.
"""


def child_bounds(b, gains, room):
    """(S2), for each child."""
    raise NotImplementedError


def set_bounds(b, gains, room):
    """(S3), for each free set."""
    raise NotImplementedError


def children(b, gains, room, lower):
    """The children that may beat `lower`, each with its free sets."""
    raise NotImplementedError
