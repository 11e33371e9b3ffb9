"""Read what a student's function returns, and hold it against the right answer.

A *case* is the input of one call. A wrong answer helps most if we can say why it is wrong, and
there are two ways to find out. A *slip* is a known mistake, written as a function: if it gives the
student's answers, they have probably made it. A *tidying* rewrites a case, say by sorting it: if
their function is then right, it probably assumes input in that form.

The functions named `as_…` accept any reasonable form of a value, and return one standard form.

Words from other files:

- `Work` is a student's file, loaded. `work.call` runs one of its functions.
- `Inputs` is a dict of one call's arguments, by name and in order.
- A `Failure` is raised to tell the student what is wrong. Its details are pairs of label and text.
- Two kinds of failure are special: `Unanswered` code is not written yet, and `Exhausted` code ran
  out of time or memory.
"""

import math
import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from cvarsub.course.verdict import Exhausted, Failure, Unanswered, written
from cvarsub.course.work import Inputs, Work
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import Selection

Slips: TypeAlias = Mapping[str, Callable[..., Any]]
"""Known mistakes: what to tell the student, and a function that makes the mistake."""

Tidyings: TypeAlias = Mapping[str, Callable[[Inputs], Inputs]]
"""False assumptions: what to tell the student, and the same input in the form that they assume."""

Reader: TypeAlias = Callable[[Any], Any]
"""Puts a student's result in its standard form, or raises `Failure`."""

TOLERANCE = 1e-9
"""The relative error that an answer may have, so that a student is free to work in floats."""

_FURTHER_CASES = 15
"""After a wrong answer we try up to this many more cases, as a slip may fit one by chance."""


def compare(
    work: Work,
    name: str,
    cases: Sequence[Inputs],
    right: Callable[..., Any],
    read: Reader,
    slips: Slips,
    tidyings: Tidyings | None = None,
    too_large: str = "",
) -> None:
    """Fail at the first case where the student's function `name` differs from `right`.

    The cases come smallest first. A slip is named only if it explains every answer tried.
    Failing that, a tidying is named if it makes the function right on that case.
    `too_large` is the advice for code that runs out of time or memory on the last case alone.
    """
    function = _Function(work, name, read)
    for position, case in enumerate(cases):
        # `*` passes the case's values as the arguments, in order.
        expected = right(*case.values())
        try:
            got = function.answer(case)
        except Unanswered:
            raise
        except Exhausted as failure:
            if too_large and case is cases[-1]:
                raise _advised(failure, too_large) from None
            raise
        except Failure as failure:
            advice = function.tidying_that_helps(tidyings, case, expected)
            raise _advised(failure, advice) from None
        if same(got, expected):
            continue
        shown = [("expected", written(expected)), ("got", written(got))]
        wrong = work.failure(f"{name} gives a wrong answer.", case, *shown)
        later = cases[position + 1 : -1]  # The last case may be a very large one.
        answers = [(case, got), *function.answers(later[:_FURTHER_CASES])]
        advice = _slip_that_explains(slips, answers)
        if advice is None:
            advice = function.tidying_that_helps(tidyings, case, expected)
        raise _advised(wrong, advice)


@dataclass(frozen=True)
class _Function:
    """One of the student's functions, with the way to read its results."""

    work: Work
    name: str
    read: Reader

    def answer(self, case: Inputs) -> Any:
        """Call the function, and read its result."""
        return self.work.call(self.name, case, self.read)

    def answers(self, cases: Sequence[Inputs]) -> list[tuple[Inputs, Any]]:
        """Pair each case with its answer, and stop at the first that gets none."""
        answers = []
        # `suppress` leaves the block quietly if that exception is raised in it.
        with suppress(Failure):
            for case in cases:
                answers.append((case, self.answer(case)))
        return answers

    def tidying_that_helps(
        self, tidyings: Tidyings | None, case: Inputs, expected: Any
    ) -> str | None:
        """Return the advice of the first tidying that makes the function right on this case."""
        if tidyings is None:
            return None
        for advice, tidy in tidyings.items():
            tidied = tidy(case)
            with suppress(Failure):
                if tidied != case and same(self.answer(tidied), expected):
                    return advice
        return None


def _slip_that_explains(slips: Slips, answers: list[tuple[Inputs, Any]]) -> str | None:
    """Return the advice of the first slip that gives all of these answers."""
    for advice, slip in slips.items():
        if all(same(answer, slip(*case.values())) for case, answer in answers):
            return advice
    return None


def _advised(failure: Failure, advice: str | None) -> Failure:
    """Add the likely cause to a failure, if one is known."""
    if advice is None:
        return failure
    return Failure(failure.message, *failure.details, ("likely", advice))


def same(got: Any, expected: Any, tolerance: float = TOLERANCE) -> bool:
    """Say whether two values are equal up to rounding. In a cut or a dict, an absent entry is 0."""
    if isinstance(expected, Cut):
        same_constant = same(got.constant, expected.constant)
        return same_constant and same(got.coefficients, expected.coefficients)
    if isinstance(expected, Mapping):
        # `{*got, *expected}` holds every key that either of them has.
        return all(same(got.get(key, 0), expected.get(key, 0)) for key in {*got, *expected})
    if isinstance(expected, list):
        return len(got) == len(expected) and all(map(same, got, expected))
    if expected == math.inf:
        return bool(got == expected)
    return bool(abs(got - expected) <= tolerance * max(1, abs(expected)))


def wrong_type(wanted: str, value: Any) -> Failure:
    """Make the failure for a result of the wrong kind. `wanted` describes the right kind."""
    message = f"Expected {wanted}, but got {written(value)}."
    if value is None:
        message += " Is a `return` missing?"
    return Failure(message)


def as_number(value: Any) -> Any:
    """Read any kind of finite real number as a fraction or a float."""
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    with suppress(TypeError):  # `isfinite` refuses what is no number.
        if not isinstance(value, str | bytes) and math.isfinite(value):
            return float(value)
    raise wrong_type("a finite number", value)


def as_list(value: Any, wanted: str, length: int | None = None) -> list[Any]:
    """Read any sequence or iterator as a list. `wanted` describes it, should that fail."""
    if not isinstance(value, Iterable) or isinstance(value, str | Mapping):
        raise wrong_type(wanted, value)
    entries = list(value)
    if length is not None and len(entries) != length:
        raise wrong_type(wanted, value)
    return entries


def as_element(value: Any) -> int:
    """Read any kind of whole number as an element of the ground set."""
    if not isinstance(value, numbers.Integral):
        raise wrong_type("a site, which is a whole number from 0", value)
    return int(value)


def as_selection(value: Any) -> Selection:
    """Read any collection of elements as a selection."""
    if isinstance(value, dict) and not value:  # People write `{}` for the empty set.
        return frozenset()
    entries = as_list(value, "a set of sites")
    return frozenset(as_element(entry) for entry in entries)


def as_cut(value: Any) -> Cut:
    """Read a cut, and each number in it."""
    if isinstance(value, list | tuple) and all(isinstance(entry, Cut) for entry in value):
        raise Failure(
            "There is a whole list of cuts where one cut belongs.",
            ("likely", "`cuts.append(new)` adds the list as one entry. Use `cuts.extend(new)`."),
        )
    if not isinstance(value, Cut):
        raise wrong_type("a Cut", value)
    if not isinstance(value.coefficients, Mapping):
        raise wrong_type("a dict from sites to allowances in the Cut", value.coefficients)
    terms = {as_element(j): as_number(number) for j, number in value.coefficients.items()}
    return Cut(value.family, as_number(value.constant), terms)
