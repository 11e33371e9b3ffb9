# cvarsub exercise tail-cut-by-hand, format 1, seed "0"
"""The tail cut by hand: a model solution.

For these numbers:

    scenario   1   2   3   4    5
    {A}        0   4   4   6    7
    {A, B}     1   9   8   8    7
    {A, C}     6   7   6   6   12

    α = 3/10
"""

# The worst scenario fits whole: (1/5) / (3/10).
WEIGHT_WORST = "2/3"

# The two that tie share the rest: (1 − 2/3) / 2.
WEIGHT_EDGE = "1/6"

# The CVaR of {A}: 2/3 × 0 + 1/6 × 4 + 1/6 × 4.
CONSTANT = "4/3"

# Weigh its gains: 2/3 × 1 + 1/6 × 5 + 1/6 × 4.
COEFFICIENT_B = "13/6"

# Weigh its gains: 2/3 × 6 + 1/6 × 3 + 1/6 × 2.
COEFFICIENT_C = "29/6"
