# cvarsub exercise algorithm-1, format 1
"""Algorithm 1: a model solution."""

import math

from cvarsub import Iteration


def algorithm_1(master, cvar, cuts_at, epsilon):
    """Yield an Iteration for each pass of delayed constraint generation."""
    cuts, seen = [], set()
    best, lower = None, -math.inf  # not 0: rewards can be negative
    while True:
        selection, psi = master(cuts)
        value = cvar(selection)
        if value > lower:  # a later pick can be worse, so keep the best
            best, lower = selection, value
        # A repeated pick already has a tight cut, so any gap left is rounding.
        done = psi - lower <= epsilon or selection in seen
        new = () if done else tuple(cuts_at(selection))
        yield Iteration(len(seen) + 1, selection, psi, value, best, lower, psi, new)
        if done:
            return
        cuts.extend(new)
        seen.add(selection)
