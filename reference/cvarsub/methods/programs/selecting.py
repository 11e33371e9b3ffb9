"""An integer program whose first variables choose a feasible selection.

Sets that are alike in every way are *copies*, and together they form a *kind*. Only the number
chosen of each kind matters. So x_j, the variable with the number j, says how many of kind j.

We take no selection on trust from HiGHS. Each is checked against the constraints in fractions, and
is scored by the oracle. Only HiGHS's bound cannot be checked. We ask for it with the options of
the master (6), which allow no gap. If a check fails, we raise `SolverError`, and the method that
we were helping goes on alone.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- 𝒳 holds the *feasible* selections, which are those that obey every constraint.
- An *oracle* is an object that computes the CVaR of any selection.
- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- A *step* is the work between two pauses. In a pause, another method may take a turn.
"""

import math
from collections.abc import Callable, Generator, Sequence

import numpy as np

from cvarsub.errors import SolverError
from cvarsub.methods.ledger import TIE, Ledger
from cvarsub.paper.arithmetic import Array
from cvarsub.paper.problem import Problem, Selection
from cvarsub.solvers.highs import OPTIONS
from cvarsub.solvers.program import Program, Solve
from cvarsub.solvers.scaling import scaled_row

NO_SIDE_SEARCHES = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
"""These look for good solutions, which we have already. HiGHS cannot be stopped while they run."""

LARGEST_REWARD = 1000
"""HiGHS sees the objective on a scale on which its largest coefficient is this.

Its tolerances are absolute, so they then mean the same for any data. They are about 1e-9, which is
one part in 1e12 of that coefficient.
"""

TOLERANCE = 1e-8
"""On HiGHS's scale, a bound that is within this of LB counts as LB. It is ten of its tolerances."""


def kinds_of(problem: Problem, data: Array) -> list[list[int]]:
    """Sort the sets into kinds. Copies agree in their row of `data`, and in every constraint."""
    kinds: dict[tuple[object, ...], list[int]] = {}
    for j, row in enumerate(data):
        uses = [a.get(j, 0) for a, _ in problem.feasible.rows]
        kinds.setdefault((row.tobytes(), *uses), []).append(j)
    return list(kinds.values())


class Selecting(Program):
    """A program over x ∈ 𝒳. Add further variables and rows, call `aim_at`, and then `solve`."""

    def __init__(self, problem: Problem, ledger: Ledger, kinds: Sequence[list[int]]) -> None:
        super().__init__(OPTIONS | NO_SIDE_SEARCHES)
        self.problem = problem
        self.ledger = ledger
        self.kinds = kinds
        self.firsts = [copies[0] for copies in kinds]
        """The first set of each kind, which stands for its copies."""
        self.unit = 1.0
        """The reward that 1 stands for on HiGHS's scale."""
        sizes = [len(copies) for copies in kinds]
        self.x = self.add_variables(len(kinds), upper=sizes, whole=True)
        for row in problem.feasible.rows:
            a, b = scaled_row(row, problem.oracle.n)
            coefficients = np.array([a.get(j, 0.0) for j in self.firsts])
            # `flatnonzero` lists the positions of the entries that are true, or not 0.
            used = np.flatnonzero(coefficients)
            self.add_at_most(b, variables=used, coefficients=coefficients[used])

    @property
    def tolerance(self) -> float:
        """The amount by which rounding alone may part a ceiling from LB."""
        return max(TOLERANCE * self.unit, TIE * abs(float(self.ledger.lower)))

    def aim_at(self, variables: Array, rewards: Array) -> None:
        """Make Σ reward · variable the objective."""
        if rewards.any():
            self.unit = float(rewards.max()) / LARGEST_REWARD
        self.reward(variables, rewards / self.unit)

    def solve(
        self, ceiling_for: Callable[[float], float], cutoff: float = -math.inf
    ) -> Generator[None, None, Selection | None]:
        """Solve in steps. Return an optimal selection, or None if none beats the cutoff.

        `ceiling_for` turns a bound on the objective into a ceiling on CVaR, for the ledger.
        """
        selection = None
        with Solve(self, cutoff / self.unit) as solve:
            while not solve.ended:
                solve.work()
                latest = self._selection_in(solve.values)
                if latest is not None and latest != selection:
                    selection = latest
                    self._offer(selection)
                self._publish(ceiling_for(solve.bound * self.unit))
                yield
        if solve.bound <= solve.cutoff:
            return None
        if selection is None or selection not in self.problem.feasible:
            raise SolverError("HiGHS broke a constraint, by less than it can see")
        return selection

    def _selection_in(self, values: Array | None) -> Selection | None:
        """Return the sets that a solution chooses, or None if there is no solution."""
        if values is None:
            return None
        chosen: list[int] = []
        for copies, how_many in zip(self.kinds, values[self.x], strict=True):
            chosen += copies[: round(how_many)]  # A solver's 1 may be 0.9999999.
        return frozenset(chosen)

    def _offer(self, selection: Selection) -> None:
        """Offer the selection to the ledger with its true CVaR, if it is truly feasible."""
        problem = self.problem
        if selection in problem.feasible:
            self.ledger.offer(selection, problem.oracle.cvar(selection, problem.alpha))

    def _publish(self, ceiling: float) -> None:
        """Give the ledger a ceiling on CVaR. One that only rounding keeps above LB counts as LB."""
        ledger = self.ledger
        if ledger.best is not None and ceiling - ledger.lower <= self.tolerance:
            ledger.bound(ledger.lower)
        else:
            ledger.bound(ceiling)
        ledger.report()
