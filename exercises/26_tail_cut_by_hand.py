# cvarsub exercise tail-cut-by-hand, format 1, seed "0"
# Chapter 10. Check it with: cvarsub exercise check tail-cut-by-hand
"""The tail cut by hand

There are five equally likely scenarios. The table gives the reward σ of three
selections in each. The incumbent is X̄ = {A}.

    scenario   1   2   3   4    5
    {A}        0   4   4   6    7
    {A, B}     1   9   8   8    7
    {A, C}     6   7   6   6   12

    α = 3/10

Fill a tail of size α with the scenarios in which X̄ does worst. Scenarios that tie at
its edge share what room is left equally. A scenario's weight is its part of the tail,
divided by α. The tail cut keeps these weights for every selection:

    ψ ≤ Σ_s weight_s σ_s(X̄) + Σ_{j ∉ X̄} Σ_s weight_s (σ_s(X̄ ∪ {j}) − σ_s(X̄)) x_j

- `WEIGHT_WORST`: the weight of the worst scenario.
- `WEIGHT_EDGE`: the weight of each of the two scenarios that tie.
- `CONSTANT`, `COEFFICIENT_B`, `COEFFICIENT_C`: the cut's constant, and the allowances
  of B and C.

The chapter calls this cut (T1). A weight is the scenario's probability under its Q.
"""

# Replace each None. Write a number exactly, in quotes, like "7/12".
WEIGHT_WORST = None
WEIGHT_EDGE = None
CONSTANT = None
COEFFICIENT_B = None
COEFFICIENT_C = None
