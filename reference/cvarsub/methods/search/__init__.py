"""Exact branch and bound, for RASC and for scenario tables. It needs no integer program.

The search splits the selections into groups, and drops each group whose ceiling on CVaR does not
beat the best selection so far. The book's chapter on the search has the formulas (S1) to (S9), and
their proofs. A good order in which to read the code:

    model        what the search needs to know about a reward, and the linear bound (S1)
    picks        what a linear bound says about a node's children (S2) and its free sets (S3)
    record       LB and UB, and the test that drops a node
    tree         the search itself
    table        the model of a scenario table (S4)
    entropic     a ceiling on the CVaR of the coverage that is a sum over the items, (S5) to (S7)
    coverage     the model of RASC, which makes a linear bound of that (S8)
    weighted     the same with weighted items (W3)
    rules        the linear constraints
    dominance    sets that need no look
    start        good selections, by the greedy method and swaps
    relaxation   a linear program at the root (S9), for a search that runs long

This file puts them together.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- 𝒳 holds the *feasible* selections, which are those that obey every constraint.
- *RASC* is risk-averse set covering, in which set j covers item i with probability `a[j, i]`.
- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- The *settings* say how to solve: for instance, the gap ε at which the bounds count as met.
- A *step* is the work between two pauses. In a pause, another method may take a turn.
"""

import time
from collections.abc import Generator, Iterator

import numpy as np

from cvarsub import clock
from cvarsub.beyond import oracles
from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.beyond.weighted import WeightedCoverageOracle
from cvarsub.errors import InputError
from cvarsub.methods.ledger import Ledger, Settings
from cvarsub.methods.search.coverage import Coverage
from cvarsub.methods.search.model import Model
from cvarsub.methods.search.record import Record
from cvarsub.methods.search.relaxation import relax
from cvarsub.methods.search.rules import Rules
from cvarsub.methods.search.start import retries, start
from cvarsub.methods.search.table import Table
from cvarsub.methods.search.tree import Tree
from cvarsub.methods.search.weighted import Weighted
from cvarsub.paper.problem import Problem
from cvarsub.paper.rasc import CoverageOracle

__all__ = ["can_solve", "run_search", "search_steps"]

PATIENCE = 2.0
"""After so many seconds a search counts as long. Most end before the linear program would pay."""

PATIENT_SHARE = 0.25
"""It also counts as long after this share of its time limit, so the linear program has time."""

TREE_TO_SWAPS = 30
"""A long search gives the tree so many seconds for each second of swaps, so they cost little."""


def can_solve(problem: Problem) -> bool:
    """Say whether the search has a model of this problem's reward.

    It has one for each built-in oracle. It has none for a user's subclass of one, which may compute
    a different CVaR from the same data.
    """
    return oracles.is_built_in(problem.oracle)


def run_search(problem: Problem, settings: Settings, ledger: Ledger) -> None:
    """Search until the bounds meet, or until 𝒳 is proved empty.

    The search builds on a best selection and a bound that are already in the ledger.
    """
    for _ in search_steps(problem, settings, ledger):
        pass


def search_steps(problem: Problem, settings: Settings, ledger: Ledger) -> Iterator[None]:
    """Do what `run_search` does, but pause after each step, so another method can take a turn."""
    if settings.exact:
        raise InputError("search works in floats; for exact arithmetic use the method dcg")
    if not can_solve(problem):
        raise InputError(
            "search needs a coverage matrix or a scenario table; "
            f"with {type(problem.oracle).__name__}, use the method dcg or enumerate"
        )
    steps = _steps(problem, settings, ledger)
    while True:
        # A product of many chances may round to 0, which does no harm. We tell NumPy so for one
        # step at a time, so that the setting does not reach what the caller does in a pause.
        with np.errstate(under="ignore"):
            more_to_do = _take_step(steps)
        if not more_to_do:
            break
        # A bare `yield` is a pause: the caller gets control, and may later let us go on from here.
        yield
    # A search that has ended without a selection has shown that there is none.
    ledger.infeasible = ledger.best is None


def _take_step(steps: Iterator[None]) -> bool:
    """Run `steps` up to its next pause, and return True. Return False if it ends instead."""
    try:
        next(steps)
    except StopIteration:  # This is how `next` says that a generator has ended.
        return False
    return True


def _steps(problem: Problem, settings: Settings, ledger: Ledger) -> Iterator[None]:
    """Find a good selection, and then run the tree. Pause after each step."""
    rules = Rules(problem.feasible)
    model = _model(problem, rules.limit)
    record = Record(problem, model, float(settings.epsilon), ledger)
    if ledger.nodes is None:
        ledger.nodes = 0
    tree = Tree(model, rules, record)
    record.aim()
    if settings.heuristics:
        start(model, rules, record)
    yield

    batches = tree.batches()
    patience = 0.0
    if settings.patient:
        patience = min(PATIENCE, PATIENT_SHARE * clock.remaining())
    # `yield from` pauses wherever `_run_for` does, and then gives us what that returns.
    ended = yield from _run_for(batches, patience)
    if ended:
        return

    # The search is long, and may well be stopped before its end. Then LB and UB are all that the
    # user gets, so we work on both: on UB by the linear program, and on LB by further swaps.
    relaxed = relax(model, rules, record, free=tree.root.free[0])
    tree.ceilings = relaxed.ceilings
    yield
    if not settings.heuristics:
        yield from batches
        return
    tries = retries(model, rules, record, relaxed.shares)
    while not ended:
        # `monotonic` is a clock in seconds that never runs back. Only its differences mean
        # anything.
        began = time.monotonic()
        next(tries)  # Make one more try for a better selection.
        seconds_of_swaps = time.monotonic() - began
        yield
        ended = yield from _run_for(batches, TREE_TO_SWAPS * seconds_of_swaps)


def _run_for(batches: Iterator[None], seconds: float) -> Generator[None, None, bool]:
    """Run the tree for so many seconds, and for one batch at least. Return whether it has ended."""
    deadline = time.monotonic() + seconds
    for _ in batches:
        yield
        if time.monotonic() >= deadline:
            return False
    return True


def _model(problem: Problem, k: int) -> Model:
    """Return the model of the problem's reward, in floats, for selections of at most k sets."""
    alpha = float(problem.alpha)
    oracle = problem.oracle
    if isinstance(oracle, WeightedCoverageOracle):
        if not oracles.has_fast_twin(oracle):
            # The weights go in as they are: as a float, 1/3 would have a needlessly fine unit.
            oracle = WeightedCoverageOracle(oracle.a.astype(float), oracle.weights)
        return Weighted(oracle, k, alpha)
    oracle = oracles.in_floats(oracle)
    if isinstance(oracle, CoverageOracle):
        return Coverage(oracle.a, k, alpha)
    assert isinstance(oracle, ScenarioTable)
    return Table(oracle, alpha)
