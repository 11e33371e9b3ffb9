"""Read the answers that a student has filled in, and mark them.

Words from other files:

- `Work` is a student's file, loaded. `work.value` fetches what it defines under a name.
- A `Sheet` is one student's numbers, with a `Question` for each blank.
- A question's *slips* are known wrong answers, each under the advice to give for it.
- A `Failure` is raised to tell the student what is wrong. Its details are pairs of label and text.
"""

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from cvarsub.course.comparing import TOLERANCE, as_number, same, wrong_type
from cvarsub.course.sheets.sheet import Answer, Question, Sheet
from cvarsub.course.verdict import Detail, Failure, Unanswered, written
from cvarsub.course.work import Work
from cvarsub.errors import InputError
from cvarsub.inputs import numerals

_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}(,\d{3})+(?![\d,])")
"""A whole number with commas between its thousands, such as 12,616."""

# A float stands for a simple fraction if it differs from that only in its last digits.
_LARGEST_DENOMINATOR = 10**6
_LAST_DIGITS = 1e-14

_ROUNDED = 1e-3
"""A wrong answer that is this close is probably the right one, rounded."""


def exact(value: Any) -> Fraction:
    """Return the fraction meant by `"1/3"`, `"1,024"`, `Fraction(1, 3)` or the float `1 / 3`."""
    if isinstance(value, str):
        without_commas = _THOUSANDS.sub(lambda found: found[0].replace(",", ""), value)
        try:
            return numerals.parse(without_commas)
        except InputError:
            raise wrong_type('a number, such as "7/12"', value) from None
    if isinstance(value, tuple):
        raise Failure('Python reads a bare comma as a list. Put the number in quotes: "1,024".')
    number = as_number(value)
    simple = Fraction(number).limit_denominator(_LARGEST_DENOMINATOR)
    return simple if same(simple, number, tolerance=_LAST_DIGITS) else Fraction(number)


def letters(value: Any) -> tuple[str, ...]:
    """Return the letters in `"BD"`, `"{b, d}"` or `["B", "D"]`, as capitals."""
    if not isinstance(value, Iterable) or not all(isinstance(part, str) for part in value):
        raise wrong_type('letters in quotes, such as "AB"', value)
    return tuple(re.findall("[A-Z]", "".join(value).upper()))


def check(work: Work, sheet: Sheet) -> None:
    """Say which answers are wrong, and why if the slip is a known one. Never give the answer."""
    given = {question.name: work.value(question.name) for question in sheet.questions}
    blank = []
    wrong: list[Detail] = []
    for question in sheet.questions:
        value = given[question.name]
        if value is None:
            blank.append(question.name)
            continue
        all_right_so_far = not blank and not wrong
        fault = _fault(question, value, with_hint=all_right_so_far)
        if fault is not None:
            wrong.append(("wrong", fault))

    sentences = []
    if len(blank) < len(given):
        right = len(given) - len(blank) - len(wrong)
        verb = "is" if right == 1 else "are"
        sentences.append(f"{right} of {len(given)} answers {verb} right.")
    if blank:
        sentences.append(f"No answer yet for {', '.join(blank)}.")
    if wrong:
        raise Failure(" ".join(sentences), *wrong)
    if blank:
        raise Unanswered(" ".join(sentences))


def _fault(question: Question, value: Any, with_hint: bool) -> str | None:
    """Say what is wrong with an answer, or return None if it is right."""
    try:
        if _matches(value, question.answer):
            return None
        advice = _known_slip(question, value)
    except Failure as failure:  # The answer cannot even be read.
        return f"{question.name}: {failure.message}"
    if not advice and with_hint:
        advice = question.hint
    shown = value if isinstance(value, str) else written(value)
    return f"{question.name} is not {shown}. {advice}".rstrip()


def _known_slip(question: Question, value: Any) -> str:
    """Return the advice for a wrong answer. It is empty if we do not know the slip."""
    for advice, slip in question.slips.items():
        if _matches(value, slip):
            return advice
    if isinstance(question.answer, Fraction) and same(
        exact(value), question.answer, tolerance=_ROUNDED
    ):
        return 'Give the exact fraction, such as "7/12", not a rounded one.'
    return ""


def _matches(value: Any, answer: Answer) -> bool:
    """Say whether what the student typed means this answer."""
    if isinstance(answer, frozenset):
        return frozenset(letters(value)) == answer
    if isinstance(answer, tuple):
        return letters(value) == answer
    return abs(exact(value) - answer) < TOLERANCE
