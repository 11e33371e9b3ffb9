# cvarsub exercise cvar-by-hand, format 1, seed "0"
"""VaR and CVaR by hand: a model solution.

For these numbers:

    value            1      3      5      2      4
    probability   2/20   7/20   3/20   4/20   4/20

    α = 1/5    β = 13/20
"""

# The cdf is 1/10 at 1, and has passed 1/5 at 2.
VAR_ALPHA = "2"

# Fill the tail from the worst value up: (1 × 1/10 + 2 × 1/10) / (1/5).
CVAR_ALPHA = "3/2"

# The cdf is exactly 13/20 at 3.
LOWER_VAR_BETA = "3"

# P(Z ≥ 4) is exactly 7/20, and any higher η has less.
UPPER_VAR_BETA = "4"

# Fill the tail from the worst value up: (1 × 1/10 + 2 × 1/5 + 3 × 7/20) /
# (13/20).
CVAR_BETA = "31/13"
