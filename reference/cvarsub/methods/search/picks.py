"""What a linear bound says about a node's children, (S2), and about each of its free sets, (S3).

A node may add at most r of its *free* sets to its selection, and r is its *room*. Think of r
*places* to fill. The linear bound (S1) pays a gain g_j for each set that is added, so it is
highest when the places hold the largest gains. Below, the free sets are ranked so that
g_1 ≥ g_2 ≥ …, and [g]₊ is max(g, 0). A *total* is a sum of gains: the caller adds the constant b.

    gains, free     [node, set]
    room            [node]

The functions only add and compare, so they work in floats, in whole numbers and in fractions.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- A *node* is a selection with some free sets, which may still be added. A *child* adds one.
"""

import numpy as np

from cvarsub.paper.arithmetic import Array

NO_SET = -1
"""Marks an empty place. As an index it means the last entry, so callers append one for it."""


def best_total(gains: Array, free: Array, room: Array) -> tuple[Array, Array]:
    """Return each node's highest total, [g_1]₊ + … + [g_r]₊, and the last term of it, [g_r]₊.

    For a node with no room, the total is 0 and the last term means nothing.
    """
    # A place stays empty rather than take a negative gain.
    falling = np.sort(_positive_part(gains, free), axis=1)[:, ::-1]
    largest = falling[:, : room.max(initial=1)]
    # The nodes differ in their room, so each counts only its own places.
    # `[:, None]` stands a vector up as a column, so that each row meets its own entry.
    has_place = np.arange(largest.shape[1]) < room[:, None]
    total = np.where(has_place, largest, 0).sum(axis=1)
    last_place = np.maximum(room - 1, 0)
    return total, largest[np.arange(len(room)), last_place]


def best_with_each(gains: Array, total: Array, last: Array) -> Array:
    """Return, for each free set j, the highest total that includes it. That is its bound (S3):

        [g_1]₊ + … + [g_r]₊ − [ [g_r]₊ − g_j ]₊

    `total` and `last` are the two answers of `best_total`.
    """
    # A set among the best r changes nothing. Any other has to push out the one in the last place.
    change = np.minimum(gains - last[:, None], 0)
    return np.asarray(total[:, None] + change)


def best_sets(gains: Array, free: Array, room: Array) -> Array:
    """Return the sets that give `best_total`, as [node, place], with NO_SET in an empty place."""
    nodes = np.arange(len(room))[:, None]
    places = np.arange(room.max())
    free_gains = np.where(free, gains, 0)
    sets = np.argsort(-free_gains, axis=1)[:, : len(places)]
    has_place = places < room[:, None]
    worth_taking = free_gains[nodes, sets] > 0
    return np.where(has_place & worth_taking, sets, NO_SET)


def ranking(gains: Array, free: Array) -> Array:
    """Return each node's sets in order: the free ones first, by falling gain and then by number."""
    return np.argsort(np.where(free, -gains, np.inf), axis=1, kind="stable")


def ranked_after(gains: Array, sets: Array) -> Array:
    """Mark, for each node, the sets that `ranking` puts after that node's entry of `sets`."""
    own_gain = gains[np.arange(len(sets)), sets][:, None]
    has_higher_number = np.arange(gains.shape[1]) > sets[:, None]
    loses_the_tie = (gains == own_gain) & has_higher_number
    return np.asarray((gains < own_gain) | loses_the_tie)


def children(gains: Array, free: Array, room: Array) -> tuple[Array, Array, Array]:
    """Split each node into its children, and find each child's bound (S2), its highest total.

    The t-th child takes the t-th set of the `ranking`, and keeps only the later sets free. So its
    total is at most

        g_t + [g_{t+1}]₊ + … + [g_{t+r−1}]₊.

    Returns three arrays with an entry for each child: its node, the set that it takes, its total.
    """
    most_children = free.sum(axis=1).max()
    nodes = np.arange(len(room))[:, None]
    ranked_sets = ranking(gains, free)[:, :most_children]
    ranked_gains = gains[nodes, ranked_sets]
    # A node with fewer free sets than the others has a row that ends in sets that are not free.
    is_child = free[nodes, ranked_sets]

    # The sum from rank t + 1 to rank t + r − 1 is the difference of two running sums.
    running_sums = _positive_part(ranked_gains, is_child).cumsum(axis=1)
    last_rank = np.minimum(np.arange(most_children) + room[:, None] - 1, most_children - 1)
    later_gains = running_sums[nodes, last_rank] - running_sums
    totals = ranked_gains + later_gains

    # `nonzero` lists the row and the column of each true entry. The row is the node.
    parents, _ = np.nonzero(is_child)
    return parents, ranked_sets[is_child], totals[is_child]


def _positive_part(gains: Array, free: Array) -> Array:
    """Return [g_j]₊ for each free set, and 0 for each other set."""
    return np.where(free, np.maximum(gains, 0), 0)
