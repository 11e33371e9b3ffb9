"""The model of a scenario table, and its linear bound, the table bound (S4).

A *column* c is one item in one scenario. Set j *offers* o_jc there, and a column is worth the best
offer among the chosen sets. So a state holds the best offer so far in each column.

Take any anchor λ that is at least the state of X. Then column c is worth, to X ∪ Y, at most

    λ_c + Σ_{j ∈ Y} [o_jc − λ_c]₊.

All that lies under the anchor is paid once, so two sets are not both paid for it. Now take any
filling of the scenarios, and let Q_c be the probability of column c under it: the filling's part of
the scenario of c, divided by α. By the tail lemma, no filling's average is below the CVaR. So we
have a linear bound, with

    b = Σ_c Q_c λ_c,        g_j = Σ_c Q_c [o_jc − λ_c]₊.                                    (S4)

With the anchor at the state, and the tail of X as the filling, this is the tail cut.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- The *model* scores and bounds selections. It knows each by its *state*, a number for each item.
- A *filling* takes a part of each scenario's probability, so that the parts add up to α.
- An *anchor* is the state at which a linear bound is drawn, as a tangent is drawn at a point.
"""

import numpy as np

from cvarsub.beyond import batched
from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.methods.search.model import ROUNDING, Model, blocks
from cvarsub.methods.search.picks import NO_SET
from cvarsub.paper.arithmetic import Array, Number
from cvarsub.paper.scenarios import fill_tail

# These three are tuning choices. They decide how fast the search is, and never what it proves.

LIKELY_PERCENTILE = 90
"""An offer is *likely* to be had if it is at this percentile: a tenth of the sets reach it."""

CVAR_OVER_MEAN = 1000
"""In a score, CVaR weighs so many times as much as the mean, which thus only breaks near ties."""

LONGEST_MOVE = 0.3
"""An anchor moves at most this share of the way to its goal, as the goal moves in every round."""


class Table(Model):
    """The model of a scenario table. Its linear bounds also work in fractions."""

    idempotent = True
    rounds = 3

    def __init__(self, table: ScenarioTable, alpha: Number) -> None:
        self.table = table
        self.alpha = alpha
        self.strength = table.offers
        self.empty = table.baseline
        self.chances = table.probabilities
        """The probability of each scenario."""
        self.by_column = np.ascontiguousarray(table.offers.T)
        """[column, set]: the offers again, laid out so that a column is quick to fetch."""
        self.likely = np.sort(table.offers, axis=0)[LIKELY_PERCENTILE * table.n // 100]
        """The likely offer in each column."""
        # A tail holds the most scenarios when it holds the least probable, and a part of one more.
        whole_scenarios = int((np.sort(self.chances).cumsum() < alpha).sum())
        self.longest_tail = min(whole_scenarios + 1, len(self.chances))
        """The most scenarios that a tail can hold."""

    def extend(self, states: Array, sets: Array) -> Array:
        """Keep the better offer in each column."""
        return np.asarray(np.maximum(states, self.strength[sets]))

    def values(self, states: Array) -> Array:
        """Add up the columns of each scenario, and return the CVaR of those outcomes."""
        outcomes = self.table.totals(states)
        return batched.cvar_of_outcomes(outcomes, self.chances, float(self.alpha))

    def scores(self, states: Array) -> Array:
        """Return the CVaR, with a little of the mean to break its many ties."""
        means = self.table.totals(states) @ self.chances
        return np.asarray(self.values(states) + means / CVAR_OVER_MEAN)

    def utopia(self, state: Array, sets: Array, room: int) -> Array:
        """Give each column its best offer. One place is enough for that."""
        if room == 0:
            return state
        return np.asarray(np.vstack([state, self.strength[sets]]).max(axis=0))

    def linear(self, states: Array, anchors: Array, free: Array) -> tuple[Array, Array]:
        """Return the constant b and the gains g_j of the table bound (S4)."""
        anchors = np.maximum(states, anchors)  # the bound needs λ to be at least the state
        # Any filling is valid. A low bound comes from scenarios that are bad now, and that would
        # still be bad with a likely offer. So we rank the scenarios by the sum of the two.
        with_likely_offer = np.maximum(anchors, self.likely)
        columns, probabilities = self._tail(anchors + with_likely_offer)
        # `take_along_axis` picks from each row the entries at that row's own list of positions.
        levels = np.take_along_axis(anchors, columns, axis=1)  # λ_c, for those columns alone

        terms = probabilities * levels
        constants = terms.sum(axis=1)
        if terms.dtype != object:  # fractions are not rounded
            constants = constants + ROUNDING * abs(terms).sum(axis=1)

        n = free.shape[1]
        gains = np.zeros(free.shape, states.dtype)
        for nodes in blocks(len(states), columns.shape[1] * n):
            for part in blocks(columns.shape[1], n):
                # [o_jc − λ_c]₊ as [node, column, set]. It is large, so we change it in place.
                # The index `None` adds an axis, so that one λ_c meets the offers of all the sets.
                level = levels[nodes, part, None]
                excess = self.by_column[columns[nodes, part]]
                np.maximum(excess, level, out=excess)
                excess -= level
                gains[nodes] += (probabilities[nodes, None, part] @ excess)[:, 0]  # the sum over c
        return constants, gains

    def steer(self, states: Array, anchors: Array, picks: Array, step: float) -> Array:
        """Move each anchor toward the range between the two best offers of the picks.

        In that range only the best offer is paid anything, so the bound on the column is exact.
        """
        best = states
        second_best = states
        for sets in picks.T:
            offers = self.strength[sets]
            offers[sets == NO_SET] = self.empty
            beaten = np.minimum(best, offers)
            second_best = np.maximum(second_best, beaten)
            best = np.maximum(best, offers)
        anchors = np.maximum(states, anchors)
        goal = np.clip(anchors, second_best, best)
        return np.asarray(anchors + LONGEST_MOVE * step * (goal - anchors))

    def _tail(self, states: Array) -> tuple[Array, Array]:
        """Return the columns of each state's worst scenarios, and the probability Q_c of each.

        Both arrays have a row for each state. A short row is filled up with columns whose Q_c is 0.
        """
        outcomes = self.table.totals(states)
        rows = np.arange(len(states))[:, None]
        # Only the scenarios that can be in the tail need to be put in order.
        # `argpartition` puts the positions of the smallest first, in no particular order.
        worst = np.argpartition(outcomes, self.longest_tail - 1, axis=1)[:, : self.longest_tail]
        worst = worst[rows, np.argsort(outcomes[rows, worst], axis=1)]
        probabilities = fill_tail(self.chances[worst], self.alpha) / self.alpha
        if outcomes.shape == states.shape:  # each scenario is one column
            return worst, probabilities

        # Each column takes the probability of its scenario. We list those for which it is not 0.
        of_scenario = np.zeros_like(outcomes)
        of_scenario[rows, worst] = probabilities
        of_column = of_scenario[:, self.table.scenario_of]
        most_columns = np.count_nonzero(of_column, axis=1).max()
        columns = np.argsort(of_column == 0, axis=1, kind="stable")[:, :most_columns]
        return columns, of_column[rows, columns]
