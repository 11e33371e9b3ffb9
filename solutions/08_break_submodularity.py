# cvarsub exercise break-submodularity, format 1
"""Break submodularity: a model solution."""

# One item, missed with probability q, has CVaR max(0, 1 − q/α). So cutting q is
# wasted until q is below α, and site 0 alone does just that wasted part.
A = [["1/2"], ["5/8"]]
ALPHA = "1/2"
S = []  # J takes q from 1 to 3/8, and the CVaR from 0 to 1/4
T = [0]  # J takes q from 1/2 to 3/16, and the CVaR from 0 to 5/8
J = 1
