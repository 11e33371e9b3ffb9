"""Small instances can hide a fault, so the claims also sample some larger, seeded ones.

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.

These words come from elsewhere:

    case    is an instance small enough to check. `case.selections` are its feasible ones.
    sample  tests comparisons, and reports that they leave some cases out.
"""

import random
from collections.abc import Sequence
from fractions import Fraction

from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.claims.machinery.cases import Case
from cvarsub.claims.machinery.exhaustive import Comparisons, exhaust, sample
from cvarsub.claims.machinery.record import Finding, together, uncounted
from cvarsub.inputs.instance import Instance
from cvarsub.paper.problem import FeasibleSet, Oracle
from cvarsub.paper.rasc import CoverageOracle


def matrix(draw: random.Random, n: int, m: int, tenths: Sequence[int]) -> list[list[Fraction]]:
    """Draw probabilities for n sets and m items. Each is one of these numbers of tenths."""
    rows = []
    for _ in range(n):
        rows.append([Fraction(draw.choice(tenths), 10) for _ in range(m)])
    return rows


def table(draw: random.Random, n: int, scenarios: int) -> ScenarioTable:
    """Draw unequally likely scenarios of one to three items, with ties and negative values."""
    scenario_of = []
    for scenario in range(scenarios):
        items = draw.randint(1, 3)
        scenario_of += [scenario] * items
    offers = []
    for _ in range(n):
        offers.append([draw.randint(-9, 9) for _ in scenario_of])
    weights = [draw.randint(1, 9) for _ in range(scenarios)]
    chances = [Fraction(weight, sum(weights)) for weight in weights]
    baseline = [draw.randint(-9, -3) for _ in scenario_of]
    return ScenarioTable(offers, chances, baseline, scenario_of)


def _case(draw: random.Random, name: str, oracle: Oracle, k: int, alpha: str) -> Case:
    """Make a case whose `subsets` are a sample: one subset of each of a few sizes."""
    n = oracle.n
    instance = Instance(oracle, title=name)
    case = Case(instance, FeasibleSet.at_most(n, k), [Fraction(alpha)], most=k)
    sizes = sorted({0, k, n // 2, n - 1, n})
    # There are too many subsets to try, so the sample takes the place of the full list.
    case.subsets = [frozenset(draw.sample(range(n), size)) for size in sizes]
    case.incumbents = [x for x in case.subsets if len(x) <= k]
    return case


def larger_cases() -> list[Case]:
    """Draw the larger cases. Each has all of 𝒳, but only a few `subsets` and `incumbents`."""
    draw = random.Random(0)
    # These are probabilities in tenths. One that is listed more often is drawn more often.
    mixed = (0, 0, 0, 0, 1, 3, 5, 7, 9, 10)
    unlikely = (0, 1, 2, 3)
    return [
        _case(
            draw,
            "seeded-10x9",
            CoverageOracle(matrix(draw, n=10, m=9, tenths=mixed)),
            k=2,
            alpha="1/20",
        ),
        _case(draw, "seeded-table", table(draw, n=9, scenarios=12), k=2, alpha="2/7"),
        _case(
            draw,
            "seeded-20x3",
            CoverageOracle(matrix(draw, n=20, m=3, tenths=unlikely)),
            k=1,
            alpha="3/5",
        ),
        _case(
            draw,
            "seeded-3x24",
            CoverageOracle(matrix(draw, n=3, m=24, tenths=mixed)),
            k=2,
            alpha="1/10",
        ),
    ]


def small_and_larger(
    comparisons: Comparisons,
    cases: Sequence[Case],
    *,
    coverage: bool = False,
    all_tried: bool = True,
) -> Finding:
    """Check a statement on these cases, and then on the larger ones.

    `coverage` is true if the statement is only about coverage. `all_tried` is false if the
    comparisons leave something out even on the small cases.
    """
    check = exhaust if all_tried else sample
    on_small = check(comparisons(cases), cases)
    if on_small.verdict != "holds":
        return on_small
    larger = larger_cases()
    if coverage:
        larger = [case for case in larger if case.is_coverage]
    on_larger = sample(comparisons(larger), larger)
    return together(on_small, uncounted(on_larger))
