"""This module has the options that several commands share.

The functions named `add_…` put options on a command's parser. The others take the parsed
arguments, `args`, and return what they stand for, such as an instance or a problem.
"""

import json
from argparse import Action, ArgumentParser, Namespace
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from cvarsub.cli import EXIT_FAILED, EXIT_INTERRUPTED

if TYPE_CHECKING:
    from cvarsub.inputs.instance import Instance
    from cvarsub.paper.problem import Problem
    from cvarsub.result import Result


@dataclass(frozen=True)
class _ReadingOption:
    """This is one option that says how to read a file."""

    name: str
    job: str
    """What `--help` says of it."""
    takes: str | None = None
    """What `--help` calls its value. A switch takes none, and a list's ends in `...`."""


_READING_OPTIONS = (
    _ReadingOption(
        "columns",
        "which column is the set (or site), item, scenario, probability, value, distance, weight, "
        "cost, latitude, longitude, x or y",
        takes="ROLE=TITLE,...",
    ),
    _ReadingOption("ignore", "leave out these rows or columns", takes="NAME,..."),
    _ReadingOption(
        "keep", "these rows or columns are data, whatever they look like", takes="NAME,..."
    ),
    _ReadingOption("minimize", "the values are losses, such as distance, time or cost"),
    _ReadingOption("maximize", "the values are rewards, whatever their title suggests"),
    _ReadingOption(
        "baseline", "the value with nothing chosen, where no (none) row gives it", takes="V"
    ),
    _ReadingOption(
        "radius", "the values are distances, and a pair at most R apart is covered", takes="R"
    ),
    _ReadingOption(
        "probability",
        "the probability of every pair that is listed, or within the radius (1)",
        takes="P",
    ),
    _ReadingOption("percent", "probabilities run from 0 to 100"),
    _ReadingOption("transpose", "the matrix has a column for each set"),
    _ReadingOption("symmetric", "a distance holds both ways, and a place is at 0 from itself"),
    _ReadingOption("missing", "a cell that holds this is empty; may be repeated", takes="TEXT"),
    _ReadingOption(
        "weights", "the items' weights, from a second table or FILE#SHEET", takes="FILE"
    ),
    _ReadingOption(
        "sites", "with points: a second table, of the places to choose from", takes="FILE"
    ),
    _ReadingOption("as_read", "confirm all that was assumed"),
    _ReadingOption(
        "split",
        "a cell lists several items, parted by comma, semicolon, space or MARK",
        takes="MARK",
    ),
    _ReadingOption(
        "format",
        "matrix, list, scenarios, points, network or orlib; by default the content decides",
        takes="KIND",
    ),
    _ReadingOption("decimal", "point or comma, where 1.200 could be 1.2 or 1200", takes="MARK"),
    _ReadingOption("durations", "hh:mm or mm:ss: what a time such as 1:30 is", takes="FORM"),
    _ReadingOption("sheet", "the worksheet, if a workbook has several", takes="NAME"),
    _ReadingOption(
        "encoding", "the code page of a file not in Unicode, such as cp1251", takes="NAME"
    ),
)

READING = tuple(option.name for option in _READING_OPTIONS)
"""These names are also keywords of `cvarsub.load`. In `args`, one that was not given is None."""


class _ExtendList(Action):
    """This action makes `--ignore A --ignore B` mean the same as `--ignore A,B`."""

    def __call__(
        self, parser: ArgumentParser, args: Namespace, text: Any, flag: Any = None
    ) -> None:
        earlier = getattr(args, self.dest)
        parts = [part for part in (earlier, text) if part]
        setattr(args, self.dest, ",".join(parts))


_ALPHA = (
    "the share of worst outcomes to average over, such as 0.05, 1/20 or 5%% "
    "(0.05 by default, 1/4 for the example)"
)


def add_source(parser: ArgumentParser, alpha: str = _ALPHA) -> None:
    """Add SOURCE, its reading options, `--exact` and `--alpha`, whose help text is `alpha`."""
    parser.add_argument(
        "source",
        metavar="SOURCE",
        nargs="?",
        default="example",
        help="a file, or one of: example (the default), county, paper-50, paper-100, paper-150",
    )
    parser.add_argument("--alpha", metavar="A", help=alpha)
    parser.add_argument("--exact", action="store_true", help="compute in fractions")
    add_reading(parser)


def add_reading(parser: ArgumentParser) -> None:
    """Add the options that say how to read a file. `load`, below, obeys them."""
    group = parser.add_argument_group("reading a file")
    for option in _READING_OPTIONS:
        flag = "--" + option.name.replace("_", "-")
        if option.takes is None:
            group.add_argument(flag, action="store_true", default=None, help=option.job)
        elif option.takes.endswith("..."):
            group.add_argument(flag, metavar=option.takes, action=_ExtendList, help=option.job)
        elif option.name == "missing":  # A comma may be part of the text, as in -1,0.
            group.add_argument(flag, metavar=option.takes, action="append", help=option.job)
        else:
            group.add_argument(flag, metavar=option.takes, help=option.job)


def add_problem(parser: ArgumentParser) -> None:
    """Add `-k`, and all the options of `add_rules`."""
    parser.add_argument("-k", type=int, help="choose at most K sets")
    add_rules(parser)


def add_rules(parser: ArgumentParser, time_limit: str = "then return the best seen") -> None:
    """Add the budget, the constraints, the solver, and the options that say when to stop.

    `time_limit` is the help text of `--time-limit`.
    """
    parser.add_argument("--budget", metavar="B", help="the most that the chosen sets may cost")
    parser.add_argument(
        "--constraint",
        metavar="TEXT",
        action="append",
        default=[],
        help='such as "North + 2*East <= 1", with <=, >= or =; may be repeated',
    )
    parser.add_argument("--epsilon", metavar="E", help="stop at this gap (1e-6; 0 with --exact)")
    parser.add_argument("--time-limit", metavar="SECONDS", help=time_limit)
    parser.add_argument(
        "--solver",
        choices=("cbc", "highs"),
        help="for Algorithm 1's master and for saa; by default CBC, where it can run",
    )


def add_method(parser: ArgumentParser) -> None:
    """Add `--method`, and `--cuts` for the methods that make cuts."""
    parser.add_argument(
        "--method",
        metavar="M",
        default="auto",
        help="auto (the default), dcg, tree, search, threshold, integer, enumerate, greedy or saa",
    )
    add_cuts(parser, default="the method's own choice")


def add_cuts(parser: ArgumentParser, default: str = "expectation,lifted") -> None:
    """Add `--cuts`. `default` is what the help says will happen without it."""
    parser.add_argument(
        "--cuts",
        metavar="F,F",
        help=f"from expectation (7), lifted (12), lshaped (15) and tail; by default {default}",
    )


def add_selection(parser: ArgumentParser) -> None:
    """Add `--select`, which names the sets of one selection."""
    parser.add_argument(
        "--select",
        metavar="A,B",
        required=True,
        action="append",
        help='names of sets; put "double quotes" round a name with a comma, and give "" for none',
    )


def instance(args: Namespace) -> "Instance":
    """Load the data that SOURCE names."""
    return load(args.source, args, args.exact)


def load(source: str, args: Namespace, exact: bool = False) -> "Instance":
    """Load a file or a built-in name, as the options of `add_reading` say."""
    from cvarsub.inputs import sources

    reading = {name: getattr(args, name) for name in READING}
    data = sources.load(source, exact=exact, **reading)
    if args.json and data.assumed:
        # Standard output is for the JSON alone, and a person may never look inside that.
        from cvarsub.display.summary import show_assumptions
        from cvarsub.display.terminal import Terminal

        show_assumptions(Terminal(stderr=True), data, wrap=False)
    return data


def problem(args: Namespace, data: "Instance") -> "Problem":
    """Return the problem that the options pose about the data."""
    from cvarsub.inputs.posing import pose

    return pose(data, **_posing(args))


def problems(args: Namespace, data: "Instance") -> "list[tuple[int | None, Problem]]":
    """Return a problem for each k and α that the options list, each paired with its k."""
    from cvarsub.inputs.posing import pose_each

    return pose_each(data, **_posing(args))


def _posing(args: Namespace) -> dict[str, Any]:
    """Return the keywords that `pose` and `pose_each` take."""
    return {
        "k": args.k,
        "alpha": args.alpha,
        "budget": args.budget,
        "constraints": args.constraint,
        "exact": args.exact,
    }


def selected(args: Namespace, data: "Instance") -> list[str]:
    """Return the names of the sets in `--select`."""
    return set_names(args.select, data)


def set_names(texts: Iterable[str], data: "Instance") -> list[str]:
    """Return the names in an option such as `--select A,B`, which may have been given often."""
    from cvarsub.inputs.names import split_at_commas

    names = []
    for text in texts:
        # What is exactly a set's name is taken as it stands, commas and spaces included.
        if text in data.names:
            names.append(text)
            continue
        for name in split_at_commas(text):
            if name in data.names:
                names.append(name)
            else:
                names.append(name.strip())
    return names


def print_json(record: dict[str, Any]) -> None:
    """Print one JSON object. It is all in ASCII, so that any console can carry it."""
    print(json.dumps(record, indent=2, allow_nan=False))


def exit_status(result: "Result") -> int:
    """Return the exit status of a command that has this result."""
    if result.status == "infeasible":
        return EXIT_FAILED
    if result.status == "interrupted":
        return EXIT_INTERRUPTED
    return 0
