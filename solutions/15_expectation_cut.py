# cvarsub exercise expectation-cut, format 1
"""The expectation cut: a model solution."""

from cvarsub import Cut


def expectation_cut(oracle, incumbent, alpha):
    """The expectation cut (7) at the incumbent."""
    here = oracle.cvar(incumbent, alpha)
    # Level 1, not alpha: the mean is submodular and lies above CVaR, so its
    # gains are safe. CVaR's own are not.
    outside = oracle.ground_set - incumbent
    return Cut("expectation", here, {j: oracle.cvar(incumbent | {j}, 1) - here for j in outside})
