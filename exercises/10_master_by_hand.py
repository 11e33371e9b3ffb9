# cvarsub exercise master-by-hand, format 1, seed "0"
# Chapter 5. Check it with: cvarsub exercise check master-by-hand
"""Solve a master by hand

We may choose at most two of the sites A, B, C and D. The variable xA is 1 if A is
chosen and 0 if not, and so on. The master problem (6) maximizes ψ under these
three cuts, and no other limit on ψ:

    ψ ≤ 1 + 1 xA + 3 xB + 3 xD
    ψ ≤ 2 + 7 xA + 7 xB + 7 xC
    ψ ≤ 1 + 5 xA + 6 xC + 6 xD

- `CEILING_AB`: the largest ψ that is allowed at the selection {A, B}.
- `PICK`: the selection that the master picks, as letters, such as `"AB"`.
- `PSI`: the master's optimal value.
"""

# Replace each None. Write a number exactly, in quotes, like "7/12".
CEILING_AB = None
PICK = None
PSI = None
