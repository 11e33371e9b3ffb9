# cvarsub exercise all-together, format 1
"""All your pieces together: a model solution."""

from cvarsub import Oracle


def solve(parts, a, k, alpha):
    """The Iteration records of Algorithm 1 on a covering problem."""

    class Coverage(Oracle):
        def cvar(self, selection, alpha):
            # This alpha is the caller's: the expectation cut asks for the mean, at level 1.
            return parts.coverage_cvar(a, selection, alpha)

    oracle = Coverage(len(a))
    cap = oracle.cvar(oracle.ground_set, alpha)  # CVaR is monotone

    def master(cuts):
        return parts.solve_master(len(a), k, cuts, cap)

    def cvar(selection):
        return oracle.cvar(selection, alpha)

    def cuts_at(selection):
        order = parts.greedy_order(oracle, selection, alpha)
        return [
            parts.expectation_cut(oracle, selection, alpha),
            parts.lifted_cut(oracle, selection, alpha, order),
        ]

    return parts.algorithm_1(master, cvar, cuts_at, 1e-6)
