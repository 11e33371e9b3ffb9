# cvarsub exercise master, format 1
# Chapter 5. Check it with: cvarsub exercise check master
"""The master problem in PuLP

Write `solve_master(n, k, cuts, cap)`, which solves the master problem (6) with PuLP:

    maximize    ψ
    such that   ψ ≤ cap
                ψ ≤ cut.constant + Σ_j cut.coefficients[j] x_j    for each cut
                x_0 + … + x_{n−1} ≤ k,    each x_j is 0 or 1.

Return a pair: the `frozenset` of the j with `x_j` = 1, and the optimal ψ. If several
selections are optimal, any will do.

`cuts` is a list of `Cut`s, and may be empty. `cut.coefficients` is a dict of
allowances, and a site that is not in it has no term. Any of the numbers may be
negative. They are `Fraction`s, and PuLP wants floats, so wrap each in `float()`.

This is all the PuLP that you need. It works in versions 3 and 4:

    model = cbc.maximization("name")
    y = model.add_variable("y", 0, 1, "Integer")    # name, lower, upper, kind
    z = model.add_variable("z", None, 2.5)          # continuous; None: no bound
    model += z                                      # the objective
    model += z <= 1.0 + cbc.total([0.5 * y])        # a constraint; total is a sum
    cbc.solve(model)  # False if the model is infeasible; every value is then None
    y.value()         # near 0 or 1; None if y is in no constraint

CBC reports only 8 digits. That passes, but you can get ψ in full from
`cut.at(selection)`, which is a cut's right side at a selection.
"""

from cvarsub.paper import cbc


def solve_master(n, k, cuts, cap):
    """An optimal (selection, psi) of the master problem (6)."""
    raise NotImplementedError
