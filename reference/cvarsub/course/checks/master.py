"""Check the master problem (6), which the student writes in PuLP.

We look at the model as well as at the answer. Reading the variables of a model that has no
solution gives a confusing error, and it helps more to hear what is wrong with the model.

Words from other files:

- `Work` is a student's file, loaded. `work.call` runs one of its functions.
- A `Draw` is a seeded stream of random choices.
- A `Failure` is raised to tell the student what is wrong. Its details are pairs of label and text.
- Each `as_…` function puts a student's result in a standard form, or fails.
- `written` writes a value as on paper, and `same` compares two values up to rounding.
- The *cap* is a limit on ψ that holds even before there are any cuts.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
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

_SOLVER_TOLERANCE = 1e-6
"""A solver reports ψ̄ to only so many digits."""


@dataclass(frozen=True)
class _Case:
    """One master problem, and the point to make to a student who gets it wrong."""

    n: int
    k: int
    cuts: list[Cut]
    point: str = ""
    cap: int = 9

    @property
    def inputs(self) -> Inputs:
        """Return the arguments of `solve_master`."""
        return {"n": self.n, "k": self.k, "cuts": self.cuts, "cap": Fraction(self.cap)}


def _cut(constant: Any, coefficients: dict[int, Any]) -> Cut:
    """Make a cut in fractions, from numbers or from texts such as `1/2`."""
    return Cut("given", Fraction(constant), {j: Fraction(c) for j, c in coefficients.items()})


def _cases(draw: Draw) -> list[_Case]:
    """Make the fixed cases, each of which catches a slip, and then three random ones."""
    continuous = "ψ is continuous, not an integer."
    # Four cuts rule out the first four sites, which the fifth cut likes best.
    many = [_cut(9, {j: -8}) for j in range(4)]
    many.append(_cut(0, {j: 7 - j for j in range(5)}))
    cases = [
        _Case(n=2, k=1, cuts=[_cut(1, {0: 1, 1: 2})]),
        _Case(n=2, k=1, cuts=[_cut(0, {0: "1/2", 1: "1/4"})], point=continuous),
        _Case(
            n=2,
            k=1,
            cuts=[_cut(0, {0: 8, 1: 1}), _cut(0, {0: 2, 1: 3})],
            point="x is binary; every cut counts.",
        ),
        _Case(n=2, k=1, cuts=[], point="With no cuts, the cap alone holds ψ down.", cap=5),
        _Case(n=2, k=1, cuts=[_cut(1, {1: 7})], point="ψ may not pass the cap.", cap=5),
        _Case(n=2, k=1, cuts=[_cut(-5, {0: 1, 1: 2})], point=_NEGATIVE),
        _Case(n=2, k=1, cuts=[_cut(-9, {0: 8, 1: 1}), _cut(-9, {0: 2, 1: 3})], point=_NEGATIVE),
        _Case(
            n=2, k=1, cuts=[_cut(-9, {0: 1, 1: 8}), _cut(-9, {0: 3, 1: 2})], point=_NEGATIVE, cap=-1
        ),
        _Case(n=2, k=1, cuts=[_cut(-20_000, {0: 2, 1: 1})], point=_NEGATIVE),
        _Case(n=2, k=2, cuts=[_cut(1, {0: 2, 1: -1})], point="Choose at most k, not exactly k."),
        _Case(
            n=3,
            k=2,
            cuts=[_cut(0, {0: 1, 1: 3, 2: 2})],
            point="Each x is 0 or 1, and k of them may be 1.",
        ),
        _Case(
            n=2, k=1, cuts=[_cut(0, {0: 2, 1: 3}), _cut(0, {0: 8, 1: 1})], point="Every cut counts."
        ),
        _Case(
            n=2,
            k=1,
            cuts=[_cut(0, {0: 5, 1: 1}), _cut(2, {1: 9})],
            point="A cut has a constant too.",
        ),
        _Case(
            n=2,
            k=1,
            cuts=[_cut(0, {0: 1, 1: 5}), _cut(4, {0: -1, 1: -4})],
            point="An allowance can be negative.",
        ),
        _Case(
            n=3,
            k=1,
            cuts=[_cut("1/3", {2: "2/3", 0: "1/3"})],
            point="The keys of a cut are the sites.",
        ),
        _Case(n=2, k=1, cuts=[_cut(0, {0: "1/4", 1: "1/2"})], point=continuous),
        _Case(n=2, k=1, cuts=[_cut(-1, {0: -1, 1: -2})], point="The best selection can be empty."),
        _Case(n=5, k=1, cuts=many),
    ]
    for n in (3, 5, 7):
        elements_of_cuts = [draw.subset(n, size=n - 1) for _ in range(n - 1)]
        cuts = []
        for elements in elements_of_cuts:
            constant = draw.integer(-3, 3)
            coefficients = {j: draw.integer(0, 20) / 4 for j in sorted(elements)}
            cuts.append(_cut(constant, coefficients))
        cases.append(_Case(n=n, k=draw.integer(1, n - 1), cuts=cuts, cap=20))
    return cases


def check_master(work: Work, draw: Draw) -> None:
    """Check `solve_master`, which may return any optimal selection."""
    for case in _cases(draw):
        _try_model(work, case)
    if "pulp" not in work.calls.libraries:
        raise Failure("The answers are right, but PuLP never ran. Listing 𝒳 does not scale.")


@dataclass
class _LastSolve:
    """The model that was last given to the solver, if any, and what came of it."""

    model: cbc.Model | None = None
    feasible: bool | None = None
    """This is None if the solver gave no answer."""


@contextmanager
def _noting_solves() -> Iterator[_LastSolve]:
    """Keep a note of the student's last solve, whichever way they ask for it in this block."""
    last = _LastSolve()
    real_solve = cbc.solve

    def solve_and_note(model: cbc.Model) -> bool:
        last.model = model
        last.feasible = None  # It stays so if the solver raises an error.
        last.feasible = real_solve(model)
        return last.feasible

    # We put our function in the place of the module's own, and put that back afterwards.
    cbc.solve = solve_and_note
    try:
        with through_cbc_solve():
            yield last
    finally:
        cbc.solve = real_solve


def _try_model(work: Work, case: _Case) -> None:
    """Name a fault in the model before any in the answer, which may be right by accident."""
    failure = None
    with _noting_solves() as last:
        try:
            _try_answer(work, case)
        except Failure as error:
            failure = error
    if failure is not None and last.model is not None:
        fault = _fault_in_objective(last.model)
        if fault is not None:
            raise work.failure(fault, case.inputs)
        # The solver's error spells the word with a capital or without.
        if last.feasible is None and "nbounded" in failure.message:
            note = "Is ψ held by the cap?"
            raise work.failure("Your model is unbounded.", case.inputs, ("note", note))
    if last.feasible is False:
        # `**` passes each of the inputs as the keyword of its name.
        _, highest = definitions.solve_master(**case.inputs)
        note = _NEGATIVE if highest < 0 else "Look at the direction of each bound and constraint."
        message = (
            "Your model is infeasible, so its variables have no values to read. "
            "Problem (6) always has a solution."
        )
        raise work.failure(message, case.inputs, ("note", note))
    if failure is not None:
        raise failure


def _fault_in_objective(model: cbc.Model) -> str | None:
    """Say what is wrong if the model does not maximize ψ. To minimize −ψ is right too."""
    import pulp

    terms = [] if model.objective is None else model.objective.items()
    weights = [weight for _, weight in terms]
    if not any(weights):
        return "The model has no objective. Give it one with `model += psi`."
    if model.sense == pulp.LpMinimize and min(weights) >= 0:
        return (
            "The model minimizes ψ, as PuLP does unless it is told otherwise. "
            "Pass pulp.LpMaximize to LpProblem, or use cbc.maximization."
        )
    return None


def _as_pick(value: Any) -> tuple[Selection, Any]:
    selection, psi = as_list(value, "a pair (selection, psi)", length=2)
    return as_selection(selection), as_number(psi)


def _try_answer(work: Work, case: _Case) -> None:
    """Hold the student's selection and ψ̄ against those found by listing."""
    x, psi = work.call("solve_master", case.inputs, _as_pick)
    best, highest = definitions.solve_master(**case.inputs)
    if len(x) > case.k or not x <= frozenset(range(case.n)):
        message = f"solve_master must choose at most {case.k} of the sites 0 to {case.n - 1}."
    elif definitions.ceiling(case.cuts, case.cap, x) != highest:
        message = "solve_master's selection does not have the highest ceiling."
    elif not same(psi, highest, tolerance=_SOLVER_TOLERANCE):
        message = "solve_master's ψ̄ is not the ceiling at its selection."
    else:
        return
    details = [("expected", f"{written((best, highest))}, up to ties"), ("got", written((x, psi)))]
    if case.point:
        details.append(("note", case.point))
    raise work.failure(message, case.inputs, *details)
