"""How a method tells what it drops, and under which ceiling, so that an audit can check it.

Branch and bound drops a *group* of selections unseen when a *ceiling* shows that none of them is
worth having. A ceiling that is too low seldom changes the answer, because the optimum is usually
found before it can be dropped. So we check the ceilings themselves. A method tells each one that it
works out, whether or not it then drops the group, with a line such as

    ledger.tell(drops.on_nodes("utopia", ceilings, chosen, free))

The functions here are generators, whose bodies run only if somebody goes through what they yield.
In an ordinary run nobody does, so such a line does no work. `claims/beyond/audit` does listen.

Most of the functions take a batch of nodes. `chosen` and `free` are then masks, with a row for each
node and a column for each set.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- A *node* is a selection with some *free* sets, which may still be added. A *child* adds one.
- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
"""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from cvarsub.paper.arithmetic import Array, Number
from cvarsub.paper.problem import Selection

SCORE = "score"
"""The rule for a single selection whose CVaR has been worked out, and is thus its own ceiling."""

DOMINANCE = "dominance"
"""The rule that drops selections because others are as good. Some optimum must escape it."""

ANY_VAR = (-math.inf, math.inf)
"""The range of a group that takes no notice of VaR."""


class Ceiling(NamedTuple):
    """The statement that no selection of a group has a CVaR above both `value` and LB.

    The group has each feasible selection that holds all of `chosen`, and otherwise only sets of
    `free`, and whose VaR lies in the range `var`.
    """

    rule: str
    """A few words that name the reason. The audit prints them if the statement is false."""
    value: Number
    """It is −∞ if the group is dropped with no ceiling: by a constraint, say, or by dominance."""
    chosen: Selection
    free: Selection
    var: tuple[Number, Number] = ANY_VAR
    of_mean: bool = False
    """Whether the ceiling is on the mean, and not on the CVaR."""


Listener: TypeAlias = Callable[[Iterable[Ceiling]], None]
"""A function that is told of ceilings. It must read them at once, as their arrays will change."""


def nobody(ceilings: Iterable[Ceiling]) -> None:
    """Ignore the ceilings. This is the listener of an ordinary run."""


def on_group(
    rule: str, value: Number, chosen: Iterable[int], free: Iterable[int], of_mean: bool = False
) -> Iterator[Ceiling]:
    """Yield the ceiling on one group, whose sets are listed by number."""
    yield Ceiling(rule, value, frozenset(chosen), frozenset(free), of_mean=of_mean)


def on_selections(rule: str, values: Array, chosen: Array) -> Iterator[Ceiling]:
    """Yield a ceiling on each of these single selections."""
    yield from on_nodes(rule, values, chosen, np.zeros_like(chosen))


def on_nodes(rule: str, values: Array, chosen: Array, free: Array) -> Iterator[Ceiling]:
    """Yield a ceiling on each node."""
    for node, value in enumerate(values):
        yield Ceiling(rule, value, _marked(chosen[node]), _marked(free[node]))


def on_free_sets(rule: str, values: Array, chosen: Array, free: Array) -> Iterator[Ceiling]:
    """Yield, for each node and free set, the ceiling on the node's selections that take the set.

    `values` has the shape of `free`.
    """
    for node in range(len(free)):
        taken = _marked(chosen[node])
        others = _marked(free[node])
        for j in sorted(others):
            yield Ceiling(rule, values[node, j], taken | {j}, others - {j})


def on_ruled_out(rule: str, chosen: Array, free: Array, still_free: Array) -> Iterator[Ceiling]:
    """Yield the ceiling −∞ on the selections that take a free set which is not `still_free`."""
    values = np.where(still_free, math.inf, -math.inf)
    for ceiling in on_free_sets(rule, values, chosen, free):
        if ceiling.value == -math.inf:
            yield ceiling


def on_children(
    rule: str, values: Array, chosen: Array, free: Array, parents: Array, sets: Array
) -> Iterator[Ceiling]:
    """Yield a ceiling on each child, which is given by the row of its parent and by its set.

    A child takes its set, and gives up the sets of its parent's earlier children.
    """
    still_free = free.copy()
    for value, parent, j in zip(values, parents, sets.tolist(), strict=True):
        still_free[parent, j] = False
        yield Ceiling(rule, value, _marked(chosen[parent]) | {j}, _marked(still_free[parent]))


def on_dominated(useful: Array) -> Iterator[Ceiling]:
    """Yield the ceiling −∞ on the selections that take a set which is not marked `useful`."""
    # `[None]` adds an axis in front, which makes a batch of one node.
    everything = np.ones_like(useful)[None]
    yield from on_ruled_out(DOMINANCE, ~everything, everything, useful[None])


def _marked(mask: Array) -> Selection:
    """Return the sets at which the mask is true."""
    return frozenset(mask.nonzero()[0].tolist())
