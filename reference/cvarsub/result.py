"""What the public functions return, and its form in JSON.

Inside the package every problem is a maximum, so losses are negated there. Here every figure has
the user's sign again, and a selection has the user's names for its sets.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from cvarsub.inputs.instance import Instance
from cvarsub.inputs.numerals import to_json
from cvarsub.methods.ledger import Status
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.cuts import Cut
from cvarsub.paper.dcg import Iteration
from cvarsub.paper.problem import Problem
from cvarsub.paper.risk import Distribution


@dataclass(frozen=True)
class Evaluation:
    """The risk of one selection."""

    selection: tuple[str, ...]
    """The names of its sets."""
    alpha: Number
    cvar: Number
    var: Number | None
    """Where the tail ends, as in `Result`. None if the oracle gives no distribution."""
    expected: Number
    distribution: Distribution | None = field(repr=False)
    instance: Instance = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """Return the object that `cvarsub evaluate --json` prints."""
        pairs = None
        if self.distribution is not None:
            pairs = [[to_json(value), to_json(chance)] for value, chance in self.distribution]
        return {
            "selection": list(self.selection),
            "alpha": to_json(self.alpha),
            "cvar": to_json(self.cvar),
            "var": to_json(self.var),
            "expected": to_json(self.expected),
            "distribution": pairs,
            "source": self.instance.to_dict(),
        }


@dataclass(frozen=True)
class Result:
    """The outcome of a run. What is unknown is None."""

    status: Status
    """`optimal` means that the bounds met, to within ε."""
    method: str
    """The method that ran. If another helped it, their names are joined by `+`."""
    selection: tuple[str, ...] | None
    """The names of the best sets found."""
    indices: tuple[int, ...] | None
    """Their positions, from 0."""
    cvar: Number | None
    var: Number | None
    """Where the tail ends: the lower α-quantile of a reward."""
    expected: Number | None
    lower_bound: Number | None
    upper_bound: Number | None
    """The optimum lies between the two bounds, for rewards and for losses alike."""
    iterations: int
    cuts: int
    nodes: int | None
    seconds: float
    distribution: Distribution | None = field(repr=False)
    steps: tuple[Iteration, ...] = field(repr=False)
    """Algorithm 1's iterations, if the method is `dcg`."""
    instance: Instance = field(repr=False)
    problem: Problem = field(repr=False)
    """The problem as the methods see it. Losses are negated, so that it is always a maximum."""
    solver: str | None = None
    """The solver that ran, if the method uses one."""
    best_mean_proved: bool | None = None
    """Whether it is proved that no optimum has a better mean. None unless `auto` found one."""
    notes: tuple[str, ...] = ()
    """What the reader should know before acting on the answer."""

    @property
    def alpha(self) -> Number:
        """The risk level."""
        return self.problem.alpha

    def to_dict(self, steps: bool = False) -> dict[str, Any]:
        """Return the object that `cvarsub solve --json` prints, or with `steps` that of `trace`."""
        record: dict[str, Any] = {
            "status": self.status,
            "method": self.method,
            "solver": self.solver,
            "selection": None if self.selection is None else list(self.selection),
            "alpha": to_json(self.alpha),
            "cvar": to_json(self.cvar),
            "var": to_json(self.var),
            "expected": to_json(self.expected),
            "lower_bound": to_json(self.lower_bound),
            "upper_bound": to_json(self.upper_bound),
            "iterations": self.iterations,
            "cuts": self.cuts,
            "nodes": self.nodes,
            "seconds": self.seconds,
            "best_mean_proved": self.best_mean_proved,
            "notes": list(self.notes),
            "source": self.instance.to_dict(),
        }
        if steps:
            record["steps"] = [step_to_dict(step, self.instance) for step in self.steps]
        return record


@dataclass(frozen=True)
class Point(Result):
    """One result of a frontier."""

    k: int | None = None
    """The limit on the number of sets; None if only a budget or constraints limit them."""

    def to_dict(self, steps: bool = False) -> dict[str, Any]:
        """Return this point's entry in the `points` of `cvarsub frontier --json`."""
        return {"k": self.k, **super().to_dict(steps)}


@dataclass(frozen=True)
class Frontier:
    """The optimum for each k and α. Iterate over it to get its points."""

    points: tuple[Point, ...]
    """For each α in the order given, k rises. Ctrl-C leaves out those not yet begun."""
    instance: Instance = field(repr=False)

    def __iter__(self) -> Iterator[Point]:
        return iter(self.points)

    def __len__(self) -> int:
        return len(self.points)

    def by_alpha(self) -> dict[Number, list[Point]]:
        """Group the points by their risk level."""
        groups: dict[Number, list[Point]] = {}
        for point in self:
            groups.setdefault(point.alpha, []).append(point)
        return groups

    def to_dict(self) -> dict[str, Any]:
        """Return the object that `cvarsub frontier --json` prints."""
        return {"points": [point.to_dict() for point in self], "source": self.instance.to_dict()}


def step_to_dict(step: Iteration, instance: Instance) -> dict[str, Any]:
    """Return one iteration's entry in the `steps` of `cvarsub trace --json`."""
    return {
        "selection": list(instance.named(step.selection)),
        "psi": to_json(step.psi),
        "cvar": to_json(step.cvar),
        "lower_bound": to_json(step.lower_bound),
        "upper_bound": to_json(step.upper_bound),
        "cuts": [cut_to_dict(cut, instance) for cut in step.cuts],
    }


def cut_to_dict(cut: Cut, instance: Instance) -> dict[str, Any]:
    """Return a cut in JSON's form. The incumbent's own sets have no term, and are not listed."""
    return {
        "family": cut.family,
        "constant": to_json(cut.constant),
        "coefficients": {instance.names[j]: to_json(c) for j, c in cut.coefficients.items()},
    }
