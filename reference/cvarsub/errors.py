"""What can go wrong. Each message is one line that names the cause."""


class CvarsubError(Exception):
    """The base of every error that this package raises on purpose."""


class InputError(CvarsubError, ValueError):
    """The problem, a file or an option is wrong, or is past a stated limit."""


class SolverError(CvarsubError):
    """A solver failed, so nothing can be concluded from its run."""
