"""A time limit that reaches every slow step without being passed from hand to hand.

Inside `with limit(seconds):`, slow code calls `check()` now and then. Running out of time
is thus an exception, like Ctrl-C, and one handler deals with both.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)


class TimeUp(BaseException):
    """The time limit has passed. As with Ctrl-C, `except Exception` does not swallow it."""


STOPS = (TimeUp, KeyboardInterrupt)
"""The exceptions that stop a run from outside. What the run had found by then still holds."""

_LONGEST_TIMEOUT = 1e6
"""Seconds, or about 12 days. A much longer timeout can overflow the system's own timers."""


def remaining() -> float:
    """Return the seconds until the limit, which are infinite when there is none."""
    return _deadline.get() - time.monotonic()


def timeout() -> float | None:
    """Return the seconds left as a library wants them: never negative, and None for no limit."""
    left = remaining()
    if left > _LONGEST_TIMEOUT:
        return None
    return max(left, 0.0)


def check() -> None:
    """Raise `TimeUp` if the limit has passed."""
    if remaining() <= 0:
        raise TimeUp


@contextmanager
def limit(seconds: float | None) -> Iterator[None]:
    """Allow the block this many seconds; `None` allows any."""
    if seconds is None:
        seconds = math.inf
    token = _deadline.set(time.monotonic() + seconds)
    try:
        yield
    finally:
        _deadline.reset(token)


@contextmanager
def paused() -> Iterator[None]:
    """Keep the block's time, such as a wait for a key, out of the limit."""
    left = remaining()
    try:
        yield
    finally:
        _deadline.set(time.monotonic() + left)
