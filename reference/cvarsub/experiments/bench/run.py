"""Run the benchmark's contests, each method in a fresh process, one after another.

Words from other files:

- A *contestant* is a method with a choice of cuts, and a `Case` is a problem.
- A `Contest` gives some contestants a time limit each on one case. A `Run` is how one of them did.
- A *ledger* is a run's record of its bounds and its work so far. A *watcher* is a function that the
  run calls, with the ledger, whenever it has news.
- A *set* is one thing that can be chosen, which the book calls a site. It is not a Python set.
"""

import math
import platform
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from importlib import import_module, metadata
from pathlib import Path
from typing import Any

from cvarsub import __version__, api
from cvarsub.errors import SolverError
from cvarsub.experiments import children
from cvarsub.experiments.bench import rival
from cvarsub.experiments.bench.plan import CONTESTANTS, RIVAL, Case, Contest
from cvarsub.experiments.bench.record import Run
from cvarsub.experiments.machine import peak_megabytes
from cvarsub.methods import choice, threshold
from cvarsub.methods.ledger import Ledger, Settings
from cvarsub.paper.problem import Problem

SAMPLE_SECONDS = 2.0
"""An enumeration's time is projected from so many of its first seconds."""

MOST_SELECTIONS = 10**300
"""A projection counts no more selections than this, so that the count still fits in a float."""

LATE_IMPORTS = {
    "tree": "pyscipopt",
    "dcg": "pulp",
    "saa": "pulp",
    "threshold": "cvarsub.methods.threshold.tree",
    "integer": "cvarsub.methods.threshold.tree",
}
"""The module that a method imports only once it is running."""

LIBRARIES = ("NumPy", "highspy", "PuLP", "PySCIPOpt", "SciPy", "fast-poibin")


def software() -> str:
    """Name the versions of this package, of Python, and of the LIBRARIES that are installed."""
    versions = [f"cvarsub {__version__}", f"Python {platform.python_version()}"]
    for library in LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions.append(f"{library} {metadata.version(library)}")
    return ", ".join(versions)


def run_series(contests: Iterable[Contest]) -> Iterator[list[Run]]:
    """Run the contests of one part, and yield the runs of each as it ends.

    In a series of growing instances, a method that runs out of time is not run again. `enumerate`
    is, because its time can be projected.
    """
    beaten: set[str] = set()
    for contest in contests:
        _, problem = contest.case.pose()
        runs = []
        for contestant in contest.limits:
            if contestant not in beaten:
                runs.append(_run(contest, problem, contestant))
        if contest.part.startswith("growth"):
            beaten |= {run.method for run in runs if run.seconds_to_prove is None}
        if runs:
            yield runs


def suits(contestant: str, problem: Problem) -> bool:
    """Say whether the contestant should take part in a contest on this problem."""
    if contestant == RIVAL:
        return rival.fits(problem)
    if contestant in threshold.NEEDS:
        # Where both `integer` and `threshold` fit, they do the very same. So only the first runs.
        fitting = threshold.fitting(problem)
        return len(fitting) > 0 and fitting[0] == contestant
    return True


class Pace:
    """Watches an enumeration, to learn how long it takes for each selection."""

    def __init__(self) -> None:
        self.seconds_each = 0.0

    def __call__(self, ledger: Ledger) -> None:
        """Note the pace so far, if the sample's time is not over or we have no pace yet."""
        # An enumeration counts each selection that it has scored as a node.
        if ledger.nodes and (ledger.seconds <= SAMPLE_SECONDS or self.seconds_each == 0):
            self.seconds_each = ledger.seconds / ledger.nodes

    def projected_seconds(self, problem: Problem) -> float | None:
        """Return the time for all the selections of k sets, or None if no pace was noted."""
        if self.seconds_each == 0:
            return None
        n = problem.oracle.n
        selections = math.comb(n, min(_k(problem), n))
        return round(self.seconds_each * min(selections, MOST_SELECTIONS), 5)


def measure(fields: dict[str, Any], contestant: str, time_limit: float) -> dict[str, Any]:
    """Solve the case that has these fields, and return the fields of `Run` that tell how it went.

    This is what a child process does, so the arguments and the answer are in the forms of JSON.
    """
    instance, problem = Case(**fields).pose()
    if contestant == RIVAL:
        outcome = rival.solve(problem, instance.sign, time_limit)
        return outcome | {"megabytes": peak_megabytes()}

    method = CONTESTANTS[contestant].method
    settings = api.settings(cuts=CONTESTANTS[contestant].cuts, epsilon=None, exact=False)
    _load_code(method, problem, settings)
    pace = Pace()
    watcher = pace if method == "enumerate" else None
    result = api.run(
        instance, problem, settings, method=method, time_limit=time_limit, watcher=watcher
    )
    # A method answers Ctrl-C with its best so far. That is no measurement, so we stop too.
    if result.status == "interrupted":
        raise KeyboardInterrupt
    return {
        "status": result.status,
        "seconds": round(result.seconds, 5),
        "cvar": result.cvar,
        "lower_bound": result.lower_bound,
        "upper_bound": result.upper_bound,
        "ran": result.method if method == "auto" else "",
        "cuts": result.cuts,
        "nodes": result.nodes,
        "megabytes": peak_megabytes(),
        "projected_seconds": pace.projected_seconds(problem),
    }


def _load_code(method: str, problem: Problem, settings: Settings) -> None:
    """Import all that the method may need. That is not solving, so it is not to be timed."""
    plan = choice.plan_for(method, problem, settings)  # `auto` may try several methods.
    for name in plan.names:
        choice.load(name)
        if name in LATE_IMPORTS:
            import_module(LATE_IMPORTS[name])


def _k(problem: Problem) -> int:
    """Return the limit on sets. Every case has one, and `pose` makes it the first constraint."""
    limit_on_sets = problem.feasible.constraints[0]
    return int(limit_on_sets.bound)


def _run(contest: Contest, problem: Problem, contestant: str) -> Run:
    """Run one contestant on the contest's problem. If no answer comes, the run has failed."""
    case = contest.case
    time_limit = contest.limits[contestant]
    failed = Run(
        part=contest.part,
        instance=Path(case.source).name,
        n=problem.oracle.n,
        k=_k(problem),
        alpha=float(problem.alpha),
        seed=case.seed if contest.part == "seeds" else None,
        method=contestant,
        time_limit=time_limit,
        status="failed",
    )
    outcome = _in_a_process(case, contestant, time_limit)
    # `replace` copies the run with these fields changed. Only an answer changes its status.
    return replace(failed, **outcome)


def _in_a_process(case: Case, contestant: str, time_limit: float) -> dict[str, Any]:
    """Call `measure` in a fresh process. If that fails, return only a note that says why."""
    process = children.start(measure, asdict(case), contestant, time_limit)
    try:
        return dict(children.answer(process))
    except SolverError as error:
        return {"note": str(error)}
