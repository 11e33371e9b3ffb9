"""Take the words of an exam question from an exercise's starter and its solution.

A question has a *setting*, which gives the facts, and *parts*, each of which asks for one thing.
All text here is Markdown, in which an indented block is a formula or a table of numbers.

Words from other files:

- A *starter* is the file that a student fills in. For work by hand it has named *blanks*.
- A `Sheet` is one student's numbers, with a `Question` for each blank.
"""

import ast
import re
from dataclasses import dataclass
from functools import cache
from itertools import takewhile
from string import ascii_lowercase

from cvarsub.course import materials, sheets
from cvarsub.course.catalog import Exercise
from cvarsub.course.sheets.sheet import Answer, Sheet, commas

POINTS_BY_HAND = 2
"""A part by hand earns one point for the working, and one for the answer."""

_PART = re.compile(r"\((?P<letter>[a-z])\) (?P<asks>.*)", re.DOTALL)
"""A paragraph of a proof's starter that begins like `(a) Prove`."""

_RUBRIC_ROW = re.compile(r"^\| (?P<points>\d+) \| \((?P<letter>[a-z])\)", re.MULTILINE)


@dataclass(frozen=True)
class Part:
    """One thing that a question asks for."""

    letter: str
    asks: str
    points: int


@dataclass(frozen=True)
class Wording:
    """One question, as a paper puts it."""

    setting: str
    parts: list[Part]

    @property
    def points(self) -> int:
        """Return what the whole question is worth."""
        return sum(part.points for part in self.parts)


def by_hand(exercise: Exercise, sheet: Sheet) -> Wording:
    """Word an exercise by hand, with the numbers of this sheet.

    The setting is the starter's text, up to the first paragraph that names a blank. From there on
    the starter speaks of what to type, and may hint at the result.
    """
    docstring = ast.get_docstring(ast.parse(materials.starter(exercise))) or ""
    _title, *paragraphs = docstring.replace(_usual_numbers(exercise), sheet.numbers).split("\n\n")

    def names_no_blank(paragraph: str) -> bool:
        return not any(f"`{question.name}`" in paragraph for question in sheet.questions)

    parts = []
    for letter, question in zip(ascii_lowercase, sheet.questions, strict=False):
        parts.append(Part(letter, question.asks, POINTS_BY_HAND))
    return Wording("\n\n".join(takewhile(names_no_blank, paragraphs)), parts)


@cache  # Some sheets are slow to draw, and every student's paper needs this one.
def _usual_numbers(exercise: Exercise) -> str:
    """Return the numbers that the starter has before it is given a student's own."""
    return sheets.sheet(exercise.name, materials.DEFAULT_SEED).numbers


def proof(exercise: Exercise) -> Wording:
    """Word a proof. Each part is worth what the rows of the rubric give for it."""
    rubric = list(_RUBRIC_ROW.finditer(model_answer(exercise)))
    setting = []
    parts = []
    for paragraph in _below_title(materials.starter(exercise)).split("\n\n"):
        part = _PART.fullmatch(paragraph)
        if part:
            points = sum(int(row["points"]) for row in rubric if row["letter"] == part["letter"])
            parts.append(Part(part["letter"], part["asks"], points))
        elif not parts:
            setting.append(paragraph)
    return Wording("\n\n".join(setting), parts)


def model_answer(exercise: Exercise) -> str:
    """Return the model answer to a proof, which ends with its rubric."""
    return _below_title(materials.solution(exercise))


def _below_title(markdown: str) -> str:
    from_title = markdown.partition("\n# ")[2]
    return from_title.partition("\n")[2].strip("\n")


def written(answer: Answer) -> str:
    """Write an answer as it would be written on paper: `7/12`, `{A, C}`, or the order `B, D, C`."""
    if isinstance(answer, frozenset):
        return "{" + commas(sorted(answer)) + "}"
    if isinstance(answer, tuple):
        return commas(answer)
    return str(answer)
