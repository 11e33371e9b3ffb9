# cvarsub exercise search-bound, format 1
# Chapter 11. Check it with: cvarsub exercise check search-bound
"""Bounds for search

A node of the search has chosen X, and may add a selection Y of at most `room`
free sites. `room` is the chapter's r, and is at least 1. The node has a cut, with the
constant b and an allowance `c_j` for each free site:

    CVaR_α(X ∪ Y) ≤ b + Σ_{j ∈ Y} c_j                                   (S1)

The argument `gains` is the list of the allowances, the largest first, as `Fraction`s.
A free site is named by its place in that list, from 0, so `c_j` is `gains[j]`.
Allowances may tie or be negative, and there may be fewer than `room`.
Child t chooses site t, and keeps only the later sites free.

- `child_bounds(b, gains, room)` returns a list. Entry t is that child's ceiling (S2):
  the largest right side of (S1) over the Y in child t.
- `set_bounds(b, gains, room)` returns a list. Entry t is that site's ceiling (S3):
  the largest right side of (S1) over all the Y that hold site t.
- `children(b, gains, room, lower)` drops every child and every free site whose ceiling
  is at most `lower`, which is LB. It returns a dict from each child that stays to
  the `frozenset` of the sites that are still free in it.

One test has 60 free sites and room for 20, so you cannot list the Y.

For example, take `b` = 0, `gains` = [5, 3, 2, −1] and `room` = 2. Then the children's
ceilings are [8, 5, 2, −1], and the sites' are [8, 8, 7, 4]. With `lower` = 6, only child 0
stays, and sites 1 and 2 are free in it.
"""


def child_bounds(b, gains, room):
    """The ceiling (S2) of each child."""
    raise NotImplementedError


def set_bounds(b, gains, room):
    """The ceiling (S3) of each free site."""
    raise NotImplementedError


def children(b, gains, room, lower):
    """The children that may beat `lower`, each with its free sites."""
    raise NotImplementedError
