"""Write the start of a notebook: the cell that installs cvarsub, and the words above it.

The book's site has cvarsub as a *wheel*, the kind of file that pip installs, in its folder `live/`.
An *extra* is an optional part of cvarsub, such as `plot`, that brings one more library.
"""

import re
from dataclasses import dataclass

from cvarsub import __version__
from cvarsub.book.notebooks import magic

WHEEL = f"live/cvarsub-{__version__}-py3-none-any.whl"


@dataclass(frozen=True)
class Extra:
    """An extra, the library that it brings, and a pattern for the code that needs it."""

    name: str
    library: str
    sign: str


EXTRAS = (
    Extra("plot", "matplotlib", r"--plot|matplotlib|canvas"),
    Extra("prove", "z3", r"cvarsub verify|cvarsub\.claims"),
    Extra("tree", "pyscipopt", r"--method tree|[\"']tree[\"']"),
)
"""A test runs each notebook without the libraries that it does not ask for."""

_CELL = """\
page = {page!r}

from importlib.util import find_spec
from urllib.parse import urljoin

if not all(find_spec(library) for library in {libraries!r}):
    if not page:
        from IPython.core.error import UsageError

        raise UsageError("Paste the address of this chapter's web page into the first line.")
    wheel = urljoin(page, {wheel!r})
    %pip install --quiet "{package} @ {{wheel}}"

%load_ext {magic}
from {magic} import provide"""


def extras_for(code: str) -> list[Extra]:
    """Return the extras that a notebook with this code needs."""
    return [extra for extra in EXTRAS if re.search(extra.sign, code)]


def words(extras: list[Extra], address: str | None) -> str:
    """Say what the first cell does. If the page's `address` is not known, say what to type."""
    text = (
        "**Run the next cell first.** It installs `cvarsub` from the book's site, unless you have "
        "it already. It needs Python 3.11 or later, with pip. There is no need to restart after it."
    )
    if address:
        return f"{text} This notebook is made from [a page of the book]({address})."
    return (
        f"{text}\n\nTo install, it needs to know where the book is. Open the page from which you "
        "downloaded this notebook, and copy its address from your browser. Paste that between the "
        "quotes in the first line, as in `page = 'https://example.org/book/01-mean.html'`.\n\n"
        "If you have the project's folder instead, run this in a new cell, with its real path: "
        f'`%pip install "path/to/folder{_in_brackets(extras)}"`'
    )


def cell(extras: list[Extra], address: str | None) -> str:
    """Return the code of the first cell. A line that begins with `%` is a command to Jupyter."""
    return _CELL.format(
        page=address or "",
        libraries=["cvarsub", *(extra.library for extra in extras)],
        wheel=WHEEL,
        package=f"cvarsub{_in_brackets(extras)}",
        magic=magic.__name__,
    )


def _in_brackets(extras: list[Extra]) -> str:
    """Write the extras as pip wants them after a package's name, such as `[plot,tree]`."""
    if not extras:
        return ""
    return "[" + ",".join(extra.name for extra in extras) + "]"
