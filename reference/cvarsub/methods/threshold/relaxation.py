"""A floor under the total cost of a facility-location problem, from its linear relaxation.

    min  Σ_c t_c    s.t.  t_c ≥ λ − Σ_j (λ − costs[j, c])₊ x_j,    0 ≤ x ≤ 1,    the rows of 𝒳

The inequalities are the linear floors (H5), which we call *cuts* here. Any *anchor* λ, up to what
column c pays with nothing chosen, gives a valid one. There are too many to write down, so this is a
cutting-plane method: solve, add the cuts that the answer breaks, and solve again. One solve with
its new cuts is a *round*.

HiGHS only suggests. Its dual solution names one anchor for each column, and a price for each
constraint, and we work out the floor from those ourselves, as a Lagrangian bound. That holds
whatever the anchors and the prices are, so no tolerance of the solver can make it wrong.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- 𝒳 holds the *feasible* selections, which are those that obey every constraint.
- `costs[j, c]` is what column c pays if set j serves it. The last row is for choosing nothing.
- HiGHS is a library that solves linear programs.
"""

from dataclasses import dataclass

import numpy as np

from cvarsub.methods.search.model import ROUNDING
from cvarsub.methods.threshold.ceilings import linear_floor, rows_in_use, servers
from cvarsub.methods.threshold.program import Answer, Program
from cvarsub.paper.arithmetic import Array

# The constants below bear on speed alone. No value of theirs can make a floor false.

MOST_ENTRIES = 300_000
"""About the most nonzeros that one round adds. The cuts of a poor x are dense, and soon useless."""

SPARE_CUTS_PER_COLUMN = 3
"""Slack cuts slow every pivot. They are cleared out once so many for each column have come in."""

NEGLIGIBLE = 1e-9
"""An x_j no larger than this is the solver's rounding, and is read as 0."""

TOLERANCE = 1e-7
"""HiGHS lets a row be broken by this much, so we do not chase anything smaller."""

CUTOFF_TOLERANCE = 1e-6
"""HiGHS goes this far past the cutoff, so that our own floor, a little lower, passes it too."""


@dataclass(frozen=True)
class Floor:
    """The result of a round: every selection y in 𝒳 pays at least `constant + slopes @ y`.

    The slopes are the *reduced costs* of the sets.
    """

    constant: float
    slopes: Array
    x: Array
    """The fractional selection that the linear program chose."""
    settled: bool
    """Whether the rounds are over. If not, another round may raise the floor."""

    def least(self, lower: Array, upper: Array) -> float:
        """Return the lowest that the floor gets for lower ≤ y ≤ upper."""
        cheapest = np.where(self.slopes < 0, upper, lower)
        return float(self.constant + self.slopes @ cheapest)


class Relaxation:
    """The relaxation under the constraints `uses.T @ x ≤ limits`. The first is Σ_j x_j ≤ k.

    Call `aim` to give it costs, and then `solve` for each round. A cut is remembered by its column
    and by the row whose cost is its anchor, so that it still makes sense when the costs change.
    """

    def __init__(self, uses: Array, limits: Array) -> None:
        self.uses = uses
        self.limits = limits
        self.program = Program(uses, limits)
        self.costs: Array = np.empty((0, 0))
        """The costs, divided by `unit`."""
        self.unit = 1.0
        self.cut_rows: Array = np.empty(0, int)
        self.cut_columns: Array = np.empty(0, int)
        self.most_cuts = 0
        """With more cuts than this, it is time to clear out the slack ones."""
        self.settled = False
        """Whether the last optimum broke no cut."""

    def aim(self, costs: Array, unit: float) -> None:
        """Change the costs. `unit` is a total of the size that matters, which HiGHS sees as 1."""
        self.costs = costs / unit
        self.unit = unit
        self._rebuild()
        if len(self.cut_columns) == 0:
            # With no cuts, every x would seem free. Start with those for an even spread of k sets.
            n = len(self.uses)
            even_spread = np.full(n, min(self.limits[0] / n, 1))
            self._add_broken_cuts(even_spread, t=np.zeros(costs.shape[1]))

    def solve(self, lower: Array, upper: Array, enough: float) -> Floor:
        """Do one round, for lower ≤ x ≤ upper. It may end once the floor is above `enough`."""
        answer = self.program.solve(lower, upper, enough / self.unit + CUTOFF_TOLERANCE)
        x = np.where(answer.x > NEGLIGIBLE, answer.x, 0)
        x = np.clip(x, lower, upper)
        constant, slopes = self._lagrangian_floor(answer)
        if not answer.optimal:
            # Only after a pause can another round do better. If HiGHS has failed, the floor is
            # merely low, and the tree will branch.
            return Floor(constant, slopes, x, settled=not answer.paused)
        # Cuts are cleared out only after a settled round, or the same ones could come and go.
        if self.settled and len(self.cut_columns) > self.most_cuts:
            self._rebuild()
        added = self._add_broken_cuts(x, answer.t)
        self.settled = added == 0
        return Floor(constant, slopes, x, self.settled)

    def _lagrangian_floor(self, answer: Answer) -> tuple[float, Array]:
        """Work out the floor's constant and slopes from the dual solution, in the user's units."""
        # Blend the anchors of each column's cuts, in the proportions in which they mattered.
        weighted_anchors = answer.cut_weights * self.costs[self.cut_rows, self.cut_columns]
        # `bincount` adds up, for each column, the weighted anchors of its cuts.
        blended = np.bincount(self.cut_columns, weighted_anchors, minlength=self.costs.shape[1])
        # A cut allows no anchor above the cost of choosing nothing. An anchor of 0 adds nothing.
        anchors = np.minimum(blended, self.costs[-1])
        # `flatnonzero` lists the positions of the entries that are true, or not 0.
        anchored = np.flatnonzero(blended)
        constant, slopes = linear_floor(self.costs[:, anchored], anchors[anchored])

        # For a selection in 𝒳, price · (uses · x − limit) is never positive, so we may add it.
        # Each term is also made a little smaller, by more than rounding can have added to it.
        safe_limits = self.limits + ROUNDING * abs(self.limits)
        safe_uses = self.uses - ROUNDING * abs(self.uses)
        constant = constant * (1 - ROUNDING) - answer.prices @ safe_limits
        slopes = slopes * (1 + ROUNDING) + safe_uses @ answer.prices
        return float(constant * self.unit), slopes * self.unit

    def _add_broken_cuts(self, x: Array, t: Array) -> int:
        """Add the cuts (H5) that x and t break, one for a column at most. Return how many."""
        rows, shares = servers(self.costs[rows_in_use(x)], x)
        columns = np.arange(len(t))
        # At x, a column's strongest cut is anchored at the dearest row that serves it. The right
        # side of that cut is what the column really owes.
        dearest_place = (shares.cumsum(axis=0) < 1 - TOLERANCE).sum(axis=0)
        dearest = rows[dearest_place, columns]
        anchors = self.costs[dearest, columns]
        owed = (shares * self.costs[rows, columns]).sum(axis=0)
        broken = (owed > t + TOLERANCE * (1 + anchors)) & (anchors > 0)

        # A cut that we have already can be broken only by the solver's tolerances.
        same_anchor = self.costs[self.cut_rows, self.cut_columns] == anchors[self.cut_columns]
        broken[self.cut_columns[same_anchor]] = False

        # If the cuts have too many nonzeros, take only every second one, or every third, and so on.
        entries = np.count_nonzero(self.costs[:, broken] < anchors[broken])
        stride = 1 + entries // MOST_ENTRIES
        taken = columns[broken][::stride]
        self._add_cuts(dearest[taken], taken)
        return len(taken)

    def _add_cuts(self, rows: Array, columns: Array) -> None:
        """Add a cut (H5) for each of these columns, anchored at the cost in the matching row."""
        if len(columns) == 0:
            return
        anchors = self.costs[rows, columns]
        savings = np.maximum(anchors - self.costs[:-1, columns], 0)
        self.program.add_cuts(savings.T, columns, anchors)
        self.cut_rows = np.append(self.cut_rows, rows)
        self.cut_columns = np.append(self.cut_columns, columns)

    def _rebuild(self) -> None:
        """Write the program anew for the present costs. Keep its basis, and its tight cuts."""
        rows = self.cut_rows
        columns = self.cut_columns
        basis = None
        saved = self.program.tight_basis()
        if saved is not None and len(columns) > 0:
            basis, tight = saved
            rows = rows[tight]
            columns = columns[tight]

        column_count = self.costs.shape[1]
        self.program.start_again(column_count)
        self.cut_rows = np.empty(0, int)
        self.cut_columns = np.empty(0, int)
        self._add_cuts(rows, columns)
        if basis is not None:
            self.program.start_from(basis)
        self.most_cuts = len(columns) + SPARE_CUTS_PER_COLUMN * column_count
        self.settled = False
