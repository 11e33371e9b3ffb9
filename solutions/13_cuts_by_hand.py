# cvarsub exercise cuts-by-hand, format 1, seed "0"
"""Two cuts by hand: a model solution.

For these numbers:

    selection      CVaR_α   CVaR_1
    {A}             12/16    24/16
    {A, B}          40/16    44/16
    {A, C}          18/16    28/16
    {A, D}          36/16    42/16
    {A, B, C, D}    46/16    47/16
"""

# The CVaR of {A}.
CONSTANT = "3/4"

# The mean of {A, B} less the CVaR of {A}: 11/4 − 3/4.
EXPECTATION_B = "2"

# The mean of {A, C} less the CVaR of {A}: 7/4 − 3/4.
EXPECTATION_C = "1"

# The mean of {A, D} less the CVaR of {A}: 21/8 − 3/4.
EXPECTATION_D = "15/8"

# The mean of {A, B, C, D} less the CVaR of {A}: 47/16 − 3/4.
LSHAPED = "35/16"

# The constant and two terms: 3/4 + 2 + 1.
CEILING_BC = "15/4"
