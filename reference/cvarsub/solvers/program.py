"""An integer program that is kept in HiGHS, and a solve of it that can be watched and paused.

`highs` takes the text of a model, and runs it to its end. A method that shares its time with
another needs more. It must see the bound and the best solution as they improve, and it must be
able to stop the solver for a while. HiGHS allows both through *callbacks*, which are functions of
ours that it calls many times a second.

HiGHS knows a variable by its number. We maximize, but HiGHS is told to minimize the opposite,
because its option for a cutoff is meant for that sense.

Words from other files:

- `clock.check()` raises an exception if the time limit has passed.
"""

import math
import threading
import time
from collections.abc import Mapping
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cvarsub import clock
from cvarsub.errors import SolverError
from cvarsub.solvers.highs import GRACE, OPTIONS, TICK, new_solver

FIRST_TRY = 1.0
"""Where HiGHS cannot be paused, it first gets so many seconds, and then twice as many, and so on.

So the tries that come to nothing take no longer, together, than the last one may.
"""


class Program:
    """A maximization over some variables, under rows of the form Σ coefficient · variable ≤ b."""

    def __init__(self, options: Mapping[str, Any] = OPTIONS) -> None:
        self.highs = new_solver(options)
        self.start: tuple[NDArray[Any], NDArray[Any]] | None = None

    def add_variables(
        self, count: int, lower: float = 0, upper: ArrayLike = 1, whole: bool = False
    ) -> NDArray[Any]:
        """Add so many variables, which earn nothing as yet, and return their numbers."""
        numbers: NDArray[Any] = self.highs.getNumCol() + np.arange(count)
        self.highs.addVars(count, np.full(count, lower, float), np.full(count, upper, float))
        if whole:
            self.highs.changeColsIntegrality(count, numbers, np.ones(count, np.uint8))
        return numbers

    def reward(self, variables: NDArray[Any], rewards: NDArray[Any]) -> None:
        """Make these the coefficients of these variables in the objective."""
        self.highs.changeColsCost(len(variables), variables, -rewards)

    def add_at_most(self, bound: float, variables: ArrayLike, coefficients: ArrayLike) -> None:
        """Add the row Σ coefficient · variable ≤ bound."""
        clock.check()
        numbers = np.asarray(variables, int)
        status = self.highs.addRow(-np.inf, bound, len(numbers), numbers, coefficients)
        if status.name == "kError":
            raise SolverError("HiGHS refused a row of the model")

    def add_orders(self, smaller: NDArray[Any], larger: NDArray[Any]) -> None:
        """Add a row for each variable of `smaller`: it is at most its partner in `larger`."""
        count = len(smaller)
        # HiGHS wants the entries row after row, and the place at which each row starts.
        variables = np.column_stack([smaller, larger]).ravel()
        signs = np.tile([1.0, -1.0], count)
        starts = 2 * np.arange(count)
        no_floor = np.full(count, -np.inf)
        self.highs.addRows(count, no_floor, np.zeros(count), 2 * count, starts, variables, signs)

    def start_from(self, variables: NDArray[Any], values: NDArray[Any]) -> None:
        """Suggest a solution by the values of all its whole variables. HiGHS finds the others."""
        self.start = (variables, values)


class Solve:
    """One solve of a program. Use it in a `with` block, and call `work` until it has `ended`.

    HiGHS runs in a thread of its own, since Python hears Ctrl-C only in its main thread. Between
    two calls of `work`, that thread waits in a callback. A browser has no threads. There, each
    call of `work` begins the solve again, with more time than the last.

    Solutions that are worth no more than `cutoff` are of no interest.
    """

    def __init__(self, program: Program, cutoff: float = -math.inf) -> None:
        self.highs = program.highs
        self.start = program.start
        self.cutoff = cutoff
        self.ended = False
        """Whether HiGHS has proved that `values` is optimal, or that nothing beats the cutoff."""
        self.values: NDArray[Any] | None = None
        """The best solution so far."""
        self._bound = math.inf
        self._stop_at = math.inf
        self._next_try = FIRST_TRY
        self._has_thread = False
        # An `Event` is a flag that one thread can set, and another can wait for.
        self._may_go_on = threading.Event()
        self._returned = threading.Event()

    @property
    def bound(self) -> float:
        """A value that no solution exceeds, as far as HiGHS's tolerances allow it to tell."""
        # HiGHS drops what cannot beat the cutoff, so its own bound says nothing below that.
        return max(self._bound, self.cutoff)

    def __enter__(self) -> Self:
        self.highs.setOptionValue("objective_bound", -self.cutoff)
        self.highs.clearSolver()  # What an earlier solve has left may not fit the program now.
        if self.start is not None:
            variables, values = self.start
            self.highs.setSolution(len(variables), variables, values)
        self.highs.clearCallbacks()
        self.highs.cbMipInterrupt.subscribe(self._look_in)
        self.highs.cbMipImprovingSolution.subscribe(self._keep_solution)
        return self

    def __exit__(self, *_: object) -> None:
        """Stop HiGHS, whatever has ended the block."""
        self._stop_at = -math.inf
        self._may_go_on.set()
        if self._has_thread:
            self._returned.wait(GRACE)

    def work(self) -> None:
        """Let HiGHS work for a moment. Raise `TimeUp` if the time limit has passed."""
        clock.check()
        self._may_go_on.set()
        if not self._has_thread:
            self._begin()
        if self._returned.wait(TICK):
            self._read_ending()
        self._may_go_on.clear()

    def _begin(self) -> None:
        """Start HiGHS in a thread. If there are no threads, run it here for the time of one try."""
        # Some of its stages make no callbacks, but they do obey its own time limit. HiGHS may hold
        # that against all its solves together.
        seconds = max(clock.remaining(), 0)
        self.highs.setOptionValue("time_limit", self.highs.getRunTime() + seconds)
        try:
            threading.Thread(target=self._run).start()
            self._has_thread = True
        except RuntimeError:
            # 0 accepts the number of threads that an earlier solve in this thread has fixed.
            self.highs.setOptionValue("threads", 0)
            self._stop_at = time.monotonic() + min(self._next_try, seconds)
            self._next_try *= 2
            self._run()

    def _run(self) -> None:
        """Run HiGHS until it ends or is stopped."""
        try:
            self.highs.run()
        finally:
            self._returned.set()

    def _look_in(self, event: Any) -> None:
        """Note the bound, wait during a pause, and say whether to stop. HiGHS calls this."""
        self._bound = min(self._bound, -event.data_out.mip_dual_bound)
        self._may_go_on.wait()
        event.interrupt(time.monotonic() >= self._stop_at)

    def _keep_solution(self, event: Any) -> None:
        """Keep a copy of a better solution. HiGHS calls this."""
        self.values = np.array(event.data_out.mip_solution)

    def _read_ending(self) -> None:
        """Find out why HiGHS has returned. Only a proof ends the solve, and never a time-out."""
        status = self.highs.getModelStatus()
        if status.name == "kOptimal":
            self.values = np.array(self.highs.getSolution().col_value)
            self._bound = -self.highs.getInfo().mip_dual_bound
            self.ended = True
        elif status.name == "kInfeasible":
            self._bound = -math.inf
            self.ended = True
        elif status.name in ("kTimeLimit", "kInterrupt"):
            clock.check()
            # Time is left, so the next call of `work` begins again.
            self._returned.clear()
            self._has_thread = False
        else:
            words = self.highs.modelStatusToString(status)
            raise SolverError(f"HiGHS found no optimum; it reported: {words}")
