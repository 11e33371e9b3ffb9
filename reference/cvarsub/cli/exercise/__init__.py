"""Define the arguments of `cvarsub exercise` and its sub-commands, which are called *verbs* here.

`study` runs a student's verbs, and `teach` and `papers` run an instructor's.
"""

from argparse import SUPPRESS, ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from cvarsub.cli import options

_WHICH = "names, numbers or ranges, such as cvar,5-9"
_ROSTER = "the column student, and if you like seed, id and email"


def configure(parser: ArgumentParser) -> None:
    """Add the sub-commands. With none, the command lists the exercises."""
    parser.set_defaults(verb="list", dir=Path())
    parser.epilog = "Begin with: cvarsub exercise start my-course"
    verbs = parser.add_subparsers(title="commands", metavar="COMMAND")
    _add_students_verbs(verbs)
    _add_instructors_verbs(verbs)
    _add_papers(verbs)
    _add_publish(verbs)


def _add_verb(verbs: Any, name: str, job: str) -> ArgumentParser:
    """Add one sub-command. `job` is its line in the list of them."""
    sentence = f"{job[0].upper()}{job[1:]}."
    verb: ArgumentParser = verbs.add_parser(
        name, help=job, description=sentence, allow_abbrev=False
    )
    verb.set_defaults(verb=name)
    # With SUPPRESS as the default, a --json before the sub-command is not undone.
    verb.add_argument(
        "--json", action="store_true", default=SUPPRESS, help="print one JSON object instead"
    )
    return verb


def _add_verb_in_folder(verbs: Any, name: str, job: str) -> ArgumentParser:
    """Add a sub-command that works in the student's folder."""
    verb = _add_verb(verbs, name, job)
    verb.add_argument("--dir", type=Path, default=Path(), help="your folder (this one)")
    return verb


def _add_students_verbs(verbs: Any) -> None:
    _add_verb_in_folder(verbs, "list", "show your progress, and what is next")

    start = _add_verb(verbs, "start", "copy the starters into a folder; no file is overwritten")
    start.add_argument("dir", metavar="DIR", type=Path, help="the folder, made if need be")
    start.add_argument("--seed", help="any short text; it gives you your own numbers by hand")
    _add_only(start)

    check = _add_verb_in_folder(verbs, "check", "check your work")
    check.add_argument("names", metavar="NAME", nargs="*", help=f"{_WHICH}; by default all")
    _add_conditions(check)

    watch = _add_verb_in_folder(
        verbs, "watch", "check at each save, and move on when an exercise passes"
    )
    watch.add_argument("names", metavar="NAME", nargs="*", help=f"{_WHICH}; by default all")
    _add_conditions(watch)

    hint = _add_verb_in_folder(verbs, "hint", "give one more of three hints")
    hint.add_argument("name", metavar="NAME", help="an exercise's name or number")

    solution = _add_verb_in_folder(verbs, "solution", "show the model solution, after asking")
    solution.add_argument("name", metavar="NAME", help="an exercise's name or number")
    solution.add_argument("-y", "--yes", action="store_true", help="do not ask")

    trace = _add_verb_in_folder(verbs, "trace", "run your own pieces together, under the trace")
    options.add_source(trace)
    trace.add_argument("-k", type=int, help="choose at most K sets")


def _add_instructors_verbs(verbs: Any) -> None:
    key = _add_verb(verbs, "key", "for instructors: the answers by hand for one seed")
    key.add_argument("--seed", default="0", help="the student's seed (0)")
    _add_only(key)

    grade = _add_verb(verbs, "grade", "for instructors: write a gradebook and feedback")
    grade.epilog = "This runs the students' code with your rights. It is no security sandbox."
    grade.add_argument(
        "submissions",
        metavar="SUBMISSIONS",
        type=Path,
        help="a zip or a folder: from Canvas or Moodle, or with a folder for each student",
    )
    grade.add_argument(
        "--out", metavar="DIR", type=Path, default=Path("grades"), help="where to write (grades)"
    )
    grade.add_argument("--force", action="store_true", help="replace a gradebook that is there")
    grade.add_argument("--roster", metavar="CSV", type=Path, help=_ROSTER)
    grade.add_argument(
        "--fill",
        metavar="SHEET.csv",
        type=Path,
        help="Canvas's grade export or Moodle's grading worksheet, to fill in as upload.csv",
    )
    grade.add_argument(
        "--assignment", metavar="NAME", help="the sheet's column, if it has several assignments"
    )
    _add_only(grade)
    _add_conditions(grade)

    autograder = _add_verb(
        verbs, "autograder", "for instructors: write a zip to upload to Gradescope"
    )
    autograder.add_argument("file", metavar="FILE.zip", type=Path, help="the zip to write")
    autograder.add_argument("--force", action="store_true", help="replace a zip that is there")
    autograder.add_argument("--roster", metavar="CSV", type=Path, help=_ROSTER)
    _add_only(autograder)
    # These keep within Gradescope's 10 minutes and 768 MB, even if every exercise uses them up.
    _add_conditions(autograder, seconds=5, megabytes=600, seed="each student's email address")


def _add_papers(verbs: Any) -> None:
    papers = _add_verb(verbs, "papers", "for instructors: write exam papers to print, and a key")
    papers.epilog = "A paper can hold the exercises by hand and the proofs."
    papers.add_argument(
        "file", metavar="FILE.html", type=Path, help="the papers; the key goes to FILE-key.html"
    )
    papers.add_argument("--roster", metavar="CSV", type=Path, required=True, help=_ROSTER)
    _add_only(papers)
    papers.add_argument(
        "--exam", metavar="NAME", help="any short text; it gives other numbers than the homework's"
    )
    papers.add_argument("--title", help="the heading of each paper; by default the exam's name")
    papers.add_argument("--force", action="store_true", help="replace files that are there")


def _add_publish(verbs: Any) -> None:
    publish = _add_verb(verbs, "publish", "for instructors: publish the book without solutions")
    where = publish.add_mutually_exclusive_group(required=True)
    where.add_argument(
        "--to", metavar="REPOSITORY", help="push it to the branch gh-pages of this Git repository"
    )
    where.add_argument("--out", metavar="DIR", type=Path, help="write it into this new folder")


def _add_only(parser: ArgumentParser) -> None:
    parser.add_argument("--only", metavar="LIST", action="append", default=[], help=_WHICH)


def _add_conditions(
    parser: ArgumentParser, seconds: int = 10, megabytes: int = 2048, seed: str = "each file's own"
) -> None:
    """Add the options that say how checks are run. The other arguments are their defaults."""
    each = "per exercise (%(default)s)"
    parser.add_argument("--seed", help=f"insist on this seed for work by hand; by default {seed}")
    parser.add_argument(
        "--instances", metavar="N", type=int, help="repeat the test inputs of an earlier run"
    )
    parser.add_argument(
        "--time-limit", metavar="SECONDS", type=float, default=seconds, help=f"of CPU, {each}"
    )
    parser.add_argument("--memory-limit", metavar="MB", type=int, default=megabytes, help=each)


def run(args: Namespace) -> int:
    """Run the sub-command, and return its exit status."""
    from cvarsub.cli.exercise import papers, study, teach

    commands = {
        "list": study.run_list,
        "start": study.run_start,
        "check": study.run_check,
        "watch": study.run_watch,
        "hint": study.run_hint,
        "solution": study.run_solution,
        "trace": study.run_trace,
        "key": teach.run_key,
        "grade": teach.run_grade,
        "autograder": teach.run_autograder,
        "papers": papers.run,
        "publish": teach.run_publish,
    }
    return commands[args.verb](args)
