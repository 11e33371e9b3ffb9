"""These are the claims about VaR and CVaR themselves, as §1 defines them.

Here `z` is a distribution, and an *atom* is one of its values with its probability. Most statements
are checked twice: in numbers on the cases, and in symbols on every `unknowns.Shape`.

These words come from elsewhere:

    Comparison        states `left relation right`. It is only yielded here; the caller tests it.
    at                names the values at which a comparison is made, to be printed if it fails.
    case              is an instance small enough to check. `case.selections` are its feasible ones.
    points(cases)     yields each case and α with each of `case.subsets`, feasible or not.
    case.cvar         is the true CVaR, worked out from the definition.
    case.remembered   is the oracle under test, with its answers kept to save time.
    shape             is a distribution in symbols. It stands for all with that many values.
    exhaust           tests comparisons up to the first that fails, and returns a `Finding`.
    small_and_larger  tests a statement on the cases, and then on samples of larger ones.
    both              checks in numbers and then in symbols. A `lambda` puts off the second check.
    corrected         needs the printed statement to fail, and its repair to hold.
    σ                 is the random reward of a selection. CVaR_1 is its mean.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, product
from typing import Any

import numpy as np

from cvarsub.claims.machinery import unknowns
from cvarsub.claims.machinery.cases import Case, two_coins
from cvarsub.claims.machinery.exhaustive import (
    At,
    Comparison,
    exhaust,
    for_all_values,
    look_for_counterexample,
    points,
)
from cvarsub.claims.machinery.larger import small_and_larger
from cvarsub.claims.machinery.record import Claim, Finding, both, corrected, together
from cvarsub.paper import rasc, risk, scenarios
from cvarsub.paper.risk import Distribution


def for_every_distribution(comparisons: Iterator[Comparison]) -> Finding:
    """Check comparisons that run through `unknowns.shapes`."""
    return for_all_values(comparisons, sizes=unknowns.SIZES, covered=unknowns.EVERY_DISTRIBUTION)


def every_level() -> Iterator[tuple[unknowns.Shape, int, Any]]:
    """Yield every shape of distribution with each of its `levels`: the position of VaR, and α."""
    for shape in unknowns.shapes():
        for position, alpha in shape.levels():
            yield shape, position, alpha


def var_as_printed(z: Distribution, alpha: Any) -> Any:
    """Return VaR as the upper quantile (1), or the words "no maximum" where it is infinite."""
    var = risk.upper_var(z, alpha)
    if isinstance(var, float) and math.isinf(var):
        return "no maximum"
    return var


def _quantiles_agree(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test that the upper quantile (1) is always the lower quantile.

    The paper assumes so, and some of these comparisons fail.
    """
    for case, alpha, x in points(cases):
        z = case.distribution(x)
        upper = var_as_printed(z, alpha)
        lower = risk.lower_var(z, alpha)
        yield Comparison(
            "(1) = the lower quantile", upper, "=", lower, case=case, at={"α": alpha, "x": x}
        )


def _quantiles(z: Distribution, alpha: Any, case: Case | None, at: At) -> Iterator[Comparison]:
    """Yield comparisons of each quantile with its own definition, and then with the other."""
    # If any η attains a quantile then a value of Z does, so only the values need be tried.
    at_most = list(accumulate(z.probabilities))  # P(Z ≤ η), for each value η
    at_least = list(accumulate(reversed(z.probabilities)))[::-1]  # P(Z ≥ η)
    reached = [eta for eta, p in zip(z.values, at_most, strict=True) if p >= alpha]
    assured = [eta for eta, p in zip(z.values, at_least, strict=True) if p >= 1 - alpha]
    largest_assured = "no maximum" if alpha == 1 else assured[-1]
    lower = risk.lower_var(z, alpha)
    upper = var_as_printed(z, alpha)
    yield Comparison("lower_var = its definition", lower, "=", reached[0], case=case, at=at)
    yield Comparison("upper_var = (1)", upper, "=", largest_assured, case=case, at=at)
    if alpha not in at_most:
        yield Comparison(
            "off the steps, (1) = the lower quantile", upper, "=", lower, case=case, at=at
        )
    elif alpha != 1:
        at_lower = risk.cvar_objective(z, alpha, lower)
        at_upper = risk.cvar_objective(z, alpha, upper)
        yield Comparison(
            "(2) is the same at both quantiles", at_lower, "=", at_upper, case=case, at=at
        )


def _quantiles_in_numbers(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test both quantiles on the cases."""
    for case, alpha, x in points(cases):
        yield from _quantiles(case.distribution(x), alpha, case, {"α": alpha, "x": x})


def _quantiles_in_symbols() -> Iterator[Comparison]:
    """Yield comparisons to test both quantiles on every shape of distribution."""
    for shape, _, alpha in every_level():
        yield from _quantiles(shape.z, alpha, case=None, at={"α": alpha})


def _var(cases: Sequence[Case]) -> Finding:
    """Check that the two quantiles can differ, and that the repair says when they do."""
    printed = look_for_counterexample(_quantiles_agree, cases, known=two_coins())
    numeric = exhaust(_quantiles_in_numbers(cases), cases)
    repaired = both(numeric, lambda: for_every_distribution(_quantiles_in_symbols()))
    return corrected(printed, repaired)


def _tail_mean(z: Distribution, alpha: Any, truth: Any, case: Any, at: At) -> Iterator[Comparison]:
    """Yield comparisons to test the tail, which is the worst α of the outcomes.

    It must take α in all, and no more of an atom than there is. Its mean must be `truth`.
    """
    tail = risk.tail(z, alpha)
    total = sum(part for _, part in tail)
    yield Comparison("the tail's probability = α", total, "=", alpha, case=case, at=at)
    for (_, part), whole in zip(tail, z.probabilities, strict=False):
        yield Comparison("0 ≤ a part of the tail", 0, "≤", part, case=case, at=at)
        yield Comparison("a part of the tail ≤ its atom", part, "≤", whole, case=case, at=at)
    mean = sum(value * part for value, part in tail) / alpha
    yield Comparison("the tail's mean = (2)", mean, "=", truth, case=case, at=at)


def _forms(z: Distribution, alpha: Any, truth: Any, case: Any, at: At) -> Iterator[Comparison]:
    """Yield comparisons of three ways to compute CVaR with `truth`.

    They are the CVaR formula (2), the mean of the tail and the linear program (5).
    """
    yield Comparison("risk.cvar = (2)", risk.cvar(z, alpha), "=", truth, case=case, at=at)
    # The maximizer of the CVaR formula (2), with w_i = (η − σ_i)₊, is feasible in the linear
    # program (5). The parts of the tail are feasible in its dual. The two values agree, so both are
    # optimal.
    yield from _tail_mean(z, alpha, truth, case, at)
    # The outcomes go in with the best first, so that the code has to sort them.
    outcomes = np.array([z.values[::-1]], object)
    probabilities = np.array(z.probabilities[::-1], object)
    dual = scenarios.cvar_of_outcomes(outcomes, probabilities, alpha)[0]
    yield Comparison("(5) = (2)", dual, "=", truth, case=case, at=at)


def _cvar_of_numbers(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test each way to compute CVaR, and the oracle, on the cases."""
    for case, alpha, x in points(cases):
        at = {"α": alpha, "x": x}
        truth = case.cvar(x, alpha)
        yield from _forms(case.distribution(x), alpha, truth, case, at)
        yield Comparison(
            "the oracle = (2)", case.remembered.cvar(x, alpha), "=", truth, case=case, at=at
        )


def _cvar_of_symbols() -> Iterator[Comparison]:
    """Yield comparisons to test that no η beats VaR in the CVaR formula (2).

    They also test that every way to compute CVaR gives that maximum.
    """
    for shape, position, alpha in every_level():
        z = shape.z
        at = {"α": alpha}
        var = z.values[position]
        below_var = list(z)[:position]
        shortfall = sum(p * (var - value) for value, p in below_var)
        best = var - shortfall / alpha
        for eta in shape.etas():
            objective = risk.cvar_objective(z, alpha, eta)
            yield Comparison("(2) is largest at VaR", objective, "≤", best, at={**at, "η": eta})
        yield from _forms(z, alpha, truth=best, case=None, at=at)
        # Proposition 4 is about counts, so give the same probabilities to 0, 1, 2, and so on.
        counts = unknowns.distribution(map(Fraction, range(len(z.values))), z.probabilities)
        formula = formula_of_prop4(z.probabilities, alpha)
        yield Comparison("Proposition 4 = (2)", formula, "=", risk.cvar(counts, alpha), at=at)


def _cvar(cases: Sequence[Case]) -> Finding:
    """Check that the ways to compute CVaR agree, in numbers and in symbols."""
    numeric = small_and_larger(_cvar_of_numbers, cases)
    return both(numeric, lambda: for_every_distribution(_cvar_of_symbols()))


def formula_of_prop4(probabilities: Sequence[Any], alpha: Any) -> Any:
    """Return the code's CVaR for a count that is 0, 1, 2, … with these probabilities."""
    one_column = np.array(probabilities, object)[:, None]
    return rasc.cvar_of_counts(one_column, alpha)[0]


def conditional_mean(z: Distribution, alpha: Any) -> Any:
    """Return E[Z | Z ≤ VaR_α], with VaR as the upper quantile (1)."""
    var = risk.upper_var(z, alpha)
    atoms = [(value, p) for value, p in z if value <= var]
    probability = sum(p for _, p in atoms)
    return sum(value * p for value, p in atoms) / probability


def _is_conditional_mean(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test that CVaR is the mean of all the outcomes at or below VaR.

    The paper says so, and some of these comparisons fail.
    """
    for case, alpha, x in points(cases):
        mean = conditional_mean(case.distribution(x), alpha)
        truth = case.cvar(x, alpha)
        yield Comparison(
            "E[σ | σ ≤ VaR] = (2)", mean, "=", truth, case=case, at={"α": alpha, "x": x}
        )


def _tail_mean_in_numbers(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test that CVaR is the mean of the tail, on the cases."""
    for case, alpha, x in points(cases):
        truth = case.cvar(x, alpha)
        yield from _tail_mean(case.distribution(x), alpha, truth, case, {"α": alpha, "x": x})


def _tail_mean_in_symbols() -> Iterator[Comparison]:
    """Yield comparisons to test that CVaR is the mean of the tail, on every shape."""
    for shape, _, alpha in every_level():
        cvar = risk.cvar(shape.z, alpha)
        yield from _tail_mean(shape.z, alpha, truth=cvar, case=None, at={"α": alpha})


def _conditional(cases: Sequence[Case]) -> Finding:
    """Check that CVaR is not always the conditional mean, but is the mean of the tail."""
    printed = look_for_counterexample(_is_conditional_mean, cases, known=two_coins())
    numeric = exhaust(_tail_mean_in_numbers(cases), cases)
    repaired = both(numeric, lambda: for_every_distribution(_tail_mean_in_symbols()))
    return corrected(printed, repaired)


def _superadditive() -> Iterator[Comparison]:
    """Yield comparisons to test that CVaR(Y) + CVaR(Z) ≤ CVaR(Y + Z).

    A reward has a value for each of three scenarios.
    """
    chances = (Fraction(1, 6), Fraction(1, 3), Fraction(1, 2))
    rewards = list(product(range(3), repeat=3))
    possible_sums = list(product(range(5), repeat=3))
    what = "CVaR(Y) + CVaR(Z) ≤ CVaR(Y + Z)"
    for alpha in (Fraction(1, 4), Fraction(1, 2), Fraction(9, 10)):
        cvar = {}
        for reward in possible_sums:
            distribution = Distribution(zip(reward, chances, strict=True))
            cvar[reward] = risk.cvar(distribution, alpha)
        for y, z in product(rewards, repeat=2):
            total = tuple(y_i + z_i for y_i, z_i in zip(y, z, strict=True))
            at = {"α": alpha, "Y": list(y), "Z": list(z)}
            yield Comparison(what, cvar[y] + cvar[z], "≤", cvar[total], at=at)


def _shift_and_scale() -> Iterator[Comparison]:
    """Yield comparisons to test that CVaR follows a shift, and a change of scale.

    For any c > 0, CVaR(Z + c) = CVaR(Z) + c and CVaR(cZ) = c CVaR(Z).
    """
    for shape, _, alpha in every_level():
        z = shape.z
        c = shape.spare
        at = {"α": alpha}
        cvar = risk.cvar(z, alpha)
        shifted = unknowns.distribution([value + c for value in z.values], z.probabilities)
        yield Comparison("CVaR follows Z + c", risk.cvar(shifted, alpha), "=", cvar + c, at=at)
        scaled = unknowns.distribution([c * value for value in z.values], z.probabilities)
        yield Comparison("CVaR follows cZ", risk.cvar(scaled, alpha), "=", c * cvar, at=at)


def _coherent(_: Sequence[Case]) -> Finding:
    """Check how CVaR treats sums, shifts and changes of scale."""
    sums = exhaust(_superadditive(), "all pairs of rewards from {0, 1, 2} in three scenarios")
    covered = f"shift and scale, for {unknowns.EVERY_DISTRIBUTION}"
    return together(sums, for_all_values(_shift_and_scale(), sizes=unknowns.SIZES, covered=covered))


CLAIMS = (
    Claim(
        "var",
        "§1, (1)",
        "VaR as (1) defines it is the same number as the lower quantile, which the proof of "
        "Proposition 4 uses: the smallest η with P(σ ≤ η) ≥ α.",
        chapter="02-risk",
        stated="corrected",
        check=_var,
        repair="VaR as (1) defines it equals the lower quantile, the smallest η with P(σ ≤ η) ≥ "
        "α, unless that probability is exactly α. Then (1) is the next value up, or has no "
        "maximum if α = 1. Where both exist, they give the same CVaR.",
    ),
    Claim(
        "cvar",
        "§1, (2) and (5)",
        "Four ways to compute CVaR give the same number: the mean of the worst α of the outcomes, "
        "the maximum in (2), the linear program (5), and the formula of Proposition 4.",
        chapter="02-risk",
        stated="holds",
        check=_cvar,
    ),
    Claim(
        "cvar-conditional",
        "§1, after (2)",
        "CVaR is the mean of all the outcomes that are at or below VaR.",
        chapter="02-risk",
        stated="corrected",
        check=_conditional,
        repair="CVaR is the mean of the worst α of the outcomes. Of the probability at VaR "
        "itself, it takes only as much as brings the total to α.",
    ),
    Claim(
        "coherent",
        "§1",
        "Add a constant to a reward, or multiply it by a positive number, and its CVaR does the "
        "same. The CVaR of a sum of two rewards is at least the sum of their CVaRs. With the "
        "claim monotone, this is what coherent means.",
        chapter="02-risk",
        stated="holds",
        check=_coherent,
        on="none",
    ),
)
