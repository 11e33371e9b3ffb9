"""The audit, which holds every ceiling of the fast methods against the truth, found by listing.

The other claims check each bound by itself. The audit checks the bounds as a running method uses
them. `verify` makes a short run of it, and `audit("search", range(500))` makes a long one. Read:

    instances   small seeded problems
    listing     every feasible selection of one, with its true CVaR
    auditor     one run of a method, and the four things that are checked

This file says which method meets which problems, and makes a claim of each.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from cvarsub.claims.beyond.audit import instances
from cvarsub.claims.beyond.audit.auditor import MOST_TO_FIND, Auditor, audit_method, audit_ties
from cvarsub.claims.beyond.audit.listing import Listing
from cvarsub.claims.machinery.record import Claim, Finding
from cvarsub.methods import threshold
from cvarsub.methods.choice import HELPERS
from cvarsub.methods.ledger import Settings

SHORT_RUN = range(len(instances.SHAPES))
"""The seeds that `verify` tries. With them, each reward meets each shape once."""


class Subject(NamedTuple):
    """A method that is audited."""

    title: str
    chapter: str
    rewards: tuple[instances.Reward, ...]
    needs_highspy: bool = False


_COVERAGE = (
    instances.coverage,
    instances.binomials,
    instances.extreme_coverage,
    instances.fine_weights,
)
_CERTAIN = (instances.sure_coverage, instances.sure_weights)
_TABLES = (instances.round_table, instances.fine_table, instances.extreme_table)
_RANDOM = (*_COVERAGE, *_TABLES, instances.table_with_items)

SUBJECTS = {
    "search": Subject("the search", "a-search", (*_RANDOM, *_CERTAIN, instances.light_binomials)),
    "ties": Subject("the search among ties", "a-search", _RANDOM),
    "threshold": Subject(
        "the threshold tree",
        "d-threshold-tree",
        (*_TABLES, instances.nearly_round_table, instances.weaker_twins),
        needs_highspy=True,
    ),
    "integer": Subject(
        "the tree of the method `integer`",
        "d-threshold-tree",
        (*_CERTAIN, instances.mean_of_table),
        needs_highspy=True,
    ),
    "highs": Subject(
        "the helper `highs`",
        "d-threshold-tree",
        (instances.sure_weights, instances.one_probability),
        needs_highspy=True,
    ),
}
"""What is audited, by name. Each name but `ties` is that of a method, or of a helper of one."""


def audit(name: str, seeds: Iterable[int] = SHORT_RUN) -> Finding:
    """Audit one of the `SUBJECTS` on each of its rewards, with each seed, up to the first fault."""
    if SUBJECTS[name].needs_highspy and not threshold.can_run():
        return Finding("undecided", "none", f"{name} needs highspy, which cannot run here")
    checked: Counter[str] = Counter()
    problems = 0
    for seed in seeds:
        for reward in SUBJECTS[name].rewards:
            problems += 1
            for start, auditor in runs(name, reward, seed):
                if auditor.fault is not None:
                    where = f"{reward.__name__} with the seed {seed}"
                    witness = f"on {where}, {start}: {auditor.fault}"
                    covered = f"the first failure, on {where}"
                    return Finding("refuted", "counterexample", covered, witness=witness)
                checked += auditor.checked

    count = checked.total()
    covered = f"{count:,} ceilings on {problems:,} seeded problems of up to 12 sets"
    by_rule = ", ".join(f"{rule} ({times:,})" for rule, times in checked.most_common())
    details = (
        f"By rule: {by_rule}.",
        "The truth is listed in floats, and 1e-11 of the largest reward is allowed for rounding.",
    )
    if count == 0:
        return Finding("undecided", "sampled", covered)
    return Finding("holds", "sampled", covered, details, count=count)


def runs(name: str, reward: instances.Reward, seed: int) -> Iterator[tuple[str, Auditor]]:
    """Make each run of a subject on one problem. Yield how it began, and its auditor.

    One run begins at the second best selection. To save time there is only one more. It begins
    further behind for an even seed, and with no selection for an odd one.
    """
    problem = instances.problem_of(reward, seed)
    listing = Listing(problem)
    if name == "ties":
        yield "from the optimum with the lowest mean", audit_ties(problem, listing)
        return

    best_first = np.argsort(-listing.cvar, kind="stable")
    beaten = best_first[listing.cvar[best_first] < listing.optimum - listing.tolerance]
    if len(beaten) > 0:
        hasty = Settings(epsilon=0, heuristics=False, patient=False)
        yield "from the second best", audit_method(name, problem, listing, hasty, int(beaten[0]))

    far_behind = int(best_first[:MOST_TO_FIND][-1])  # as far as LB can be held
    if seed % 2 == 0 and far_behind in beaten:
        # With this ε, the method may drop some of the better selections, but UB must count them.
        epsilon = float(listing.optimum - listing.cvar[far_behind]) / 3
        lenient = Settings(epsilon, heuristics=False)
        yield "from far behind", audit_method(name, problem, listing, lenient, far_behind)
    else:
        strict = Settings(epsilon=0, heuristics=False)
        yield "from no selection", audit_method(name, problem, listing, strict)


def _claim(name: str) -> Claim:
    """Make the claim that a short audit of this subject finds no fault."""
    subject = SUBJECTS[name]
    what_holds = "each ceiling by which it may drop selections is true of them"
    if name in HELPERS:
        what_holds = "each upper bound that it gives is true"
    return Claim(
        f"audit-{name}",
        f"Appendix {subject.chapter[0].upper()}",
        f"Not from the paper: as {subject.title} runs, {what_holds}, and it loses no better "
        "answer.",
        chapter=subject.chapter,
        stated="holds",
        check=lambda _: audit(name),
        on="none",
    )


CLAIMS = tuple(_claim(name) for name in SUBJECTS)
