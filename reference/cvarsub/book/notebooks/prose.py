"""Turn the book's Markdown into the plainer Markdown that Jupyter reads.

Jupyter knows nothing of our links between pages, our own TeX commands, or our *boxes*: the notes
that begin with `!!!`, and the folds that begin with `???`. Each gets the nearest thing that it has.
"""

import re
import textwrap
from html import escape
from urllib.parse import urljoin

from cvarsub.book import mathml
from cvarsub.book.extension import FENCE, TYPESET, Transcript
from cvarsub.book.notebooks import stills

CELL = re.compile(r"^ *\x00(\d+)\x00$", re.MULTILINE)
"""A line that stands for a code cell. It has the cell's number between two null characters."""

_PLACEHOLDER = re.compile(r"\x02[^\x03]*\x03")
"""What Python-Markdown leaves in the text in the place of finished HTML."""

_BOX = re.compile(
    r"^(?P<mark>!!!|\?\?\?\+?) (?P<kind>[\w-]+)"  # as in: !!! note
    r'[^"\n]*(?:"(?P<title>[^\n]*)")? *\n'  # a title in quotes may follow
    r"(?P<body>(?:    [^\n]*\n| *\n)*)",  # the body is indented
    re.MULTILINE,
)
_MARKUP = re.compile(
    rf"{FENCE}|`[^`\n]+`|\\\$|\$\$.+?\$\$|\$[^$]+\$"  # code and formulas stay as they are
    r"|\[(?P<words>[^\]]*)\]"  # the words of a link, which leads…
    r"(?:\((?P<target>(?![a-z]+:)[^)\s]*)\)"  # …to a page of the book,
    r"|\[(?:eq-|cvarsub\.)[^\]]*\])"  # …or to an equation or a function
    r"|(?P<attributes> ?\{:? ?[#.][\w-]+(?: [^}\n]*)?\}"  # {#anchor} or {.class}
    r"|\\(?=\(\d))",  # the backslash of \(7)
    re.MULTILINE | re.DOTALL,
)
_ON_SCREEN = re.compile(r' ?<span class="on-screen">.*?</span>', re.DOTALL)
"""Words that make sense only beside a figure that moves."""


def convert(transcript: Transcript, address: str | None, style: str) -> str:
    """Return the page's text for Jupyter, with a `CELL` line in the place of each visible cell.

    `address` is where the page is published, if that is known. Links into the book need it.
    `style` is the CSS that the figures need.
    """
    text = _ON_SCREEN.sub("", _without_cells(transcript))
    text = _MARKUP.sub(lambda match: _plain_markup(match, address), text)
    text = TYPESET.sub(_formula, text)
    text = _BOX.sub(_box, text + "\n")

    def figure(placeholder: re.Match[str]) -> str:
        return stills.figure(transcript.html[placeholder[0]], address, style)

    return _PLACEHOLDER.sub(figure, text)


def _without_cells(transcript: Transcript) -> str:
    """Replace each visible cell, and its output, by a `CELL` line."""
    text = transcript.text
    for number, (opening, closing) in transcript.brackets.items():
        before = text.partition(opening)[0]
        after = text.partition(closing)[2]
        text = f"{before}\0{number}\0{after}"
    return text


def _plain_markup(match: re.Match[str], address: str | None) -> str:
    """Rewrite one match of `_MARKUP`. A link that would lead nowhere keeps only its words."""
    if match["target"] and address:
        target = re.sub(r"\.md\b", ".html", match["target"])
        return f"[{match['words']}]({urljoin(address, target)})"
    if match["words"] is not None:
        return match["words"]
    if match["attributes"]:
        return ""
    return match[0]


def _formula(match: re.Match[str]) -> str:
    """Rewrite one match of `TYPESET`, if it is a formula, in the TeX that Jupyter knows."""
    if match["inline"]:
        return f"${_plain_tex(match['inline'])}$"
    if not match["display"]:
        return match[0]
    rows = [mathml.WHY.sub(r"\\quad \\text{(\1)}", row) for row in mathml.rows(match["display"])]
    tex = rows[0]
    if len(rows) > 1:
        tex = r"\begin{align*} & " + r" \\ & ".join(rows) + r" \end{align*}"
    return f"{match['margin']}$${_plain_tex(tex)}$$"


def _plain_tex(tex: str) -> str:
    """Spell out the book's own commands, and put the formula on one line.

    In a quotation every line begins with `>`, which Jupyter would take for part of the formula.
    """
    return " ".join(mathml.expand(tex).split())


def _box(match: re.Match[str]) -> str:
    """Turn a note into a quotation, and a fold into HTML. Neither holds cells, so those follow."""
    title = match["title"] or match["kind"].title()
    body = textwrap.dedent(match["body"])
    body = _BOX.sub(_box, body)  # a box may hold other boxes
    cells = "".join(f"{cell[0]}\n\n" for cell in CELL.finditer(body))
    body = CELL.sub("*The code is in a cell below.*", body).strip()
    if match["mark"] == "!!!":
        lines = f"**{title}**\n\n{body}\n".splitlines(keepends=True)
        quotation = "".join(f"> {line}" for line in lines)
        return f"{quotation}\n{cells}"
    return f"<details><summary>{escape(title)}</summary>\n\n{body}\n\n</details>\n\n{cells}"
