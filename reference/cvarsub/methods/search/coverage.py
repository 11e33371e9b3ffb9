"""The model of RASC, and its linear bound, the tangent bound (S8).

A state holds each item's probability q of being missed. The entropic bound (S6) is
m − Σ_i φ(q_i) + D, so it is enough to bound how far further sets can make each price φ(q_i) fall.

Give set j the *depth* d_j = −log(1 − a[j, i]) at item i. Chances of a miss multiply, so depths
add. Further sets of total depth d leave the chance q e^(−d), and the price falls by

    G(d) = φ(q) − φ(q e^(−d)).

G is concave, so it lies under its tangent at any depth t. The anchor is the state q e^(−t). With

    β = G(t) − t G′(t),        C(d) = G′(t) min(d, t) + [G(d) − G(t)]₊,

the fall is at most a constant, which is paid once, and a term for each set:

    G(Σ_j d_j) ≤ β + Σ_j C(d_j).                                                            (S8)

So a set is paid along the tangent up to the depth t, and along G itself beyond. With t = 0 this is
the submodular inequality (4). A deeper anchor keeps overlapping sets from each being paid in full.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- *RASC* is risk-averse set covering, in which set j covers item i with probability `a[j, i]`.
- The *model* scores and bounds selections. It knows each by its *state*, a number for each item.
- A *node* is a selection X with some *free* sets, which may still be added to it.
- The price φ, its tilt s, γ = e^s − 1, the margin D and the tail misses T are from `entropic`.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from cvarsub.beyond import batched
from cvarsub.methods.search import entropic
from cvarsub.methods.search.model import Model, blocks
from cvarsub.paper.arithmetic import Array

TINY = 1e-300
"""Stands in for a probability of 0 under a logarithm. It is near the smallest positive float."""

# The rest are tuning choices. They decide how fast the search is, and never what it proves.

RETUNE_BELOW = 0.98
"""The entropic bound is tuned anew once T has fallen below this share of what it was tuned to."""

SHALLOWEST_START = 0.2
"""`steer` starts from at least this depth. At t = 0 both sides of its equation are 0 for good."""

NEWTON_STEPS = 6
"""The steps that `anchor_for` takes. It need not arrive, since every anchor is valid."""

NEGLIGIBLE_SHARE = 1e-9
"""A share of a set that is below this is the solver's rounding, and counts as 0."""

MEAN_OVER_LOWEST_GUESS = 10
"""A guess at CVaR is never below the mean divided by this."""


@dataclass(frozen=True)
class Tangents:
    """The tangent of G for each node and item. Each array is [node, item].

    With z for the anchor, a set that misses the item with probability p has the depth −log p, and

        G(−log p) − G(t) = φ(z) − φ(q p) = −log(base + lift · p) / s.

    At the tilt s = 0 the price is φ(q) = q, and that is simply z − q p.
    """

    depth: Array
    """t, where the tangent touches."""
    slope: Array
    """G′(t) = γz / (s (1 + γz)). At the tilt 0 it is z."""
    base: Array
    """1 / (1 + γz)."""
    lift: Array
    """γq / (1 + γz). At the tilt 0 it is q."""


class Coverage(Model):
    """The model of a coverage matrix `a` in floats, for selections of at most k sets."""

    rounds = 6

    def __init__(self, a: Array, k: int, alpha: float) -> None:
        self.k = k
        self.alpha = alpha
        # An item that no set can cover never counts, so we leave it out.
        self.strength = np.ascontiguousarray(a[:, a.any(axis=0)])
        self.miss = 1 - self.strength
        """[set, item]: the chance that the set misses the item."""
        m = self.miss.shape[1]
        self.empty = np.ones(m)
        self.depth = -np.log(np.maximum(np.vstack([self.miss, self.empty]), TINY))
        """[set, item]: d_j. There is one more row, of zeros, which the index NO_SET finds."""

        nothing_is_random = bool(((a == 0) | (a == 1)).all())
        self.idempotent = nothing_is_random
        self.whole = nothing_is_random

        self.bound = entropic.Entropic()
        """The entropic bound (S6). It is the mean until `aim` is called."""
        self.aimed_at = math.inf
        """The tail misses T for which the bound was tuned."""

        # A set is paid nothing at an item that it cannot cover. So if every set reaches fewer than
        # half the items, we give each a short list that has all of its own, and sum over that.
        self.items: Array | None = None
        """[set, place in its list]: the item. None stands for the list of all items."""
        self.listed_miss = self.miss
        self.listed_depth = self.depth[:-1]
        longest_list = int(np.count_nonzero(a, axis=1).max())
        if 2 * longest_list < m:
            self.items = np.argsort(self.strength == 0, axis=1, kind="stable")[:, :longest_list]
            # `take_along_axis` picks from each row the entries at that row's own list of positions.
            self.listed_miss = np.take_along_axis(self.listed_miss, self.items, axis=1)
            self.listed_depth = np.take_along_axis(self.listed_depth, self.items, axis=1)

    def extend(self, states: Array, sets: Array) -> Array:
        """An item stays missed only if the new set misses it too, so the chances multiply."""
        return np.asarray(states * self.miss[sets])

    def values(self, states: Array) -> Array:
        """Return the CVaR of the number of items covered, by the paper's recursion."""
        return batched.cvar_of_misses(states, self.alpha)

    def scores(self, states: Array) -> Array:
        """Guess the CVaR from the mean and the variance of the number of items covered."""
        covered = 1 - states
        mean = covered.sum(axis=1)
        variance = (covered * states).sum(axis=1)
        return normal_cvar(mean, variance, self.alpha)

    def utopia(self, state: Array, sets: Array, room: int) -> Array:
        """Give each item the `room` sets that are least likely to miss it."""
        lowest_misses = np.sort(self.miss[sets], axis=0)[:room]
        return np.asarray(state * lowest_misses.prod(axis=0))

    def screen(self, states: Array) -> Array:
        """Return the entropic bound (S6), which runs no recursion."""
        return self.bound.ceiling(states)

    def aim(self, state: Array, value: float) -> None:
        """Choose the tilt and the margin of the entropic bound (S6) for this selection."""
        tail_misses = len(state) - value
        # After a small improvement, the old bound is still valid and nearly as good.
        if tail_misses < RETUNE_BELOW * self.aimed_at:
            self.bound = entropic.tightest(self.listed_miss, self.k, self.alpha, state, tail_misses)
            self.aimed_at = tail_misses

    def linear(self, states: Array, anchors: Array, free: Array) -> tuple[Array, Array]:
        """Sum the tangent bound (S8) over the items, and return the constants and the gains.

        The constant b is the entropic bound (S6) at X plus every β. The gain g_j sums C(d_j).
        """
        anchors = np.minimum(states, anchors)  # so that no depth t is negative
        tangents = self._tangents(states, anchors)
        # (S6) at X plus every G(t) is (S6) at the anchor. What remains of β is −t G′(t).
        constants = self.bound.ceiling(anchors) - (tangents.slope * tangents.depth).sum(axis=1)

        # Only free sets need a gain, so we go through the pairs of a node and a free set.
        gains = np.zeros(free.shape)
        nodes, sets = np.nonzero(free)
        for block in blocks(len(nodes), self.listed_miss.shape[1]):
            gains[nodes[block], sets[block]] = self._gains(tangents, nodes[block], sets[block])
        return constants, gains

    def steer(self, states: Array, anchors: Array, picks: Array, step: float) -> Array:
        """Move each item's depth t toward Σ min(d_j, t), summed over the picks.

        The slope of the bound in t has the sign of t − Σ min(d_j, t), so that is the way down.
        """
        t = np.maximum(_depth_between(states, anchors), SHALLOWEST_START)
        reach = sum(np.minimum(self.depth[sets], t) for sets in picks.T)
        move = step / 2 * (reach - t)  # half the way at most, as the picks will change too
        return np.asarray(states * np.exp(-t - move))

    def anchor_for(self, shares: Array) -> Array:
        """Return the root's anchor whose bound is lowest if each set j is taken by a share x_j.

        As in `steer`, an item's best depth is the largest t with t = Σ_j x_j min(d_j, t). Newton's
        method comes down to it from above.
        """
        # `flatnonzero` lists the positions of the entries that are true, or not 0.
        sets = np.flatnonzero(shares > NEGLIGIBLE_SHARE)
        x = shares[sets]
        depth = self.depth[sets]
        t = x @ depth
        for _ in range(NEWTON_STEPS):
            # While the same sets are deeper than t, the equation is linear, and we can solve it:
            # t (1 − Σ_deeper x_j) = Σ_others x_j d_j.
            deeper = depth > t
            factor = 1 - x @ deeper
            right_side = x @ np.where(deeper, 0, depth)
            solvable = factor > NEGLIGIBLE_SHARE
            t[solvable] = right_side[solvable] / factor[solvable]
        return np.asarray(np.exp(-t))

    def _tangents(self, states: Array, anchors: Array) -> Tangents:
        """Draw the tangent of each item's G at its anchor."""
        tilt = self.bound.tilt
        gamma = math.expm1(tilt)
        depth = _depth_between(states, anchors)
        base = 1 / (1 + gamma * anchors)
        if tilt == 0:
            return Tangents(depth, slope=anchors, base=base, lift=states)
        slope = gamma / tilt * anchors * base
        return Tangents(depth, slope, base, lift=gamma * states * base)

    def _gains(self, tangents: Tangents, nodes: Array, sets: Array) -> Array:
        """Return the sum of C(d_j) over the items, for each pair of a node and a set.

        The arrays here are [pair, place in the set's list of items]. They are large, so we change
        them in place.
        """
        if self.items is None:
            index = nodes  # whole rows
            axis = 0
        else:
            # `[:, None]` makes a column, so that each node meets all the items of its set.
            index = nodes[:, None] * len(self.empty) + self.items[sets]  # in the flattened array
            axis = None
        # `take` picks these rows or, with no axis, these entries of all the rows end to end.
        slope = tangents.slope.take(index, axis)

        # The first term of C is G′(t) min(d, t).
        depth = self.listed_depth[sets]
        np.minimum(depth, tangents.depth.take(index, axis), out=depth)
        along_tangent = np.einsum("pi,pi->p", slope, depth)  # multiply, and sum each row

        # The second is [G(d) − G(t)]₊, in the form that `Tangents` explains.
        terms = self.listed_miss[sets]
        terms *= tangents.lift.take(index, axis)
        if self.bound.tilt == 0:
            beyond_anchor = np.maximum(slope - terms, 0).sum(axis=1)
        else:
            terms += tangents.base.take(index, axis)
            np.minimum(terms, 1, out=terms)  # [−log u]₊ is −log min(u, 1)
            np.log(terms, out=terms)
            beyond_anchor = -terms.sum(axis=1) / self.bound.tilt
        return np.asarray(along_tangent + beyond_anchor)


def normal_cvar(mean: Array, variance: Array, alpha: float) -> Array:
    """Guess a CVaR by that of the normal distribution with this mean and this variance."""
    # A normal distribution's CVaR lies so many standard deviations below its mean.
    deviations = 0.0
    if alpha != 1:
        normal = NormalDist()
        deviations = normal.pdf(normal.inv_cdf(alpha)) / alpha
    guess = mean - deviations * np.sqrt(variance)
    # Where that is near 0 or below, a count is far from normal. There we go by the mean.
    return np.asarray(np.maximum(guess, mean / MEAN_OVER_LOWEST_GUESS))


def _depth_between(states: Array, anchors: Array) -> Array:
    """Return the depth t that leads from each state to its anchor, or 0 if it is past it."""
    ratio = states / np.maximum(anchors, TINY)
    return np.asarray(np.log(np.maximum(ratio, 1)))
