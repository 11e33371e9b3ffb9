"""Dominance: some sets need no look, because another is at least as good in every way.

One set *dominates* another if it is no weaker on any item and uses no more of any row, and is
either better in one of these or comes earlier. A set is *idle* if no row has a negative
coefficient for it, and it adds nothing to a selection that holds its dominators.

To put a dominator in the place of a set loses neither value nor feasibility. So some optimum holds
no idle set, and holds with each of its sets all that dominate it. The search looks only for such
an optimum. The book's chapter on the search has the proof.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- The *model* scores and bounds selections. It knows each by its *state*, a number for each item.
- The *rules* are the constraints: a `limit` on the number of sets, and what each set `uses`.
- A *row* is one constraint. A model is *idempotent* if a set adds nothing beside a no worse one.
"""

import numpy as np

from cvarsub import clock
from cvarsub.methods.search.model import Model
from cvarsub.methods.search.rules import Rules
from cvarsub.paper.arithmetic import Array

MOST_PAIRS = 8
"""The most dominators that are remembered for one set, since each is checked at every node.

To forget some can only make the search longer. The number is a tuning choice.
"""

TELLING_ITEMS = 4
"""Sets are first compared on so many items alone. A few are enough to rule out most rivals."""


class Dominance:
    """The sets that are worth a look, and pairs of them in which one dominates the other."""

    def __init__(self, model: Model, rules: Rules) -> None:
        self.useful: Array = np.ones(len(rules.uses), bool)
        """Marks the sets that are not idle, and that fit within the limit with their dominators."""
        # A set is harmless to leave out if it gives no slack back to any row.
        harmless: Array = np.asarray((rules.uses >= 0).all(axis=1))
        average_strength = model.strength.mean(axis=0)
        seen: set[tuple[object, ...]] = set()
        strong: list[int] = []
        weak: list[int] = []
        for j, strength in enumerate(model.strength):
            clock.check()
            # A copy of an earlier set is dominated by it. To notice that spares the comparisons.
            fingerprint = (strength.tobytes(), *rules.uses[j].tolist())
            if fingerprint in seen and model.idempotent and harmless[j]:
                self.useful[j] = False
                continue
            seen.add(fingerprint)

            best_items = np.argsort(strength - average_strength)[-TELLING_ITEMS:]
            dominators = _dominators(model.strength, rules.uses, j, best_items)
            is_idle = harmless[j] and _adds_nothing(model, j, dominators)
            if is_idle or len(dominators) >= rules.limit:
                self.useful[j] = False
                continue
            for dominator in dominators[-MOST_PAIRS:]:
                strong.append(dominator)
                weak.append(j)
        self.strong = np.array(strong, int)
        """[pair]: the set that dominates."""
        self.weak = np.array(weak, int)
        """[pair]: the set that is dominated."""

    def narrow(self, chosen: Array, free: Array) -> Array:
        """Return the free sets that can still be taken together with their dominators.

        `chosen` and `free` are [node, set]. A set that is in neither has been *given up*.
        """
        if len(self.weak) == 0:
            return free
        strong_given_up = ~(chosen | free)[:, self.strong]  # [node, pair]
        # A node that holds a set, and has given up a dominator of it, need not be extended at all.
        is_dead_end = (strong_given_up & chosen[:, self.weak]).any(axis=1, keepdims=True)
        free = free & ~is_dead_end
        # `nonzero` lists the row and the column of each true entry.
        nodes, pairs = np.nonzero(strong_given_up & free[:, self.weak])
        free[nodes, self.weak[pairs]] = False
        return np.asarray(free)


def _adds_nothing(model: Model, j: int, dominators: Array) -> bool:
    """Say whether set j adds nothing to a selection that holds its dominators."""
    if model.idempotent and len(dominators) > 0:
        return True
    state_alone = model.extend(model.empty, np.array(j))
    return bool((state_alone == model.empty).all())


def _dominators(strength: Array, uses: Array, j: int, best_items: Array) -> Array:
    """Return the sets that dominate set j. `best_items` are some at which it is unusually good."""
    # Few sets match it on those items, so only these few rivals are compared in full.
    matches = (strength[:, best_items] >= strength[j, best_items]).all(axis=1)
    # `flatnonzero` lists the positions of the entries that are true, or not 0.
    rivals = np.flatnonzero(matches)
    if len(rivals) == 1:  # that one is the set itself
        return np.array([], int)
    rival_strength = strength[rivals]
    rival_uses = uses[rivals]
    no_weaker = (rival_strength >= strength[j]).all(axis=1)
    no_dearer = (rival_uses <= uses[j]).all(axis=1)
    stronger = (rival_strength > strength[j]).any(axis=1)
    cheaper = (rival_uses < uses[j]).any(axis=1)
    earlier = rivals < j
    return np.asarray(rivals[no_weaker & no_dearer & (stronger | cheaper | earlier)])
