"""The linear constraints, as the search uses them: to rule sets out, and to lower its bounds.

The feasible set 𝒳 is written as *rows* Σ_j U_j x_j ≤ B. They are scaled to whole numbers, so no
rounding can decide what is feasible. Set j *uses* U_j of a row, which may be negative. The *slack*
of a row at a node is B less what the node's selection uses. The row Σ_j x_j ≤ k is kept apart from
the others, as the *limit*. A node's *room* is the most sets that it can still take.

    slack           [node, row]
    free, gains     [node, set]
    room            [node]

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- A *node* is a selection with some *free* sets, which may still be added to it.
- A *linear bound* (S1) on CVaR is a constant, plus a *gain* for each set that is added.
"""

import numpy as np

from cvarsub import clock
from cvarsub.methods.rows import in_whole_numbers
from cvarsub.methods.search.model import ROUNDING
from cvarsub.methods.search.picks import best_sets, best_total, best_with_each
from cvarsub.paper.arithmetic import Array
from cvarsub.paper.problem import FeasibleSet

LARGEST_ROW = 2**60
"""While a row's numbers add up to less than this in size, a few sums of them fit in 64 bits."""

FIRST_FACTOR = 1024.0
"""The bisection first changes a charge by this factor, 2^10, and then by 2^5, 2^2.5 and so on.

So it reaches any charge within a factor of about 2^20 of its first guess.
"""

BISECTIONS = 12
"""After so many steps, a charge changes by less than 1 %. It need not be exact to be valid."""


class Rules:
    """The feasible set 𝒳, as a limit on the number of sets and a table of the other rows."""

    def __init__(self, feasible: FeasibleSet) -> None:
        n = feasible.n
        right_sides = _distinct_rows(feasible)
        self.limit = n
        """The most sets that may be chosen."""
        # A negative limit stays among the rows, where it rules out every selection.
        all_ones = (1,) * n
        if all_ones in right_sides and right_sides[all_ones] >= 0:
            self.limit = min(right_sides.pop(all_ones), n)

        table = _table_of(right_sides, n)
        self.uses: Array = table[:, :n].T
        """[set, row]: U_j."""
        self.slack: Array = table[:, n]
        """[row]: B, which is the slack of the empty selection."""
        self.sizes: Array = abs(table).max(axis=1)
        """[row]: its largest number. We divide by it before we use floats, so none overflows."""

        # The other rows may leave room for fewer sets than the limit does.
        # `[None]` adds an axis in front, which makes a batch of one.
        _, room = self.narrow(self.slack[None], np.ones((1, n), bool), taken=0)
        self.limit = int(room[0])

    def narrow(self, slack: Array, free: Array, taken: int) -> tuple[Array, Array]:
        """Return the free sets that no row rules out, and the room of each node.

        Each node has chosen `taken` sets. This step is known as constraint propagation.
        """
        room = np.minimum(self.limit - taken, free.sum(axis=1))
        for uses, row_slack in zip(self.uses.T, slack.T, strict=True):
            clock.check()
            room = _room_in_row(uses, row_slack, free, room)
            free = free & _fits_in_row(uses, row_slack, free, room)
        has_room = room > 0
        # `[:, None]` stands a vector up as a column, so that each row meets its own entry.
        free = free & has_room[:, None]
        return free, np.minimum(room, free.sum(axis=1))

    def price(
        self, constants: Array, gains: Array, slack: Array, free: Array, room: Array
    ) -> tuple[Array, Array]:
        """Lower the linear bounds (S1), by charging for each row that their best sets break.

        For a *charge* ν ≥ 0, add ν times the slack to the constant, and take ν U_j from each gain.
        That adds ν times the unused slack, so the bound still holds for every feasible selection.
        This is Lagrangian relaxation, one row at a time. Returns the new constants and gains.
        """
        if len(self.slack) == 0:
            return constants, gains
        constants = constants.copy()
        gains = gains.copy()
        liked = best_sets(gains, free, room)
        for uses, row_slack, size in zip(self.uses.T, slack.T, self.sizes, strict=True):
            clock.check()
            # Where the best sets fit already, a charge would only raise the bound.
            # `flatnonzero` lists the positions of the entries that are true, or not 0.
            over = np.flatnonzero(_used_by(liked, uses) > row_slack)
            if len(over) == 0:
                continue
            costs = (uses / size).astype(float)
            spare = (row_slack[over] / size).astype(float)
            added, gains[over] = _charged(gains[over], free[over], room[over], costs, spare)
            constants[over] += added
            liked[over, : room[over].max()] = best_sets(gains[over], free[over], room[over])
        return constants, gains


def _distinct_rows(feasible: FeasibleSet) -> dict[tuple[int, ...], int]:
    """Return the lowest right side B for each left side U, in whole numbers."""
    right_sides: dict[tuple[int, ...], int] = {}
    for row in feasible.rows:
        uses, bound = in_whole_numbers(row, feasible.n)
        right_sides[uses] = min(bound, right_sides.get(uses, bound))
    # U·x ≤ B and −U·x ≤ B′ add up to 0 ≤ B + B′. If that is false, nothing is feasible. The search
    # looks at one row at a time and would be slow to notice, so we give it the row 0 ≤ −1.
    for uses, bound in right_sides.items():
        opposite = tuple(-use for use in uses)
        if opposite in right_sides and bound + right_sides[opposite] < 0:
            return {(0,) * feasible.n: -1}
    return right_sides


def _table_of(right_sides: dict[tuple[int, ...], int], n: int) -> Array:
    """Return an array with U_1, …, U_n and B for each row that some selection can break."""
    rows = []
    for uses, bound in right_sides.items():
        most_used = sum(use for use in uses if use > 0)
        if most_used > bound:
            rows.append([*uses, bound])
    # NumPy's whole numbers are quick, but overflow. Python's own, as objects, never do.
    are_small = all(sum(map(abs, row)) < LARGEST_ROW for row in rows)
    kind = np.int64 if are_small else object
    return np.array(rows, kind).reshape(len(rows), n + 1)


def _room_in_row(uses: Array, slack: Array, free: Array, room: Array) -> Array:
    """Return the largest t, up to `room`, for which a node's t cheapest free sets fit in a row.

    No t free sets use less than those do, so no more than that many can be added.
    """
    cheapest_first = np.argsort(uses)
    free_in_order = free[:, cheapest_first]
    count = free_in_order.cumsum(axis=1)
    used = np.where(free_in_order, uses[cheapest_first], 0).cumsum(axis=1)
    can_take = (used <= slack[:, None]) & (count <= room[:, None])
    return np.asarray(np.where(can_take, count, 0).max(axis=1))


def _fits_in_row(uses: Array, slack: Array, free: Array, room: Array) -> Array:
    """Mark the sets that fit in a row, if they are joined by those that give most slack back."""
    # With −U_j as the gains, set j's bound (S3) is the most that a selection with it can give back.
    refunds = -uses[None]
    total, last = best_total(refunds, free, room)
    least_used = -best_with_each(refunds, total, last)
    return np.asarray(least_used <= slack[:, None])


def _used_by(sets: Array, uses: Array) -> Array:
    """Return how much of a row each node's `sets` use. They come from `best_sets`."""
    uses_or_nothing = np.append(uses, 0)  # the index NO_SET finds the 0
    return np.asarray(uses_or_nothing[sets].sum(axis=1))


def _charged(
    gains: Array, free: Array, room: Array, costs: Array, spare: Array
) -> tuple[Array, Array]:
    """Charge for one row. Return what to add to each node's constant, and the new gains.

    `costs` is what each set uses and `spare` is each node's slack, both divided by the row's size.
    """
    # The bound is lowest at the charge at which the best sets just fit. We look for it by
    # bisection of its logarithm, starting from the largest gain.
    charge = np.where(free, abs(gains), 0).max(axis=1)
    factor = FIRST_FACTOR
    for _ in range(BISECTIONS):
        sets = best_sets(gains - charge[:, None] * costs, free, room)
        too_low = _used_by(sets, costs) > spare
        charge *= np.where(too_low, factor, 1 / factor)
        factor **= 0.5

    charged_gains = gains - charge[:, None] * costs
    total_before, _ = best_total(gains, free, room)
    total_after, _ = best_total(charged_gains, free, room)
    helps = total_after + charge * spare < total_before
    tolerance = ROUNDING * charge * (abs(spare) + room)  # no cost is above 1 in size
    added = np.where(helps, charge * spare + tolerance, 0)
    return added, np.where(helps[:, None], charged_gains, gains)
