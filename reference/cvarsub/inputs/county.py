"""The book's large example: five flood sirens for a county, out of 12 million selections.

It was chosen to suit the paper's method. The homes lie in tight towns and a siren carries only a
few kilometres, so most sites are weak and the strong ones overlap little. Of 400 seeds, we took
the one that needed the fewest cuts among those on which the greedy choice misses by a home or more.

Distances are in kilometres. We draw only with `Random.random`, whose numbers for a seed are the
same in every version of Python.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from statistics import NormalDist
from typing import TypeAlias

from cvarsub.inputs.instance import Instance
from cvarsub.paper.rasc import CoverageOracle

Place: TypeAlias = tuple[float, float]
"""How far a place lies east, and how far north, of the county's south-west corner."""

SEED = 59
COLUMNS = "ABCDEFGHIJ"
"""The map is cut into squares, with one site in each. A site has the name of its square."""
ROWS = 7
SQUARE = 5
"""The side of a square."""
TOWNS = 12
HOMES = 100
SPREAD = NormalDist(0, 1.1)
"""How far a home lies from the middle of its town, in each direction."""
EARSHOT = 5
"""At about this distance, a siren can no longer be relied on."""


@dataclass(frozen=True)
class Map:
    """Where the sites and the homes are."""

    sites: dict[str, Place]
    homes: list[Place]


def county_map() -> Map:
    """Lay out the county, the same way every time."""
    random = Random(SEED)
    sites = {}
    for row in range(ROWS):
        for column, letter in enumerate(COLUMNS):
            east = _inside(random, SQUARE * column, SQUARE, border=1)
            north = _inside(random, SQUARE * row, SQUARE, border=1)
            sites[f"{letter}{row + 1}"] = (round(east, 1), round(north, 1))

    towns = []
    for _ in range(TOWNS):
        east = _inside(random, 0, SQUARE * len(COLUMNS), border=3)
        north = _inside(random, 0, SQUARE * ROWS, border=3)
        towns.append((east, north))

    homes = []
    for _ in range(HOMES):
        east, north = towns[int(TOWNS * random.random())]
        east += SPREAD.inv_cdf(random.random())
        north += SPREAD.inv_cdf(random.random())
        homes.append((round(east, 1), round(north, 1)))
    return Map(sites, homes)


def _inside(random: Random, start: float, length: float, border: float) -> float:
    """Draw a point of a stretch, at least `border` away from both of its ends."""
    return start + border + (length - 2 * border) * random.random()


def chance_of_hearing(distance: float) -> Fraction:
    """Return 0.95 · exp(−(distance / EARSHOT)⁴), to two decimals."""
    percent = round(95 * math.exp(-((distance / EARSHOT) ** 4)))
    return Fraction(percent, 100)


def county() -> Instance:
    """Seventy sites, a hundred homes, five sirens, α = 1/10."""
    places = county_map()
    a = []
    for site in places.sites.values():
        a.append([chance_of_hearing(math.dist(site, home)) for home in places.homes])
    return Instance(
        CoverageOracle(a),
        names=tuple(places.sites),
        items=tuple(f"home {number}" for number in range(1, HOMES + 1)),
        title="county",
        description=f"the book's large example: {len(a)} sets, {HOMES} items",
        story=(
            f"A county has {len(a)} sites for flood sirens (the sets) and {HOMES} homes to warn "
            "(the items). The nearer a siren is, the likelier a home is to hear it. Where should "
            "the sirens go, so that even a bad night is as good as it can be?"
        ),
        k=5,
        alpha=Fraction(1, 10),
    )
