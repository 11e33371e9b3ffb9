"""The command `cvarsub bench`, which times the methods against each other.

The functions here import what they need themselves, so that `--help` is quick.

Words from other files:

- A *contestant* is a method with a choice of cuts, and a `Case` is a problem.
- A `Contest` is some contestants on one case, and a *part* is a named group of contests.
- A `Record` holds all that was measured.
- Names under `TYPE_CHECKING` are imported only for the type checker, so annotations quote them.
"""

import time
from argparse import ArgumentParser, Namespace
from collections.abc import Collection
from dataclasses import asdict, dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

from cvarsub.cli import EXIT_FAILED, EXIT_INTERRUPTED, options
from cvarsub.errors import InputError

if TYPE_CHECKING:
    from cvarsub.display.terminal import Terminal
    from cvarsub.experiments.bench.plan import Case, Contest
    from cvarsub.experiments.bench.record import Record


def configure(parser: ArgumentParser) -> None:
    """Add the command's arguments."""
    add = parser.add_argument
    add("source", metavar="SOURCE", nargs="?", help="compare the methods on this instance alone")
    add("--full", action="store_true", help="larger instances: about 6 minutes, not 1")
    add("--data", metavar="FILE", help="add this instance to the built-in ones")
    add("--outside", metavar="FOLDER", type=Path, help="add the book's outside data")
    add("-k", type=int, help="for SOURCE or --data: choose at most K sets")
    add("--alpha", metavar="A", help="for SOURCE or --data: the risk level (0.05)")
    add(
        "--only",
        metavar="P,P",
        help="from oracle, compare, data, growth-n, growth-k and tables; with --full, also "
        "table1, seeds, large and limits; with --outside, real and every-k",
    )
    add(
        "--methods",
        metavar="M,M",
        help="from auto, search, threshold, integer, enumerate, tree+tail, tree, dcg, greedy, "
        "saa, and highs for HiGHS on the standard model",
    )
    add("--time-limit", metavar="SECONDS", help="for every run, in place of the built-in limits")
    add("--plot", metavar="FILE", type=Path, help="draw the growth in n and k: .png, .svg or .pdf")
    add("--save", metavar="FILE", type=Path, help="keep every figure, as JSON")
    options.add_reading(parser)


@dataclass(frozen=True)
class Agenda:
    """What the options ask to be measured."""

    families: list[str]
    """The families on which the oracles are timed. It is empty if that part is not wanted."""
    contests: list["Contest"]
    skipped: list[str]
    """Sentences on what cannot be run."""


def run(args: Namespace) -> int:
    """Measure, and print each table as it is finished."""
    from cvarsub.display.figures import canvas
    from cvarsub.display.figures.bench import growth_figure
    from cvarsub.display.terminal import Terminal
    from cvarsub.experiments import machine
    from cvarsub.experiments.bench import record as bench_record, run as bench

    agenda = _agenda(args)
    _check_files(args, agenda)
    record = bench_record.Record(
        command=_command(args), software=bench.software(), hardware=machine.hardware()
    )
    record.skipped += agenda.skipped
    terminal = None if args.json else Terminal()

    started = time.perf_counter()
    interrupted = False
    try:
        _time_oracles(record, agenda.families, terminal)
        _run_contests(record, agenda.contests, terminal)
    except KeyboardInterrupt:
        record.skipped.append("The rest, after Ctrl-C. No plot is drawn, and no file is replaced.")
        interrupted = True
    record.seconds = round(time.perf_counter() - started, 1)

    # A run that was cut short does not replace an earlier one.
    if args.save and not (interrupted and args.save.exists()):
        bench_record.save(args.save, record)
    _show_ending(record, terminal)
    if interrupted:
        return EXIT_INTERRUPTED
    if args.plot:
        canvas.save(growth_figure(record), args.plot)
    return EXIT_FAILED if record.contradictions() else 0


def _check_files(args: Namespace, agenda: Agenda) -> None:
    """Refuse, before a long run, a plot or a record that could not be written after it."""
    from cvarsub.display.figures import canvas
    from cvarsub.inputs.files.writing import check_writable

    if args.plot:
        canvas.check_destination(args.plot)
        if not any(contest.part.startswith("growth") for contest in agenda.contests):
            raise InputError(
                "--plot draws the parts growth-n and growth-k, and this run has neither"
            )
    if args.save:
        check_writable(args.save)
        data = args.source or args.data
        if data and args.save.resolve() == Path(data).resolve():
            raise InputError(f"{args.save}: is the data; name another file for --save")


def _time_oracles(record: "Record", families: list[str], terminal: "Terminal | None") -> None:
    """Add the oracles' times on these families to the record. Show them, if there is a terminal."""
    from cvarsub.display import bench as display
    from cvarsub.experiments.bench import oracle as bench_oracle
    from cvarsub.experiments.bench.plan import PARTS

    if not families:
        return
    if terminal:
        terminal.rule(PARTS["oracle"])
    for family in families:
        record.timings += bench_oracle.time_oracles(family)
    timed = {timing.oracle for timing in record.timings}
    for library in bench_oracle.SCIPY, bench_oracle.POIBIN:
        if library not in timed:
            record.skipped.append(f"{library} is not installed.")
    if terminal:
        display.show_oracles(terminal, record)


def _run_contests(record: "Record", contests: list["Contest"], terminal: "Terminal | None") -> None:
    """Add each contest's runs to the record as it ends. Show them, if there is a terminal."""
    from cvarsub.display import bench as display
    from cvarsub.experiments.bench import run as bench
    from cvarsub.experiments.bench.plan import PARTS

    # `groupby` joins neighbours, and the plan has put the contests of each part together.
    for part, series in groupby(contests, key=lambda contest: contest.part):
        if terminal:
            terminal.rule(PARTS[part])
        for runs in bench.run_series(series):
            record.runs += runs
            if terminal:
                display.show_contest(terminal, runs)


def _show_ending(record: "Record", terminal: "Terminal | None") -> None:
    """Show the targets and the notes. With no terminal, print the whole record as JSON."""
    from cvarsub.display import bench as display
    from cvarsub.experiments.bench.targets import targets

    if terminal:
        display.show_ending(terminal, record)
    else:
        judged = [asdict(target) for target in targets(record)]
        options.print_json({**record.to_dict(), "targets": judged})


def _agenda(args: Namespace) -> Agenda:
    """Cut the plan down to the parts and the methods that the options ask for."""
    from cvarsub.experiments.bench.plan import plan
    from cvarsub.inputs import posing
    from cvarsub.inputs.generators import RANDOM_FAMILIES

    planned = plan(full=args.full, data=_data(args), outside=_outside(args))
    parts = _parts(args, planned)
    methods, skipped = _methods(args)
    seconds = posing.seconds(args.time_limit)

    contests = []
    for contest in planned:
        if contest.part in parts:
            limits = _limits(contest, methods, seconds)
            if limits:
                contests.append(replace(contest, limits=limits))
    families = []
    if "oracle" in parts:
        families = list(RANDOM_FAMILIES) if args.full else ["uniform"]
    if not contests and not families:
        raise InputError("none of these methods runs in these parts, or on this data")
    return Agenda(families, contests, skipped)


def _parts(args: Namespace, planned: list["Contest"]) -> list[str]:
    """Return the parts that --only names, or else all that this run has."""
    from cvarsub.experiments.bench.plan import PARTS

    if args.source:
        return _names(args.only, known=["data"], option="--only")
    present = {"oracle"} | {contest.part for contest in planned}
    return _names(args.only, known=[part for part in PARTS if part in present], option="--only")


def _methods(args: Namespace) -> tuple[list[str], list[str]]:
    """Return the contestants to run, and sentences on those that cannot run here."""
    from cvarsub import extras
    from cvarsub.experiments.bench.plan import CONTESTANTS

    methods = _names(args.methods, known=CONTESTANTS, option="--methods")
    need_scip = [name for name in methods if CONTESTANTS[name].method == "tree"]
    if not need_scip:
        return methods, []
    if args.methods:  # one that was asked for by name is never left out quietly
        # The extra named "tree" is the optional solver SCIP. This raises an error if it is missing.
        extras.require("tree", need_scip[0])
    elif not extras.installed("tree"):
        others = [name for name in methods if name not in need_scip]
        return others, [extras.missing("tree", "tree")]
    return methods, []


def _limits(contest: "Contest", methods: list[str], seconds: float | None) -> dict[str, float]:
    """Return the time limit of each of these methods that is in the contest, and suits it.

    If `seconds` is given, it takes the place of the contest's own limits.
    """
    from cvarsub.experiments.bench.run import suits

    entered = [name for name in contest.limits if name in methods]
    if not entered:
        return {}
    _, problem = contest.case.pose()  # this also refuses bad data, before any run
    limits = {}
    for name in entered:
        if suits(name, problem):
            limits[name] = contest.limits[name] if seconds is None else seconds
    return limits


def _data(args: Namespace) -> "Case | None":
    """Return the user's own problem, if SOURCE or --data names one."""
    from cvarsub.experiments.bench.plan import Case

    if args.source and (args.data or args.full or args.outside):
        raise InputError("SOURCE is run alone; to add it to the built-in instances, use --data")
    reading = {name: getattr(args, name) for name in options.READING}
    source = args.source or args.data
    if source is None:
        if any(value is not None for value in (args.k, args.alpha, *reading.values())):
            raise InputError("-k, --alpha and the options for reading need SOURCE or --data")
        return None
    if Path(source).exists() and not Path(source).is_file():
        raise InputError(f"{source}: every run reads the data again, so it must be a plain file")
    case = Case(source, k=args.k, alpha=args.alpha, reading=reading)
    if args.k is None and case.load().k is None:
        raise InputError("say how many sets may be chosen (-k)")
    return case


def _outside(args: Namespace) -> Path | None:
    """Return the folder that --outside names, if any, after checking that it has every file."""
    from cvarsub.experiments.bench.plan import OUTSIDE

    folder: Path | None = args.outside
    if folder is None:
        return None
    missing = [name for name in OUTSIDE if not (folder / name).is_file()]
    if missing:
        raise InputError(f"--outside: {folder} lacks {', '.join(missing)}")
    return folder


def _names(text: str | None, known: Collection[str], option: str) -> list[str]:
    """Return the names in an option's text, or all the `known` ones if the option is not given."""
    if text is None:
        return list(known)
    names = [name.strip() for name in text.split(",")]
    for name in names:
        if name not in known:
            raise InputError(f"{option}: this run has no {name!r}; choose from {', '.join(known)}")
    return names


def _command(args: Namespace) -> str:
    """Write the command line for the record. It names no folder, and no file that it writes."""
    from cvarsub.inputs import quoting

    words = ["cvarsub", "bench"]
    if args.source:
        words.append(Path(args.source).name)
    if args.full:
        words.append("--full")
    if args.data:
        words += ["--data", Path(args.data).name]
    if args.outside:
        words += ["--outside", "FOLDER"]
    for name in ("k", "alpha", *options.READING, "only", "methods", "time_limit"):
        value = getattr(args, name)
        if value is None:
            continue
        words.append("-k" if name == "k" else f"--{name.replace('_', '-')}")
        if value is not True:  # a switch has no value after it
            words.append(str(value))
    return quoting.join(*words)
