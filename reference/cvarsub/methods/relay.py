"""How a method that stalls hands over to another, its *helper*.

Whether a method's bounds are close depends on the data, and only a trial tells. So a method may be
written as a generator, which yields wherever it can be paused. The work between two pauses is a
*step*. A `Runner` takes a method through its steps, and a `HandOver` decides which runner
goes next. There are two kinds of hand-over:

    GiveWay      the first method stops for good, and the helper finishes the job
    TakeTurns    it alternates with its helpers, and each goes on from where it was paused

All the methods write into one ledger, so each builds on the best selection and bound so far. The
run is over as soon as one has ended, or the bounds have met. A helper that cannot pause is one long
step: once it has its turn, it runs to the end.

Words from other files:

- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- The *gap* is UB − LB. A *node* is a group of selections that a search has looked at.
"""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass

from cvarsub.errors import SolverError
from cvarsub.methods.ledger import Ledger
from cvarsub.paper.arithmetic import Number

# No theory gives the five numbers below. They are rules of thumb, which `cvarsub bench` judges.

FIRST_TURN = 0.25
"""The seconds of the first turn. Each later turn is twice as long, up to LONGEST_TURN."""

LONGEST_TURN = 4.0
"""The seconds of the longest turn. A short limit keeps the helper from waiting long."""

STALLED = 0.7
"""A turn has stalled if it leaves at least this share of the gap."""

PATIENCE = 0.5
"""A search always gets this many seconds before it can count as stalled."""

NODE_SHARE = 1 / 12
"""After that, a search has stalled once its nodes are more than this share of the selections.

A node costs far more than one selection of `enumerate` does, so the share is small.
"""


@dataclass
class Runner:
    """A method that is under way, or is ready to begin."""

    steps: Generator[None, None, None]
    ledger: Ledger
    epsilon: Number
    ended: bool = False
    """Whether the method has ended or the bounds have met, so that no more work is needed."""

    def run_until(self, should_pause: Callable[[], bool]) -> None:
        """Take steps until the work has `ended`, or `should_pause` says so after one of them."""
        # Each pass lets the method run to its next `yield`. A later loop goes on from there.
        for _ in self.steps:
            # Its selection may meet another method's bound, long before it has a proof of its own.
            if self.ledger.closed(self.epsilon):
                break
            if should_pause():
                return
        self.ended = True

    def run_for(self, seconds: float) -> None:
        """Take steps for this long. The step that crosses the limit is completed."""
        # `perf_counter` is a stopwatch in seconds. Only its differences mean anything.
        due = time.perf_counter() + seconds
        self.run_until(lambda: time.perf_counter() >= due)

    def step(self) -> None:
        """Take one step."""
        self.run_until(lambda: True)

    def finish(self) -> None:
        """Take all the steps that are left."""
        for _ in self.steps:
            pass
        self.ended = True

    def abandon(self) -> None:
        """Stop the method for good, and free what it holds."""
        self.steps.close()


class HandOver(ABC):
    """A rule that says when a helper runs in place of the first method."""

    @property
    @abstractmethod
    def helpers(self) -> list[str]:
        """The names of the helpers, as `choice` knows them."""

    @abstractmethod
    def run(self, first: Runner, helpers: Mapping[str, Runner], ledger: Ledger) -> None:
        """Run them until one has ended. Name a helper in the ledger if it gets a turn."""


@dataclass(frozen=True)
class GiveWay(HandOver):
    """The helper takes over for good, as soon as the first method has stalled."""

    helper: str
    has_stalled: Callable[[Ledger], bool]
    """The test, which is made after each step of the first method."""

    @property
    def helpers(self) -> list[str]:
        return [self.helper]

    def run(self, first: Runner, helpers: Mapping[str, Runner], ledger: Ledger) -> None:
        first.run_until(lambda: self.has_stalled(ledger))
        if first.ended:
            return
        first.abandon()
        ledger.helpers.append(self.helper)
        helpers[self.helper].finish()


def has_too_many_nodes(ledger: Ledger, selections: int) -> bool:
    """Say whether a search rules out too little to beat a plain list of so many selections."""
    nodes = ledger.nodes or 0
    return ledger.seconds > PATIENCE and nodes / NODE_SHARE > selections


@dataclass(frozen=True)
class TakeTurns(HandOver):
    """The first method runs in turns. After each turn that stalls, each helper gets one."""

    shares: Mapping[str, float]
    """Each helper, in order. Its turn is so many times as long as the turn that stalled."""

    @property
    def helpers(self) -> list[str]:
        return list(self.shares)

    def run(self, first: Runner, helpers: Mapping[str, Runner], ledger: Ledger) -> None:
        first.step()  # The first step only sets the method up, so it is no part of a turn.
        able = dict(helpers)
        length = FIRST_TURN
        while not first.ended:
            began = time.perf_counter()
            stalled = _take_turn(first, length, ledger)
            spent = time.perf_counter() - began
            if stalled and self._help(able, spent, ledger):
                return
            length = min(2 * length, LONGEST_TURN)

    def _help(self, able: dict[str, Runner], spent: float, ledger: Ledger) -> bool:
        """Give each helper its turn, and say whether one has ended.

        A helper whose solver fails is taken out of `able`, since the others can do without it.
        """
        for name, helper in list(able.items()):
            if name not in ledger.helpers:
                ledger.helpers.append(name)
            try:
                helper.run_for(self.shares[name] * spent)
            except SolverError:
                del able[name]
            if helper.ended:
                return True
        return False


def _take_turn(runner: Runner, seconds: float, ledger: Ledger) -> bool:
    """Run the method for this long, and say whether it stalled."""
    due = time.perf_counter() + seconds

    def time_is_up() -> bool:
        return time.perf_counter() >= due

    # The gap is infinite until a selection is found. Progress counts from the first finite gap.
    if ledger.gap == math.inf:
        runner.run_until(lambda: ledger.gap < math.inf or time_is_up())
    gap_before = ledger.gap
    if not runner.ended and not time_is_up():
        runner.run_until(time_is_up)
    return not runner.ended and ledger.gap >= STALLED * gap_before
