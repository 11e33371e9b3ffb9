"""One look for every figure, and the ways to save one. matplotlib loads on first use."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cvarsub import extras
from cvarsub.errors import InputError
from cvarsub.inputs.files.writing import check_writable, write_whole

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The colours read on white and on near-black. In the book, INK becomes the page's text colour.
INK = "#222222"
BLUE = "#3f8fd2"
RED = "#e0564a"
GREEN = "#2fa37c"
ORANGE = "#dd9a1f"
PURPLE = "#a678d6"
GREY = "#8d949c"
COLOURS = (BLUE, RED, GREEN, ORANGE, PURPLE, GREY)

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
