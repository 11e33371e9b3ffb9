"""Call a function in a fresh process, so that its time and its memory are its own.

The child process runs this very file. Its *order* is a JSON list on its command line: the
function's address, and then the arguments. It prints the function's answer as one line of JSON.
"""

import json
import os
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pkgutil import resolve_name
from typing import Any

from cvarsub.errors import CvarsubError, SolverError

ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
"""Keeps NumPy to one core, so that the times of different methods can be compared."""

SECONDS_TO_STOP = 3
"""How long a child may take to stop any solver of its own, before it is killed."""


def start(function: Callable[..., Any], *arguments: Any) -> "subprocess.Popen[bytes]":
    """Begin the call, and return its process. JSON must be able to hold arguments and answer."""
    address = f"{function.__module__}:{function.__name__}"
    order = json.dumps([address, *arguments])
    # With -P, a file in the user's folder cannot be imported in the place of one of ours.
    command = [sys.executable, "-P", "-m", __name__, order]
    # In a session of its own, the process does not get the terminal's Ctrl-C. `end` passes it on.
    return subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=os.environ | ONE_THREAD,
        start_new_session=True,
    )


def answer(process: "subprocess.Popen[bytes]") -> Any:
    """Wait for what the function returns. If it fails, raise the last line of its complaint."""
    try:
        output, complaint = process.communicate()
    finally:
        end(process)
    if process.returncode != 0:
        last_line = complaint.decode(errors="replace").strip().split("\n")[-1]
        raise SolverError(last_line or f"exit status {process.returncode}")
    # A solver may have printed something of its own before the answer.
    return json.loads(output.splitlines()[-1])


def end(process: "subprocess.Popen[bytes]") -> None:
    """Stop the process, giving it a moment to stop any solver of its own."""
    # Leaving this block closes the pipes. Both requests do nothing to a process that has ended.
    with process:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(SECONDS_TO_STOP)
        process.kill()


def _carry_out(order: str) -> None:
    """Make the call in the child process, and print its answer."""
    # The request from `end` then acts like Ctrl-C, on which every method stops its solver.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # The starred name takes all the rest of the list.
    address, *arguments = json.loads(order)
    try:
        function = resolve_name(address)
        print(json.dumps(function(*arguments)))
    except CvarsubError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    _carry_out(sys.argv[1])
