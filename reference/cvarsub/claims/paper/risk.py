"""These are the claims about VaR and CVaR themselves: equations (1) and (2) of §1.

Here `z` is a distribution, and an *atom* is one of its values with its probability. Most statements
are checked twice: in numbers on the cases, and in symbols on every `unknowns.Shape`.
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
    return for_all_values(comparisons, unknowns.SIZES, unknowns.EVERY_DISTRIBUTION)


def every_level() -> Iterator[tuple[unknowns.Shape, int, Any]]:
    """Yield every shape of distribution with each of its `levels`: the position of VaR, and α."""
    for shape in unknowns.shapes():
        for position, alpha in shape.levels():
            yield shape, position, alpha


def var_as_printed(z: Distribution, alpha: Any) -> Any:
    """Return the VaR of (1), or the words "no maximum" where it is infinite."""
    var = risk.upper_var(z, alpha)
    if isinstance(var, float) and math.isinf(var):
        return "no maximum"
    return var


def _quantiles_agree(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Check what the paper assumes, that (1) is always the lower quantile."""
    for case, alpha, x in points(cases):
        z = case.distribution(x)
        upper = var_as_printed(z, alpha)
        lower = risk.lower_var(z, alpha)
        yield Comparison("(1) = the lower quantile", upper, "=", lower, case, {"α": alpha, "x": x})


def _quantiles(z: Distribution, alpha: Any, case: Case | None, at: At) -> Iterator[Comparison]:
    """Check each quantile against its own definition, and then against the other."""
    # If any η attains a quantile then a value of Z does, so only the values need be tried.
    at_most = list(accumulate(z.probabilities))  # P(Z ≤ η), for each value η
    at_least = list(accumulate(reversed(z.probabilities)))[::-1]  # P(Z ≥ η)
    reached = [eta for eta, p in zip(z.values, at_most, strict=True) if p >= alpha]
    assured = [eta for eta, p in zip(z.values, at_least, strict=True) if p >= 1 - alpha]
    largest_assured = "no maximum" if alpha == 1 else assured[-1]
    lower = risk.lower_var(z, alpha)
    upper = var_as_printed(z, alpha)
    yield Comparison("lower_var = its definition", lower, "=", reached[0], case, at)
    yield Comparison("upper_var = (1)", upper, "=", largest_assured, case, at)
    if alpha not in at_most:
        yield Comparison("off the steps, (1) = the lower quantile", upper, "=", lower, case, at)
    elif alpha != 1:
        at_lower = risk.cvar_objective(z, alpha, lower)
        at_upper = risk.cvar_objective(z, alpha, upper)
        yield Comparison("(2) is the same at both quantiles", at_lower, "=", at_upper, case, at)


def _quantiles_in_numbers(cases: Sequence[Case]) -> Iterator[Comparison]:
    for case, alpha, x in points(cases):
        yield from _quantiles(case.distribution(x), alpha, case, {"α": alpha, "x": x})


def _quantiles_in_symbols() -> Iterator[Comparison]:
    for shape, _, alpha in every_level():
        yield from _quantiles(shape.z, alpha, None, {"α": alpha})


def _var(cases: Sequence[Case]) -> Finding:
    printed = look_for_counterexample(_quantiles_agree, cases, two_coins())
    numeric = exhaust(_quantiles_in_numbers(cases), cases)
    repaired = both(numeric, lambda: for_every_distribution(_quantiles_in_symbols()))
    return corrected(printed, repaired)


def _tail_mean(z: Distribution, alpha: Any, truth: Any, case: Any, at: At) -> Iterator[Comparison]:
    """Check that the tail takes α in all, no more of an atom than there is, and has mean CVaR."""
    tail = risk.tail(z, alpha)
    total = sum(part for _, part in tail)
    yield Comparison("the tail's probability = α", total, "=", alpha, case, at)
    for (_, part), whole in zip(tail, z.probabilities, strict=False):
        yield Comparison("0 ≤ a part of the tail", 0, "≤", part, case, at)
        yield Comparison("a part of the tail ≤ its atom", part, "≤", whole, case, at)
    mean = sum(value * part for value, part in tail) / alpha
    yield Comparison("the tail's mean = (2)", mean, "=", truth, case, at)


def _forms(z: Distribution, alpha: Any, truth: Any, case: Any, at: At) -> Iterator[Comparison]:
    """Check that (2), the mean of the tail and (5) all give the true CVaR."""
    yield Comparison("risk.cvar = (2)", risk.cvar(z, alpha), "=", truth, case, at)
    # The maximizer of (2), with w_i = (η − σ_i)₊, is feasible in (5). The parts of the tail are
    # feasible in its dual. The two values agree, so both are optimal.
    yield from _tail_mean(z, alpha, truth, case, at)
    # The outcomes go in with the best first, so that the code has to sort them.
    outcomes = np.array([z.values[::-1]], object)
    probabilities = np.array(z.probabilities[::-1], object)
    dual = scenarios.cvar_of_outcomes(outcomes, probabilities, alpha)[0]
    yield Comparison("(5) = (2)", dual, "=", truth, case, at)


def _cvar_of_numbers(cases: Sequence[Case]) -> Iterator[Comparison]:
    for case, alpha, x in points(cases):
        at = {"α": alpha, "x": x}
        truth = case.cvar(x, alpha)
        yield from _forms(case.distribution(x), alpha, truth, case, at)
        yield Comparison("the oracle = (2)", case.remembered.cvar(x, alpha), "=", truth, case, at)


def _cvar_of_symbols() -> Iterator[Comparison]:
    """Check that no η beats VaR in (2), and that every way to compute CVaR gives that maximum."""
    for shape, position, alpha in every_level():
        z = shape.z
        at = {"α": alpha}
        var = z.values[position]
        below_var = list(z)[:position]
        shortfall = sum(p * (var - value) for value, p in below_var)
        best = var - shortfall / alpha
        for eta in shape.etas():
            objective = risk.cvar_objective(z, alpha, eta)
            yield Comparison("(2) is largest at VaR", objective, "≤", best, None, {**at, "η": eta})
        yield from _forms(z, alpha, best, None, at)
        # Proposition 4 is about counts, so give the same probabilities to 0, 1, 2, and so on.
        counts = unknowns.distribution(map(Fraction, range(len(z.values))), z.probabilities)
        formula = formula_of_prop4(z.probabilities, alpha)
        yield Comparison("Proposition 4 = (2)", formula, "=", risk.cvar(counts, alpha), None, at)


def _cvar(cases: Sequence[Case]) -> Finding:
    numeric = small_and_larger(_cvar_of_numbers, cases)
    return both(numeric, lambda: for_every_distribution(_cvar_of_symbols()))


def formula_of_prop4(probabilities: Sequence[Any], alpha: Any) -> Any:
    """Return the code's CVaR for a count that is 0, 1, 2, … with these probabilities."""
    one_column = np.array(probabilities, object)[:, None]
    return rasc.cvar_of_counts(one_column, alpha)[0]


def conditional_mean(z: Distribution, alpha: Any) -> Any:
    """Return E[Z | Z ≤ VaR_α], with the VaR of (1)."""
    var = risk.upper_var(z, alpha)
    atoms = [(value, p) for value, p in z if value <= var]
    probability = sum(p for _, p in atoms)
    return sum(value * p for value, p in atoms) / probability


def _is_conditional_mean(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Check what the paper says, that CVaR is the mean of all the outcomes at or below VaR."""
    for case, alpha, x in points(cases):
        mean = conditional_mean(case.distribution(x), alpha)
        truth = case.cvar(x, alpha)
        yield Comparison("E[σ | σ ≤ VaR] = (2)", mean, "=", truth, case, {"α": alpha, "x": x})


def _tail_mean_in_numbers(cases: Sequence[Case]) -> Iterator[Comparison]:
    for case, alpha, x in points(cases):
        truth = case.cvar(x, alpha)
        yield from _tail_mean(case.distribution(x), alpha, truth, case, {"α": alpha, "x": x})


def _tail_mean_in_symbols() -> Iterator[Comparison]:
    for shape, _, alpha in every_level():
        cvar = risk.cvar(shape.z, alpha)
        yield from _tail_mean(shape.z, alpha, cvar, None, {"α": alpha})


def _conditional(cases: Sequence[Case]) -> Finding:
    printed = look_for_counterexample(_is_conditional_mean, cases, two_coins())
    numeric = exhaust(_tail_mean_in_numbers(cases), cases)
    repaired = both(numeric, lambda: for_every_distribution(_tail_mean_in_symbols()))
    return corrected(printed, repaired)


def _superadditive() -> Iterator[Comparison]:
    """Check that CVaR(Y) + CVaR(Z) ≤ CVaR(Y + Z). A reward is a value for each of 3 scenarios."""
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
            yield Comparison(what, cvar[y] + cvar[z], "≤", cvar[total], None, at)


def _shift_and_scale() -> Iterator[Comparison]:
    """Check that CVaR(Z + c) = CVaR(Z) + c and that CVaR(cZ) = c CVaR(Z), for any c > 0."""
    for shape, _, alpha in every_level():
        z = shape.z
        c = shape.spare
        at = {"α": alpha}
        cvar = risk.cvar(z, alpha)
        shifted = unknowns.distribution([value + c for value in z.values], z.probabilities)
        yield Comparison("CVaR follows Z + c", risk.cvar(shifted, alpha), "=", cvar + c, None, at)
        scaled = unknowns.distribution([c * value for value in z.values], z.probabilities)
        yield Comparison("CVaR follows cZ", risk.cvar(scaled, alpha), "=", c * cvar, None, at)


def _coherent(_: Sequence[Case]) -> Finding:
    sums = exhaust(_superadditive(), "all pairs of rewards from {0, 1, 2} in three scenarios")
    covered = f"shift and scale, for {unknowns.EVERY_DISTRIBUTION}"
    return together(sums, for_all_values(_shift_and_scale(), unknowns.SIZES, covered))


CLAIMS = (
    Claim(
        "var",
        "§1, (1)",
        "VaR as (1) defines it is the same number as the lower quantile, which the proof of "
        "Proposition 4 uses: the smallest η with P(σ ≤ η) ≥ α.",
        "02-risk",
        "corrected",
        _var,
        repair="VaR as (1) defines it equals the lower quantile, the smallest η with P(σ ≤ η) ≥ "
        "α, unless that probability is exactly α. Then (1) is the next value up, or has no "
        "maximum if α = 1. Where both exist, they give the same CVaR.",
    ),
    Claim(
        "cvar",
        "§1, (2) and (5)",
        "Four ways to compute CVaR give the same number: the mean of the worst α of the outcomes, "
        "the maximum in (2), the linear program (5), and the formula of Proposition 4.",
        "02-risk",
        "holds",
        _cvar,
    ),
    Claim(
        "cvar-conditional",
        "§1, after (2)",
        "CVaR is the mean of all the outcomes that are at or below VaR.",
        "02-risk",
        "corrected",
        _conditional,
        repair="CVaR is the mean of the worst α of the outcomes. Of the probability at VaR "
        "itself, it takes only as much as brings the total to α.",
    ),
    Claim(
        "coherent",
        "§1",
        "Add a constant to a reward, or multiply it by a positive number, and its CVaR does the "
        "same. The CVaR of a sum of two rewards is at least the sum of their CVaRs. With the "
        "claim monotone, this is what coherent means.",
        "02-risk",
        "holds",
        _coherent,
        on="none",
    ),
)
