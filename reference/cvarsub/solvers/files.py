"""What goes to a solver and what comes back: an LP file, and the values of its variables.

Words from other files:

- An *LP file* is the usual text format for a linear or integer program.
"""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

Values: TypeAlias = dict[str, float]
"""A solution: the value of each variable, by its name in the LP file."""

Keep: TypeAlias = Callable[[Values], None]
"""A function that is handed the best solution of a run, even of a run that was stopped."""

Tick: TypeAlias = Callable[[], None]
"""A function that is called now and then while a solver works, for instance to show progress."""


# `@contextmanager` makes a function for `with`. The caller's block runs at the `yield`.
@contextmanager
def temporary_lp_file() -> Iterator[Path]:
    """Give the block a path for an LP file, in a folder of its own that is removed afterwards."""
    with tempfile.TemporaryDirectory(prefix="cvarsub-") as folder:
        yield Path(folder, "model.lp")
