"""Time the batched oracle beside the plain one, and beside other libraries.

The number of items covered has what is called a Poisson-binomial distribution, which other
libraries can work out too. Every oracle here is given the same array `miss`, with a row for each
selection and the chance of a miss for each item, and must return the CVaR of each row. A library
supplies only the distributions. The step from there to CVaR is ours, once for all the rows.

Words from other files:

- A *set* is one thing that can be chosen, which the book calls a site. It is not a Python set.
- A *family* is a way to draw a random coverage matrix.
- The *plain* oracle is that of `paper.rasc`. The *batched* one scores many selections at once.
- `partial(f, x)` is the function f with its first argument already filled in.
"""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TypeAlias

import numpy as np

from cvarsub.beyond import batched
from cvarsub.experiments.bench.record import Timing
from cvarsub.inputs.generators import RANDOM_FAMILIES
from cvarsub.paper.arithmetic import Array
from cvarsub.paper.rasc import CoverageOracle, cvar_of_counts

# The problem has the size of the largest in Table 1: M sets and M items, of which K are chosen.
M = 75
K = 5
ALPHA = 0.05

# The oracles' names, as the record and the tables show them.
BATCHED = "batched"
PLAIN = "paper.rasc"
SCIPY = "SciPy"
POIBIN = "fast-poibin"
POIBIN_LOOP = "fast-poibin, inner loop"

CvarOfMisses: TypeAlias = Callable[[Array], Array]


def time_oracles(family: str, selections: int = 2000, rounds: int = 5) -> list[Timing]:
    """Time each oracle that is installed, on random selections of an instance of this family."""
    seed = 0
    draw_matrix = RANDOM_FAMILIES[family]
    plain = CoverageOracle(draw_matrix(M, M, seed))
    random = np.random.default_rng(seed)
    chosen = np.array([random.choice(M, K, replace=False) for _ in range(selections)])
    # An item is missed if all K chosen sets miss it, so we multiply along the axis of those sets.
    miss = (1 - plain.a)[chosen].prod(axis=1)

    def by_the_paper(miss: Array) -> Array:
        return np.array(plain.cvar_of_misses(miss, ALPHA))

    oracles: dict[str, CvarOfMisses] = {
        BATCHED: partial(batched.cvar_of_misses, alpha=ALPHA),
        PLAIN: by_the_paper,
        **_libraries(),
    }
    # This first call is not timed, so a library may use it to compile itself.
    truth = by_the_paper(miss)
    differences = {name: abs(cvar(miss) - truth).max() for name, cvar in oracles.items()}
    seconds = _best_seconds(oracles, miss, rounds)
    timings = []
    for name in oracles:
        microseconds = round(seconds[name] / selections * 1e6, 3)
        timings.append(
            Timing(
                family=family,
                m=M,
                oracle=name,
                microseconds=microseconds,
                difference=float(differences[name]),
            )
        )
    return timings


def _best_seconds(oracles: dict[str, CvarOfMisses], miss: Array, rounds: int) -> dict[str, float]:
    """Return each oracle's shortest time. They take turns, so a busy moment slows them alike."""
    best = dict.fromkeys(oracles, math.inf)
    for _ in range(rounds):
        for name, cvar in oracles.items():
            started = time.perf_counter()
            cvar(miss)
            best[name] = min(best[name], time.perf_counter() - started)
    return best


def _libraries() -> dict[str, CvarOfMisses]:
    """Return an oracle for each of the other libraries that is installed."""
    found: dict[str, CvarOfMisses] = {}
    # If a library is missing, `suppress` skips the rest of its block.
    with suppress(ImportError):
        from scipy.stats import poisson_binom

        found[SCIPY] = partial(_all_at_once, poisson_binom.pmf)
    with suppress(ImportError):
        from fast_poibin import PoiBin

        found[POIBIN] = partial(_row_by_row, lambda covered: PoiBin(covered).pmf)
        # Its compiled recursion, which is not public, without the class and the class's checks.
        from fast_poibin.pmf import calc_pmf_dp

        found[POIBIN_LOOP] = partial(_row_by_row, calc_pmf_dp)
    return found


def _all_at_once(probability_of: Callable[[Array, Array], Array], miss: Array) -> Array:
    """Return the CVaRs by a function that, like SciPy's, gives the probabilities of some counts."""
    # It works for each count that it is asked about, so we ask for no more than we need. At this
    # α, VaR is at most the mean, rounded up.
    highest_mean = (1 - miss).sum(axis=1).max()
    counts = np.arange(min(math.ceil(highest_mean), M) + 1)
    return cvar_of_counts(probability_of(counts[:, None], 1 - miss), ALPHA)


def _row_by_row(distribution_of: Callable[[Array], Array], miss: Array) -> Array:
    """Return the CVaRs by a function that gives the whole distribution of one selection."""
    distributions = np.array([distribution_of(covered) for covered in 1 - miss])
    return cvar_of_counts(distributions.T, ALPHA)
