"""This is the book's running example, which is small enough to check by hand.

Three natural ways to choose give three different answers. The best mean is at {Church, Peak},
the greedy choice is {Mill, Peak}, and the best CVaR is at {Church, Mill}.
"""

from fractions import Fraction

from cvarsub.inputs.instance import Instance
from cvarsub.paper.rasc import CoverageOracle

_VILLAGES = ("Ash", "Birch", "Cedar", "Elm")
# For each site, this is in how many storms out of four each village hears a siren there.
_QUARTERS = {
    "Church": (1, 0, 4, 0),
    "Dock": (0, 0, 2, 2),
    "Farm": (0, 0, 0, 3),
    "Mill": (3, 4, 0, 0),
    "Peak": (3, 2, 1, 3),
}


def example() -> Instance:
    """Return the example: two sirens to place at five sites, four villages, and α = 1/4."""
    a = []
    for row in _QUARTERS.values():
        a.append([Fraction(quarters, 4) for quarters in row])
    return Instance(
        CoverageOracle(a),
        names=tuple(_QUARTERS),
        items=_VILLAGES,
        title="example",
        description="the running example: 5 sets, 4 items",
        story=(
            "A valley has five sites for flood sirens (the sets) and four villages to warn (the "
            "items). In a storm, whether a village hears a siren is a matter of chance. Where "
            "should the sirens go, so that even a bad night is as good as it can be?"
        ),
        k=2,
        alpha=Fraction(1, 4),
    )
