"""Run a page's command lines, and show them as a terminal would."""

import io
import os
import shlex
from contextlib import redirect_stderr, redirect_stdout
from html import escape
from pathlib import Path
from unittest.mock import patch

from rich.console import Console
from rich.text import Text

from cvarsub import cli
from cvarsub.book import BookError
from cvarsub.book.stash import raw

_TERMINAL = {
    "COLUMNS": "80",
    "FORCE_COLOR": "1",
    "TTY_INTERACTIVE": "0",
    "TERM": "xterm",
    "NO_COLOR": "",
}


def session(commands: str, status: int = 0, start: str = "", stop: str = "") -> str:
    """Run each `$ cvarsub …` or `$ cat FILE` line. The last must exit with `status`, the rest 0.

    Of the last one's output, show from the line that holds `start` up to that which holds `stop`.
    """
    lines = [line for line in commands.replace("\\\n", "").splitlines() if line.strip()]
    shown = []
    for number, line in enumerate(lines, start=1):
        last = number == len(lines)
        output = run(line.removeprefix("$ "), status if last else 0)
        shown.append(f'<span class="prompt">$ </span><b>{escape(line.removeprefix("$ "))}</b>')
        shown += map(_html, _excerpt(output, start, stop) if last else output)
    return raw('<div class="terminal"><pre><code>' + "\n".join(shown) + "</code></pre></div>")


def run(command: str, status: int = 0) -> list[Text]:
    """The lines that a command prints."""
    program, *arguments = shlex.split(command)
    output = io.StringIO()
    if program == "cat":
        output.write(Path(*arguments).read_text(encoding="utf-8"))
    elif program != "cvarsub":
        raise BookError(f"a console block runs cvarsub or cat, not: {command}")
    else:
        with patch.dict(os.environ, _TERMINAL), redirect_stdout(output), redirect_stderr(output):
            try:
                ended = cli.main(arguments)
            except SystemExit as stop:  # --help
                ended = int(stop.code or 0)
        if ended != status:
            raise BookError(f"{command} exited with {ended}, not {status}:\n{output.getvalue()}")
    return list(Text.from_ansi(output.getvalue().rstrip()).split())


def _excerpt(lines: list[Text], start: str, stop: str) -> list[Text]:
    def find(words: str, after: int) -> int:
        for index in range(after, len(lines)):
            if words in lines[index].plain:
                return index
        raise BookError(f"the output has no line with {words!r}")

    first = find(start, 0) if start else 0
    end = find(stop, first + 1) if stop else len(lines)
    gap = Text("…", "dim")
    return [gap] * (first > 0) + lines[first:end] + [gap] * (end < len(lines))


def _html(line: Text) -> str:
    spans = []
    for segment in line.render(Console(color_system="standard")):
        style, words = segment.style, escape(segment.text)
        classes = [name for name in ("bold", "dim") if style and getattr(style, name)]
        if style and style.color and style.color.number is not None:
            classes.append(f"c{style.color.number % 8}")
        spans.append(f'<span class="{" ".join(classes)}">{words}</span>' if classes else words)
    return "".join(spans)
