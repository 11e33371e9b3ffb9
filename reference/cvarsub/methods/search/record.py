"""Keep the search's two bounds in the ledger, and decide what may be dropped.

LB is the CVaR of the best selection so far. A ceiling *matters* if it exceeds LB by more than ε.
Whatever lies under a ceiling that does not matter may be dropped unseen. But it may still have
been a little better than LB, so the highest such ceiling is remembered:

    UB = the highest of LB, the ceilings on the stack, and the ceilings of what was dropped.

The book's chapter on the search proves that the optimum lies between LB and this UB.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- To *offer* the ledger a selection is to have it kept if it beats LB.
- To *report* is to show the ledger to whoever watches the run, such as a progress display.
- To *tell* the ledger a ceiling is to let an audit check it. It changes nothing: see `drops`.
- The *model* scores and bounds selections. It knows each by its *state*, a number for each item.
- A *ceiling* is a value that no CVaR in some group of selections exceeds.
- The *stack* holds the groups that are still to be searched.
"""

import math

import numpy as np

from cvarsub.methods import drops
from cvarsub.methods.ledger import TIE, Ledger
from cvarsub.methods.search.model import Model
from cvarsub.paper.arithmetic import Array
from cvarsub.paper.problem import Problem

WHOLE_TOLERANCE = 1e-6
"""Added before a ceiling is rounded down, so that a computed 16.9999999 is not taken for 16."""


class Record:
    """Stands between the search and the ledger. Every ceiling is held against LB here."""

    def __init__(self, problem: Problem, model: Model, epsilon: float, ledger: Ledger) -> None:
        self.problem = problem
        self.model = model
        self.epsilon = epsilon
        self.ledger = ledger
        self.dropped = -math.inf
        """The highest ceiling that was above LB, and yet did not matter."""

    @property
    def closed(self) -> bool:
        """Whether the bounds have met. UB may be one that another method left in the ledger."""
        return self.ledger.closed(self.epsilon)

    def matters(self, bounds: Array, among: Array | bool = True) -> Array:
        """Mark the ceilings that matter, and note the others in `dropped`: the caller drops them.

        If `among` is given, only the entries that it marks are ceilings, and no other is marked.
        """
        lower = float(self.ledger.lower)
        if lower == -math.inf:
            # No feasible selection has been seen, so any selection would be an improvement.
            return np.asarray(np.ones(bounds.shape, bool) & among)
        bounds = self._rounded(bounds)
        tolerance = max(self.epsilon, TIE * abs(lower))
        well_above = bounds - lower > tolerance
        just_above = among & ~well_above & (bounds > lower)
        self.dropped = float(bounds[just_above].max(initial=self.dropped))
        return np.asarray(well_above & among)

    def consider(self, chosen: Array, states: Array) -> None:
        """Offer the ledger the best of these feasible selections, if it beats LB.

        `chosen` is [selection, set], and marks the sets of each selection.
        """
        # Scoring is slow. So we score only the selections whose quick ceiling matters, the most
        # promising first: each rise in LB may spare us some of the rest.
        ceilings = self.model.screen(states)
        self.ledger.tell(drops.on_selections("quick ceiling", ceilings, chosen))
        # `flatnonzero` lists the positions of the entries that are true, or not 0.
        waiting = np.flatnonzero(self.matters(ceilings))
        while len(waiting) > 0:
            waiting = waiting[np.argsort(-ceilings[waiting], kind="stable")]
            # Back in their own order, so that the first of two equal selections wins.
            group = np.sort(waiting[: self.model.at_once])
            waiting = waiting[self.model.at_once :]
            values = self.model.values(states[group])
            self.ledger.tell(drops.on_selections(drops.SCORE, values, chosen[group]))
            if values.max() > self.ledger.lower:
                winner = group[values.argmax()]
                self._offer(chosen[winner])
            waiting = waiting[self.matters(ceilings[waiting])]

    def aim(self) -> None:
        """Tune the model's bounds to the best selection, if there is one and work is left."""
        best = self.ledger.best
        if best is None or self.closed:
            return
        state = self.model.state_of(np.array(sorted(best), int))
        self.model.aim(state, float(self.ledger.lower))

    def publish(self, pending: float) -> None:
        """Write UB in the ledger. `pending` is the highest ceiling of what is still to search."""
        pending = float(self._rounded(np.array(pending)))
        upper = max(pending, self.dropped)
        lower = float(self.ledger.lower)
        if lower > -math.inf and upper - lower <= TIE * abs(lower):
            self.ledger.bound(self.ledger.lower)  # UB is above LB by rounding, at the most
        else:
            self.ledger.bound(upper)
        self.ledger.report()

    def _offer(self, chosen: Array) -> None:
        """Offer the ledger one selection, with the CVaR that the problem's own oracle gives it."""
        selection = frozenset(np.flatnonzero(chosen).tolist())
        cvar = self.problem.oracle.cvar(selection, self.problem.alpha)
        self.ledger.offer(selection, cvar)
        self.ledger.report()
        self.aim()

    def _rounded(self, bounds: Array) -> Array:
        """Round ceilings down if every CVaR is whole: a ceiling of 17.8 is then one of 17."""
        if self.model.whole:
            return np.asarray(np.floor(bounds + WHOLE_TOLERANCE))
        return bounds
