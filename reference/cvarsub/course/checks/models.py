"""Check a student's own oracle, and their rules turned into constraints.

In the first exercise, each supplier delivers its whole capacity with some reliability, and
otherwise nothing. The reward is minus the demand that goes unmet.

Words from other files:

- `Work` is a student's file, loaded. `work.call` runs one of its functions.
- A `Draw` is a seeded stream of random choices.
- `compare` tries their function on each *case*, which is one call's input, against the `right` one.
- A *slip* is a known mistake: the advice to give, and a function that makes the mistake.
- Each `as_…` function puts a student's result in a standard form, or fails.
- A `Failure` is raised to tell the student what is wrong. Its details are pairs of label and text.
"""

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from cvarsub.course.checks.cases import HALF, QUARTER, named, quarters, repeated
from cvarsub.course.checks.risk import UNMERGED
from cvarsub.course.comparing import Slips, as_list, compare, wrong_type
from cvarsub.course.draws import UNCERTAIN, Draw
from cvarsub.course.verdict import Failure, written
from cvarsub.course.work import Inputs, Work
from cvarsub.definitions import subsets
from cvarsub.paper.problem import Constraint, DistributionOracle, FeasibleSet, Selection
from cvarsub.paper.risk import Distribution

_TOO_MANY_SUPPLIERS = 40
"""No answer can list the outcomes of so many suppliers in time."""


def _delivered(capacities: list[int], reliabilities: list[Any], x: Selection) -> dict[int, Any]:
    """Return the probability of each total that the chosen suppliers may deliver."""
    totals: dict[int, Any] = {0: Fraction(1)}
    for j in x:
        # A Counter is a dict in which a missing key counts as 0.
        after: Counter[int] = Counter()
        for total, probability in totals.items():
            after[total] += probability * (1 - reliabilities[j])
            after[total + capacities[j]] += probability * reliabilities[j]
        totals = after
    return totals


def _distribution_of(reward: Callable[[int, int], int]) -> Callable[..., dict[int, Any]]:
    """Return the oracle's job for this reward, which depends on the total and the demand."""

    def distribution(
        capacities: list[int], reliabilities: list[Any], demand: int, x: Selection
    ) -> dict[int, Any]:
        atoms: Counter[int] = Counter()
        for total, probability in _delivered(capacities, reliabilities, x).items():
            atoms[reward(total, demand)] += probability
        return {value: atoms[value] for value in sorted(atoms) if atoms[value]}

    return distribution


def _shortfall(total: int, demand: int) -> int:
    return max(demand - total, 0)


def _minus_shortfall(total: int, demand: int) -> int:
    return -_shortfall(total, demand)


def _surplus(total: int, demand: int) -> int:
    return total - demand


_right_distribution = _distribution_of(_minus_shortfall)


def _swapped(capacities: list[int], reliabilities: list[Any], demand: int, x: Selection) -> Any:
    failures = [1 - reliability for reliability in reliabilities]
    return _right_distribution(capacities, failures, demand, x)


_SUPPLY_SLIPS: Slips = {
    "That is the shortfall itself. σ is a reward: minus the shortfall.": _distribution_of(
        _shortfall
    ),
    "A surplus earns nothing: σ is never above 0.": _distribution_of(_surplus),
    "That is the demand met. Subtract the demand.": _distribution_of(min),
    "Delivering and failing are swapped.": _swapped,
}


def _supply_cases(draw: Draw) -> list[Inputs]:
    """Make the cases for the oracle. The last is too large for its outcomes to be listed."""
    five = [2, 5, 1, 3, 4]
    some_sure, none_sure = quarters((1, 2, 4, 3, 0), (1, 2, 3, 3, 1))
    # Each row has the capacities, the reliabilities, the demand and the selection.
    rows: list[tuple[Any, ...]] = [
        ([2], [QUARTER], 3, frozenset({0})),
        ([2], [QUARTER], 3, frozenset()),
        ([5], [QUARTER], 3, frozenset({0})),
        ([1, 1], [QUARTER, QUARTER], 3, frozenset({0, 1})),
        ([3, 4], [QUARTER, HALF], 3, frozenset({0, 1})),  # Three outcomes meet the demand.
        (five, some_sure, 6, frozenset({0, 2, 3, 4})),
        (five, none_sure, 9, frozenset({1, 2, 3, 4})),
    ]
    for n in [*repeated([2, 3, 4, 5], times=4), _TOO_MANY_SUPPLIERS]:
        reliabilities = draw.row(n) if n < _TOO_MANY_SUPPLIERS else draw.row(n, quarters=UNCERTAIN)
        size = draw.integer(max(1, n - 3), n)
        selection = draw.subset(n, size=size)
        capacities = [draw.integer(1, 5) for _ in range(n)]
        demand = draw.integer(n, 2 * n)
        rows.append((capacities, reliabilities, demand, selection))
    return named(("capacities", "reliabilities", "demand", "selection"), rows)


def _as_atoms(value: Any) -> dict[Any, Any]:
    if not isinstance(value, Distribution):
        raise wrong_type("a Distribution", value)
    return dict(zip(value.values, value.probabilities, strict=True))


def check_own_oracle(work: Work, draw: Draw) -> None:
    """Check the distribution that the student's oracle gives for each selection."""
    their_class = work.value("SupplyOracle")

    def ask(capacities: list[int], reliabilities: list[Any], demand: int, x: Selection) -> Any:
        oracle = their_class(capacities, reliabilities, demand)
        if not isinstance(oracle, DistributionOracle):
            raise Failure("SupplyOracle must be a subclass of DistributionOracle.")
        if getattr(oracle, "n", None) != len(capacities):
            raise Failure("The oracle's n must be the number of suppliers: super().__init__(n).")
        oracle.distribution(x - {0})  # An earlier question must not change the next answer.
        return oracle.distribution(x)

    # `compare` tests a function of the file, so we put this one there, under a name to show.
    name = "SupplyOracle.distribution"
    setattr(work.module, name, ask)
    cases = _supply_cases(draw)
    compare(
        work,
        name,
        cases,
        right=_right_distribution,
        read=_as_atoms,
        slips=_SUPPLY_SLIPS,
        too_large=UNMERGED,
    )


def _broken_rule(x: Selection, rules: Inputs) -> str | None:
    """Say which rule a selection breaks first, if it breaks any."""
    if sum(rules["costs"][j] for j in x) > rules["budget"]:
        return "it is over the budget"
    for region in rules["regions"]:
        if x.isdisjoint(region):
            return f"region {written(region)} has no site"
    for i, j in rules["rivals"]:
        if i in x and j in x:
            return f"{i} and {j} are rivals"
    for j, i in rules["needs"]:
        if j in x and i not in x:
            return f"{j} needs {i}"
    return None


def _as_constraints(value: Any) -> list[Constraint]:
    constraints = as_list(value, "a list of Constraint objects")
    for constraint in constraints:
        if not isinstance(constraint, Constraint):
            raise wrong_type("a Constraint", constraint)
    return constraints


def _rule_cases(draw: Draw) -> list[Inputs]:
    """Make cases that try each kind of rule alone, and then all together."""
    # Each row has the costs, the budget, the regions, the rivals and the needs.
    rows: list[tuple[Any, ...]] = [
        ([1, 2], 2, [], [], []),
        ([1, 1], 2, [[0, 1]], [], []),
        ([1, 1], 2, [], [(0, 1)], []),
        ([1, 1], 2, [], [], [(0, 1)]),
        ([1, 1, 1], 3, [[0, 1], [1, 2]], [], []),
        ([1, 1, 1], 3, [], [(0, 1), (1, 2)], []),
        ([1, 1, 1], 3, [], [], [(0, 2), (1, 2)]),
        ([1, 1, 1], 3, [], [], [(0, 1), (0, 2)]),
        ([3, 1, 2], 3, [[0, 1, 2]], [], []),
        ([2, 1, 3, 1, 2], 6, [[0, 1], [2, 3, 4], [1, 4]], [(0, 2), (3, 4)], [(4, 0), (2, 3)]),
    ]

    def pair(n: int) -> tuple[int, ...]:
        return tuple(draw.shuffled(range(n))[:2])

    for n in repeated([4, 5, 6], times=3):
        rivals = [pair(n), pair(n)]
        needs = [pair(n), pair(n)]
        regions = [sorted(draw.subset(n, size=3)) for _ in range(2)]
        costs = [draw.integer(1, 5) for _ in range(n)]
        budget = draw.integer(2 * n, 3 * n)
        rows.append((costs, budget, regions, rivals, needs))
    return named(("costs", "budget", "regions", "rivals", "needs"), rows)


def check_side_constraints(work: Work, draw: Draw) -> None:
    """Check `rules`, which may return any constraints that allow just the right selections."""
    for case in _rule_cases(draw):
        n = len(case["costs"])
        constraints = work.call("rules", case, _as_constraints)
        with work.running(case):  # A constraint that is refused is the student's failure.
            feasible = FeasibleSet(n, constraints)
        for x in subsets(range(n)):
            broken = _broken_rule(x, case)
            if broken and x in feasible:
                raise work.failure(f"Your constraints allow {written(x)}, but {broken}.", case)
            if not broken and x not in feasible:
                culprit = next(one for one in constraints if x not in FeasibleSet(n, [one]))
                shown = f"{written(culprit.coefficients)} {culprit.sense} {culprit.bound}"
                message = f"Your constraints forbid {written(x)}, which keeps every rule."
                raise work.failure(message, case, ("culprit", shown))
