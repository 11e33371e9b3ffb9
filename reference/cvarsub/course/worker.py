"""Run each check in a process of its own, under limits on time and memory.

`runner` starts this program. It reads the jobs as JSON, and writes a line when it is ready and
then a line for each verdict. For each job it starts a *child*, which works in a scratch folder and
leaves its verdict there.

This contains accidents. It is no security sandbox: the code runs with the user's own rights.

Words from other files:

- A `Job` is one file to check: its exercise's name, its path and its seed.
- A `Verdict` is the outcome of checking one exercise.
- `TimeUp` is the exception that stops code whose time is over, and `mishap` puts it in words.
"""

import _thread
import faulthandler
import json
import multiprocessing
import os
import re
import signal
import sys
import tempfile
import threading
import time
import traceback
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from types import FrameType
from typing import Any, NamedTuple

from cvarsub.clock import TimeUp
from cvarsub.course import checks
from cvarsub.course.folder import Job
from cvarsub.course.verdict import Verdict
from cvarsub.course.work import labelled, line_of, mishap

PATIENCE = 3
"""The limit is on CPU time, so that a busy machine fails no one. The clock gets this multiple."""

GRACE = 60
"""A child has these further seconds in which to start. After that it keeps to its own limit."""

_LOOK_EVERY = 0.1
"""The seconds between two looks at the time."""

_LAST_CHANCE = 0.5
"""The seconds in which code that is out of time may take its exception, before it is ended."""

LARGEST_FILE = 64 * 2**20
"""The most bytes that a file may grow to, so that a loop that writes cannot fill the disk."""

# The child leaves these files in its scratch folder.
VERDICT = ".verdict"
STACKS = ".stacks"


class Conditions(NamedTuple):
    """The fields of the runner's `Conditions`, as they arrive. It has checked them already."""

    seconds: float
    megabytes: int
    instances: int


def main() -> None:
    """Do the jobs on standard input."""
    # A request to stop acts like Ctrl-C, so that the child is cleared away on the way out.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    order = json.load(sys.stdin)
    conditions = Conditions(**order["conditions"])
    print("ready", flush=True)
    for fields in order["jobs"]:
        verdict = _supervise(Job(*fields), conditions)
        print(verdict.to_json(), flush=True)


def _supervise(job: Job, conditions: Conditions) -> Verdict:
    """Have a child do the job. If it leaves no verdict, say what became of it."""
    # A fork starts with the checks already imported, which saves a third of a second each time.
    start_method = "fork" if sys.platform == "linux" else "spawn"
    context: Any = multiprocessing.get_context(start_method)
    with tempfile.TemporaryDirectory(prefix="cvarsub-", ignore_cleanup_errors=True) as scratch:
        child = context.Process(target=_check, args=(job, conditions, Path(scratch)))
        child.start()
        try:
            child.join(PATIENCE * conditions.seconds + GRACE)
            is_late = child.is_alive()
        finally:
            _end(child)
        with suppress(OSError, ValueError, TypeError):
            return Verdict.from_json(Path(scratch, VERDICT).read_bytes())
        stacks = ""
        with suppress(OSError):
            stacks = Path(scratch, STACKS).read_text("ascii", "replace")
    if is_late or stacks:
        where = labelled("at", [_last_line(stacks, Path(job.path).parent)])
        return Verdict(job.name, "failed", mishap(TimeUp()), tuple(where))
    return Verdict(job.name, "failed", f"Your code ended its process (status {child.exitcode}).")


def _end(child: Any) -> None:
    """End the child, and with it any solver that it started, which is in its process group."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(child.pid, signal.SIGKILL)
    child.kill()
    child.join()


def _last_line(stacks: str, folder: Path) -> str:
    """Find the student's line that was running, in the stacks that `faulthandler` wrote."""
    as_written = str(folder).encode("ascii", "backslashreplace").decode()
    found = re.search(rf'File "{re.escape(as_written)}[\\/]([^"]+)", line (\d+) in (\S+)', stacks)
    if found is None:
        return ""
    file, line, function = found.groups()
    return line_of(file, line, function)


def _check(job: Job, conditions: Conditions, scratch: Path) -> None:
    """Be the child: set the limits, run the check, and leave the verdict in `scratch`."""
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):  # These are standard input, output and error.
        os.dup2(nowhere, stream)
    os.chdir(scratch)
    tempfile.tempdir = str(scratch)
    sys.dont_write_bytecode = True
    if job.name == "master":
        import_module("pulp")  # This is slow on a laptop, and must not use the student's time.
    _limit_time(conditions.seconds, Path(job.path).parent)
    _limit_space(conditions.megabytes)
    verdict = checks.check(job, conditions.instances)
    (scratch / VERDICT).write_text(verdict.to_json())
    os._exit(0)  # This does not wait for any thread that the student left running.


def _limit_time(seconds: float, folder: Path) -> None:
    """Raise `TimeUp` in the student's code, whose files are in `folder`, once its time is over.

    Windows has no timer signals, so a thread watches the time and interrupts the main one.
    """
    cpu_deadline = time.process_time() + seconds
    clock_deadline = time.monotonic() + PATIENCE * seconds

    def watch() -> None:
        while True:
            time.sleep(_LOOK_EVERY)
            if time.process_time() > cpu_deadline or time.monotonic() > clock_deadline:
                _thread.interrupt_main(signal.SIGTERM)

    def stop_the_students_code(_signal: int, running: FrameType | None) -> None:
        for frame, _line in traceback.walk_stack(running):
            if Path(frame.f_code.co_filename).parent == folder:
                raise TimeUp

    signal.signal(signal.SIGTERM, stop_the_students_code)
    threading.Thread(target=watch, daemon=True).start()
    # Code that sleeps, catches everything or is deep inside C takes no exception. This ends it.
    stacks = os.open(STACKS, os.O_WRONLY | os.O_CREAT)
    faulthandler.dump_traceback_later(PATIENCE * seconds + _LAST_CHANCE, file=stacks, exit=True)


def _limit_space(megabytes: int) -> None:
    """Limit this process's memory and files, where the system can."""
    if sys.platform == "win32":
        return
    import resource

    os.setsid()  # This begins the process group that `_end` ends.
    limits = {
        resource.RLIMIT_AS: megabytes * 2**20,
        resource.RLIMIT_FSIZE: LARGEST_FILE,
        resource.RLIMIT_CORE: 0,
    }
    for kind, limit in limits.items():
        with suppress(ValueError, OSError):  # A lower limit is in force, or the system has none.
            resource.setrlimit(kind, (limit, limit))


if __name__ == "__main__":
    with suppress(KeyboardInterrupt, BrokenPipeError):
        main()
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
