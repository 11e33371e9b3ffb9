"""§1, equation (3): risk-averse submodular maximization (RASM).

    max { CVaR_α(σ(x)) : x ∈ 𝒳 }

A selection X ⊆ V earns the random reward σ(X). In every outcome, σ is nondecreasing and
submodular in X. The method never looks at σ itself. It sees two things: an *oracle* that
answers "what is the CVaR of this selection?", and the *feasible set* 𝒳.
"""

import math
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeAlias

from cvarsub import clock
from cvarsub.errors import InputError
from cvarsub.paper import risk
from cvarsub.paper.arithmetic import Number, as_fraction

Selection: TypeAlias = frozenset[int]
"""The set X. The paper's binary vector x is the same thing: x_j = 1 exactly when j ∈ X."""

Sense: TypeAlias = Literal["<=", ">=", "="]

LISTING_LIMIT = 20_000
"""The most selections that `FeasibleSet.selections` lists, unless told otherwise.

Exact work goes through the whole list again and again, so a much longer one would seem to hang.
"""


class Oracle(ABC):
    """Answers CVaR_α(σ(X)) for selections from V = {0, …, n − 1}.

    To plug in a problem of your own, subclass this and write `cvar`, or subclass
    `DistributionOracle` and write `distribution`. σ must be nondecreasing and submodular in
    every outcome. It may be negative, and σ(∅) need not be 0.
    """

    def __init__(self, n: int) -> None:
        self.n = n

    @property
    def ground_set(self) -> Selection:
        """The ground set V, which holds every element that could be chosen."""
        return frozenset(range(self.n))

    @abstractmethod
    def cvar(self, selection: Selection, alpha: Number) -> Number:
        """Return CVaR_α(σ(X)), for any X ⊆ V, feasible or not, and any α ∈ (0, 1]."""

    def cvar_batch(self, selections: Sequence[Selection], alpha: Number) -> list[Number]:
        """Return the `cvar` of each selection. Override this where many at once are cheaper."""
        values = []
        for selection in selections:
            clock.check()
            values.append(self.cvar(selection, alpha))
        return values

    def cvar_with_each(
        self, selection: Selection, candidates: Iterable[int], alpha: Number
    ) -> dict[int, Number]:
        """Map each candidate j ∉ X to CVaR_α(σ(x + e_j)), in rising order of j."""
        order = sorted(candidates)
        values = self.cvar_batch([selection | {j} for j in order], alpha)
        return dict(zip(order, values, strict=True))


def check_answer(value: Number) -> None:
    """Refuse an oracle's answer that is infinite or NaN."""
    if not math.isfinite(value):
        raise InputError(f"the oracle must give finite numbers, not {value}")


class DistributionOracle(Oracle):
    """An oracle that knows the whole distribution of σ(X), and so its VaR too."""

    @abstractmethod
    def distribution(self, selection: Selection) -> risk.Distribution:
        """Return the distribution of σ(X)."""

    def cvar(self, selection: Selection, alpha: Number) -> Number:
        return risk.cvar(self.distribution(selection), alpha)


@dataclass(frozen=True, init=False)
class Constraint:
    """Σ_j coefficients[j] · x_j  (≤, ≥ or =)  bound.

    The numbers are kept as fractions, so that costs of 0.1 and 0.2 fit a budget of 0.3.
    """

    coefficients: Mapping[int, Fraction]
    sense: Sense
    bound: Fraction

    def __init__(self, coefficients: Mapping[int, Number], sense: Sense, bound: Number) -> None:
        if sense not in ("<=", ">=", "="):
            raise InputError(f"a constraint's sense is <=, >= or =, not {sense!r}")
        exact = {j: as_fraction(a) for j, a in coefficients.items()}
        nonzero = {j: a for j, a in exact.items() if a != 0}
        # A frozen dataclass refuses plain assignment, even here.
        object.__setattr__(self, "coefficients", nonzero)
        object.__setattr__(self, "sense", sense)
        object.__setattr__(self, "bound", as_fraction(bound))

    def rows(self) -> list["Row"]:
        """Write the constraint with ≤ alone. A ≥ is negated, and an = is both a ≤ and a ≥."""
        rows = []
        if self.sense in ("<=", "="):
            rows.append((dict(self.coefficients), self.bound))
        if self.sense in (">=", "="):
            negated = {j: -a for j, a in self.coefficients.items()}
            rows.append((negated, -self.bound))
        return rows


Row: TypeAlias = tuple[dict[int, Fraction], Fraction]
"""The pair (a, b) of an inequality a·x ≤ b."""


class FeasibleSet:
    """𝒳: the binary vectors of length n that satisfy some linear constraints."""

    def __init__(self, n: int, constraints: Iterable[Constraint] = ()) -> None:
        self.n = n
        self.constraints = tuple(constraints)
        self.rows: list[Row] = []
        for constraint in self.constraints:
            self.rows += constraint.rows()
        for a, _ in self.rows:
            for j in a:
                if j not in range(n):
                    raise InputError(f"a constraint uses {j!r}, but the sets are 0 to {n - 1}")

    @classmethod
    def at_most(cls, n: int, k: int, also: Iterable[Constraint] = ()) -> "FeasibleSet":
        """Make the common case, Σ_j x_j ≤ k, with any further constraints in `also`."""
        cardinality = Constraint(dict.fromkeys(range(n), 1), "<=", k)
        return cls(n, [cardinality, *also])

    def __contains__(self, selection: Selection) -> bool:
        for a, b in self.rows:
            left_side = sum(a.get(j, 0) for j in selection)
            if left_side > b:
                return False
        return True

    def selections(self, limit: int = LISTING_LIMIT) -> list[Selection]:
        """List every member of 𝒳, the smaller first. Only small instances allow this.

        This is breadth-first search. A selection grows by elements in rising order, and carries the
        *slack* b − a·x of each row along. It is in 𝒳 if no slack is negative.
        """
        refunds = self._refunds()
        members = []
        empty: Selection = frozenset()
        queue = deque([(empty, [b for _, b in self.rows])])
        seen = 1
        while queue:
            clock.check()
            selection, slacks = queue.popleft()
            if all(slack >= 0 for slack in slacks):
                members.append(selection)
            for j in range(max(selection, default=-1) + 1, self.n):
                left = self._slacks_after(j, slacks)
                # A broken row is no reason to stop, if later elements could still mend it.
                if all(slack + refund >= 0 for slack, refund in zip(left, refunds[j], strict=True)):
                    queue.append((selection | {j}, left))
                    seen += 1
            if seen > limit:
                raise InputError(
                    f"too large to list: exact work goes through at most {limit:,} selections, "
                    "and these constraints leave more"
                )
        return members

    def _slacks_after(self, j: int, slacks: list[Fraction]) -> list[Fraction]:
        """Return what is left of each row's slack once element j is added."""
        return [slack - a.get(j, 0) for slack, (a, _) in zip(slacks, self.rows, strict=True)]

    def _refunds(self) -> list[list[Fraction]]:
        """For each element j, find the most slack that the elements after j can give each row.

        An element gives slack back where its coefficient is negative.
        """
        refunds = [[Fraction(0)] * len(self.rows) for _ in range(self.n)]
        for j in reversed(range(self.n - 1)):
            for row, (a, _) in enumerate(self.rows):
                from_next = max(-a.get(j + 1, 0), 0)
                refunds[j][row] = from_next + refunds[j + 1][row]
        return refunds


@dataclass(frozen=True)
class Problem:
    """Problem (3): maximize the oracle's CVaR_α over the feasible set."""

    oracle: Oracle
    feasible: FeasibleSet
    alpha: Number

    def __post_init__(self) -> None:
        risk.check_alpha(self.alpha)
        if self.oracle.n != self.feasible.n:
            raise InputError(
                f"the oracle has {self.oracle.n} sets, but the feasible set has {self.feasible.n}"
            )
