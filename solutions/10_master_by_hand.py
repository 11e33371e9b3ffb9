# cvarsub exercise master-by-hand, format 1, seed "0"
"""Solve a master by hand: a model solution.

For these numbers:

    ψ ≤ 1 + 1 xA + 3 xB + 3 xD
    ψ ≤ 2 + 7 xA + 7 xB + 7 xC
    ψ ≤ 1 + 5 xA + 6 xC + 6 xD
"""

# The cuts allow 5, 16, 6, and the lowest decides.
CEILING_AB = "5"

# No allowance is negative, so a pair is best. Their ceilings: {A, B} 5, {A, C}
# 2, {A, D} 5, {B, C} 4, {B, D} 7, {C, D} 4.
PICK = "BD"

# The highest of those.
PSI = "7"
