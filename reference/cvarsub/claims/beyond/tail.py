"""These are the claims about the tail cut, which is not from the paper.

The *tail* of x̄ is the worst α of its outcomes. A set's coefficient in the tail cut is its mean
gain over that tail. The book's chapter on the tail cut has the proofs.

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.

These words come from elsewhere:

    Comparison        states `left relation right`. It is only yielded here; the caller tests it.
    at                names the values at which a comparison is made, to be printed if it fails.
    case              is an instance small enough to check. `case.selections` are its feasible ones.
    points(cases)     yields each case and α with each of `case.subsets`, feasible or not.
    case.oracle       is the code under test, so `oracle.cvar` is an answer that may be wrong.
    ground_set        is V, the set of all the sites.
    exhaust           tests comparisons up to the first that fails, and returns a `Finding`.
    small_and_larger  tests a statement on the cases, and then on samples of larger ones.
    partial           is Python's way to fix some of a function's arguments in advance.
    σ                 is the random reward of a selection. CVaR_1 is its mean.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial

from cvarsub.beyond import tail_cut as tail
from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.claims.machinery.cases import Case, coverage_matrix
from cvarsub.claims.machinery.exhaustive import Comparison, cut_is_valid, exhaust, points
from cvarsub.claims.machinery.larger import small_and_larger
from cvarsub.claims.machinery.record import Claim, Finding
from cvarsub.claims.proofs import goals, tail as tail_proof
from cvarsub.inputs.instance import Instance
from cvarsub.paper import cuts
from cvarsub.paper.arithmetic import Array
from cvarsub.paper.problem import FeasibleSet, Selection


def _valid(cases: Sequence[Case]) -> Finding:
    """Check that the tail cut is valid and tight, on the cases that have one."""
    taken = [case for case in cases if tail.has_tail_cut(case.oracle)]
    return small_and_larger(partial(cut_is_valid, family=tail.tail_cut), taken)


def _gains_by_count(
    a: Array, incumbent: Selection, j: int
) -> tuple[list[Fraction], list[Fraction]]:
    """Follow x̄'s count of covered items, and j's gain, through the items one at a time.

    At position c, the first list holds P(count = c). The second holds j's gain summed over the
    outcomes with that count, each weighted by its probability.
    """
    chance = [Fraction(1)]
    gain = [Fraction(0)]
    for column in a.T:
        miss = math.prod(1 - column[s] for s in incumbent)
        next_chance = [Fraction(0)] * (len(chance) + 1)
        next_gain = [Fraction(0)] * (len(chance) + 1)
        for c in range(len(chance)):
            # If x̄ misses the item, the count stays, and j gains the item if it covers it.
            next_chance[c] += miss * chance[c]
            next_gain[c] += miss * (gain[c] + chance[c] * column[j])
            # If x̄ covers the item, the count rises, and j gains nothing more.
            next_chance[c + 1] += (1 - miss) * chance[c]
            next_gain[c + 1] += (1 - miss) * gain[c]
        chance = next_chance
        gain = next_gain
    return chance, gain


def _gain_in_tail(a: Array, incumbent: Selection, j: int, alpha: Fraction) -> Fraction:
    """Find the mean of σ(x̄ + e_j) − σ(x̄) over the tail, by another way than the cut's formula."""
    chances, gains = _gains_by_count(a, incumbent, j)
    total = Fraction(0)
    room = alpha
    # The tail takes the lowest counts first, until it holds α in all.
    for chance, gain in zip(chances, gains, strict=True):
        taken = min(chance, room)
        if taken > 0:
            total += gain * taken / chance
            room -= taken
    return total / alpha


def _formula(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons of each coefficient of the tail cut with the set's gain in the tail."""
    what = "the formula = the gain in the tail"
    for case, alpha, incumbent in points(cases):
        a = coverage_matrix(case).a
        cut = tail.tail_cut(case.oracle, incumbent, alpha)
        for j in sorted(case.oracle.ground_set - incumbent):
            at = {"α": alpha, "x̄": incumbent, "j": frozenset({j})}
            truth = _gain_in_tail(a, incumbent, j, alpha)
            yield Comparison(what, cut.coefficients[j], "=", truth, case=case, at=at)


def _against_7(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test the tail cut against the expectation cut (7).

    None of its coefficients may be the larger.
    """
    for case, alpha, incumbent in points(cases):
        ours = tail.tail_cut(case.oracle, incumbent, alpha).coefficients
        papers = cuts.expectation_cut(case.oracle, incumbent, alpha).coefficients
        for j in papers:
            at = {"α": alpha, "x̄": incumbent, "j": frozenset({j})}
            yield Comparison(
                "the tail coefficient ≤ that of (7)", ours[j], "≤", papers[j], case=case, at=at
            )


def windfall() -> Case:
    """Make two equally likely scenarios, worth 0 and 1. The one set raises the first to 10."""
    instance = Instance(ScenarioTable([[10, 1]], baseline=[0, 1]), title="windfall")
    return Case(instance, FeasibleSet(1), [Fraction(1, 2)])


CLAIMS = (
    Claim(
        "tail-cut",
        "Chapter 10",
        "Not from the paper: the tail cut is at least the CVaR of every selection, and equals it "
        "at the selection where the cut is written.",
        chapter="10-tail-cut",
        stated="holds",
        check=_valid,
        proof=tail_proof.PROOF,
        goal=goals.TAIL_CUT,
    ),
    Claim(
        "tail-coefficient",
        "Chapter 10",
        "Not from the paper: in set covering, a site's coefficient in the tail cut is a sum over "
        "the items. Each term is the chance that the site covers the item, times the chance that "
        "the incumbent misses it in its worst α of the outcomes.",
        chapter="10-tail-cut",
        stated="holds",
        check=lambda cases: small_and_larger(_formula, cases, coverage=True),
        on="coverage",
    ),
    Claim(
        "tail-vs-7",
        "Chapter 10",
        "Not from the paper: in set covering, no coefficient of the tail cut exceeds that of (7).",
        chapter="10-tail-cut",
        stated="holds",
        check=lambda cases: small_and_larger(_against_7, cases, coverage=True),
        on="coverage",
    ),
    Claim(
        "tail-vs-7-scenarios",
        "Chapter 10",
        "Not from the paper: in any table of scenarios, no coefficient of the tail cut exceeds "
        "that of (7).",
        chapter="10-tail-cut",
        stated="refuted",
        check=lambda _: exhaust(_against_7([windfall()]), "windfall"),
        on="none",
    ),
)
