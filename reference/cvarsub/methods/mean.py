"""The mean is the CVaR at α = 1, so any oracle can give it.

Words from other files:

- An *oracle* is an object that computes the CVaR of any selection.
"""

from cvarsub.paper.arithmetic import Number


def mean_level(alpha: Number) -> Number:
    """Return the level 1, as a float if α is a float, and as a fraction if α is a fraction.

    An oracle may choose its arithmetic by the level that it is given.
    """
    return type(alpha)(1)
