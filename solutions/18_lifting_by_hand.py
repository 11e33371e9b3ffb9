# cvarsub exercise lifting-by-hand, format 1, seed "0"
"""Greedy lifting by hand: a model solution.

For these numbers:

    selection      CVaR_α
    {A}               8/8
    {A, B}           12/8
    {A, C}           16/8
    {A, D}           18/8
    {A, B, C}        20/8
    {A, B, D}        19/8
    {A, C, D}        22/8
    {A, B, C, D}     23/8
"""

# Added to {A}, B gives the lowest CVaR. Added to {A, B}, D gives the lower of
# the two that are left.
ORDER = "BDC"

# The CVaR of {A, B} less that of {A}: 3/2 − 1.
COEFFICIENT_B = "1/2"

# The CVaR of {A, B, C, D} less that of {A}: 23/8 − 1.
COEFFICIENT_C = "15/8"

# The CVaR of {A, B, D} less that of {A}: 19/8 − 1.
COEFFICIENT_D = "11/8"
