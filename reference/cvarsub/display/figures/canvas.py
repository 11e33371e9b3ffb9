"""One look for every figure, and the ways to save one. matplotlib loads on first use."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cvarsub import extras
from cvarsub.errors import InputError
from cvarsub.inputs.files.writing import check_writable, write_whole

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Each colour has one meaning, in every figure. They all read on white and on near-black.
INK = "#222222"
"""Text, and lines that only mark a place. In the book it becomes the page's text colour."""
GREY = "#8d949c"
"""What is in the background, or out of the race."""
TRUE = "#3f8fd2"
"""Blue is a true value, such as a score."""
CEILING = "#dd9a1f"
"""Orange is a ceiling, the room under one, and UB, which is the highest ceiling."""
BEST = "#2fa37c"
"""Green is the best score in hand, LB, and what that rules out."""
BAD = "#e0564a"
"""Red is the tail of bad outcomes, or a value that breaks through a false ceiling."""
CHOSEN = "#9a6bd0"
"""Purple is a chosen site, and how far it is heard."""

PLAIN = (TRUE, INK, GREY, "#86bfea")
"""These tell apart lines that are all of one kind, such as the scores of several selections."""


@dataclass(frozen=True)
class Look:
    """The colour and the matplotlib marker by which a line is told from its neighbours."""

    colour: str
    marker: str


CUTS = {
    "lshaped": Look(GREY, "s"),
    "expectation": Look("#12aab5", "^"),  # teal
    "lifted": Look("#b0703c", "o"),  # brown
    "both": Look(INK, "v"),  # the expectation cut and the lifted cut together
    "tail": Look("#e066ad", "D"),  # pink
}
"""Where kinds of cut are compared, each has its own look. A cut on its own is a CEILING."""

DOTS_PER_INCH = 160
"""A PNG of the default size is then about 900 pixels wide."""

FORMATS = ("png", "svg", "pdf")

_STYLE: dict[Any, Any] = {
    "font.size": 11,
    "axes.titlesize": 11,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.fontsize": 10,
    "text.parse_math": False,  # a $ in a set's name is a dollar sign
    "svg.hashsalt": "cvarsub",  # the ids in an SVG are then the same each time that it is drawn
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": INK,
    "xtick.color": INK,
    "ytick.color": INK,
}


def css_colours() -> str:
    """Declare the colours as CSS variables, for the figures that a browser draws."""
    colours = {"true": TRUE, "ceiling": CEILING, "best": BEST, "bad": BAD, "chosen": CHOSEN}
    return "".join(f"--{name}:{colour};" for name, colour in colours.items())


# `contextmanager` lets this be used in a `with` statement, whose block runs at the `yield`.
@contextmanager
def figure(width: float = 5.6, height: float = 3.4) -> Iterator["Figure"]:
    """Make an empty figure. Draw on it inside the `with` block, where our style is in force.

    The size is in inches. At the default size, the text can be read on a phone.
    """
    extras.require("plot", "a plot")
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with rc_context(_STYLE):
        yield Figure(figsize=(width, height), layout="constrained")


def check_destination(path: Path) -> None:
    """Refuse, before a long run, a plot that could not be saved after it."""
    extras.require("plot", "--plot")
    if _format_of(path) not in FORMATS:
        raise InputError(f"{path}: a plot's name must end in .png, .svg or .pdf")
    check_writable(path)


def render(drawn: "Figure", kind: str, transparent: bool = False) -> bytes:
    """Return the figure as the bytes of a file. `kind` is one of FORMATS."""
    from matplotlib import rc_context

    data = io.BytesIO()
    with rc_context(_STYLE), warnings.catch_warnings():
        # A set's name may have letters that the font lacks. The figure is of use all the same.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        drawn.savefig(data, format=kind, dpi=DOTS_PER_INCH, transparent=transparent)
    return data.getvalue()


def save(drawn: "Figure", path: Path) -> None:
    """Write the figure in the format that the name's ending asks for."""
    check_destination(path)
    write_whole(path, render(drawn, _format_of(path)))


def _format_of(path: Path) -> str:
    return path.suffix.lower().lstrip(".")
