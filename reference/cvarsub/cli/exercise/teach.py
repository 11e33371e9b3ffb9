"""Run an instructor's sub-commands of `cvarsub exercise`. Each `run_…` returns the exit status.

Words from other files:

- The *seed* gives a student their own numbers for work by hand, and a *sheet* has those numbers
  with their questions. `instances` is another seed, that of the test inputs for code.
- The *roster* is the class list. A `Submission` is one student's work, and a `Grade` its verdicts.
- A *stray* is a file that belongs to no student.
- `terminal.labelled(label, …)` prints a paragraph with the label in its left margin.
- A pair such as `("9/4", "bold")` is a text and the style to print it in.
"""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from cvarsub.cli import options
from cvarsub.cli.exercise.study import conditions, seed
from cvarsub.course import catalog, folder, materials
from cvarsub.course.classroom import grading, reports, roster, submissions
from cvarsub.course.classroom.download import File
from cvarsub.course.classroom.grading import Grade
from cvarsub.course.classroom.picking import ROUTINE
from cvarsub.course.classroom.reports import Unused
from cvarsub.course.classroom.submissions import Submission
from cvarsub.display import course as display
from cvarsub.display.terminal import Terminal
from cvarsub.errors import InputError
from cvarsub.inputs.files.writing import write_whole

_BLANK_WIDTH = 16
"""The key's margin has room for the longest name of a blank, and a gap."""


def run_key(args: Namespace) -> int:
    """Show the numbers, the answers and the working for one seed."""
    from cvarsub.course import sheets

    materials.need_solutions()
    own_seed = materials.check_seed(args.seed)
    names = [exercise.name for exercise in catalog.choose(args.only) if exercise.kind == "by hand"]
    if not names:
        raise InputError("none of these is done by hand; see cvarsub exercise solution")
    keys = {name: sheets.sheet(name, own_seed) for name in names}
    if args.json:
        entries = []
        for name, sheet in keys.items():
            answers = {question.name: question.typed for question in sheet.questions}
            entries.append({"name": name, "numbers": sheet.lines, "answers": answers})
        options.print_json({"seed": own_seed, "exercises": entries})
        return 0
    terminal = Terminal()
    for name, sheet in keys.items():
        terminal.rule(f"{name}, seed {own_seed}")
        for line in sheet.lines:
            terminal.say(line, indent=4)
        terminal.say()
        for question in sheet.questions:
            answer = (question.typed, "bold")
            working = (question.working, "dim")
            terminal.labelled(question.name, answer, "   ", working, margin=_BLANK_WIDTH)
        terminal.say()
    return 0


def run_grade(args: Namespace) -> int:
    """Check every submission, and write the gradebook and the results."""
    exercises = catalog.choose(args.only)
    run = conditions(args)
    students, strays = submissions.collect(
        args.submissions, args.out, exercises, _roster(args), seed(args)
    )
    _make_room(args.out, args.force)
    unused = _unused(students, strays)
    # With --json, standard output is kept for the JSON alone.
    terminal = Terminal(stderr=args.json)
    grades = []
    try:
        for student in students:
            grade = grading.grade(student, exercises, run)
            grades.append(grade)
            if not args.json:
                display.show_grade(terminal, grade)
    except BaseException:  # This is Ctrl-C, above all.
        _keep_unfinished(args.out, grades, run.instances)
        raise
    written = reports.write(args.out, grades, unused, run.instances)
    gradebook = written[args.out / reports.GRADEBOOK]
    if args.json:
        _print_grades(gradebook, grades, unused, run.instances)
    else:
        display.show_unused(terminal, unused, written[args.out / reports.UNUSED])
        # A lone student's results lie beside the gradebook. In a class, each has a folder.
        where = "" if len(grades) == 1 else "students/NAME/"
        terminal.labelled("wrote", f"{gradebook} and {args.out / where / reports.RESULTS}")
    for path, place in written.items():
        if path != place:
            why = f"{path} cannot be replaced; is it open in Excel? The new one is {place}"
            terminal.labelled("locked", (why, "yellow"))
    return 0


def _roster(args: Namespace) -> list[roster.Person] | None:
    return None if args.roster is None else roster.read(args.roster)


def _make_room(out: Path, force: bool) -> None:
    """Make the folder for the grades. An old gradebook may hold the marks for the proofs by now."""
    gradebook = out / reports.GRADEBOOK
    if gradebook.exists() and not force:
        raise InputError(f"{gradebook} exists; give another --out, or --force to replace it")
    if out.exists():
        # This refuses a file that has the folder's name.
        folder.existing(out)
    out.mkdir(parents=True, exist_ok=True)


def _unused(students: Sequence[Submission], strays: dict[File, str]) -> list[Unused]:
    """List the files that belong to no student, and then each student's that do not count."""
    unused = [Unused(str(file), "", reason) for file, reason in strays.items()]
    for student in students:
        if student.work is None:
            continue
        for file, reason in student.work.unused.items():
            unused.append(Unused(str(file), student.person.name, reason))
    return unused


def _keep_unfinished(out: Path, grades: Sequence[Grade], instances: int) -> None:
    """Save the grades of a run that was cut short, under a name that says so."""
    if not grades:
        return
    path = (out / reports.GRADEBOOK).with_stem("unfinished")
    kept = reports.write_somewhere(path, reports.gradebook(grades, instances))
    Terminal(stderr=True).command("kept", f"the grades so far, in {kept}")


def _print_grades(
    gradebook: Path, grades: Sequence[Grade], unused: Sequence[Unused], instances: int
) -> None:
    """Print the JSON of `exercise grade`."""
    ownerless = [entry for entry in unused if not entry.student]
    options.print_json(
        {
            "gradebook": str(gradebook),
            "instances": instances,
            "skipped": [entry.file for entry in ownerless if entry.reason not in ROUTINE],
            "unused": [entry._asdict() for entry in unused],
            "students": [grade.to_dict() for grade in grades],
        }
    )


def run_autograder(args: Namespace) -> int:
    """Write the zip for Gradescope."""
    from cvarsub.course.classroom import gradescope

    if args.file.suffix.lower() != ".zip":
        raise InputError(f"{args.file}: Gradescope takes a zip, so end the name in .zip")
    if args.file.exists() and not args.force:
        raise InputError(f"{args.file} exists; give another name, or --force to replace it")
    exercises = catalog.choose(args.only)
    listed = _roster(args)
    common_seed = seed(args)
    limits = {"seconds": args.time_limit, "megabytes": args.memory_limit}
    if args.instances is not None:
        limits["instances"] = args.instances
    write_whole(args.file, gradescope.autograder(exercises, listed, common_seed, limits))

    points = sum(exercise.graded for exercise in exercises)
    seeds, explanation = _source_of_seeds(listed, common_seed)
    if args.json:
        names = [exercise.name for exercise in exercises]
        options.print_json(
            {"file": str(args.file), "exercises": names, "max_score": points, "seeds": seeds}
        )
        return 0
    terminal = Terminal()
    terminal.labelled(
        "wrote", f"{args.file}. On Gradescope, set the autograder's points to {points}."
    )
    terminal.labelled("seeds", explanation)
    return 0


def _source_of_seeds(listed: list[roster.Person] | None, common: str | None) -> tuple[str, str]:
    """Say where the autograder finds a student's seed, in a word and in a sentence."""
    if listed is not None:
        return "roster", "Each student's seed comes from the roster."
    if common:
        return "common", f"Every student's seed is {common}."
    return "email", "Each student's seed is their email address on Gradescope."
