# cvarsub exercise oracle-by-hand, format 1, seed "0"
"""The covering oracle by hand: a model solution.

For these numbers:

    item      1     2     3
    set A   1/4     0     0
    set B   1/2   1/4   3/4

    α = 1/2
"""

# The items are missed with probabilities 3/8, 3/4, 1/4. After two items, the
# counts 0, 1, 2 have 9/32, 9/16, 5/32. With the third item: 1/4 × 9/32.
P_0 = "9/128"

# With the third item: 1/4 × 9/16 + 3/4 × 9/32.
P_1 = "45/128"

# With the third item: 1/4 × 5/32 + 3/4 × 9/16.
P_2 = "59/128"

# With the third item: 3/4 × 5/32.
P_3 = "15/128"

# Fill the tail from the worst value up: (0 × 9/128 + 1 × 45/128 + 2 × 5/64) /
# (1/2).
CVAR = "65/64"
