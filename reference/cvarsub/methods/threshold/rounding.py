"""From the relaxation's fractional x to a good selection: round it, and then search locally.

These are heuristics, so nothing here is proved. The tree checks what they return.

A selection is a mask, `chosen`, with an entry for each set. The constraints are
`uses.T @ x ≤ limits`, so `uses` has a row for each set and a column for each constraint. A
constraint's *slack* is what is left of its limit. `costs` is as in `ceilings`.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- The *relaxation* is a linear program that may take any share x_j of a set, from 0 to 1.
"""

import numpy as np

from cvarsub import clock
from cvarsub.paper.arithmetic import Array

NEARLY_ONE = 1 - 1e-6
"""An x_j above this is 1, but for the solver's tolerance."""

LEAST_PROFIT = 1e-9
"""A swap must keep more than this share of what its new set saves. Less could be mere rounding.

Without it, two equally good sets might be swapped for each other for ever.
"""


def rounded(x: Array, uses: Array, limits: Array) -> Array:
    """Round greedily: go through the sets by falling x_j, and take each one that still fits.

    A set with x_j = 1 is always taken, so the result may break a constraint.
    """
    chosen = np.zeros(len(x), bool)
    slack = limits
    largest_first = np.argsort(-x, kind="stable")
    for j in largest_first[: np.count_nonzero(x)]:
        # Where a constraint is broken already, a set fits if it does not make that worse.
        if x[j] > NEARLY_ONE or (uses[j] <= np.maximum(slack, 0)).all():
            chosen[j] = True
            slack = slack - uses[j]
    return chosen


def improved(chosen: Array, costs: Array, uses: Array, limits: Array) -> Array:
    """Make the best swap, again and again, until none that fits lowers the total cost.

    A swap takes in one set and gives up one *held* row. The held rows are the chosen sets, and
    then the last row of `costs`. To give up that one is to give up no set, and so just to add one.
    """
    n = len(chosen)
    chosen = chosen.copy()
    while True:
        clock.check()
        # `flatnonzero` lists the positions of the entries that are true, or not 0.
        held = np.append(np.flatnonzero(chosen), n)
        savings, profits = _swap_profits(held, costs)
        profits[~_allowed_swaps(chosen, uses, limits)] = 0
        # `argmax` counts through the rows end to end. `unravel_index` gives the row and column.
        new, place = np.unravel_index(profits.argmax(), profits.shape)
        if profits[new, place] <= LEAST_PROFIT * savings[new]:
            return chosen
        chosen[new] = True
        if held[place] != n:
            chosen[held[place]] = False


def _swap_profits(held: Array, costs: Array) -> tuple[Array, Array]:
    """Work out what every swap would save, all at once.

    `savings[j]` is how far the total cost falls if set j is added. `profits[j, h]` is how far it
    falls if the row `held[h]` is given up as well.
    """
    set_costs = costs[:-1]
    held_costs = costs[held]
    server = held_costs.argmin(axis=0)
    cheapest = held_costs.min(axis=0)
    # What would each column pay without its server? At worst, the cost of choosing nothing.
    held_costs[server, np.arange(len(server))] = costs[-1]
    second_cheapest = held_costs.min(axis=0)

    savings = np.maximum(cheapest - set_costs, 0).sum(axis=1)
    # A column that loses its server moves to the new set j, or to its second cheapest row.
    rises = np.clip(set_costs, cheapest, second_cheapest) - cheapest
    # `[:, None]` stands a vector up as a column, so that each row meets its own entry.
    is_served_by = server[:, None] == np.arange(len(held))
    profits = savings[:, None] - rises @ is_served_by
    return savings, profits


def _allowed_swaps(chosen: Array, uses: Array, limits: Array) -> Array:
    """Mark [j, h] if set j is not chosen yet, and fits once the h-th held row is given up."""
    slack = limits - uses[chosen].sum(axis=0)
    given_back = np.vstack([uses[chosen], np.zeros_like(limits)])
    within_limits = (uses[:, None] <= given_back + slack).all(axis=2)
    return np.asarray(within_limits & ~chosen[:, None])
