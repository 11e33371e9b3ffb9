"""Show the course on the screen: progress, verdicts and hints.

Words from other files:

- A `Verdict` is the outcome of checking one exercise.
- `terminal.labelled(label, …)` prints a paragraph with the label in its left margin.
  `terminal.command` does the same, but never breaks the line.
- A `Part` of a line is plain text, or a pair of text and style, such as `("9/4", "bold")`.
"""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from cvarsub.course.catalog import Exercise
from cvarsub.course.folder import work_in
from cvarsub.course.verdict import Verdict
from cvarsub.display.terminal import Part, Terminal
from cvarsub.inputs import quoting

_STATUS_WIDTH = 12
"""A verdict's margin has room for the longest status, `to be read`, and a gap."""

_STYLE = {"passed": "green", "written": "green", "failed": "red", "edited": "yellow"}


def command(verb: str, folder: Path, *arguments: object) -> str:
    """Write a command that works from where the student is."""
    # `Path()` is the current folder, which is where a command looks if it has no --dir.
    place = [] if folder == Path() else ["--dir", str(folder)]
    return quoting.command("exercise", verb, *arguments, *place)


def status(word: str) -> Part:
    """Give a state its colour."""
    return word, _STYLE.get(word, "dim")


def show_list(terminal: Terminal, states: Mapping[Exercise, str]) -> None:
    """List every exercise. If the student has any of them, add how far each has come."""
    here = {exercise: state for exercise, state in states.items() if state != "missing"}
    header = ["", "Exercise", "Chapter", "Kind", "Level", "Minutes"]
    alignments = "rlrllr"  # Each column is set to the right or to the left.
    if here:
        header.append("State")
        alignments += "l"
    rows = []
    for exercise, state in states.items():
        row: list[Part] = [str(exercise.number), exercise.name, str(exercise.chapter_number)]
        row += [exercise.kind, exercise.level, str(exercise.minutes)]
        if here:
            row.append(status(state))
        rows.append(row)
    terminal.table(header, rows, align=alignments)
    terminal.say()
    if here:
        passed = sum(state == "passed" for state in here.values())
        show_progress(terminal, passed, here)


def show_progress(terminal: Terminal, passed: int, exercises: Iterable[Exercise]) -> None:
    """Say how many have passed, of the exercises that have a check."""
    graded = sum(exercise.graded for exercise in exercises)
    terminal.labelled("progress", f"{passed} of {graded} passed")


def show_next(
    terminal: Terminal, exercise: Exercise | None, folder: Path, watched: bool = False
) -> None:
    """Say what to do now. While the folder is `watched`, a check needs no command."""
    if exercise is None:
        terminal.labelled("next", "Nothing: every exercise here is done.")
        return
    about = f" (chapter {exercise.chapter_number}, about {exercise.minutes} minutes). "
    terminal.labelled("next", (exercise.name, "bold"), about, exercise.goal)
    terminal.command("open", str(work_in(folder, exercise)))
    if exercise.graded and not watched:
        terminal.command("then", command("check", folder, exercise.name))


def show_verdict(terminal: Terminal, verdict: Verdict, in_full: bool) -> None:
    """Show a verdict in one line, or `in_full` with its reasons."""
    style = _STYLE.get(verdict.status, "dim")
    terminal.say((verdict.status.ljust(_STATUS_WIDTH), style), (verdict.name, "bold"))
    if in_full and verdict.message:
        terminal.say(verdict.message, indent=_STATUS_WIDTH)
        for label, text in verdict.details:
            terminal.labelled(f"  {label}", text, margin=_STATUS_WIDTH)


def show_hints(terminal: Terminal, exercise: Exercise, hints: Sequence[str]) -> None:
    """Show the hints so far. All but the newest are dimmed."""
    for number, hint in enumerate(hints, start=1):
        style = "" if number == len(hints) else "dim"
        terminal.labelled(f"hint {number}/{len(exercise.hints)}", (hint, style))
