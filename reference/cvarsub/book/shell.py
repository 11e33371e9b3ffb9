"""Run the command lines of a page's `console` block, and show them as a terminal would.

No shell is involved. A `cvarsub` command runs in this process, so it works in a browser too, and
`cat` is imitated. No other program is allowed.
"""

import io
import os
import shlex
from collections.abc import Iterable
from contextlib import redirect_stderr, redirect_stdout
from html import escape
from pathlib import Path
from unittest.mock import patch

from rich.console import Console
from rich.style import Style
from rich.text import Text

from cvarsub import cli
from cvarsub.book import BookError

_TERMINAL = {
    "COLUMNS": "80",
    "FORCE_COLOR": "1",
    "TTY_INTERACTIVE": "0",
    "TERM": "xterm",
    "NO_COLOR": "",
}
"""The environment in which rich prints 80 columns in colour, and animates nothing."""

_COLOURS = 8
"""A terminal has eight plain colours. Its eight bright ones follow, and we show them as plain."""


def options(flags: Iterable[str]) -> dict[str, str]:
    """Read the flags of a console block, each of which is written like `exit=2`."""
    found = {}
    for flag in flags:
        name, value = flag.split("=", 1)
        found[name] = value
    return found


def commands(block: str) -> list[str]:
    """Return a console block's command lines, without prompts. A backslash continues a line."""
    lines = block.replace("\\\n", "").splitlines()
    return [line.strip().removeprefix("$ ") for line in lines if line.strip()]


def session(block: str, exit: str = "0", start: str = "", stop: str = "") -> str:
    """Run every command of a block, and return them with their output, as HTML.

    The last command must exit with the status `exit`, and the others with 0. Of the last one's
    output we show only the `excerpt` from `start` to `stop`.
    """
    *earlier, last = commands(block)
    shown = []
    for command in earlier:
        lines = lines_of(run(command))
        shown.append(transcript(command, lines))
    lines = lines_of(run(last, int(exit)))
    shown.append(transcript(last, excerpt(lines, start, stop)))
    return terminal(shown)


def run(command: str, status: int = 0) -> str:
    """Return what a command prints. It is an error if the command does not exit with `status`."""
    output = io.StringIO()
    actual = execute(command, output)
    if actual != status:
        raise BookError(f"{command} exited with {actual}, not {status}:\n{output.getvalue()}")
    return output.getvalue()


def execute(command: str, output: io.StringIO) -> int:
    """Run a command as in a colour terminal, printing to `output`. Return its exit status."""
    program, *arguments = shlex.split(command)
    if program == "cat":
        output.write(Path(*arguments).read_text(encoding="utf-8-sig"))
        return 0
    if program != "cvarsub":
        raise BookError(f"a console block runs cvarsub or cat, not: {command}")
    with patch.dict(os.environ, _TERMINAL), redirect_stdout(output), redirect_stderr(output):
        try:
            return cli.main(arguments)
        except SystemExit as stop:  # argparse leaves this way after --help
            return int(stop.code or 0)


def lines_of(output: str) -> list[Text]:
    """Split a terminal's output into lines, and read its colour codes as styles."""
    return list(Text.from_ansi(output.rstrip()).split())


def transcript(command: str, lines: list[Text]) -> str:
    """Write a command and the lines of its output as HTML."""
    rows = [f'<span class="prompt">$ </span><b>{escape(command)}</b>']
    rows += [to_html(line) for line in lines]
    return "\n".join(rows)


def terminal(rows: Iterable[str]) -> str:
    """Put rows of HTML into the frame of a terminal."""
    return '<div class="terminal"><pre><code>' + "\n".join(rows) + "</code></pre></div>"


def excerpt(lines: list[Text], start: str, stop: str) -> list[Text]:
    """Keep the line that holds `start`, and what follows until just before one that holds `stop`.

    An empty `start` or `stop` cuts nothing at that end. Dots show where lines were cut.
    """
    first = _find(lines, start, 0) if start else 0
    end = _find(lines, stop, first + 1) if stop else len(lines)
    kept = lines[first:end]
    dots = Text("…", "dim")
    if first > 0:
        kept.insert(0, dots)
    if end < len(lines):
        kept.append(dots)
    return kept


def _find(lines: list[Text], words: str, first: int) -> int:
    """Return the index of the earliest line, from `first` on, that holds the words."""
    for index in range(first, len(lines)):
        if words in lines[index].plain:
            return index
    raise BookError(f"the output has no line with {words!r}")


def to_html(line: Text) -> str:
    """Write a styled line as HTML."""
    html = ""
    for segment in line.render(Console(color_system="standard")):
        words = escape(segment.text)
        classes = _classes(segment.style)
        if classes:
            html += f'<span class="{" ".join(classes)}">{words}</span>'
        else:
            html += words
    return html


def _classes(style: Style | None) -> list[str]:
    """Return the classes of chapters/assets/book.css that imitate a style."""
    if style is None:
        return []
    classes = []
    if style.bold:
        classes.append("bold")
    if style.dim:
        classes.append("dim")
    if style.color and style.color.number is not None:
        classes.append(f"c{style.color.number % _COLOURS}")
    return classes
