"""A sheet holds the numbers that a student sees, and the answers that they do not.

The functions at the end write numbers down for it. On a sheet, the sites 0 to 3 are called A to D.
"""

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeAlias

Answer: TypeAlias = Fraction | int | frozenset[str] | tuple[str, ...]
"""A number, or a selection by its letters, or letters in an order."""

LETTERS = "ABCD"

_LINE_WIDTH = 80
_COLUMN_GAP = 3


@dataclass(frozen=True)
class Question:
    """One blank in the starter."""

    name: str
    asks: str
    """The question in words, for a printed paper, where the blank has no name."""
    answer: Answer
    working: str
    """How the answer is found, for the model solution."""
    slips: Mapping[str, Answer] = field(default_factory=dict)
    """What to tell a student who gives one of these wrong answers."""
    hint: str = ""
    """Advice for any other wrong answer. It may give earlier ones away, so it waits for those."""

    @property
    def tells_slips_apart(self) -> bool:
        """Say whether the answer and the slips all differ."""
        return len({self.answer, *self.slips.values()}) == 1 + len(self.slips)

    @property
    def typed(self) -> str:
        """Write the answer as a student would type it."""
        if isinstance(self.answer, frozenset):
            return "".join(sorted(self.answer))
        if isinstance(self.answer, tuple):
            return "".join(self.answer)
        return str(self.answer)


@dataclass(frozen=True)
class Sheet:
    """One student's version of an exercise."""

    lines: Sequence[str]
    questions: Sequence[Question]

    @property
    def numbers(self) -> str:
        """Return the block of numbers that the starter shows."""
        return textwrap.indent("\n".join(self.lines), "    ")

    def worked(self) -> str:
        """Write the answers as Python, each under its working."""
        blocks = []
        for question in self.questions:
            working = textwrap.fill(
                question.working, _LINE_WIDTH, initial_indent="# ", subsequent_indent="# "
            )
            blocks.append(f'{working}\n{question.name} = "{question.typed}"\n')
        return "\n".join(blocks)


def grid(*rows: Sequence[object]) -> list[str]:
    """Set rows out in columns. The first column is aligned left, and the others right."""
    texts = [list(map(str, row)) for row in rows]
    # `zip(*texts)` regroups the cells by column. A starred name takes all the rest of a list.
    name_width, *widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    lines = []
    for name, *cells in texts:
        line = name.ljust(name_width)
        for cell, width in zip(cells, widths, strict=True):
            line += cell.rjust(width + _COLUMN_GAP)
        lines.append(line)
    return lines


def over_one_denominator(numbers: Sequence[Fraction]) -> list[str]:
    """Write fractions so that they can be compared at a glance."""
    bottom = math.lcm(*(number.denominator for number in numbers))
    if bottom == 1:
        return [str(number) for number in numbers]
    return [f"{number * bottom}/{bottom}" for number in numbers]


def braces(selection: Iterable[int]) -> str:
    """Write a selection, such as `{A, C}`."""
    return "{" + commas(LETTERS[j] for j in sorted(selection)) + "}"


def commas(values: Iterable[Any]) -> str:
    """Write a list, such as `1/2, 3`."""
    return ", ".join(map(str, values))


def plus(terms: Iterable[Any]) -> str:
    """Write a sum, such as `1/2 + 3`."""
    return " + ".join(map(str, terms))


def times(factors: Iterable[Any]) -> str:
    """Write a product, such as `(-2) × 1/4`."""
    texts = [f"({factor})" if factor < 0 else str(factor) for factor in factors]
    return " × ".join(texts)


def products(pairs: Iterable[tuple[Any, Any]]) -> str:
    """Write a sum of products, such as `2 × 1/4 + 3 × 1/8`."""
    return plus(times(pair) for pair in pairs)
