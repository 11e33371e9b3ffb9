# cvarsub exercise submodular-cut, format 1
# Chapter 3. Check it with: cvarsub exercise check submodular-cut
"""The submodular inequality

If f is nondecreasing and submodular, then for any selections S and X,

    f(X) ≤ f(S) + Σ_{j ∉ S} (f(S ∪ {j}) − f(S)) x_j                    (4)

where `x_j` is 1 if j is in X, and 0 if not. Write `submodular_cut(f, n, S)`, which
returns the right side as a `Cut`.

The sites are 0, …, n − 1. `S` is a `frozenset`, and f takes one. f need not be
0 at the empty set.

A `Cut` has a label, a constant, and a dict from sites to coefficients. So
`Cut("submodular", 5, {0: 2, 3: 1})` stands for `5 + 2 x_0 + x_3`. From chapter 5 on,
the book calls a cut's coefficients its *allowances*. The code keeps the name
`coefficients` for them.
"""

from cvarsub import Cut


def submodular_cut(f, n, S):
    """The submodular inequality (4) at S."""
    raise NotImplementedError
