"""These are the claims about the linear program (5) of §1, which is CVaR over a list of scenarios.

These words come from elsewhere:

    Comparison     states `left relation right`. It is only yielded here; the caller tests it.
    at             names the values at which a comparison is made, to be printed if it fails.
    case           is an instance small enough to check. `case.selections` are its feasible ones.
    points(cases)  yields each case and α with each of `case.subsets`, feasible or not.
    case.oracle    is the code under test, so `oracle.cvar` is an answer that may be wrong.
    exhaust        tests comparisons up to the first that fails, and returns a `Finding`.
    sample         tests comparisons, and reports that they leave some cases out.
    corrected      needs the printed statement to fail, and its repair to hold.
    partial        is Python's way to fix some of a function's arguments in advance.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import cycle

from sympy import Rational, Symbol, symbols
from sympy.solvers.simplex import lpmax

from cvarsub.claims.machinery.cases import Case, losses, two_coins
from cvarsub.claims.machinery.exhaustive import (
    Comparison,
    exhaust,
    look_for_counterexample,
    points,
    sample,
)
from cvarsub.claims.machinery.record import Claim, Finding, corrected
from cvarsub.claims.paper.risk import var_as_printed
from cvarsub.paper import risk
from cvarsub.paper.arithmetic import as_fraction
from cvarsub.paper.risk import Distribution


def _linear_program(z: Distribution, alpha: Fraction) -> Fraction:
    """Solve the linear program (5) in fractions, with SymPy.

    The variable w_i is the shortfall of outcome i.
    """
    eta = Symbol("eta")
    w = symbols(f"w:{len(z.values)}")
    objective = eta - sum(Rational(p / alpha) * w[i] for i, p in enumerate(z.probabilities))
    rows = [w[i] >= eta - Rational(value) for i, value in enumerate(z.values)]
    rows += [w_i >= 0 for w_i in w]
    optimum, _ = lpmax(objective, rows)
    return as_fraction(optimum)


def _solved(case: Case) -> Iterator[Comparison]:
    """Yield comparisons of the oracle with the optimum of the linear program (5).

    The selections take the risk levels in turn, to save time.
    """
    # `cycle` starts the risk levels again whenever they run out.
    for x, alpha in zip(case.selections, cycle(case.alphas)):
        at = {"α": alpha, "x": x}
        optimum = _linear_program(case.distribution(x), alpha)
        answer = case.oracle.cvar(x, alpha)
        yield Comparison("the oracle = the optimum of (5)", answer, "=", optimum, case=case, at=at)


def _eq5(_: Sequence[Case]) -> Finding:
    """Check that the linear program (5) gives CVaR, on one case."""
    # This case has unequal probabilities and negative rewards, so it tests the most.
    case = losses()
    finding = sample(_solved(case), "losses, each feasible selection at one of its risk levels")
    return finding.noting("SymPy's simplex method solves (5) in fractions.")


def _outcomes_at_var(cases: Sequence[Case], *, printed: bool) -> Iterator[Comparison]:
    """Yield comparisons to test that VaR is one of the outcomes.

    As `printed`, that is said of the upper quantile (1) at every α. As repaired, it is said of (1)
    where α < 1, and of the lower quantile at every α.
    """
    for case, alpha, x in points(cases):
        at = {"α": alpha, "x": x}
        z = case.distribution(x)
        quantiles = []
        if printed or alpha < 1:
            quantiles.append(var_as_printed(z, alpha))
        if not printed:
            quantiles.append(risk.lower_var(z, alpha))
        for var in quantiles:
            count = z.values.count(var)
            yield Comparison("at least one outcome equals VaR", count, "≥", 1, case=case, at=at)


def _var_is_an_outcome(cases: Sequence[Case]) -> Finding:
    """Check that VaR as printed is no outcome at α = 1, and that the repair holds."""
    coins = two_coins()
    # The printed statement fails only at α = 1.
    at_one = Case(coins.instance, coins.feasible, [Fraction(1)])
    printed = look_for_counterexample(partial(_outcomes_at_var, printed=True), cases, known=at_one)
    repaired = exhaust(_outcomes_at_var(cases, printed=False), cases)
    return corrected(printed, repaired)


CLAIMS = (
    Claim(
        "eq5",
        "§1, (5)",
        "With finitely many scenarios, CVaR is the optimum of the linear program (5).",
        chapter="02-risk",
        stated="holds",
        check=_eq5,
        on="none",
    ),
    Claim(
        "var-is-an-outcome",
        "§1, after (5)",
        "With finitely many scenarios, VaR as (1) defines it is the reward in at least one of "
        "them.",
        chapter="02-risk",
        stated="corrected",
        check=_var_is_an_outcome,
        repair="With finitely many scenarios and α < 1, VaR as (1) defines it is the reward in "
        "one of them. The lower quantile is so at α = 1 too, where (1) has no maximum.",
    ),
)
