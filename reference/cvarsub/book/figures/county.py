"""The county in the book: its map, Algorithm 1's run on it, and what a cut rules out there."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from cvarsub import api
from cvarsub.book.figures.questions import CountingOracle
from cvarsub.display.figures import canvas
from cvarsub.inputs import county
from cvarsub.inputs.sources import load
from cvarsub.paper.arithmetic import rounding
from cvarsub.paper.cuts import Cut
from cvarsub.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class CountedRun:
    """A run of Algorithm 1, with the number of questions that it put to the oracle."""

    result: Result
    questions: int

    @property
    def picks(self) -> int:
        """The number of different selections that the master picked."""
        return len({step.selection for step in self.result.steps})


@cache
def counted_run(cuts: str) -> CountedRun:
    """Solve the county with these cuts. That takes seconds, so the chapters share each run."""
    instance = load("county")
    oracle = CountingOracle(instance.oracle)
    result = api.trace(replace(instance, oracle=oracle), cuts=cuts)
    return CountedRun(result, oracle.questions)


def held_down(cut: Cut, n: int, k: int, level: float) -> int:
    """Count the selections of exactly k of the n sites over which the cut is at most `level`."""
    level += rounding(level)
    # ceilings[size] has the cut's value over each selection of that size, among the sites so far.
    ceilings = [np.array([float(cut.constant)])] + [np.empty(0)] * (k - 1)
    count = 0
    for j in range(n):
        allowance = float(cut.coefficients.get(j, 0))
        count += int(np.count_nonzero(ceilings[k - 1] + allowance <= level))  # j is the last site
        for size in range(k - 1, 0, -1):
            ceilings[size] = np.append(ceilings[size], ceilings[size - 1] + allowance)
    return count


def draw_county(axes: "Axes", chosen: Iterable[str], title: str = "") -> None:
    """Draw the homes and the sites, with a disc for the earshot of each chosen site."""
    from matplotlib.patches import Circle

    places = county.county_map()
    homes = np.array(places.homes)
    sites = np.array(list(places.sites.values()))
    axes.plot(*homes.T, "o", color=canvas.INK, markersize=2, label="home")
    axes.plot(*sites.T, "^", color=canvas.GREY, markersize=4, label="site")
    sirens = np.array([places.sites[name] for name in chosen])
    axes.plot(*sirens.T, "^", color=canvas.CHOSEN, markersize=9, label="siren")
    for east, north in sirens:
        axes.add_patch(Circle((east, north), county.EARSHOT, color=canvas.CHOSEN, alpha=0.2, lw=0))

    columns = range(len(county.COLUMNS))
    rows = range(county.ROWS)
    axes.set_xticks([county.SQUARE * (column + 0.5) for column in columns], list(county.COLUMNS))
    axes.set_yticks([county.SQUARE * (row + 0.5) for row in rows], [str(row + 1) for row in rows])
    axes.set_xlim(0, county.SQUARE * len(columns))
    axes.set_ylim(0, county.SQUARE * len(rows))
    axes.set_aspect("equal")
    axes.set_title(title)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(True)
