"""Branch and bound, depth first.

A *node* is a selection X, some *free* sets, and *room* for r more. It stands for every feasible
X ∪ Y in which Y holds at most r free sets. The *root* has nothing chosen and every set free. The
t-th *child* of a node takes its t-th best free set, and keeps only the later ones free. These are
the lines of the algorithm in the book's chapter on the search:

    1  look for a good selection greedily (see `start`);  the stack holds the root
    2  while the stack is not empty:
    3      take a node from the top;  if its ceiling is at most LB + ε, drop it
           if X is feasible and beats LB, it is the new best selection
    4      drop the free sets that a constraint or dominance rules out
    5      draw a few linear bounds (S1), and drop each free set whose own bound (S3) is too low
    6      push the children whose bound (S2), from the lowest linear bound, is high enough

To drop a set by its own bound is what integer programming calls reduced-cost fixing.

A call of NumPy takes about as long for hundreds of nodes as for one. So lines 3 to 6 are carried
out for a whole *batch* of nodes at once.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- To *tell* the ledger a ceiling is to let an audit check it. It changes nothing: see `drops`.
- The *model* scores and bounds selections. It knows each by its *state*, a number for each item.
- The *rules* are the constraints: a `limit` on the number of sets, and what each set `uses`.
- The *record* passes selections and bounds to the ledger, and says which ceilings still matter.
- A *linear bound* (S1) on CVaR is a constant plus a *gain* for each set added. It is drawn at an
  *anchor*, as a tangent is drawn at a point.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cvarsub import clock
from cvarsub.methods import drops
from cvarsub.methods.search import picks
from cvarsub.methods.search.dominance import Dominance
from cvarsub.methods.search.model import ROUNDING, Model
from cvarsub.methods.search.record import Record
from cvarsub.methods.search.rules import Rules
from cvarsub.paper.arithmetic import Array

STACK_CELLS = 10_000_000
"""The most *cells* on the whole stack. A node has one for each set and one for each item.

A cell takes under 40 bytes, so the stack stays under 400 MB.
"""

# The rest are tuning choices. They decide how fast the search is, and never what it proves.

BATCH_CELLS = 200_000
"""The most cells in one batch. A larger batch saves calls of NumPy, and takes more memory."""

BATCH_GROWTH = 2
HEAD_START = 16
"""A batch holds about BATCH_GROWTH · (HEAD_START + the nodes so far) / k nodes, up to the most."""

ROOT_ROUNDS = 30
"""How many anchors to try at the root, which has no parent to inherit a good one from."""

STEP_DECAY = 0.85
"""Over a node's rounds, the anchors' step shrinks from 1 by up to this much, so they settle."""


@dataclass
class Nodes:
    """A batch of nodes that have chosen equally many sets. Each array has a row for each node."""

    chosen: Array
    """[node, set]: marks X."""
    free: Array
    """[node, set]: marks the free sets."""
    states: Array
    """[node, item]: the model's state of X."""
    slack: Array
    """[node, row]: what X leaves of each constraint."""
    room: Array
    """[node]: the most sets that it can still take."""
    bounds: Array
    """[node]: the ceiling with which it waited on the stack."""
    anchors: Array
    """[node, item]: where its lowest linear bound was drawn. A child starts with its parent's."""
    constants: Array
    """[node]: the b of that bound."""
    gains: Array
    """[node, set]: the g_j of that bound."""

    def __len__(self) -> int:
        return len(self.room)

    def __getitem__(self, rows: Array) -> "Nodes":
        """Return a copy of the nodes that `rows` lists or marks."""
        # `vars` gives every field, in order, and we take the same rows of each.
        return Nodes(*(array[rows] for array in vars(self).values()))


@dataclass
class Brood:
    """The children of one batch, as they wait on the stack, with the highest ceiling first.

    Most children are dropped before their turn. So a child is kept as just three numbers, one in
    each array, and is made into a node only when it is taken.
    """

    parents: Nodes
    rows: Array
    """The row of its parent in `parents`."""
    sets: Array
    """The set that it adds to its parent's selection."""
    bounds: Array
    """Its ceiling."""

    def __len__(self) -> int:
        return len(self.bounds)

    def __getitem__(self, which: Array | slice) -> "Brood":
        """Return some of the children."""
        return Brood(self.parents, self.rows[which], self.sets[which], self.bounds[which])


class Tree:
    """One search. Making it writes a first UB in the ledger, and `batches` does the rest."""

    def __init__(self, model: Model, rules: Rules, record: Record) -> None:
        self.model = model
        self.rules = rules
        self.record = record
        self.tell = record.ledger.tell
        self.root = _root(model, rules)
        n = len(rules.uses)
        self.ceilings = np.full(n, np.inf)
        """For each set, a ceiling on the selections that hold it. The caller may lower these."""

        # The stack holds at most one batch of parents for each set that can be chosen.
        levels = max(int(self.root.room[0]), 1)
        cells_per_batch = min(BATCH_CELLS, STACK_CELLS // levels)
        cells_per_node = n + len(model.empty)
        self.largest_batch = max(cells_per_batch // cells_per_node, 1)
        self.tell(drops.on_nodes("utopia", self.root.bounds, self.root.chosen, self.root.free))
        record.publish(self.root.bounds[0])

    def batches(self) -> Iterator[None]:
        """Line 2: search until no node is left or the bounds meet, and pause after each batch.

        At each pause, LB and UB in the ledger are valid, and the caller may do other work.
        """
        record = self.record
        record.ledger.nodes = (record.ledger.nodes or 0) + 1  # another method may have counted some
        if not record.matters(self.root.bounds).any():
            record.publish(-math.inf)
            return
        dominance = Dominance(self.model, self.rules)
        self.tell(drops.on_dominated(dominance.useful))
        self.root.free &= dominance.useful

        nodes = self.root
        visited = 1
        stack: list[Brood] = []
        while not record.closed:
            clock.check()
            children = self._expand(nodes, dominance)
            if children:
                stack.append(children)
            if not stack:
                record.publish(-math.inf)
                return
            record.publish(max(brood.bounds[0] for brood in stack))
            # A bare `yield` is a pause: the caller gets control, and may later let us go on from
            # here.
            yield

            size = self._batch_size(visited)
            top = stack.pop()
            if len(top) > size:
                stack.append(top[size:])
            nodes = self._nodes_of(top[:size])
            visited += len(nodes)
            record.ledger.nodes += len(nodes)

    def _batch_size(self, visited: int) -> int:
        """Return how many children to take next, after so many nodes have been visited."""
        # Small batches reach the depth k sooner. The good selections there help all later nodes.
        size = 1 + BATCH_GROWTH * (HEAD_START + visited) // max(self.rules.limit, 1)
        return min(size, self.largest_batch)

    def _expand(self, nodes: Nodes, dominance: Dominance) -> Brood | None:
        """Lines 3 to 6: return the children of a batch, or None if no node has a free set left."""
        if len(nodes) == 0:
            return None

        # Line 3.
        feasible = (nodes.slack >= 0).all(axis=1)
        self.record.consider(nodes.chosen[feasible], nodes.states[feasible])
        if not nodes.free.any():
            return None

        # Line 4.
        taken = int(nodes.chosen[0].sum())
        free = nodes.free & self.record.matters(self.ceilings)
        undominated = dominance.narrow(nodes.chosen, free)
        self.tell(drops.on_ruled_out(drops.DOMINANCE, nodes.chosen, free, undominated))
        nodes.free, nodes.room = self.rules.narrow(nodes.slack, undominated, taken)
        self.tell(drops.on_ruled_out("constraints", nodes.chosen, undominated, nodes.free))
        nodes = nodes[nodes.room > 0]
        if len(nodes) == 0:
            return None

        # Line 5.
        rounds = ROOT_ROUNDS if taken == 0 else self.model.rounds
        nodes = self._tighten(nodes, rounds)
        if len(nodes) == 0:
            return None

        # Line 6. A child's ceiling is its own bound (S2), or its parent's ceiling if that is lower.
        rows, sets, totals = picks.children(nodes.gains, nodes.free, nodes.room)
        bounds = np.minimum(nodes.constants[rows] + totals, nodes.bounds[rows])
        self.tell(drops.on_children("child", bounds, nodes.chosen, nodes.free, rows, sets))
        # `flatnonzero` lists the positions of the entries that are true, or not 0.
        kept = np.flatnonzero(self.record.matters(bounds))
        kept = kept[np.argsort(-bounds[kept], kind="stable")]
        return Brood(nodes, rows[kept], sets[kept], bounds[kept])

    def _tighten(self, nodes: Nodes, rounds: int) -> Nodes:
        """Line 5: draw up to `rounds` linear bounds at each node, and drop free sets by each.

        Returns the nodes that still have a free set, each with the lowest of its bounds.
        """
        # One more set has none to overlap with, so no anchor is better than the node's own state.
        # `[:, None]` stands a vector up as a column, so that each row meets its own entry.
        anchors = np.where(nodes.room[:, None] == 1, nodes.states, nodes.anchors)
        lowest = np.full(len(nodes), np.inf)
        for turn in range(rounds):
            # Draw a linear bound (S1), and charge it for the constraints.
            constants, gains = self.model.linear(nodes.states, anchors, nodes.free)
            constants, gains = self.rules.price(
                constants, gains, nodes.slack, nodes.free, nodes.room
            )
            total, last = picks.best_total(gains, nodes.free, nodes.room)
            constants += ROUNDING * (abs(constants) + total)
            ceilings = constants + total

            # Each node keeps its lowest bound, for line 6.
            improved = ceilings < lowest
            lowest[improved] = ceilings[improved]
            nodes.anchors[improved] = anchors[improved]
            nodes.constants[improved] = constants[improved]
            nodes.gains[improved] = gains[improved]

            # Drop the free sets whose bound (S3) does not matter, and the nodes with none left.
            with_each = picks.best_with_each(gains, ceilings, last)
            self.tell(drops.on_free_sets("free set", with_each, nodes.chosen, nodes.free))
            nodes.free = self.record.matters(with_each, among=nodes.free)
            nodes.room = np.minimum(nodes.room, nodes.free.sum(axis=1))
            alive = nodes.room > 0
            if not alive.all():
                nodes = nodes[alive]
                lowest = lowest[alive]
                anchors = anchors[alive]
                gains = gains[alive]
            if turn == rounds - 1 or nodes.room.max(initial=0) <= 1:
                break

            # Move the anchors, so that the next bound promises less for this one's best sets.
            liked = picks.best_sets(gains, nodes.free, nodes.room)
            step = 1 - STEP_DECAY * turn / rounds
            anchors = self.model.steer(nodes.states, anchors, liked, step)
        return nodes

    def _nodes_of(self, children: Brood) -> Nodes:
        """Make nodes of the children whose ceilings still matter. LB may have risen meanwhile."""
        children = children[self.record.matters(children.bounds)]
        sets = children.sets
        each = np.arange(len(children))

        # A child is a copy of its parent that takes one more set.
        nodes = children.parents[children.rows]
        nodes.bounds = children.bounds
        nodes.chosen[each, sets] = True
        nodes.states = self.model.extend(nodes.states, sets)
        nodes.slack -= self.rules.uses[sets]
        nodes.room -= 1
        nodes.free[nodes.room == 0] = False
        if not nodes.free.any():
            return nodes

        # It keeps only the later sets free. Now that one set is fixed, (S3) for the parent's bound
        # may drop more of those, which is far cheaper than to draw a new bound for them.
        nodes.free &= picks.ranked_after(nodes.gains, sets)
        total, last = picks.best_total(nodes.gains, nodes.free, nodes.room)
        total += nodes.constants + nodes.gains[each, sets]
        with_each = picks.best_with_each(nodes.gains, total, last)
        self.tell(drops.on_free_sets("child's free set", with_each, nodes.chosen, nodes.free))
        nodes.free = self.record.matters(with_each, among=nodes.free)
        return nodes


def _root(model: Model, rules: Rules) -> Nodes:
    """Return the root, as a batch of one node. Its ceiling is the utopia bound."""
    n = len(rules.uses)
    # `[None]` adds an axis in front, which makes a batch of one.
    slack = rules.slack[None]
    states = model.empty[None]
    free, room = rules.narrow(slack, np.ones((1, n), bool), taken=0)
    utopia = model.utopia(model.empty, np.flatnonzero(free), room[0])
    return Nodes(
        chosen=np.zeros((1, n), bool),
        free=free,
        states=states,
        slack=slack,
        room=room,
        bounds=model.values(utopia[None]),
        anchors=states.copy(),
        # Line 5 draws the root's first linear bound, before these two are read.
        constants=np.zeros(1),
        gains=np.zeros((1, n)),
    )
