# cvarsub exercise count-cuts, format 1, seed "0"
# Chapter 12. Check it with: cvarsub exercise check count-cuts
"""Count the L-shaped cuts

Algorithm 1 chooses at most k of n sites, with ε = 0 and the L-shaped cut alone:

    ψ ≤ CVaR_α(X̄) + Σ_{j ∉ X̄} (CVaR_1(V) − CVaR_α(X̄)) x_j              (15)

Before any cut, the master knows only that `ψ ≤ CVaR_α(V)`. Call this first ceiling
the *cap*, and suppose that it is strictly above the optimum. Each round of the loop
adds one cut at the master's pick, except the last round, which adds none. Your sizes
are

    n = 18    k = 5

Many selections tie for the highest ceiling, and the master may pick any of them, even
one with fewer than k sites. The number of cuts depends only on how it breaks these ties.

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
