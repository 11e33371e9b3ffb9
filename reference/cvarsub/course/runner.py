"""Check a folder's exercises in another process, so that nothing in them can harm this one.

That process is `worker`. It is sent the jobs, and answers with a line for each verdict.

Words from other files:

- A `Job` is one file to check: its exercise's name, its path and its seed.
- A `Verdict` is the outcome of checking one exercise.
- The *seed* gives a student their own numbers for work by hand.
- A file's *stamp* is its first line, which names its exercise and any seed.
- `Progress` is the record in a student's folder of their seed, their hints and their verdicts.
- A *digest* is a short fingerprint of a file's contents.
"""

import json
import os
import secrets
import subprocess
import sys
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

import cvarsub
from cvarsub.course import folder as folders, materials
from cvarsub.course.catalog import Exercise
from cvarsub.course.folder import Job
from cvarsub.course.progress import Progress
from cvarsub.course.verdict import Verdict
from cvarsub.errors import CvarsubError, InputError

_A_DAY = 86_400
_LEAST_MEGABYTES = 512
"""Python and its libraries need a few hundred before the student's code has any."""
_MOST_MEGABYTES = 2**30
"""This is more than any machine has, and still a limit that the system can be given."""


def _fresh_instances() -> int:
    """Draw a seed that is short enough to type again."""
    return secrets.randbelow(10**6)


@dataclass(frozen=True)
class Conditions:
    """What every check of one run shares."""

    seconds: float = 10
    """The CPU time for one exercise."""
    megabytes: int = 2048
    """The address space for one exercise. Only Linux enforces it."""
    instances: int = field(default_factory=_fresh_instances)
    """The seed of the test inputs: a fresh one, unless a run is to be repeated."""

    def __post_init__(self) -> None:
        if not 0 < self.seconds <= _A_DAY:
            raise InputError(
                f"the time limit must be above 0 and at most a day, not {self.seconds}"
            )
        if not _LEAST_MEGABYTES <= self.megabytes <= _MOST_MEGABYTES:
            raise InputError(
                f"the memory limit must be {_LEAST_MEGABYTES} MB or more, not {self.megabytes}"
            )


def check(
    folder: Path,
    exercises: Sequence[Exercise],
    conditions: Conditions,
    seed: str | None = None,
    fallback: str = materials.DEFAULT_SEED,
) -> Iterator[Verdict]:
    """Yield a verdict on each exercise, in order.

    Work by hand is marked against `seed`; if that is None, against the seed in the file's stamp;
    and if the stamp is gone, against `fallback`.
    """
    plans = [folders.plan(folder, exercise, seed=seed, fallback=fallback) for exercise in exercises]
    jobs = [plan for plan in plans if isinstance(plan, Job)]
    # However the block ends, `closing` stops the generator, and with it the worker.
    with closing(run_jobs(jobs, conditions)) as verdicts:
        for plan in plans:
            if isinstance(plan, Job):
                yield next(verdicts)
            else:
                yield plan


def check_and_record(
    folder: Path, exercises: Sequence[Exercise], conditions: Conditions, seed: str | None
) -> Iterator[tuple[Exercise, Verdict]]:
    """Check a student's own folder, and keep each verdict in its record of progress."""
    progress = Progress(folder)
    # The digests come first, so that a file that is saved during its check counts as edited.
    digests = {}
    for exercise in exercises:
        path = folders.work_in(folder, exercise)
        if path is not None:
            digests[exercise] = folders.digest(path)
    verdicts = check(folder, exercises, conditions, seed=seed, fallback=progress.seed)
    for exercise, verdict in zip(exercises, verdicts, strict=True):
        if exercise in digests:
            entry = {"status": verdict.status, "checked": digests[exercise]}
            with suppress(InputError):  # A folder that cannot be written to can still be checked.
                progress.save({exercise.name: entry})
        yield exercise, verdict


def run_jobs(jobs: list[Job], conditions: Conditions) -> Generator[Verdict, None, None]:
    """Yield a verdict for each job, whatever becomes of the worker."""
    if sys.platform == "emscripten":  # A browser starts no process. Its Stop button is the limit.
        from cvarsub.course import checks

        for job in jobs:
            yield checks.check(job, conditions.instances)
        return
    waiting = list(jobs)
    while waiting:
        with _worker(waiting, conditions) as lines:
            for line in lines:
                waiting.pop(0)
                yield Verdict.from_json(line)
        if waiting:  # The next job took the worker down with it. A new one does the rest.
            fatal = waiting.pop(0)
            yield Verdict(fatal.name, "failed", "Your code ended the process that checks it.")


@contextmanager
def _worker(jobs: list[Job], conditions: Conditions) -> Iterator[Iterable[bytes]]:
    """Start a worker on the jobs, give the block its lines of verdicts, and then stop it."""
    # -P keeps a student's `random.py` from standing in for Python's own.
    command = [sys.executable, "-P", "-m", "cvarsub.course.worker"]
    order = json.dumps({"jobs": jobs, "conditions": asdict(conditions)})
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, env=_environment()) as worker:
        assert worker.stdin is not None
        assert worker.stdout is not None
        try:
            worker.stdin.write(order.encode())
            worker.stdin.close()
            greeting = worker.stdout.readline()
            if not greeting:
                raise CvarsubError("the process that runs the checks did not start")
            yield worker.stdout
        finally:
            worker.terminate()


def _environment() -> dict[str, str]:
    """Return the worker's environment, in which it finds this very copy of the package."""
    # It gets one thread, because it forks, and because each thread reserves address space.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    home = Path(cvarsub.__file__).resolve().parents[1]
    if home.name == "reference":  # This is a checkout, which need not be installed.
        paths = [str(home)]
        if environment.get("PYTHONPATH"):
            paths.append(environment["PYTHONPATH"])
        environment["PYTHONPATH"] = os.pathsep.join(paths)
    return environment
