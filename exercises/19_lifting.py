# cvarsub exercise lifting, format 1
# Chapter 7. Check it with: cvarsub exercise check lifting
"""Lifting, and the greedy order

Write `lifted_cut(oracle, incumbent, alpha, order)`. The list `order` holds each
site outside X̄ once, as `j_1`, `j_2`, and so on. The lifted cut is

    ψ ≤ CVaR_α(X̄) + Σ_t (CVaR_α(X̄ ∪ {j_1, …, j_t}) − CVaR_α(X̄)) x_{j_t}     (12)

Return `Cut("lifted", constant, coefficients)`, where `coefficients` is a dict
from each site j outside X̄ to its allowance.

Then write `greedy_order(oracle, incumbent, alpha)`, which returns the order of
Algorithm 2 as a list. Given the sites before it, each `j_t` is the remaining
site whose allowance would be smallest. Break ties as you like.

`incumbent` is X̄, a `frozenset`. `oracle.ground_set` is V, also a `frozenset`, and
`oracle.cvar(selection, level)` is the CVaR of any selection at any level.
"""

from cvarsub import Cut


def lifted_cut(oracle, incumbent, alpha, order):
    """The lifted cut (12) at the incumbent, in this order."""
    raise NotImplementedError


def greedy_order(oracle, incumbent, alpha):
    """The sites outside the incumbent, in the order of Algorithm 2."""
    raise NotImplementedError
