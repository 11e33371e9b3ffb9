"""`cvarsub evaluate`."""

from argparse import ArgumentParser, Namespace

from cvarsub.cli import options


def configure(parser: ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_source(parser)
    options.add_selection(parser)


def run(args: Namespace) -> int:
    """Print the risk of one selection."""
    from cvarsub import api
    from cvarsub.display import summary
    from cvarsub.display.terminal import Terminal

    instance = options.instance(args)
    found = api.evaluate(instance, options.selected(args, instance), args.alpha, exact=args.exact)
    if args.json:
        options.print_json(found.to_dict())
    else:
        terminal = Terminal()
        summary.show_source(terminal, instance)
        summary.show_evaluation(terminal, instance, found)
    return 0
