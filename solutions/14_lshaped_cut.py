# cvarsub exercise lshaped-cut, format 1
"""The L-shaped cut: a model solution."""

from cvarsub import Cut


def lshaped_cut(oracle, incumbent, alpha):
    """The L-shaped cut (15) at the incumbent."""
    here = oracle.cvar(incumbent, alpha)
    # One step outside the incumbent lifts the ceiling to the mean of everything,
    # which no CVaR exceeds.
    jump = oracle.cvar(oracle.ground_set, 1) - here
    return Cut("lshaped", here, dict.fromkeys(oracle.ground_set - incumbent, jump))
