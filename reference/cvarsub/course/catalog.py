"""Read the list of exercises from `catalog.toml`, and find those that a user names.

An exercise's *starter* is the file that a student is given to fill in.
"""

import difflib
import re
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

from cvarsub.errors import InputError


@dataclass(frozen=True)
class Exercise:
    """One exercise. Its task is the text at the top of its starter."""

    number: int
    """It begins the file's name. The numbers follow the chapters only roughly."""
    name: str
    title: str
    goal: str
    minutes: int
    """An estimate, for someone who has read the chapter."""
    chapter: str
    """The stem of the chapter's page, such as `06-cuts`."""
    level: Literal["warm-up", "core", "hard"]
    kind: Literal["code", "by hand", "counterexample", "proof"]
    hints: tuple[str, ...]
    """A nudge, then the plan, then nearly the answer."""
    released: tuple[str, ...] = ()
    """The `materials.fingerprint` of each wording that a release has given to its starter."""

    @property
    def graded(self) -> bool:
        """Say whether a check exists. A proof needs a reader."""
        return self.kind != "proof"

    @property
    def chapter_number(self) -> int:
        """Return the chapter's number, such as 6 for `06-cuts`."""
        return int(self.chapter.partition("-")[0])

    @property
    def filename(self) -> str:
        """Return the name of its starter, which is also that of its solution."""
        stem = self.name.replace("-", "_")
        suffix = "py" if self.graded else "md"
        return f"{self.number:02}_{stem}.{suffix}"


# With `cache`, the file is read only at the first call.
@cache
def all_exercises() -> tuple[Exercise, ...]:
    """Return every exercise, in the order of their numbers."""
    text = Path(__file__).with_suffix(".toml").read_text(encoding="utf-8")
    exercises = []
    for number, (name, entry) in enumerate(tomllib.loads(text).items(), start=1):
        entry["hints"] = tuple(entry["hints"])
        entry["released"] = tuple(entry.get("released", ()))
        # `**` passes each key of the entry as the keyword of that name.
        exercises.append(Exercise(number, name, **entry))
    return tuple(exercises)


def in_course_order() -> list[Exercise]:
    """Return every exercise in the order in which to do them, which is that of the chapters."""
    return sorted(all_exercises(), key=lambda exercise: exercise.chapter_number)


def find(text: str) -> Exercise:
    """Return the exercise with this name, number or file name."""
    filename = Path(text.strip()).name
    stem = re.sub(r"^\d+_|\.(py|md)$", "", filename)  # 03_cvar.py becomes cvar.
    name = stem.lower().replace("_", "-")
    for exercise in all_exercises():
        if name == exercise.name or name.lstrip("0") == str(exercise.number):
            return exercise
    names = [exercise.name for exercise in all_exercises()]
    close = difflib.get_close_matches(name, names, n=1)
    advice = f"did you mean {close[0]!r}?" if close else "see cvarsub exercise list"
    raise InputError(f"no exercise is named {text!r}; {advice}")


def choose(texts: Iterable[str]) -> tuple[Exercise, ...]:
    """Return the exercises that texts such as `cvar,5-9` name. No text at all means every one."""
    chosen: set[Exercise] = set()
    for text in texts:
        for part in text.split(","):
            chosen.update(_named_by(part.strip()))
    if not chosen:
        return all_exercises()
    return tuple(exercise for exercise in all_exercises() if exercise in chosen)


def _named_by(text: str) -> tuple[Exercise, ...]:
    """Return the exercises in a range such as `3-7`, or the one that any other text names."""
    ends = re.fullmatch(r"(\d+)-(\d+)", text)
    if ends is None:
        return (find(text),)
    first, last = sorted(find(end).number for end in ends.groups())
    return all_exercises()[first - 1 : last]
