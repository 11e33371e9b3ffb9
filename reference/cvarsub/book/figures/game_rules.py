"""Work out every number of the game in which the reader plays the master.

The game is played on the ten pairs of the valley. The reader picks a pair, hears its score, and
chooses a kind of cut to make there, until no ceiling stands above the best score.

The reader and Algorithm 1 are charged alike. The first ceiling costs one question, and so does
the score of each different pair. A cut costs what it asks beyond the score of its own pair.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from cvarsub import api
from cvarsub.book.figures.questions import CountingOracle
from cvarsub.inputs.example import example
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.cuts import Cut, CutFamily, expectation_cut, lshaped_cut
from cvarsub.paper.lifting import greedy_lifted_cut
from cvarsub.paper.problem import Constraint, Oracle, Selection
from cvarsub.paper.rasc import CoverageOracle

VALLEY = example()
SITES = range(len(VALLEY.names))
PAIRS = [frozenset(pair) for pair in combinations(SITES, 2)]


def score(selection: Selection) -> Number:
    """Return the true CVaR of a selection in the valley."""
    return VALLEY.oracle.cvar(selection, VALLEY.alpha)


FIRST_CEILING = score(frozenset(SITES))


def cut_by_reach(oracle: Oracle, incumbent: Selection, alpha: Number) -> Cut:
    """Allow each site outside the incumbent the number of villages that it can ever reach."""
    assert isinstance(VALLEY.oracle, CoverageOracle)
    reaches = (VALLEY.oracle.a > 0).sum(axis=1).tolist()
    allowances = {j: reaches[j] for j in sorted(oracle.ground_set - incumbent)}
    return Cut("by reach", oracle.cvar(incumbent, alpha), allowances)


def score_alone(oracle: Oracle, incumbent: Selection, alpha: Number) -> Cut:
    """Bring the incumbent's ceiling down to its score, with allowances that lower no other."""
    allowances = dict.fromkeys(oracle.ground_set - incumbent, FIRST_CEILING)
    return Cut("score alone", oracle.cvar(incumbent, alpha), allowances)


KINDS: dict[str, CutFamily] = {
    "No cut": score_alone,
    "By reach": cut_by_reach,
    "L-shaped": lshaped_cut,
    "Expectation": expectation_cut,
    "Lifted": greedy_lifted_cut,
}
"""The kinds of cut that a game may offer, under the words on their buttons."""


def make_cut(kind: str, pair: Selection) -> Cut:
    """Make one kind of cut at a pair."""
    return KINDS[kind](VALLEY.oracle, pair, VALLEY.alpha)


def questions_of(kind: str) -> int:
    """Count the questions that a kind of cut asks, which are equally many at every pair."""
    counting = CountingOracle(VALLEY.oracle)
    KINDS[kind](counting, PAIRS[0], VALLEY.alpha)
    return counting.questions - 1  # One was for the pair's own score, which is known by then.


@dataclass(frozen=True)
class Effort:
    """What a proof took: the different pairs that were picked, and the questions in all."""

    picks: int
    questions: int


def effort_of_algorithm_1(kinds: Sequence[str]) -> Effort:
    """Run Algorithm 1 on the ten pairs. In each round it adds a cut of each of these kinds."""
    only_pairs = Constraint(dict.fromkeys(SITES, 1), "=", 2)
    families = [KINDS[kind] for kind in kinds]
    run = api.trace(VALLEY, cuts=families, constraints=[only_pairs], exact=True)
    picks = len({step.selection for step in run.steps})
    rounds_with_cuts = sum(1 for step in run.steps if step.cuts)
    per_round = sum(questions_of(kind) for kind in kinds)
    return Effort(picks, questions=1 + picks + rounds_with_cuts * per_round)
