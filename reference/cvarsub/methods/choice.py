"""The methods by name, and the plan that `auto` makes for a problem.

A *plan* names the method that begins, and may say how it hands over to a helper if it stalls.
`auto` decides mostly by the *size* of the problem. That is the number of selections times the
number of items (for a table, the items of all scenarios), which is about the work of evaluating
every selection. The book's appendix on the measurements states the rules in words.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- 𝒳 holds the *feasible* selections, which are those that obey every constraint.
- An *oracle* is an object that computes the CVaR of any selection.
- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- The *settings* say how to solve: for instance, the gap ε at which the bounds count as met.
- `dcg` is delayed constraint generation, the paper's Algorithm 1.
"""

import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pkgutil import resolve_name
from typing import TypeAlias

from cvarsub import extras
from cvarsub.beyond import oracles
from cvarsub.errors import InputError
from cvarsub.methods import relay
from cvarsub.methods.ledger import Ledger, Settings
from cvarsub.methods.listing import most_sets
from cvarsub.paper.problem import Problem

MethodFunction: TypeAlias = Callable[[Problem, Settings, Ledger], Iterator[None] | None]
"""A plain function does all its work when it is called. A generator can be paused: see `relay`."""


@dataclass(frozen=True)
class Method:
    """Where a method's function is, and what its callers must know about it."""

    address: str
    """`module:function`. We import the module only when it is used, as some are slow to load."""
    heuristic: bool = False
    """Whether it ends without a proof that its selection is optimal."""
    uses_cuts: bool = False

    def load(self) -> MethodFunction:
        """Import the function, and return it."""
        function: MethodFunction = resolve_name(self.address)
        return function


METHODS = {
    "dcg": Method("cvarsub.methods.dcg:run_dcg", uses_cuts=True),
    "tree": Method("cvarsub.methods.tree:run_tree", uses_cuts=True),
    "search": Method("cvarsub.methods.search:search_steps"),
    "threshold": Method("cvarsub.methods.threshold:tree_steps"),
    "integer": Method("cvarsub.methods.threshold:tree_steps"),
    "enumerate": Method("cvarsub.methods.baselines.enumeration:run_enumerate"),
    "greedy": Method("cvarsub.methods.baselines.greedy:run_greedy", heuristic=True),
    "saa": Method("cvarsub.methods.baselines.saa:run_saa", heuristic=True),
}

HELPERS = {"highs": Method("cvarsub.methods.programs:highs_steps")}
"""These only help another method, so a user cannot ask for them."""

# No theory gives the six numbers below. They are rules of thumb, which `cvarsub bench` judges.

SMALL = 500_000
"""Up to this size, `enumerate` ends before `search` has set up its bounds."""

MODERATE = 50_000_000
"""Up to this size, `search` ends within a second even if its bounds rule out nothing."""

WITHIN_REACH = 10**12
"""Up to this size, `search` has a fair chance of ending, so it is favoured as a helper."""

FAVOUR = 4
"""Of two methods that take turns, the favoured one gets this many times the other's time."""

HIGHS_TO_OURS = 1.25
"""Where HiGHS has the standard model, it gets this many times the time of our two trees together.

With more than half of the time, it ends within about twice the time that it would need alone.
"""

ENUMERATION_LIMIT = 1_000_000
"""The most selections for which `auto` prefers `enumerate` to cuts, where `search` does not fit."""


@dataclass(frozen=True)
class Plan:
    """What is to run. The ledger records what really did, as a helper may never get a turn."""

    method: str
    """The name of the method that begins."""
    hand_over: relay.HandOver | None = None
    """Which methods help if that one stalls, and how."""

    @property
    def names(self) -> list[str]:
        """The names of all the methods that may run."""
        if self.hand_over is None:
            return [self.method]
        return [self.method, *self.hand_over.helpers]


def load(name: str) -> MethodFunction:
    """Import the function of the method or the helper that has this name."""
    return (METHODS | HELPERS)[name].load()


def plan_for(name: str, problem: Problem, settings: Settings) -> Plan:
    """Make the plan for a caller who asks for this method, or say why the method will not do."""
    if name == "auto":
        return _fastest_plan(problem, settings)
    if name not in METHODS:
        raise InputError(f"no method is named {name!r}; choose from auto, {', '.join(METHODS)}")
    if settings.families is not None and not METHODS[name].uses_cuts:
        raise InputError(
            f"the method {name} takes no cut families; leave them out, or use dcg or tree"
        )
    if name in ("threshold", "integer"):
        from cvarsub.methods import threshold

        threshold.check(name, problem, settings)
    return Plan(name)


def _fastest_plan(problem: Problem, settings: Settings) -> Plan:
    """Choose among the exact methods that fit the problem and can run here."""
    from cvarsub.methods import search

    if settings.families is not None:
        return Plan(_method_with_cuts(settings))
    if settings.exact:
        # In fractions, Algorithm 1 goes through a list of 𝒳 too, and does so once for each cut.
        return Plan("enumerate")
    if search.can_solve(problem):
        return _plan_by_size(problem)
    return _plan_for_any_oracle(problem, settings)


def _method_with_cuts(settings: Settings) -> str:
    """Name the faster form of Algorithm 1 that can run. `tree` needs SCIP, and works in floats."""
    if extras.installed("tree") and not settings.exact:
        return "tree"
    return "dcg"


def _plan_for_any_oracle(problem: Problem, settings: Settings) -> Plan:
    """Plan for an oracle of which we know nothing but its answers."""
    from cvarsub.methods import threshold

    if _count_selections(problem) <= ENUMERATION_LIMIT:
        return Plan("enumerate")
    method = _method_with_cuts(settings)
    is_browser = sys.platform == "emscripten"
    if method == "dcg" and (is_browser or not threshold.can_run()):
        # In a browser, or without highspy, we cannot count on a quick solver for the master (6).
        return Plan("enumerate")
    return Plan(method)


def _plan_by_size(problem: Problem) -> Plan:
    """Plan for set covering or a scenario table."""
    from cvarsub.methods import threshold
    from cvarsub.methods.programs import counts

    selections = _count_selections(problem)
    size = selections * oracles.column_count(problem.oracle)
    if size > MODERATE:
        by_linear_programs = threshold.fitting(problem)
        if by_linear_programs and threshold.can_run():
            return Plan(by_linear_programs[0], _turns_with_linear_programs(problem, size))
    if size > WITHIN_REACH and counts.fits(problem) and threshold.can_run():
        return Plan("search", relay.TakeTurns({"highs": FAVOUR}))
    coverage = oracles.coverage_of(problem.oracle)
    if coverage is not None and coverage.is_weighted:
        # With weights, one CVaR can cost as much as the whole search, so we never list them all.
        return Plan("search")
    if size <= SMALL:
        return Plan("enumerate")
    # `partial` fixes one argument, which leaves a function of the ledger alone.
    has_stalled = partial(relay.has_too_many_nodes, selections=selections)
    return Plan("search", relay.GiveWay(helper="enumerate", has_stalled=has_stalled))


def _turns_with_linear_programs(problem: Problem, size: int) -> relay.TakeTurns:
    """Say who helps `threshold` or `integer`, and for how long."""
    from cvarsub.methods.programs import standard

    # Linear programs win by far where near sets are alike, as on a map. Elsewhere the cheap nodes
    # of `search` do, or the cuts of HiGHS. Only a trial tells which case this is.
    for_search = FAVOUR if size <= WITHIN_REACH else 1 / FAVOUR
    if not standard.fits(problem):
        return relay.TakeTurns({"search": for_search})
    for_highs = HIGHS_TO_OURS * (1 + for_search)
    return relay.TakeTurns({"highs": for_highs, "search": for_search})


def _count_selections(problem: Problem) -> int:
    """Count the selections of the most numerous size that 𝒳 may allow."""
    n = problem.oracle.n
    # The number of selections of k sets rises with k until k = n/2.
    k = min(most_sets(problem.feasible), n // 2)
    return math.comb(n, k)
