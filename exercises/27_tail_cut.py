# cvarsub exercise tail-cut, format 1
# Chapter 10. Check it with: cvarsub exercise check tail-cut
"""The tail cut for covering

Site j covers item i with probability `a[j][i]`, independently of every other
pair. The reward of a selection of sites is the number of items that it covers.
Call it σ. `a` is a list of rows of `Fraction`s, and `incumbent` is X̄, a `frozenset`.

Let θ(c), in [0, 1], be the share of P(σ(X̄) = c) that lies in the worst α of the
probability. It is 1 below the lower α-quantile v, and 0 above it, and

    θ(v) = (α − P(σ(X̄) < v)) / P(σ(X̄) = v).

Define a new probability Q: multiply the probability of every outcome with σ(X̄) = c
by θ(c) / α.

Write `tail_cut(a, incumbent, alpha)`, which returns the tail cut

    ψ ≤ CVaR_α(X̄) + Σ_{j ∉ X̄} E_Q[σ(X̄ ∪ {j}) − σ(X̄)] x_j                (T1)

Return `Cut("tail", constant, coefficients)`, where `coefficients` is a dict
from each site j outside X̄ to its allowance.
One test has 24 items, so you cannot list the outcomes. Probabilities may be 0 or 1.
Copy in your own recursion. For a CVaR, use `risk.cvar(risk.Distribution(atoms), alpha)`,
where `atoms` is a list of pairs (value, probability).

For example, take one item, `a` = [[3/4], [1/2]], X̄ = {0} and α = 1/2. Under Q, X̄
misses the item half the time, and the cut is `ψ ≤ 1/2 + 1/4 x_1`.
"""

from cvarsub import Cut
from cvarsub.paper import risk


def tail_cut(a, incumbent, alpha):
    """The tail cut at the incumbent."""
    raise NotImplementedError
