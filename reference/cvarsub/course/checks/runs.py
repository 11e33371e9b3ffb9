"""Hold a student's run of Algorithm 1 against the right one, and explain the first difference.

A *run* is a list of `Iteration` records, one for each pass.

Words from other files:

- `Work` is a student's file, loaded. `work.failure` makes the exception that tells them what is
  wrong, from a message, the call's `Inputs` and some details.
- A `Detail` is a pair of a label and a line of text.
- Each `as_…` function puts a student's result in a standard form, or fails.
- `written` writes a value as on paper, and `same` compares two values up to rounding.
"""

import itertools
from collections.abc import Iterable, Mapping
from typing import Any

from cvarsub.course.comparing import as_cut, as_list, as_number, as_selection, same, wrong_type
from cvarsub.course.given import MOST_PASSES
from cvarsub.course.verdict import Detail, written
from cvarsub.course.work import Inputs, Work
from cvarsub.paper.dcg import Iteration


def as_run(value: Any) -> list[Iteration]:
    """Read the records of a run. We take only so many, as their loop may never stop."""
    if not isinstance(value, Iterable):
        raise wrong_type("Iteration records, one for each pass", value)
    steps = list(itertools.islice(value, MOST_PASSES))
    for step in steps:
        if not isinstance(step, Iteration):
            raise wrong_type("an Iteration", step)
    return steps


def compare_runs(
    work: Work,
    inputs: Inputs,
    got: list[Iteration],
    expected: list[Iteration],
    epsilon: Any,
    advice: Mapping[str, str],
) -> None:
    """Fail at the first wrong field of any pass. `advice` has a note for some of the fields."""
    # `zip` stops with the shorter run. A difference in length is dealt with below.
    for theirs, right in zip(got, expected, strict=False):
        with work.running(inputs):  # Reading their record may run more of their code.
            field = _first_wrong_field(theirs, expected[: right.number])
        if field is None:
            continue
        details = [
            ("expected", written(getattr(right, field))),
            ("got", written(getattr(theirs, field))),
        ]
        if field in advice:
            details.append(("note", advice[field]))
        raise work.failure(f"In pass {right.number}, `{field}` is wrong.", inputs, *details)
    if len(got) == len(expected):
        return
    count = f"{len(got)} or more" if len(got) == MOST_PASSES else str(len(got))
    details = [("expected", str(len(expected))), ("got", count)]
    if len(got) < len(expected):
        stopped_at = expected[max(len(got) - 1, 0)]
        details.append(_why_it_goes_on(stopped_at))
    else:
        details += _why_it_stops(expected[-1], epsilon)
    raise work.failure("The run has the wrong number of passes.", inputs, *details)


def _first_wrong_field(theirs: Iteration, so_far: list[Iteration]) -> str | None:
    """Compare their record with the last of the right records so far."""
    right = so_far[-1]
    if as_selection(theirs.selection) != right.selection:
        return "selection"
    for field in ("number", "psi", "cvar", "lower_bound", "upper_bound"):
        if not same(as_number(getattr(theirs, field)), getattr(right, field)):
            return field
    tied_for_best = [step.selection for step in so_far if step.cvar == right.lower_bound]
    if as_selection(theirs.best) not in tied_for_best:
        return "best"
    cuts = [as_cut(cut) for cut in as_list(theirs.cuts, "a tuple of cuts")]
    # A pass has at most two cuts, and they may come in either order.
    cuts_agree = same(cuts, list(right.cuts)) or same(cuts[::-1], list(right.cuts))
    if right.cuts and not cuts_agree:  # Needless cuts in the last pass do no harm.
        return "cuts"
    return None


def _why_it_goes_on(step: Iteration) -> Detail:
    """Explain why the right run goes on after this pass, to a student whose run ends there."""
    return (
        "why",
        f"Pass {step.number} has UB = {written(step.psi)} and LB = "
        f"{written(step.lower_bound)}, so the run goes on. Stop only when UB − LB ≤ ε, or "
        "when x̄ has been seen before, and yield the last pass too.",
    )


def _why_it_stops(last: Iteration, epsilon: Any) -> list[Detail]:
    """Explain why the right run ends at this pass, to a student whose run goes on."""
    why = (
        f"Pass {last.number} has UB = {written(last.psi)}, LB = {written(last.lower_bound)} "
        f"and x̄ = {written(last.selection)}. It is the last, and is yielded too. Stop when "
        "UB − LB ≤ ε, or when x̄ has been seen before."
    )
    details = [("why", why)]
    if last.psi - last.lower_bound <= epsilon < last.psi - last.cvar:
        details.append(("likely", "You compare UB with the latest CVaR. Use LB, the best."))
    return details
