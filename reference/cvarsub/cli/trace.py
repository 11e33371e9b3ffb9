"""`cvarsub trace`."""

from argparse import ArgumentParser, Namespace
from functools import partial

from cvarsub.cli import options
from cvarsub.errors import InputError


def configure(parser: ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_source(parser)
    options.add_problem(parser)
    options.add_cuts(parser)
    parser.add_argument("-v", "--verbose", action="store_true", help="derive every coefficient")
    parser.add_argument("--all", action="store_true", help="do not fold a long run")
    parser.add_argument("--step", action="store_true", help="wait for a key after each iteration")


def run(args: Namespace) -> int:
    """Run Algorithm 1 under the trace."""
    from cvarsub import api
    from cvarsub.display.keys import wait_for_key
    from cvarsub.display.terminal import Terminal
    from cvarsub.display.trace import SHOWN_IN_FULL, TraceView

    if args.json and args.step:
        raise InputError("--step has nothing to show with --json; leave one out")
    instance = options.instance(args)
    problem = options.problem(args, instance)
    settings = api.settings(args.cuts, args.epsilon, args.exact)
    if args.json:
        result = api.run(instance, problem, settings, "dcg", args.time_limit)
        options.print_json(result.to_dict(steps=True))
    else:
        terminal = Terminal()
        view = TraceView(
            terminal,
            instance,
            problem,
            verbose=args.verbose,
            fold_after=None if args.all else SHOWN_IN_FULL,
            pause=partial(wait_for_key, terminal) if args.step else None,
        )
        with view.progress:
            result = api.run(instance, problem, settings, "dcg", args.time_limit, view)
        view.closing(result)
    return options.exit_status(result)
