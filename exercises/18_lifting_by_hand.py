# cvarsub exercise lifting-by-hand, format 1, seed "0"
# Chapter 7. Check it with: cvarsub exercise check lifting-by-hand
"""Greedy lifting by hand

The sites are A, B, C and D, and the incumbent is X̄ = {A}. The oracle has given
these answers:

    selection      CVaR_α
    {A}               8/8
    {A, B}           12/8
    {A, C}           16/8
    {A, D}           18/8
    {A, B, C}        20/8
    {A, B, D}        19/8
    {A, C, D}        22/8
    {A, B, C, D}     23/8

Lifting the other sites in the order `j_1`, `j_2`, `j_3` gives the lifted cut

    ψ ≤ CVaR_α(X̄) + Σ_t (CVaR_α(X̄ ∪ {j_1, …, j_t}) − CVaR_α(X̄)) x_{j_t}     (12)

Algorithm 2 takes as the next `j_t` the site whose allowance would be smallest.

- `ORDER`: B, C and D in the order of Algorithm 2, such as `"BCD"`.
- `COEFFICIENT_B`, `COEFFICIENT_C`, `COEFFICIENT_D`: their allowances in that cut.
"""

# Replace each None. Write a number exactly, in quotes, like "7/12".
ORDER = None
COEFFICIENT_B = None
COEFFICIENT_C = None
COEFFICIENT_D = None
