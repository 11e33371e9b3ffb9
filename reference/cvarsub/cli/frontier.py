"""`cvarsub frontier` solves for each k and each α, and shows the optima side by side.

The functions import what they need only when they run, so that `--help` does not wait for NumPy.

Words from other files:

- `args` holds the parsed command line, and `options` turns that into an instance or a problem.
- A *set* is one thing that can be chosen, which the book calls a site. It is not a Python set.
- A `Frontier` has a *point*, which is the answer of one run, for each k and α.
- Names under `TYPE_CHECKING` are imported only for the type checker, so annotations quote them.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from cvarsub.cli import EXIT_FAILED, EXIT_INTERRUPTED, options

if TYPE_CHECKING:
    from cvarsub.result import Frontier


def configure(parser: ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_source(parser, alpha="risk levels, such as 1,0.25,0.05 (by default 1 and 0.05)")
    parser.add_argument("-k", help="the numbers of sets to try, such as 1-6 or 2,4,8")
    options.add_rules(parser, time_limit="for each k and alpha; then take the best seen")
    options.add_method(parser)
    parser.add_argument("--plot", metavar="FILE", type=Path, help="draw it: .png, .svg or .pdf")


def run(args: Namespace) -> int:
    """Solve for each k and α, print the table, and return the exit status."""
    from cvarsub import api
    from cvarsub.display.figures import canvas, results as figures
    from cvarsub.display.frontier import show_frontier
    from cvarsub.display.progress import Progress
    from cvarsub.display.terminal import Terminal

    if args.plot:
        canvas.check_destination(args.plot)
    instance = options.instance(args)
    problems = options.problems(args, instance)
    settings = api.settings(
        cuts=args.cuts, epsilon=args.epsilon, exact=args.exact, solver=args.solver
    )
    with Progress(Terminal(stderr=True), sign=instance.sign) as progress:
        found = api.sweep(
            instance,
            problems,
            settings,
            method=args.method,
            time_limit=args.time_limit,
            watch=progress.watch_point,
        )
    if args.json:
        options.print_json(found.to_dict())
    else:
        show_frontier(Terminal(), found)
    if args.plot:
        canvas.save(figures.frontier_figure(found), args.plot)
    return _exit_status(found)


def _exit_status(found: "Frontier") -> int:
    """A frontier has failed only if none of its points is feasible."""
    statuses = {point.status for point in found.points}
    if "interrupted" in statuses:
        return EXIT_INTERRUPTED
    return EXIT_FAILED if statuses == {"infeasible"} else 0
