"""The master problem in PuLP."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from cvarsub.course import definitions
from cvarsub.course.comparing import as_list, as_number, as_selection, same
from cvarsub.course.draws import Draw
from cvarsub.course.own_solve import through_cbc_solve
from cvarsub.course.verdict import Failure, written
from cvarsub.course.work import Inputs, Work
from cvarsub.paper import cbc
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import Selection

_NEGATIVE = "ψ can be negative. Give it no lower bound."


def _as_pick(value: Any) -> tuple[Selection, Any]:
    selection, psi = as_list(value, "a pair (selection, psi)", 2)
    return as_selection(selection), as_number(psi)


@contextmanager
def _solves() -> Iterator[list[tuple[cbc.Model, bool | None]]]:
    """Each model solved in this block, and whether it was feasible; None if the solver failed."""
    solve, solved = cbc.solve, list[tuple[cbc.Model, bool | None]]()

    def noted(model: cbc.Model) -> bool:
        feasible = None
        try:
            return (feasible := solve(model))
        finally:
            solved.append((model, feasible))

    cbc.solve = noted
    try:
        with through_cbc_solve():
            yield solved
    finally:
        cbc.solve = solve


def _wrong_objective(model: cbc.Model) -> str | None:
    import pulp

    weights = [] if model.objective is None else [c for _, c in model.objective.items()]
    if not any(weights):
        return "The model has no objective. Give it one with `model += psi`."
    if model.sense == pulp.LpMinimize and min(weights) >= 0:
        return (
            "The model minimizes ψ, as PuLP does unless it is told otherwise. "
            "Pass pulp.LpMaximize to LpProblem, or use cbc.maximization."
        )
    return None


def _try_model(work: Work, inputs: Inputs, point: str) -> None:
    """A fault in the model is named before any in the answer, which may be right by accident."""
    failure = None
    with _solves() as solved:
        try:
            _try_master(work, inputs, point)
        except Failure as error:
            failure = error
    model, feasible = solved[-1] if solved else (None, None)
    if failure and solved and (fault := _wrong_objective(model)):
        raise work.failure(fault, inputs)
    if feasible is False:
        negative = definitions.solve_master(*inputs.values())[1] < 0
        note = _NEGATIVE if negative else "Look at the direction of each bound and constraint."
        message = (
            "Your model is infeasible, so its variables have no values to read. "
            "Problem (6) always has a solution."
        )
        raise work.failure(message, inputs, ("note", note))
    if failure and solved and feasible is None and "nbounded" in failure.message:
        raise work.failure("Your model is unbounded.", inputs, ("note", "Is ψ held by the cap?"))
    if failure:
        raise failure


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
    """Any optimal selection is accepted, with ψ̄ to the digits that a solver reports."""

    def cut(constant: Any, terms: dict[int, Any]) -> Cut:
        return Cut("given", Fraction(constant), {j: Fraction(c) for j, c in terms.items()})

    cases: list[tuple[int, int, list[Cut], int, str]] = [
        (2, 1, [cut(1, {0: 1, 1: 2})], 9, ""),
        (2, 1, [cut(0, {0: "1/2", 1: "1/4"})], 9, "ψ is continuous, not an integer."),
        (2, 1, [cut(0, {0: 8, 1: 1}), cut(0, {0: 2, 1: 3})], 9, "x is binary; every cut counts."),
        (2, 1, [], 5, "With no cuts, the cap alone holds ψ down."),
        (2, 1, [cut(1, {1: 7})], 5, "ψ may not pass the cap."),
        (2, 1, [cut(-5, {0: 1, 1: 2})], 9, _NEGATIVE),
        (2, 1, [cut(-9, {0: 8, 1: 1}), cut(-9, {0: 2, 1: 3})], 9, _NEGATIVE),
        (2, 1, [cut(-9, {0: 1, 1: 8}), cut(-9, {0: 3, 1: 2})], -1, _NEGATIVE),
        (2, 1, [cut(-20_000, {0: 2, 1: 1})], 9, _NEGATIVE),
        (2, 2, [cut(1, {0: 2, 1: -1})], 9, "Choose at most k, not exactly k."),
        (3, 2, [cut(0, {0: 1, 1: 3, 2: 2})], 9, "Each x is 0 or 1, and k of them may be 1."),
        (2, 1, [cut(0, {0: 2, 1: 3}), cut(0, {0: 8, 1: 1})], 9, "Every cut counts."),
        (2, 1, [cut(0, {0: 5, 1: 1}), cut(2, {1: 9})], 9, "A cut has a constant too."),
        (2, 1, [cut(0, {0: 1, 1: 5}), cut(4, {0: -1, 1: -4})], 9, "A coefficient can be negative."),
        (3, 1, [cut("1/3", {2: "2/3", 0: "1/3"})], 9, "The keys of a cut are the elements."),
        (2, 1, [cut(0, {0: "1/4", 1: "1/2"})], 9, "ψ is continuous, not an integer."),
        (2, 1, [cut(-1, {0: -1, 1: -2})], 9, "The best selection can be empty."),
        (5, 1, [*(cut(9, {j: -8}) for j in range(4)), cut(0, {j: 7 - j for j in range(5)})], 9, ""),
    ]
    for n in (3, 5, 7):
        terms = [draw.subset(n, n - 1) for _ in range(n - 1)]
        cuts = [
            cut(draw.integer(-3, 3), {j: draw.integer(0, 20) / 4 for j in sorted(x)}) for x in terms
        ]
        cases.append((n, draw.integer(1, n - 1), cuts, 20, ""))
    for n, k, cuts, cap, point in cases:
        _try_model(work, {"n": n, "k": k, "cuts": cuts, "cap": Fraction(cap)}, point)
    if "pulp" not in work.calls.libraries:
        raise Failure("The answers are right, but PuLP never ran. Listing 𝒳 does not scale.")
