# cvarsub exercise search-bound, format 1
# Chapter 12. Check it with: cvarsub exercise check search-bound
"""A bound for search

A search has fixed the sets in `chosen`, and may add at most `room` more from
`candidates`. Both are `frozenset`s, with no element in common, and `room` may be 0.
It can skip this whole branch if it knows that no such completion beats the best
selection so far.

Write `bound(oracle, chosen, candidates, room, alpha)`. It returns a number that is at
least the CVaR at `alpha` of every completion. `oracle.cvar(selection, level)` is the
CVaR of any selection at any level. Rewards may be negative.

Your bound must be no higher than either of these two, which are yours to work out:

- the bound that follows from CVaR being nondecreasing in the selection;
- the best bound that follows from `CVaR_α ≤ CVaR_1` and inequality (4) for the mean,
  `CVaR_1`, written at `chosen`.

It must also be cheap: with c candidates, ask the oracle at most 2c + 4 different
questions. Any bound that is valid, that low and that cheap is accepted.
"""


def bound(oracle, chosen, candidates, room, alpha):
    """A number that no completion's CVaR exceeds."""
    raise NotImplementedError
