"""These claims compare the code that users run with the exact code of `paper`.

The other claims run in fractions. These show that nothing changes when the numbers are floats, or
when a function of `paper` is replaced by its *fast twin*, which does the same job more quickly.

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.

These words come from elsewhere:

    Comparison       states `left relation right`. It is only yielded here; the caller tests it.
    batched          is the module of oracles that score a whole *batch* of selections in one call.
    at               names the values at which a comparison is made, to be printed if it fails.
    cut.at(x)        is the right side of a cut at the selection x.
    case             is an instance small enough to check. `case.selections` are its feasible ones.
    points(cases)    yields each case and α with each of `case.subsets`, feasible or not.
    case.cvar        is the true CVaR, worked out from the definition.
    case.oracle      is the code under test, so `oracle.cvar` is an answer that may be wrong.
    case.remembered  is the oracle under test, with its answers kept to save time.
    ground_set       is V, the set of all the sites.
    one_more         lists the selections x + e_j, which add one site j to x.
    sample           tests comparisons, and reports that they leave some cases out.
"""

import random
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from cvarsub import definitions
from cvarsub.beyond import batched, fast_lifting, oracles
from cvarsub.beyond.tail_cut import tail_cut
from cvarsub.claims.machinery import larger
from cvarsub.claims.machinery.cases import Case, built_in_cases, coverage_case
from cvarsub.claims.machinery.exhaustive import Comparison, one_more, points, sample
from cvarsub.claims.machinery.record import Claim
from cvarsub.claims.paper.lifting import all_lifted, greedy_passes
from cvarsub.inputs.instance import Instance
from cvarsub.paper import cuts, lifting, risk
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import DistributionOracle, FeasibleSet, Selection
from cvarsub.paper.rasc import CoverageOracle

CHAPTER = "manual/verify"
_LEVELS = ("1/1000000", "1/20", "1/4", "1/2", "9/10", "999/1000", "1")
"""The risk levels to try. They include both extremes, where rounding does the most harm."""


def near(what: str, got: Any, truth: Any, case: Case | None, at: Mapping[str, Any]) -> Comparison:
    """Return a comparison which says that the float `got` is close to the exact `truth`.

    It may be off by one part in 10⁹, or by 10⁻⁹ if that is more.
    """
    error = abs(Fraction(got) - truth)
    tolerance = Fraction(max(abs(truth), 1), 10**9)
    at = {**at, "found": got, "exact": truth}
    return Comparison(f"the error in {what} ≤ rounding", error, "≤", tolerance, case=case, at=at)


def in_floats(case: Case) -> DistributionOracle:
    """Return the case's oracle, built from floats."""
    oracle = oracles.in_floats(case.oracle)
    assert isinstance(oracle, DistributionOracle)
    return oracle


def _greedy(case: Case, cut: Cut, incumbent: Selection, alpha: Fraction) -> Iterator[Comparison]:
    """Yield comparisons to test that this is a cut of Algorithm 2.

    Rounding may settle a tie either way.
    """
    at = {"α": alpha, "x̄": incumbent}
    yield near(
        "the constant of (12)",
        got=cut.constant,
        truth=case.cvar(incumbent, alpha),
        case=case,
        at=at,
    )
    for step in greedy_passes(case, cut, incumbent, alpha):
        yield near(
            "J's δ̄", got=step.coefficient, truth=step.true_coefficient, case=case, at=step.at
        )
        yield near(
            "the least δ̄ on offer",
            got=step.coefficient,
            truth=step.least_on_offer,
            case=case,
            at=step.at,
        )
    yield all_lifted(case, cut, incumbent, alpha)


def _risk_in_floats(case: Case, alpha: Fraction, x: Selection) -> Iterator[Comparison]:
    """Yield comparisons to test the CVaR and both quantiles of x, in floats."""
    at = {"α": alpha, "x": x}
    oracle = in_floats(case)
    level = float(alpha)
    z = oracle.distribution(x)
    exact = case.distribution(x)
    truth = case.cvar(x, alpha)
    yield near("the oracle", got=oracle.cvar(x, level), truth=truth, case=case, at=at)
    yield near("(2)", got=risk.cvar(z, level), truth=truth, case=case, at=at)
    yield near(
        "VaR", got=risk.lower_var(z, level), truth=risk.lower_var(exact, alpha), case=case, at=at
    )
    if alpha < 1:
        yield near(
            "(1)",
            got=risk.upper_var(z, level),
            truth=risk.upper_var(exact, alpha),
            case=case,
            at=at,
        )


def _cuts_in_floats(case: Case, alpha: Fraction, x: Selection) -> Iterator[Comparison]:
    """Yield comparisons to test each family's cut at x, in floats.

    A cut is linear, so it is enough to compare it at x, and at x with each site added.
    """
    oracle = in_floats(case)
    level = float(alpha)
    for family in (cuts.expectation_cut, cuts.lshaped_cut, tail_cut):
        cut = family(oracle, x, level)
        exact = family(case.oracle, x, alpha)
        for y in (x, *one_more(oracle.ground_set, x)):
            at = {"α": alpha, "x": x, "y": y}
            yield near(f"the {cut.family} cut", got=cut.at(y), truth=exact.at(y), case=case, at=at)
    yield from _greedy(case, lifting.greedy_lifted_cut(oracle, x, level), x, alpha)


def _rare_misses() -> Case:
    """Make sets that miss an item with chances below 1e-9, and an α at which those chances matter.

    They are powers of 2, so that the floats hold the very same problem as the fractions do.
    """
    rare = Fraction(1, 2**31)  # about 5e-10
    rarer = Fraction(1, 2**40)  # about 1e-12
    half = Fraction(1, 2)
    a: list[list[Fraction | int]] = [
        [1 - rare, 1 - rarer, 0],
        [half, 1 - rare, 1 - rare],
        [rarer, 0, 1 - rarer],
        [1, rare, half],
    ]
    alphas = [str(alpha) for alpha in (3 * rare, rare / 3, rarer / 3, rare**2 / 3)]
    return coverage_case("rare misses", a, k=2, alphas=alphas)


def _floats() -> Iterator[Comparison]:
    """Yield comparisons to test the risk measures and the cuts in floats, on every case."""
    for case, alpha, x in points([*built_in_cases(), *larger.larger_cases(), _rare_misses()]):
        yield from _risk_in_floats(case, alpha, x)
        yield from _cuts_in_floats(case, alpha, x)


def _batches(rows: int, m: int) -> list[list[int]]:
    """List the batches to try with m items. Each batch is a list of positions of rows."""
    # Each row goes alone, because the code drops the items that a batch leaves in no doubt.
    batches = [[row] for row in range(rows)]
    # Then they all go together. Long rows are repeated until they spill into a second block.
    # Short rows would need too many repeats for that.
    size = rows
    if m > 8:
        size = batched.BLOCK_CELLS // m + 33
    batches.append([position % rows for position in range(size)])
    return batches


def _misses_agree(rows: list[list[Fraction]]) -> Iterator[Comparison]:
    """Yield comparisons to test the batched CVaR of these rows.

    A row has the chance that each item is missed.
    """
    m = len(rows[0])
    misses = np.array(rows, float)
    counts = [list(enumerate(definitions.counts(row))) for row in rows]
    for alpha in map(Fraction, _LEVELS):
        truths = [definitions.cvar(outcomes, alpha) for outcomes in counts]
        for batch in _batches(len(rows), m):
            values = batched.cvar_of_misses(misses[batch], float(alpha)).tolist()
            # A row that is repeated is checked once for each different answer that it got.
            answers = set(zip(batch, values, strict=True))
            for row, value in sorted(answers):
                at = {"α": alpha, "items": m, "row": row + 1, "rows": len(batch)}
                yield near("the batched oracle", got=value, truth=truths[row], case=None, at=at)


def _batched_misses() -> Iterator[Comparison]:
    """Yield comparisons to test the oracle of RASC that scores many selections in one call.

    That oracle sees a selection only as a row, with the chance that each item is missed. So we draw
    such rows directly.
    """
    draw = random.Random(0)
    # A row takes each of its chances from one of these menus, where 3 stands for 3/10. With the
    # first, every item is surely covered or surely missed. With the last, it may have any chance.
    menus = ((0, 10), (0, 0, 1, 10), (0, 9, 10, 10), (5,), (1,), range(11))
    # The shortest rows try the ends of the recursion. The longest let it leave out counts that are
    # too high to be in the tail. The exact sizes do not matter.
    for m in (1, 2, 3, 8, 19, 45):
        rows = []
        for menu in menus:
            rows.append([Fraction(draw.choice(menu), 10) for _ in range(m)])
        yield from _misses_agree(rows)


def _batched_outcomes() -> Iterator[Comparison]:
    """Yield comparisons to test the batched form of the linear program (5).

    The scenarios are few or many, and equally likely or not.
    """
    draw = random.Random(0)
    for count, heaviest in ((1, 1), (4, 1), (7, 1), (300, 1), (2, 9), (7, 9), (300, 9)):
        weights = [draw.randint(1, heaviest) for _ in range(count)]
        chances = [Fraction(weight, sum(weights)) for weight in weights]
        rows = []
        for _ in range(3):
            rows.append([draw.randint(-count, count) for _ in chances])
        for alpha in map(Fraction, _LEVELS):
            outcomes = np.array(rows, float)
            probabilities = np.array(chances, float)
            values = batched.cvar_of_outcomes(outcomes, probabilities, float(alpha)).tolist()
            for row, value in zip(rows, values, strict=True):
                truth = definitions.cvar(zip(row, chances, strict=True), alpha)
                yield near(
                    "the batched (5)",
                    got=value,
                    truth=truth,
                    case=None,
                    at={"α": alpha, "scenarios": count},
                )


def _nearly_ranked(seed: int) -> Case:
    """Draw sets that can be ranked, spoil 0, 2 or 4 of their entries, and shuffle them.

    Sets are *ranked* if each covers every item at least as well as the one before.
    """
    draw = random.Random(seed)
    if seed < 3:  # Large cases are slow, so there is only one for each number of spoiled entries.
        n = 10
        m = 4
    else:
        n = draw.randint(2, 5)
        m = draw.randint(1, 3)
    drawn = np.array(larger.matrix(draw, n, m, range(10)), object)
    a = np.sort(drawn, axis=0).tolist()
    spoiled = 2 * (seed % 3)
    for _ in range(spoiled):
        probability = Fraction(draw.randrange(11), 10)
        row = draw.choice(a)
        row[draw.randrange(m)] = probability
    draw.shuffle(a)

    oracle = CoverageOracle(a)
    alpha = Fraction(draw.choice(_LEVELS[1:]))
    case = Case(Instance(oracle, title=f"seed {seed}"), FeasibleSet(n), [alpha], most=0)
    case.subsets = [frozenset(), frozenset({draw.randrange(n)}), oracle.ground_set]
    return case


def _overtaken() -> Case:
    """Make sets that look ranked, but are not.

    By their sums, set 3 comes before set 5. But set 1 already has item 1, so beside it set 5 adds
    less. Comparing each pass's winner with its runner-up would not show that. Only a real test of
    the ranking does.
    """
    rows = ("1 0 0", "0 0 0", "0 .3 0", "0 .4 0", ".9 0 .29", "1 1 1")
    case = coverage_case("overtaken", [row.split() for row in rows], k=1, alphas=["1"])
    case.subsets = [frozenset({0})]
    return case


def _fast_lifting() -> Iterator[Comparison]:
    """Yield comparisons of fast lifting with Algorithm 2, in fractions and in floats."""
    seeded = [_nearly_ranked(seed) for seed in range(48)]
    for case, alpha, x in points([_overtaken(), *seeded]):
        at = {"α": alpha, "x̄": x}
        fast = fast_lifting.fast_lifted_cut(case.oracle, x, alpha)
        slow = lifting.greedy_lifted_cut(case.remembered, x, alpha)
        fast_order = tuple(fast.coefficients)
        slow_order = tuple(slow.coefficients)
        yield Comparison(
            "the order = that of Algorithm 2", fast_order, "=", slow_order, case=case, at=at
        )
        yield Comparison("the cut = that of Algorithm 2", fast, "=", slow, case=case, at=at)
        quick_oracle = fast_lifting.quickened(in_floats(case))
        quick_cut = fast_lifting.fast_lifted_cut(quick_oracle, x, float(alpha))
        yield from _greedy(case, quick_cut, x, alpha)


CLAIMS = (
    Claim(
        "floats",
        "Manual",
        "Not from the paper: in floats, the oracles, VaR and the cuts agree with the exact ones, "
        "to one part in a billion.",
        chapter=CHAPTER,
        stated="holds",
        check=lambda _: sample(
            _floats(), "the built-in cases, the larger ones, and chances of a miss below 1e-9"
        ),
        on="none",
    ),
    Claim(
        "batched",
        "Manual",
        "Not from the paper: the oracles that take thousands of selections at once agree with the "
        "definition of CVaR, to one part in a billion.",
        chapter=CHAPTER,
        stated="holds",
        check=lambda _: sample(
            chain(_batched_misses(), _batched_outcomes()),
            "seeded rows of up to 45 items, or 300 scenarios",
        ),
        on="none",
    ),
    Claim(
        "fast-lifting",
        "Manual",
        "Not from the paper: the quick way for sites that can be ranked gives the same cut as "
        "Algorithm 2, and is not taken where it would give another.",
        chapter=CHAPTER,
        stated="holds",
        check=lambda _: sample(_fast_lifting(), "49 matrices that are ranked, or nearly so"),
        on="none",
    ),
)
