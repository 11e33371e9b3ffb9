"""`cvarsub solve`."""

from argparse import ArgumentParser, Namespace

from cvarsub.cli import options


def configure(parser: ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_source(parser)
    options.add_problem(parser)
    parser.add_argument(
        "--method",
        metavar="M",
        default="auto",
        help="auto (the default), dcg, tree, search, enumerate, greedy or saa",
    )
    options.add_cuts(parser, default="the method's own choice")
    parser.add_argument("--samples", metavar="N", type=int, default=500, help="for saa (500)")
    parser.add_argument("--seed", metavar="S", type=int, default=0, help="for saa (0)")


def run(args: Namespace) -> int:
    """Solve, and print the answer."""
    from cvarsub import api
    from cvarsub.display import summary
    from cvarsub.display.progress import Progress
    from cvarsub.display.terminal import Terminal

    instance = options.instance(args)
    problem = options.problem(args, instance)
    settings = api.settings(args.cuts, args.epsilon, args.exact, args.samples, args.seed)
    errors = Terminal(stderr=True)
    with Progress(errors) as progress:
        watcher = progress if errors.live else None
        result = api.run(instance, problem, settings, args.method, args.time_limit, watcher)
    if args.json:
        options.print_json(result.to_dict())
    else:
        terminal = Terminal()
        terminal.rule("Problem")
        summary.show_problem(terminal, instance, problem)
        terminal.say()
        summary.show_result(terminal, result)
    return options.exit_status(result)
