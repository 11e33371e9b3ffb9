# cvarsub exercise cuts-by-hand, format 1, seed "0"
"""Two cuts by hand: a model solution.

For these numbers:

    selection      CVaR_α   CVaR_1
    {A}               8/8     12/8
    {A, B}           14/8     18/8
    {A, C}           13/8     17/8
    {A, D}           16/8     20/8
    {A, B, C, D}     22/8     23/8
"""

# The CVaR of {A}.
CONSTANT = "1"

# The mean of {A, B} less the CVaR of {A}: 9/4 − 1.
EXPECTATION_B = "5/4"

# The mean of {A, C} less the CVaR of {A}: 17/8 − 1.
EXPECTATION_C = "9/8"

# The mean of {A, D} less the CVaR of {A}: 5/2 − 1.
EXPECTATION_D = "3/2"

# The mean of {A, B, C, D} less the CVaR of {A}: 23/8 − 1.
LSHAPED = "15/8"

# The constant and two terms: 1 + 5/4 + 9/8.
CEILING_BC = "27/8"
