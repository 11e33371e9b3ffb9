# cvarsub exercise cvar-by-hand, format 1, seed "Zo\u00eb 7"
"""VaR and CVaR by hand: a model solution.

For these numbers:

    value            5     -3     10      7      9
    probability   7/20   2/20   5/20   2/20   4/20

    α = 1/5    β = 11/20
"""

# The cdf is 1/10 at -3, and has passed 1/5 at 5.
VAR_ALPHA = "5"

# Fill the tail from the worst value up: ((-3) × 1/10 + 5 × 1/10) / (1/5).
CVAR_ALPHA = "1"

# The cdf is exactly 11/20 at 7.
LOWER_VAR_BETA = "7"

# P(Z ≥ 9) is exactly 9/20, and any higher η has less.
UPPER_VAR_BETA = "9"

# Fill the tail from the worst value up: ((-3) × 1/10 + 5 × 7/20 + 7 × 1/10) /
# (11/20).
CVAR_BETA = "43/11"
