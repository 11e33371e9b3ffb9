# cvarsub exercise submodular-cut, format 1
"""The submodular inequality: a model solution."""

from cvarsub import Cut


def submodular_cut(f, n, S):
    """The submodular inequality (4) at S."""
    # Members of S get no term: leaving one out cannot raise f.
    # Any other j adds at most what it would add to S alone.
    gains = {j: f(S | {j}) - f(S) for j in range(n) if j not in S}
    return Cut("submodular", f(S), gains)
