"""Turn a figure of the book into Markdown that a notebook can show.

Jupyter removes scripts and styles from a notebook's text. So a figure that moves becomes its
*still*, the frame that the book prints on paper. And each drawing becomes an image, since an image
may carry its own styles. We write images in SVG, which describes a picture as text.
"""

import re
from base64 import b64encode
from html import unescape

_STILL = re.compile(r'class="(?:diagram on-paper|opening|stand-in)"')
"""In a figure that moves, the still is what follows this."""

_SCRIPT = re.compile(r"<script.*?</script>", re.DOTALL)
_VARIABLES = re.compile(r'style="(--[^"]*)"')
"""A diagram sets variables, such as its colours, that the book's CSS uses."""

_PIECE = re.compile(
    r"(?P<drawing><svg .*?</svg>)"
    r'|(?P<bars><div class="bars">.*?<div class="scale">.*?</div></div>)'
    r'|(?P<game><table class="pairs">.*?</table>)'
    r"|<table.*?</table>"
    r"|<p[ >].*?</p>",
    re.DOTALL,
)
"""A figure is made of these. `bars` and `game` are charts that are drawn in HTML."""

# These are in pixels, and were chosen by eye.
_WIDTH = 520
_BAR_ROW = 22

_PAGE_STYLE = (
    ":root { background: white; color: black; font: 14px sans-serif;"
    " --md-default-bg-color: white; --md-default-fg-color--light: gray; }"
    f" g.diagram div.bars {{ grid-auto-rows: {_BAR_ROW}px; row-gap: 0; padding: 0 8px;"
    " grid-template-columns: auto 1fr auto auto; white-space: nowrap; }"
    f" .pairs tr {{ height: {_BAR_ROW}px; }}"
    " .game .pairs .lane .lb { border-color: var(--best); }"
)
"""This stands in for the page around a drawing. Black on white can be read in a dark notebook too.
The rows of bars get a fixed height, so that we can tell the height of their image."""


def figure(html: str, address: str | None, style: str) -> str:
    """Return a figure's Markdown. `style` is the book's CSS, and `address` that of the page."""
    # A diagram takes its look from the CSS. A picture by matplotlib has its own.
    variables = ";".join(_VARIABLES.findall(html))
    style = f"{style}:root {{ {variables} }}" if variables else ""
    *moving, still = _STILL.split(_SCRIPT.sub("", html))
    paragraphs = [_piece(match, style) for match in _PIECE.finditer(still)]

    page = f"[the chapter's page]({address})" if address else "the chapter's page"
    if not paragraphs:
        return f"*This figure is on {page}.*"
    if moving:
        paragraphs.append(f"*This is a still. The figure moves on {page}.*")
    return "\n\n".join(paragraphs)


def _piece(match: re.Match[str], style: str) -> str:
    """Rewrite one match of `_PIECE`. Jupyter shows a paragraph or a table as it is."""
    if match["drawing"]:
        return _drawing(match["drawing"], style)
    if match["bars"]:
        rows = match[0].count("<div>") + 2  # The headings and the scale have a row each.
        return _chart(match[0], rows, style)
    if match["game"]:
        return _chart(f'<div class="game">{match[0]}</div>', match[0].count("<tr"), style)
    return match[0]


def _drawing(svg: str, style: str) -> str:
    """Make an image of a drawing. Its `viewBox` ends with its width and its height."""
    opening, _, rest = svg.partition(">")
    attributes = dict(re.findall(r'([\w-]+)="([^"]*)"', opening))
    *_, width, height = map(float, attributes["viewBox"].split())
    # The drawing is to fill the image, so we drop any size that it has of its own.
    opening = re.sub(r' (width|height)="[^"]*"', "", opening)
    label = unescape(attributes.get("aria-label", "A figure"))
    return _image(f"{opening}>{rest}", round(_WIDTH * height / width), label, style)


def _chart(html: str, rows: int, style: str) -> str:
    """Make an image of so many rows of bars. A `foreignObject` is SVG's way of holding HTML."""
    content = (
        '<foreignObject width="100%" height="100%">'
        f'<div xmlns="http://www.w3.org/1999/xhtml">{html}</div></foreignObject>'
    )
    return _image(content, rows * _BAR_ROW, "Each selection's value, and its ceiling", style)


def _image(content: str, height: int, label: str, style: str) -> str:
    """Write an image into Markdown. Its address holds the whole file, spelt out in base64."""
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" '
        f'viewBox="0 0 {_WIDTH} {height}"><style><![CDATA[{style}{_PAGE_STYLE}]]></style>'
        f'<g class="diagram">{content}</g></svg>'
    )
    plain_label = re.sub(r"[\[\]$\s]+", " ", label)  # Markdown would read these as markup.
    return f"![{plain_label}](data:image/svg+xml;base64,{b64encode(svg.encode()).decode()})"
