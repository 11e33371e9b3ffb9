"""Lay out the papers and their key, each as one HTML file that needs no other.

Every question of a paper has a page to itself, with the student's name at its top. So a page that
comes loose can be traced, and whatever the question leaves of the page is room to work.

Words from other files:

- A `Paper` is one student's numbers, and a `Wording` is one question as a paper puts it.
"""

from collections.abc import Sequence
from html import escape
from pathlib import Path
from string import ascii_lowercase

from cvarsub.course.catalog import Exercise
from cvarsub.course.classroom.roster import Person
from cvarsub.course.exams import wording
from cvarsub.course.exams.dealing import Paper, alike
from cvarsub.course.exams.typesetting import displayed, inline, prose
from cvarsub.course.exams.wording import Part, Wording
from cvarsub.course.sheets.sheet import LETTERS, Sheet


def papers(title: str, dealt: Sequence[Paper], exercises: Sequence[Exercise]) -> str:
    """Return the file that has every student's paper."""
    return _document(title, [_paper(title, paper, exercises) for paper in dealt])


def key(title: str, dealt: Sequence[Paper], exercises: Sequence[Exercise]) -> str:
    """Return the file that has each student's answers, and then the proofs with their rubrics."""
    sections = [f"<h1>{escape(title)}: the key</h1>"]
    if dealt[0].sheets:
        sections.append("<p>In a calculation, give a point for the working and one for the answer.")
        sections.append("Any fraction that equals the answer is right.</p>")
        for exercise, students in alike(dealt):
            who = "; ".join(map(_name, students))
            number = exercises.index(exercise) + 1
            sections.append(f"<p>These have the same numbers in question {number}: {who}.</p>")
        sections += [_answers(paper, exercises) for paper in dealt]
    for number, exercise in enumerate(exercises, start=1):
        if exercise.kind == "proof":
            heading = f"<h2>Question {number}, for everyone. {escape(exercise.title)}</h2>"
            model = prose(wording.model_answer(exercise))
            sections.append(f'<section class="model">{heading}{model}</section>')
    return _document(f"{title}: the key", sections)


def _document(title: str, sections: Sequence[str]) -> str:
    style = Path(__file__).with_name("paper.css").read_text(encoding="utf-8")
    body = "\n".join(sections)
    return (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f"<title>{escape(title)}</title>\n<style>\n{style}</style>\n</head>\n"
        f"<body>\n{body}\n</body>\n</html>\n"
    )


def _name(student: Person) -> str:
    """Write a student's name, with the id that tells namesakes apart."""
    name = f"<bdi>{escape(student.name)}</bdi>"  # `bdi` lets a name run from right to left.
    known_by = student.id or student.email
    return f"{name} ({escape(known_by)})" if known_by else name


def _counted(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number} {noun}s"


def _paper(title: str, paper: Paper, exercises: Sequence[Exercise]) -> str:
    """Lay out one student's paper. The first page also has the title and the instructions."""
    questions = [_wording(exercise, paper) for exercise in exercises]
    pages = ""
    for number, (exercise, question) in enumerate(zip(exercises, questions, strict=True), start=1):
        place = f"Question {number} of {len(exercises)}"
        top = f"<header><b>{_name(paper.student)}</b><span>{place}</span></header>"
        if number == 1:
            top += _instructions(title, questions)
        pages += f'<section class="page">{top}{_question(number, exercise, question)}</section>\n'
    return f'<article class="paper">\n{pages}</article>'


def _wording(exercise: Exercise, paper: Paper) -> Wording:
    if exercise.kind == "proof":
        return wording.proof(exercise)
    return wording.by_hand(exercise, paper.sheets[exercise])


def _instructions(title: str, questions: Sequence[Wording]) -> str:
    points = sum(question.points for question in questions)
    return (
        f'<h1>{escape(title)}</h1><p class="instructions">'
        f"This paper has {_counted(len(questions), 'question')}, for {points} points. "
        "Show your working, and give numbers exactly, as fractions. "
        "If you need more room, go on overleaf.</p>"
    )


def _question(number: int, exercise: Exercise, question: Wording) -> str:
    """Lay out a question. One by hand has a box for each answer."""
    is_by_hand = exercise.kind == "by hand"
    names = LETTERS if is_by_hand else ""
    # An exercise's title may give its result away, so a paper has only the number.
    html = f"<h2>Question {number} <small>{question.points} points</small></h2>"
    html += f"<div>{prose(question.setting, names)}</div>"
    for part in question.parts:
        html += _part(part, names, has_box=is_by_hand)
    return html


def _part(part: Part, names: str, has_box: bool) -> str:
    """Lay out a part. The more points it has, the more it gets of the page's spare room."""
    box = '<div class="box"></div>' if has_box else ""
    return (
        f'<div class="part" style="flex-grow: {part.points}"><b>({part.letter})</b>'
        f"<div>{prose(part.asks, names)}</div><small>[{part.points}]</small>{box}</div>"
    )


def _answers(paper: Paper, exercises: Sequence[Exercise]) -> str:
    """Lay out one student's part of the key."""
    html = ""
    for number, exercise in enumerate(exercises, start=1):
        if exercise in paper.sheets:
            name = f"<b>{_name(paper.student)}</b>"
            heading = f"<small>Question {number}. {escape(exercise.title)}</small>"
            worked = _worked(paper.sheets[exercise])
            html += f'<div class="worked"><h2>{name} {heading}</h2>{worked}</div>\n'
    return f'<section class="answers">{html}</section>'


def _worked(sheet: Sheet) -> str:
    """Show a sheet's numbers, so that they can be compared with the paper's, and its answers."""
    rows = ""
    for letter, question in zip(ascii_lowercase, sheet.questions, strict=False):
        answer = inline(wording.written(question.answer), LETTERS)
        working = inline(question.working, LETTERS)
        rows += f'<tr><th>({letter})</th><td class="answer">{answer}</td><td>{working}</td></tr>'
    numbers = displayed("\n".join(sheet.lines), LETTERS)
    return f'{numbers}<table class="working">{rows}</table>'
