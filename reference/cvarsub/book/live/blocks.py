"""Run one block of a page, in the browser's worker.

Every run starts afresh, from the names and files that the cells before it leave. So a block gives
the same output whatever was run before, and however often.

`shell` and `canvas` are imported only where they are used, because each makes the browser download
further libraries.
"""

import io
import linecache
import re
import sys
import tempfile
import traceback
import warnings
from collections.abc import Callable, Sequence
from contextlib import chdir, redirect_stderr, redirect_stdout
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cvarsub.book import BookError, stash
from cvarsub.book.cells import Cell, files_here, groundwork, written_since
from cvarsub.book.live import markup

if TYPE_CHECKING:
    from rich.text import Text

LONGEST = 200_000
"""We keep this many characters of output, so that an endless loop cannot flood the page."""

_ELSEWHERE = "SCIP, z3 and most other libraries need Python on your own computer."
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_CANNOT_RUN_HERE = re.compile(r"in\s+the\s+browser|cannot\s+run\s+here")
"""These words are in every remark by which a command says that it lacks a library here."""


class Screen(io.StringIO):
    """Collects output, and passes it on to the page as it comes, through `echo`."""

    def __init__(self, echo: Callable[[str], None]) -> None:
        super().__init__()
        self.echo = echo

    def write(self, text: str) -> int:
        """Keep as much of the text as there is room for."""
        room = LONGEST - self.tell()
        if room > 0:
            kept = text
            if len(text) >= room:
                kept = f"{text[:room]}\n… the rest is not shown"
            super().write(kept)
            self.echo(_COLOUR.sub("", kept))
        return len(text)


@dataclass
class _Outcome:
    """What a block printed, as HTML, why it failed if it did, and the figures that it drew."""

    html: str
    error: str
    figures: dict[str, bytes] = field(default_factory=dict)
    lacks_a_library: bool = False
    """Whether it failed for want of a library that the browser does not have."""


def run(echo: Callable[[str], None], cells: list[dict[str, Any]]) -> dict[str, Any]:
    """Run the last of the cells. Return its `html`, any `error`, and its `files` and `figures`."""
    *earlier, cell = [markup.decode(record) for record in cells]
    names: dict[str, Any] = {"__name__": "__main__"}
    stash.store.set(str)  # there is no Markdown parser here to hide HTML from
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        earlier_errors = _lay_groundwork(earlier, cell, names)
        before = files_here()
        if cell.kind == "console":
            outcome = _run_commands(cell, echo)
        else:
            outcome = _run_python(cell, names, echo)
        files = written_since(before)

    error = outcome.error
    if error and earlier_errors:
        last_line = earlier_errors[0].splitlines()[-1]
        error += f"\n\nAn earlier block failed too: {last_line}"
    return {
        "html": outcome.html,
        "error": error,
        "lacksALibrary": outcome.lacks_a_library,
        "files": markup.encode(files),
        "figures": markup.encode(outcome.figures),
    }


def _lay_groundwork(earlier: Sequence[Cell], cell: Cell, names: dict[str, Any]) -> list[str]:
    """Put what the cell needs into `names`, and write the earlier files. Return any errors."""
    python = cell.code if cell.kind == "python" else ""
    try:
        needed = groundwork(earlier, python)
    except (SyntaxError, ValueError):  # the run of the cell itself will report this
        return []
    errors = []
    for earlier_cell, pieces in zip(earlier, needed, strict=True):
        for piece in pieces:
            error = _execute(piece, names, io.StringIO(), "<earlier block>")
            if error:
                errors.append(error)
        for name, data in earlier_cell.files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_bytes(data)
    return errors


def _run_python(cell: Cell, names: dict[str, Any], echo: Callable[[str], None]) -> _Outcome:
    """Run a block of Python, and draw the figures that it has made."""
    old_figures = _take_figures(names)
    screen = Screen(echo)
    error = _execute(cell.code, names, screen, "<block>")
    new_figures = [figure for figure in _take_figures(names) if figure not in old_figures]
    # Only the last line is the error itself. The others quote code, which may hold any words.
    last_line = error.rpartition("\n")[2]
    lacks_a_library = bool(_CANNOT_RUN_HERE.search(last_line))
    return _Outcome(_printed(screen.getvalue()), error, _draw(new_figures), lacks_a_library)


def _execute(code: str, names: dict[str, Any], output: io.StringIO, file: str) -> str:
    """Run Python code. Return "" if all is well, or else a traceback that calls the code `file`."""
    # A traceback can quote the lines of a file that does not exist, if they are in this cache.
    linecache.cache[file] = (len(code), None, code.splitlines(keepends=True), file)
    try:
        with redirect_stdout(output), redirect_stderr(output), warnings.catch_warnings():
            # pyplot.show() warns that it has no window. We show its figures ourselves.
            warnings.filterwarnings("ignore", "FigureCanvasAgg is non-interactive")
            exec(compile(code, file, "exec"), names)
    except ModuleNotFoundError as error:
        return f"There is no module {error.name!r} in the browser. {_ELSEWHERE}"
    except BaseException as error:
        if error.__traceback__ is not None:  # its first frame is this function, so drop that
            error.__traceback__ = error.__traceback__.tb_next
        return "".join(traceback.format_exception(error)).rstrip()
    return ""


def _printed(text: str) -> str:
    """Write what Python printed as HTML. Text that has colour codes is shown as a terminal."""
    if "\x1b" in text:
        from cvarsub.book import shell

        return shell.terminal(shell.to_html(line) for line in shell.lines_of(text))
    if not text.strip():
        return ""
    return f'<div class="printed"><pre><code>{escape(text.rstrip())}</code></pre></div>'


def _run_commands(cell: Cell, echo: Callable[[str], None]) -> _Outcome:
    """Run the commands of a console block, up to the first that cannot be run."""
    from cvarsub.book import shell

    commands = shell.commands(cell.code)
    shown = []
    error = ""
    lacks_a_library = False
    for number, command in enumerate(commands, start=1):
        echo(f"$ {command}\n")
        screen = Screen(echo)
        try:
            status = shell.execute(command, screen)
        except (BookError, OSError, ValueError) as failure:  # no such program or file; open quote
            error = str(failure)
            break
        except Exception:
            error = traceback.format_exc()
            break
        lines = shell.lines_of(screen.getvalue())
        has_remark = bool(_CANNOT_RUN_HERE.search(screen.getvalue()))
        if has_remark and status != 0:
            lacks_a_library = True
        # An excerpt might leave out the remark that something could not run.
        if number == len(commands) and not has_remark:
            lines = _excerpt(lines, cell)
        shown.append(shell.transcript(command, lines))
    html = shell.terminal(shown) if shown else ""
    return _Outcome(html, error, lacks_a_library=lacks_a_library)


def _excerpt(lines: list["Text"], cell: Cell) -> list["Text"]:
    """Cut the output as the book did. If the words to cut at are missing, keep all of it."""
    from cvarsub.book import shell

    try:
        return shell.excerpt(lines, cell.options.get("start", ""), cell.options.get("stop", ""))
    except BookError:
        return lines


def _take_figures(names: dict[str, Any]) -> list[Any]:
    """Return the matplotlib figures that have a name or are open in pyplot, and close those."""
    # We look in `sys.modules`, since an import would download matplotlib.
    figure_module = sys.modules.get("matplotlib.figure")
    pyplot = sys.modules.get("matplotlib.pyplot")
    if figure_module is None:
        return []
    figures = [value for value in names.values() if isinstance(value, figure_module.Figure)]
    if pyplot is not None:
        figures += [pyplot.figure(number) for number in pyplot.get_fignums()]
        pyplot.close("all")
    return list(dict.fromkeys(figures))  # each of them once, in order


def _draw(figures: list[Any]) -> dict[str, bytes]:
    """Render each figure as a PNG file, under a name of its own."""
    if not figures:
        return {}
    from cvarsub.display.figures import canvas

    pictures = {}
    for number, figure in enumerate(figures, start=1):
        pictures[f"figure-{number}.png"] = canvas.render(figure, "png")
    return pictures
