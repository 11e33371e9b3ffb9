"""The list of exercises, read from `catalog.toml`."""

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
    """Its place in the course, from 1. A later release may renumber; the name stays."""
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

    @property
    def graded(self) -> bool:
        """Whether a check exists. A proof needs a reader."""
        return self.kind != "proof"

    @property
    def chapter_number(self) -> int:
        """6 for `06-cuts`."""
        return int(self.chapter.partition("-")[0])

    @property
    def filename(self) -> str:
        """The name of its starter, and of its solution."""
        return f"{self.number:02}_{self.name.replace('-', '_')}.{'py' if self.graded else 'md'}"


@cache
def all_exercises() -> tuple[Exercise, ...]:
    """Every exercise, in course order."""
    catalog = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return tuple(
        Exercise(number, name, **entry | {"hints": tuple(entry["hints"])})
        for number, (name, entry) in enumerate(catalog.items(), start=1)
    )


def find(text: str) -> Exercise:
    """The exercise with this name, number or file name."""
    by_name = {exercise.name: exercise for exercise in all_exercises()}
    name = re.sub(r"^\d+_|\.(py|md)$", "", Path(text.strip()).name).lower().replace("_", "-")
    for exercise in by_name.values():
        if name == exercise.name or name.lstrip("0") == str(exercise.number):
            return exercise
    close = difflib.get_close_matches(name, by_name, n=1)
    advice = f"did you mean {close[0]!r}?" if close else "see cvarsub exercise list"
    raise InputError(f"no exercise is named {text!r}; {advice}")


def choose(texts: Iterable[str]) -> tuple[Exercise, ...]:
    """The exercises in a list of names, numbers and ranges such as `3-7`; all, if it is empty."""
    chosen: set[Exercise] = set()
    for text in (part.strip() for entry in texts for part in entry.split(",")):
        if ends := re.fullmatch(r"(\d+)-(\d+)", text):
            first, last = sorted(find(end).number for end in ends.groups())
            chosen.update(all_exercises()[first - 1 : last])
        else:
            chosen.add(find(text))
    return tuple(exercise for exercise in all_exercises() if exercise in chosen or not chosen)
