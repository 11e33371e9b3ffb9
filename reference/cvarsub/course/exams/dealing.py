"""Give each student of a class their numbers for a paper.

An exercise has only so many *versions*, that is, different sets of numbers. So two seeds can give
the same one. For an exam we draw again when that happens.

Words from other files:

- A `Sheet` is one version of an exercise by hand, with its questions and their answers.
- The *roster* is the class list. A student's *seed* there gives the numbers of their homework.
"""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from cvarsub.course.catalog import Exercise
from cvarsub.course.classroom.roster import Person
from cvarsub.course.materials import DEFAULT_SEED
from cvarsub.course.sheets import sheet
from cvarsub.course.sheets.sheet import Answer, Sheet

_DRAWS = 500
"""We give up looking for an unused version after so many draws. `count-cuts` has the fewest
versions, 46, and these draws miss the last of them with a chance of about 1 in 60,000."""


@dataclass(frozen=True)
class Paper:
    """One student's numbers."""

    student: Person
    sheets: dict[Exercise, Sheet] = field(default_factory=dict)
    """There is one for each exercise by hand. A proof is the same for everyone."""


def deal(roster: Sequence[Person], exercises: Sequence[Exercise], exam: str | None) -> list[Paper]:
    """Return a paper for each student. With no `exam`, it has the numbers of their homework.

    A student's numbers depend only on the rows above theirs. So a row that is added at the end of
    the roster changes no other paper.
    """
    papers = [Paper(student) for student in roster]
    seeds = [student.seed or student.name for student in roster]
    for exercise in exercises:
        if exercise.kind != "by hand":
            continue
        if exam is None:
            versions = [sheet(exercise.name, seed) for seed in seeds]
        else:
            versions = _exam_versions(exercise.name, seeds, exam)
        for paper, version in zip(papers, versions, strict=True):
            paper.sheets[exercise] = version
    return papers


def _exam_versions(name: str, seeds: Sequence[str], exam: str) -> list[Sheet]:
    """Return a version of one exercise for each seed, with as few repeats as we can manage."""
    in_the_book = sheet(name, DEFAULT_SEED)
    times_dealt: Counter[str] = Counter()
    seeds_so_far: Counter[str] = Counter()
    versions = []
    for seed in seeds:
        # Students who share a seed for their homework must not share their draws here.
        seeds_so_far[seed] += 1
        stream = json.dumps([exam, seed, seeds_so_far[seed]])
        known = [_answers(sheet(name, seed)), _answers(in_the_book)]
        version = _least_dealt(_unknown_versions(name, stream, known), times_dealt)
        times_dealt[version.numbers] += 1
        versions.append(version)
    return versions


def _answers(version: Sheet) -> list[Answer]:
    return [question.answer for question in version.questions]


def _unknown_versions(name: str, stream: str, known: list[list[Answer]]) -> Iterator[Sheet]:
    """Draw versions from the seeds that begin with `stream`. Skip any whose answers are `known`."""
    for number in range(_DRAWS):
        version = sheet(name, f"{stream}/{number}")
        if _answers(version) not in known:
            yield version


def _least_dealt(versions: Iterator[Sheet], times_dealt: Counter[str]) -> Sheet:
    """Return the first version that nobody has, or else the one that the fewest students have."""
    used = []
    for version in versions:
        if times_dealt[version.numbers] == 0:
            return version
        used.append(version)
    return min(used, key=lambda version: times_dealt[version.numbers])


def alike(papers: Sequence[Paper]) -> list[tuple[Exercise, list[Person]]]:
    """Return each group of students who have the same numbers in an exercise."""
    groups: defaultdict[tuple[Exercise, str], list[Person]] = defaultdict(list)
    for paper in papers:
        for exercise, version in paper.sheets.items():
            groups[exercise, version.numbers].append(paper.student)
    return [(exercise, group) for (exercise, _), group in groups.items() if len(group) > 1]
