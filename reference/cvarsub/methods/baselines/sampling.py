"""Draw a sample of outcomes, in a form that a mixed-integer program can take.

In every outcome s, the reward of set covering or of a scenario table is a sum of *terms*. A term t
has a weight and a *group* of sets, and it pays its weight if X has a set of that group:

    σ_s(X) = base_s + Σ_t weight_t · [X has a set of the group of t]

In set covering a term is an item, and its group is the sets that cover it in this outcome. In a
table a term is the step from one offer up to the next, and its group is the sets that offer that
much or more. The steps that X earns add up to its best offer.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- A *selection* is a choice of sets. Its *reward* σ is random, and we want its CVaR to be high.
- An *oracle* is an object that computes the CVaR of any selection.
- A *scenario table* says what each set *offers* in each *column*, an item in one scenario.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cvarsub import clock
from cvarsub.beyond import oracles
from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.errors import InputError
from cvarsub.paper.arithmetic import Array, Number
from cvarsub.paper.problem import Oracle, Selection
from cvarsub.paper.scenarios import ScenarioOracle

SIZE_LIMIT = 5_000_000
"""The most entries that a sample's groups may have in all. It keeps the program within memory."""


class Term(NamedTuple):
    """In this outcome, a selection earns the weight if it has a set of the group."""

    outcome: int
    weight: float
    group: tuple[int, ...]


class Sample(ScenarioOracle):
    """An oracle whose outcomes are sums of terms. The terms must come outcome by outcome.

    Equal groups are stored once, in `groups`. Term t belongs to the outcome `outcome_of[t]`, and
    has the weight `weights[t]` and the group `groups[group_of[t]]`.
    """

    def __init__(self, n: int, base: Array, probabilities: Array, terms: Iterable[Term]) -> None:
        super().__init__(n, self._sigma, probabilities.tolist())
        self.base = base

        # Number the groups, and merge the terms that have the same outcome and the same group.
        group_numbers: dict[tuple[int, ...], int] = {}
        merged: dict[tuple[int, int], float] = {}
        for outcome, weight, group in _within_size_limit(terms):
            number = group_numbers.setdefault(group, len(group_numbers))
            merged[outcome, number] = merged.get((outcome, number), 0) + weight

        self.groups = list(group_numbers)
        self.outcome_of = np.array([outcome for outcome, _ in merged], np.intp)
        self.group_of = np.array([number for _, number in merged], np.intp)
        self.weights = np.array(list(merged.values()))
        self._groups_with = _groups_with_each_set(n, self.groups)

    def outcomes(self, selections: Sequence[Selection]) -> Array:
        """Return σ_s(X), with a row for each selection X and a column for each outcome s."""
        # `tile` repeats the base, once for each selection.
        rewards = np.tile(self.base, (len(selections), 1))
        for row, selection in zip(rewards, selections, strict=True):
            clock.check()
            group_is_met = np.zeros(len(self.groups), bool)
            for j in selection:
                group_is_met[self._groups_with[j]] = True
            earned = np.where(group_is_met[self.group_of], self.weights, 0.0)
            # This adds up what the terms earn, outcome by outcome.
            row += np.bincount(self.outcome_of, weights=earned, minlength=len(row))
        return rewards

    def _sigma(self, selection: Selection, outcome: int) -> Number:
        return float(self.outcomes([selection])[0, outcome])


def _within_size_limit(terms: Iterable[Term]) -> Iterator[Term]:
    """Pass the terms on, and refuse the sample as soon as it is too large."""
    entries = 0
    for term in terms:
        clock.check()
        entries += len(term.group)
        if entries > SIZE_LIMIT:
            raise InputError(
                f"too large for saa: its program would pass {SIZE_LIMIT:,} entries; "
                "ask for fewer samples"
            )
        yield term


def _groups_with_each_set(n: int, groups: list[tuple[int, ...]]) -> list[Array]:
    """For each set, list the numbers of the groups that hold it."""
    numbers: list[list[int]] = [[] for _ in range(n)]
    for number, group in enumerate(groups):
        for j in group:
            numbers[j].append(number)
    return [np.array(of_one_set, np.intp) for of_one_set in numbers]


def draw(oracle: Oracle, samples: int, seed: int) -> Sample:
    """Draw so many independent outcomes. A table with no more scenarios is taken whole."""
    random = np.random.default_rng(seed)
    coverage = oracles.coverage_of(oracle)
    if coverage is not None:
        a = coverage.a.astype(float)
        terms = _coverage_terms(a, coverage.weights, samples, random)
        return Sample(oracle.n, np.zeros(samples), np.full(samples, 1 / samples), terms)
    if isinstance(oracle, ScenarioTable):
        return _draw_scenarios(oracle, samples, random)
    raise InputError(
        "saa needs set covering or a scenario table, to write each outcome as linear "
        f"constraints; with {type(oracle).__name__}, greedy is the heuristic that works"
    )


def _coverage_terms(
    a: Array, weights: Array, samples: int, random: np.random.Generator
) -> Iterator[Term]:
    """In each outcome, toss a coin for each pair of a set and an item, and yield the terms."""
    # These are the pairs that can matter, item by item.
    # `[:, None]` makes a column of the weights, and `nonzero` lists rows and columns.
    items, sets = np.nonzero(a.T * weights[:, None])
    chances = a[sets, items]
    for outcome in range(samples):
        clock.check()
        came_up = random.random(len(chances)) < chances
        covered_items, starts = np.unique(items[came_up], return_index=True)
        # Cut the sets apart where each item starts. Nothing lies before the first cut.
        groups = np.split(sets[came_up], starts)[1:]
        for item, group in zip(covered_items, groups, strict=True):
            yield Term(outcome, float(weights[item]), tuple(group.tolist()))


def _draw_scenarios(table: ScenarioTable, samples: int, random: np.random.Generator) -> Sample:
    """Draw from a table. A scenario that is drawn several times is one outcome, but likelier."""
    probabilities = table.probabilities.astype(float)
    if len(probabilities) > samples:
        times_drawn = random.multinomial(samples, probabilities / probabilities.sum())
        probabilities = times_drawn / samples
    # `flatnonzero` lists the positions of the entries that are true, or not 0.
    drawn = np.flatnonzero(probabilities)
    base = table.totals(table.baseline).astype(float)
    return Sample(table.n, base[drawn], probabilities[drawn], _table_terms(table, drawn))


def _table_terms(table: ScenarioTable, drawn: Array) -> Iterator[Term]:
    """Yield a term for each step between two offers, in each column of the scenarios drawn."""
    ends = [*table.starts[1:], len(table.baseline)]
    for outcome, scenario in enumerate(drawn):
        for column in range(table.starts[scenario], ends[scenario]):
            offers = table.offers[:, column].astype(float)
            levels = np.unique([float(table.baseline[column]), *offers])
            steps = np.diff(levels).tolist()
            for level, step in zip(levels[1:], steps, strict=True):
                group = np.flatnonzero(offers >= level)
                yield Term(outcome, step, tuple(group.tolist()))
