"""§2, equation (6): the relaxed master problem.

    max { ψ : (x, ψ) ∈ 𝒞, x ∈ 𝒳, ψ ∈ ℝ }

𝒞 is the list of cuts found so far. At any x, the lowest of them is a *ceiling* on CVaR_α(σ(x)).
The master asks where in 𝒳 that ceiling is highest. It never calls the oracle.
"""

from abc import ABC, abstractmethod

from cvarsub import clock
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import FeasibleSet, Selection
from cvarsub.solvers import models, repairs, scaling
from cvarsub.solvers.scaling import ScaledCut, ScaledRow


def solve_master(
    n: int, cap: float, cuts: list[ScaledCut], rows: list[ScaledRow]
) -> Selection | None:
    """Problem (6) in PuLP. It returns an optimal x̄, or None if 𝒳 is empty.

    max { ψ : (x, ψ) ∈ 𝒞, x ∈ 𝒳, ψ ∈ ℝ }
    """
    model = models.maximization("master")
    x = [model.add_variable(f"x{j}", 0, 1, "Integer") for j in range(n)]
    psi = model.add_variable("psi", None, cap)  # the first ceiling

    model += psi  # max ψ
    for cut in cuts:  # (x, ψ) ∈ 𝒞
        model += psi - models.linear(cut.coefficients, x) <= cut.constant
    for a, b in rows:  # x ∈ 𝒳
        model += models.linear(a, x) <= b

    if not models.solve(model):
        return None
    return models.chosen(x)


class Master(ABC):
    """Problem (6). `cap` is a number that no feasible selection's CVaR exceeds.

    Departure: the paper allows 𝒞 to start empty, but then nothing holds ψ down and (6) is
    unbounded. We start from the one constraint ψ ≤ cap.
    """

    def __init__(self, feasible: FeasibleSet, cap: Number) -> None:
        self.feasible = feasible
        self.cap = cap
        self.cuts: list[Cut] = []

    def add(self, cut: Cut) -> None:
        """Put a cut in 𝒞."""
        self.cuts.append(cut)

    def ceiling(self, selection: Selection) -> Number:
        """Return the largest ψ that 𝒞 allows at x."""
        return min([self.cap, *(cut.at(selection) for cut in self.cuts)])

    @abstractmethod
    def solve(self) -> Selection | None:
        """Return an optimal x̄, whose ceiling is ψ̄; or None if 𝒳 is empty."""


class CbcMaster(Master):
    """(6) solved by CBC, or else by HiGHS."""

    def __init__(self, feasible: FeasibleSet, cap: Number) -> None:
        super().__init__(feasible, cap)
        self.rows = list(feasible.rows)

    def solve(self) -> Selection | None:
        selection = self._ask_solver()
        while selection is not None and selection not in self.feasible:
            # A solver lets a constraint be broken by a hair. Forbid that point, and ask again.
            self.rows.append(repairs.all_but(selection, self.feasible.n))
            selection = self._ask_solver()
        if selection is not None:
            # More cuts can only lower the optimum, so today's ψ̄ caps every later one.
            self.cap = self.ceiling(selection)
        return selection

    def _ask_solver(self) -> Selection | None:
        """Solve (6) in units that suit a solver. They change ψ̄, but not x̄."""
        rows = scaling.scaled_rows(self.rows, self.feasible.n)
        if rows is None:  # A row with no variables is false, so 𝒳 is empty.
            return None
        cap, cuts = scaling.scaled_cuts(self.cap, self.cuts)
        return solve_master(self.feasible.n, cap, cuts, rows)


class ListedMaster(Master):
    """(6) solved by going through a list of 𝒳. It has no tolerances, so it can be exact.

    A tie goes to the selection listed first, which is the smaller one.
    """

    def __init__(self, feasible: FeasibleSet, cap: Number) -> None:
        super().__init__(feasible, cap)
        self.ceilings = dict.fromkeys(feasible.selections(), cap)

    def add(self, cut: Cut) -> None:
        super().add(cut)
        for selection, ceiling in self.ceilings.items():
            clock.check()
            self.ceilings[selection] = min(ceiling, cut.at(selection))

    def solve(self) -> Selection | None:
        return max(self.ceilings, key=self.ceilings.__getitem__, default=None)
