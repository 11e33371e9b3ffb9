# cvarsub exercise count-cuts, format 1, seed "0"
"""Count the L-shaped cuts: a model solution.

For these numbers:

    n = 18    k = 5
"""

# The cut at X̄ lowers the ceiling only at the subsets of X̄. A selection of k
# sites is a subset of no other feasible one, so each needs its own cut before
# UB can fall. If the master visits those first, they cover all the rest. That
# is C(18, 5), the number of ways to choose 5 of 18.
FEWEST = "8568"

# No selection gets two cuts. A cut does not lower the ceiling of any larger
# selection. So if the master visits the smaller first, each gets one. Add up
# the numbers of selections of 0, 1, …, 5 sites: 1 + 18 + 153 + 816 + 3060 +
# 8568.
MOST = "12616"

# FEWEST goes from C(n, k) to C(n, k + 1). The factor is C(n, k + 1) / C(n, k) =
# (n − k) / (k + 1) = 13 / 6.
GROWTH = "13/6"
