"""This module draws the answer for points: a map with the chosen sites, and whom each one serves.

A *site* is a place that could be chosen, which the rest of the library calls a set.
"""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from cvarsub.display.figures import canvas
from cvarsub.display.figures.results import distribution_figure
from cvarsub.inputs import distances
from cvarsub.inputs.numerals import counted, show
from cvarsub.inputs.question import Map, shortened
from cvarsub.paper.arithmetic import Array
from cvarsub.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_NAMED = 12
"""The names of more sites than this would cover the map."""

_NEAREST_TO_A_POLE = 80
"""Beyond this latitude, a map that kept its proportions would be only a sliver."""

# These are the areas of the marks, in square points.
_PLACE = 16
_HEAVIEST_PLACE = 110
_CHOSEN_SITE = 170


def answer_figure(result: Result) -> "Figure | None":
    """Draw the map if the data are points, or else the distribution if that is known."""
    if result.instance.map is not None:
        return map_figure(result, result.instance.map)
    if result.selection is None or result.distribution is None:
        return None
    return distribution_figure(result.instance, result.selection, result.distribution, result.alpha)


def map_figure(result: Result, places: Map) -> "Figure":
    """Draw every place, with a line to the nearest chosen site if that serves it."""
    chosen = list(result.indices or ())
    sites, served = _on_one_sheet(places)
    nearest, is_served = _service(places, chosen)
    areas = np.full(len(served), float(_PLACE))
    if places.weights is not None:
        areas = _PLACE / 4 + _HEAVIEST_PLACE * np.array(places.weights) / max(places.weights)

    with canvas.figure(width=6.4, height=5.4) as figure:
        from matplotlib.collections import LineCollection

        axes: Any = figure.add_subplot()
        lines = np.stack([served[is_served], sites[nearest[is_served]]], axis=1)
        axes.add_collection(
            LineCollection(list(lines), colors=canvas.GREY, linewidths=0.6, zorder=1)
        )
        for which, colour, label in (
            (is_served, canvas.TRUE, "served"),
            (~is_served, canvas.BAD, "out of reach"),
        ):
            if which.any():
                axes.scatter(*served[which].T, s=areas[which], color=colour, label=label, zorder=2)
        if not np.array_equal(sites, served):
            others = np.delete(sites, chosen, axis=0)
            axes.scatter(*others.T, marker="x", color=canvas.GREY, label="not chosen", zorder=3)
        axes.scatter(
            *sites[chosen].T,
            s=_CHOSEN_SITE,
            marker="*",
            color=canvas.CHOSEN,
            label="chosen",
            zorder=4,
        )
        if len(chosen) <= _MOST_NAMED:
            _name_the_sites(axes, result, sites)
        _frame(axes, places)
        axes.set_title(_title(result))
        figure.legend(loc="outside lower center", ncols=4)
    return figure


def _on_one_sheet(places: Map) -> tuple[Array, Array]:
    """Return the positions of the sites and of the served, whole even across the date line."""
    both = np.vstack([places.sites, places.served])
    if places.on_globe:
        eastwards = both[:, 0] % 360
        if np.ptp(eastwards) < np.ptp(both[:, 0]) - 1:  # The 1 is more than any rounding.
            both[:, 0] = eastwards
    return both[: len(places.sites)], both[len(places.sites) :]


def _service(places: Map, chosen: list[int]) -> tuple[Array, Array]:
    """Return each place's nearest chosen site, and whether that is within the radius."""
    count = len(places.served)
    if not chosen:
        return np.zeros(count, int), np.zeros(count, bool)
    measure = distances.great_circle if places.on_globe else distances.straight_line
    table = measure(places.sites[chosen], places.served)
    radius = math.inf if places.radius is None else places.radius
    return np.array(chosen)[table.argmin(axis=0)], table.min(axis=0) <= radius


def _name_the_sites(axes: Any, result: Result, sites: Array) -> None:
    """Write each chosen site's name beside it, on the side towards the middle of the map."""
    middle = (sites[:, 0].min() + sites[:, 0].max()) / 2
    for j in result.indices or ():
        is_in_east = sites[j, 0] > middle
        axes.annotate(
            shortened(result.instance.names[j]),
            sites[j],
            xytext=(-6 if is_in_east else 6, 7),
            textcoords="offset points",
            horizontalalignment="right" if is_in_east else "left",
            fontsize=9,
        )


def _frame(axes: Any, places: Map) -> None:
    """Label the axes, and give a kilometre the same length in both directions."""
    stretch = 1.0
    if places.on_globe:
        latitude = min(abs(places.served[:, 1].mean()), _NEAREST_TO_A_POLE)
        stretch = 1 / math.cos(math.radians(latitude))
    axes.set_aspect(stretch, adjustable="datalim")
    axes.margins(0.08)
    axes.set_xlabel("longitude" if places.on_globe else "x")
    axes.set_ylabel("latitude" if places.on_globe else "y")


def _title(result: Result) -> str:
    if result.indices is None or result.cvar is None:
        return "No selection was found"
    sites = counted(len(result.indices), "site")
    return f"{sites}: CVaR {show(float(result.cvar), 4)} at α = {show(result.alpha)}"
