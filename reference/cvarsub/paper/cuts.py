"""§2, inequality (7), and §3, inequality (15): optimality cuts.

A cut is a linear ceiling on CVaR, written at an *incumbent* selection x̄:

    ψ ≤ constant + Σ_j coefficient_j · x_j

It is *valid* if its right side is at least CVaR_α(σ(x)) at every x ∈ 𝒳, and *tight* if the two
are equal at x̄. Every cut in the paper has the constant CVaR_α(σ(x̄)) and no term for the members
of X̄, which makes it tight. The families differ in what they allow for an element outside X̄:
the less, the stronger the cut.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from cvarsub.paper.arithmetic import Number
from cvarsub.paper.problem import Oracle, Selection


@dataclass(frozen=True)
class Cut:
    """ψ ≤ constant + Σ_j coefficients[j] · x_j. An element that is not listed has no term."""

    family: str
    constant: Number
    coefficients: Mapping[int, Number]

    def at(self, selection: Selection) -> Number:
        """The right side at x: the most that this cut lets ψ be there."""
        return self.constant + sum(self.coefficients.get(j, 0) for j in sorted(selection))


CutFamily: TypeAlias = Callable[[Oracle, Selection, Number], Cut]
"""Makes a valid, tight cut from the oracle, the incumbent x̄ and α."""


def expectation_cut(oracle: Oracle, incumbent: Selection, alpha: Number) -> Cut:
    """Inequality (7), valid by Proposition 1.

        ψ ≤ CVaR_α(x̄) + Σ_{j ∉ X̄} (CVaR_1(x̄ + e_j) − CVaR_α(x̄)) x_j

    The proof, for an x̂ that has t ≥ 1 elements j outside X̄; the sums run over those:

        CVaR_α(x̂) ≤ CVaR_1(x̂)                                       (8a)  Observation 1(ii)
                  ≤ CVaR_1(x̄) + Σ (CVaR_1(x̄ + e_j) − CVaR_1(x̄))     (8b)  (4), Observation 1(i)
                  = Σ CVaR_1(x̄ + e_j) − (t − 1) CVaR_1(x̄)           (8c)
                  ≤ Σ CVaR_1(x̄ + e_j) − (t − 1) CVaR_α(x̄)           (8d)  Observation 1(ii)
                  = Σ CVaR_1(x̄ + e_j) − t CVaR_α(x̄) + CVaR_α(x̄)     (8e)
                  = CVaR_α(x̄) + Σ (CVaR_1(x̄ + e_j) − CVaR_α(x̄))     (8f)
    """
    # That leaves t = 0. No subset of X̄ beats X̄, as CVaR is monotone, so the constant is enough.
    at_incumbent = oracle.cvar(incumbent, alpha)
    # CVaR_α is not submodular, so its own gains could promise too little. The mean, CVaR_1,
    # is submodular and lies above it: its gains are safe.
    means = oracle.cvar_with_each(incumbent, oracle.ground_set - incumbent, 1)
    return Cut("expectation", at_incumbent, {j: means[j] - at_incumbent for j in means})


def lshaped_cut(oracle: Oracle, incumbent: Selection, alpha: Number) -> Cut:
    """Inequality (15), Laporte and Louveaux's L-shaped cut: the paper's baseline.

    ψ ≤ CVaR_α(x̄) + Σ_{j ∉ X̄} (CVaR_1(V) − CVaR_α(x̄)) x_j
    """
    at_incumbent = oracle.cvar(incumbent, alpha)
    # One step outside X̄ lifts the ceiling to the mean with everything chosen, which nothing
    # exceeds. So the cut is valid, but it tells us only about the subsets of X̄.
    # Departure: the text after (15) names this bound CVaR_1(σ(x̄)), and later CVaR_α(σ(V)).
    # We follow the displayed formula, CVaR_1(σ(V)).
    jump = oracle.cvar(oracle.ground_set, 1) - at_incumbent
    return Cut("lshaped", at_incumbent, dict.fromkeys(sorted(oracle.ground_set - incumbent), jump))
