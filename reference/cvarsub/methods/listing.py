"""List the *maximal* selections: the members of 𝒳 to which no set can be added.

CVaR is monotone, so one of these is optimal. Under Σ x_j ≤ k alone, they are the selections of
exactly k sets. There may be billions, so we list them a *block* at a time, as arrays.

The listing is depth-first backtracking. A selection's *children* are that selection with one more
set, numbered above all of its own. So each selection is reached once, by its sets in rising order.

With n sets and r constraints, all in whole numbers, the arrays are these:

    uses     n × r    what each set adds to the left side of each constraint a·x ≤ b
    slack    s × r    b − a·x, for each of a block's s selections; x ∈ 𝒳 if none is negative

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- 𝒳 holds the *feasible* selections, which are those that obey every constraint.
- `clock.check()` raises an exception if the time limit has passed.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cvarsub import clock
from cvarsub.methods.rows import in_whole_numbers
from cvarsub.paper.arithmetic import Array
from cvarsub.paper.problem import FeasibleSet, Selection

BLOCK = 16_384
"""About how many selections a block holds: enough to keep NumPy busy, in little memory."""

NARROW = 16
"""A block is made smaller once each selection needs this many numbers, for its sets and slacks."""

COMPARISONS = 1_000_000
"""The most entries in one of the arrays of `_has_room`. It keeps that array to a megabyte."""

SAFE_SUM = 2**61
"""64-bit integers reach 2⁶³, so a few sums of this size can be added without overflow."""


@dataclass(frozen=True)
class Block:
    """Selections of one size. Each is a *stem*, which it shares with others, and a last set."""

    stems: Array
    """A row of sets for each stem."""
    stem: Array
    """For each selection, the number of its stem. These numbers never fall."""
    last: Array
    """For each selection, its last set."""

    def __len__(self) -> int:
        return len(self.last)

    def __getitem__(self, which: Array | slice) -> "Block":
        return Block(self.stems, self.stem[which], self.last[which])

    def members(self) -> Array:
        """Return a row of sets for each selection."""
        return np.column_stack([self.stems[self.stem], self.last])

    def selection(self, position: int) -> Selection:
        """Return one of the selections, as a set."""
        stem = self.stems[self.stem[position]].tolist()
        return frozenset([*stem, int(self.last[position])])


class _Candidates(NamedTuple):
    """A block of selections, which need be neither feasible nor maximal, with their slack."""

    block: Block
    slack: Array

    def at(self, which: Array) -> "_Candidates":
        """Keep the selections that these positions, or this mask, pick out."""
        return _Candidates(self.block[which], self.slack[which])


class _LaterSets(NamedTuple):
    """What the sets after j can do to each constraint. Both arrays have a row for each j."""

    add_at_most: Array
    add_at_least: Array
    """This supposes that at least one of them is chosen."""


def maximal_selections(feasible: FeasibleSet) -> Iterator[Block]:
    """Yield every maximal selection but ∅, once.

    Some blocks are empty, so that the caller gets a turn even while none is found.
    """
    uses, bounds = _whole_rows(feasible)
    later = _later_sets(uses)
    # For each size of selection, the stack holds an iterator over the blocks still to come.
    stack = [iter([_single_sets(uses, bounds)])]
    while stack:
        clock.check()
        # `next` gives the iterator's next block, or None if it has run out.
        candidates = next(stack[-1], None)
        if candidates is None:
            stack.pop()
            continue
        yield _maximal_among(candidates, uses)
        parents = _worth_growing(candidates, uses, later)
        if len(parents.block) > 0:
            stack.append(_children(parents, uses))


def most_sets(feasible: FeasibleSet) -> int:
    """Return a size that no member of 𝒳 exceeds, judging by each constraint alone."""
    uses, bounds = _whole_rows(feasible)
    # No t sets use less of a constraint than its t cheapest do.
    least_use = np.cumsum(np.sort(uses, axis=0), axis=0)
    # `flatnonzero` lists the positions of the entries that are true, or not 0.
    possible_sizes = np.flatnonzero((least_use <= bounds).all(axis=1)) + 1
    return int(possible_sizes.max(initial=0))


def _whole_rows(feasible: FeasibleSet) -> tuple[Array, Array]:
    """Return `uses` and the right sides b. They hold Python's integers if 64 bits might not do."""
    table = np.empty((feasible.n + 1, len(feasible.rows)), object)
    for column, row in enumerate(feasible.rows):
        coefficients, bound = in_whole_numbers(row, feasible.n)
        table[:, column] = [*coefficients, bound]
    if (abs(table).sum(axis=0) < SAFE_SUM).all():
        table = table.astype(np.int64)
    return table[:-1], table[-1]


def _later_sets(uses: Array) -> _LaterSets:
    """Work out what the sets after each j can add, from the last set backwards."""
    n = len(uses)
    most = np.zeros_like(uses)
    least = np.zeros_like(uses)
    for j in reversed(range(n - 1)):
        most[j] = most[j + 1] + np.maximum(uses[j + 1], 0)
        # Either we choose set j + 1, and those after it only if they give something back …
        least[j] = uses[j + 1] + np.minimum(least[j + 1], 0)
        # … or we pass it over, and must then choose one after it, if there is one.
        if j + 2 < n:
            least[j] = np.minimum(least[j], least[j + 1])
    return _LaterSets(most, least)


def _single_sets(uses: Array, bounds: Array) -> _Candidates:
    """Return the children of ∅. They share one stem, which has no set."""
    n = len(uses)
    block = Block(stems=np.empty((1, 0), np.intp), stem=np.zeros(n, np.intp), last=np.arange(n))
    return _Candidates(block, bounds - uses)


def _maximal_among(candidates: _Candidates, uses: Array) -> Block:
    """Keep the selections that are feasible, and have room for no further set."""
    is_feasible = (candidates.slack >= 0).all(axis=1)
    block, slack = candidates.at(np.flatnonzero(is_feasible))
    return block[np.flatnonzero(~_has_room(block, slack, uses))]


def _worth_growing(candidates: _Candidates, uses: Array, later: _LaterSets) -> _Candidates:
    """Keep the selections from which later sets may still lead to a maximal one."""
    last = candidates.block.last
    has_children = last < len(uses) - 1
    may_be_feasible = (candidates.slack >= later.add_at_least[last]).all(axis=1)
    hopeful = candidates.at(np.flatnonzero(has_children & may_be_feasible))
    # If a set that was passed over fits whatever comes later, nothing from here on is maximal.
    least_slack = hopeful.slack - later.add_at_most[hopeful.block.last]
    never_maximal = _has_room(hopeful.block, least_slack, uses, only_passed_over=True)
    return hopeful.at(~never_maximal)


def _children(parents: _Candidates, uses: Array) -> Iterator[_Candidates]:
    """Yield all the children of these selections, a block at a time."""
    n, constraints = uses.shape
    child_counts = n - 1 - parents.block.last
    numbers_each = constraints + parents.block.stems.shape[1]
    block_size = max(BLOCK // (1 + numbers_each // NARROW), 1)
    # Split the parents into groups, each of which has about one block of children.
    block_of_parent = np.cumsum(child_counts) // block_size
    group_starts = np.flatnonzero(np.diff(block_of_parent)) + 1
    for group in np.split(np.arange(len(child_counts)), group_starts):
        # Each parent becomes a stem. Its children's last sets count up, and end at n − 1.
        stem = np.repeat(np.arange(len(group)), child_counts[group])
        ends = np.cumsum(child_counts[group])
        last = np.arange(len(stem)) + (n - ends)[stem]
        block = Block(parents.block[group].members(), stem, last)
        yield _Candidates(block, parents.slack[group][stem] - uses[last])


def _has_room(block: Block, slack: Array, uses: Array, only_passed_over: bool = False) -> Array:
    """Mark the selections whose slack has room for a set that they do not hold.

    With `only_passed_over`, that set must come before the selection's last.
    """
    n = len(uses)
    # A cheap test settles most: the slack must at least cover the least use of each constraint.
    room = np.asarray((slack >= uses.min(axis=0)).all(axis=1))
    doubtful = np.flatnonzero(room)
    at_once = 1 + COMPARISONS // max(uses.size, n)
    for start in range(0, len(doubtful), at_once):
        clock.check()
        some = doubtful[start : start + at_once]
        # can_join[s, j] says whether set j could join selection s. Its own sets cannot.
        # The index `None` adds an axis, so that each selection is compared with each set.
        can_join = np.asarray((slack[some, None] >= uses).all(axis=2))
        # In each selection's row, write False at the places of its own sets.
        np.put_along_axis(can_join, block[some].members(), False, axis=1)
        if only_passed_over:
            can_join &= np.arange(n) < block.last[some, None]
        room[some] = can_join.any(axis=1)
    return room
