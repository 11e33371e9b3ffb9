"""Say what a check concludes, and write down the values that it shows.

A check that finds something wrong raises a `Failure`. Its caller turns that into a `Verdict`.
"""

import json
import numbers
from collections.abc import Mapping, Set
from dataclasses import astuple, dataclass
from fractions import Fraction
from typing import Any, Literal, TypeAlias

from cvarsub.course.catalog import Exercise
from cvarsub.inputs.numerals import show

Detail: TypeAlias = tuple[str, str]
"""A short label, such as `expected`, and one line of text."""

Status: TypeAlias = Literal["passed", "failed", "to do", "missing", "to be read", "unmarked"]

LONGEST = 700
"""The most characters that are shown of one value, which is about ten lines of a terminal."""

_DEEPEST = 4
"""The most levels of nesting that are shown. A student's list may even hold itself."""

_DIGITS = 10


class Failure(BaseException):
    """The answer is not right. A student's `except Exception` does not swallow this."""

    status: Status = "failed"

    def __init__(self, message: str, *details: Detail) -> None:
        super().__init__(message)
        self.message = message
        self.details = details


class Unanswered(Failure):
    """The starter's blank is still there."""

    status = "to do"


class Exhausted(Failure):
    """The code ran out of time or memory, so it is not called again."""


@dataclass(frozen=True)
class Verdict:
    """The outcome of checking one exercise."""

    name: str
    status: Status
    message: str = ""
    details: tuple[Detail, ...] = ()

    @property
    def passed(self) -> bool:
        """Say whether a check ran and found nothing wrong."""
        return self.status == "passed"

    def text(self) -> str:
        """Write the message and its details as plain lines."""
        details = [f"{label:<10}{text}" for label, text in self.details]
        return "\n".join([self.message, *details])

    def to_json(self) -> str:
        """Write the verdict as one line, for another process to read."""
        return json.dumps(astuple(self))

    @classmethod
    def from_json(cls, line: bytes) -> "Verdict":
        """Read what `to_json` wrote."""
        name, status, message, details = json.loads(line)
        return cls(name, status, message, tuple((label, text) for label, text in details))

    def to_dict(self) -> dict[str, Any]:
        """Return one entry of what `exercise check --json` prints."""
        return {
            "name": self.name,
            "passed": None if self.status == "to be read" else self.passed,
            "status": self.status,
            "message": self.message,
            "details": [list(detail) for detail in self.details],
        }


def verdicts_to_dict(marks: Mapping[Exercise, Verdict]) -> dict[str, Any]:
    """List the verdicts for JSON. The proofs stand apart, since they neither pass nor fail."""
    checked = []
    proofs = []
    for exercise, verdict in marks.items():
        if exercise.graded:
            checked.append(verdict.to_dict())
        else:
            proofs.append({"name": exercise.name, "status": verdict.status})
    return {"exercises": checked, "proofs": proofs}


def written(value: Any, depth: int = 0) -> str:
    """Write a value as one would on paper, such as `1/2` or `{0, 2}`."""

    def inner(part: Any) -> str:
        return written(part, depth + 1)

    if depth > _DEEPEST:
        return "…"
    if isinstance(value, Fraction):
        return show(value, _DIGITS)
    if isinstance(value, float):
        return show(float(value), _DIGITS)  # NumPy's floats become plain ones.
    if isinstance(value, numbers.Integral):
        return str(value)
    if isinstance(value, Mapping):
        pairs = [f"{inner(key)}: {inner(entry)}" for key, entry in value.items()]
        return clipped("{" + ", ".join(pairs) + "}")
    if isinstance(value, Set):
        # Shorter texts come first, so that 9 stands before 10.
        members = sorted(map(inner, value), key=lambda text: (len(text), text))
        return clipped("{" + ", ".join(members) + "}")
    if isinstance(value, list | tuple):
        inside = ", ".join(map(inner, value[:LONGEST]))
        bracketed = f"[{inside}]" if isinstance(value, list) else f"({inside})"
        return clipped(bracketed)
    if _looks_like_a_cut(value):
        terms = [inner(value.constant)]
        for j in sorted(value.coefficients, key=str):
            terms.append(f"{inner(value.coefficients[j])} x{j}")
        return "ψ ≤ " + " + ".join(terms).replace("+ -", "− ")
    return clipped(repr(value))


def _looks_like_a_cut(value: Any) -> bool:
    return hasattr(value, "constant") and isinstance(getattr(value, "coefficients", None), Mapping)


def clipped(text: str) -> str:
    """Cut the text short if it would flood the screen."""
    return text if len(text) <= LONGEST else f"{text[:LONGEST]}…"
