"""Run a student's sub-commands of `cvarsub exercise`. Each `run_…` returns the exit status.

Words from other files:

- A *starter* is the file that a student fills in, and `home` is the folder that holds their files.
- A `Verdict` is the outcome of one check. `Progress` is the folder's record of hints and verdicts.
- The *seed* gives a student their own numbers for work by hand. `instances` is another seed, that
  of the test inputs for code.
- `terminal.labelled(label, …)` prints a paragraph with the label in its left margin.
  `terminal.command` does the same, but never breaks the line.
- A pair such as `("9/4", "bold")` is a text and the style to print it in.
"""

import sys
import time
from argparse import Namespace
from collections.abc import Sequence
from contextlib import redirect_stdout
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, TypeAlias

from cvarsub.cli import EXIT_FAILED, options
from cvarsub.course import catalog, folder, materials, runner, watching
from cvarsub.course.catalog import Exercise
from cvarsub.course.classroom import submissions
from cvarsub.course.progress import Progress
from cvarsub.course.verdict import Failure, Verdict, verdicts_to_dict
from cvarsub.display import course as display
from cvarsub.display.terminal import Terminal, printable
from cvarsub.display.words import count
from cvarsub.errors import CvarsubError, InputError

Marks: TypeAlias = dict[Exercise, Verdict]


def _command_to_begin() -> str:
    return display.command("start", Path(), "my-course")


def conditions(args: Namespace) -> runner.Conditions:
    """Return the limits and the test inputs that the options ask for."""
    fresh = runner.Conditions(seconds=args.time_limit, megabytes=args.memory_limit)
    if args.instances is None:
        return fresh
    return replace(fresh, instances=args.instances)


def seed(args: Namespace) -> str | None:
    """Return `--seed`, if it was given."""
    return None if args.seed is None else materials.check_seed(args.seed)


def _show_next(terminal: Terminal, home: Path) -> None:
    display.show_next(terminal, folder.next_up(home, Progress(home)), home)


def run_list(args: Namespace) -> int:
    """Show every exercise and its state."""
    progress = Progress(folder.existing(args.dir))
    exercises = catalog.in_course_order()
    states = {exercise: folder.state(args.dir, exercise, progress) for exercise in exercises}
    has_begun = bool(folder.present(args.dir))
    coming = folder.next_up(args.dir, progress) if has_begun else exercises[0]
    if args.json:
        entries = [_list_entry(exercise, states[exercise], progress) for exercise in exercises]
        next_name = None if coming is None else coming.name
        options.print_json({"exercises": entries, "next": next_name})
        return 0
    terminal = Terminal()
    display.show_list(terminal, states)
    if has_begun:
        display.show_next(terminal, coming, args.dir)
    else:
        terminal.labelled("next", "No work is here. Give --dir, or make a folder.")
        terminal.command("begin", _command_to_begin())
    return 0


def _list_entry(exercise: Exercise, state: str, progress: Progress) -> dict[str, Any]:
    """Describe an exercise for JSON. The count of hints seen replaces the hints themselves."""
    hints_seen = progress.of(exercise.name).get("hints", 0)
    entry = asdict(exercise)
    del entry["released"]  # These checksums would mean nothing to a reader.
    return entry | {"hints": hints_seen, "file": exercise.filename, "state": state}


def run_start(args: Namespace) -> int:
    """Copy the starters."""
    written, kept = folder.start(args.dir, catalog.choose(args.only), args.seed)
    progress = Progress(args.dir)
    if args.json:
        record = {"dir": str(args.dir), "seed": progress.seed, "written": written, "kept": kept}
        options.print_json(record)
        return 0
    terminal = Terminal()
    left = f", and left {count(len(kept), 'file')} that you have" if kept else ""
    terminal.say(f"Wrote {count(len(written), 'starter')} to {args.dir}{left}.")
    _show_next(terminal, args.dir)
    return 0


def run_check(args: Namespace) -> int:
    """Check the exercises named, or all that are in the folder or the zip."""
    if not args.dir.is_file():
        return _check(args, args.dir, advise=True)
    picked = submissions.single(args.dir, catalog.all_exercises())  # --dir names a zip.
    if not picked.used:
        raise InputError(f"no exercises in {args.dir}")
    with picked.folder() as home:  # Advice would name this folder, which is soon gone.
        return _check(args, home, advise=False)


def _check(args: Namespace, home: Path, advise: bool) -> int:
    """Check the work in the folder `home`, and show each verdict as it comes."""
    run = conditions(args)
    here = _present(home)
    exercises = catalog.choose(args.names) if args.names else here
    terminal = Terminal()
    marks: Marks = {}
    for exercise, verdict in runner.check_and_record(home, exercises, run, seed(args)):
        marks[exercise] = verdict
        if not args.json:
            in_full = bool(args.names) or verdict.status == "failed"
            display.show_verdict(terminal, verdict, in_full)
    if args.json:
        options.print_json(verdicts_to_dict(marks) | {"instances": run.instances})
    else:
        terminal.say()
        # A tally of one exercise would only repeat its verdict.
        if len(marks) > 1:
            passed = sum(verdict.passed for verdict in marks.values())
            display.show_progress(terminal, passed, marks)
        if advise:
            _advise(terminal, home, marks, run.instances)
    all_passed = all(verdict.passed for exercise, verdict in marks.items() if exercise.graded)
    return 0 if all_passed else EXIT_FAILED


def _present(home: Path) -> list[Exercise]:
    """List the exercises in a folder, and refuse a folder that has none."""
    here = folder.present(folder.existing(home))
    if not here:
        advice = f"give --dir, or run: {_command_to_begin()}"
        raise InputError(f"no exercises in {home.absolute()}; {advice}")
    return here


def _advise(terminal: Terminal, home: Path, marks: Marks, instances: int) -> None:
    """Show the commands that help most after these verdicts."""
    failed = [exercise for exercise in marks if marks[exercise].status == "failed"]
    if failed:
        stuck = failed[0]
        terminal.command("stuck?", display.command("hint", home, stuck.name))
        # Only code is tried on random inputs, so only there does a repeat need their seed.
        if stuck.kind == "code":
            again = display.command("check", home, stuck.name, "--instances", instances)
            terminal.command("repeat", again)
        return
    # A student who checks one exercise is working on it, so the advice can be about that one.
    if len(marks) == 1:
        only = next(iter(marks.values()))  # This is the first verdict, and there is no other.
        if only.status == "to do":
            terminal.command("stuck?", display.command("hint", home, only.name))
            return
        if only.status == "to be read":
            terminal.command("compare", display.command("solution", home, only.name))
    if any(verdict.passed and verdict.name == "all-together" for verdict in marks.values()):
        terminal.command("trace", display.command("trace", home))
    _show_next(terminal, home)


def run_watch(args: Namespace) -> int:
    """Check at each save, until every exercise has passed."""
    here = _present(args.dir)
    exercises = catalog.choose(args.names) if args.names else here
    for exercise in exercises:
        if exercise not in here:
            raise InputError(f"{args.dir / exercise.filename}: no such file")
    # With --json, standard output is kept for the JSON alone.
    terminal = Terminal(stderr=args.json)
    checked = watching.watch(args.dir, exercises, lambda: conditions(args), seed(args))
    marks: Marks = {}
    introduced = None
    try:
        for exercise, verdict in checked:
            marks[exercise] = verdict
            if not verdict.passed and exercise != introduced:
                terminal.say()
                display.show_next(terminal, exercise, args.dir, watched=True)
                introduced = exercise
            terminal.rule(time.strftime("%H:%M:%S"))
            display.show_verdict(terminal, verdict, in_full=True)
            if not verdict.passed:
                terminal.command("stuck?", display.command("hint", args.dir, exercise.name))
                terminal.say(("Save the file to check it again. Ctrl-C stops.", "dim"))
    finally:  # Ctrl-C is the usual way out, and the verdicts so far still count.
        if args.json:
            options.print_json(verdicts_to_dict(marks))
    terminal.say()
    _show_next(terminal, args.dir)
    return 0


def run_hint(args: Namespace) -> int:
    """Show the hints seen so far, and one more."""
    exercise = catalog.find(args.name)
    progress = Progress(folder.existing(args.dir))
    # The record is a file that anyone can edit, so the count in it may be negative.
    seen = max(progress.of(exercise.name).get("hints", 0), 0)
    hints = exercise.hints[: seen + 1]
    progress.save({exercise.name: {"hints": len(hints)}})
    if args.json:
        options.print_json({"name": exercise.name, "level": len(hints), "hints": hints})
        return 0
    terminal = Terminal()
    display.show_hints(terminal, exercise, hints)
    if len(hints) < len(exercise.hints):
        terminal.say(("Ask again for the next hint.", "dim"))
    elif materials.shelf("solutions").is_dir():
        terminal.command("stuck?", display.command("solution", args.dir, exercise.name))
    return 0


def run_solution(args: Namespace) -> int:
    """Show the model solution, once the student has said yes."""
    exercise = catalog.find(args.name)
    text = materials.solution(exercise, _own_seed(args.dir, exercise))
    is_wanted = args.yes or _says_yes(f"Show the solution of {exercise.name}?")
    if args.json:
        solution = text if is_wanted else None
        options.print_json({"name": exercise.name, "solution": solution})
        return 0
    if not is_wanted:
        text = f"Not shown. For less, try: {display.command('hint', args.dir, exercise.name)}"
    for line in text.splitlines():  # The lines are not wrapped, so that the code stays code.
        print(printable(line, sys.stdout.encoding or "utf-8"))
    return 0


def _own_seed(home: Path, exercise: Exercise) -> str:
    """Return the seed that is stamped on the student's file, or else that of their folder."""
    path = folder.work_in(folder.existing(home), exercise)
    seed_in_file = None if path is None else materials.seed_in(path)
    return seed_in_file or Progress(home).seed


def _says_yes(question: str) -> bool:
    """Ask on standard error, which keeps the question out of any JSON."""
    print(f"{question} [y/N] ", end="", file=sys.stderr, flush=True)
    reply = sys.stdin.readline() if sys.stdin else ""
    if not reply:
        print(file=sys.stderr)
        raise InputError("no answer was given; pass --yes to see the solution without asking")
    return reply.strip().lower() in ("y", "yes")


def run_trace(args: Namespace) -> int:
    """Run the student's own solver under the trace."""
    from cvarsub.course import together
    from cvarsub.display.trace import TraceView
    from cvarsub.inputs.posing import pose
    from cvarsub.paper.rasc import CoverageOracle

    instance = options.instance(args)
    k = instance.k if args.k is None else args.k
    if k is None or not isinstance(instance.oracle, CoverageOracle):
        raise InputError("your solver needs a coverage matrix or list, and -k")
    problem = pose(instance, k=k, alpha=args.alpha, exact=args.exact)
    _need_passed(args.dir, catalog.choose(together.HOMES.values()))
    terminal = Terminal()
    view = TraceView(terminal, instance, problem)
    their_output = sys.stderr if args.json else sys.stdout
    started = time.perf_counter()
    run = []
    try:
        with redirect_stdout(their_output):
            for step in together.steps(args.dir, problem, k):
                run.append(step)
                if not args.json:
                    view.opening()
                    view.iteration(step)
        result = together.conclude(instance, problem, run, started, args.exact)
    except Failure as failure:
        details = "; ".join(f"{label} {text}" for label, text in failure.details if text)
        raise CvarsubError(f"{failure.message} {details}") from None
    if args.json:
        options.print_json(result.to_dict(steps=True))
    else:
        view.closing(result)
        terminal.say()
        terminal.say(("That was your code, and cvarsub's own solver agrees with it.", "green"))
    return 0


def _need_passed(home: Path, pieces: Sequence[Exercise]) -> None:
    """Refuse to trace until each piece passes its check, as the trace runs under no limits."""
    verdicts = runner.check(folder.existing(home), pieces, runner.Conditions())
    unmet = [verdict.name for verdict in verdicts if not verdict.passed]
    if unmet:
        raise CvarsubError(f"the trace runs your own pieces; first pass {', '.join(unmet)}")
