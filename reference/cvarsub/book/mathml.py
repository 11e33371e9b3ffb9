r"""Turn TeX into MathML as the book is built, so that a page needs no script to show a formula.

A displayed formula has one or more *rows*, and `\\` at the end of a line ends a row. In a row,
`\tag{7}` gives its number and `\why{…}` gives the reason for it. Each line of a row's source is
typeset by itself, so that a narrow screen can wrap the row there.
"""

import re
from html import escape

from latex2mathml.converter import convert

from cvarsub.book import BookError
from cvarsub.book.paper_map import EQUATIONS
from cvarsub.book.stash import raw

_MACROS = {
    "CVaR": r"\mathrm{CVaR}",
    "VaR": r"\mathrm{VaR}",
    "E": r"\mathbb{E}",
    "P": r"\mathbb{P}",
    "X": r"\mathcal{X}",
}
_MACRO = re.compile(rf"\\({'|'.join(_MACROS)})(?![A-Za-z])")
_TAG = re.compile(r"\\tag\{(.*?)\}")
WHY = re.compile(r"\\why\{(.*?)\}")
_OPERATOR = re.compile(r"[-+=<>]|\\(le|ge|leq|geq)\b")

_END_OF_ROW = re.compile(r"\\\\[ \t]*\n(?![^$]*?\\end\{)")
r"""A `\\` that ends a line. One that an `\end` follows belongs to a matrix or the like instead."""

# A browser sets some MathML otherwise than TeX would. Each pair is a pattern and its replacement.
_TOUCH_UPS = [
    # Drop the attributes. The style sheet decides how a formula is laid out.
    (r"<math [^>]*>", "<math>"),
    # The bar over one letter, as in x̄, is drawn by the style sheet.
    (
        r"<mover>(?:<mrow>)?<mi>([^<]+)</mi>(?:</mrow>)?<mo[^>]*>&#x000AF;</mo></mover>",
        r'<mi class="bar">\1</mi>',
    ),
    # A prime is raised already, so it must not be a superscript too.
    (r"<msup>(<mi>[^<]+</mi><mi>&#x02032;</mi>)</msup>", r"<mrow>\1</mrow>"),
    # A hat sits close to its letter.
    (r"<mover>", '<mover accent="true">'),
    # A colon has space on both sides.
    (r"<m[io]>(?::|&#x0003A;)</m[io]>", '<mo lspace="0.25em" rspace="0.25em">:</mo>'),
    # ∞, ∅, a full stop, a slash and | are not spaced as operators are.
    (r"<mo>(&#x0221E;|&#x02205;|&#x0002E;|&#x0002F;)</mo>", r'<mi mathvariant="normal">\1</mi>'),
    (r'<mo(?: stretchy="false")?>(?:\||&#x0007C;)</mo>', '<mi mathvariant="normal">|</mi>'),
    # A plain bracket does not grow with what it holds.
    (r"<mo>([()\[\]{}]|&#x000(?:28|29|5B|5D|7B|7D);)", r'<mo stretchy="false">\1'),
]


def rows(tex: str) -> list[str]:
    """Split a displayed formula into its rows."""
    return _END_OF_ROW.split(tex.strip())


def expand(tex: str) -> str:
    """Replace the book's own commands by the plain TeX that they stand for."""
    return _MACRO.sub(lambda match: _MACROS[match[1]], tex)


def inline(tex: str) -> str:
    """Typeset a formula within a line of text."""
    return raw(f'<span class="math">{_mathml(tex)}</span>')


def display(tex: str) -> str:
    """Typeset a formula that stands on its own, under the anchors for its numbers."""
    links_lead_here = anchors(tex)
    typeset = [_row(row) for row in rows(tex)]
    kind = "formula" if len(typeset) == 1 else "formula rows"
    block = raw(f'<div class="{kind}">{"".join(typeset)}</div>')
    if links_lead_here:
        return f"{links_lead_here}\n\n{block}"
    return block


def anchors(tex: str) -> str:
    """Write a Markdown anchor for each of the paper's equations that the text tags."""
    numbers = []
    for tag in _TAG.findall(tex):
        if not tag[0].isdigit():  # it is one of our own, such as (T1)
            continue
        if tag not in EQUATIONS:
            raise BookError(f"the paper has no equation ({tag})")
        if tag.endswith("a"):  # a link to (8) leads to (8a)
            numbers.append(tag.removesuffix("a"))
        numbers.append(tag)
    return "".join(f"[](){{#eq-{number}}}" for number in numbers)


def _row(tex: str) -> str:
    """Typeset one row, with its reason and its number."""
    why = "".join(f'<span class="why">{escape(text)}</span>' for text in WHY.findall(tex))
    tag = "".join(f'<span class="tag">({escape(text)})</span>' for text in _TAG.findall(tex))
    tex = _TAG.sub("", tex)
    tex = WHY.sub("", tex)
    formula = ""
    for part in _parts(tex):
        # After an empty group, a leading + or ≤ is spaced as if it stood between two things.
        if _OPERATOR.match(part):
            part = "{}" + part
        formula += _mathml(rf"\displaystyle {part}", "block")
    return f'<div class="row"><div class="terms">{formula}{why}</div>{tag}</div>'


def _parts(row: str) -> list[str]:
    """Split a row at the places where it may wrap. A matrix or the like must stay in one part."""
    if r"\begin" in row:
        return [row]
    return [line.strip() for line in row.splitlines() if line.strip()]


def _mathml(tex: str, display: str = "inline") -> str:
    """Convert TeX to MathML, or raise an error if it cannot be done faithfully."""
    try:
        mathml: str = convert(expand(tex), display=display)
    except Exception as error:
        raise BookError(f"cannot typeset {tex!r}: {error!r}") from error
    if "\\" in mathml:  # the converter passes on a command that it does not know
        raise BookError(f"an unknown TeX command is in {tex!r}")
    for pattern, replacement in _TOUCH_UPS:
        mathml = re.sub(pattern, replacement, mathml)
    return mathml
