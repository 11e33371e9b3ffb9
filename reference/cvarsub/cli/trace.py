"""`cvarsub trace` runs Algorithm 1, and shows each iteration as it ends.

The functions import what they need only when they run, so that `--help` does not wait for NumPy.

Words from other files:

- `args` holds the parsed command line, and `options` turns that into an instance or a problem.
- A *watcher* is a function that the run calls whenever it has news. `TraceView` is one.
- "dcg", for delayed constraint generation, is the name of Algorithm 1 among the methods.
- Names under `TYPE_CHECKING` are imported only for the type checker, so annotations quote them.
"""

from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from cvarsub.cli import options
from cvarsub.errors import InputError

if TYPE_CHECKING:
    from cvarsub.result import Result


def configure(parser: ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_source(parser)
    options.add_problem(parser)
    options.add_cuts(parser)
    parser.add_argument("-v", "--verbose", action="store_true", help="derive every coefficient")
    parser.add_argument("--all", action="store_true", help="do not fold a long run")
    parser.add_argument("--step", action="store_true", help="wait for a key after each iteration")
    parser.add_argument(
        "--plot", metavar="FILE", type=Path, help="draw the run: .png, .svg or .pdf"
    )
    parser.add_argument(
        "--report", metavar="FILE.html", type=Path, help="write a step-through page"
    )


def run(args: Namespace) -> int:
    """Print the trace, write the files that were asked for, and return the exit status."""
    from cvarsub.display.figures import canvas, results as figures
    from cvarsub.display.report import report
    from cvarsub.inputs.files.writing import write_whole

    _check_outputs(args)
    result = _trace(args)
    if args.plot:
        canvas.save(figures.trace_figure(result), args.plot)
    if args.report:
        write_whole(args.report, report(result))
    return options.exit_status(result)


def _check_outputs(args: Namespace) -> None:
    """Refuse now, rather than after a long run, any output that we could not give."""
    from cvarsub.display.figures import canvas
    from cvarsub.inputs.files.writing import check_writable

    if args.json and args.step:
        raise InputError("--step has nothing to show with --json; leave one out")
    if args.plot:
        canvas.check_destination(args.plot)
    if args.report:
        if args.report.suffix.lower() not in (".html", ".htm"):
            raise InputError(f"{args.report}: a report's name must end in .html")
        check_writable(args.report)


def _trace(args: Namespace) -> "Result":
    """Run Algorithm 1, and print it as JSON or for a reader."""
    from cvarsub import api
    from cvarsub.display.keys import wait_for_key
    from cvarsub.display.terminal import Terminal
    from cvarsub.display.trace import SHOWN_IN_FULL, TraceView

    # The view shows the problem before the first iteration. So we pose it here, and enter the API
    # one stage later than `api.trace` does.
    instance = options.instance(args)
    problem = options.problem(args, instance)
    settings = api.settings(
        cuts=args.cuts, epsilon=args.epsilon, exact=args.exact, solver=args.solver
    )
    if args.json:
        result = api.run(instance, problem, settings, method="dcg", time_limit=args.time_limit)
        options.print_json(result.to_dict(steps=True))
        return result

    terminal = Terminal()
    fold_after = None if args.all else SHOWN_IN_FULL
    # `partial` fills in the argument now, and leaves the call itself to the view.
    pause = partial(wait_for_key, terminal) if args.step else None
    view = TraceView(
        terminal, instance, problem, verbose=args.verbose, fold_after=fold_after, pause=pause
    )
    # At the end of this block, the progress bar of a folded run is rubbed out.
    with view.progress:
        result = api.run(
            instance, problem, settings, method="dcg", time_limit=args.time_limit, watcher=view
        )
    view.closing(result)
    return result
