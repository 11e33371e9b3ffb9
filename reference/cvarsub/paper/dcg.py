"""§2, Algorithm 1 and Proposition 3: delayed constraint generation.

    1  𝒞 ← some cuts,  UB ← ∞,  LB ← −∞
    2  while UB − LB > ε:
    3      solve the master (6) for (ψ̄, x̄)
    4      UB ← ψ̄,  LB ← CVaR_α(σ(x̄))
    5      add a cut at x̄ to 𝒞
    6  output x̄

Proposition 3: this ends, and at an optimum. The cuts are valid, so UB is never below the optimum.
A cut is tight at its x̄, so if the master returns that x̄ again, then UB ≤ CVaR_α(σ(x̄)) ≤ LB and
the loop stops. Until then every x̄ is new, and 𝒳 is finite.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from cvarsub import clock
from cvarsub.errors import InputError
from cvarsub.paper.arithmetic import Number, rounding
from cvarsub.paper.cuts import Cut, CutFamily
from cvarsub.paper.master import CbcMaster, Master
from cvarsub.paper.problem import Problem, Selection, check_answer

INVALID_CUT = (
    "a cut lies below a CVaR that the oracle gave: the cut is not valid, "
    "or the reward is not nondecreasing and submodular"
)


@dataclass(frozen=True)
class Iteration:
    """One pass through the loop."""

    number: int
    """1 for the first pass."""
    selection: Selection
    """x̄, the master's pick."""
    psi: Number
    """ψ̄, what the master hoped for there."""
    cvar: Number
    """CVaR_α(σ(x̄)), what the oracle found there."""
    best: Selection
    """The best selection so far."""
    lower_bound: Number
    """LB, the CVaR of `best`."""
    upper_bound: Number
    """UB, which no feasible selection exceeds."""
    cuts: tuple[Cut, ...] = ()
    """The cuts added at x̄. The last pass needs none."""


def delayed_constraint_generation(
    problem: Problem,
    families: Sequence[CutFamily],
    epsilon: Number = 1e-6,
    master_type: type[Master] = CbcMaster,
) -> Iterator[Iteration]:
    """Algorithm 1. It yields each iteration as it happens, and none if 𝒳 is empty."""
    oracle = problem.oracle
    alpha = problem.alpha
    # Line 1. CVaR is monotone, so no selection beats V.
    master = master_type(problem.feasible, cap=oracle.cvar(oracle.ground_set, alpha))
    best: Selection = frozenset()
    lower: Number = -math.inf
    seen: set[Selection] = set()

    while True:
        incumbent = master.solve()  # line 3
        if incumbent is None:  # 𝒳 is empty
            return
        psi = master.ceiling(incumbent)

        # Line 4. Departure: the paper sets LB to the latest CVaR, which can fall. A run stopped
        # early would then return a worse x̄ than one it had seen. We keep the best.
        value = oracle.cvar(incumbent, alpha)
        if value > lower:
            best = incumbent
            lower = value
        _check_valid(master, best, lower)
        upper = max(psi, lower)  # ψ̄, unless rounding has put that a hair below LB
        record = Iteration(len(seen) + 1, incumbent, psi, value, best, lower, upper)

        # Line 2, tested before line 5: once the bounds have met, no master will read a new cut.
        if upper - lower <= epsilon:
            yield record
            return  # line 6
        # Departure: in floats, a cut may miss being tight in the last digit, and then ε = 0 is
        # never met. By Proposition 3 a repeated x̄ means that the bounds have met, so we stop.
        if incumbent in seen:
            _check_tight(psi, value)
            yield replace(record, upper_bound=lower)
            return
        seen.add(incumbent)

        try:  # line 5
            cuts = tuple(family(oracle, incumbent, alpha) for family in families)
            for cut in cuts:
                master.add(cut)
        except clock.STOPS:
            yield record  # the run was stopped, but x̄ and the bounds stand without the cuts
            raise
        yield replace(record, cuts=cuts)


def _check_valid(master: Master, best: Selection, lower: Number) -> None:
    """Refuse to go on if the cuts put a ceiling on the best selection that is below its CVaR."""
    check_answer(lower)
    sizes = [lower, master.cap, *(cut.constant for cut in master.cuts)]
    if master.ceiling(best) < lower - rounding(*sizes):
        raise InputError(INVALID_CUT)


def _check_tight(psi: Number, value: Number) -> None:
    """Refuse to stop at a repeated x̄ whose ceiling is above its CVaR by more than rounding."""
    if psi - value > rounding(psi, value):
        raise InputError("the master repeats itself: no cut is tight at the selection it came from")
