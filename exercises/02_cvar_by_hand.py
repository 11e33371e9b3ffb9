# cvarsub exercise cvar-by-hand, format 1, seed "0"
# Chapter 2. Check it with: cvarsub exercise check cvar-by-hand
"""VaR and CVaR by hand

A reward Z takes five values. More is better, so the bad outcomes are the low
ones. Here are its distribution and two risk levels:

    value            1      3      5      2      4
    probability   2/20   7/20   3/20   4/20   4/20

    α = 1/5    β = 13/20

The tail at a level is the worst outcomes, up to exactly that much probability.
CVaR is the average of Z over the tail. There are two quantiles:

    lower VaR at α = min { η : P(Z ≤ η) ≥ α }
    upper VaR at α = max { η : P(Z ≥ η) ≥ 1 − α }

- `VAR_ALPHA`, `CVAR_ALPHA`: the lower VaR and the CVaR at the level α.
- `LOWER_VAR_BETA`, `UPPER_VAR_BETA`, `CVAR_BETA`: both VaRs and the CVaR at β.
"""

# Replace each None. Write a number exactly, in quotes, like "7/12".
VAR_ALPHA = None
CVAR_ALPHA = None
LOWER_VAR_BETA = None
UPPER_VAR_BETA = None
CVAR_BETA = None
