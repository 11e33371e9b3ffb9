"""§1, inequality (4) and Observation 1: diminishing returns, and what is left of them in CVaR.

A set function f is *nondecreasing* if adding an element never lowers it, and *submodular* if
an element adds no more to a larger set than to a smaller one:

    f(S ∪ {j}) − f(S)  ≥  f(T ∪ {j}) − f(T)        for S ⊆ T and j ∉ T.

σ has both properties in every outcome. CVaR_α(σ(·)) keeps the first, but for α < 1 it can lose
the second. Take one item, and two sets that each cover it with probability 1 − α. Either set
alone is worth 0, and the two together 1 − α: the second set adds more than the first did.
"""

from collections.abc import Callable
from typing import TypeAlias

from cvarsub.paper.arithmetic import Number
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import Oracle, Selection

SetFunction: TypeAlias = Callable[[Selection], Number]


def gain(f: SetFunction, selection: Selection, j: int) -> Number:
    """What j adds to S: f(S ∪ {j}) − f(S)."""
    return f(selection | {j}) - f(selection)


def submodular_inequality(f: SetFunction, ground_set: Selection, selection: Selection) -> Cut:
    """Inequality (4), valid for every S when f is nondecreasing and submodular.

    f(x) ≤ f(S) + Σ_{j ∉ S} (f(S ∪ {j}) − f(S)) x_j
    """
    # f(X) ≤ f(S ∪ X), because f is nondecreasing. Now build S ∪ X from S, one element at a
    # time. Each adds at most what it would add to S alone, because f is submodular.
    gains = {j: gain(f, selection, j) for j in sorted(ground_set - selection)}
    return Cut("submodular", f(selection), gains)


def cvar_function(oracle: Oracle, alpha: Number) -> SetFunction:
    """X ↦ CVaR_α(σ(X)). By Observation 1(ii), it rises with α at every X.

    In (2), a larger α puts a smaller weight 1/α on the shortfall, which is never negative. So
    the objective rises at every η, and its maximum with it.
    """
    return lambda selection: oracle.cvar(selection, alpha)


def mean_function(oracle: Oracle) -> SetFunction:
    """X ↦ CVaR_1(σ(X)). By Observation 1(i), it is E[σ(X)], and it is submodular.

    The worst 100 % of the outcomes are all of them, so CVaR_1 is the mean. The inequality that
    defines submodularity holds in every outcome, so it holds on average.

    With (ii), the mean is a submodular function that lies above CVaR_α. Cut (7) rests on this.
    """
    return cvar_function(oracle, 1)
