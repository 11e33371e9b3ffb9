"""This module prints a frontier, which is the optimum for each k and α, as a table for each α.

A *point* is the result for one k and one α, and makes one row. Its *gain* is how much better its
CVaR is than in the row above. Its *price* is how much of the mean it gives up for its caution.

Words from other files:

- A *set* is one thing that can be chosen, which the book calls a site. It is not a Python set.
- A `Sign` says whether the data are rewards or losses. `sign(value)` negates only for losses.
- `terminal.say` prints a paragraph, and `terminal.labelled` prints one with a label in its margin.
- A `Part` of a line is plain text, or a pair of text and style, such as `("9/4", "bold")`.
"""

from cvarsub.display import summary, words
from cvarsub.display.terminal import Part, Terminal
from cvarsub.inputs.numerals import show
from cvarsub.inputs.sign import Sign
from cvarsub.paper.arithmetic import Number, rounding
from cvarsub.result import Frontier, Point

DIGITS = 6
"""A row has four numbers, so each gets one significant digit less than usual."""

_COLUMNS_OF_TEXT = ("selection", "status")
"""These columns are aligned on the left. The others hold numbers, and are aligned on the right."""


def show_frontier(terminal: Terminal, frontier: Frontier) -> None:
    """Print the problem, the tables, and what their columns mean."""
    _show_problem(terminal, frontier)
    for alpha, points in frontier.by_alpha().items():
        terminal.say()
        terminal.rule(f"α = {show(alpha)}")
        terminal.say(f"CVaR is {words.meaning(frontier.instance, alpha)}.")
        _show_table(terminal, frontier, points)
        _show_notes(terminal, points)
    terminal.say()
    _show_legend(terminal, frontier)


def _show_problem(terminal: Terminal, frontier: Frontier) -> None:
    """Print what all the points have in common, and how they were found."""
    instance = frontier.instance
    first = frontier.points[0]
    problem = first.problem
    rules = [words.rule(instance, rule) for rule in problem.feasible.constraints]
    if first.k is not None:
        rules[0] = "at most k sets"  # The limit comes first, and it differs from point to point.
    # `dict.fromkeys` drops the repeats and keeps the order.
    methods = dict.fromkeys(summary.method_of(point) for point in frontier)
    seconds = sum(point.seconds for point in frontier)

    terminal.rule("Problem")
    summary.show_source(terminal, instance)
    terminal.labelled("choose", "; ".join(rules))
    terminal.labelled("goal", words.goal(instance))
    terminal.labelled("method", f"{', '.join(methods)}: {seconds:.2f} s")


def _show_table(terminal: Terminal, frontier: Frontier, points: list[Point]) -> None:
    """Print the points of one α. A column that would be empty is left out."""
    rows = []
    cvar_above = None
    for point in points:
        rows.append(_row(frontier, point, cvar_above))
        cvar_above = point.cvar

    header = []
    align = ""
    for title in rows[0]:
        if any(row[title] for row in rows):
            header.append(title)
            align += "l" if title in _COLUMNS_OF_TEXT else "r"

    cells = []
    for row in rows:
        cells.append([row[title] for title in header])
    terminal.table(header, cells, align=align)


def _show_notes(terminal: Terminal, points: list[Point]) -> None:
    """Print each note once, with the values of k that it is about."""
    for note in summary.distinct_notes(points):
        sizes = [str(point.k) for point in points if point.k is not None and note in point.notes]
        if sizes:
            terminal.say((f"At k = {', '.join(sizes)}: {note}", "yellow"))
        else:
            terminal.say((note, "yellow"))


def _show_legend(terminal: Terminal, frontier: Frontier) -> None:
    """Print what the columns mean, and how much has been proved."""
    legend = (
        "gain: how much better CVaR is than in the row above. price: how much worse the mean is "
        "than the best mean with as many sets, if α = 1 is among the levels."
    )
    terminal.say((legend, "dim"))
    if all(point.status == "optimal" for point in frontier):
        terminal.say(("Every row is optimal: the bounds met.", "bold green"))
    # None means that the method does not look at ties, so we ask for False itself.
    if any(point.best_mean_proved is False for point in frontier):
        terminal.say((f"* Not proved: {summary.BEST_MEAN}.", "dim"))


def _row(frontier: Frontier, point: Point, cvar_above: Number | None) -> dict[str, Part]:
    """Return the cells of a point's row, by the titles of their columns."""
    sign = frontier.instance.sign
    mean = _number(point.expected)
    if point.best_mean_proved is False:
        mean += "*"
    return {
        "k": _number(point.k),
        "CVaR": (_number(point.cvar), "bold"),
        "gain": _how_much_better(point.cvar, cvar_above, sign),
        "mean": mean,
        "price": _how_much_better(_best_mean(frontier, point), point.expected, sign),
        "selection": _selection(point),
        "status": _status(point),
    }


def _best_mean(frontier: Frontier, point: Point) -> Number | None:
    """Return the mean to measure a cautious point's price from: that at α = 1 with the same k."""
    if point.alpha == 1:
        return None
    for other in frontier:
        if other.alpha == 1 and other.k == point.k:
            return other.expected
    return None


def _how_much_better(value: Number | None, other: Number | None, sign: Sign) -> str:
    """Write by how much a value beats the other. A difference that is mere rounding is 0."""
    if value is None or other is None:
        return ""
    difference = value - other
    tolerance = rounding(value, other)
    if -tolerance <= difference <= tolerance:
        return "0"
    return show(sign(difference), digits=DIGITS)


def _number(value: Number | None) -> str:
    return "" if value is None else show(value, digits=DIGITS)


def _selection(point: Point) -> str:
    """List the point's sets. The cell is empty if the run found no selection at all."""
    if point.selection is None:
        return ""
    if not point.selection:
        return "nothing"
    return ", ".join(point.selection)


def _status(point: Point) -> Part:
    """Say why a point is not optimal, and how wide a gap is left. An optimal one needs no word."""
    if point.status == "optimal":
        return ""
    status = words.status(point.status)
    if point.lower_bound is not None and point.upper_bound is not None:
        gap = point.upper_bound - point.lower_bound
        status += f", gap {show(gap, digits=3)}"
    return status, "yellow"
