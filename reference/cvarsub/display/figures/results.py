"""The figures behind `--plot`, which the book uses too.

Words from other files:

- A *set* is one thing that can be chosen, which the book calls a site. It is not a Python set.
- `Atoms` holds a distribution's values and probabilities, with the part of each in the α-tail.
- A `Frontier` has a `Point`, which is the answer of one run, for each k and α.
- A `Sign` says whether the data are rewards or losses. `sign(value)` negates only for losses.
- `axes` is matplotlib's word for one panel. Its keyword `alpha` is opacity, and not our α.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from cvarsub.display import words
from cvarsub.display.figures import canvas
from cvarsub.display.histogram import Atoms
from cvarsub.inputs.instance import Instance
from cvarsub.inputs.numerals import percent, show
from cvarsub.inputs.sign import REWARDS, Sign
from cvarsub.paper import risk
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.dcg import Iteration
from cvarsub.result import Frontier, Point, Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_BARS = 60
"""With more bars than about this, each would be too thin to see."""

BAR_SHARE = 0.8
"""A bar fills this share of its range, which leaves a gap to the next."""

RARE = 1e-4
"""At each end of a distribution, outcomes with this probability in all are too rare to be seen."""

MANY_STEPS = 50
"""From so many iterations on, the picks are drawn as smaller dots."""

LONGEST_LABEL = 40
"""A selection whose names take more letters than this is labelled by its number of sets."""


@dataclass(frozen=True)
class Bar:
    """One bar of a distribution. Its probability is split at the edge of the tail."""

    place: float
    width: float
    probability: float
    in_tail: float
    outside_tail: float


def draw_distribution(
    axes: "Axes", z: risk.Distribution, alpha: Number, sign: Sign = REWARDS
) -> None:
    """Draw a bar for each value, or for each of some equal ranges, with the α-tail in red."""
    from matplotlib.ticker import MaxNLocator

    atoms = Atoms(z, alpha, sign)
    bars = _bars(atoms, alpha, sign)
    places = [bar.place for bar in bars]
    in_tail = [bar.in_tail for bar in bars]
    outside_tail = [bar.outside_tail for bar in bars]
    width = bars[0].width
    tail_label = words.worst(alpha)
    if sign.minimize and alpha != 1:
        tail_label = f"the highest {percent(alpha)}"
    axes.bar(places, in_tail, width, color=canvas.BAD, label=tail_label)
    axes.bar(places, outside_tail, width, bottom=in_tail, color=canvas.TRUE, alpha=0.6)

    # `@` multiplies two arrays entry by entry, and adds up the products.
    cvar = float(atoms.in_tail @ atoms.values / alpha)
    mean = float(atoms.chances @ atoms.values)
    axes.axvline(cvar, color=canvas.INK, label=f"CVaR {show(cvar, digits=5)}")
    axes.axvline(mean, color=canvas.INK, linestyle=":", label=f"mean {show(mean, digits=5)}")

    axes.xaxis.set_major_locator(MaxNLocator(nbins=6, integer=atoms.whole, min_n_ticks=1))
    axes.set_ylabel("probability")
    tallest = max(bar.probability for bar in bars)
    axes.set_ylim(0, 1.4 * tallest)
    axes.legend(
        loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, columnspacing=1, handlelength=1
    )


def _bars(atoms: Atoms, alpha: Number, sign: Sign) -> list[Bar]:
    """Group the values into equal ranges, and return a bar for each range that holds some."""
    # We leave out the far ends, which would have no height. At the tail's end we leave out no more
    # than a hundredth of the tail, so that the place of CVaR is still in the picture.
    rare_in_tail = min(RARE, alpha / 100)
    if sign.minimize:
        ends = atoms.span(below=RARE, above=rare_in_tail)
    else:
        ends = atoms.span(below=rare_in_tail, above=RARE)
    low = float(ends[0])
    high = float(ends[1])
    step = (high - low) / MOST_BARS
    if atoms.whole:  # every range must hold equally many whole numbers
        step = (high - low) // MOST_BARS + 1
    elif step == 0:  # there is just one value
        step = 1.0

    values = atoms.values.astype(float)
    range_numbers = np.round((values - low) / step)
    # The far ends get a number that no range has, so they join no bar.
    range_numbers[(values < low) | (values > high)] = -1
    bars = []
    for group in atoms.grouped(range_numbers):
        first_value = float(group.low)
        if low <= first_value <= high:
            bar = Bar(
                place=low + round((first_value - low) / step) * step,
                width=BAR_SHARE * step,
                probability=float(group.probability),
                in_tail=float(group.in_tail),
                outside_tail=float(group.probability - group.in_tail),
            )
            bars.append(bar)
    return bars


def draw_bounds(axes: "Axes", steps: Sequence[Iteration], sign: Sign = REWARDS) -> None:
    """Draw UB coming down and LB going up, with the CVaR of each pick."""
    from matplotlib.ticker import MaxNLocator

    numbers = [step.number for step in steps]
    upper = [float(step.upper_bound) for step in steps]
    lower = [float(step.lower_bound) for step in steps]
    axes.fill_between(numbers, lower, upper, color=canvas.CEILING, alpha=0.15, linewidth=0)
    # With losses, the best score in hand is the upper bound, and the cuts give the lower one.
    upper_colour = canvas.BEST if sign.minimize else canvas.CEILING
    lower_colour = canvas.CEILING if sign.minimize else canvas.BEST
    axes.plot(numbers, upper, color=upper_colour, linewidth=2, label="UB")
    axes.plot(numbers, lower, color=lower_colour, linewidth=2, label="LB")
    picks = [float(step.cvar) for step in steps]
    size = 5 if len(steps) < MANY_STEPS else 2
    axes.plot(numbers, picks, "o", color=canvas.TRUE, markersize=size, label="CVaR of the pick")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(xlabel="iteration", ylabel="CVaR")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)


def distribution_figure(
    instance: Instance, names: Sequence[str], z: risk.Distribution, alpha: Number
) -> "Figure":
    """Draw the figure of `evaluate --plot`: the distribution z of the named selection."""
    with canvas.figure() as figure:
        _selection_panel(figure.subplots(), instance, names, z, alpha)
    return figure


def trace_figure(result: Result) -> "Figure":
    """Draw the figure of `trace --plot`: the bounds, and under them the answer's distribution."""
    z = result.distribution
    if z is None:  # no selection was found
        with canvas.figure() as figure:
            _bounds_panel(figure.subplots(), result)
        return figure
    with canvas.figure(height=6.4) as figure:
        above, below = figure.subplots(nrows=2)
        _bounds_panel(above, result)
        _selection_panel(below, result.instance, result.selection or (), z, result.problem.alpha)
    return figure


def frontier_figure(frontier: Frontier) -> "Figure":
    """Draw the figure of `frontier --plot`: CVaR against k for each α, and the means, dotted."""
    from matplotlib.ticker import MaxNLocator

    instance = frontier.instance
    levels = frontier.by_alpha()
    # `cycle` starts again from the first when there are more levels than colours or markers.
    colours = cycle(canvas.PLAIN)
    markers = cycle(["o", "s", "^", "D", "v"])
    with canvas.figure(height=4.2) as figure:
        axes = figure.subplots()
        for alpha, points in levels.items():
            _draw_level(axes, points, alpha, colour=next(colours), marker=next(markers))
        # A line with no points makes an entry in the legend.
        if any(alpha != 1 for alpha in levels):
            axes.plot([], [], ":", color=canvas.GREY, label="the mean of that choice")
        if any(point.status != "optimal" and point.cvar is not None for point in frontier):
            axes.plot([], [], "x", color=canvas.INK, label="not proved optimal")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.set(xlabel="k, the most sets chosen", ylabel=f"CVaR of the {words.reward(instance)}")
        if frontier.points[0].k is None:
            axes.set(xticks=[], xlabel="the best selection that the constraints allow")
        figure.legend(loc="outside upper center", ncols=2)
    return figure


def _draw_level(
    axes: "Axes", points: Sequence[Point], alpha: Number, colour: str, marker: str
) -> None:
    """Draw the frontier of one α, with a cross on each point that is not proved optimal."""
    # A frontier with no limit on the number of sets has None for k, and we draw that at 0.
    k = np.array([point.k or 0 for point in points], float)
    # A value of None becomes NaN, which leaves a gap in the line.
    cvar = np.array([point.cvar for point in points], float)
    mean = np.array([point.expected for point in points], float)
    unproved = np.array([point.status != "optimal" for point in points])
    if alpha == 1:
        meaning = "the mean"
    else:
        sign = points[0].instance.sign  # All the points are about the same data.
        end = sign.word(for_rewards="lowest", for_losses="highest")
        meaning = f"{end} {percent(alpha)}"
    axes.plot(k, cvar, marker=marker, color=colour, label=f"α = {show(alpha)}: {meaning}")
    if alpha != 1:
        axes.plot(k, mean, ":", marker="_", color=colour)
    axes.plot(k[unproved], cvar[unproved], "x", color=canvas.INK, markersize=11)


def _bounds_panel(axes: "Axes", result: Result) -> None:
    """Draw a run's bounds, with labels that say how it ended and what its values are."""
    draw_bounds(axes, result.steps, result.instance.sign)
    axes.set_xlabel(f"iteration (status: {result.status})")
    if result.instance.minimize:
        axes.set_ylabel("CVaR of the highest losses")


def _selection_panel(
    axes: "Axes", instance: Instance, names: Sequence[str], z: risk.Distribution, alpha: Number
) -> None:
    """Draw a selection's distribution, with a label that names the selection."""
    from cvarsub.display.terminal import printable

    draw_distribution(axes, z, alpha, instance.sign)
    chosen = printable(words.braces(instance, instance.selection(names)), "utf-8")
    if len(chosen) > LONGEST_LABEL:
        chosen = words.count(len(names), "set")
    axes.set_xlabel(f"{words.reward(instance)} with {chosen}")
