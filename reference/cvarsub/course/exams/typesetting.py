"""Typeset the text of the exercises as HTML.

The exercises write their mathematics in plain text, so that it can be read in any editor:
`ψ ≤ 3/4 + Σ_{j ∉ X̄} c_j x_j`. Here a letter that stands alone becomes italic, `_` lowers what
follows it, and a fraction is stacked. Sentences and formulas go through the same rules. The result
needs no script and no special font.
"""

import re
from collections.abc import Sequence
from html import escape
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.token import Token

_LETTER = "A-Za-zα-ω"
_BAR = "\u0304"  # This is the accent of X̄, which is a character of its own.
_LOWERED = r"\{[^{}]*\}|[^\W_]"  # What follows `_` is a group in braces, or else one character.

_NOTATION = re.compile(
    rf"Σ(?:_(?P<limits>{_LOWERED}))?"
    rf"|_(?P<subscript>{_LOWERED})"
    r"|(?P<low_signs>[₀-₉₊]+)"
    r"|(?P<indices>(?:\[[a-z]\])+)"  # as in v[j][i]
    r"|(?<=\bx)(?P<site>[A-D])\b"  # as in xA
    r"|(?<![\w.])(?P<top>\d+)/(?P<bottom>\d+)"
    r"|(?P<minus>(?<![\w)])-(?=\d))"
    r"|(?P<space>(?<=[=≤≥<>∈∉⊆∪×−+]) | (?=[=≤≥<>∈∉⊆∪−+]|\w[)}]))"  # No line may end here.
    r"|(?P<upright>\([a-h]\)|\b[aAI] (?=[a-z])|\bE(?=\[)|\bP(?=\())"  # (b), a word, E[Z] or P(…)
    rf"|(?<![{_LETTER}'’])(?P<letter>x(?=[A-D]\b)|[{_LETTER}](?![{_LETTER}]))(?P<bar>{_BAR})?"
    r"|(?P<unsafe>[<>&])"
)
_ON_THE_LINE = str.maketrans("₀₁₂₃₄₅₆₇₈₉₊", "0123456789+")

_GAP = re.compile(r" {3,}")
"""So many spaces part the columns of a table, or two formulas on one line."""

_RELATION = re.compile(r"[=≤≥]")
_TAG = re.compile(r" {2,}(\(\w+\))$")


def inline(text: str, names: str = "") -> str:
    """Typeset a sentence or a formula. The letters in `names` name sites, and stay upright."""
    return _NOTATION.sub(lambda match: _notation(match, names), text)


def _notation(match: re.Match[str], names: str) -> str:
    """Return the HTML for one match of `_NOTATION`."""
    if match[0].startswith("Σ"):
        limits = inline((match["limits"] or "").strip("{}"), names)
        return f'<span class="sum"><span>∑</span><small>{limits}</small></span>'
    lowered = match["subscript"] or match["low_signs"] or match["indices"] or match["site"]
    if lowered:
        symbols = re.split(r"[\[\]]", lowered.strip("{}").translate(_ON_THE_LINE))
        return "<sub>" + "".join(inline(symbol, names) for symbol in symbols) + "</sub>"
    if match["top"]:
        return f"<math><mfrac><mn>{match['top']}</mn><mn>{match['bottom']}</mn></mfrac></math>"
    if match["minus"]:
        return "−"
    if match["space"]:
        return "\N{NO-BREAK SPACE}"
    if match["bar"]:
        return f'<var class="bar">{match["letter"]}</var>'
    if match["letter"] and match["letter"] not in names:
        return f"<var>{match['letter']}</var>"
    return escape(match[0])


def displayed(text: str, names: str = "") -> str:
    """Typeset an indented block. Each of its paragraphs is formulas, or else a table of numbers."""
    html = ""
    for paragraph in text.strip("\n").split("\n\n"):
        lines = [line.strip() for line in paragraph.splitlines()]
        if _RELATION.search(paragraph):
            html += _formulas(lines, names)
        else:
            html += _table(lines, names)
    return f'<div class="displayed">{html}</div>'


def _table(lines: Sequence[str], names: str) -> str:
    """Typeset a table. The first line and the first column are its headings."""
    grid: list[Sequence[str]] = [_GAP.split(line) for line in lines]
    if len(grid) > len(grid[0]):  # A tall table is laid on its side, to leave room to work.
        grid = list(zip(*grid, strict=True))
    rows = ""
    for row in grid:
        heading, *cells = [inline(cell, names) for cell in row]
        rows += f"<tr><th>{heading}</th>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>"
    return f'<table class="numbers">{rows}</table>'


def _formulas(lines: Sequence[str], names: str) -> str:
    """Typeset a formula on each line. Their first relations, such as ≤, stand under one another."""
    rows = ""
    for line in lines:
        tag = _TAG.search(line)
        formula = _GAP.sub("\N{EM SPACE}" * 2, _TAG.sub("", line))
        relation = _RELATION.search(formula)
        middle = relation.start() if relation else 0
        left = inline(formula[:middle].strip(), names)
        right = inline(formula[middle:], names)
        number = tag[1] if tag else ""
        rows += f"<span>{left}</span> <span>{right}</span> <span>{number}</span>\n"
    return f'<div class="formulas">{rows}</div>'


def prose(markdown: str, names: str = "") -> str:
    """Typeset paragraphs of Markdown. What they mark as code is mathematics."""

    def render_inline(_renderer: Any, tokens: Sequence[Token], index: int, *_: Any) -> str:
        return inline(tokens[index].content, names)

    def render_block(_renderer: Any, tokens: Sequence[Token], index: int, *_: Any) -> str:
        return displayed(tokens[index].content, names)

    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    parser.add_render_rule("text", render_inline)
    parser.add_render_rule("code_inline", render_inline)
    parser.add_render_rule("code_block", render_block)
    return str(parser.render(markdown))
