"""Run a student's own pieces as one solver, so that the trace can show them at work.

Words from other files:

- `Work` is a student's file, loaded. `value` fetches what it defines under a name.
- `Parts` holds their six functions, which their own `solve` joins.
- Each `as_…` function puts a student's result in a standard form, or fails.
- A `Failure` is raised to tell the student what is wrong. Its details are pairs of label and text.
- `mishap` puts an exception in words, and `place` names the student's line that it came from.
"""

import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from cvarsub import api
from cvarsub.course import folder as folders
from cvarsub.course.catalog import find
from cvarsub.course.checks import CHECKS
from cvarsub.course.comparing import as_cut, as_number, as_selection, same
from cvarsub.course.given import Parts
from cvarsub.course.own_solve import through_cbc_solve
from cvarsub.course.verdict import Failure
from cvarsub.course.work import Work, mishap, place
from cvarsub.errors import InputError
from cvarsub.inputs.instance import Instance
from cvarsub.paper.dcg import Iteration
from cvarsub.paper.problem import Problem
from cvarsub.paper.rasc import CoverageOracle
from cvarsub.result import Result

HOMES = {
    "solve_master": "master",
    "algorithm_1": "algorithm-1",
    "expectation_cut": "expectation-cut",
    "lifted_cut": "lifting",
    "greedy_order": "lifting",
    "coverage_cvar": "coverage-oracle",
    "solve": "all-together",
}
"""The exercise in which each function is written."""


_AGREEMENT = 1e-5
"""The student's loop stops at a gap of 1e-6, so we allow its bounds ten times as much."""


def _function(folder: Path, name: str) -> Any:
    """Load one of the student's functions from the exercise in which they wrote it."""
    exercise = find(HOMES[name])
    path = folders.work_in(folder, exercise)
    if path is None:
        raise InputError(f"{folder / exercise.filename}: no such file")
    lent = CHECKS[exercise.name].lent  # These are the parts of the package that it may call.
    work = Work(path.absolute(), lent)
    return work.value(name)


def steps(folder: Path, problem: Problem, k: int) -> Iterator[Iteration]:
    """Yield the passes of the student's Algorithm 1 as they happen. It runs in this process."""
    assert isinstance(problem.oracle, CoverageOracle)
    sys.path.append(str(folder.absolute()))  # The student may import a module of their own.
    try:
        functions = {name: _function(folder, name) for name in HOMES}
        solve = functions.pop("solve")
        # As a decorator, the context manager is in force during each call.
        functions["solve_master"] = through_cbc_solve()(functions["solve_master"])
        parts = Parts(**functions)  # `**` passes each function as the keyword of its name.
        a = problem.oracle.a.tolist()  # The student's code takes the matrix as plain lists.
        for step in solve(parts, a, k, problem.alpha):
            yield _as_step(step)
    except (Exception, SystemExit) as error:
        raise Failure(mishap(error), ("at", place(error, folder.absolute()))) from None
    finally:
        sys.path.remove(str(folder.absolute()))


def _as_step(step: Iteration) -> Iteration:
    """Put each field of the student's record in the form that the trace expects."""
    return replace(
        step,
        selection=as_selection(step.selection),
        best=as_selection(step.best),
        cuts=tuple(map(as_cut, step.cuts)),
        psi=as_number(step.psi),
        cvar=as_number(step.cvar),
        lower_bound=as_number(step.lower_bound),
        upper_bound=as_number(step.upper_bound),
    )


def conclude(
    instance: Instance, problem: Problem, run: list[Iteration], started: float, exact: bool
) -> Result:
    """Return the result of the student's run, and fail unless the package's own agrees."""
    seconds = time.perf_counter() - started
    reference = api.run(
        instance,
        problem,
        api.settings(cuts=None, epsilon=None, exact=exact),
        method="auto",
        time_limit=None,
    )
    if not run or run[-1].best not in problem.feasible:
        raise Failure("Your run ended without a feasible selection.")
    last = run[-1]
    found = api.evaluate(instance, last.best, problem.alpha, exact=exact)
    figures = (found.cvar, last.lower_bound, last.psi)
    if not all(same(figure, reference.cvar, tolerance=_AGREEMENT) for figure in figures):
        raise Failure(
            "Your run does not end with both bounds at the optimum.",
            ("expected", f"CVaR {reference.cvar}"),
            ("got", f"LB {last.lower_bound}, UB {last.psi}, and a true CVaR of {found.cvar}"),
        )
    return replace(
        reference,
        method="your own",
        selection=found.selection,
        indices=tuple(sorted(last.best)),
        cvar=found.cvar,
        var=found.var,
        expected=found.expected,
        distribution=found.distribution,
        lower_bound=last.lower_bound,
        upper_bound=max(last.upper_bound, last.lower_bound),
        iterations=len(run),
        cuts=sum(len(step.cuts) for step in run),
        nodes=None,
        seconds=seconds,
        steps=tuple(run),
    )
