"""A time limit that reaches every slow step without being passed from hand to hand.

Inside `with limit(seconds):`, slow code calls `check()` now and then. Running out of time
is thus an exception, like Ctrl-C, and one handler deals with both.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# The moment at which time is up. A `ContextVar` is like a global variable, but each thread has its
# own value, so two runs at once do not share a limit.
_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)


class TimeUp(BaseException):
    """The time limit has passed. As with Ctrl-C, `except Exception` does not swallow it."""


STOPS = (TimeUp, KeyboardInterrupt)
"""The exceptions that stop a run from outside. What the run had found by then still holds."""

_LONGEST_TIMEOUT = 1e6
"""Seconds, or about 12 days. A much longer timeout can overflow the system's own timers."""


def remaining() -> float:
    """Return the seconds until the limit, which are infinite when there is none."""
    # `monotonic` is a clock in seconds that never runs back. Only its differences mean anything.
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


# `@contextmanager` makes a function for `with`. The caller's block runs at the `yield`.
@contextmanager
def limit(seconds: float | None) -> Iterator[None]:
    """Give the `with` block this many seconds from now, or unlimited time if `seconds` is None.

    An inner limit replaces an outer one until its block ends, so it can extend it as well as
    shorten it. The outer deadline then applies again, and has not moved.
    """
    if seconds is None:
        seconds = math.inf
    # `set` returns a token, with which `reset` brings back the value from before.
    token = _deadline.set(time.monotonic() + seconds)
    try:
        yield
    finally:
        _deadline.reset(token)


@contextmanager
def paused() -> Iterator[None]:
    """Move the deadline later by the time that the block takes, such as a wait for a key."""
    left = remaining()
    try:
        yield
    finally:
        _deadline.set(time.monotonic() + left)
