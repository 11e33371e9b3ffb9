"""These are the claims of §3 about the covering problem, RASC, and Proposition 4.

There are n sets and m items. An *arc* joins a set j to an item i, and is live with probability
`a[j, i]`. An *outcome* says which arcs are live: `t[j, i]` is 1 or 0. Both arrays have the shape
(n, m). A `table` holds A(m, c), the probability that exactly c items are covered, for each c.

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.

These words come from elsewhere:

    Comparison        states `left relation right`. It is only yielded here; the caller tests it.
    at                names the values at which a comparison is made, to be printed if it fails.
    case              is an instance small enough to check. `case.selections` are its feasible ones.
    points(cases)     yields each case and α with each of `case.subsets`, feasible or not.
    case.cvar         is the true CVaR, worked out from the definition.
    case.oracle       is the code under test, so `oracle.cvar` is an answer that may be wrong.
    case.atoms(x)     is the true distribution of x's reward, as a dict from value to probability.
    ground_set        is V, the set of all the sites.
    exhaust           tests comparisons up to the first that fails, and returns a `Finding`.
    sample            tests comparisons, and reports that they leave some cases out.
    small_and_larger  tests a statement on the cases, and then on samples of larger ones.
    both              checks in numbers and then in symbols. A `lambda` puts off the second check.
    σ                 is the random reward of a selection. CVaR_1 is its mean.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, product
from typing import Any

import numpy as np

from cvarsub.claims.machinery import unknowns
from cvarsub.claims.machinery.cases import Case
from cvarsub.claims.machinery.exhaustive import Comparison, exhaust, for_all_values, points, sample
from cvarsub.claims.machinery.larger import small_and_larger
from cvarsub.claims.machinery.record import Claim, Finding, both
from cvarsub.claims.paper.risk import every_level, formula_of_prop4
from cvarsub.claims.proofs import coverage as coverage_proof, goals
from cvarsub.definitions import subsets
from cvarsub.paper import rasc, risk
from cvarsub.paper.arithmetic import Array
from cvarsub.paper.problem import Selection

MOST = 3
"""The most sets, and the most items, whose 2^(nm) outcomes are summed as polynomials."""

MOST_SETS = 5
"""The most sets for which the gains in one outcome are worked out as polynomials."""


def _symbols(n: int, m: int) -> Array:
    """Make an n by m matrix of unknowns, named a11, a12 and so on."""
    names = " ".join(f"a{j + 1}{i + 1}" for j, i in np.ndindex(n, m))
    return np.array(unknowns.positive(names), object).reshape(n, m)


def _coverage_identities() -> Iterator[Comparison]:
    """Yield comparisons to test that one item's gains are not negative, and never rise with S.

    In one outcome each arc t is 0 or 1, and the item counts 1 − Π(1 − t). Both right sides below
    are products of such t and 1 − t, so they are not negative. σ is a sum over the items.
    """
    for n in range(1, MOST_SETS + 1):
        t = _symbols(n, 1)
        covered = {x: 1 - rasc.miss_probabilities(t, x)[0] for x in subsets(range(n))}
        for x in covered:
            at = {"S": x}
            outside = sorted(set(range(n)) - x)
            missed = math.prod(1 - t[j, 0] for j in x)
            gain = {j: covered[x | {j}] - covered[x] for j in outside}
            for j in outside:
                yield Comparison("a gain", gain[j], "=", t[j, 0] * missed, at=at)
            for j, k in combinations(outside, 2):
                gain_after_k = covered[x | {j, k}] - covered[x | {k}]
                both_hit = t[j, 0] * t[k, 0] * missed
                fall = gain[j] - gain_after_k
                yield Comparison("the fall in a gain", fall, "=", both_hit, at=at)


def _coverage_outcomes(n: int, m: int) -> Iterator[Comparison]:
    """Yield comparisons to test that σ counts the items covered, and is submodular.

    They cover every outcome of n sets and m items.
    """
    selections = subsets(range(n))
    for arcs in product((0, 1), repeat=n * m):
        t = np.reshape(arcs, (n, m))
        # Nothing is random once the outcome is fixed, so CVaR at any α is σ itself.
        values = rasc.CoverageOracle(t).cvar_batch(selections, Fraction(1, 2))
        sigma = dict(zip(selections, values, strict=True))
        for x in selections:
            at = {"t": t.tolist(), "S": x}
            is_covered = t[sorted(x)].any(axis=0)
            union = int(is_covered.sum())
            yield Comparison("σ(S) = the size of the union", sigma[x], "=", union, at=at)
        for x, y in combinations(selections, 2):
            at = {"t": t.tolist(), "S": x, "T": y}
            left = sigma[x | y] + sigma[x & y]
            right = sigma[x] + sigma[y]
            yield Comparison("σ(S ∪ T) + σ(S ∩ T) ≤ σ(S) + σ(T)", left, "≤", right, at=at)


def _coverage_submodular(_: Sequence[Case]) -> Finding:
    """Check that coverage is monotone and submodular, in numbers and in symbols."""
    covered = f"every outcome, with up to {MOST_SETS} sets and any number of items"
    return both(
        exhaust(_coverage_outcomes(n=3, m=2), "every outcome of 3 sets and 2 items"),
        lambda: for_all_values(_coverage_identities(), sizes=f"n ≤ {MOST_SETS}", covered=covered),
    )


def _sum_over_outcomes(a: Array, x: Selection) -> list[Any]:
    """Find P(σ(x) = c) for each c, as a sum over every outcome of the chosen sets' arcs."""
    m = a.shape[1]
    # Each outcome is the items that are hit, with its probability. Each arc doubles the list.
    outcomes: list[tuple[frozenset[int], Any]] = [(frozenset(), 1)]
    for j, i in product(sorted(x), range(m)):
        live = [(hit | {i}, p * a[j, i]) for hit, p in outcomes]
        dead = [(hit, p * (1 - a[j, i])) for hit, p in outcomes]
        outcomes = live + dead
    totals = [0] * (m + 1)
    for hit, p in outcomes:
        totals[len(hit)] += p
    return totals


def _recursion_identities() -> Iterator[Comparison]:
    """Yield comparisons of the recursion with the sum over all outcomes, as polynomials in a_ij."""
    for n, m in product(range(1, MOST + 1), repeat=2):
        a = _symbols(n, m)
        for x in subsets(range(n)):
            table = rasc.count_probabilities(rasc.miss_probabilities(a, x))
            for c, total in enumerate(_sum_over_outcomes(a, x)):
                at = {"n": n, "m": m, "x": x, "c": c}
                yield Comparison("A(m, c) = the sum over outcomes", table[c], "=", total, at=at)


def two_forms(table: Sequence[Any], var: int, alpha: Any) -> tuple[Any, Any]:
    """Work out the two lines of Proposition 4's formula, as printed. Each sum is over c < VaR."""
    shortfall = sum(table[c] * (var - c) for c in range(var))
    first = var - shortfall / alpha
    probability_below = sum(table[c] for c in range(var))
    reward_below = sum(c * table[c] for c in range(var))
    second = var * (1 - probability_below / alpha) + reward_below / alpha
    return first, second


def _formula_identities() -> Iterator[Comparison]:
    """Yield comparisons to test that the formula's two forms, and the code, give a count's CVaR."""
    for shape, var, alpha in every_level():
        at = {"α": alpha}
        table = shape.z.probabilities
        first, second = two_forms(table, var, alpha)
        code = formula_of_prop4(table, alpha)
        count = unknowns.distribution(range(len(table)), table)
        yield Comparison("the first form = the second", first, "=", second, at=at)
        yield Comparison("the first form = (2)", first, "=", risk.cvar(count, alpha), at=at)
        yield Comparison("cvar_of_counts = the first form", code, "=", first, at=at)


def _oracle_is_right(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons of the recursion, the oracle and its batches with the true values."""
    for case, alpha, x in points(cases):
        oracle = case.oracle
        assert isinstance(oracle, rasc.CoverageOracle)
        table = rasc.count_probabilities(rasc.miss_probabilities(oracle.a, x))
        for c in range(oracle.m + 1):
            truth = case.atoms(x).get(Fraction(c), 0)
            yield Comparison(
                "A(m, c) = P(σ = c)", table[c], "=", truth, case=case, at={"x": x, "c": c}
            )
        at = {"α": alpha, "x": x}
        answer = oracle.cvar(x, alpha)
        yield Comparison("the oracle = (2)", answer, "=", case.cvar(x, alpha), case=case, at=at)
        batch = oracle.cvar_with_each(x, oracle.ground_set - x, alpha)
        for j, answer in batch.items():
            at = {"α": alpha, "x": x | {j}}
            truth = case.cvar(x | {j}, alpha)
            yield Comparison("the oracle, in a batch, = (2)", answer, "=", truth, case=case, at=at)


def _prop4(cases: Sequence[Case]) -> Finding:
    """Check the oracle in numbers, and then the recursion and the formula in symbols."""
    covered = (
        f"the recursion is the sum over all outcomes, as polynomials in a_ij, for up to "
        f"{MOST} sets and {MOST} items"
    )
    forms = f"both forms of the formula equal (2), for {unknowns.EVERY_DISTRIBUTION}"
    return both(
        small_and_larger(_oracle_is_right, cases, coverage=True),
        lambda: for_all_values(_recursion_identities(), sizes=f"n, m ≤ {MOST}", covered=covered),
        lambda: for_all_values(_formula_identities(), sizes=unknowns.SIZES, covered=forms),
    )


def _operations(n: int, m: int) -> int:
    """Count the sums, differences and products in one call of the oracle, with all n sets.

    We run the oracle's code on a kind of fraction that counts what is done to it.
    """
    count = 0

    def counting(operation: Callable[[Any, Any], Any]) -> Any:
        def method(self: Fraction, other: Any) -> Any:
            # `nonlocal` lets this inner function change the `count` of `_operations`.
            nonlocal count
            count += 1
            answer = operation(self, other)
            # A fraction answers so when the other side is an array, which then does the work.
            if answer is NotImplemented:
                return answer
            return Counted(answer)

        return method

    # Python calls these methods for +, − and ×. Those with an r serve the right-hand side.
    class Counted(Fraction):
        __add__ = counting(Fraction.__add__)
        __radd__ = counting(Fraction.__radd__)
        __sub__ = counting(Fraction.__sub__)
        __rsub__ = counting(Fraction.__rsub__)
        __mul__ = counting(Fraction.__mul__)
        __rmul__ = counting(Fraction.__rmul__)

    a = np.full((n, m), Counted(1, 2), object)
    miss = rasc.miss_probabilities(a, frozenset(range(n)))
    # `[:, None]` makes one column, which is a batch of one selection.
    table = rasc.count_probabilities(miss[:, None])
    rasc.cvar_of_counts(table, Fraction(1, 2))
    return count


def _few_operations(sizes: Sequence[int]) -> Iterator[Comparison]:
    """Yield comparisons to test the count of operations, with these sizes for n and for m."""
    what = "the operations ≤ 4(nm + m²)"
    for n, m in product(sizes, repeat=2):
        allowed = 4 * (n * m + m * m)
        yield Comparison(what, _operations(n, m), "≤", allowed, at={"n": n, "m": m})


def _prop4_time(_: Sequence[Case]) -> Finding:
    """Count the operations at a few sizes. The factor 4 is a constant for the O(·) to hide."""
    sizes = (2, 4, 8, 16, 32)
    listed = ", ".join(map(str, sizes))
    finding = sample(_few_operations(sizes), f"n and m from {listed}")
    return finding.noting(
        "The check counts the sums, differences and products, and allows 4(nm + m²) of them. "
        "No count at a few sizes can prove a rate of growth."
    )


CLAIMS = (
    Claim(
        "coverage-submodular",
        "§3, before (14)",
        "In every outcome, adding a site never lowers the number of items covered, and a site "
        "adds no more to a larger selection than to a smaller one within it.",
        chapter="08-rasc",
        stated="holds",
        check=_coverage_submodular,
        on="none",
    ),
    Claim(
        "prop4",
        "Proposition 4",
        "The recursion of Proposition 4 gives the probability of each number of items covered. "
        "Either form of its formula then gives the CVaR of that number.",
        chapter="08-rasc",
        stated="holds",
        check=_prop4,
        on="coverage",
        proof=coverage_proof.PROOF,
        goal=goals.PROP4,
        caveat=coverage_proof.TAKEN_ON_TRUST,
    ),
    Claim(
        "prop4-time",
        "Proposition 4",
        "With n sites and m items, one call of the oracle takes O(nm + m²) operations.",
        chapter="08-rasc",
        stated="holds",
        check=_prop4_time,
        on="none",
    ),
)
