"""What a running method has established so far.

Every method writes into a *ledger* as it goes. LB, the lower bound, is the CVaR of the best
feasible selection seen. UB, the upper bound, is a value that no feasible selection exceeds. The
*gap* is UB − LB, and the bounds have *met* once it is at most ε.

When a time limit or Ctrl-C stops a method, at whatever line, the ledger still holds the best
selection and valid bounds. So no method needs its own way out.

A method does three things with its ledger. It *offers* a selection, which is kept if it beats LB.
It gives a *bound*, which may lower UB. It *reports*, which shows the ledger to the *watcher*, a
function of the caller's such as a progress display. A method that drops selections unseen also
*tells* the ledger why, in case an audit is listening.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- A *selection* is a choice of sets. Its *reward* σ is random, and we want its CVaR to be high.
- 𝒳 holds the *feasible* selections, which are those that obey every constraint.
- `dcg` is delayed constraint generation, the paper's Algorithm 1.
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Integral
from typing import Literal, NamedTuple, TypeAlias

from cvarsub.errors import InputError
from cvarsub.methods import drops
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.cuts import CutFamily
from cvarsub.paper.dcg import Iteration
from cvarsub.paper.problem import Selection

Status: TypeAlias = Literal["optimal", "heuristic", "time_limit", "interrupted", "infeasible"]

Watcher: TypeAlias = Callable[["Ledger"], None]
"""A function that displays the state of a run. It must not change the ledger."""

TIE = 1e-13
"""Branch and bound takes a bound within this share of LB as equal to LB, even if ε = 0.

A float carries about 16 digits, and a long sum loses a few of them. Without this tolerance,
rounding alone could keep alive a node that only ties with the best selection.
"""

SAMPLE_LIMIT = 1_000_000
"""The most outcomes that a user may ask for. It is a round number, to catch a slip of the hand."""


@dataclass(frozen=True)
class Settings:
    """How a problem is to be solved. The `Problem` itself says what is to be solved."""

    epsilon: Number = 1e-6
    """ε, the gap at which the bounds count as met."""
    families: tuple[CutFamily, ...] | None = None
    """The cut families to use. None leaves the choice to the method."""
    exact: bool = False
    """Whether to compute in fractions."""
    samples: int = 500
    """How many outcomes a sampling method draws."""
    seed: int = 0
    """The seed of those draws."""
    solver: str | None = None
    """For PuLP models: `cbc` or `highs`. None is CBC where that can run, and HiGHS elsewhere."""
    heuristics: bool = True
    """Whether branch and bound also guesses at good selections, which can hide a wrong bound."""
    patient: bool = True
    """Whether a method saves its costly bounds for a long run. An audit wants them at once."""

    def __post_init__(self) -> None:
        if not isinstance(self.samples, Integral) or not 1 <= self.samples <= SAMPLE_LIMIT:
            raise InputError(
                f"samples must be a whole number from 1 to {SAMPLE_LIMIT:,}, not {self.samples!r}"
            )
        if not isinstance(self.seed, Integral) or self.seed < 0:
            raise InputError(f"the seed must be a whole number, 0 or more, not {self.seed!r}")


class Scored(NamedTuple):
    """A feasible selection with its CVaR."""

    selection: Selection
    cvar: Number


@dataclass
class Ledger:
    """The best selection, the bounds and the counts of one run."""

    method: str
    """The name of the method that began the run."""
    watcher: Watcher | None = None
    helpers: list[str] = field(default_factory=list)
    """The names of the other methods that have had a turn."""
    scored_best: Scored | None = None
    """The best selection and its CVaR. They share one field, so that Ctrl-C cannot part them."""
    ceiling: Number = math.inf
    """The lowest value that `bound` has been given."""
    infeasible: bool = False
    """Whether 𝒳 is proved empty."""
    iterations: int = 0
    cuts: int = 0
    nodes: int | None = None
    """Branch-and-bound nodes, or selections enumerated, for the methods that count them."""
    solver: str | None = None
    """The solver that ran, for the methods that use one."""
    steps: list[Iteration] = field(default_factory=list)
    """The iterations of Algorithm 1, if the method is `dcg`."""
    tell: drops.Listener = drops.nobody
    """A method calls this with each ceiling by which it may drop selections. See `drops`."""
    # `default_factory` is called for each new ledger. `perf_counter` is a stopwatch in seconds.
    started: float = field(default_factory=time.perf_counter)

    @property
    def best(self) -> Selection | None:
        """The best feasible selection seen, or None before the first."""
        return None if self.scored_best is None else self.scored_best.selection

    @property
    def lower(self) -> Number:
        """LB, the CVaR of the best selection. It is −∞ before the first."""
        return -math.inf if self.scored_best is None else self.scored_best.cvar

    @property
    def upper(self) -> Number:
        """UB, which no feasible selection exceeds."""
        return max(self.ceiling, self.lower)

    @property
    def gap(self) -> Number:
        """UB − LB."""
        return self.upper - self.lower

    @property
    def seconds(self) -> float:
        """The time since the run began."""
        return time.perf_counter() - self.started

    def offer(self, selection: Selection, cvar: Number) -> None:
        """Keep this feasible selection if its true CVaR, given here, beats LB."""
        if cvar > self.lower:
            self.replace_best(selection, cvar)

    def replace_best(self, selection: Selection, cvar: Number) -> None:
        """Keep this feasible selection whatever its CVaR, as the caller has another reason to."""
        self.scored_best = Scored(selection, cvar)

    def bound(self, upper: Number) -> None:
        """Record that no feasible selection has a CVaR above both `upper` and LB."""
        self.ceiling = min(self.ceiling, upper)

    def closed(self, epsilon: Number) -> bool:
        """Say whether the bounds have met."""
        return self.scored_best is not None and self.gap <= epsilon

    def report(self) -> None:
        """Show the state to the watcher, if there is one. Call this as often as you like."""
        if self.watcher is not None:
            self.watcher(self)
