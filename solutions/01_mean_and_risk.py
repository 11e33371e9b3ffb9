# cvarsub exercise mean-and-risk, format 1, seed "0"
"""A better mean, a worse night: a model solution.

For these numbers:

    village      1      2     3
    siren A   7/10    2/5   3/5
    siren B    1/5   9/10   2/5
"""

# Each village adds its chance of hearing: 7/10 + 2/5 + 3/5.
MEAN_A = "17/10"

# Each village adds its chance of hearing: 1/5 + 9/10 + 2/5.
MEAN_B = "3/2"

# All three must miss: 3/10 × 3/5 × 2/5.
NOBODY_A = "9/125"

# All three must miss: 4/5 × 1/10 × 3/5.
NOBODY_B = "6/125"

# A village is warned unless it misses both sirens: 19/25 + 47/50 + 19/25.
MEAN_BOTH = "123/50"
