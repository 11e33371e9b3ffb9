"""The relaxation's linear program, kept in HiGHS from one solve to the next.

    min  Σ_c t_c + PENALTY · Σ_r s_r
    s.t. uses[:, r] · x − s_r ≤ limits[r]      for each constraint r of 𝒳
         savings · x + t_c ≥ anchor            for each cut, where c is the cut's column

The variables are x, t and s, in that order, and none is negative. t_c is what column c of the costs
pays, and s_r is the amount by which constraint r is broken. The rows are the constraints, and then
the cuts. Each solve is *warm-started*: the dual simplex method goes on from its last basis.

This file only talks to HiGHS. `relaxation` chooses the cuts, and turns the answers into bounds.

Words from other files:

- 𝒳 holds the *feasible* selections, which are those that obey every constraint.
- x_j is the share of set j that is taken. HiGHS is a library that solves linear programs.
- A *pivot* is one step of the simplex method, and a *basis* says at which corner it stands.
"""

from dataclasses import dataclass

import highspy
import numpy as np

from cvarsub import clock
from cvarsub.paper.arithmetic import Array

PENALTY = 1e4
"""The price of breaking a constraint. With it the program is never infeasible, so it has a dual.

The costs that matter are scaled to about 1, and this is far above that. Any price gives true
bounds.
"""

OPTIONS = {
    "output_flag": False,
    "presolve": "off",  # we want to go on from the last basis, with the rows as we wrote them
    "simplex_dual_edge_weight_strategy": 1,  # Devex pricing, which costs nothing to start again
    "simplex_scale_strategy": 0,  # the relaxation has scaled the costs already
}

PIVOTS = 500
"""After so many pivots HiGHS pauses, so that Python can publish a bound and notice Ctrl-C.

It is a compromise: each pause costs a little time, and a long wait makes the run seem stuck.
"""

MORE_PIVOTS = 100
"""Each pause in a row adds so many pivots to the limit, so that every solve ends at last."""


@dataclass(frozen=True)
class Answer:
    """What HiGHS suggests. The numbers are finite, but nothing else about them is promised."""

    x: Array
    t: Array
    prices: Array
    """The dual value of each constraint of 𝒳."""
    cut_weights: Array
    """The dual value of each cut, which says how much that cut mattered."""
    optimal: bool
    paused: bool
    """Whether HiGHS stopped only because it had used up its pivots."""


class Program:
    """The linear program for the constraints `uses.T @ x ≤ limits`. Call `start_again` first."""

    def __init__(self, uses: Array, limits: Array) -> None:
        self.uses = uses
        self.limits = limits
        self.n = len(uses)
        self.column_count = 0
        self.pivot_limit = PIVOTS
        self.highs = highspy.Highs()
        for option, value in OPTIONS.items():
            self.highs.setOptionValue(option, value)

    def start_again(self, column_count: int) -> None:
        """Write the program anew, with no cuts, for costs that have so many columns."""
        self.column_count = column_count
        constraint_count = len(self.limits)
        objective = np.concatenate(
            [np.zeros(self.n), np.ones(column_count), np.full(constraint_count, PENALTY)]
        )
        count = len(objective)
        self.highs.clearModel()
        self.highs.addVars(count, np.zeros(count), np.full(count, np.inf))
        self.highs.changeColsCost(count, np.arange(count), objective)
        s_variables = self.n + column_count + np.arange(constraint_count)
        self._add_rows(-self.uses.T, s_variables, -self.limits)

    def add_cuts(self, savings: Array, columns: Array, anchors: Array) -> None:
        """Add the cut savings[r] · x + t_c ≥ anchors[r] for each r, where c is columns[r]."""
        t_variables = self.n + columns
        self._add_rows(savings, t_variables, anchors)

    def solve(self, lower: Array, upper: Array, cutoff: float) -> Answer:
        """Solve for lower ≤ x ≤ upper. HiGHS may stop once its bound has passed `cutoff`."""
        highs = self.highs
        highs.changeColsBounds(self.n, np.arange(self.n), lower.astype(float), upper.astype(float))
        highs.setOptionValue("objective_bound", cutoff)
        highs.setOptionValue("simplex_iteration_limit", self.pivot_limit)
        # HiGHS holds its time limit against all its solves together.
        highs.setOptionValue("time_limit", highs.getRunTime() + max(clock.remaining(), 0))
        highs.run()
        answer = self._read_answer()
        if answer.paused:
            self.pivot_limit += MORE_PIVOTS
        else:
            self.pivot_limit = PIVOTS
        return answer

    def tight_basis(self) -> tuple[highspy.HighsBasis, Array] | None:
        """Return the basis without the cuts that are slack, and the positions of the other cuts.

        Return None if HiGHS has no basis.
        """
        basis = self.highs.getBasis()
        if not basis.valid:
            return None
        statuses = basis.row_status
        of_constraints = statuses[: len(self.limits)]
        of_cuts = statuses[len(self.limits) :]
        # A row that is not basic holds with equality.
        # `flatnonzero` lists the positions of the entries that are true, or not 0.
        tight = np.flatnonzero([status != highspy.HighsBasisStatus.kBasic for status in of_cuts])
        basis.row_status = of_constraints + [of_cuts[position] for position in tight]
        return basis, tight

    def start_from(self, basis: highspy.HighsBasis) -> None:
        """Make the next solve start from a basis that was saved before `start_again`."""
        basis.alien = True  # new costs may have made it singular, so HiGHS must check it
        self.highs.setBasis(basis)

    def _read_answer(self) -> Answer:
        """Read the last solve. Should HiGHS have failed, any numbers of the right shape will do."""
        status = self.highs.getModelStatus()
        solution = self.highs.getSolution()
        # `resize` forces the right length, and `nan_to_num` makes every entry finite.
        values = np.nan_to_num(np.resize(solution.col_value, self.highs.getNumCol()))
        duals = np.nan_to_num(np.resize(solution.row_dual, self.highs.getNumRow()))
        duals = duals.clip(0, PENALTY)
        return Answer(
            x=values[: self.n],
            t=values[self.n : self.n + self.column_count],
            prices=duals[: len(self.limits)],
            cut_weights=duals[len(self.limits) :],
            optimal=status == highspy.HighsModelStatus.kOptimal,
            paused=status == highspy.HighsModelStatus.kIterationLimit,
        )

    def _add_rows(self, a: Array, others: Array, least: Array) -> None:
        """Add the row a[r] · x + (the variable numbered others[r]) ≥ least[r], for each r."""
        count = len(a)
        # HiGHS wants only the nonzeros, row after row, and the place at which each row starts.
        # At first, one more column of ones stands for the other variable of every row.
        dense = np.column_stack([a, np.ones(count)])
        rows, variables = np.nonzero(dense)
        values = dense[rows, variables]
        variables[variables == self.n] = others
        # `rows` is in rising order, so `searchsorted` finds the first entry of each row.
        starts = np.searchsorted(rows, np.arange(count))
        most = np.full(count, np.inf)
        self.highs.addRows(count, least, most, len(values), starts, variables, values)
