"""Draw the valley: its five sites, its four villages, and who can hear whom.

The map is an SVG, in whose units y grows downward. A line joins a site to each village that can
hear it, and is labelled with the probability. Everything that belongs to site j is marked with
`data-site="j"`, and has the class `chosen` if that site is. chapters/assets/valley.css has the
colours. The places were chosen by eye, so that no two lines cross.
"""

from collections.abc import Iterable

from cvarsub.inputs.example import example
from cvarsub.inputs.numerals import show
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.rasc import CoverageOracle

WIDTH = 420
HEIGHT = 226

PLACES = {
    "Church": (194, 187),
    "Dock": (352, 172),
    "Farm": (388, 88),
    "Mill": (33, 154),
    "Peak": (186, 46),
    "Ash": (126, 134),
    "Birch": (68, 56),
    "Cedar": (260, 134),
    "Elm": (302, 56),
}

_BELOW = (0, 31)
_NAME_OFFSETS = {
    "Peak": (0, -22),
    "Ash": (-20, -15),
    "Birch": (0, -17),
    "Cedar": (19, -16),
    "Elm": (0, -17),
}
"""A name goes below its place, except for these, where it would meet a line."""

_THICKEST = 4
"""This is the width of a line whose probability is 1."""

# The rest are SVG paths. Each emblem and the houses are drawn around the point (0, 0).
_EMBLEMS = {
    "Church": "M-9 9V-1L-5-8-1-1V1H6L9 4V9zM-5-8V-13M-7.5-11H-2.5",
    "Dock": "M-10 4H10L6 9H-6zM0 4V-11L8 1H0M-3-6-8 1H-3z",
    "Farm": "M-9 9V-1L-6-7 0-10 6-7 9-1V9zM-4 9V1H4V9M-4 1 4 9M4 1-4 9",
    "Mill": "M-5 11-3 2M3 2 5 11H-5M-8-10 8 5M8-10-8 5M-8-10-10-6-4-6M8-10 10-6 4-6",
    "Peak": "M-11 7-3-9 2 0 5-4 11 7zM-6.5-2-3 0 0-3",
}
_HOUSES = "M-16 9V0L-10-6-4 0V9zM4 9V1L10-5 16 1V9zM-7 11V-3L0-11 7-3V11z"
_SOUND = (
    "M-21-9A23 23 0 0 0-21 9M21-9A23 23 0 0 1 21 9M-26-12A29 29 0 0 0-26 12M26-12A29 29 0 0 1 26 12"
)
_FAR_HILLS = "M0 62 30 30 58 44 104 16 140 40 186 4 236 44 262 26 300 42 352 14 420 52V226H0z"
_NEAR_HILLS = "M0 104Q70 74 150 102T300 100 420 112V226H0z"
_RIVER = "M0 172C50 166 70 214 130 214S230 226 280 204 370 186 420 196"


def draw_valley(chosen: Iterable[str] = ()) -> str:
    """Draw the map as SVG. The sites that are named in `chosen` stand out, with their lines."""
    valley = example()
    chosen = set(chosen)
    lines = ""
    sites = ""
    sentences = []
    for j, site in enumerate(valley.names):
        hearers = _hearers(j)
        kind = "chosen" if site in chosen else ""
        drawn = "".join(_line(site, village, chance) for village, chance in hearers.items())
        lines += f'<g class="heard {kind}" data-site="{j}">{drawn}</g>'
        sites += f'<g class="site {kind}" data-site="{j}">{_site(site)}</g>'
        listed = ", ".join(f"{village} {show(chance)}" for village, chance in hearers.items())
        sentences.append(f"{site}: {listed}.")
    villages = "".join(_village(village) for village in valley.items)
    scenery = (
        f'<path class="hills" d="{_FAR_HILLS}"/><path class="hills" d="{_NEAR_HILLS}"/>'
        f'<path class="river" d="{_RIVER}"/>'
    )
    label = "A map of the valley, with each site's chance of being heard. " + " ".join(sentences)
    return (
        f'<svg class="valley" viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{label}">'
        f"{scenery}{lines}{villages}{sites}</svg>"
    )


def _hearers(j: int) -> dict[str, Number]:
    """Map each village that can hear site j to the probability that it does."""
    valley = example()
    assert isinstance(valley.oracle, CoverageOracle)
    chances = zip(valley.items, valley.oracle.a[j], strict=True)
    return {village: chance for village, chance in chances if chance > 0}


def _line(site: str, village: str, chance: Number) -> str:
    """Join a site to a village, and write the probability half way along."""
    x1, y1 = PLACES[site]
    x2, y2 = PLACES[village]
    return (
        f'<path d="M{x1} {y1}L{x2} {y2}" stroke-width="{_THICKEST * float(chance)}"/>'
        f'<g transform="translate({(x1 + x2) / 2} {(y1 + y2) / 2})">'
        '<rect x="-14" y="-9" width="28" height="18" rx="9"/>'
        f'<text y="4.5">{show(chance)}</text></g>'
    )


def _site(name: str) -> str:
    """Draw a site as a round badge. The waves of sound show only when it is chosen."""
    badge = f'<path class="sound" d="{_SOUND}"/><circle r="17"/><path d="{_EMBLEMS[name]}"/>'
    return _placed(name, badge)


def _village(name: str) -> str:
    """Draw a village as three houses."""
    houses = f'<path d="{_HOUSES}"/>'
    return f'<g class="village">{_placed(name, houses)}</g>'


def _placed(name: str, drawing: str) -> str:
    """Move a drawing to its place on the map, and write its name by it."""
    x, y = PLACES[name]
    name_x, name_y = _NAME_OFFSETS.get(name, _BELOW)
    text = f'<text x="{name_x}" y="{name_y}">{name}</text>'
    return f'<g transform="translate({x} {y})">{drawing}{text}</g>'
