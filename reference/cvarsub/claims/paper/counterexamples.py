"""Each function here computes the counterexample of one erratum.

It yields comparisons that the printed text needs to be true, and that fail. Its docstring describes
the data, and is printed with the erratum as its setting.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product

from sympy import Rational, Symbol, limit, oo, summation

from cvarsub.claims.machinery.cases import (
    Case,
    certain_sets,
    coverage_case,
    running_example,
    two_coins,
)
from cvarsub.claims.machinery.exhaustive import Comparison
from cvarsub.claims.paper import chains
from cvarsub.claims.paper.master import both_cuts, iterations, no_cuts
from cvarsub.claims.paper.risk import conditional_mean, var_as_printed
from cvarsub.experiments.table1.published import PUBLISHED, Row
from cvarsub.paper import cuts, risk, submodular
from cvarsub.paper.arithmetic import Number, as_fraction
from cvarsub.paper.problem import Constraint, FeasibleSet, Oracle, Selection

Shown = Iterator[Comparison]

_HALF = Fraction(1, 2)


def _example() -> tuple[Case, Fraction, Selection]:
    """Return the running example with its own α, and its optimal selection."""
    case = running_example()
    return case, case.alphas[0], case.instance.selection(["Church", "Mill"])


_LAST_SITE = 4
"""The position of a site that the running example's optimal selection leaves out."""


def two_vars() -> Shown:
    """A fair coin, at α = 1/2 and at α = 1."""
    coin = risk.Distribution([(0, _HALF), (1, _HALF)])
    for alpha in (_HALF, Fraction(1)):
        upper = var_as_printed(coin, alpha)
        lower = risk.lower_var(coin, alpha)
        yield Comparison("(1) = the lower quantile", upper, "=", lower, None, {"α": alpha})


def conditional() -> Shown:
    """The number of heads in two fair coins."""
    heads = risk.Distribution([(0, Fraction(1, 4)), (1, _HALF), (2, Fraction(1, 4))])
    mean = conditional_mean(heads, _HALF)
    cvar = risk.cvar(heads, _HALF)
    yield Comparison("E[σ | σ ≤ VaR] = (2)", mean, "=", cvar, None, {"α": _HALF})


def no_maximum() -> Shown:
    """σ is the number of tosses up to the first head, and α = 1. η is any positive integer."""
    j = Symbol("j", integer=True)
    eta = Symbol("η", integer=True, positive=True)
    shortfall = summation((eta - j) * Rational(1, 2) ** j, (j, 1, eta))
    objective = (eta - shortfall).simplify().expand()
    # The objective is linear between whole numbers, so it is enough to look at those.
    yield Comparison("η attains the supremum", objective, "≥", limit(objective, eta, oo))


def sometimes_submodular() -> Shown:
    """Sets that cover their items for certain."""
    case = certain_sets()
    f = submodular.cvar_function(case.oracle, _HALF)
    rises = []
    for large, small in product(case.subsets, repeat=2):
        if small <= large:
            for j in case.oracle.ground_set - large:
                rises.append(submodular.gain(f, large, j) - submodular.gain(f, small, j))
    what = "some gain of CVaR is larger on a larger set"
    yield Comparison(what, max(rises), ">", 0, case, {"α": _HALF})


def infeasible_calls() -> Shown:
    """The two cuts at the optimum of the running example."""
    case, alpha, incumbent = _example()
    asked = set()

    class Listening(Oracle):
        def cvar(self, selection: Selection, alpha: Number) -> Number:
            asked.add(selection)
            return case.oracle.cvar(selection, alpha)

    for family in both_cuts():
        family(Listening(case.oracle.n), incumbent, alpha)
    outside = len(asked - set(case.selections))
    what = "the oracle is asked about no infeasible selection"
    yield Comparison(what, outside, "=", 0, case, {"x̄": incumbent})


def unbounded() -> Shown:
    """The running example. SymPy's simplex method solves (6) at one feasible selection."""
    yield from no_cuts([running_example()])


def falling_bound() -> Shown:
    """Algorithm 1 with (7) on the running example."""
    case, alpha, _ = _example()
    steps = iterations(case, alpha, [cuts.expectation_cut])
    setbacks = [step for step in steps if step.cvar < step.lower_bound]
    step = setbacks[0] if setbacks else steps[-1]
    what = "the latest CVaR is the best so far"
    at = {"iteration": step.number, "x̄": step.selection}
    yield Comparison(what, step.cvar, "≥", step.lower_bound, case, at)


def rounded_bound() -> Shown:
    """One set that covers one item with probability 5/6, and a solver that reports 8 digits."""
    case = coverage_case("one-set", [["5/6"]], 1, "1/2")
    last = iterations(case, _HALF, both_cuts())[-1]
    reported = round(as_fraction(last.psi), 8)
    yield Comparison("the reported UB ≤ LB", reported, "≤", last.cvar, None, {"α": _HALF, "ε": 0})


def near_optimal() -> Shown:
    """Algorithm 1 on the running example, with a loose tolerance."""
    case, alpha, _ = _example()
    epsilon = Fraction(5, 2)
    # The printed loop makes the same picks, and stops at the first whose own gap is within ε.
    steps = iterations(case, alpha, both_cuts())
    last = next(step for step in steps if step.psi - step.cvar <= epsilon)
    at = {"ε": epsilon, "x̄": last.selection}
    yield Comparison(
        "the output's CVaR = the optimum", last.cvar, "=", case.optimum(alpha), case, at
    )


def nothing_to_lift() -> Shown:
    """Two sets that cost 1 and 3, with a budget of 2."""
    feasible = FeasibleSet(2, [Constraint({0: 1, 1: 3}, "<=", 2)])
    with_second_set = [x for x in feasible.selections() if 1 in x]
    yield Comparison("(10) has a feasible point for the second set", len(with_second_set), "≥", 1)


def negative_delta() -> Shown:
    """The sets {1,2}, {3,4}, {5} and {1,2,3,4}, which cover their items for certain, and k = 2."""
    case = certain_sets()
    incumbent = frozenset({0, 1})
    order = (2, 3)
    at = {"x̄": incumbent, "order": order}
    exact, relaxed = chains.lifted_cuts(case.oracle, _HALF, incumbent, order, case.feasible)
    # The code counts the sets from 0, and the paper counts them from 1.
    yield Comparison("δ_3 ≥ 0", exact.coefficients[2], "≥", 0, case, at)
    yield Comparison("δ_4 ≤ δ̄_4", exact.coefficients[3], "≤", relaxed.coefficients[3], case, at)
    x = frozenset({3})
    yield Comparison("(13b)", exact.at(x), "≤", relaxed.at(x), case, {**at, "x̂": x})


def exchanged() -> Shown:
    """The running example, at its optimum and at the empty selection."""
    case, alpha, incumbent = _example()
    cut = cuts.expectation_cut(case.oracle, incumbent, alpha)
    x: Selection = frozenset()
    right = case.oracle.cvar(x, alpha) + cut.at(x) - cut.constant
    at = {"x̄": incumbent, "x": x}
    yield Comparison("CVaR_α(x̄) ≤ CVaR_α(x) + the sum", cut.constant, "≤", right, case, at)


def lshaped_bound() -> Shown:
    """The running example."""
    case, alpha, incumbent = _example()
    cut = cuts.lshaped_cut(case.oracle, incumbent, alpha)
    x = incumbent | {_LAST_SITE}
    mean = case.oracle.cvar(incumbent, 1)
    at = {"x̄": incumbent, "x": x}
    yield Comparison("(15) at x = CVaR_1(x̄)", cut.at(x), "=", mean, case, at)


def lshaped_coefficient() -> Shown:
    """The running example."""
    case, alpha, incumbent = _example()
    cut = cuts.lshaped_cut(case.oracle, incumbent, alpha)
    quoted = case.oracle.cvar(case.oracle.ground_set, alpha) - cut.constant
    what = "the quoted coefficient = that of (15)"
    yield Comparison(what, quoted, "=", cut.coefficients[_LAST_SITE], case, {"x̄": incumbent})


def equally_strong() -> Shown:
    """Any x̄ that leaves out one set."""
    case = two_coins()
    incumbent = frozenset({0})
    strong = cuts.expectation_cut(case.oracle, incumbent, _HALF)
    weak = cuts.lshaped_cut(case.oracle, incumbent, _HALF)
    what = "the coefficient in (7) < that in (15)"
    at = {"α": _HALF, "x̄": incumbent}
    yield Comparison(what, strong.coefficients[1], "<", weak.coefficients[1], case, at)


def time_and_size() -> Shown:
    """The paper's own Table 1, in the column of (7), with α = 0.05 and k = 3."""
    small = PUBLISHED[Row(100, 0.05, 3), "expectation"]
    large = PUBLISHED[Row(150, 0.05, 3), "expectation"]
    what = "the seconds at |𝒱| = 100 < those at 150"
    yield Comparison(what, small.seconds, "<", large.seconds)
