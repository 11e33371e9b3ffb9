"""What the benchmark runs: the instances, the methods and their time limits.

Words from other files:

- A *set* is one thing that can be chosen, which the book calls a site. It is not a Python set.
  There are n of them, and k may be chosen.
- A *family* is a way to draw an instance of any size.
- A *part* is a group of contests that answers one question.
- To *pose* a problem is to add α and the constraints to the data.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from cvarsub.experiments.bench.families import SHAPES, STANDARD
from cvarsub.experiments.table1.published import ROWS
from cvarsub.inputs.generators import RANDOM_FAMILIES
from cvarsub.inputs.instance import Instance
from cvarsub.inputs.posing import pose
from cvarsub.inputs.sources import load
from cvarsub.paper.problem import Problem

RIVAL = "highs"
"""The name under which HiGHS takes part, on the standard model. It is no method of ours."""


@dataclass(frozen=True)
class Contestant:
    """A method, and the cuts that it uses."""

    method: str
    cuts: str | None = None
    """With None, `tree` and `dcg` use the paper's expectation cut (7) and lifted cut (12)."""


CONTESTANTS = {
    "auto": Contestant("auto"),
    "search": Contestant("search"),
    "threshold": Contestant("threshold"),
    "integer": Contestant("integer"),
    "enumerate": Contestant("enumerate"),
    "tree+tail": Contestant("tree", cuts="tail"),
    "tree": Contestant("tree"),
    "dcg": Contestant("dcg"),
    "greedy": Contestant("greedy"),
    "saa": Contestant("saa"),
    RIVAL: Contestant(RIVAL),
}
"""The contestants by name. One that does not suit a problem is left out of its contest."""

OURS = ("auto", "search", "threshold", "integer")
"""The methods that are built for speed. They get longer limits, as we want to see them end."""

HEURISTICS = ("greedy", "saa")

NET3 = "net3_scenarios.csv"
PMED = "pmed2_distances.csv"
YORK = "york_200m.csv"
OUTSIDE = (NET3, PMED, YORK)
"""The files of outside data. The book's appendix on the measurements says where they are from."""

GRAPHS = {"pmed5.txt": 33, "pmed23.txt": 50, "pmed36.txt": 10, "pmed40.txt": 90}
"""OR-Library's p-median graphs, each with its own k. Those that the folder has are run too."""

WORST_CASE = 1e-9
"""An α so small that CVaR is the worst scenario. On a graph, that is the p-center problem."""

PARTS = {
    "oracle": "The oracle, beside other libraries",
    "compare": "Every method",
    "data": "Every method, on your data",
    "growth-n": "Growth in n",
    "growth-k": "Growth in k",
    "table1": "The rows of Table 1",
    "seeds": "Search against enumeration",
    "large": "Larger instances",
    "limits": "The limits of the search",
    "tables": "Tables and sure coverage, beside HiGHS",
    "real": "Outside data, beside HiGHS",
    "every-k": "Net3, for every k",
}
"""The title of each part, in the order in which the parts are run."""


@dataclass(frozen=True)
class Case:
    """A problem that a process can rebuild from these fields alone."""

    source: str
    """The name of a family, if there is an `n`. Otherwise it is a file or a built-in name."""
    k: int | None
    alpha: float | str | None = 0.05
    n: int | None = None
    """The number of sets to draw. For `cube` and `lines` it is the dimension."""
    seed: int = 0
    reading: dict[str, Any] = field(default_factory=dict)
    """How to read the file: keyword arguments of `load`."""

    def load(self) -> Instance:
        """Read or draw the data."""
        if self.n is None:
            return load(self.source, **self.reading)
        if self.source in SHAPES:
            return load(SHAPES[self.source](self.n))
        if self.source in STANDARD:
            random = np.random.default_rng(self.seed)
            return load(STANDARD[self.source](self.n, random))
        draw_matrix = RANDOM_FAMILIES[self.source]
        m = self.n  # There are as many items as sets.
        return load(draw_matrix(self.n, m, self.seed))

    def pose(self) -> tuple[Instance, Problem]:
        """Return the data, and the problem that this case poses on them."""
        instance = self.load()
        return instance, pose(instance, k=self.k, alpha=self.alpha)


@dataclass(frozen=True)
class Contest:
    """Some methods on one problem."""

    part: str
    case: Case
    limits: dict[str, float]
    """The seconds that each contestant gets."""


def plan(full: bool, data: Case | None = None, outside: Path | None = None) -> list[Contest]:
    """Return the contests of the full run or the quick one, in the order of their parts.

    `data` is a problem of the user's own. `outside` is a folder that has the files of OUTSIDE.
    """
    contests = list(_full() if full else _quick())
    if outside is not None:
        contests += _outside(outside)
    if data is not None:
        limits = _each(CONTESTANTS, seconds=5)
        if full:
            limits |= _each(OURS, seconds=60)
            limits["enumerate"] = 150
        contests.append(Contest("data", data, limits))
    order = list(PARTS)
    return sorted(contests, key=lambda contest: order.index(contest.part))


def _each(contestants: Iterable[str], seconds: float) -> dict[str, float]:
    """Give each of these contestants the same time limit. In `a | b`, the limits of b prevail."""
    return dict.fromkeys(contestants, seconds)


def _quick() -> Iterator[Contest]:
    """Yield contests that take about a minute in all."""
    for case in Case("paper-50", k=3), Case("sensor", k=4, n=25):
        yield Contest("compare", case, _each(CONTESTANTS, seconds=2))
    yield from _growth(sizes=(10, 25, 75), ks=(2, 4, 6), seconds=1)
    for case in Case("plane", k=8, n=40), Case("noise", k=3, n=25):
        yield Contest("tables", case, _each([*OURS, RIVAL], seconds=2))


def _full() -> Iterator[Contest]:
    """Yield the contests that the book reports, except for those on outside data."""
    drawn = [Case(family, k=4, n=25) for family in RANDOM_FAMILIES]
    limits = _each(CONTESTANTS, seconds=3) | _each([*OURS, "enumerate"], seconds=15)
    for case in Case("paper-50", k=3), *drawn, Case("cube", k=4, n=5):
        yield Contest("compare", case, limits)
    # The county suits the paper's method, so here that gets the time to end.
    with_cuts = _each(["tree+tail", "tree", "dcg"], seconds=30)
    county = Case("county", k=None, alpha=None)
    yield Contest("compare", county, limits | with_cuts | {"enumerate": 2})
    yield from _growth(sizes=(10, 15, 25, 50, 100, 150), ks=(1, 2, 3, 4, 6, 8), seconds=2)
    for row in ROWS:
        case = Case(f"paper-{row.size}", k=row.k, alpha=row.alpha)
        yield Contest("table1", case, _each(["auto", "search", "tree+tail"], seconds=30))
    yield from _seeds()
    yield from _large()
    yield from _tables()


def _growth(sizes: Sequence[int], ks: Sequence[int], seconds: float) -> Iterator[Contest]:
    """Yield two series of contests: in one n grows, and in the other k."""
    limits = _each(["auto", "search", "enumerate", "tree+tail", "tree"], seconds=seconds)
    for n in sizes:
        yield Contest("growth-n", Case("sparse", k=4, n=n), limits)
    for k in ks:
        yield Contest("growth-k", Case("sparse", k=k, n=40), limits)


def _seeds() -> Iterator[Contest]:
    """Yield contests between the search and enumeration, on three draws from each family."""
    for number, (family, seed) in enumerate(product(RANDOM_FAMILIES, range(3))):
        limits = _each(["auto", "search"], seconds=30.0)
        # The first enumeration runs to its end, which shows how good a projection is.
        limits["enumerate"] = 120.0 if number == 0 else 2.0
        yield Contest("seeds", Case(family, k=5, n=75, seed=seed), limits)


def _large() -> Iterator[Contest]:
    """Yield larger instances for the search, and then some that are too hard for it."""
    for n, k in (150, 5), (75, 8):
        for family in RANDOM_FAMILIES:
            yield Contest("large", Case(family, k=k, n=n), _each(["auto", "search"], seconds=60))
    for case in Case("uniform", k=12, n=300), Case("cube", k=8, n=5):
        yield Contest("limits", case, _each(["search", "greedy"], seconds=5))
    for case in Case("sensor", k=12, n=150), Case("sensor", k=10, n=500):
        yield Contest("limits", case, _each(["search", "greedy"], seconds=15))


def _tables() -> Iterator[Contest]:
    """Yield contests with HiGHS, on the families that have a standard model."""
    limits = _each([*OURS, RIVAL], seconds=5)
    # auto aims at twice the time of HiGHS plus 3 seconds, so it needs that long to show it.
    limits["auto"] = 13
    for case in [
        Case("plane", n=100, k=3, alpha=0.05),
        Case("plane", n=100, k=15, alpha=0.05),
        Case("plane", n=100, k=15, alpha=1),
        Case("noise", n=50, k=3, alpha=0.1),
        Case("noise", n=50, k=5, alpha=0.1),
        Case("noise", n=50, k=20, alpha=0.1),
        Case("scatter", n=1000, k=200, alpha=1),
    ]:
        yield Contest("tables", case, limits)
    for_symmetry = _each(OURS, seconds=3) | {"auto": 33, RIVAL: 15}
    yield Contest("tables", Case("lines", n=3, k=17, alpha=1), for_symmetry)


def _outside(folder: Path) -> Iterator[Contest]:
    """Yield the contests on the outside data in this folder."""
    net3 = str(folder / NET3)
    yield Contest(
        "compare", Case(net3, k=5), _each(CONTESTANTS, seconds=3) | _each(OURS, seconds=15)
    )

    limits = _each(OURS, seconds=120) | {"search": 3}
    for k, alpha in product((10, 20), (0.05, 0.25)):
        yield Contest("real", Case(net3, k=k, alpha=alpha), limits | {RIVAL: 60})
    reading = {"columns": "set=site,scenario=client,value=distance", "minimize": True}
    for alpha in 0.01, 0.1, 1:
        case = Case(str(folder / PMED), k=10, alpha=alpha, reading=reading)
        yield Contest("real", case, limits | {RIVAL: 5})
    for k in 20, 22:
        yield Contest("real", Case(str(folder / YORK), k=k, alpha=1), limits | {RIVAL: 15})
    # Random coverage has no standard model, so here HiGHS cannot run beside us.
    for k in 10, 20:
        case = Case(str(folder / YORK), k=k, reading={"probability": 0.9})
        yield Contest("real", case, {"auto": 10, "search": 3})
    yield from _graphs(folder)

    for k in range(1, 31):
        yield Contest("every-k", Case(net3, k=k), _each(["auto", "threshold"], seconds=30))


def _graphs(folder: Path) -> Iterator[Contest]:
    """Yield the p-median and the p-center problem of each of the GRAPHS that the folder has."""
    for (name, k), alpha in product(GRAPHS.items(), (1, WORST_CASE)):
        if (folder / name).is_file():
            case = Case(str(folder / name), k=k, alpha=alpha, reading={"minimize": True})
            yield Contest("real", case, {"auto": 20, RIVAL: 3})
