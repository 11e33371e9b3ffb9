"""This module turns a formula into z3's own terms, and asks z3 whether some terms can all be true.

Sites and outcomes are of *sorts* about which z3 knows only that there is at least one of each.
Every name is an *unknown*: CVaR is just some function, until a fact says more. A sum is an unknown
number too.

z3 is optional, so this module and those that import it are imported only when a proof is checked.
"""

import ast
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import z3

from cvarsub.claims.machinery.formulas import Reading
from cvarsub.claims.machinery.proofs import Statement
from cvarsub.claims.machinery.vocabulary import KINDS

PATIENCE = 20_000
"""After so many milliseconds z3 gives up on a question. Each of ours takes well under a second."""


class Set:
    """This wraps a z3 set, and gives it the operators of a frozenset."""

    def __init__(self, term: Any) -> None:
        self.term = term

    def __or__(self, other: "Set") -> "Set":
        return Set(z3.SetUnion(self.term, other.term))

    def __sub__(self, other: "Set") -> "Set":
        return Set(z3.SetDifference(self.term, other.term))

    def __le__(self, other: "Set") -> Any:
        return z3.IsSubset(self.term, other.term)

    def __eq__(self, other: Any) -> Any:
        return self.term == other.term

    def __ne__(self, other: Any) -> Any:
        return self.term != other.term


class Unknown(NamedTuple):
    """This is a name that was read, with its arguments and the z3 term that stands for it."""

    name: str
    arguments: tuple[Any, ...]
    term: Any


class Stage(NamedTuple):
    """A stage says how far an induction has built a sum up."""

    has_earlier_terms: bool
    """Whether the sum begins with some terms of which we know nothing."""
    members: tuple[Any, ...]
    """The sites or outcomes whose terms are written out after those."""


@dataclass(frozen=True)
class Logic(Reading):
    """In this reading, a name that has been given no value is an unknown of z3's."""

    site: Any = field(default_factory=lambda: z3.DeclareSort("Site"))
    outcome: Any = field(default_factory=lambda: z3.DeclareSort("Outcome"))
    stages: Mapping[str, Stage] = field(default_factory=dict)
    """For the index of an induction, the stage of its sums. All other sums are whole."""
    met: list[Unknown] = field(default_factory=list)
    """Every unknown is noted here as it is read. Readings made from this one share the list."""

    def holds(self, statement: Statement) -> Any:
        """Return the term which says that the statement's conditions imply its formula."""
        conditions = [self(condition) for condition in statement.given]
        return z3.Implies(z3.And(conditions), self(statement.formula))

    def at_stage(self, index: str, stage: Stage) -> Self:
        """Return the same reading, with the sums over this index built up only so far."""
        return replace(self, stages={index: stage})

    def conventions(self) -> list[Any]:
        """Return what the kinds of the unknowns that were read say about them."""
        terms = []
        for unknown in self.met:
            if KINDS[unknown.name] == "level":
                terms.append(z3.And(unknown.term > 0, unknown.term <= 1))
            if KINDS[unknown.name] == "count":
                terms.append(unknown.term >= 0)
        return terms

    def apply(self, name: str, *arguments: Any) -> Any:
        if name in self.names:
            return self.names[name]
        if name == "V":
            return Set(z3.FullSet(self.site))
        if name in ("max", "min"):
            first, second = arguments
            take_first = first >= second if name == "max" else first <= second
            return z3.If(take_first, first, second)
        return self._unknown(name, arguments)

    def _unknown(self, name: str, arguments: Sequence[Any]) -> Any:
        """Return the value, at these arguments, of an unknown function with this name."""
        sorts = {
            "number": z3.RealSort(),
            "level": z3.RealSort(),
            "count": z3.IntSort(),
            "truth": z3.BoolSort(),
            "site": self.site,
            "selection": z3.SetSort(self.site),
            "outcome": self.outcome,
        }
        kind = KINDS[name]
        terms = tuple(each.term if isinstance(each, Set) else each for each in arguments)
        function = z3.Function(name, *(term.sort() for term in terms), sorts[kind])
        value = function(*terms)
        if kind == "count":
            value = z3.ToReal(value)  # It stays whole, but can now be mixed with other numbers.
        self.met.append(Unknown(name, terms, value))
        return Set(value) if kind == "selection" else value

    def number(self, value: int) -> Any:
        return z3.RealVal(value)

    def indicator(self, condition: Any) -> Any:
        return z3.If(condition, self.number(1), self.number(0))

    def set_of(self, *members: Any) -> Set:
        term = z3.EmptySet(self.site)
        for member in members:
            term = z3.SetAdd(term, member)
        return Set(term)

    def total(self, index: str, term: ast.expr) -> Any:
        # The unknown is named after the sum's text, so the same text is the same number.
        name = f"Σ_{index} {ast.unparse(term)}"
        if index not in self.stages:
            if index == "ω":
                return z3.Real(name)
            return z3.If(self("D = ∅"), self.number(0), z3.Real(name))
        stage = self.stages[index]
        total = z3.Real(f"{name} so far") if stage.has_earlier_terms else self.number(0)
        for member in stage.members:
            total = total + self.where({index: member}).value(term)
        return total

    def total_of_others(self, term: ast.expr) -> Any:
        left_out = self.where({"j": self("j'")}).value(term)
        return self.total("j", term) - z3.If(self("j' ∈ D"), left_out, self.number(0))


def solver_for(terms: Sequence[Any], tactic: str = "smt") -> Any:
    """Return a solver that asks whether all these terms can be true. The tactic is its method."""
    # It gets a context of its own, so that its answer does not depend on earlier questions.
    context = z3.Context()
    solver = z3.Tactic(tactic, context).solver()
    solver.set(timeout=PATIENCE, ctrl_c=False)  # Otherwise z3 would turn Ctrl-C into `unknown`.
    question = z3.And(terms).translate(context)
    # This lets z3 see that two counts are compared as whole numbers, so s < t + 1 means s ≤ t.
    solver.add(z3.simplify(question, elim_to_real=True))
    return solver


def can_be_true(terms: Sequence[Any]) -> bool | None:
    """Tell whether these terms can all be true together, or return None if z3 cannot decide."""
    # z3's general method may never end on products of unknowns, but its method for polynomials
    # always does. So we try that first. It can only tell us "no", as its question forgets things.
    if solver_for([_as_algebra(z3.And(terms))], "qfnra-nlsat").check() == z3.unsat:
        return False
    return can_be_true_in_general(terms)


def can_be_true_in_general(terms: Sequence[Any]) -> bool | None:
    """Answer as `can_be_true` does, but by z3's general method alone."""
    answer = solver_for(terms).check()
    if answer == z3.unknown:
        return None
    return bool(answer == z3.sat)


def _as_algebra(formula: Any) -> Any:
    """Put a plain unknown for each value of a function, and for each relation between sets."""
    pairs = [(piece, z3.Const(piece.sexpr(), piece.sort())) for piece in _not_algebra(formula)]
    return z3.substitute(formula, *pairs)


def _not_algebra(term: Any) -> Iterator[Any]:
    """Yield the largest pieces of a term that are neither arithmetic nor logic."""
    children = term.children()
    is_built_in = term.decl().kind() != z3.Z3_OP_UNINTERPRETED
    on_plain_values = all(z3.is_real(child) or z3.is_bool(child) for child in children)
    if is_built_in and on_plain_values:
        for child in children:
            yield from _not_algebra(child)
    else:
        yield term
