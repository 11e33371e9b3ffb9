# cvarsub exercise count-cuts, format 1, seed "0"
# Chapter 12. Check it with: cvarsub exercise check count-cuts
"""Count the L-shaped cuts

Algorithm 1 chooses at most k of n sets, with ε = 0 and the L-shaped cut alone:

    ψ ≤ CVaR_α(X̄) + Σ_{j ∉ X̄} (CVaR_1(V) − CVaR_α(X̄)) x_j              (15)

It starts from the cap `ψ ≤ CVaR_α(V)`, and adds one cut in every pass but the last.
Suppose that the cap is strictly above the optimum. Your sizes are

    n = 18    k = 5

The number of cuts then depends only on how the master breaks ties.

- `FEWEST`: the number of cuts if it breaks them as well as possible.
- `MOST`: the number if it breaks them as badly as possible.
- `GROWTH`: the factor by which `FEWEST` is multiplied if k goes up by 1. Suppose
  that the cap is still strictly above the optimum at k + 1.

Afterwards, try your formulas on n = 25 and k = 3, and look at Table 1.
"""

# Replace each None. Write a number exactly, in quotes, like "7/12".
FEWEST = None
MOST = None
GROWTH = None
