"""What a tree asks of the oracle and tells the ledger, whichever solver grows it.

A *node* of the tree is the master (6) with some x_j fixed. Its *bound* is the highest ψ that its
linear program allows. A node whose bound does not beat LB can be *dropped*, or pruned.

Two kinds of number meet here. A CVaR, and so LB and UB, is in the units of the reward. Whatever
comes from the solver or goes to it, such as ψ or a node's bound, is on the scale of the pool.

Words from other files:

- 𝒳 holds the *feasible* selections, which are those that obey every constraint.
- An *oracle* is an object that computes the CVaR of any selection.
- A *cut* is a linear ceiling on CVaR. The *incumbent* x̄ is the selection at which it is made.
- The *master* (6) is the integer program that maximizes ψ, a stand-in for CVaR, under the cuts.
- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- To *offer* the ledger a selection is to have it kept if it beats LB.
- To *report* is to show the ledger to whoever watches the run, such as a progress display.
- The *settings* say how to solve: for instance, the gap ε at which the bounds count as met.
- The *pool* stores the cuts. Its scale reads 0 at the CVaR of ∅, and 1 at that of V, all the sets.
"""

import math

from cvarsub import clock
from cvarsub.beyond.fast_lifting import fast_lifted_cut, quickened
from cvarsub.errors import InputError
from cvarsub.methods import families
from cvarsub.methods.ledger import TIE, Ledger, Settings
from cvarsub.methods.tree.pool import CutPool
from cvarsub.paper.arithmetic import rounding
from cvarsub.paper.cuts import CutFamily
from cvarsub.paper.dcg import INVALID_CUT
from cvarsub.paper.lifting import greedy_lifted_cut
from cvarsub.paper.problem import Oracle, Problem, Selection, check_answer

SAFE = 1e-6
"""On the pool's scale, a difference that SCIP's errors do not reach: ten times its tolerance."""


class LazyCuts:
    """Lines 2, 4 and 5 of Algorithm 1, for a tree to call."""

    def __init__(self, problem: Problem, settings: Settings, ledger: Ledger) -> None:
        self.problem = problem
        self.ledger = ledger
        self.epsilon = settings.epsilon
        self.oracle = quickened(problem.oracle)
        """A faster twin of the problem's oracle, if it has one. Its last digits may differ."""
        self.families = [_fastest(family) for family in settings.families or families.DEFAULT]
        # CVaR is monotone, so all its values lie between those of ∅ and V.
        floor = self._cvar(problem.oracle, frozenset())
        cap = self._cvar(problem.oracle, problem.oracle.ground_set)
        self.pool = CutPool(problem.oracle.n, floor, cap)
        self.seen: set[Selection] = set()
        self.dropped = -math.inf
        """The most that a node could have been worth which was dropped as being within ε of LB."""
        ledger.bound(cap)
        ledger.nodes = 0

    def visit(self, incumbent: Selection) -> None:
        """Ask the oracle about a binary point, and put its cuts in the pool; once for each."""
        # SCIP lets a constraint be broken by a hair, so we check 𝒳 in fractions.
        if incumbent in self.seen or incumbent not in self.problem.feasible:
            return
        self.seen.add(incumbent)

        value = self._cvar(self.oracle, incumbent)
        ceiling = self.pool.ceiling(incumbent)
        self._check_valid(ceiling, value)
        self._offer(incumbent, value)  # line 4
        self.ledger.iterations += 1
        if ceiling <= value or self.finished:  # no cut is needed
            return

        for family in self.families:  # line 5
            cut = family(self.oracle, incumbent, self.problem.alpha)
            at_best = cut.at(self.ledger.best or frozenset())
            self._check_valid(float(at_best), float(self.ledger.lower))
            self.pool.add(cut)
            self.ledger.cuts += 1

    @property
    def finished(self) -> bool:
        """Whether UB − LB ≤ ε, which is line 2."""
        return self.ledger.closed(self.epsilon)

    @property
    def cutoff(self) -> float:
        """A node whose bound is below this holds nothing better than the best selection."""
        return self.pool.scale.scaled(float(self.ledger.lower)) - SAFE

    def is_near_tie(self, psi: float) -> bool:
        """Tell whether SCIP's bound on a node is at most `SAFE` above LB, and so may be a tie."""
        return psi <= self.cutoff + 2 * SAFE

    def try_to_drop(self, bound: float) -> bool:
        """Drop a node if it cannot beat LB by more than ε, and tell whether it was dropped.

        The bound must be free of SCIP's errors. If it is above LB, then UB may never fall below it.
        """
        lower = float(self.ledger.lower)
        scale = self.pool.scale
        excess = (bound - scale.scaled(lower)) * scale.unit
        if excess <= TIE * abs(lower):
            return True
        upper = lower + excess
        if upper - lower > self.epsilon:  # This rounds as the ledger will, which `excess` does not.
            return False
        self.dropped = max(self.dropped, upper)
        return True

    def progress(self, bound: float, nodes: int) -> None:
        """Record the highest bound of any open node, and how many nodes there have been."""
        still_open = self.pool.scale.unscaled(bound + SAFE)
        self.ledger.nodes = nodes
        self.ledger.bound(max(still_open, self.dropped))
        self.ledger.report()
        clock.check()

    def exhausted(self) -> None:
        """Record that no node is left. So the best selection is optimal, or there is none."""
        if self.ledger.best is None:
            self.ledger.infeasible = True
        else:
            self.ledger.bound(max(self.ledger.lower, self.dropped))

    def _offer(self, incumbent: Selection, value: float) -> None:
        """Make x̄ the best selection if it beats LB. LB always comes from the problem's oracle."""
        if value <= self.ledger.lower:
            return
        if self.oracle is not self.problem.oracle:
            value = self._cvar(self.problem.oracle, incumbent)
        self.ledger.offer(incumbent, value)

    def _cvar(self, oracle: Oracle, selection: Selection) -> float:
        """Ask an oracle for a CVaR, and refuse an answer that is not finite."""
        value = float(oracle.cvar(selection, self.problem.alpha))
        check_answer(value)
        return value

    def _check_valid(self, ceiling: float, value: float) -> None:
        """Refuse a CVaR that is above its ceiling, or below that of ∅, by more than rounding."""
        tolerance = rounding(self.pool.floor, self.pool.cap)
        if not self.pool.floor - tolerance <= value <= ceiling + tolerance:
            raise InputError(INVALID_CUT)


def _fastest(family: CutFamily) -> CutFamily:
    """Return the fast twin of Algorithm 2 in its place, and any other family as it is."""
    return fast_lifted_cut if family is greedy_lifted_cut else family
