"""Look again at each exercise that did not pass, for an explanation that the teacher should hear.

An earlier attempt may pass, or one that the student's browser had put aside. Work by hand may be
right for another seed. None of this changes the score. The teacher decides what it is worth.

Words from other files:

- A `Grade` is one student's result. Its `work` has the files that count and the `earlier` attempts.
- The *seed* gives a student their own numbers for work by hand. A file's *stamp* names its seed.
- A `Job` is one file to check: its exercise's name, its path and its seed.
- `Conditions` are the limits of a check, and the seed of its test inputs.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from cvarsub.course import materials, runner
from cvarsub.course.catalog import Exercise
from cvarsub.course.classroom import grading, picking
from cvarsub.course.classroom.grading import Grade
from cvarsub.course.classroom.submissions import Submission
from cvarsub.course.folder import Job
from cvarsub.course.runner import Conditions


def explain(
    grade: Grade, submission: Submission, class_seeds: Sequence[str], conditions: Conditions
) -> Grade:
    """Add each finding to the teacher's note, and as a remark for the student."""
    notes = [grade.note] if grade.note else []
    remarks = {}
    for exercise, verdict in grade.marks.items():
        if not exercise.graded or verdict.status not in ("failed", "to do", "missing"):
            continue
        sentences = []
        earlier = _earlier_pass(submission, grade.work, exercise, conditions)
        if earlier is not None:
            notes.append(f"the latest {exercise.name} fails, but {earlier} passes")
            sentences.append("Your latest attempt counts. An earlier one would have passed.")
        if exercise.kind == "by hand" and verdict.status == "failed":
            seed = _other_seed(grade, exercise, class_seeds, conditions)
            if seed is not None:
                notes.append(f"{exercise.name} is right for seed {seed!r}")
                # The student is not told the seed, which may be a classmate's student number.
                sentences.append("These answers are right for another seed than yours.")
        aside = _put_aside_pass(submission, grade.work, exercise, conditions)
        if aside is not None:
            notes.append(f"a version of {exercise.name} that is put aside in the zip {aside}")
            sentences.append(
                f"Your zip has a version that is put aside, and does not count. It {aside}."
            )
        if sentences:
            remarks[exercise] = " ".join(sentences)
    return replace(grade, note="; ".join(notes), remarks=remarks)


def _earlier_pass(
    submission: Submission, work: picking.Picked, exercise: Exercise, conditions: Conditions
) -> str | None:
    """Name the file of an earlier attempt that passes, if there is one."""
    for attempt in work.earlier.get(exercise, []):
        regraded = grading.grade(replace(submission, work=attempt), [exercise], conditions)
        if regraded.score:
            return str(attempt.used[exercise.filename].file)
    return None


def _put_aside_pass(
    submission: Submission, work: picking.Picked, exercise: Exercise, conditions: Conditions
) -> str | None:
    """Say in what way a version that is put aside is right, if one is."""
    finding = None
    for attempt in work.put_aside.get(exercise, []):
        regraded = grading.grade(replace(submission, work=attempt), [exercise], conditions)
        if regraded.score:
            return "passes"
        if exercise.kind == "by hand" and _other_seed(regraded, exercise, [], conditions):
            finding = "is right for another seed"
    return finding


def _other_seed(
    grade: Grade, exercise: Exercise, class_seeds: Sequence[str], conditions: Conditions
) -> str | None:
    """Return a seed for which the work passes: its stamp's, the book's own, or a classmate's."""
    text = materials.as_text(grade.work.contents(exercise.filename))
    seeds = [*picking.seeds_in(grade.work, [exercise]), materials.DEFAULT_SEED]
    # To run the file for every classmate would be slow, so we first compare the answers as text.
    seeds += [seed for seed in class_seeds if _has_answers(text, exercise.name, seed)]
    # `dict.fromkeys` drops the repeats and keeps the order.
    seeds = [seed for seed in dict.fromkeys(seeds) if seed != grade.seed]
    with grade.work.folder() as folder:
        jobs = [Job(exercise.name, str(folder / exercise.filename), seed) for seed in seeds]
        verdicts = list(runner.run_jobs(jobs, conditions))
    for seed, verdict in zip(seeds, verdicts, strict=True):
        if verdict.passed:
            return seed
    return None


def _has_answers(text: str, name: str, seed: str) -> bool:
    """Say whether the text gives every answer of this seed, as the key writes it."""
    bare = re.sub(r"""[ "']""", "", text)
    return all(answer in bare for answer in _answers(name, seed))


@cache
def _answers(name: str, seed: str) -> list[str]:
    """List a seed's answers, such as `CVAR_ALPHA=3/2`."""
    from cvarsub.course.sheets import sheet

    return [f"{question.name}={question.typed}" for question in sheet(name, seed).questions]
