# cvarsub exercise master, format 1
"""The master problem in PuLP: a model solution."""

from cvarsub.paper import cbc


def solve_master(n, k, cuts, cap):
    """An optimal (selection, psi) of the master problem (6)."""
    model = cbc.maximization("master")
    x = [model.add_variable(f"x{j}", 0, 1, "Integer") for j in range(n)]
    # No lower bound, as rewards can be negative. The cap holds ψ until there are cuts.
    psi = model.add_variable("psi", None, float(cap))

    model += psi
    model += cbc.total(x) <= k
    for cut in cuts:
        terms = cbc.total(float(c) * x[j] for j, c in cut.coefficients.items())
        model += psi <= float(cut.constant) + terms
    cbc.solve(model)

    # A solver's 1 can be 0.9999999. Round x, and then read ψ from the cuts themselves.
    selection = frozenset(j for j in range(n) if (x[j].value() or 0) > 0.5)
    return selection, min([cap, *(cut.at(selection) for cut in cuts)])
