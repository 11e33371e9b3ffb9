"""This module is the one way to the screen. It prints with the library rich.

Names come from users' files, and might hold anything. So text always stays text here: nothing in
it is read as rich's markup, or as a code that controls the terminal.

Most lines have a *label* in a margin on the left, and a paragraph beside it:

    goal      the highest CVaR at α = 1/4: the average number of items
              covered over the worst 25 % of outcomes
"""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import IO, TypeAlias

from rich import box
from rich.console import Console, JustifyMethod, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

Part: TypeAlias = str | tuple[str, str]
"""A part of a line is plain text, or a pair of text and a style, such as `("9/4", "bold")`."""

Term: TypeAlias = list[Part]
"""A term is some parts that belong together on one line, such as `+ 3/4 x[Mill]`."""

WIDEST = 100
"""Longer lines are hard to read, however wide the window is."""

MARGIN = 10
"""The usual margin is this wide, which is enough for a label of nine letters."""

_NARROWEST_PARAGRAPH = 10
"""A paragraph gets this many columns even if the margin has taken the whole window."""

# These stand in for our symbols on a console that has no Unicode.
_ASCII = {
    "x̄": "x*", "X̄": "X*", "ψ̄": "psi*", "δ̄": "dbar", "x̂": "x^", "X̂": "X^", "𝒳": "X", "𝒱": "V",
    "𝒞": "C", "α": "alpha", "δ": "delta", "ε": "epsilon", "η": "eta", "σ": "sigma", "ψ": "psi",
    "ω": "omega", "Σ": "sum", "Π": "prod", "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "−": "-",
    "×": "x", "·": ".", "…": "...", "∞": "inf", "∪": "+", "∩": "&", "∅": "{}", "∈": "in",
    "∉": "not in", "⊆": "within", "→": "->", "←": "<-", "§": "S", "█": "#", "░": "-", "─": "-",
    "✓": "ok", "✗": "X", "²": "^2", "₊": "+", "–": "-", "—": "-", "β": "beta", "γ": "gamma",
}  # fmt: skip
# This pattern matches any one of those symbols.
_SYMBOL = re.compile("|".join(map(re.escape, _ASCII)))

_REORDERING = "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\u2028\u2029"
"""These invisible characters reverse the direction of the text, or start a new line."""


def printable(text: str, encoding: str) -> str:
    """Return the text as one safe line, spelling out control codes and what the encoding lacks."""
    if not encoding.lower().startswith("utf"):
        text = _SYMBOL.sub(lambda match: _ASCII[match[0]], text)
    if not text.isprintable():
        text = "".join(_harmless(character) for character in text)
    # The trip to bytes and back turns each character that the encoding lacks into an escape.
    return text.encode(encoding, "backslashreplace").decode(encoding)


def _harmless(character: str) -> str:
    """Return the character itself, or Python's escape for it if the terminal would act on it."""
    is_control_code = unicodedata.category(character) == "Cc"
    if is_control_code or character in _REORDERING:
        return character.encode("unicode_escape").decode()
    return character


class Terminal:
    """A terminal prints to standard output, to standard error, or to a file."""

    def __init__(
        self, file: IO[str] | None = None, *, stderr: bool = False, width: int | None = None
    ) -> None:
        self.console = Console(
            file=file, stderr=stderr, width=width, markup=False, highlight=False, emoji=False
        )
        if width is None:
            self.console.width = min(self.console.width, WIDEST)

    @property
    def width(self) -> int:
        """A line may have this many columns."""
        return self.console.width

    @property
    def live(self) -> bool:
        """This is true if a line can be redrawn in place, as it cannot in a pipe or a file."""
        return self.console.is_interactive

    def text(self, *parts: Part) -> Text:
        """Join the parts into styled text that is safe to print here."""
        line = Text(overflow="fold")
        for part in parts:
            words, style = (part, "") if isinstance(part, str) else part
            line.append(printable(words, self.console.encoding), style)
        return line

    def column_widths(self, rows: Iterable[Sequence[Part]]) -> list[int]:
        """Return how many columns of the screen each column of a table needs."""
        widths = []
        # `zip(*rows)` regroups the cells by column.
        for column in zip(*rows, strict=True):
            widths.append(max(self.text(cell).cell_len for cell in column))
        return widths

    def say(self, *parts: Part, indent: int = 0) -> None:
        """Print a paragraph, wrapped to the width. With no parts, print a blank line."""
        self.labelled("", *parts, margin=indent)

    def labelled(self, label: str, *parts: Part, margin: int = MARGIN) -> None:
        """Print a paragraph with a label in its margin."""
        lines = self.text(*parts).wrap(self.console, self._room_beside(margin))
        self._print_beside(label, lines, margin)

    def terms(self, label: str, terms: Iterable[Sequence[Part]], margin: int = MARGIN) -> None:
        """Print a formula with a label in its margin, and break its lines between terms."""
        room = self._room_beside(margin)
        lines = [Text()]
        for term in terms:
            text = self.text(*term)
            line = lines[-1]
            if len(line) == 0:
                line.append(text)
            elif line.cell_len + len(" ") + text.cell_len <= room:
                line.append(" ")
                line.append(text)
            else:
                indented = Text("    ")
                indented.append(text)
                lines.append(indented)

        # A term with a very long name may not fit even on a line of its own.
        wrapped: list[Text] = []
        for line in lines:
            wrapped.extend(line.wrap(self.console, room))
        self._print_beside(label, wrapped, margin)

    def command(self, label: str, command: str, margin: int = MARGIN) -> None:
        """Print a command with a label. It is never broken into lines, so it can be pasted."""
        self._print_beside(label, [self.text(command)], margin)

    def rule(self, title: str) -> None:
        """Print a heading, in a line that runs across the width."""
        heading = self.text(("── ", "dim"), (title, "bold"), " ")
        rest = "─" * (self.width - heading.cell_len)
        heading.append(self.text((rest, "dim")))
        self.console.print(heading)

    def table(
        self,
        header: Sequence[str],
        rows: Iterable[Sequence[Part]],
        align: str = "",
        indent: int = 0,
    ) -> None:
        """Print a table.

        `align` has a letter for each column: `l` for left, or `r` for right. By default the first
        column is on the left, as names are, and the others are on the right, as numbers are.
        """
        if not align:
            align = "l" + "r" * (len(header) - 1)
        can_draw_lines = self.console.encoding.startswith("utf")
        frame = box.SIMPLE_HEAD if can_draw_lines else None
        table = Table(box=frame, show_edge=False, pad_edge=False, collapse_padding=can_draw_lines)
        for title, letter in zip(header, align, strict=True):
            side: JustifyMethod = "left" if letter == "l" else "right"
            table.add_column(self.text(title), justify=side, overflow="fold")
        for row in rows:
            cells = [self.text(cell) for cell in row]
            table.add_row(*cells)
        self.show(Padding.indent(table, indent))

    def show(self, renderable: RenderableType) -> None:
        """Print something that rich has laid out."""
        self.console.print(renderable)

    def _room_beside(self, margin: int) -> int:
        return max(self.width - margin, _NARROWEST_PARAGRAPH)

    def _print_beside(self, label: str, lines: Iterable[Text], margin: int) -> None:
        """Print the lines to the right of the margin, with the label beside the first of them."""
        for number, line in enumerate(lines):
            in_margin = label if number == 0 else ""
            whole = self.text((in_margin, "cyan"))
            spaces = margin - whole.cell_len
            if in_margin:
                spaces = max(spaces, 1)  # A label that overflows still needs a space after it.
            whole.pad_right(spaces)
            whole.append(line)
            whole.rstrip()
            self.console.print(whole, soft_wrap=True)
