"""The helpers that a chapter's notebook uses as it runs.

Readers keep their notebooks, so the names in this module must never change.
"""

import shlex
from pathlib import Path
from typing import Any

from cvarsub.book import BookError, shell


def load_ipython_extension(ipython: Any) -> None:
    """Add `%%console` to the notebook. IPython calls this for `%load_ext`."""
    ipython.register_magic_function(console, "cell")


def console(line: str, cell: str) -> None:
    """Run the `cvarsub` and `cat` commands of a `%%console` cell.

    `line` is what follows `%%console`. It says `exit=1`, say, if the last command is meant to fail.
    """
    from IPython.core.error import UsageError

    options = shell.options(shlex.split(line))
    last_status = int(options.get("exit", 0))
    commands = shell.commands(cell)
    for number, command in enumerate(commands, start=1):
        status = last_status if number == len(commands) else 0
        try:
            print(shell.run(command, status), end="")
        except BookError as error:
            raise UsageError(str(error)) from None  # IPython shows this without a traceback


def provide(files: dict[str, bytes]) -> None:
    """Write the files that the chapter reads. A file of the reader's own is never overwritten."""
    for name, data in files.items():
        path = Path(name)
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
        elif path.read_bytes() != data:
            print(f"{name} differs from the book's, and was left as it is.")
