"""The check of each exercise. A check returns if all is well, and raises `Failure` if not.

Each check tries fixed cases first, smallest first, and then random ones. The fixed cases catch
every known slip, so that no luck lets one through. The random ones defeat an answer that only
remembers the fixed ones. `comparing` says what a case and a slip are.

Read `cuts` first, as it is the plainest. The others follow the same pattern.

Words from other files:

- `Work` is a student's file, loaded.
- A `Draw` is a seeded stream of random choices.
- A `Job` is one file to check: its exercise's name, its path and its seed.
- A `Verdict` is the outcome of checking one exercise.
- A *sheet* has the numbers and the answers of an exercise that is done by hand.
"""

import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from cvarsub.clock import TimeUp
from cvarsub.course import sheets
from cvarsub.course.catalog import Exercise
from cvarsub.course.checks import (
    beyond,
    counterexamples,
    cuts,
    functions,
    loop,
    master,
    models,
    risk,
    search,
    threshold,
)
from cvarsub.course.draws import Draw
from cvarsub.course.folder import Job, plan
from cvarsub.course.progress import Progress
from cvarsub.course.sheets import answers
from cvarsub.course.verdict import Failure, Verdict
from cvarsub.course.work import Work, mishap


class Check(NamedTuple):
    """How one exercise is checked."""

    function: Callable[[Work, Draw], None]
    lent: tuple[str, ...] = ()
    """What more of the package the answer may call, by the beginnings of the full names."""


_EVERYTHING = ("cvarsub.",)
_RISK = ("cvarsub.paper.risk.",)

CHECKS = {
    "cvar": Check(risk.check_cvar),
    "diminishing-returns": Check(functions.check_violation),
    "submodular-cut": Check(functions.check_submodular_cut),
    "break-submodularity": Check(counterexamples.check_increasing_returns, lent=_EVERYTHING),
    "greedy-fails": Check(counterexamples.check_greedy_fails, lent=_EVERYTHING),
    "master": Check(master.check_master),
    "algorithm-1": Check(loop.check_algorithm_1),
    "lshaped-cut": Check(cuts.check_lshaped_cut),
    "expectation-cut": Check(cuts.check_expectation_cut),
    "faulty-cut": Check(counterexamples.check_faulty_cut, lent=_EVERYTHING),
    "lifting": Check(cuts.check_lifting),
    "coverage-oracle": Check(risk.check_coverage_oracle, lent=_RISK),
    "all-together": Check(loop.check_all_together, lent=("cvarsub.course.given.algorithm_1",)),
    "own-oracle": Check(models.check_own_oracle, lent=_RISK),
    "side-constraints": Check(models.check_side_constraints),
    "tail-cut": Check(beyond.check_tail_cut, lent=(*_RISK, "cvarsub.paper.rasc.")),
    "search-bound": Check(search.check_search_bound),
    "threshold": Check(threshold.check_threshold),
}
"""The check of each exercise that is not done by hand."""


def check_here(
    folder: Path, exercise: Exercise, instances: int, seed: str | None = None
) -> Verdict:
    """Give the verdict of `exercise check`, but in this process and so under no limits."""
    job = plan(folder, exercise, seed, fallback=Progress(folder).seed)
    if isinstance(job, Verdict):
        return job
    return check(job, instances)


def check(job: Job, instances: int) -> Verdict:
    """Run one file, on the test inputs that `instances` seeds."""
    name = job.name
    path = Path(job.path)
    sys.path.append(str(path.parent))  # The student may import a module of their own.
    try:
        if name in CHECKS:
            function, lent = CHECKS[name]
            function(Work(path, lent), Draw(name, instances))
        else:
            answers.check(Work(path), sheets.sheet(name, job.seed))
    except Failure as failure:
        return Verdict(name, failure.status, failure.message, failure.details)
    except (TimeUp, MemoryError) as error:
        return Verdict(name, "failed", mishap(error))
    except Exception as error:  # The value is so odd that even reading it fails.
        # `!r:.300` writes the error with its type, and keeps its first 300 characters.
        return Verdict(name, "failed", f"Your answer cannot be read: {error!r:.300}")
    finally:
        with suppress(ValueError):
            sys.path.remove(str(path.parent))
    return Verdict(name, "passed")
