"""Write the parts of the exercises' page that its scripts work with.

The page carries the starters and the hints. So a student can write, download and load their work
without Python. Only the numbers of a seed, a check and a run need it.
"""

import json
from html import escape
from textwrap import dedent
from typing import Any

from cvarsub.book.stash import raw
from cvarsub.course import catalog, folder, materials
from cvarsub.course.catalog import Exercise
from cvarsub.course.sheets import sheet


def task(exercise: Exercise) -> str:
    """Return a task as Markdown. Its numbers, if a seed decides them, are marked for the page."""
    words, _ = materials.task(exercise)
    if exercise.kind != "by hand":
        return words
    numbers = dedent(_usual_numbers(exercise))
    before, after = words.split(f"```text\n{numbers}\n```")
    marked = (
        f'<div class="task-numbers" data-numbers-of="{exercise.name}">'
        f"<p>The numbers of seed {materials.DEFAULT_SEED}</p>"
        f"<pre><code>{escape(numbers)}</code></pre></div>"
    )
    return before + raw(marked) + after


def course() -> str:
    """Return what `assets/course.js` reads, as JSON in an element of the page."""
    exercises = [_record(exercise) for exercise in catalog.in_course_order()]
    # A "</script>" in a starter would end the element early, so every "<" is written as an escape.
    data = json.dumps({"exercises": exercises, "pytest": folder.PYTEST_TEXT})
    data = data.replace("<", "\\u003c")
    return raw(f'<script type="application/json" id="live-course">{data}</script>')


def _record(exercise: Exercise) -> dict[str, Any]:
    """Describe one exercise. `blanks` has the fingerprints of its untouched starters."""
    starter = materials.starter(exercise)
    record = {
        "name": exercise.name,
        "number": exercise.number,
        "filename": exercise.filename,
        "kind": exercise.kind,
        "hints": exercise.hints,
        "starter": starter,
        "blanks": [materials.fingerprint(starter, exercise), *exercise.released],
    }
    if exercise.kind == "by hand":
        record["numbers"] = _usual_numbers(exercise)
    return record


def _usual_numbers(exercise: Exercise) -> str:
    """Return the numbers that a student without a seed of their own gets."""
    return sheet(exercise.name, materials.DEFAULT_SEED).numbers
