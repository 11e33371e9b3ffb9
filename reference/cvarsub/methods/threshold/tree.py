"""Branch and bound over the threshold and the sets together.

A *node* is an interval of levels, with some sets fixed in or out. It stands for the selections that
agree with those and have their level in the interval. The steps are those of appendix D:

    1  bound the node by the relaxation of the interval bound (H4)
    2  round the relaxation's x, improve that by swaps, and offer it to the ledger
    3  drop the node if its bound is too low to matter; if not, fix sets by their reduced costs
    4  if every set is fixed, score that one selection
    5  if the interval's width is to blame for the gap, halve the interval
    6  otherwise branch on a set, which is chosen by pseudocosts

Step 6 branches once for a whole interval, so thresholds that tie share that work.

The order is best-first search with diving. After step 6 we go straight on with the child that takes
the set, since its linear program is already set up. When such a dive ends, we turn to the waiting
node that has the highest bound.

LB is the CVaR of the best selection so far. `pruning` says what a node's *gap* is.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- 𝒳 holds the *feasible* selections, which are those that obey every constraint.
- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- To *offer* the ledger a selection is to have it kept if it beats LB.
- To *tell* the ledger a ceiling is to let an audit check it. It changes nothing: see `drops`.
- The *rules* are the constraints: a `limit` on the number of sets, and what each set `uses`.
- A *level* is a value that the threshold η may take. A selection's level is its VaR.
- The *relaxation* lets each x_j be a fraction. It gives a *floor* under what a selection pays.
"""

import heapq
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from cvarsub import clock
from cvarsub.methods import drops
from cvarsub.methods.ledger import Ledger, Settings
from cvarsub.methods.search.model import ROUNDING
from cvarsub.methods.search.rules import Rules
from cvarsub.methods.threshold import rounding
from cvarsub.methods.threshold.ceilings import Ceilings
from cvarsub.methods.threshold.pruning import Pruning
from cvarsub.methods.threshold.pseudocosts import IN, OUT, Branch, Pseudocosts
from cvarsub.methods.threshold.relaxation import Floor, Relaxation
from cvarsub.paper.arithmetic import Array, Number
from cvarsub.paper.problem import Problem

WIDE = 0.4
"""An interval is halved if its width accounts for more than this share of the node's gap.

It is a rule of thumb. A lower share repeats the same branches in more intervals, and a higher one
branches under weaker bounds.
"""

RUINOUS = 10
"""No better selection can pay a cost above the ceiling's gap, so any large value will do for it.

We use ten times the gap. That stops the relaxation from paying a small fraction of such a cost,
and keeps the linear program well scaled.
"""

HOPELESS = 2
"""A node whose floor is above so many of the relaxation's units holds no selection that matters.

One unit is the most that such a selection can pay, and the second leaves room for rounding.
"""

SWAP_EVERY = 20
"""Below a branch on a set, only one round in so many is followed by swaps.

It is a rule of thumb. Swaps go through the whole table, and like nodes lead to like selections.
"""


@dataclass(frozen=True)
class Node:
    """The selections with lower ≤ x ≤ upper whose level is from position `low` to `high`."""

    bound: float
    low: int
    high: int
    lower: Array
    """Marks the sets that are fixed in."""
    upper: Array
    """Marks the sets that are not fixed out."""
    branch: Branch | None = None
    """The branch on a set that made this node, if one did."""

    @property
    def free(self) -> Array:
        """Mark the sets that are not fixed either way."""
        return np.asarray(self.upper & ~self.lower)


class _Waiting(NamedTuple):
    """A node in the heap. The least entry has the highest bound, and of equals is the newest."""

    minus_bound: float
    minus_ticket: int
    node: Node


@dataclass(frozen=True)
class _Ceiling:
    """The ceiling at which the relaxation is aimed, with the interval and LB that it is for."""

    low: int
    high: int
    best_cvar: Number
    top: float
    costs: Array


class Tree:
    """One run of branch and bound. Call `step` until it returns False.

    `sets` lists the sets of the problem that take part. Inside the tree, and in `ceilings`, a set
    goes by its position in that list. Every CVaR is a whole multiple of `grain`, unless that is 0.
    """

    def __init__(
        self,
        problem: Problem,
        rules: Rules,
        sets: Array,
        ceilings: Ceilings,
        grain: float,
        settings: Settings,
        ledger: Ledger,
    ) -> None:
        n = len(sets)
        self.problem = problem
        self.sets = sets
        self.ceilings = ceilings
        self.epsilon = float(settings.epsilon)
        self.heuristics = settings.heuristics
        self.ledger = ledger
        self.pruning = Pruning(ledger, self.epsilon, grain)
        self.pseudocosts = Pseudocosts(n)

        # 𝒳 is uses.T @ x ≤ limits, in whole numbers. Its first constraint is Σ_j x_j ≤ k.
        self.uses = np.column_stack([np.ones(n, int), rules.uses[sets]])
        self.limits = np.append(rules.limit, rules.slack)
        # The relaxation gets floats, with each other constraint divided by its largest number.
        sizes = np.append(1, rules.sizes)
        scaled_uses = (self.uses / sizes).astype(float)
        scaled_limits = (self.limits / sizes).astype(float)
        self.relaxation = Relaxation(scaled_uses, scaled_limits)
        self.aimed_at: _Ceiling | None = None

        # CVaR is at most VaR, so the highest level is a bound on every selection.
        root = Node(
            bound=float(ceilings.levels[-1]),
            low=0,
            high=len(ceilings.levels) - 1,
            lower=np.zeros(n, bool),
            upper=np.ones(n, bool),
        )
        self.diving: Node | None = root
        """The node that comes next, ahead of all that are waiting."""
        self.waiting: list[_Waiting] = []
        self.tickets = itertools.count()

    def step(self) -> bool:
        """Solve at most one linear program, and record the bounds. Say whether work is left."""
        clock.check()
        node = self.diving
        if node is None:
            # `heapq` keeps a list so that its least entry is first, and quick to take out.
            node = heapq.heappop(self.waiting).node
        children = self._expand(node)

        self.diving = None
        if children and children[0].high == node.high:  # the interval was not halved
            self.diving = children.pop(0)
        for child in children:
            heapq.heappush(self.waiting, _Waiting(-child.bound, -next(self.tickets), child))

        self._record_upper_bound()
        nodes_left = self.diving is not None or len(self.waiting) > 0
        self.ledger.infeasible = not nodes_left and self.ledger.best is None
        return nodes_left and not self.ledger.closed(self.epsilon)

    def _record_upper_bound(self) -> None:
        """Give the ledger UB: the highest bound of any node, whether it is left or was dropped."""
        bounds = [self.pruning.highest_dropped]
        if self.waiting:
            bounds.append(self.pruning.rounded_down(self.waiting[0].node.bound))
        if self.diving is not None:
            bounds.append(self.pruning.rounded_down(self.diving.bound))
        self.ledger.bound(max(bounds))

    def _expand(self, node: Node) -> list[Node]:
        """Take a node through the steps, and return the nodes that replace it.

        If its relaxation needs another round, that is the node itself, with its new bound.
        """
        self.ledger.tell(self._on_node("waiting node", node))
        if not self.pruning.is_open(node.bound):  # LB has risen while the node waited
            self.pruning.drop(node.bound)
            return []
        # CVaR is at most VaR, so a better selection has no level below LB.
        # `searchsorted` counts the levels that are below LB.
        first_useful = int(np.searchsorted(self.ceilings.levels, float(self.ledger.lower)))
        low = max(node.low, first_useful)
        self.ledger.tell(self._on_levels_below(low, node))
        if low > node.high:
            return []

        ceiling = self._aim(low, node.high)
        floor, bound = self._relax(node, ceiling)
        node = replace(node, bound=min(bound, node.bound), low=low)
        self.ledger.tell(self._on_node("relaxation", node))

        # Rounding waits for the last round, unless we have no selection at all yet.
        time_to_round = floor.settled or self.ledger.best is None
        if self.heuristics and time_to_round and self.pruning.is_open(node.bound):
            self._look_for_selections(node, floor.x, ceiling.costs)

        if not self.pruning.is_open(node.bound):  # step 3
            self.pruning.drop(node.bound)
            self._update_pseudocosts(node, bound)
            return []
        if not floor.settled:
            return [node]
        self._update_pseudocosts(node, bound)
        node = self._fix_by_reduced_costs(node, floor, bound)
        return self._children(node, floor.x, bound)

    def _aim(self, low: int, high: int) -> _Ceiling:
        """Give the relaxation the costs of the interval bound (H4), unless it has them already."""
        best_cvar = self.ledger.lower
        last = self.aimed_at
        if last is not None and (last.low, last.high, last.best_cvar) == (low, high, best_cvar):
            return last
        top, costs = self.ceilings.between(low, high)
        ceiling = _Ceiling(low, high, best_cvar, top=float(top), costs=costs)
        self.aimed_at = ceiling

        # The ceiling's gap is the most that a selection can pay and still beat LB.
        gap = ceiling.top - float(best_cvar) - self.pruning.least_gain
        gap += ROUNDING * (abs(ceiling.top) + abs(float(best_cvar)))
        if 0 < gap < math.inf:
            self.relaxation.aim(np.where(costs > gap, RUINOUS * gap, costs), unit=gap)
        else:
            # With no gap to go by, the unit is the most that any selection pays, if that is not 0.
            with_nothing_chosen = float(costs[-1].sum())
            unit = with_nothing_chosen if with_nothing_chosen != 0 else 1
            self.relaxation.aim(costs, unit)
        return ceiling

    def _relax(self, node: Node, ceiling: _Ceiling) -> tuple[Floor, float]:
        """Step 1: do one round of the relaxation. Return its floor, and the bound on CVaR."""
        enough_to_drop = self.pruning.gap(ceiling.top)
        floor = self.relaxation.solve(node.lower, node.upper, enough_to_drop)
        self.ledger.iterations += 1
        least_cost = floor.least(node.lower, node.upper)
        if least_cost > HOPELESS * self.relaxation.unit:
            return floor, -math.inf
        return floor, ceiling.top - least_cost  # the interval bound (H4), with the floor as cost

    def _look_for_selections(self, node: Node, x: Array, costs: Array) -> None:
        """Step 2: round x to a selection, and now and then improve that by swaps."""
        chosen = rounding.rounded(x, self.uses, self.limits)
        if node.branch is None or self.ledger.iterations % SWAP_EVERY == 0:
            self._offer(rounding.improved(chosen, costs, self.uses, self.limits))
        # Swaps lower the ceiling's costs, which need not raise CVaR. So this one is offered too.
        self._offer(chosen)

    def _update_pseudocosts(self, node: Node, bound: float) -> None:
        """Record how far the bound fell, if a branch on a set made this node."""
        if node.branch is None:
            return
        before = node.branch.bound_before
        # A branch gets no credit for falling further than it took to drop the node.
        fall = min(before - bound, self.pruning.gap(before), self.relaxation.unit)
        self.pseudocosts.record(node.branch, fall)

    def _fix_by_reduced_costs(self, node: Node, floor: Floor, bound: float) -> Node:
        """Step 3: fix each set on which all the node's better selections must agree.

        The bound takes every free set with a negative reduced cost, and leaves out every one with
        a positive one. To do the opposite with one set lowers the bound by the size of its reduced
        cost. If that closes the gap, the opposite is ruled out.
        """
        bound_if_opposite = bound - abs(floor.slopes)
        self.ledger.tell(self._on_opposites(node, floor.slopes, bound_if_opposite))
        decided = node.free & (self.pruning.gap(bound_if_opposite) <= 0)
        if decided.any():
            self.pruning.drop(float(bound_if_opposite[decided].max()))
        fixed_in = decided & (floor.slopes < 0)
        fixed_out = decided & (floor.slopes > 0)
        return Node(node.bound, node.low, node.high, node.lower | fixed_in, node.upper & ~fixed_out)

    def _children(self, node: Node, x: Array, bound: float) -> list[Node]:
        """Steps 4 to 6: split the node in two, unless only one selection is left in it."""
        if not node.free.any():
            self._offer(node.lower)
            return []
        if node.low < node.high:
            due_to_width = self.ceilings.excess(node.low, node.high, x)
            if due_to_width > WIDE * self.pruning.gap(bound):
                return self._halve_interval(node)
        return self._branch_on_a_set(node, x, bound)

    def _halve_interval(self, node: Node) -> list[Node]:
        """Step 5: cut the interval midway between the values of its ends."""
        levels = self.ceilings.levels
        midway = (levels[node.low] + levels[node.high]) / 2
        first_above = int(np.searchsorted(levels, midway, "right"))
        first_above = min(first_above, node.high)  # midway may have been rounded up to the end
        last_below = first_above - 1
        # CVaR is at most VaR, so the lower half's highest level is a bound on that half.
        bound_below = min(node.bound, float(levels[last_below]))
        below = replace(node, high=last_below, bound=bound_below)
        above = replace(node, low=first_above)
        return [below, above]

    def _branch_on_a_set(self, node: Node, x: Array, bound: float) -> list[Node]:
        """Step 6: choose a set by pseudocosts. One child takes it, and the other does not."""
        j = self.pseudocosts.best_set(x, node.free)
        only_j = np.arange(len(x)) == j
        with_j = replace(node, lower=node.lower | only_j, branch=Branch(j, IN, x[j], bound))
        without_j = replace(node, upper=node.upper & ~only_j, branch=Branch(j, OUT, x[j], bound))
        return [with_j, without_j]

    def _offer(self, chosen: Array) -> None:
        """If the marked sets are feasible, give them to the ledger with their true CVaR."""
        if (self.uses[chosen].sum(axis=0) <= self.limits).all():
            selection = frozenset(self.sets[chosen].tolist())
            cvar = self.problem.oracle.cvar(selection, self.problem.alpha)
            self.ledger.offer(selection, cvar)

    # The rest only put the tree's bounds into the words of `drops`, for an audit.

    def _on_node(self, rule: str, node: Node) -> Iterator[drops.Ceiling]:
        """Yield the node's bound, rounded down to the grain."""
        chosen = frozenset(self.sets[node.lower].tolist())
        free = frozenset(self.sets[node.free].tolist())
        var = self.ceilings.var_range(node.low, node.high)
        yield drops.Ceiling(rule, self.pruning.rounded_down(node.bound), chosen, free, var)

    def _on_levels_below(self, low: int, node: Node) -> Iterator[drops.Ceiling]:
        """Yield the bound −∞ on the part of the node whose levels come before position `low`."""
        if low > node.low:
            skipped = replace(node, high=min(low - 1, node.high), bound=-math.inf)
            yield from self._on_node("levels below LB", skipped)

    def _on_opposites(self, node: Node, slopes: Array, bounds: Array) -> Iterator[drops.Ceiling]:
        """Yield, for each free set, the bound on the selections that go against its slope."""
        for j in np.flatnonzero(node.free):
            only_j = np.arange(len(slopes)) == j
            if slopes[j] < 0:
                opposite = replace(node, upper=node.upper & ~only_j, bound=bounds[j])
            else:
                opposite = replace(node, lower=node.lower | only_j, bound=bounds[j])
            yield from self._on_node("reduced cost", opposite)
