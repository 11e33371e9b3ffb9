"""What the search needs to know about a reward: how to score selections, and how to bound them.

The search never looks into a coverage matrix or a scenario table. It asks a `Model`, and there is
one model for each kind of reward.

A *state* is all that a model needs to know about a selection: a row of numbers, with an entry for
each item. (In a scenario table, the items are its columns.) An *anchor* is a state at which a
linear bound is drawn, as a tangent is drawn at a point of a curve. A model works on many
selections at once, so the arrays have a row for each:

    states, anchors     [selection, item]
    free                [selection, set]    True where the set may still be added
    gains               [selection, set]    the g_j of the linear bound (S1)
    constants           [selection]         the b of that bound

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- A *selection* is a choice of sets. Its *reward* σ is random, and we want its CVaR to be high.
- `clock.check()` raises an exception if the time limit has passed.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from cvarsub import clock
from cvarsub.paper.arithmetic import Array

ROUNDING = 1e-14
"""A bound is raised by this share of the size of its terms, so that rounding leaves it valid.

One operation on floats is off by about 1e-16 of its result, so this leaves room for many.
"""

BLOCK_CELLS = 30_000
"""The entries in one block of work. So many floats take 240 kB, and stay in a processor's cache."""


class Model(ABC):
    """A reward, as the search sees it.

    A bound need not hold for a selection that is worse than the last one given to `aim`, since
    the search does not mind losing those. It must hold for every other.
    """

    strength: Array
    """[set, item]: if one set's row is at least another's in every entry, the set is no worse."""
    empty: Array
    """The state of the empty selection."""
    idempotent: bool
    """Whether a set adds nothing to a selection that already holds a set no worse than it."""
    whole: bool = False
    """Whether every CVaR is a whole number, so that bounds may be rounded down."""
    rounds: int
    """How many anchors to try at a node. More give lower bounds, but each takes time."""
    at_once = 10**9
    """How many selections to score before asking whether the others can still beat the best.

    The default means all of them. A model whose `values` is slow sets a small number.
    """

    @abstractmethod
    def extend(self, states: Array, sets: Array) -> Array:
        """Return the states after each selection has taken its entry of `sets`."""

    @abstractmethod
    def values(self, states: Array) -> Array:
        """Return the CVaR of each selection."""

    @abstractmethod
    def scores(self, states: Array) -> Array:
        """Return a quick guess at `values`. It guides the greedy start, and proves nothing."""

    @abstractmethod
    def utopia(self, state: Array, sets: Array, room: int) -> Array:
        """Return the state after each item has taken the `room` of these sets that suit it best.

        By the utopia bound, no `room` of the sets lead to a higher CVaR than this state has.
        """

    @abstractmethod
    def linear(self, states: Array, anchors: Array, free: Array) -> tuple[Array, Array]:
        """Return the constants and the gains of a linear bound for each selection X:

            CVaR_α(X ∪ Y) ≤ constant + Σ_{j ∈ Y} gain_j     for every Y of free sets        (S1)

        Every anchor gives a valid bound. One near the states of the best X ∪ Y gives a low one.
        """

    @abstractmethod
    def steer(self, states: Array, anchors: Array, picks: Array, step: float) -> Array:
        """Return new anchors, whose bounds promise less for the sets that the last bound liked.

        `picks` has a row of those sets for each selection, with −1 in a place that is empty.
        `step`, which is at most 1, says how far to move.
        """

    def screen(self, states: Array) -> Array:
        """Return a ceiling on each of `values` that is quicker to work out, or else infinity."""
        return np.full(len(states), np.inf)

    def aim(self, state: Array, value: float) -> None:  # noqa: B027
        """Tune the bounds to a feasible selection that has this state and this CVaR."""

    def state_of(self, sets: Array) -> Array:
        """Return the state of the one selection that holds these sets."""
        # With room for all the sets, every item takes them all.
        return self.utopia(self.empty, sets, len(sets))


def blocks(rows: int, width: int) -> Iterator[slice]:
    """Cut so many rows, of `width` entries each, into blocks. Check the clock before each block."""
    rows_per_block = max(BLOCK_CELLS // max(width, 1), 1)
    for start in range(0, rows, rows_per_block):
        clock.check()
        yield slice(start, start + rows_per_block)
