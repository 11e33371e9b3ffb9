"""Carry finished HTML past the Markdown parser untouched."""

from collections.abc import Callable
from contextvars import ContextVar

store: ContextVar[Callable[[str], str]] = ContextVar("store")


def raw(html: str) -> str:
    """A placeholder that becomes this HTML in the page being built."""
    return store.get()(html)
