"""§1, equation (5): CVaR when the outcomes are N listed scenarios.

    max  η − (1/α) Σ_i p_i w_i
    s.t. w_i ≥ η − σ_i(x̄)   and   w_i ≥ 0,   for i = 1, …, N

This is (2) as a linear program: the objective pushes each w_i down to (η − σ_i)₊.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from cvarsub import clock
from cvarsub.errors import InputError
from cvarsub.paper import risk
from cvarsub.paper.arithmetic import Array, Number, as_array
from cvarsub.paper.problem import DistributionOracle, Selection
from cvarsub.solvers import models, repairs


def cvar_by_linear_program(z: risk.Distribution, alpha: Number) -> Number:
    """Equation (5) in PuLP.

    max { η − (1/α) Σ_i p_i w_i : w_i ≥ η − σ_i, w_i ≥ 0 }
    """
    risk.check_alpha(alpha)
    sigma = [float(value) for value in z.values]
    weights = {i: float(p / alpha) for i, p in enumerate(z.probabilities)}

    model = models.maximization("cvar")
    eta = model.add_variable("eta", min(sigma), max(sigma))  # some optimal η is an outcome
    w = [model.add_variable(f"w{i}", 0) for i in range(len(sigma))]  # w_i ≥ 0
    model += eta - models.linear(weights, w)
    for i in range(len(sigma)):
        model += w[i] >= eta - sigma[i]
    models.solve(model)

    # A solver gives about 8 digits. The objective of (2), at the best outcome, gives the rest.
    objective = partial(risk.cvar_objective, z, alpha)
    return repairs.polished(objective, z.values, near=eta.value(), reported=model.objective.value())


def cvar_of_outcomes(outcomes: Array, probabilities: Array, alpha: Number) -> Array:
    """The value of (5) for each row σ_1, …, σ_N of `outcomes`, with no solver.

    The dual of (5) is  min { (1/α) Σ_i q_i σ_i : 0 ≤ q_i ≤ p_i, Σ_i q_i = α }.  Sorting solves
    it: fill a bucket of size α with probability, from the worst scenario up.
    """
    worst_first = np.argsort(outcomes, axis=-1)
    q = fill_tail(probabilities[worst_first], alpha)
    sigma = np.take_along_axis(outcomes, worst_first, -1)
    return np.asarray((q / alpha * sigma).sum(axis=-1))


def fill_tail(p: Array, alpha: Number) -> Array:
    """How much of each probability goes into the bucket, when they come in this order.

    Each gives all that it has, or all the room that those before it have left.
    """
    if alpha == 1:  # floats may sum to 1 too early, and a rare scenario can carry a large reward
        return p
    before = np.zeros_like(p)
    before[..., 1:] = np.cumsum(p[..., :-1], axis=-1)
    room = np.maximum(np.asarray(alpha) - before, 0)
    return np.asarray(np.minimum(room, p))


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
        (outcomes,) = self.outcomes([selection])
        return risk.Distribution(zip(outcomes, self.probabilities, strict=True))

    def cvar(self, selection: Selection, alpha: Number) -> Number:
        return self.cvar_batch([selection], alpha)[0]

    def cvar_batch(self, selections: Sequence[Selection], alpha: Number) -> list[Number]:
        risk.check_alpha(alpha)
        outcomes = self.outcomes(selections)
        probabilities = self.probabilities
        if outcomes.dtype != object or probabilities.dtype != object:  # one float makes all floats
            outcomes = outcomes.astype(float)
            probabilities = probabilities.astype(float)
            alpha = float(alpha)
        return list(cvar_of_outcomes(outcomes, probabilities, alpha).tolist())
