"""The helpers that a page's code can call without importing them. Each returns Markdown."""

import inspect
import re
import textwrap
from collections.abc import Iterable, Sequence
from fractions import Fraction
from html import escape
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from cvarsub.book import BookError
from cvarsub.book.explorable import captioned, explorable, still
from cvarsub.book.listings import claims_of, exercises_of
from cvarsub.book.stash import raw
from cvarsub.display.figures import canvas
from cvarsub.inputs import numerals
from cvarsub.paper.arithmetic import Number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = [
    "canvas",
    "claims_of",
    "embed",
    "exercises_of",
    "explorable",
    "picture",
    "source",
    "still",
    "table",
    "tex",
]

_TABLE_DIGITS = 5
"""The significant digits to which a table rounds a float. They were chosen by eye."""

_NOT_DRAWN = re.compile(r"<metadata>.*?</metadata>|<style.*?</style>|<!--.*?-->", re.DOTALL)
"""What we drop from matplotlib's SVG. Its style rules would apply to the whole page."""


def source(*names: str) -> str:
    """Show the code of functions or classes of one module, each named like `paper.risk.cvar`."""
    objects = [resolve_name(f"cvarsub.{name}") for name in names]
    code = "\n\n".join(textwrap.dedent(inspect.getsource(item)) for item in objects)
    module = objects[0].__module__.removeprefix("cvarsub.")
    path = module.replace(".", "/") + ".py"
    return f'````py title="{path}"\n{code}````'


def table(header: Sequence[str], rows: Iterable[Iterable[object]], align: str = "") -> str:
    """Make a table. `align` has an `l` (left) or an `r` (right) for each column.

    By default the first column is aligned left, and the others right.
    """
    if not align:
        align = "l" + "r" * (len(header) - 1)
    rule = [":--" if side == "l" else "--:" for side in align]
    lines = [_table_line(row) for row in (header, rule, *rows)]
    return "\n" + "\n".join(lines) + "\n"


def _table_line(cells: Iterable[object]) -> str:
    """Write one row of a Markdown table."""
    texts = []
    for cell in cells:
        if isinstance(cell, float | Fraction):
            texts.append(numerals.show(cell, _TABLE_DIGITS))
        else:
            texts.append(str(cell))
    return "| " + " | ".join(texts) + " |"


def tex(number: Number) -> str:
    """Write a number as TeX, for use inside a formula."""
    if isinstance(number, Fraction) and number.denominator != 1:
        sign = "-" if number < 0 else ""
        return rf"{sign}\frac{{{abs(number.numerator)}}}{{{number.denominator}}}"
    return numerals.show(number)


def picture(drawn: "Figure", caption: str) -> str:
    """Show a figure that was made with `canvas.figure`, with its caption under it."""
    if not caption:
        raise BookError("a figure needs a caption")
    svg = canvas.render(drawn, "svg", transparent=True).decode()
    svg = _NOT_DRAWN.sub("", svg)
    svg = svg[svg.index("<svg ") :]  # what comes before is the header of an XML file
    svg = svg.replace(canvas.INK, "currentColor")  # so the figure follows a light or a dark page
    svg = svg.replace("<svg ", f'<svg role="img" aria-label="{escape(caption)}" ', 1)
    return captioned(f'<div class="picture">{svg}</div>', caption)


def embed(document: str, title: str, stand_in: str = "") -> str:
    """Show a whole HTML document inside the page. A notebook shows the HTML `stand_in` instead."""
    frame = f'<iframe title="{escape(title)}" srcdoc="{escape(document)}"></iframe>'
    return raw(f'<div class="embedded">{frame}<div class="stand-in" hidden>{stand_in}</div></div>')


def output(text: str) -> str:
    """Show what a block of code printed."""
    return raw(f'<div class="printed"><pre><code>{escape(text)}</code></pre></div>')
