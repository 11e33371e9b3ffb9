"""§1, equations (1) and (2): how bad are the bad outcomes?

Z is a random reward, so larger is better and the risk lies in the *lower* tail. The risk level
α ∈ (0, 1] is the share of outcomes that count as bad. VaR_α says where that share ends, and
CVaR_α is the average over it. In the paper Z is σ(x̄), the reward of one selection.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import accumulate

from cvarsub.errors import InputError
from cvarsub.paper.arithmetic import Number, as_array, is_exact, rounding


@dataclass(frozen=True, init=False)
class Distribution:
    """A random variable with finitely many values.

    Build it from pairs (value, probability), or from a dict of them. Equal values are merged,
    impossible ones dropped, and the rest sorted, worst first.
    """

    values: tuple[Number, ...]
    probabilities: tuple[Number, ...]

    def __init__(self, atoms: Mapping[Number, Number] | Iterable[tuple[Number, Number]]) -> None:
        if isinstance(atoms, Mapping):
            atoms = atoms.items()
        pairs = as_array(list(atoms)).tolist()
        check_probabilities([probability for _, probability in pairs])
        mass: dict[Number, Number] = {}
        for value, probability in pairs:
            if not -math.inf < value < math.inf:
                raise InputError(f"an outcome must be a finite number, not {value}")
            if probability > 0:
                mass[value] = mass.get(value, 0) + probability
        object.__setattr__(self, "values", tuple(sorted(mass)))
        object.__setattr__(self, "probabilities", tuple(mass[value] for value in self.values))

    def __iter__(self) -> Iterator[tuple[Number, Number]]:
        return zip(self.values, self.probabilities, strict=True)

    def cdf(self) -> Iterator[tuple[Number, Number]]:
        """The pairs (z, P(Z ≤ z))."""
        return zip(self.values, accumulate(self.probabilities), strict=True)


def check_probabilities(probabilities: list[Number]) -> None:
    """Refuse numbers that are not the probabilities of a complete list of outcomes."""
    for probability in probabilities:
        if not 0 <= probability <= 1 + rounding(probability):  # NaN fails this too
            raise InputError(f"a probability must lie in [0, 1], not {probability}")
    total = sum(probabilities)
    if not -rounding(total) <= total - 1 <= rounding(total):
        raise InputError(f"the probabilities must sum to 1, not {total}")


def check_alpha(alpha: Number) -> None:
    """Refuse a risk level outside (0, 1]."""
    if not 0 < alpha <= 1:
        raise InputError(f"alpha must lie in (0, 1], not {alpha}")


def mean(z: Distribution) -> Number:
    """E[Z]."""
    return sum(value * probability for value, probability in z)


def upper_var(z: Distribution, alpha: Number) -> Number:
    """Equation (1), the upper α-quantile.

        max { η : P(Z ≥ η) ≥ 1 − α }  =  min { η : P(Z ≤ η) > α }

    At α = 1 every η qualifies, so there is no maximum and the answer is infinite.
    """
    check_alpha(alpha)
    if alpha == 1:
        return math.inf
    past = (value for value, below in z.cdf() if below > alpha and not _on_step(below, alpha))
    return next(past, z.values[-1])


def lower_var(z: Distribution, alpha: Number) -> Number:
    """The lower α-quantile, which the proof of Proposition 4 uses.

        min { η : P(Z ≤ η) ≥ α }

    Departure: the paper calls both quantiles VaR_α. They differ when α is exactly a step of
    the cdf: a fair coin at α = 1/2 has 0 here and 1 in (1). Both give the same CVaR. This is
    the one that results report, because it is finite at α = 1.
    """
    check_alpha(alpha)
    if alpha == 1:  # a cdf summed in floats may reach 1 too early, or never
        return z.values[-1]
    reached = (value for value, below in z.cdf() if below > alpha or _on_step(below, alpha))
    return next(reached, z.values[-1])


def _on_step(below: Number, alpha: Number) -> bool:
    """Whether P(Z ≤ η) = α. In floats 0.7 + 0.1 falls short of 0.8, so allow for rounding."""
    if is_exact(below, alpha):
        return below == alpha
    return math.isclose(below, alpha, rel_tol=1e-13)  # the last 3 of a float's 16 digits


def cvar_objective(z: Distribution, alpha: Number, eta: Number) -> Number:
    """The function of η that (2) maximizes.

    η − (1/α) E[(η − Z)₊]
    """
    shortfall = sum(probability * max(eta - value, 0) for value, probability in z)
    return eta - shortfall / alpha


def cvar(z: Distribution, alpha: Number) -> Number:
    """Equation (2).

    CVaR_α(Z) = max { η − (1/α) E[(η − Z)₊] : η ∈ ℝ }
    """
    # Just right of η the objective has the slope 1 − P(Z ≤ η)/α. So it rises until the cdf
    # reaches α, and never rises again: the maximum is at VaR_α.
    return cvar_objective(z, alpha, eta=lower_var(z, alpha))


def tail(z: Distribution, alpha: Number) -> list[tuple[Number, Number]]:
    """The worst α of the outcomes, as pairs (value, the part of its probability that counts).

    The parts sum to α, and CVaR_α(Z) = (1/α) Σ value · part.

    Departure: the paper describes CVaR_α as E[Z | Z ≤ VaR_α]. That takes all of the probability
    at VaR_α, which may be more than α has room for. Two fair coins at α = 1/2 would give 2/3,
    where (2) gives 1/2. Here the last value is split.
    """
    var = lower_var(z, alpha)
    whole = [(value, probability) for value, probability in z if value < var]
    room = alpha - sum(probability for _, probability in whole)
    return [*whole, (var, max(room, 0))]
