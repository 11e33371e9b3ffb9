"""Run an instructor's sub-commands of `cvarsub exercise`. Each `run_…` returns the exit status.

Words from other files:

- The *seed* gives a student their own numbers for work by hand, and a *sheet* has those numbers
  with their questions. `instances` is another seed, that of the test inputs for code.
- The *roster* is the class list. A `Submission` is one student's work, and a `Grade` its verdicts.
- A `GradeSheet` is the platform's own list of grades, and `Filled` is that with our marks in it.
- A *stray* is a file that belongs to no student.
- `terminal.labelled(label, …)` prints a paragraph with the label in its left margin.
- A pair such as `("9/4", "bold")` is a text and the style to print it in.
"""

import os
import tempfile
from argparse import Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path

from cvarsub.cli import options
from cvarsub.cli.exercise.study import conditions, seed
from cvarsub.course import catalog, folder, materials
from cvarsub.course.catalog import Exercise
from cvarsub.course.classroom import grading, reports, roster, second_look, submissions, upload
from cvarsub.course.classroom.download import File
from cvarsub.course.classroom.grading import Grade
from cvarsub.course.classroom.picking import ROUTINE
from cvarsub.course.classroom.reports import Unused
from cvarsub.course.classroom.submissions import Submission
from cvarsub.course.classroom.upload import filling
from cvarsub.course.classroom.upload.filling import Filled
from cvarsub.course.classroom.upload.sheet import GradeSheet
from cvarsub.course.runner import Conditions
from cvarsub.display import classroom as display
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
    """Check every submission, and write the gradebook, the feedback and any sheet to upload."""
    exercises = catalog.choose(args.only)
    run = conditions(args)
    sheet = _grade_sheet(args, exercises)
    students, strays = submissions.collect(
        args.submissions, args.out, exercises, _roster(args), seed(args), sheet
    )
    _make_room(args.out, args.force)
    unused = _unused(students, strays)
    # With --json, standard output is kept for the JSON alone.
    terminal = Terminal(stderr=args.json)
    grades = []
    try:
        for grade in _grades(students, exercises, run):
            grades.append(grade)
            if not args.json:
                display.show_grade(terminal, grade)
    except BaseException:  # This is Ctrl-C, above all.
        _keep_unfinished(args.out, grades, run.instances)
        raise
    filled = None if sheet is None else filling.fill(sheet, grades)
    written = reports.write(args.out, grades, unused, run.instances, filled)
    if args.json:
        _print_grades(args.out, written, grades, unused, run.instances, filled)
    else:
        display.show_unused(terminal, unused, written[args.out / reports.UNUSED])
        display.show_written(terminal, args.out, written, grades)
    if sheet is not None and filled is not None:
        display.show_filled(terminal, sheet, filled, grades, written[args.out / reports.UPLOAD])
    display.show_warnings(terminal, args.out, written)
    return 0


def _grades(
    students: Sequence[Submission], exercises: Sequence[Exercise], run: Conditions
) -> Iterator[Grade]:
    """Yield each student's grade as soon as it is known. A group's work is checked only once."""
    class_seeds = [student.person.seed for student in students if student.person.seed]
    for student in students:
        grade = grading.grade(student, exercises, run)
        grade = second_look.explain(grade, student, class_seeds, run)
        yield from grading.for_each_member(grade, student)


def _grade_sheet(args: Namespace, exercises: Sequence[Exercise]) -> GradeSheet | None:
    """Read the sheet to fill in. A fault in it should show before the long wait for the checks."""
    if args.fill is None:
        if args.assignment is not None:
            raise InputError("--assignment names a column of a grade sheet, so give --fill too")
        return None
    if not any(exercise.graded for exercise in exercises):
        raise InputError("these exercises are all proofs, so --fill would have no score to write")
    return upload.read(args.fill, args.assignment)


def _roster(args: Namespace) -> list[roster.Person] | None:
    return None if args.roster is None else roster.read(args.roster)


def _make_room(out: Path, force: bool) -> None:
    """Make the folder for the grades. An old gradebook may hold the marks for the proofs by now."""
    for path in (out / reports.GRADEBOOK, out / reports.UPLOAD, out / reports.TO_DO):
        if path.exists() and not force:
            raise InputError(f"{path} exists; give another --out, or --force to replace it")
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
    out: Path,
    written: dict[Path, Path],
    grades: Sequence[Grade],
    unused: Sequence[Unused],
    instances: int,
    filled: Filled | None,
) -> None:
    """Print the JSON of `exercise grade`. `written` says where each report went."""
    ownerless = [entry for entry in unused if not entry.student]
    record = {
        "gradebook": str(written[out / reports.GRADEBOOK]),
        "instances": instances,
        "skipped": [entry.file for entry in ownerless if entry.reason not in ROUTINE],
        "unused": [entry._asdict() for entry in unused],
        "students": [grade.to_dict() for grade in grades],
    }
    if filled is not None:
        record["upload"] = str(written[out / reports.UPLOAD])
        record["to_do"] = [entry._asdict() for entry in filled.to_do]
    options.print_json(record)


def run_publish(args: Namespace) -> int:
    """Build the book without its solutions, into a folder or onto a repository's pages."""
    from cvarsub.course.classroom import publishing

    if os.environ.get("CVARSUB_PAGES"):
        raise InputError("CVARSUB_PAGES is set, so only some pages would be published; unset it")
    # An earlier site in the folder could still have its solutions.
    if args.out is not None and args.out.exists() and any(folder.existing(args.out).iterdir()):
        raise InputError(f"{args.out} is not empty; give a new folder")
    project = publishing.project()
    terminal = Terminal(stderr=args.json)
    with tempfile.TemporaryDirectory(prefix="cvarsub-", ignore_cleanup_errors=True) as work:
        clone = Path(work, "clone")
        site = args.out or Path(work, "site")
        if args.to is not None:
            publishing.fetch(args.to, clone)
        terminal.labelled("building", "the book without its solutions, which takes a minute or so")
        publishing.build(project, site)
        wheel = next(site.glob("live/cvarsub-*.whl")).relative_to(site).as_posix()
        if args.to is not None:
            publishing.push(site, clone)
    place = str(args.out or args.to)
    if args.json:
        options.print_json({"published": place, "wheel": wheel})
        return 0
    if args.to is None:
        terminal.labelled("wrote", f"{place}. Upload that folder to any web host.")
    else:
        terminal.labelled("pushed", f"to the branch {publishing.BRANCH} of {place}")
    terminal.labelled("wheel", f"Students who install it need {wheel}, which is in the site.")
    return 0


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
