"""Write a chapter as a notebook.

The notebook has the chapter's prose and its visible cells. Of the hidden cells it has only the
groundwork that the visible ones need (see `book/cells.py`), folded away. Under each visible cell
is saved what the page shows there, so the notebook can be read before it is run.
"""

import json
import re
import textwrap
from collections.abc import Iterator
from html import unescape
from typing import Any

from cvarsub.book import shell
from cvarsub.book.cells import Cell, groundwork, named_in, pieces
from cvarsub.book.extension import Transcript
from cvarsub.book.notebooks import installing, prose

_BEFORE_A_HEADING = re.compile(r"\n(?=## )")

_PROMPT_LINE = re.compile(r'<span class="prompt">.*\n?')
_TAG = re.compile(r"<[^>]*>")


def notebook(transcript: Transcript, address: str | None, style: str = "") -> str:
    """Return the text of the `.ipynb` file.

    `address` is where the page is published, if known. `style` is the CSS that its figures need.
    """
    cells = _notebook_cells(transcript, address, style)
    record = {
        "nbformat": 4,
        "nbformat_minor": 5,
        "metadata": {
            "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
            "language_info": {"name": "python"},
        },
        "cells": [{"id": f"cell-{number}", **cell} for number, cell in enumerate(cells)],
    }
    return json.dumps(record, indent=1, ensure_ascii=False) + "\n"


def _notebook_cells(
    transcript: Transcript, address: str | None, style: str
) -> Iterator[dict[str, Any]]:
    """Yield the notebook's cells in order: the title, the setup, and then prose and code."""
    title, _, text = prose.convert(transcript, address, style).partition("\n")
    yield _text_cell(title)
    scripts = _scripts(transcript.cells)
    extras = installing.extras_for("\n".join(scripts))
    yield _text_cell(installing.words(extras, address))
    yield _code_cell(installing.cell(extras, address))

    # The split gives some prose, then a cell's number, then prose again, and so on.
    parts = prose.CELL.split(text)
    passages = parts[0::2]
    numbers = [int(number) for number in parts[1::2]]
    yield from _sections(passages[0])
    first_unwritten = 0
    for number, passage in zip(numbers, passages[1:], strict=True):
        hidden = [script for script in scripts[first_unwritten:number] if script]
        if hidden:
            source = "\n".join(["# What the next cell needs", *hidden])
            yield _code_cell(source, jupyter={"source_hidden": True})
        yield _code_cell(scripts[number], _printed(transcript, number))
        yield from _sections(passage)
        first_unwritten = number + 1


def _printed(transcript: Transcript, number: int) -> str:
    """Return what a visible cell printed in the build, as the page shows it, in plain text."""
    opening, closing = transcript.brackets[number]
    shown = transcript.text.partition(opening)[2].partition(closing)[0]
    html = "".join(html for placeholder, html in transcript.html.items() if placeholder in shown)
    html = _PROMPT_LINE.sub("", html)  # The cell has the commands already.
    return unescape(_TAG.sub("", html))


def _sections(passage: str) -> list[dict[str, Any]]:
    """Make text cells of some prose. Each heading begins a new one."""
    sections = _BEFORE_A_HEADING.split(passage)
    return [_text_cell(section) for section in sections if section.strip()]


def _scripts(cells: list[Cell]) -> list[str]:
    """Return the code that stands in the notebook for each of the page's cells."""
    needed = _needed_pieces(cells)
    all_code = [cell.code for cell in cells if cell.kind != "hidden"]
    for kept in needed:
        all_code.extend(kept)

    scripts = []
    for cell, kept in zip(cells, needed, strict=True):
        if cell.kind == "console":
            scripts.append(_console_script(cell))
        elif cell.kind == "python":
            scripts.append(cell.code.rstrip())
        else:
            files = named_in("\n".join(all_code), cell.files)
            scripts.append(_hidden_script(cell, kept, files))
    return scripts


def _needed_pieces(cells: list[Cell]) -> list[set[str]]:
    """Return, for each cell, those of its pieces that some later visible Python needs."""
    needed: list[set[str]] = [set() for _ in cells]
    for number, cell in enumerate(cells):
        if cell.kind == "python":
            for earlier, kept in enumerate(groundwork(cells[:number], cell.code)):
                needed[earlier].update(kept)
    return needed


def _console_script(cell: Cell) -> str:
    """Write a console cell as a `%%console` cell."""
    first_line = "%%console"
    if "exit" in cell.options:
        first_line += f" exit={cell.options['exit']}"
    return "\n".join([first_line, *shell.commands(cell.code)])


def _hidden_script(cell: Cell, kept: set[str], files: dict[str, bytes]) -> str:
    """Write the pieces that are kept of a hidden cell, and lines that provide its files."""
    lines = [piece for piece in pieces(cell) if piece in kept]
    for name, data in files.items():
        lines.append(f"provide({{{name!r}: {data!r}}})")
    return "\n".join(lines)


def _text_cell(source: str) -> dict[str, Any]:
    return {"cell_type": "markdown", "metadata": {}, "source": textwrap.dedent(source).strip()}


def _code_cell(source: str, printed: str = "", **metadata: Any) -> dict[str, Any]:
    outputs = []
    if printed:
        outputs.append({"output_type": "stream", "name": "stdout", "text": f"{printed}\n"})
    return {
        "cell_type": "code",
        "metadata": metadata,
        "source": source,
        "execution_count": None,
        "outputs": outputs,
    }
