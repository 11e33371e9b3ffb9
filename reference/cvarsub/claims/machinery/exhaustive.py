"""A finite check makes comparisons, counts them, and stops at the first that fails.

A statement such as "the cut is valid" is written as a generator. It yields one `Comparison` for
each case that the statement is about, and `exhaust` turns that stream into a `Finding`.

Throughout the claims, a dict named `at` says where a comparison is made, as in
`{"α": alpha, "x": x}`, so that a failure can be printed with its α and its x. A value named
`truth` comes from the definitions, and not from the code under test.

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.

These words come from elsewhere:

    cut.at(x)    is the right side of a cut at the selection x.
    case         is an instance small enough to check. `case.selections` are its feasible ones.
    case.cvar    is the true CVaR, worked out from the definition.
    case.oracle  is the code under test, so `oracle.cvar` is an answer that may be wrong.
    ground_set   is V, the set of all the sites.
"""

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeAlias

from cvarsub.claims.machinery.cases import Case
from cvarsub.claims.machinery.record import Finding
from cvarsub.inputs.numerals import show
from cvarsub.paper.cuts import Cut, CutFamily
from cvarsub.paper.problem import Selection

At: TypeAlias = Mapping[str, Any]
"""Where a comparison is made: the value of each symbol that it depends on."""


Relation: TypeAlias = Literal["≤", "<", "=", "≥", ">"]

_TESTS = {"≤": operator.le, "<": operator.lt, "=": operator.eq, "≥": operator.ge, ">": operator.gt}
_NOT = {"≤": ">", "<": "≥", "=": "≠", "≥": "<", ">": "≤"}


class Comparison(NamedTuple):
    """This holds two exact numbers, and the relation that a claim puts between them."""

    what: str
    """The relation in words or symbols, such as `CVaR_α(x) ≤ the cut at x`."""
    left: Any
    relation: Relation
    right: Any
    case: Case | None = None
    at: Mapping[str, Any] = {}
    """Where the comparison is made. A frozenset is printed as a selection, a tuple as an order."""

    @property
    def true(self) -> bool:
        """Whether the relation holds. A float may have been rounded, so it never counts as true."""
        if isinstance(self.left, float) or isinstance(self.right, float):
            return False
        test = _TESTS[self.relation]
        return bool(test(self.left, self.right))

    def __str__(self) -> str:
        text = f'"{self.what}"' if " " in self.what else self.what
        text += " holds" if self.true else " fails"
        if self.case is not None:
            text += f" on {self.case.name}"
        if self.at:
            values = [f"{name} = {spell(value, self.case)}" for name, value in self.at.items()]
            text += " at " + ", ".join(values)
        sign = self.relation if self.true else _NOT[self.relation]
        return f"{text}: {spell(self.left, self.case)} {sign} {spell(self.right, self.case)}"


Comparisons: TypeAlias = Callable[[Sequence[Case]], Iterable[Comparison]]
"""Such a function states a claim, by yielding the comparisons that it makes on some cases."""


def _names(sets: Iterable[int], case: Case | None) -> str:
    """List these sets by the case's names for them, or by number from 1 if there is no case."""
    if case is None:
        return ", ".join(str(j + 1) for j in sets)
    return ", ".join(case.instance.names[j] for j in sets)


def spell(value: Any, case: Case | None = None) -> str:
    """Write a number, a selection or an order in the way that a witness shows it."""
    if isinstance(value, frozenset):
        return "{" + _names(sorted(value), case) + "}"
    if isinstance(value, tuple):
        return "(" + _names(value, case) + ")"
    if isinstance(value, float):
        return f"the float {show(value)}"
    if isinstance(value, int | Fraction):
        return show(value)
    return str(value)


def _refuted_by(comparison: Comparison, where: str) -> Finding:
    """Report a failed comparison. `where` names the place if the comparison has no case."""
    name = None
    if comparison.case is not None:
        name = comparison.case.name
        where = name
    covered = f"the first failure, on {where}"
    return Finding(
        "refuted", "counterexample", covered=covered, witness=str(comparison), fails_on=name
    )


def exhaust(comparisons: Iterable[Comparison], scope: Sequence[Case] | str) -> Finding:
    """Find `holds` if every comparison does, and otherwise `refuted` by the first that fails.

    `scope` is the cases that the comparisons run through, or a phrase that describes them. With no
    comparison at all the verdict is `undecided`, so a check cannot pass by being empty.
    """
    where = scope if isinstance(scope, str) else ", ".join(case.name for case in scope)
    count = 0
    for comparison in comparisons:
        count += 1
        if not comparison.true:
            return _refuted_by(comparison, where)
    noun = "comparison" if count == 1 else "comparisons"
    covered = f"{count:,} {noun} on {where or 'no instance'}"
    if count == 0:
        return Finding("undecided", "exhaustive", covered=covered)
    return Finding("holds", "exhaustive", covered=covered, count=count)


def sample(comparisons: Iterable[Comparison], scope: Sequence[Case] | str) -> Finding:
    """Do as `exhaust` does, for comparisons that leave some cases out."""
    finding = exhaust(comparisons, scope)
    if finding.evidence == "exhaustive":
        return replace(finding, evidence="sampled")
    return finding


def for_all_values(comparisons: Iterable[Comparison], sizes: str, covered: str) -> Finding:
    """Do as `exhaust` does, for comparisons of symbols.

    `covered` says in a phrase what the symbols stand for, and `sizes` says it in a few characters.
    """
    finding = exhaust(comparisons, "symbols")
    if finding.verdict != "holds":
        return finding
    return Finding("holds", "symbolic", covered=covered, sizes=sizes)


def look_for_counterexample(
    comparisons: Comparisons, cases: Sequence[Case], known: Case
) -> Finding:
    """Try a statement on the cases, and then on one that is known to break it."""
    here = exhaust(comparisons(cases), cases)
    if here.verdict == "refuted":
        return here
    there = exhaust(comparisons([known]), [known])
    return there.noting(f"As stated, it fails in none of {here.covered}.")


def levels(cases: Sequence[Case]) -> Iterator[tuple[Case, Fraction]]:
    """Yield every case with each of its risk levels."""
    for case in cases:
        for alpha in case.alphas:
            yield case, alpha


def points(cases: Sequence[Case]) -> Iterator[tuple[Case, Fraction, Selection]]:
    """Yield every case and risk level with each X ⊆ V."""
    for case, alpha in levels(cases):
        for x in case.subsets:
            yield case, alpha, x


def one_more(ground_set: Selection, x: Selection) -> list[Selection]:
    """List the selections x + e_j, which add one set to x."""
    return [x | {j} for j in sorted(ground_set - x)]


def above_cvar(
    case: Case, cut: Cut, alpha: Fraction, at: At, over: Iterable[Selection]
) -> Iterator[Comparison]:
    """Yield comparisons to test that the cut is at least the true CVaR at each x in `over`."""
    for x in over:
        truth = case.cvar(x, alpha)
        yield Comparison(
            "CVaR_α(x) ≤ the cut at x", truth, "≤", cut.at(x), case=case, at={**at, "x": x}
        )


def cut_is_valid(cases: Sequence[Case], family: CutFamily) -> Iterator[Comparison]:
    """Yield comparisons to test that the family's cuts are tight and valid.

    The cut at each x̄ ⊆ V must equal CVaR at x̄, and be at least CVaR at every x ⊆ V.
    """
    for case, alpha, incumbent in points(cases):
        at = {"α": alpha, "x̄": incumbent}
        cut = family(case.oracle, incumbent, alpha)
        truth = case.cvar(incumbent, alpha)
        yield Comparison(
            "CVaR_α(x̄) = the cut at x̄", truth, "=", cut.at(incumbent), case=case, at=at
        )
        yield from above_cvar(case, cut, alpha, at=at, over=case.subsets)
