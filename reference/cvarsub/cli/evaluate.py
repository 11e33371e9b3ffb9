"""`cvarsub evaluate` shows the distribution, VaR, CVaR and mean of one selection.

The functions import what they need only when they run, so that `--help` does not wait for NumPy.

`args` holds the parsed command line, and `options` turns that into an instance or a problem. The
selection is given by the names of its sets, which the book calls sites.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from cvarsub.cli import options


def configure(parser: ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_source(parser)
    options.add_selection(parser)
    parser.add_argument("--plot", metavar="FILE", type=Path, help="draw it: .png, .svg or .pdf")


def run(args: Namespace) -> int:
    """Print the risk of one selection."""
    from cvarsub import api
    from cvarsub.display import summary
    from cvarsub.display.figures import canvas, results as figures
    from cvarsub.display.terminal import Terminal

    if args.plot:
        canvas.check_destination(args.plot)
    instance = options.instance(args)
    names = options.selected(args, instance)
    found = api.evaluate(instance, names, args.alpha, exact=args.exact)
    if args.plot and found.distribution is not None:
        drawn = figures.distribution_figure(
            instance, found.selection, found.distribution, found.alpha
        )
        canvas.save(drawn, args.plot)
    if args.json:
        options.print_json(found.to_dict())
    else:
        terminal = Terminal()
        summary.show_source(terminal, instance, with_assumptions=False)
        summary.show_evaluation(terminal, found)
    return 0
