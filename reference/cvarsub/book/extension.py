"""The Markdown extension that runs a page's code and typesets its mathematics.

It goes over the page twice, before the Markdown parser does. The first pass runs each block and
fills in each `<<expression>>`. The second turns formulas into MathML, and the numbers of the
paper's equations into links. So a formula can hold a value that the page has computed.

Each pass has one pattern. That pattern also matches the text to be left alone, such as code
between backticks, so that nothing inside such text is taken for a formula or an expression.
"""

import contextlib
import io
import re
import shlex
import shutil
import tempfile
import textwrap
from contextvars import ContextVar
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

from markdown import Markdown
from markdown.extensions import Extension
from markdown.preprocessors import Preprocessor

from cvarsub.book import BookError, mathml, page, shell, stash
from cvarsub.book.cells import Cell, files_here, written_since
from cvarsub.book.live import markup
from cvarsub.book.paper_map import EQUATIONS
from cvarsub.inputs import numerals

FENCE = (
    r"^(?P<indent>[ ]*)(?P<ticks>`{3,})(?P<info>[^\n`]*)\n"  # the opening line, as in ```python
    r"(?P<body>.*?)"
    r"^(?P=indent)(?P=ticks)$"  # the closing line
)
_CODE_SPAN = r"(?P<quote>`+)[^\n]+?(?P=quote)"

_RUNNABLE = re.compile(
    rf"{FENCE}"
    rf"|{_CODE_SPAN}"
    r"|<<(?P<value>[^\n]+?)>>",
    re.MULTILINE | re.DOTALL,
)
TYPESET = re.compile(
    rf"{FENCE}"
    rf"|{_CODE_SPAN}"
    r"|(?P<dollar>\\\$)"  # \$ is a dollar sign
    r"|^(?P<margin>[ ]*)\$\$(?P<display>.+?)\$\$"  # $$…$$
    r"|\$(?P<inline>[^$]+?)\$"  # $…$
    r"|^#[^\n]*"  # a heading gets no links
    r"|\[[^\]\n$]*\](?=[(\[])"  # nor do the words of a link
    r"|(?<![\w\\)\]])\((?P<equation>[1-9]\d?[a-z]?)\)",  # (7) or (8a), but not f(7) or \(7)
    re.MULTILINE | re.DOTALL,
)

_PRIORITY = 28
"""Python-Markdown tidies white space at 30 and takes out code fences at 25. We run in between."""


@dataclass
class Transcript:
    """A page whose code has run, before its mathematics is typeset. A notebook is made of this."""

    cells: list[Cell]
    text: str = ""
    """The page's Markdown, in which placeholders stand for finished HTML."""
    brackets: dict[int, tuple[str, str]] = field(default_factory=dict)
    """For the number of each visible cell, the placeholders that stand before and after it."""
    html: dict[str, str] = field(default_factory=dict)
    """The HTML that each placeholder stands for."""


transcripts: ContextVar[list[Transcript]] = ContextVar("transcripts")
"""Set this to a list, and a page adds its transcript. The docstrings that it quotes come after."""


class Page(Preprocessor):
    """Runs all the code of one page in order, in one namespace, in a scratch copy of the data."""

    def __init__(self, md: Markdown, data: Path) -> None:
        super().__init__(md)
        self.data = data
        self.names: dict[str, Any] = {}
        self.transcript = Transcript([])

    def run(self, lines: list[str]) -> list[str]:
        """Return the page's lines, with its code run and its mathematics typeset."""
        # From now on, `stash.raw` hides finished HTML from Markdown by way of this page's `_store`.
        stash.store.set(self._store)
        with tempfile.TemporaryDirectory() as folder:
            if self.data.is_dir():
                shutil.copytree(self.data, folder, dirs_exist_ok=True)
            with contextlib.chdir(folder):
                self._start_afresh()
                # This is where the code runs: `sub` calls `_expand` on each block, in order.
                self.transcript.text = _RUNNABLE.sub(self._expand, "\n".join(lines))
        text = TYPESET.sub(_typeset, self.transcript.text)
        cells_for_the_browser = markup.cells(self.transcript.cells)
        if cells_for_the_browser:
            text += f"\n\n{stash.raw(cells_for_the_browser)}"
        return text.split("\n")

    def _start_afresh(self) -> None:
        """Begin a namespace and a transcript. The first cell brings the helpers and the data."""
        imports = "\n".join(f"from {page.__name__} import {name}" for name in page.__all__)
        self.names = {"__name__": "__main__"}
        exec(imports, self.names)
        self.transcript = Transcript([Cell("hidden", imports, files=files_here())])
        transcripts.get([]).append(self.transcript)

    def _store(self, html: str) -> str:
        """Put HTML into Markdown's stash and into the transcript, and return its placeholder."""
        placeholder = self.md.htmlStash.store(html)
        self.transcript.html[placeholder] = html
        return placeholder

    def _expand(self, match: re.Match[str]) -> str:
        """Return the Markdown that takes the place of one match of `_RUNNABLE`."""
        try:
            if match["value"]:
                return self._value(match)
            if match["ticks"]:
                return self._block(match)
        except Exception as error:
            raise BookError(f"{error!r} in:\n{match[0]}") from error
        return match[0]

    def _value(self, match: re.Match[str]) -> str:
        """Evaluate an `<<expression>>`. A value of several lines keeps the page's indentation."""
        value = eval(match["value"].strip(), self.names)
        text = numerals.show(value) if isinstance(value, float | Fraction) else str(value)
        return text.replace("\n", "\n" + _margin(match))

    def _block(self, match: re.Match[str]) -> str:
        """Run a `python` or a `console` block, and record it. Any other block stays as it is."""
        words = shlex.split(match["info"])
        if not words or words[0] not in ("console", "python"):
            return match[0]
        language, *flags = words
        code = textwrap.dedent(match["body"])
        before = files_here()
        if language == "console":
            cell = Cell("console", code, shell.options(flags))
            shown = stash.raw(shell.session(code, **cell.options))
        elif "hide" in flags:
            cell = Cell("hidden", code)
            shown = self._execute(code)
        else:
            cell = Cell("python", code)
            shown = _listing(match["info"], code, self._execute(code))
        cell.files = written_since(before)
        self.transcript.cells.append(cell)
        if cell.kind != "hidden":
            shown = self._bracket(shown)
        return textwrap.indent(shown, match["indent"])

    def _execute(self, code: str) -> str:
        """Run Python code in the page's namespace, and return what it prints."""
        with contextlib.redirect_stdout(io.StringIO()) as output:
            exec(compile(code, "<page>", "exec"), self.names)
        return output.getvalue().rstrip()

    def _bracket(self, shown: str) -> str:
        """Wrap the latest cell in the marks by which the Run buttons and the notebook find it."""
        number = len(self.transcript.cells) - 1
        opening = stash.raw(markup.opening(number))
        closing = stash.raw(markup.CLOSING)
        self.transcript.brackets[number] = (opening, closing)
        return f"\n{opening}\n\n{shown}\n\n{closing}\n"


def _margin(match: re.Match[str]) -> str:
    """Return the spaces that begin the line on which the match starts."""
    line_start = match.string.rfind("\n", 0, match.start()) + 1
    line = match.string[line_start : match.end()]
    return " " * (len(line) - len(line.lstrip(" ")))


def _listing(info: str, code: str, printed: str) -> str:
    """Show a visible block of Python, and under it whatever it printed."""
    listing = f"````{info}\n{code}````\n\n"
    if printed:
        listing += page.output(printed)
    return listing


def _typeset(match: re.Match[str]) -> str:
    """Return the Markdown that takes the place of one match of `TYPESET`."""
    if match["display"]:
        return textwrap.indent(mathml.display(match["display"]), match["margin"])
    if match["inline"]:
        if "\n\n" in match["inline"]:
            raise BookError(f"a $ is not closed in: {match[0][:80]}")
        return mathml.inline(match["inline"])
    if match["equation"]:
        number = match["equation"]
        if number not in EQUATIONS:
            raise BookError(f"the paper has no equation ({number})")
        return f"[({number})][eq-{number}]"
    if match["dollar"]:
        return "$"
    return match[0]


class BookExtension(Extension):
    """The extension that mkdocs.yml names. `data` is the folder whose files a page may open."""

    def __init__(self, data: str = "chapters/data") -> None:
        super().__init__()
        self.data = Path(data).resolve()

    def extendMarkdown(self, md: Markdown) -> None:
        """Have Python-Markdown pass each page through `Page`."""
        md.preprocessors.register(Page(md, self.data), "cvarsub", _PRIORITY)


makeExtension = BookExtension  # Python-Markdown looks for this name
