"""Pseudocost branching: branch on the set whose earlier branches lowered the bound the most.

A branch on set j makes two children, one on each *side*: j is fixed out, or j is fixed in. Each
moves x_j from its fraction to 0 or 1, and the bound falls. The *pseudocost* of a set and a side is
the average fall for each unit that x_j moved. It predicts what the next such branch will do.

The choice of a set bears on the size of the tree, but never on the answer. So the constants here
are rules of thumb.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- A *node* is a group of selections. Its *relaxation* lets each x_j be a fraction, and gives a
  bound.
"""

from dataclasses import dataclass

import numpy as np

from cvarsub.paper.arithmetic import Array

OUT = 0
IN = 1

PRIOR_BRANCHES = 0.5
"""Each set starts as if it had so many branches of the usual kind. One real branch outweighs it."""

LEAST_RECORDED_MOVE = 0.01
"""A smaller move is recorded as this, since dividing a fall by it would give a wild pseudocost."""

LEAST_PREDICTED_MOVE = 1e-6
"""A smaller move is scored as this, so that sets with a whole x_j still differ in their scores."""

TINY = 1e-9
"""This keeps an average of no branches from being 0/0, and is small enough to only break ties."""


@dataclass(frozen=True)
class Branch:
    """How a node was made from its parent."""

    j: int
    side: int
    """`OUT` or `IN`, which is also the value that x_j was given."""
    x_before: float
    """The value of x_j in the parent's relaxation."""
    bound_before: float
    """The bound from the parent's relaxation."""


class Pseudocosts:
    """What the branches so far have done. Both arrays are indexed by [side, set]."""

    def __init__(self, n: int) -> None:
        self.total_falls = np.zeros((2, n))
        """The falls of the bound, each divided by its move, and summed."""
        self.branch_counts = np.zeros((2, n))

    def record(self, branch: Branch, fall: float) -> None:
        """Learn from a branch that lowered the bound by `fall`."""
        move = max(abs(branch.side - branch.x_before), LEAST_RECORDED_MOVE)
        self.total_falls[branch.side, branch.j] += max(fall, 0) / move
        self.branch_counts[branch.side, branch.j] += 1

    def best_set(self, x: Array, free: Array) -> int:
        """Choose the set to branch on, among those marked `free`, when the relaxation is at x."""
        # The usual pseudocost of a side is its average over the branches on all the sets.
        # `keepdims` leaves the sums as a column, so that each side meets its own.
        all_falls = self.total_falls.sum(axis=1, keepdims=True)
        all_branches = self.branch_counts.sum(axis=1, keepdims=True)
        usual = (all_falls + TINY) / (all_branches + TINY)
        falls = self.total_falls + PRIOR_BRANCHES * usual
        pseudocosts = falls / (self.branch_counts + PRIOR_BRANCHES)

        # Dividing by the usual pseudocost makes the scores the same in any unit of reward.
        moves = np.maximum([x, 1 - x], LEAST_PREDICTED_MOVE)
        predicted = pseudocosts / usual * moves
        # The product rule favours a set that does well on both sides. A tie goes to the larger x_j.
        scores = predicted[OUT] * predicted[IN] + TINY * x
        return int(np.where(free, scores, -np.inf).argmax())
