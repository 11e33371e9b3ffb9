"""`cvarsub cut` shows the cuts at one selection, and derives their allowances.

The functions import what they need only when they run, so that `--help` does not wait for NumPy.

Words from other files:

- `args` holds the parsed command line, and `options` turns that into an instance or a problem.
- The *incumbent* x̄ is the selection at which a cut is made. An *allowance* is a cut's coefficient.
- `terminal.labelled(label, …)` prints a paragraph with the label in its left margin.
- A pair such as `("9/4", "bold")` is a text and the style to print it in.
"""

from argparse import ArgumentParser, Namespace

from cvarsub.cli import options


def configure(parser: ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_source(parser)
    options.add_selection(parser)
    options.add_cuts(parser)


def run(args: Namespace) -> int:
    """Print the cuts at one selection."""
    from cvarsub import api
    from cvarsub.display import summary, words
    from cvarsub.display.terminal import Terminal
    from cvarsub.display.trace import show_cut
    from cvarsub.inputs import posing
    from cvarsub.inputs.numerals import show
    from cvarsub.result import cut_to_dict

    instance = options.instance(args)
    names = options.selected(args, instance)
    cuts = api.cut(instance, names, args.alpha, cuts=args.cuts, exact=args.exact)
    if args.json:
        listed = [cut_to_dict(cut, instance) for cut in cuts]
        options.print_json({"cuts": listed, "source": instance.to_dict()})
        return 0
    terminal = Terminal()
    incumbent = instance.selection(names)
    alpha = posing.risk_level(instance, args.alpha, args.exact)
    cvar = cuts[0].constant  # Every cut is tight, so its constant is the incumbent's CVaR.
    summary.show_source(terminal, instance)
    terminal.labelled("incumbent", "x̄ = ", (words.braces(instance, incumbent), "bold"))
    terminal.labelled("oracle", f"CVaR(x̄) = {show(cvar)} at α = {show(alpha)}")
    terminal.say()
    for cut in cuts:
        show_cut(terminal, instance, cut, incumbent, alpha, verbose=True)
    return 0
