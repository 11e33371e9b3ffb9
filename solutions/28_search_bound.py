# cvarsub exercise search-bound, format 1
"""A bound for search: a model solution."""


def bound(oracle, chosen, candidates, room, alpha):
    """A number that no completion's CVaR exceeds."""
    # Every completion lies within this set. It is good when few candidates are left.
    everything = oracle.cvar(chosen | candidates, alpha)
    # CVaR lies below the mean, and the mean below (4). A completion collects at
    # most `room` of the gains in (4), none of which is negative.
    mean = oracle.cvar(chosen, 1)
    gains = sorted((oracle.cvar(chosen | {j}, 1) - mean for j in candidates), reverse=True)
    return min(everything, mean + sum(gains[:room]))
