"""The master problem in PuLP."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from cvarsub.course import definitions
from cvarsub.course.comparing import as_list, as_number, as_selection, same
from cvarsub.course.draws import Draw
from cvarsub.course.verdict import Failure, written
from cvarsub.course.work import Inputs, Work
from cvarsub.paper import cbc
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import Selection

_NEGATIVE = "ψ can be negative. Give it no lower bound."
_INFEASIBLE = (
    "Your model is infeasible, so cbc.solve returned False and no variable has a value. "
    "Problem (6) always has a solution."
)


def _as_pick(value: Any) -> tuple[Selection, Any]:
    selection, psi = as_list(value, "a pair (selection, psi)", 2)
    return as_selection(selection), as_number(psi)


@contextmanager
def _outcomes_of_cbc() -> Iterator[list[bool]]:
    """What `cbc.solve` returns within this block, as a student's code seldom looks."""
    solve, outcomes = cbc.solve, []

    def noted(model: cbc.Model) -> bool:
        outcomes.append(solve(model))
        return outcomes[-1]

    cbc.solve = noted
    try:
        yield outcomes
    finally:
        cbc.solve = solve


def _try_master(work: Work, inputs: Inputs, point: str) -> None:
    n, k, cuts, cap = inputs.values()
    x, psi = work.call("solve_master", inputs, _as_pick)
    best, highest = definitions.solve_master(n, k, cuts, cap)
    if len(x) > k or not x <= frozenset(range(n)):
        message = f"solve_master must choose at most {k} of the elements 0 to {n - 1}."
    elif definitions.ceiling(cuts, cap, x) != highest:
        message = "solve_master's selection does not have the highest ceiling."
    elif not same(psi, highest, 1e-6):
        message = "solve_master's ψ̄ is not the ceiling at its selection."
    else:
        return
    shown = [("expected", f"{written((best, highest))}, up to ties"), ("got", written((x, psi)))]
    raise work.failure(message, inputs, *shown, *([("note", point)] if point else []))


def check_master(work: Work, draw: Draw) -> None:
    """Any optimal selection is accepted, with ψ̄ to the digits that CBC reports."""

    def cut(constant: Any, terms: dict[int, Any]) -> Cut:
        return Cut("given", Fraction(constant), {j: Fraction(c) for j, c in terms.items()})

    cases: list[tuple[int, int, list[Cut], int, str]] = [
        (2, 1, [cut(1, {0: 1, 1: 2})], 9, ""),
        (2, 1, [cut(0, {0: "1/2", 1: "1/4"})], 9, "ψ is continuous, not an integer."),
        (2, 1, [cut(0, {0: 8, 1: 1}), cut(0, {0: 2, 1: 3})], 9, "x is binary; every cut counts."),
        (2, 1, [], 5, "With no cuts, the cap alone holds ψ down."),
        (2, 1, [cut(1, {1: 7})], 5, "ψ may not pass the cap."),
        (2, 1, [cut(-5, {0: 1, 1: 2})], 9, _NEGATIVE),
        (2, 2, [cut(1, {0: 2, 1: -1})], 9, "Choose at most k, not exactly k."),
    ]
    for n in (3, 4, 5, 6, 7):
        terms = [draw.subset(n, n - 1) for _ in range(n - 1)]
        cuts = [
            cut(draw.integer(-3, 3), {j: draw.integer(0, 20) / 4 for j in sorted(x)}) for x in terms
        ]
        cases.append((n, draw.integer(1, n - 1), cuts, 20, ""))
    for n, k, cuts, cap, point in cases:
        inputs = {"n": n, "k": k, "cuts": cuts, "cap": Fraction(cap)}
        with _outcomes_of_cbc() as solved:
            try:
                _try_master(work, inputs, point)
            except Failure:
                if all(solved):
                    raise
                negative = definitions.solve_master(n, k, cuts, cap)[1] < 0
                note = (
                    _NEGATIVE if negative else "Look at the direction of each bound and constraint."
                )
                raise work.failure(_INFEASIBLE, inputs, ("note", note)) from None
    if "pulp" not in work.libraries:
        raise Failure("The answers are right, but PuLP never ran. Listing 𝒳 does not scale.")
