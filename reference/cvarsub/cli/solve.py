"""`cvarsub solve` reads the arguments, calls `api.solve`, and prints or saves the result.

The functions import what they need only when they run, so that `--help` does not wait for NumPy.

Words from other files:

- `args` holds the parsed command line, and `options` turns that into an instance or a problem.
- A *watcher* is a function that the run calls whenever it has news. `Progress` is one.
- `terminal.labelled(label, …)` prints a paragraph with the label in its left margin.
- Names under `TYPE_CHECKING` are imported only for the type checker, so annotations quote them.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from cvarsub.cli import options

if TYPE_CHECKING:
    from cvarsub.result import Result

_SOURCE_OPTIONS = ("source", *options.READING, "exact")
_PROBLEM_OPTIONS = ("k", "alpha", "budget", "constraint")
_METHOD_OPTIONS = ("method", "cuts", "epsilon", "time_limit", "samples", "seed", "solver")
_SAVED_OPTIONS = _SOURCE_OPTIONS + _PROBLEM_OPTIONS + _METHOD_OPTIONS
"""A saved result records these options, so that its reader knows what was asked."""


def configure(parser: ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_source(parser)
    options.add_problem(parser)
    options.add_method(parser)
    parser.add_argument("--samples", metavar="N", type=int, default=500, help="for saa (500)")
    parser.add_argument("--seed", metavar="S", type=int, default=0, help="for saa (0)")
    parser.add_argument(
        "-o", "--output", metavar="FILE", type=Path, help="also save the result, as JSON"
    )
    parser.add_argument(
        "--plot",
        metavar="FILE",
        type=Path,
        help="draw the map for points, and otherwise the distribution: .png, .svg or .pdf",
    )


def run(args: Namespace) -> int:
    """Solve, print the answer, and return the exit status."""
    from cvarsub.display import saving
    from cvarsub.display.figures import canvas
    from cvarsub.display.terminal import Terminal

    # Refuse a bad path now, rather than after a long run.
    if args.output:
        saving.check_result_path(args.output, args.source, args.weights, args.sites)
    if args.plot:
        canvas.check_destination(args.plot)
    result = _solve(args)
    try:
        if args.output:
            asked = {name: getattr(args, name) for name in _SAVED_OPTIONS}
            saving.save_result(args.output, result, asked)
    finally:  # A full disk must not cost the answer.
        _show(result, as_json=args.json)
    if args.output and not args.json:
        terminal = Terminal()
        terminal.say()
        terminal.labelled("saved", str(args.output))
    if args.plot:
        _plot(result, args.plot)
    return options.exit_status(result)


def _plot(result: "Result", path: Path) -> None:
    """Save the picture of the answer. If there is nothing to draw, say so on standard error."""
    from cvarsub.display.figures import canvas
    from cvarsub.display.figures.places import answer_figure
    from cvarsub.display.terminal import Terminal

    drawn = answer_figure(result)
    if drawn is None:
        Terminal(stderr=True).say(f"{path} was not written: there is no distribution to draw.")
    else:
        canvas.save(drawn, path)


def _solve(args: Namespace) -> "Result":
    """Call `api.solve`. If standard error is a terminal, show the progress there."""
    from cvarsub import api
    from cvarsub.display.progress import Progress
    from cvarsub.display.terminal import Terminal

    instance = options.instance(args)
    errors = Terminal(stderr=True)
    with Progress(errors, sign=instance.sign) as progress:
        watcher = progress if errors.live else None
        return api.solve(
            instance,
            args.k,
            args.alpha,
            method=args.method,
            cuts=args.cuts,
            budget=args.budget,
            constraints=args.constraint,
            epsilon=args.epsilon,
            time_limit=args.time_limit,
            exact=args.exact,
            samples=args.samples,
            seed=args.seed,
            solver=args.solver,
            watcher=watcher,
        )


def _show(result: "Result", as_json: bool) -> None:
    """Print the result as JSON, or else the problem and the result in words."""
    from cvarsub.display import summary
    from cvarsub.display.terminal import Terminal

    if as_json:
        options.print_json(result.to_dict())
        return
    terminal = Terminal()
    terminal.rule("Problem")
    summary.show_problem(terminal, result.instance, result.problem, with_assumptions=False)
    terminal.say()
    summary.show_result(terminal, result)
