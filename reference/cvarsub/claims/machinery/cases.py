"""A *case* is an instance so small that a claim can be checked at every one of its selections.

A case knows the true distribution and CVaR of each selection, from the definitions. Four cases are
built in, and `case_from` makes one from a reader's own instance. The limits below keep the checks
from running for too long, since exact fractions are slow.

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.

These words are used below:

    atoms        are a distribution, as a dict from each value to its probability.
    case.cvar    is the true CVaR, worked out from the definition.
    case.oracle  is the code under test, so `oracle.cvar` is an answer that may be wrong.
    σ            is the random reward of a selection. CVaR_1 is its mean.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from cvarsub import definitions
from cvarsub.beyond import oracles
from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.beyond.weighted import WeightedCoverageOracle
from cvarsub.definitions import Atoms
from cvarsub.errors import InputError
from cvarsub.inputs import posing
from cvarsub.inputs.example import example
from cvarsub.inputs.instance import Instance
from cvarsub.inputs.sources import Source, load
from cvarsub.paper.arithmetic import Number, as_fraction, is_exact
from cvarsub.paper.problem import (
    Constraint,
    DistributionOracle,
    FeasibleSet,
    Oracle,
    Problem,
    Selection,
)
from cvarsub.paper.rasc import CoverageOracle
from cvarsub.paper.risk import Distribution
from cvarsub.paper.scenarios import ScenarioOracle

SET_LIMIT = 8
"""The most sets in an exhaustive check. It compares all pairs of selections: 4ⁿ of them."""

ITEM_LIMIT = 20
"""The most items of a coverage matrix."""

TOTAL_LIMIT = 1_000
"""The most values that a covered weight may take."""

SCENARIO_LIMIT = 100
"""The most scenarios."""

COLUMN_LIMIT = 1_000
"""The most items in a scenario table, over all its scenarios."""

DIGIT_LIMIT = 1_000
"""The most decimal places in a coverage matrix, over all its cells. They add up in a CVaR."""

_Key: TypeAlias = tuple[Selection, tuple[int, int]]
"""A selection and an α. The α is a numerator and a denominator, as a fraction is slow to hash."""


class _Remembered(Oracle):
    """This oracle passes each question on to another once, and remembers the answer."""

    def __init__(self, oracle: Oracle) -> None:
        super().__init__(oracle.n)
        self.oracle = oracle
        self.answers: dict[_Key, Number] = {}

    def cvar(self, selection: Selection, alpha: Number) -> Number:
        key = (selection, alpha.as_integer_ratio())
        if key not in self.answers:
            self.answers[key] = self.oracle.cvar(selection, alpha)
        return self.answers[key]


class Case:
    """A case is an instance in fractions, with a feasible set and some risk levels.

    `oracle` is the code under test. `atoms` and `cvar` are the truth, found without it.
    `most` is a size that no feasible selection exceeds; larger subsets are then not listed.
    """

    def __init__(
        self,
        instance: Instance,
        feasible: FeasibleSet,
        alphas: Iterable[Fraction],
        *,
        most: int | None = None,
    ) -> None:
        self.instance = instance
        self.name = instance.title or "your instance"
        self.oracle = instance.oracle
        self.remembered: Oracle = _Remembered(instance.oracle)
        """The same oracle, asked each question only once."""
        self.feasible = feasible
        self.alphas = tuple(alphas)
        self.subsets = definitions.subsets(range(self.oracle.n), most)
        """Every X ⊆ V, the smaller first."""
        self.selections = [x for x in self.subsets if x in feasible]
        """Every member of 𝒳, the smaller first."""
        self.incumbents = self.selections
        """The members of 𝒳 at which cuts are lifted."""
        self._atoms: dict[Selection, Atoms] = {}
        self._cvars: dict[_Key, Fraction] = {}

    @property
    def is_coverage(self) -> bool:
        """Whether this is an instance of RASC."""
        return isinstance(self.oracle, CoverageOracle)

    def problem(self, alpha: Fraction) -> Problem:
        """Pose problem (3) at this risk level."""
        return Problem(self.oracle, self.feasible, alpha)

    def atoms(self, selection: Selection) -> Atoms:
        """Return the true distribution of σ(X)."""
        if selection not in self._atoms:
            self._atoms[selection] = self._work_out(selection)
        return self._atoms[selection]

    def distribution(self, selection: Selection) -> Distribution:
        """Return `atoms` in the form that `paper.risk` takes."""
        return Distribution(self.atoms(selection).items())

    def cvar(self, selection: Selection, alpha: Number) -> Fraction:
        """Return the true CVaR_α(σ(X)), from the CVaR formula (2)."""
        key = (selection, alpha.as_integer_ratio())
        if key not in self._cvars:
            outcomes = self.atoms(selection).items()
            self._cvars[key] = definitions.cvar(outcomes, as_fraction(alpha))
        return self._cvars[key]

    def optimum(self, alpha: Number) -> Fraction:
        """Find the true optimum of the original problem (3), by trying every feasible selection."""
        return max(self.cvar(x, alpha) for x in self.selections)

    def _work_out(self, selection: Selection) -> Atoms:
        """Work out the distribution of σ(X) from the oracle's data.

        This asks for the oracle's type on purpose. The truth must come from the definitions
        wherever it can, since the oracle's own answer is the thing under test.
        """
        oracle = self.oracle
        if isinstance(oracle, CoverageOracle):
            return definitions.coverage(oracle.a, selection)
        if isinstance(oracle, WeightedCoverageOracle):
            return definitions.covered_weight(oracle.a, oracle.weights, selection)
        if isinstance(oracle, ScenarioOracle):
            rewards = oracle.outcomes([selection])[0]
            return definitions.merged(zip(rewards, oracle.probabilities, strict=True))
        assert isinstance(oracle, DistributionOracle)
        distribution = oracle.distribution(selection)
        return {as_fraction(value): as_fraction(p) for value, p in distribution}


def _built_in_named(source: Source) -> Case | None:
    """Return the built-in case that the source names, if there is one."""
    if not isinstance(source, str):
        return None
    by_name = {case.name: case for case in built_in_cases()}
    return by_name.get(source)


def case_from(
    source: Source,
    k: int | None = None,
    alpha: Number | str | None = None,
    *,
    budget: Number | str | None = None,
    constraints: posing.Constraints = (),
) -> Case:
    """Make a case of your own instance. With no limit on the sets, every selection is feasible.

    The arguments are those of `cvarsub.solve`. The source may also name one of `built_in_cases`.
    An instance that is too large is refused.
    """
    built_in = _built_in_named(source)
    if built_in is None:
        # Floats are quicker to read, so a large instance is refused before we wait for fractions.
        check_size(load(source))
        instance = load(source, exact=True)
    else:
        instance = built_in.instance
    check_size(instance)
    oracle = instance.oracle
    if not isinstance(oracle, DistributionOracle):
        raise InputError("the claims need whole distributions; subclass DistributionOracle")
    level = as_fraction(posing.risk_level(instance, alpha, exact=True))

    no_limit_given = k is None and budget is None and not constraints
    if built_in is not None and no_limit_given:
        return Case(instance, built_in.feasible, [level])

    feasible = any_sets_unless(instance, k, budget, constraints)
    case = Case(instance, feasible, [level])
    if not case.selections:
        raise InputError("no selection meets the constraints, so there is nothing to check")
    if not all(is_exact(*oracle.distribution(x).values) for x in case.subsets):
        raise InputError("exact arithmetic needs an oracle that answers in fractions, not floats")
    return case


def any_sets_unless(
    instance: Instance, k: int | None, budget: Number | str | None, constraints: posing.Constraints
) -> FeasibleSet:
    """Pose 𝒳 as `solve` would, but allow any number of sets if no k is given."""
    if k is None and instance.k is None:
        k = instance.oracle.n
    return posing.feasible_set(instance, k, budget, constraints)


def coverage_matrix(case: Case) -> oracles.CoverageMatrix:
    """Return the probabilities and weights of a case that is known to be about set covering."""
    coverage = oracles.coverage_of(case.oracle)
    assert coverage is not None
    return coverage


def _sizes(oracle: Oracle) -> Iterator[tuple[int, int, str]]:
    """Yield each size of the oracle that has a limit, with that limit and what it counts."""
    yield oracle.n, SET_LIMIT, "sets"
    if isinstance(oracle, WeightedCoverageOracle):
        # The covered weight is a sum of some items' weights. This bounds how many sums there are.
        yield oracle.most_totals, TOTAL_LIMIT, "possible totals of its weights"
    coverage = oracles.coverage_of(oracle)
    if coverage is not None:
        yield coverage.m, ITEM_LIMIT, "items"
        # NumPy keeps fractions as Python objects, and floats under a type of their own. A float
        # never grows longer, so only fractions have this limit.
        in_fractions = coverage.a.dtype == object
        if in_fractions:
            # 0.125 is read as a fraction over at most 1000, so the digits of a denominator are
            # about its decimal places. To multiply fractions is to add those digits up.
            digits = sum(math.log10(p.denominator) for p in coverage.a.flat)
            yield round(digits), DIGIT_LIMIT, "decimal places in its probabilities"
    if isinstance(oracle, ScenarioOracle):
        yield len(oracle.probabilities), SCENARIO_LIMIT, "scenarios"
    if isinstance(oracle, ScenarioTable):
        # The table has a column for each such pair, and the baseline a value for each column.
        yield len(oracle.baseline), COLUMN_LIMIT, "pairs of scenario and item"


def check_size(instance: Instance) -> None:
    """Refuse an instance that is too large for exhaustive checks."""
    title = instance.title or "the instance"
    for size, limit, noun in _sizes(instance.oracle):
        if size > limit:
            raise InputError(
                f"too large for exhaustive checks: {title} has {size:,} {noun}, "
                f"and the limit is {limit:,}"
            )


def coverage_case(name: str, a: Sequence[Sequence[Any]], k: int, alphas: Sequence[str]) -> Case:
    """Make a case of RASC. `a` has a row of probabilities, such as `"1/2"`, for each set."""
    rows = [list(map(Fraction, row)) for row in a]
    risk_levels = [Fraction(alpha) for alpha in alphas]
    oracle = CoverageOracle(rows)
    instance = Instance(oracle, title=name, k=k, alpha=risk_levels[0])
    return Case(instance, FeasibleSet.at_most(oracle.n, k), risk_levels)


def running_example() -> Case:
    """Make a case of the book's example. Its own α is the first of three risk levels."""
    instance = example()
    alphas = (instance.alpha, Fraction(1, 20), Fraction(1))
    return Case(
        instance, posing.feasible_set(instance, k=None, budget=None, constraints=()), alphas
    )


def two_coins() -> Case:
    """Make two sets that each cover one item half the time. CVaR is not submodular here."""
    return coverage_case("two-coins", [["1/2"], ["1/2"]], k=2, alphas=["1/2", "1/4", "3/4"])


def certain_sets() -> Case:
    """Make the sets {1,2}, {3,4}, {5} and {1,2,3,4}, with k = 2.

    Here a coefficient δ of the exactly lifted cut (9) is negative.
    """
    a = [[1, 1, 0, 0, 0], [0, 0, 1, 1, 0], [0, 0, 0, 0, 1], [1, 1, 1, 1, 0]]
    return coverage_case("certain-sets", a, k=2, alphas=["1/2"])


def losses() -> Case:
    """Make a case that breaks easy assumptions.

    Its scenarios are not equally likely, σ(∅) is not 0, σ can be negative, and a subset of a
    feasible selection need not be feasible.
    """
    offers = [[3, 0, -1, 2, 0], [0, 4, -3, 0, 1], [1, 1, 2, -2, 5], [-2, 2, 0, 3, 2]]
    chances = [Fraction(1, 6), Fraction(1, 3), Fraction(1, 2)]
    baseline = [-2, 0, -4, -2, 1]
    scenario_of = [0, 0, 1, 2, 2]
    oracle = ScenarioTable(offers, chances, baseline, scenario_of)
    budget = Constraint({0: 2, 1: 1, 2: 3, 3: 2}, "<=", 5)
    first_or_second = Constraint({0: 1, 1: 1}, ">=", 1)
    alphas = (Fraction(1, 3), Fraction(3, 5))
    instance = Instance(oracle, title="losses", alpha=alphas[0])
    return Case(instance, FeasibleSet(4, [budget, first_or_second]), alphas)


def built_in_cases() -> list[Case]:
    """List the instances of a bare `cvarsub verify`, the smaller first."""
    return [two_coins(), certain_sets(), losses(), running_example()]
