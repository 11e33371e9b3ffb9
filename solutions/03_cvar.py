# cvarsub exercise cvar, format 1
"""Write VaR and CVaR: a model solution."""


def var(atoms, alpha):
    """The lower α-quantile."""
    below = 0
    for value, probability in sorted(atoms):  # the worst first
        below += probability
        if below >= alpha:  # with >, this would be the upper quantile
            return value
    return value  # in floats, the total can fall a hair short of 1


def cvar(atoms, alpha):
    """The average of the worst α of the probability."""
    # The maximum in (2) is at η = VaR. The atom at VaR falls short by 0, so
    # the formula splits it without being told to.
    eta = var(atoms, alpha)
    shortfall = sum(probability * max(eta - value, 0) for value, probability in atoms)
    return eta - shortfall / alpha
