# cvarsub exercise submodular-cut, format 1
# Chapter 3. Check it with: cvarsub exercise check submodular-cut
"""The submodular inequality

If f is nondecreasing and submodular, then for any sets S and X,

    f(X) ≤ f(S) + Σ_{j ∉ S} (f(S ∪ {j}) − f(S)) x_j                    (4)

where `x_j` is 1 if j is in X, and 0 if not. Write `submodular_cut(f, n, S)`, which
returns the right side as a `Cut`.

The elements are 0, …, n − 1. `S` is a `frozenset`, and f takes one. f need not be
0 at the empty set.

A `Cut` has a label, a constant, and a dict from elements to coefficients. So
`Cut("submodular", 5, {0: 2, 3: 1})` stands for `5 + 2 x_0 + x_3`.
"""

from cvarsub import Cut


def submodular_cut(f, n, S):
    """Inequality (4) at S."""
    raise NotImplementedError
