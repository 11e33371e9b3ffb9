"""This folder is the command line. It reads arguments, and leaves the work to other folders.

Start with `main`, below. Then read `options`, which has the arguments that commands share, and then
any one command, such as `evaluate`.

Each command is a module with two functions. `configure(parser)` adds its arguments, and `run(args)`
does its job and returns the exit status. A command imports what it needs inside its functions, so
that `--help` answers at once, without loading NumPy or rich.
"""

import argparse
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import NoReturn

from cvarsub import __version__
from cvarsub.errors import CvarsubError, InputError

COMMANDS = {
    "trace": "watch Algorithm 1, iteration by iteration",
    "solve": "find the selection with the best CVaR",
    "frontier": "the best selection for each k and alpha, side by side",
    "evaluate": "the distribution, VaR, CVaR and mean of one selection",
    "cut": "the cuts at one selection, with their derivation",
    "verify": "check the paper's claims in exact arithmetic",
    "table1": "run the paper's experiment, beside its published numbers",
    "bench": "compare the methods on the same instances",
    "generate": "write a seeded random instance",
    "exercise": "the course: start, check, get hints, grade",
}

EXIT_FAILED = 1
"""The problem is infeasible, a check failed, or the run could not go on."""
EXIT_BAD_INPUT = 2
"""An argument or a file is at fault."""
EXIT_INTERRUPTED = 130
"""The user pressed Ctrl-C. Shells report that as 128 plus the signal's number, which is 2."""


class _Parser(argparse.ArgumentParser):
    """This parser raises its errors, so that `main` can report them as it does all bad input."""

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def build_parser() -> argparse.ArgumentParser:
    """Build the parser that knows every command."""
    parser = _Parser(
        prog="cvarsub",
        description="Maximize the CVaR of a stochastic submodular function, exactly.",
        epilog="Start with: cvarsub trace",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"cvarsub {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", dest="command")
    for name, job in COMMANDS.items():
        module = import_module(f"cvarsub.cli.{name}")
        sentence = f"{job[0].upper()}{job[1:]}."
        command = commands.add_parser(name, help=job, description=sentence, allow_abbrev=False)
        module.configure(command)
        command.add_argument("--json", action="store_true", help="print one JSON object instead")
        command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status. A foreseen error becomes a line of text."""
    with _termination_as_ctrl_c():
        try:
            return _run(argv)
        except InputError as error:
            _complain(str(error))
            return EXIT_BAD_INPUT
        except CvarsubError as error:
            _complain(str(error))
            return EXIT_FAILED
        except KeyboardInterrupt:
            _complain("interrupted")
            return EXIT_INTERRUPTED
        except MemoryError:
            _complain("out of memory; the problem is too large for this machine")
            return EXIT_FAILED
        except BrokenPipeError:  # Whoever was reading has stopped, as `| head` does.
            _discard_further_output()
            return EXIT_FAILED
        except OSError as error:
            _complain(_describe(error))
            return EXIT_BAD_INPUT


def _run(argv: Sequence[str] | None) -> int:
    """Parse the arguments, and run the command that they name. With none, print the help."""
    parser = build_parser()
    args = parser.parse_args(argv)
    if args.command is None:
        parser.print_help()
        return 0
    status: int = args.run(args)
    sys.stdout.flush()  # If the pipe is broken, we find out now, while `main` can deal with it.
    return status


# `contextmanager` lets this be used in a `with` statement, whose block runs at the `yield`.
@contextmanager
def _termination_as_ctrl_c() -> Iterator[None]:
    """Inside this block, treat the system's request to terminate (SIGTERM) as Ctrl-C.

    A run then gives its best answer so far, and leaves no solver running behind it.
    """
    if threading.current_thread() is not threading.main_thread():
        yield  # Python lets only the main thread handle signals.
        return
    earlier_handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        # None stands for a handler that was set outside Python, which we cannot put back.
        if earlier_handler is not None:
            signal.signal(signal.SIGTERM, earlier_handler)


def _discard_further_output() -> None:
    """Send standard output nowhere, so that Python's last flush on exit does not fail too."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, sys.stdout.fileno())


def _describe(error: OSError) -> str:
    """Put an error of the operating system in words, with the file's name if it has one."""
    cause = error.strerror or str(error)
    if error.filename:
        return f"{error.filename}: {cause}"
    return cause


def _complain(message: str) -> None:
    """Print one line on standard error."""
    from cvarsub.display.terminal import printable

    encoding = sys.stderr.encoding or "utf-8"
    print(printable(f"cvarsub: {message}", encoding), file=sys.stderr)
