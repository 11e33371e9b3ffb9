"""A sheet: the numbers that a student sees, and the answers that they do not."""

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeAlias

Answer: TypeAlias = Fraction | int | frozenset[str] | tuple[str, ...]
"""A number, or a selection by its letters, or letters in an order."""

LETTERS = "ABCD"


@dataclass(frozen=True)
class Question:
    """One blank in the starter."""

    name: str
    answer: Answer
    working: str
    slips: Mapping[str, Answer] = field(default_factory=dict)
    """What to tell a student who gives one of these wrong answers."""
    hint: str = ""
    """For any other wrong answer. It may give earlier ones away, so it waits for those."""

    @property
    def tells_slips_apart(self) -> bool:
        """Whether the answer and the slips all differ."""
        return len({self.answer, *self.slips.values()}) == 1 + len(self.slips)

    @property
    def typed(self) -> str:
        """The answer as a student would type it."""
        if isinstance(self.answer, frozenset | tuple):
            return "".join(self.answer if isinstance(self.answer, tuple) else sorted(self.answer))
        return str(self.answer)


@dataclass(frozen=True)
class Sheet:
    """One student's version of an exercise."""

    lines: Sequence[str]
    questions: Sequence[Question]

    @property
    def numbers(self) -> str:
        """The block that the starter shows."""
        return textwrap.indent("\n".join(self.lines), "    ")

    def worked(self) -> str:
        """The answers as Python, each under its working."""
        blocks = []
        for question in self.questions:
            working = textwrap.fill(
                question.working, 80, initial_indent="# ", subsequent_indent="# "
            )
            blocks.append(f'{working}\n{question.name} = "{question.typed}"\n')
        return "\n".join(blocks)


def grid(*rows: Sequence[object]) -> list[str]:
    """Rows in columns, the first to the left and the rest to the right."""
    cells = [[str(cell) for cell in row] for row in rows]
    first, *widths = (max(map(len, column)) for column in zip(*cells, strict=True))
    return [
        name.ljust(first) + "".join(c.rjust(w + 3) for c, w in zip(rest, widths, strict=True))
        for name, *rest in cells
    ]


def over_one_denominator(numbers: Sequence[Fraction]) -> list[str]:
    """Fractions that can be compared at a glance."""
    bottom = math.lcm(*(number.denominator for number in numbers))
    return [f"{number * bottom}/{bottom}" if bottom > 1 else str(number) for number in numbers]


def braces(selection: Iterable[int]) -> str:
    """`{A, C}`."""
    return "{" + ", ".join(LETTERS[j] for j in sorted(selection)) + "}"


def plus(terms: Iterable[Any]) -> str:
    """`1/2 + 3`."""
    return " + ".join(map(str, terms))


def products(pairs: Iterable[tuple[Any, Any]]) -> str:
    """`2 × 1/4 + 3 × 1/8`."""
    return plus(" × ".join(f"({v})" if v < 0 else str(v) for v in pair) for pair in pairs)
