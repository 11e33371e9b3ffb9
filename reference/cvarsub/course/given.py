"""The functions and oracles that the checks hand to a student's code.

Each has a `repr` that describes it, since a failure shows the input that caused it.

Words from other files:

- A `Matrix` has the chance that each set (the book's site) covers each item.
- An *element* is a set's number, and a `Selection` is a frozenset of elements.
- A `Failure` is raised to tell the student what is wrong. Its details are pairs of label and text.
- `written` writes a value as on paper.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from cvarsub.course import definitions
from cvarsub.course.draws import Matrix
from cvarsub.course.verdict import Failure, written
from cvarsub.paper.cuts import Cut
from cvarsub.paper.dcg import Iteration
from cvarsub.paper.problem import Oracle, Selection

MOST_PASSES = 25
"""A loop that makes this many passes is stopped. No test has over 16 feasible selections."""


def _subset(selection: Iterable[int], n: int) -> Selection:
    """Read the selection that a student's code asks about, and refuse any unknown element."""
    asked = frozenset(selection)
    # Between Python sets, `<=` means "is a subset of".
    if not asked <= frozenset(range(n)):
        raise ValueError(f"asked about {written(asked)}, but the sites are 0 to {n - 1}")
    return asked


class Table:
    """A set function, given by its values."""

    def __init__(self, n: int, values: Mapping[Selection, Any]) -> None:
        self.n = n
        self.values = values

    # This method lets a table be called like a function, as `f(selection)`.
    def __call__(self, selection: Iterable[int]) -> Any:
        return self.values[_subset(selection, self.n)]

    def __repr__(self) -> str:
        return ", ".join(f"{written(x)} → {value}" for x, value in self.values.items())


class Covering(Oracle):
    """The oracle of the number of items covered, less a fixed cost that can make it negative."""

    def __init__(self, a: Matrix, cost: int = 0) -> None:
        super().__init__(len(a))
        self._a = a
        self._cost = cost
        self._known: dict[tuple[Selection, Any], Any] = {}

    def cvar(self, selection: Selection, alpha: Any) -> Any:
        question = (_subset(selection, self.n), alpha)
        if not 0 < alpha <= 1:
            raise ValueError(f"alpha must lie in (0, 1], not {alpha}")
        if question not in self._known:
            self._known[question] = definitions.coverage_cvar(self._a, *question) - self._cost
        return self._known[question]

    def __repr__(self) -> str:
        less = f", less {self._cost}" if self._cost else ""
        return f"the CVaR of the number covered{less}, for a = {written(self._a)}"


class Piece:
    """A function that a student may call, with a description for a failure to show."""

    def __init__(self, function: Callable[..., Any], description: str = "") -> None:
        self.function = function
        self.description = description
        self.calls = 0

    # A piece can be called like its function. We count the calls, and pass the arguments on.
    def __call__(self, *arguments: Any, **named: Any) -> Any:
        self.calls += 1
        return self.function(*arguments, **named)

    def __repr__(self) -> str:
        return self.description


@dataclass(frozen=True)
class Parts:
    """The six functions that the exercise `all-together` joins."""

    coverage_cvar: Callable[..., Any]
    expectation_cut: Callable[..., Any]
    greedy_order: Callable[..., Any]
    lifted_cut: Callable[..., Any]
    solve_master: Callable[..., Any]
    algorithm_1: Callable[..., Any]

    def __repr__(self) -> str:
        return "the course's own six functions"


def algorithm_1(master: Any, cvar: Any, cuts_at: Any, epsilon: Any) -> Iterator[Iteration]:
    """Run the loop as the exercise `algorithm-1` words it, and yield a record of each pass."""
    cuts: list[Cut] = []
    seen: list[Selection] = []
    best: Selection = frozenset()
    lower = None
    for number in range(1, MOST_PASSES + 1):
        # The master gets a copy of the list, so it cannot change ours.
        selection, psi = master(list(cuts))
        value = cvar(selection)
        if lower is None or value > lower:
            best = selection
            lower = value
        done = psi - lower <= epsilon or selection in seen
        new_cuts = () if done else tuple(cuts_at(selection))
        yield Iteration(number, selection, psi, value, best, lower, psi, new_cuts)
        if done:
            return
        seen.append(selection)
        cuts.extend(new_cuts)
    raise Failure(f"The loop had not stopped after {MOST_PASSES} passes.")
