"""Carry an exception, or Ctrl-C, out of a callback and across the solver's C code.

A *callback* is a function of ours that SCIP calls while it works. PySCIPOpt cannot pass an
exception from a callback through SCIP: it prints it, and the search goes on without the callback's
answer. So the guard keeps the exception, stops the search, and raises it afterwards.
"""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

# T stands for any type: `call` returns whatever type its `work` does.
T = TypeVar("T")


class Guard:
    """Runs callbacks until one of them fails. `stop` asks the solver to return."""

    def __init__(self, stop: Callable[[], None]) -> None:
        self.stop = stop
        self.error: BaseException | None = None
        """The first exception, which waits here until the solver has returned."""
        self.inside = False
        """Whether `call` is at work, and ready to catch an exception."""

    def call(self, work: Callable[[], T], otherwise: T) -> T:
        """Return the result of `work`; or `otherwise`, if this call or an earlier one failed."""
        # There are two `try`s, so that even a Ctrl-C that strikes in the `finally` is caught.
        try:
            try:
                self.inside = True
                if self.error is None:
                    return work()
            finally:
                self.inside = False
        except BaseException as error:
            self._keep(error)
        self.stop()
        return otherwise

    # `@contextmanager` makes a function for `with`. The caller's block runs at the `yield`.
    @contextmanager
    def watching(self) -> Iterator[None]:
        """Run the solver in this block. What a callback raised is raised at its end."""
        signals = _signals_that_interrupt()
        try:
            for number in signals:
                signal.signal(number, self._interrupt)
            yield
        finally:
            for number in signals:
                signal.signal(number, signal.default_int_handler)
        if self.error is not None:
            raise self.error

    def _keep(self, error: BaseException) -> None:
        """Remember an exception, unless an earlier one is waiting."""
        if self.error is None:
            self.error = error

    def _interrupt(self, *_: object) -> None:
        """Handle Ctrl-C: raise it at once if `call` will catch it, and otherwise keep it.

        To raise it at once stops a slow oracle. But a signal that comes while SCIP is at work is
        handled on the first line of the next callback, before any `try`. There it would be lost.

        Python passes every signal handler two arguments, which we do not need.
        """
        if self.inside:
            self.inside = False
            raise KeyboardInterrupt
        self._keep(KeyboardInterrupt())


def _signals_that_interrupt() -> list[signal.Signals]:
    """Return the signals that would raise `KeyboardInterrupt` in this thread."""
    if threading.current_thread() is not threading.main_thread():
        return []  # Python handles signals in its main thread only.
    stoppers = (signal.SIGINT, signal.SIGTERM)
    return [number for number in stoppers if signal.getsignal(number) is signal.default_int_handler]
