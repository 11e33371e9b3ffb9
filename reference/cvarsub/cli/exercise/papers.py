"""Run `cvarsub exercise papers`, which writes a paper for each student, and the key to them all.

Words from other files:

- The *roster* is the class list. A `Paper` is one student's numbers.
- `terminal.labelled(label, …)` prints a paragraph with the label in its left margin.
"""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from cvarsub.cli import options
from cvarsub.course import catalog, materials
from cvarsub.course.catalog import Exercise
from cvarsub.course.classroom import roster
from cvarsub.course.exams import dealing, pages
from cvarsub.course.exams.dealing import Paper
from cvarsub.display.terminal import Terminal
from cvarsub.errors import InputError
from cvarsub.inputs.files.writing import check_writable, write_whole

_ON_PAPER = ("by hand", "proof")
"""The kinds of exercise that can be done without a computer."""


def run(args: Namespace) -> int:
    """Write the papers and the key, and return the exit status."""
    materials.need_solutions()
    key_file = _key_file(args.file, args.force)
    exam = _exam(args.exam)
    chosen = catalog.choose(args.only)
    exercises = [exercise for exercise in chosen if exercise.kind in _ON_PAPER]
    if not exercises:
        possible = [each.name for each in catalog.all_exercises() if each.kind in _ON_PAPER]
        raise InputError(f"a paper takes work by hand and proofs: {', '.join(possible)}")
    students = roster.read(args.roster)
    if not students:
        raise InputError(f"{args.roster}: the roster has no students")

    papers = dealing.deal(students, exercises, exam)
    title = args.title or exam or "Exercises"
    write_whole(key_file, pages.key(title, papers, exercises))
    write_whole(args.file, pages.papers(title, papers, exercises))

    left_out = [exercise.name for exercise in chosen if exercise not in exercises]
    if args.json:
        options.print_json(
            {
                "file": str(args.file),
                "key": str(key_file),
                "exam": exam,
                "exercises": [exercise.name for exercise in exercises],
                "left_out": left_out,
                "students": [student.name for student in students],
                "same_numbers": _same_numbers(papers),
            }
        )
        return 0
    terminal = Terminal()
    terminal.labelled("wrote", f"{args.file}, to print from a browser, and its key, {key_file}")
    if left_out and args.only:
        terminal.labelled("left out", f"{', '.join(left_out)}: these need a computer")
    _say_whose_numbers(terminal, papers, exam)
    return 0


def _key_file(file: Path, force: bool) -> Path:
    """Return the key's path, once it is clear that both files may be written."""
    if file.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{file}: end the name in .html; a browser prints that, or makes a PDF")
    key_file = file.with_stem(f"{file.stem}-key")
    for path in (file, key_file):
        check_writable(path)
        if path.exists() and not force:
            raise InputError(f"{path} exists; give another name, or --force to replace it")
    return key_file


def _exam(name: str | None) -> str | None:
    """Return the exam's name. An empty one is refused, and not taken to mean the homework."""
    if name is None:
        return None
    if not name.strip() or not name.isprintable():
        raise InputError(f"--exam takes a name of one line, such as midterm, not {name!r}")
    return name.strip()


def _same_numbers(papers: Sequence[Paper]) -> list[dict[str, object]]:
    """List the groups of students who have the same numbers, for the JSON."""
    groups: list[dict[str, object]] = []
    for exercise, students in dealing.alike(papers):
        names = [student.name for student in students]
        groups.append({"exercise": exercise.name, "students": names})
    return groups


def _say_whose_numbers(terminal: Terminal, papers: Sequence[Paper], exam: str | None) -> None:
    """Say where the numbers come from, and warn if some students share theirs."""
    if not papers[0].sheets:
        return
    if exam is None:
        source = "Each student has those of their homework. For fresh ones, add --exam NAME."
    else:
        source = "No student has those of their homework. Keep the key with the printed papers."
    terminal.labelled("numbers", source)

    sharing: dict[Exercise, int] = {}
    for exercise, students in dealing.alike(papers):
        sharing[exercise] = sharing.get(exercise, 0) + len(students)
    for exercise, count in sharing.items():
        warning = f"In {exercise.name}, {count} students share their numbers with someone else."
        if exam is not None:
            warning += " It has too few versions for this class."
        terminal.labelled("alike", (f"{warning} The key names them.", "yellow"))
