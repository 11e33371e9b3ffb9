# cvarsub exercise lifting, format 1
"""Lifting, and the greedy order: a model solution."""

from cvarsub import Cut


def lifted_cut(oracle, incumbent, alpha, order):
    """The lifted cut (12) at the incumbent, in this order."""
    here = oracle.cvar(incumbent, alpha)
    grown, coefficients = incumbent, {}
    for j in order:
        # j pays for everything lifted so far, as any of it may be chosen with j.
        grown = grown | {j}
        coefficients[j] = oracle.cvar(grown, alpha) - here
    return Cut("lifted", here, coefficients)


def greedy_order(oracle, incumbent, alpha):
    """The sites outside the incumbent, in the order of Algorithm 2."""
    grown, order = incumbent, []
    while remaining := oracle.ground_set - grown:
        # Ask again at every step: what a site adds depends on what is in.
        cvars = {j: oracle.cvar(grown | {j}, alpha) for j in sorted(remaining)}
        order.append(min(cvars, key=cvars.get))
        grown = grown | {order[-1]}
    return order
