# cvarsub exercise all-together, format 1
# Chapter 8. Check it with: cvarsub exercise check all-together
"""All your pieces together

Write `solve(parts, a, k, alpha)`, which finds the at most k sites with the highest
CVaR. The coverage matrix `a` has a row for each site.

`parts` holds the functions of five earlier exercises: 11 `master`, 12 `algorithm-1`,
15 `expectation-cut`, 19 `lifting` and 21 `coverage-oracle`. Your job is to join them:

    parts.solve_master(n, k, cuts, cap)                  (selection, psi)
    parts.algorithm_1(master, cvar, cuts_at, epsilon)    the Iteration records
    parts.expectation_cut(oracle, incumbent, alpha)      a Cut
    parts.greedy_order(oracle, incumbent, alpha)         a list
    parts.lifted_cut(oracle, incumbent, alpha, order)    a Cut
    parts.coverage_cvar(a, selection, alpha)             a number

Return what `parts.algorithm_1` returns. It calls `master(cuts)`, `cvar(selection)`
and `cuts_at(selection)`. Use `epsilon` = 1e-6. The cap is the CVaR at `alpha` of all
the sites together. At each pick add two cuts: the expectation cut (7), and the
lifted cut (12) in the greedy order.

The cuts need an oracle. Subclass `Oracle`, give it a method
`cvar(self, selection, alpha)`, and make one with the number of sites as its argument.
That gives it `ground_set` too.

The check passes in the course's own parts, so it tests only how you join them. Once
this exercise and those five pass, watch your own parts at work. In the browser, the
check shows that trace. In a terminal, run:

    cvarsub exercise trace --exact

Without `--exact`, your functions are given floats in place of fractions. With it, the
trace shows ψ̄ and UB as fractions only if your master takes ψ̄ from `cut.at`, because
CBC's own value is a float.
"""

from cvarsub import Oracle


def solve(parts, a, k, alpha):
    """The Iteration records of Algorithm 1 on a covering problem."""
    raise NotImplementedError
