"""Mark one student's work, against the seed that they were given.

Words from other files:

- A `Submission` is one student with their work. It is `unknown` if we cannot tell their seed.
- `Picked` is one student's files, sorted into those that count (`used`) and the rest (`unused`).
- The *seed* gives a student their own numbers for work by hand.
- A file's *stamp* is its first line, which names its exercise and any seed.
- A `Verdict` is the outcome of checking one exercise.
- `Conditions` are the limits of a check, and the seed of its test inputs.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from cvarsub.course import materials, runner
from cvarsub.course.catalog import Exercise
from cvarsub.course.classroom.picking import Picked, seeds_in
from cvarsub.course.classroom.submissions import Submission
from cvarsub.course.progress import Progress
from cvarsub.course.verdict import Verdict, verdicts_to_dict
from cvarsub.errors import InputError


@dataclass(frozen=True)
class Grade:
    """One student's verdicts. Each exercise with a check is worth one point."""

    student: str
    id: str
    """The platform's id for the student."""
    late: bool | None
    seed: str
    marks: Mapping[Exercise, Verdict]
    note: str
    handed_in: bool
    work: Picked
    roster_id: str
    placed: bool
    """Whether the student's row of the platform's grade sheet is known. It has their `id`."""
    remarks: Mapping[Exercise, str] = field(default_factory=dict)
    """What the student should be told besides the verdicts."""

    @property
    def score(self) -> int:
        """Count the points earned."""
        return sum(verdict.passed for verdict in self.marks.values())

    @property
    def max_score(self) -> int:
        """Count the points to be had."""
        return sum(exercise.graded for exercise in self.marks)

    def to_dict(self) -> dict[str, Any]:
        """Return one entry of what `exercise grade --json` prints."""
        keys = ("student", "id", "late", "seed", "score", "max_score", "note", "roster_id")
        summary = {key: getattr(self, key) for key in keys}
        return summary | verdicts_to_dict(self.marks)


def grade(
    submission: Submission, exercises: Sequence[Exercise], conditions: runner.Conditions
) -> Grade:
    """Check a submission, and note whatever the teacher should know about it."""
    person = submission.person
    work = submission.work or Picked()  # A student who handed in nothing has no files.
    marks = _marks(submission, work, exercises, conditions)
    exercises_by_seed = seeds_in(work, exercises)

    notes = [note for note in submission.notes if note]
    if any(verdict.status == "unmarked" for verdict in marks.values()):
        notes.append("work by hand is not marked")
    for seed_in_file, names in exercises_by_seed.items():
        # A seed of None means that none was assigned, so no file's seed can be the wrong one.
        if person.seed not in (None, seed_in_file):
            notes.append(f"seed {seed_in_file!r}, not {person.seed!r}, in {', '.join(names)}")

    if person.seed:
        seed = person.seed
    elif submission.unknown:
        seed = ""
    else:
        seed = " ".join(sorted(exercises_by_seed))
    handed_in = submission.work is not None
    return Grade(
        student=person.name,
        id=person.id,
        late=submission.late,
        seed=seed,
        marks=marks,
        note="; ".join(notes),
        handed_in=handed_in,
        work=work,
        roster_id=submission.roster_id,
        placed=submission.placed,
    )


def _marks(
    submission: Submission,
    work: Picked,
    exercises: Sequence[Exercise],
    conditions: runner.Conditions,
) -> dict[Exercise, Verdict]:
    """Give a verdict on each exercise. Work by hand is held back if the seed is unknown."""
    marks = {}
    due = []
    for exercise in exercises:
        name = exercise.name
        if submission.unknown and exercise.kind == "by hand" and exercise.filename in work.used:
            marks[exercise] = Verdict(
                name, "unmarked", "It is not known which seed you were given."
            )
        else:
            # This verdict stands only if there are no files. Otherwise the check replaces it.
            marks[exercise] = Verdict(name, "missing", "Nothing was handed in.")
            due.append(exercise)
    if work.used:
        with work.folder() as folder:
            seed = submission.person.seed
            verdicts = runner.check(
                folder, due, conditions, seed=seed, fallback=_started_with(folder)
            )
            marks.update(zip(due, verdicts, strict=True))
    return marks


def for_each_member(earned: Grade, submission: Submission) -> list[Grade]:
    """Give a group's grade to each of its members. Any other grade stays as it is."""
    if not submission.members:
        return [earned]
    return [
        replace(earned, student=member.name, id=member.id, roster_id=member.roster_id, placed=True)
        for member in submission.members
    ]


def _started_with(folder: Path) -> str:
    """Return the seed in the folder's record of progress."""
    try:
        return Progress(folder).seed
    except (InputError, OSError):  # A damaged record must not cost the student their marks.
        return materials.DEFAULT_SEED
