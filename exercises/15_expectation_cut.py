# cvarsub exercise expectation-cut, format 1
# Chapter 6. Check it with: cvarsub exercise check expectation-cut
"""The expectation cut

Write `expectation_cut(oracle, incumbent, alpha)`, which returns the expectation cut

    ψ ≤ CVaR_α(X̄) + Σ_{j ∉ X̄} (CVaR_1(X̄ ∪ {j}) − CVaR_α(X̄)) x_j        (7)

`incumbent` is X̄, a `frozenset`. `oracle.ground_set` is V, also a `frozenset`, and
`oracle.cvar(selection, level)` is the CVaR of any selection at any level.

Return `Cut("expectation", constant, coefficients)`, where `coefficients` is a dict
from each site j outside X̄ to its allowance.
"""

from cvarsub import Cut


def expectation_cut(oracle, incumbent, alpha):
    """The expectation cut (7) at the incumbent."""
    raise NotImplementedError
