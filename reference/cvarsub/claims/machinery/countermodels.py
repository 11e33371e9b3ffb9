"""This module explains a step that does not follow, by finding a *counter-model*.

That is a value for each unknown, with which the step's facts are true and the step is false. We ask
z3 for one with a few sites and outcomes, so that every sum can be written out. No verdict depends
on whether one is found.
"""

import ast
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from typing import Any

import z3

from cvarsub.claims.machinery.formulas import free_names, parse
from cvarsub.claims.machinery.logic import Logic, Set, Unknown, solver_for
from cvarsub.claims.machinery.proofs import Law, Statement, Step, allowed
from cvarsub.claims.machinery.vocabulary import KINDS, VARIABLES
from cvarsub.definitions import subsets

MOST_MEMBERS = 3
"""A counter-model has at most this many sites, and as many outcomes. More would be hard to read."""

_PLAIN_NUMBERS = (1, 2, 4)
"""We first ask for whole numbers from 0 up to each of these, as they are the easiest to check."""


@dataclass(frozen=True)
class _Small(Logic):
    """In this reading the sites and the outcomes are listed, so each sum is written out."""

    sites: tuple[Any, ...] = ()
    outcomes: tuple[Any, ...] = ()

    def total(self, index: str, term: ast.expr) -> Any:
        total = self.number(0)
        for member in self.sites if index == "j" else self.outcomes:
            here = self.where({index: member})
            value = here.value(term)
            if index == "j":
                value = z3.If(here("j ∈ D"), value, self.number(0))
            total = total + value
        return total

    def selections(self) -> list[Set]:
        """List every selection of the sites."""
        positions = subsets(range(len(self.sites)))
        return [self.set_of(*(self.sites[j] for j in chosen)) for chosen in positions]


@cache
def _listed(name: str, size: int) -> tuple[Any, tuple[Any, ...]]:
    """Return a z3 sort whose members are called 1 to `size`, and those members."""
    sort, members = z3.EnumSort(f"{name}{size}", [str(j + 1) for j in range(size)])
    return sort, tuple(members)


def countermodel(
    step: Step, statement: Statement, background: Sequence[Law], without: Collection[str]
) -> str | None:
    """Describe the smallest case in which the step fails, or return None if none is found."""
    if step.induction == "t":
        return None  # It would take the facts at every t, of which there is no end.
    facts = [fact.statement for fact in allowed(step.uses, without)]
    laws = [law.statement for law in background if law.name not in without]
    for size in range(1, MOST_MEMBERS + 1):
        site, sites = _listed("Site", size)
        outcome, outcomes = _listed("Outcome", size)
        reading = _Small({}, site=site, outcome=outcome, sites=sites, outcomes=outcomes)
        terms = [z3.Not(reading.holds(statement))]
        for stage in _stages(reading, step, statement):
            terms.extend(stage.holds(fact) for fact in facts)
        for law in laws:
            terms.extend(_everywhere(reading, law))
        model = _plainest([*terms, *reading.conventions()], reading.met)
        if model is not None:
            return _describe(model, reading, statement)
    return None


def _stages(reading: _Small, step: Step, statement: Statement) -> Iterator[_Small]:
    """Yield a reading for each time that the step uses its facts."""
    if step.induction is None:
        yield reading
    elif step.induction == "the outcomes":
        for outcome in reading.outcomes:
            yield reading.where({"ω": outcome})
    else:
        first = reading("{j'}") if "j' ∈ D" in statement.given else reading("∅")
        for position, site in enumerate(reading.sites):
            not_yet = reading.set_of(*reading.sites[position:])
            yield reading.where({"j": site, "D": first | (reading("D") - not_yet)})


def _everywhere(reading: _Small, law: Statement) -> Iterator[Any]:
    """Yield the law at every selection, site and outcome, and at the levels α and 1."""
    unnoted = replace(reading, met=[])  # These unknowns would only clutter the description.
    choices: dict[str, Sequence[Any]] = {
        "selection": reading.selections(),
        "site": reading.sites,
        "outcome": reading.outcomes,
        "level": [unnoted("α"), unnoted("1")],
    }
    names: set[str] = set()
    for formula in (law.formula, *law.given):
        names |= free_names(parse(formula))
    variables = sorted(names & VARIABLES.keys())
    for values in product(*(choices[VARIABLES[name]] for name in variables)):
        yield unnoted.where(dict(zip(variables, values, strict=True))).holds(law)
    yield from unnoted.conventions()


def _plainest(terms: list[Any], unknowns: Sequence[Unknown]) -> Any:
    """Return values that make all the terms true, in small whole numbers if possible, or None."""
    anyhow = solver_for(terms)
    if anyhow.check() != z3.sat:
        return None
    numbers = [unknown.term for unknown in unknowns if KINDS[unknown.name] == "number"]
    for most in _PLAIN_NUMBERS:
        small = []
        for number in numbers:
            small.append(z3.Or([number == value for value in range(most + 1)]))
        solver = solver_for(terms + small)
        if solver.check() == z3.sat:
            return solver.model().translate(z3.main_ctx())
    return anyhow.model().translate(z3.main_ctx())


def _describe(model: Any, reading: _Small, statement: Statement) -> str:
    """List the value of each unknown, and then the two sides of the step."""

    def spell(term: Any) -> str:
        if not z3.is_array(term):  # To z3, a set is an array that has True for each member.
            return str(model.eval(term, model_completion=True))
        members = [str(site) for site in reading.sites if spell(term[site]) == "True"]
        return "{" + ", ".join(members) + "}"

    def plain_names_first(unknown: Unknown) -> tuple[bool, str]:
        return bool(unknown.arguments), unknown.name

    values = {}
    for name, arguments, term in sorted(reading.met, key=plain_names_first):
        spelled = [spell(argument) for argument in arguments]
        label = name
        if name.endswith("_"):  # The first argument is the level, which goes back in the name.
            label += str(arguments[0])
            del spelled[0]
        if spelled:
            label += f"({', '.join(spelled)})"
        values[label] = spell(term)
    listed = ", ".join(f"{label} = {value}" for label, value in values.items())
    left, right = reading.sides(statement.formula)
    return f"{listed}. Then the left side is {spell(left)}, and the right side {spell(right)}"
