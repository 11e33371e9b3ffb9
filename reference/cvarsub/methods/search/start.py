"""Find good selections quickly, by the greedy method and then by swaps (a local search).

Nothing is proved here. But the higher LB is, the more nodes the tree can drop.

Selections are compared by their *score*, the model's quick guess at their CVaR. The greedy method
adds the set that raises the score most for its *cost*. A cost is only a number that steers this
choice: it may be 1 for every set, or the set's share of the constraints, or partly random.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- To *offer* the ledger a selection is to have it kept if it beats LB.
- The *model* scores and bounds selections. It knows each by its *state*, a number for each item.
- The *rules* are the constraints: a `limit` on the number of sets, and what each set `uses`.
- The *record* passes selections and bounds to the ledger, and says which ceilings still matter.
- A *mask* has True or False for each set. The *slack* is what is left of each constraint.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cvarsub.methods.search.model import Model, blocks
from cvarsub.methods.search.record import Record
from cvarsub.methods.search.rules import Rules
from cvarsub.paper.arithmetic import Array

# These are tuning choices. They decide how soon a good selection is found, and nothing else.

SWEEPS = 3
"""The most times that the swaps go through all the chosen sets."""

LEAST_FAVOUR = 0.01
"""Added to every set's share, so that a set with the share 0 keeps a small chance."""

AVERAGE_OVER_LEAST_COST = 100
"""Every set also costs the average divided by this, so that we never divide by a cost of 0."""


@dataclass(frozen=True)
class Guess:
    """A selection that the greedy method has made."""

    chosen: Array
    """The mask of its sets."""
    state: Array
    score: float
    """It is −∞ if the selection is not feasible."""


def start(model: Model, rules: Rules, record: Record) -> None:
    """Offer the ledger a good selection, if one is found."""
    nothing = np.zeros(len(rules.uses), bool)
    for costs in _ways_to_cost(rules):
        guess = _fill_greedily(model, rules, nothing, costs)
        _improve_by_swaps(model, rules, record, guess, costs)


def retries(model: Model, rules: Rules, record: Record, shares: Array) -> Iterator[None]:
    """Make one more try for a better selection each time that the caller asks, without end.

    A try begins at the best selection, if none has begun there yet. Otherwise it begins at a greedy
    selection that favours random sets, and most of all those with high `shares`.
    """
    n = len(rules.uses)
    random = np.random.default_rng(0)
    costs = _ways_to_cost(rules)[-1]
    last_tried = None
    while True:
        chosen = np.zeros(n, bool)
        best = record.ledger.best
        if best is not None and best != last_tried:
            chosen[list(best)] = True
            last_tried = best
        luck = 1 - random.random(n)  # above 0, and at most 1
        favour = (shares + LEAST_FAVOUR) * luck
        guess = _fill_greedily(model, rules, chosen, costs / favour)
        _improve_by_swaps(model, rules, record, guess, costs)
        # A bare `yield` is a pause: the caller gets control, and may later let us go on from here.
        yield


def _ways_to_cost(rules: Rules) -> list[Array]:
    """Return the costs to try: 1 for every set, and then what each uses of the rows, if any does.

    Under a budget, the set that adds most need not be the one that adds most for its cost.
    """
    equal_costs = np.ones(len(rules.uses))
    share_of_each_row = np.maximum(rules.uses, 0) / rules.sizes
    burden = share_of_each_row.sum(axis=1).astype(float)
    if not burden.any():
        return [equal_costs]
    return [equal_costs, burden + burden.mean() / AVERAGE_OVER_LEAST_COST]


def _improve_by_swaps(
    model: Model, rules: Rules, record: Record, guess: Guess, costs: Array
) -> None:
    """Offer the ledger this guess, and then the better one from each sweep that finds one."""
    _offer(record, guess)
    for _ in range(SWEEPS):
        if record.closed:
            return
        better = _sweep(model, rules, guess, costs)
        if better is None:
            return
        guess = better
        _offer(record, guess)


def _sweep(model: Model, rules: Rules, guess: Guess, costs: Array) -> Guess | None:
    """Take out each set of the guess in turn, and fill up again greedily.

    Improvements carry forward: each set is taken out of the best guess so far, which need not be
    the first. Return the best guess at the end, or None if none scored higher than the first.
    """
    best = guess
    # `flatnonzero` lists the positions of the entries that are true, or not 0.
    for j in np.flatnonzero(guess.chosen):
        others = best.chosen.copy()
        others[j] = False
        refilled = _fill_greedily(model, rules, others, costs)
        if refilled.score > best.score:
            best = refilled
    if best.score > guess.score:
        return best
    return None


def _offer(record: Record, guess: Guess) -> None:
    """If the guess is feasible, have the record keep it should its true CVaR beat LB."""
    if guess.score > -math.inf:
        # The record, the model and the rules take many selections at once. `[None]` makes a batch
        # of one.
        record.consider(guess.chosen[None], guess.state[None])


def _fill_greedily(model: Model, rules: Rules, chosen: Array, costs: Array) -> Guess:
    """Add to `chosen` the set that raises the score most for its cost, while the rules allow."""
    chosen = chosen.copy()
    state = model.state_of(np.flatnonzero(chosen))
    slack = rules.slack - rules.uses[chosen].sum(axis=0)
    score = model.scores(state[None])[0]
    while True:
        free, _ = rules.narrow(slack[None], free=~chosen[None], taken=chosen.sum())
        candidates = np.flatnonzero(free)
        if len(candidates) == 0:
            break
        scores = _scores_with_each(model, state, candidates)
        winner = ((scores - score) / costs[candidates]).argmax()
        j = candidates[winner]
        chosen[j] = True
        state = model.extend(state, j)
        slack = slack - rules.uses[j]
        score = scores[winner]
    if (slack < 0).any():
        score = -math.inf
    return Guess(chosen, state, score)


def _scores_with_each(model: Model, state: Array, sets: Array) -> Array:
    """Return the score that the selection with this state would have with each of `sets` added."""
    scores = []
    for block in blocks(len(sets), len(state)):
        extended = model.extend(state, sets[block])
        scores.append(model.scores(extended))
    return np.concatenate(scores)
