"""Each function here computes the counterexample of one erratum.

It yields comparisons that the printed text needs to be true, and that fail. Its docstring says
what the paper prints, and how the example tells against it. `errata` has the text that is shown.

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.

These words come from elsewhere:

    Comparison   states `left relation right`. It is only yielded here; the caller tests it.
    at           names the values at which a comparison is made, to be printed if it fails.
    cut.at(x)    is the right side of a cut at the selection x.
    case         is an instance small enough to check. `case.selections` are its feasible ones.
    case.oracle  is the code under test, so `oracle.cvar` is an answer that may be wrong.
    ground_set   is V, the set of all the sites.
    σ            is the random reward of a selection. CVaR_1 is its mean.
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

_HALF = Fraction(1, 2)


def _example() -> tuple[Case, Fraction, Selection]:
    """Return the running example with its own α, and its optimal selection."""
    case = running_example()
    return case, case.alphas[0], case.instance.selection(["Church", "Mill"])


_LAST_SITE = 4
"""The position of a site that the running example's optimal selection leaves out.

A cut has coefficients only for such sites. Any of them would do, and we take the last.
"""


def two_vars() -> Iterator[Comparison]:
    """Refute that the VaR defined in (1) is the lower quantile, as Proposition 4's proof says.

    For a fair coin worth 0 or 1, at α = 1/2, the two are 1 and 0. At α = 1 the first does not
    exist.
    """
    coin = risk.Distribution([(0, _HALF), (1, _HALF)])
    for alpha in (_HALF, Fraction(1)):
        upper = var_as_printed(coin, alpha)
        lower = risk.lower_var(coin, alpha)
        yield Comparison("(1) = the lower quantile", upper, "=", lower, at={"α": alpha})


def conditional() -> Iterator[Comparison]:
    """Refute that CVaR is the mean of the outcomes at or below VaR.

    Count the heads in two fair coins. At α = 1/2, VaR is 1, and that mean is 2/3. CVaR takes only
    half of the probability at VaR, and is 1/2.
    """
    heads = risk.Distribution([(0, Fraction(1, 4)), (1, _HALF), (2, Fraction(1, 4))])
    mean = conditional_mean(heads, _HALF)
    cvar = risk.cvar(heads, _HALF)
    yield Comparison("E[σ | σ ≤ VaR] = (2)", mean, "=", cvar, at={"α": _HALF})


def no_maximum() -> Iterator[Comparison]:
    """Refute that the CVaR formula (2) always has a maximum over η.

    Let σ count the tosses up to the first head, and let α = 1. The objective rises towards 2 as η
    grows, and never gets there. SymPy writes infinity as `oo`.
    """
    j = Symbol("j", integer=True)
    eta = Symbol("η", integer=True, positive=True)
    shortfall = summation((eta - j) * Rational(1, 2) ** j, (j, 1, eta))
    objective = (eta - shortfall).simplify().expand()
    # The objective is linear between whole numbers, so it is enough to look at those.
    yield Comparison("η attains the supremum", objective, "≥", limit(objective, eta, oo))


def sometimes_submodular() -> Iterator[Comparison]:
    """Refute that CVaR is not submodular, if that is read as being about every σ.

    When sites cover their items for certain, CVaR is σ itself. So no gain is larger on a larger
    selection.
    """
    case = certain_sets()
    f = submodular.cvar_function(case.oracle, _HALF)
    rises = []
    for large, small in product(case.subsets, repeat=2):
        if small <= large:
            for j in case.oracle.ground_set - large:
                rises.append(submodular.gain(f, large, j) - submodular.gain(f, small, j))
    what = "some gain of CVaR is larger on a larger set"
    yield Comparison(what, max(rises), ">", 0, case=case, at={"α": _HALF})


def infeasible_calls() -> Iterator[Comparison]:
    """Show that an oracle for feasible selections, which is what the paper states, is too little.

    We make both cuts at the running example's optimum, with an oracle that notes each question.
    Some of the questions are about infeasible selections.
    """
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
    yield Comparison(what, outside, "=", 0, case=case, at={"x̄": incumbent})


def unbounded() -> Iterator[Comparison]:
    """Refute that Algorithm 1 may start with no cuts.

    Nothing then holds ψ down, and SymPy finds the master (6) unbounded on the running example.
    """
    yield from no_cuts([running_example()])


def falling_bound() -> Iterator[Comparison]:
    """Show that the paper's lower bound, the CVaR of the latest x̄, can fall.

    On the running example, we take the first iteration whose pick is worse than an earlier one. If
    there were none, the last iteration would give a true comparison, and `verify` would object.
    """
    case, alpha, _ = _example()
    steps = iterations(case, alpha, [cuts.expectation_cut])
    setbacks = [step for step in steps if step.cvar < step.lower_bound]
    step = setbacks[0] if setbacks else steps[-1]
    what = "the latest CVaR is the best so far"
    at = {"iteration": step.number, "x̄": step.selection}
    yield Comparison(what, step.cvar, "≥", step.lower_bound, case=case, at=at)


def rounded_bound() -> Iterator[Comparison]:
    """Show that the printed loop, which runs while UB − LB > ε, may never end if ε = 0.

    One site covers one item with probability 5/6, so the optimum is 2/3. A solver that reports 8
    digits rounds that up, and UB stays above LB.
    """
    case = coverage_case("one-set", [["5/6"]], k=1, alphas=["1/2"])
    last = iterations(case, _HALF, both_cuts())[-1]
    reported = round(as_fraction(last.psi), 8)
    yield Comparison("the reported UB ≤ LB", reported, "≤", last.cvar, at={"α": _HALF, "ε": 0})


def near_optimal() -> Iterator[Comparison]:
    """Refute that the output is optimal for any ε, as Proposition 3 reads.

    We choose an ε so loose that the loop stops short of the running example's optimum.
    """
    case, alpha, _ = _example()
    epsilon = Fraction(5, 2)
    # The printed loop makes the same picks, and stops at the first whose own gap is within ε.
    steps = iterations(case, alpha, both_cuts())
    last = next(step for step in steps if step.psi - step.cvar <= epsilon)
    at = {"ε": epsilon, "x̄": last.selection}
    yield Comparison(
        "the output's CVaR = the optimum", last.cvar, "=", case.optimum(alpha), case=case, at=at
    )


def nothing_to_lift() -> Iterator[Comparison]:
    """Show that the exact lifting problem (10), which defines δ, may have no feasible point.

    The second site costs 3 and the budget is 2, so no feasible selection has it.
    """
    feasible = FeasibleSet(2, [Constraint({0: 1, 1: 3}, "<=", 2)])
    with_second_set = [x for x in feasible.selections() if 1 in x]
    yield Comparison("(10) has a feasible point for the second set", len(with_second_set), "≥", 1)


def negative_delta() -> Iterator[Comparison]:
    """Refute that δ ≥ 0, that δ ≤ δ̄, and the step (13b) that the paper draws from them.

    The sites cover {1,2}, {3,4}, {5} and {1,2,3,4} for certain, and x̄ is the first two. As k = 2,
    the third can only replace one of them, which loses an item: δ_3 = −1. Then δ_4 must make up for
    that, and exceeds δ̄_4.
    """
    case = certain_sets()
    incumbent = frozenset({0, 1})
    order = (2, 3)
    at = {"x̄": incumbent, "order": order}
    exact, relaxed = chains.lifted_cuts(case.oracle, _HALF, incumbent, order, case.feasible)
    # The code counts the sets from 0, and the paper counts them from 1.
    yield Comparison("δ_3 ≥ 0", exact.coefficients[2], "≥", 0, case=case, at=at)
    yield Comparison(
        "δ_4 ≤ δ̄_4", exact.coefficients[3], "≤", relaxed.coefficients[3], case=case, at=at
    )
    x = frozenset({3})
    yield Comparison("(13b)", exact.at(x), "≤", relaxed.at(x), case=case, at={**at, "x̂": x})


def exchanged() -> Iterator[Comparison]:
    """Refute the display in the proof of Proposition 3 that has x and x̄ exchanged.

    It bounds the CVaR of x̄ by that of x, plus the cut's sum at x. We take the empty x, where both
    are 0, and the optimal x̄, whose CVaR is positive.
    """
    case, alpha, incumbent = _example()
    cut = cuts.expectation_cut(case.oracle, incumbent, alpha)
    x: Selection = frozenset()
    right = case.oracle.cvar(x, alpha) + cut.at(x) - cut.constant
    at = {"x̄": incumbent, "x": x}
    yield Comparison("CVaR_α(x̄) ≤ CVaR_α(x) + the sum", cut.constant, "≤", right, case=case, at=at)


def lshaped_bound() -> Iterator[Comparison]:
    """Refute that the L-shaped cut (15) is CVaR_1(x̄) outside x̄, as the text after it says.

    With one site added to the running example's optimum, the cut equals CVaR_1(V), which is larger.
    """
    case, alpha, incumbent = _example()
    cut = cuts.lshaped_cut(case.oracle, incumbent, alpha)
    x = incumbent | {_LAST_SITE}
    mean = case.oracle.cvar(incumbent, 1)
    at = {"x̄": incumbent, "x": x}
    yield Comparison("(15) at x = CVaR_1(x̄)", cut.at(x), "=", mean, case=case, at=at)


def lshaped_coefficient() -> Iterator[Comparison]:
    """Refute the coefficient that the last paragraph of §3 quotes for the L-shaped cut (15).

    The paper quotes CVaR_α(V) − CVaR_α(x̄), but the cut has CVaR_1(V) − CVaR_α(x̄). On the running
    example, the CVaR of all the sites is below their mean, so the two differ.
    """
    case, alpha, incumbent = _example()
    cut = cuts.lshaped_cut(case.oracle, incumbent, alpha)
    quoted = case.oracle.cvar(case.oracle.ground_set, alpha) - cut.constant
    what = "the quoted coefficient = that of (15)"
    yield Comparison(
        what, quoted, "=", cut.coefficients[_LAST_SITE], case=case, at={"x̄": incumbent}
    )


def equally_strong() -> Iterator[Comparison]:
    """Refute that the expectation cut (7) is strictly stronger than the L-shaped cut (15).

    When x̄ leaves out just one site j, x̄ + e_j is V, and the two cuts are the same.
    """
    case = two_coins()
    incumbent = frozenset({0})
    strong = cuts.expectation_cut(case.oracle, incumbent, _HALF)
    weak = cuts.lshaped_cut(case.oracle, incumbent, _HALF)
    what = "the coefficient in (7) < that in (15)"
    at = {"α": _HALF, "x̄": incumbent}
    yield Comparison(what, strong.coefficients[1], "<", weak.coefficients[1], case=case, at=at)


def time_and_size() -> Iterator[Comparison]:
    """Refute that the time grows with the size for every method, as §3 says.

    In the paper's own Table 1, with α = 0.05 and k = 3, the expectation cut (7) takes 9 s at size
    100 and 6 s at size 150.
    """
    small = PUBLISHED[Row(size=100, alpha=0.05, k=3), "expectation"]
    large = PUBLISHED[Row(size=150, alpha=0.05, k=3), "expectation"]
    what = "the seconds at |𝒱| = 100 < those at 150"
    yield Comparison(what, small.seconds, "<", large.seconds)
