"""§1, equation (5): CVaR when the outcomes are N listed scenarios.

    max  η − (1/α) Σ_i p_i w_i
    s.t. w_i ≥ η − σ_i(x̄)   and   w_i ≥ 0,   for i = 1, …, N

This is (2) as a linear program: the objective pushes each w_i down to (η − σ_i)₊.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from cvarsub import clock
from cvarsub.errors import InputError, SolverError
from cvarsub.paper import cbc, risk
from cvarsub.paper.arithmetic import Array, Number, as_array
from cvarsub.paper.problem import DistributionOracle, Selection


def cvar_by_linear_program(z: risk.Distribution, alpha: Number) -> Number:
    """Equation (5), solved by CBC and then polished to the precision of the data."""
    risk.check_alpha(alpha)
    model = cbc.maximization("cvar")
    # Some optimal η is one of the outcomes, so these bounds lose nothing.
    lowest, highest = float(z.values[0]), float(z.values[-1])
    eta = model.add_variable("eta", lowest, highest)
    w = [model.add_variable(f"w{i}", 0) for i in range(len(z.values))]
    model += eta - cbc.total(float(p / alpha) * w[i] for i, p in enumerate(z.probabilities))
    for i, sigma_i in enumerate(z.values):
        model += w[i] >= eta - float(sigma_i)
    cbc.solve(model)

    # CBC works in floats and reports 8 digits. Take the vertex η = σ_q nearest to its answer,
    # and finish the simplex method in z's own arithmetic: step to a neighbour while that pays.
    def objective(q: int) -> Number:
        return risk.cvar_objective(z, alpha, z.values[q])

    vertices = range(len(z.values))
    q = min(vertices, key=lambda i: abs(z.values[i] - eta.value()))
    for step in (-1, 1):
        while q + step in vertices and objective(q + step) > objective(q):
            q += step
    reported = model.objective.value()
    if not math.isclose(reported, objective(q), abs_tol=1e-6 * max(1, -lowest, highest)):
        raise SolverError(
            f"CBC's optimum of (5), {reported}, is off; use `risk.cvar` for this data"
        )
    return objective(q)


def cvar_of_outcomes(outcomes: Array, probabilities: Array, alpha: Number) -> Array:
    """The value of (5) for each row σ_1, …, σ_N of `outcomes`, with no solver.

    The dual of (5) is  min { (1/α) Σ_i q_i σ_i : 0 ≤ q_i ≤ p_i, Σ_i q_i = α }.  Sorting solves
    it: fill a bucket of size α with probability, from the worst scenario up.
    """
    worst_first = np.argsort(outcomes, axis=-1)
    q = fill_tail(probabilities[worst_first], alpha)
    return np.asarray((q / alpha * np.take_along_axis(outcomes, worst_first, -1)).sum(axis=-1))


def fill_tail(p: Array, alpha: Number) -> Array:
    """How much of each probability goes into the bucket, when they come in this order.

    Each gives all that it has, or all the room that those before it have left.
    """
    if alpha == 1:  # floats may sum to 1 too early, and a rare scenario can carry a large reward
        return p
    before = np.zeros_like(p)
    before[..., 1:] = np.cumsum(p[..., :-1], axis=-1)
    return np.asarray(np.minimum(np.maximum(np.asarray(alpha) - before, 0), p))


class ScenarioOracle(DistributionOracle):
    """The oracle of (5), for any σ that can be evaluated scenario by scenario.

    `sigma(X, i)` is the reward of the selection X in scenario i, and `probabilities[i]` is p_i.
    """

    def __init__(
        self, n: int, sigma: Callable[[Selection, int], Number], probabilities: Sequence[Number]
    ) -> None:
        super().__init__(n)
        self.sigma = sigma
        self.probabilities = as_array(probabilities)
        risk.check_probabilities(self.probabilities.tolist())
        self.probabilities /= self.probabilities.sum()  # floats may be a little off

    def outcomes(self, selections: Sequence[Selection]) -> Array:
        """σ_i(X), with a row for each selection X and a column for each scenario i."""
        rows = []
        for selection in selections:
            clock.check()
            rows.append([self.sigma(selection, i) for i in range(len(self.probabilities))])
        outcomes = as_array(rows).reshape(len(selections), len(self.probabilities))
        if outcomes.dtype != object and not np.isfinite(outcomes).all():
            raise InputError("sigma must give a finite number in every scenario")
        return outcomes

    def distribution(self, selection: Selection) -> risk.Distribution:
        return risk.Distribution(
            zip(self.outcomes([selection])[0], self.probabilities, strict=True)
        )

    def cvar(self, selection: Selection, alpha: Number) -> Number:
        return self.cvar_batch([selection], alpha)[0]

    def cvar_batch(self, selections: Sequence[Selection], alpha: Number) -> list[Number]:
        risk.check_alpha(alpha)
        outcomes, probabilities = self.outcomes(selections), self.probabilities
        if outcomes.dtype != object or probabilities.dtype != object:  # one float makes all floats
            outcomes, probabilities = outcomes.astype(float), probabilities.astype(float)
            alpha = float(alpha)
        return list(cvar_of_outcomes(outcomes, probabilities, alpha).tolist())
