"""This module lets methods that only maximize work on losses too.

A loss goes in as its negative, which is a reward, and is negated again on the way out. An oracle,
a `Problem` and a `Ledger` always hold rewards. A `Result` and an `Evaluation` hold the user's own
numbers. A `Sign` converts between the two, and the same call serves in both directions.
"""

from dataclasses import dataclass, replace
from typing import Any, TypeVar

from cvarsub.paper.cuts import Cut
from cvarsub.paper.dcg import Iteration
from cvarsub.paper.risk import Distribution

T = TypeVar("T")


class Floor(Cut):
    """A cut on a loss is a floor, not a ceiling: ψ ≥ constant + Σ_j coefficients[j] · x_j."""


@dataclass(frozen=True)
class Sign:
    """A sign negates what it is given if the data are losses, and otherwise changes nothing."""

    minimize: bool = False

    def __call__(self, thing: T) -> T:
        """Convert a number, an array, a distribution, a cut or an iteration. None stays None."""
        if not self.minimize or thing is None:
            return thing
        negated: T = _negated(thing)
        return negated

    def bounds(self, lower: T, upper: T) -> tuple[T, T]:
        """Convert a lower and an upper bound. Negating them makes them change places."""
        if self.minimize:
            return self(upper), self(lower)
        return lower, upper

    def word(self, for_rewards: str, for_losses: str) -> str:
        """Return whichever of the two words applies to the data."""
        return for_losses if self.minimize else for_rewards


REWARDS = Sign()
"""This is the sign of data that are rewards already. It changes nothing."""


def _negated(thing: Any) -> Any:
    """Return the same thing with every reward in it turned into a loss, or the reverse."""
    if isinstance(thing, Distribution):
        return Distribution((_negated(value), probability) for value, probability in thing)
    if isinstance(thing, Cut):
        return _negated_cut(thing)
    if isinstance(thing, Iteration):
        return _negated_iteration(thing)
    return 0 - thing  # Writing -thing would turn 0.0 into -0.0.


def _negated_cut(cut: Cut) -> Cut:
    """Turn a ceiling on the reward into a floor under the loss, or the reverse."""
    opposite = Cut if isinstance(cut, Floor) else Floor
    coefficients = {j: _negated(coefficient) for j, coefficient in cut.coefficients.items()}
    return opposite(cut.family, _negated(cut.constant), coefficients)


def _negated_iteration(step: Iteration) -> Iteration:
    """Negate every number of an iteration. Its two bounds change places."""
    return replace(
        step,
        psi=_negated(step.psi),
        cvar=_negated(step.cvar),
        lower_bound=_negated(step.upper_bound),
        upper_bound=_negated(step.lower_bound),
        cuts=tuple(_negated_cut(cut) for cut in step.cuts),
    )
