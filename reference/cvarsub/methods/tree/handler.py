"""What we do when SCIP calls back from a node: a *constraint handler* for ψ ≤ CVaR_α(σ(x)).

SCIP solves the linear program of a node, and then asks a handler to do one of two things. To
*separate* is to look for cuts that the solution breaks, and may be asked at any solution. To
*enforce* is to deal with a solution that SCIP would otherwise accept, which means a binary one.
The handler answers with one of these results:

    SEPARATED     I have added cuts, so solve the linear program again.
    DIDNOTFIND    No cut is broken.
    INFEASIBLE    This point will not do, but I have no cut for it, so branch.
    CUTOFF        Drop this node.

The cutoff that SCIP knows is a little below LB, so that its errors cannot lose a better selection.
A node that ties with LB, or nearly, is then ours to judge: see `_proved_bound`.

Words from other files:

- 𝒳 holds the *feasible* selections, which are those that obey every constraint.
- A *cut* is a linear ceiling on CVaR. The *incumbent* x̄ is the selection at which it is made.
- The *master* (6) is the integer program that maximizes ψ, a stand-in for CVaR, under the cuts.
- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- A *node* is the master with some x_j fixed. The *pool* stores each cut as a column of numbers.
"""

import math
from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Conshdlr

from cvarsub.methods.tree.guard import Guard
from cvarsub.methods.tree.lazy import LazyCuts
from cvarsub.paper.arithmetic import Array

CUTS_PER_ROUND = 10
"""How many broken cuts join the linear program at a time. More would make it larger, and fewer
would have it solved more often. Ten is a rule of thumb; the answer does not depend on it."""

BROKEN = 1e-6
"""A cut counts as broken only by more than this. It is ten times the tolerance of the linear
programs, so a cut that is already in one is never added again."""


class CvarHandler(Conshdlr):  # type: ignore[misc]
    """The handler. Its methods named `cons…` are SCIP's callbacks, and SCIP chose their names.

    It also chose their arguments. Those that we do not need are called `_`, or gathered in `*_`.

    `variables` are the model's x_0, …, x_{n−1} and ψ. `slacks` has b − a·x for each row of 𝒳, by
    the row's name, in the form of the pool's columns.
    """

    def __init__(
        self, lazy: LazyCuts, variables: list[Any], slacks: dict[str, Array], guard: Guard
    ) -> None:
        self.lazy = lazy
        self.variables = variables
        self.slacks = slacks
        self.guard = guard
        self.x: list[Any] = []
        self.psi: Any = None
        """SCIP searches in a copy of the model. `x` and `psi` are the variables of that copy."""
        self.cut_rows: dict[int, Any] = {}
        """The cuts that SCIP has been given, by their numbers in the pool."""
        self.cutoff = -math.inf
        """The cutoff that SCIP was last told."""

    def conslock(self, _: object, kind: int, down: int, up: int) -> None:
        """Lock every variable both ways. Else SCIP would fix one that is in no row yet."""
        for variable in self.variables:
            self.model.addVarLocksType(variable, kind, down + up, down + up)

    def consinitsol(self, _: object) -> None:
        """As the search begins, find our variables in SCIP's copy of the model."""
        copies = [self.model.getTransformedVar(variable) for variable in self.variables]
        self.x = copies[:-1]
        self.psi = copies[-1]

    def consexitsol(self, *_: object) -> None:
        """As the search ends, give the rows' memory back to SCIP."""
        while self.cut_rows:
            _number, row = self.cut_rows.popitem()
            self.model.releaseRow(row)

    def conscheck(self, *_: object) -> dict[str, int]:
        """Reject every solution that SCIP proposes to keep. The ledger keeps the best."""
        return {"result": SCIP_RESULT.INFEASIBLE}

    def conssepalp(self, *_: object) -> dict[str, int]:
        """Separate the solution of a linear program."""
        return {"result": self.guard.call(self._separate, otherwise=SCIP_RESULT.DIDNOTRUN)}

    def consenfolp(self, *_: object) -> dict[str, int]:
        """Enforce the constraint at a binary solution of a linear program."""
        return {"result": self.guard.call(self._enforce, otherwise=SCIP_RESULT.CUTOFF)}

    def consenfops(self, *_: object) -> dict[str, int]:
        """Branch at a *pseudo solution*, which stands in when a linear program has failed.

        No cut can move such a point.
        """
        return {"result": self.guard.call(self._branch, otherwise=SCIP_RESULT.CUTOFF)}

    def _separate(self) -> int:
        """Drop the node if it only ties with LB. Otherwise add the stored cuts that it breaks."""
        self._report()
        psi = self.psi.getLPSol()
        if self.lazy.is_near_tie(psi) and self.lazy.try_to_drop(self._proved_bound()):
            return int(SCIP_RESULT.CUTOFF)
        x = np.array(self._solution())
        broken = self.lazy.pool.below(x, psi - BROKEN, CUTS_PER_ROUND)
        if not broken:
            return int(SCIP_RESULT.DIDNOTFIND)
        for number in broken:
            if number not in self.cut_rows:
                self._make_row(number)
            self.model.addCut(self.cut_rows[number], forcecut=True)
        return int(SCIP_RESULT.SEPARATED)

    def _enforce(self) -> int:
        """Make the cuts at a binary solution. If they do not cut it off, split the node."""
        self._visit(self._solution())
        if self.psi.getLPSol() <= self.cutoff:
            return int(SCIP_RESULT.CUTOFF)
        result = self._separate()
        if result == SCIP_RESULT.DIDNOTFIND:
            return self._branch()
        return result

    def _branch(self) -> int:
        """Have SCIP split the node; or, if it holds one selection only, settle that one."""
        self._report()
        lowest, highest = self._box()
        if lowest != highest:
            return int(SCIP_RESULT.INFEASIBLE)
        self._visit(lowest)
        return int(SCIP_RESULT.CUTOFF)

    def _proved_bound(self) -> float:
        """Return a bound on ψ in this node that owes nothing to SCIP's tolerances.

        This is weak duality. An average of cuts is a cut. It stays one if we add a multiple of the
        slack of a row, which is never negative in 𝒳. Any weights ≥ 0 will do, so it does no harm
        if SCIP's dual values are a little off. We take those, and work the sum out ourselves.
        """
        pool = self.lazy.pool
        total = np.zeros(pool.n + 1)
        weight_of_cuts = 0.0
        for row in self.model.getLPRowsData():
            weight = abs(self.model.getRowDualSol(row))
            if row.name in self.slacks:
                total += weight * self.slacks[row.name]
            elif row.name.isdigit():  # A cut's row is named by its number in the pool.
                total += weight * pool.columns[:, int(row.name)]
                weight_of_cuts += weight
        if weight_of_cuts == 0:
            return 1  # We know only the cap.

        # The sum is highest where each x_j is at the better end of its range.
        coefficients = total[:-1]
        constant = total[-1]
        lowest, highest = self._box()
        terms = np.maximum(coefficients * lowest, coefficients * highest)
        return float(constant + terms.sum()) / weight_of_cuts

    def _solution(self) -> list[float]:
        """Return the x of the linear program that SCIP has just solved."""
        return [x_j.getLPSol() for x_j in self.x]

    def _box(self) -> tuple[list[float], list[float]]:
        """Return the lowest and the highest value that this node allows each x_j."""
        lowest = [x_j.getLbLocal() for x_j in self.x]
        highest = [x_j.getUbLocal() for x_j in self.x]
        return lowest, highest

    def _visit(self, x: list[float]) -> None:
        """Hand a binary x to Algorithm 1, and tell SCIP the new cutoff if LB has risen."""
        incumbent = frozenset(j for j, x_j in enumerate(x) if x_j > 0.5)
        self.lazy.visit(incumbent)
        if self.lazy.cutoff > self.cutoff:
            self.cutoff = self.lazy.cutoff
            self.model.setObjlimit(self.cutoff)

    def _report(self) -> None:
        """Pass SCIP's bound on to the ledger, and stop the search if the bounds have met."""
        self.lazy.progress(self.model.getDualbound(), self.model.getNTotalNodes())
        if self.lazy.finished:
            self.model.interruptSolve()

    def _make_row(self, number: int) -> None:
        """Put a cut of the pool into `cut_rows`, as ψ − Σ_j coefficient_j · x_j ≤ constant."""
        *coefficients, constant = self.lazy.pool.columns[:, number].tolist()
        row = self.model.createEmptyRowUnspec(str(number), lhs=None, rhs=constant, local=False)
        self.cut_rows[number] = row
        self.model.cacheRowExtensions(row)  # SCIP takes the terms faster if they come together.
        for x_j, coefficient in zip(self.x, coefficients, strict=True):
            self.model.addVarToRow(row, x_j, -coefficient)
        self.model.addVarToRow(row, self.psi, 1)
        self.model.flushRowExtensions(row)
