"""Carry finished HTML past the Markdown parser untouched.

Python-Markdown keeps such HTML in a *stash*. The text holds a placeholder meanwhile, and the HTML
takes its place after the rest of the page has been converted.
"""

from collections.abc import Callable
from contextvars import ContextVar

store: ContextVar[Callable[[str], str]] = ContextVar("store")
"""The function that puts HTML into the stash of the page being built. Each page sets it."""


def raw(html: str) -> str:
    """Return a placeholder that will become this HTML in the page being built."""
    put_in_stash = store.get()
    return put_in_stash(html)
