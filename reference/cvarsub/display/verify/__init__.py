"""This folder shows what `cvarsub verify` finds.

Start with `claims`, which prints each claim with its verdict. Under a claim it may put the claim's
`proof` for every size, and a `walk` through that proof with the numbers of one instance. `errata`
prints the paper's slips, and `records` gives all of these as JSON.
"""
