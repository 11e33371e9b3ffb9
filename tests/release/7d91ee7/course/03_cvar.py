# cvarsub exercise cvar, format 1
# Chapter 2. Check it with: cvarsub exercise check cvar
"""Write VaR and CVaR

Write `var(atoms, alpha)` and `cvar(atoms, alpha)` for a reward Z, where more is
better:

    VaR_α  = min { η : P(Z ≤ η) ≥ α }
    CVaR_α = max over η of  η − E[max(η − Z, 0)] / α                   (2)

(2) is the average of Z over the worst α of the probability.

`atoms` is a list of pairs (value, probability), in any order. A value may be
negative or occur twice, and a probability may be 0. The probabilities sum to 1,
and 0 < alpha ≤ 1. The numbers are `Fraction`s. Here and in every later exercise,
you may answer in fractions or in floats.

For example, if Z is 0 or 10 with probability 1/2 each, then at α = 3/4 the VaR
is 10 and the CVaR is 10/3.
"""


def var(atoms, alpha):
    """The lower α-quantile."""
    raise NotImplementedError


def cvar(atoms, alpha):
    """The average of the worst α of the probability."""
    raise NotImplementedError
