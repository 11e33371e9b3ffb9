"""The command `cvarsub generate`, which draws a random coverage matrix.

Words from other files:

- A *set* is one thing that can be chosen, which the book calls a site. It is not a Python set.
- The matrix has, for each set and item, the chance that the set covers the item. A *family* is a
  way to draw one.
- `terminal.labelled(label, …)` prints a paragraph with the label in its left margin.
- A pair such as `("9/4", "bold")` is a text and the style to print it in.
"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from cvarsub.cli import options
from cvarsub.errors import InputError


def configure(parser: ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument("family", metavar="FAMILY", help="uniform, sparse or sensor")
    parser.add_argument("-n", "--sets", metavar="N", type=int, default=25, help="how many (25)")
    parser.add_argument("-m", "--items", metavar="M", type=int, help="how many (as many as sets)")
    parser.add_argument("--seed", metavar="S", type=int, default=0, help="of the draws (0)")
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        type=Path,
        help="a .csv, .tsv or .xlsx file; by default, CSV on standard output",
    )


def run(args: Namespace) -> int:
    """Draw a coverage matrix, and save or print it."""
    from cvarsub.display import saving
    from cvarsub.display.terminal import Terminal
    from cvarsub.display.words import count
    from cvarsub.inputs.files.writing import check_writable
    from cvarsub.inputs.generators import RANDOM_FAMILIES

    n = args.sets
    m = n if args.items is None else args.items
    _check_request(args.family, n, m, args.seed)
    if args.output:
        check_writable(args.output)

    draw_matrix = RANDOM_FAMILIES[args.family]
    a = draw_matrix(n, m, args.seed)
    if args.output:
        saving.save_matrix(args.output, a)
    if args.json:
        record = {"family": args.family, "sets": n, "items": m, "seed": args.seed}
        if args.output:
            record["output"] = str(args.output)
        else:
            record["matrix"] = a.tolist()
        options.print_json(record)
    elif args.output:
        what = f"{args.family}, seed {args.seed}: {count(n, 'set')}, {count(m, 'item')}"
        Terminal().labelled("saved", (str(args.output), "bold"), f", {what}")
    else:
        sys.stdout.writelines(saving.matrix_lines(a))
    return 0


def _check_request(family: str, n: int, m: int, seed: int) -> None:
    """Refuse a matrix that cannot be drawn, or that would be too large to read back."""
    from cvarsub.inputs.files import limits
    from cvarsub.inputs.generators import RANDOM_FAMILIES

    if family not in RANDOM_FAMILIES:
        known = ", ".join(RANDOM_FAMILIES)
        raise InputError(f"no family is named {family!r}; choose from {known}")
    _check_at_least("--sets", n, least=1)
    _check_at_least("--items", m, least=1)
    _check_at_least("--seed", seed, least=0)
    limits.check_size(family, n, m)
    most_items = limits.COLUMNS - 1  # the first column holds the sets' names
    if m > most_items:
        raise InputError(f"too large: a row of a file holds {most_items:,} items")


def _check_at_least(option: str, value: int, least: int) -> None:
    if value < least:
        raise InputError(f"{option} must be {least} or more, not {value}")
