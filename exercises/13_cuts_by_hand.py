# cvarsub exercise cuts-by-hand, format 1, seed "0"
# Chapter 6. Check it with: cvarsub exercise check cuts-by-hand
"""Two cuts by hand

The sites are V = {A, B, C, D}, and the incumbent is X̄ = {A}. The oracle has given
these answers. `CVaR_1` is the mean.

    selection      CVaR_α   CVaR_1
    {A}             12/16    24/16
    {A, B}          40/16    44/16
    {A, C}          18/16    28/16
    {A, D}          36/16    42/16
    {A, B, C, D}    46/16    47/16

The expectation cut and the L-shaped cut are

    ψ ≤ CVaR_α(X̄) + Σ_{j ∉ X̄} (CVaR_1(X̄ ∪ {j}) − CVaR_α(X̄)) x_j        (7)
    ψ ≤ CVaR_α(X̄) + Σ_{j ∉ X̄} (CVaR_1(V) − CVaR_α(X̄)) x_j              (15)

- `CONSTANT`: the constant of both cuts.
- `EXPECTATION_B`, `EXPECTATION_C`, `EXPECTATION_D`: the allowances of the
  expectation cut.
- `LSHAPED`: the one allowance that the L-shaped cut gives to each of B, C and D.
- `CEILING_BC`: the right side of the expectation cut at the selection {B, C}.
"""

# Replace each None. Write a number exactly, in quotes, like "7/12".
CONSTANT = None
EXPECTATION_B = None
EXPECTATION_C = None
EXPECTATION_D = None
LSHAPED = None
CEILING_BC = None
