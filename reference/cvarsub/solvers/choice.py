"""Decide which solver does a job.

The default is CBC. But CBC cannot run everywhere: not in a browser, and not on every ARM laptop.
There HiGHS takes over. A `with using(name):` block asks for one solver, whatever the default.

Words from other files:

- An *LP file* is the usual text format for a linear or integer program.
- CBC and HiGHS both solve *models*, which are linear or integer programs.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, TypeVar

from cvarsub.errors import InputError, SolverError
from cvarsub.solvers import cbc, highs
from cvarsub.solvers.files import Keep, Tick

# T stands for any type: `either` returns whatever type its two functions do.
T = TypeVar("T")

SOLVERS = ("cbc", "highs")


def _tell_nobody(name: str) -> None:
    """Do nothing. This is the default `tell`, so it must accept the solver's name."""


class _Request(NamedTuple):
    """What the innermost `using` block asked for."""

    name: str | None = None
    tell: Callable[[str], None] = _tell_nobody


_NO_REQUEST = _Request()
# A `ContextVar` is like a global variable, but each thread has its own value.
_request: ContextVar[_Request] = ContextVar("solver", default=_NO_REQUEST)

_unable: set[str] = set()
"""The paths at which CBC has been found not to run."""


# `@contextmanager` makes a function for `with`. The caller's block runs at the `yield`.
@contextmanager
def using(name: str | None, tell: Callable[[str], None] = _tell_nobody) -> Iterator[None]:
    """Have the solver of this name solve the block's models. None leaves the choice as it was.

    Each time that a solver is started, `tell` is called with its name.
    """
    if name is None:
        name = _request.get().name
    elif name not in SOLVERS:
        raise InputError(f"no solver is named {name!r}; choose from {', '.join(SOLVERS)}")
    # `set` returns a token, with which `reset` brings back the value from before.
    token = _request.set(_Request(name, tell))
    try:
        yield
    finally:
        _request.reset(token)


def either(by_cbc: Callable[[], T], by_highs: Callable[[], T]) -> T:
    """Do a job with the solver asked for. The default is CBC, until that proves unable to run."""
    request = _request.get()
    if _should_try_cbc(request):
        try:
            request.tell("cbc")
            return by_cbc()
        except (SolverError, OSError) as error:
            if cbc.can_run():  # The fault lies with the job, so another solver would not help.
                raise
            if request.name == "cbc":
                raise SolverError(f"CBC cannot run here ({error}); use --solver highs") from None
            _unable.add(cbc.executable())
    request.tell("highs")
    return by_highs()


def solve_text(text: str, keep: Keep, tick: Tick) -> bool:
    """Solve the text of an LP file, which should be feasible. True means that it was solved.

    `keep` gets the best solution found, even if the time limit or Ctrl-C then raises its exception.
    `tick` is called now and then meanwhile.
    """
    return either(lambda: cbc.solve(text, keep, tick), lambda: highs.solve(text, keep, tick))


def _should_try_cbc(request: _Request) -> bool:
    """Tell whether CBC was asked for, or is the default and has not been found unable to run."""
    if request.name is None:
        return cbc.executable() not in _unable
    return request.name == "cbc"
