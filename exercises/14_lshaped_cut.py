# cvarsub exercise lshaped-cut, format 1
# Chapter 6. Check it with: cvarsub exercise check lshaped-cut
"""The L-shaped cut

Write `lshaped_cut(oracle, incumbent, alpha)`, which returns the L-shaped cut

    ψ ≤ CVaR_α(X̄) + Σ_{j ∉ X̄} (CVaR_1(V) − CVaR_α(X̄)) x_j              (15)

`incumbent` is X̄, a `frozenset`. `oracle.ground_set` is V, also a `frozenset`, and
`oracle.cvar(selection, level)` is the CVaR of any selection at any level.

Return `Cut("lshaped", constant, coefficients)`, where `coefficients` is a dict
from each site j outside X̄ to its allowance.
"""

from cvarsub import Cut


def lshaped_cut(oracle, incumbent, alpha):
    """The L-shaped cut (15) at the incumbent."""
    raise NotImplementedError
