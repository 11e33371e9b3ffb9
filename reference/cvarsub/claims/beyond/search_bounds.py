"""These checks set the search's bounds on CVaR against the true values of small instances.

The search sees a problem through a *model*, and keeps a selection as a *state*, which is one row of
numbers. `aim` tells the model about the best selection so far. `screen` then bounds the CVaR of a
state, and `linear` gives a bound that is linear in the sets still to be added. That bound is taken
at an *anchor*, which is another state.

The bounds of RASC take logarithms, so they exist only in floats. Each float is read as the
fraction that it is, and is allowed `ROUNDING`. The other side is always exact.

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.

These words come from elsewhere:

    Comparison     states `left relation right`. It is only yielded here; the caller tests it.
    at             names the values at which a comparison is made, to be printed if it fails.
    case           is an instance small enough to check. `case.selections` are its feasible ones.
    levels(cases)  yields each case with each of its risk levels α.
    case.cvar      is the true CVaR, worked out from the definition.
    case.oracle    is the code under test, so `oracle.cvar` is an answer that may be wrong.
    ground_set     is V, the set of all the sites.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np
import sympy

from cvarsub import definitions
from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.claims.machinery.cases import Case, coverage_case, running_example
from cvarsub.claims.machinery.exhaustive import Comparison, levels
from cvarsub.methods.ledger import Ledger
from cvarsub.methods.search import relaxation
from cvarsub.methods.search.coverage import Coverage
from cvarsub.methods.search.model import Model
from cvarsub.methods.search.record import Record
from cvarsub.methods.search.rules import Rules
from cvarsub.methods.search.table import Table
from cvarsub.paper.arithmetic import Array, Number
from cvarsub.paper.problem import Constraint, FeasibleSet, Selection
from cvarsub.paper.rasc import CoverageOracle, count_probabilities

ROUNDING = Fraction(1, 10**12)
"""A float has about 16 digits. This leaves room for the errors of a short calculation."""


def rounded_up(bound: Number) -> Fraction:
    """Return a bound as a fraction. If it is a float, it gets `ROUNDING` more."""
    if isinstance(bound, float):
        return Fraction(bound) + ROUNDING
    return Fraction(bound)


def binomials() -> Case:
    """Make sets that give binomial counts of twelve items, where the entropic bound is lowest."""
    a = [["1/2"] * 12, ["1/5"] * 12, ["1"] * 3 + ["0"] * 9, ["0"] * 8 + ["9/10"] * 4]
    return coverage_case("binomials", a, k=2, alphas=["1/20", "1/2"])


def largest_size(case: Case) -> int:
    """Count the sets in the largest feasible selection."""
    return max(len(x) for x in case.selections)


def budget() -> Case:
    """Give the running example's sirens costs, and add a rule that asks for Dock or Farm."""
    costs = Constraint({0: 2, 1: 1, 2: 1, 3: 3, 4: 4}, "<=", 6)
    dock_or_farm = Constraint({1: 1, 2: 1}, ">=", 1)
    instance = replace(running_example().instance, title="budget")
    return Case(instance, FeasibleSet(5, [costs, dock_or_farm]), [Fraction(1, 4), Fraction(1)])


def model_of(case: Case, alpha: Fraction, k: int) -> Model:
    """Make the search's model of a case: a table in fractions, or a coverage matrix in floats."""
    if isinstance(case.oracle, CoverageOracle):
        return Coverage(case.oracle.a.astype(float), k, float(alpha))
    assert isinstance(case.oracle, ScenarioTable)
    return Table(case.oracle, alpha)


def states_of(model: Model, selections: Sequence[Selection]) -> Array:
    """Build the state of each selection, one set at a time, as the search does."""
    states = np.tile(model.empty, (len(selections), 1))
    for row, selection in enumerate(selections):
        for j in selection:
            states[row] = model.extend(states[row], np.array(j))
    return states


def utopia(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test that no k sets beat utopia.

    *Utopia* is the state in which each item has its own best k sets.
    """
    for case, alpha in levels(cases):
        n = case.oracle.n
        model = model_of(case, alpha, n)
        for k in range(n + 1):
            state = model.utopia(model.empty, np.arange(n), k)
            bound = rounded_up(_value(model, state, alpha))
            small_enough = [x for x in case.subsets if len(x) <= k]
            for x in small_enough:
                at = {"α": alpha, "k": k, "x": x}
                yield Comparison(
                    "CVaR_α(x) ≤ utopia's", case.cvar(x, alpha), "≤", bound, case=case, at=at
                )


def _value(model: Model, state: Array, alpha: Fraction) -> Number:
    """Find the CVaR of a state."""
    if isinstance(model, Table):  # Its own `values` works only in floats.
        outcomes = zip(model.table.totals(state), model.chances, strict=True)
        return definitions.cvar(outcomes, alpha)
    # `[None]` makes a batch of one state.
    return float(model.values(state[None])[0])


def entropic(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test the entropic bound.

    Each feasible selection in turn is taken as the best so far. The bound must then hold at each
    selection that is as good.
    """
    for case, alpha in levels(cases):
        for row, best in enumerate(case.selections):
            lower = case.cvar(best, alpha)
            model = model_of(case, alpha, largest_size(case))
            states = states_of(model, case.selections)
            model.aim(states[row], float(lower))
            bounds = [rounded_up(bound) for bound in model.screen(states).tolist()]
            for x, bound in zip(case.selections, bounds, strict=True):
                truth = case.cvar(x, alpha)
                if truth >= lower:
                    at = {"α": alpha, "x̄": best, "x": x}
                    yield Comparison("CVaR_α(x) ≤ the bound", truth, "≤", bound, case=case, at=at)


def two_items(m: int = 5) -> Iterator[Comparison]:
    """Yield comparisons to test that q_1 and q_2 act only by their sum and product.

    The proof turns on this step.

    Here q_i is the chance that item i is missed. An expression that is affine in q_1 + q_2 and
    q_1 q_2 is fixed by its values at (0, 0), (1, 0) and (1, 1). We rebuild each expression from
    those three values, and yield comparisons to test that we get it back.
    """
    q = np.array(sympy.symbols(f"q1:{m + 1}"))
    gamma = sympy.Symbol("gamma")
    expressions = {f"A({m}, {c})": p for c, p in enumerate(count_probabilities(q))}
    expressions["Π(1 + γq)"] = (1 + gamma * q).prod()
    for name, expression in expressions.items():
        neither = expression.subs({q[0]: 0, q[1]: 0})
        one = expression.subs({q[0]: 1, q[1]: 0})
        both = expression.subs({q[0]: 1, q[1]: 1})
        by_sum = one - neither
        by_product = both - 2 * one + neither
        rebuilt = neither + by_sum * (q[0] + q[1]) + by_product * q[0] * q[1]
        difference = sympy.expand(expression - rebuilt)
        yield Comparison(f"{name} is affine in q1 + q2 and q1·q2", difference, "=", 0)


def _values_to_bound(case: Case, alpha: Fraction, model: Model, states: Array) -> list[Fraction]:
    """List what the linear bound must reach at each subset, whose states are given.

    That is its CVaR. In RASC the claim is stronger, and it must reach the entropic bound too.
    """
    cvars = [case.cvar(x, alpha) for x in case.subsets]
    if not case.is_coverage:
        return cvars
    bounds = model.screen(states).tolist()
    return [max(cvar, Fraction(bound)) for cvar, bound in zip(cvars, bounds, strict=True)]


def _linear_on(case: Case, alpha: Fraction) -> Iterator[Comparison]:
    """Yield comparisons to test the linear bound at each X and X ∪ Y, with three anchors."""
    n = case.oracle.n
    subsets = case.subsets
    model = model_of(case, alpha, n)
    states = states_of(model, subsets)
    model.aim(states[1], 0.0)  # No count is below 0, so the bound holds for all selections.
    values = dict(zip(subsets, _values_to_bound(case, alpha, model, states), strict=True))
    # `~` turns each entry over, so a site is free if x does not have it.
    free = np.array([~mask(x, n) for x in subsets])
    of_everything = np.tile(states[-1], (len(states), 1))
    anchors = {"X": states, "V": of_everything, "between": (states + of_everything) / 2}
    for name, anchor in anchors.items():
        constants, gains = model.linear(states, anchor, free)
        for x, constant, gain in zip(subsets, constants.tolist(), gains.tolist(), strict=True):
            supersets = [y for y in subsets if x <= y]
            for y in supersets:
                at = {"α": alpha, "X": x, "anchor": name, "X ∪ Y": y}
                bound = rounded_up(constant + sum(gain[j] for j in y - x))
                yield Comparison(
                    "the value ≤ the linear bound", values[y], "≤", bound, case=case, at=at
                )


def mask(selection: Selection, n: int) -> Array:
    """Say for each of the n sets whether it is in the selection."""
    return np.array([j in selection for j in range(n)])


def linear(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test the linear bound on every case, at each of its risk levels."""
    for case, alpha in levels(cases):
        yield from _linear_on(case, alpha)


def _mixtures(case: Case, alpha: Fraction, bounds: Array, rules: Rules) -> Iterator[Comparison]:
    """Yield comparisons to test mixtures of two linear bounds, with prices on the rules.

    Each mixture must hold at every feasible selection.

    Each row of `bounds` is one bound: its gains, and then its constant.
    """
    slacks = relaxation.slacks_of(rules)
    # A solver may hand back a share or a price below 0, so we try those too.
    for share, price in product((-1, 0, 1, 9), (-1, 0, 1)):
        mix = np.array([1, share])
        prices = np.full(len(slacks), price)
        constant, gains = relaxation.mixture(bounds, mix, slacks, prices)
        for x in case.selections:
            at = {"α": alpha, "mixture": f"1 to {share}", "price": price, "x": x}
            bound = rounded_up(constant + float(gains[sorted(x)].sum()))
            yield Comparison(
                "CVaR_α(x) ≤ the mixture", case.cvar(x, alpha), "≤", bound, case=case, at=at
            )


def _program(case: Case, alpha: Fraction, model: Model, rules: Rules) -> Iterator[Comparison]:
    """Yield comparisons to test the root's upper bound, and its ceiling for each set.

    Both come from a linear program.
    """
    what = "CVaR_α(x) ≤ the program's bounds"
    record = Record(case.problem(alpha), model, 0, Ledger("search"))
    all_free = np.ones(case.oracle.n, bool)
    ceilings = relaxation.relax(model, rules, record, all_free).ceilings
    upper = float(record.ledger.upper)
    for x in case.selections:
        lowest = float(ceilings[sorted(x)].min(initial=upper))
        if lowest < np.inf:
            at = {"α": alpha, "x": x}
            yield Comparison(what, case.cvar(x, alpha), "≤", rounded_up(lowest), case=case, at=at)


def root(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test the search's bounds at its root, where nothing is chosen."""
    for case, alpha in levels(cases):
        rules = Rules(case.feasible)
        model = model_of(case, alpha, rules.limit)
        # Make two linear bounds at the root: one anchored at nothing, and one at everything.
        anchors = states_of(model, [frozenset(), case.oracle.ground_set])
        model.aim(anchors.mean(axis=0), 0.0)
        at_root = states_of(model, [frozenset(), frozenset()])
        all_free = np.ones((2, case.oracle.n), bool)
        constants, gains = model.linear(at_root, anchors, all_free)
        yield from _mixtures(case, alpha, np.column_stack([gains, constants]), rules)
        yield from _program(case, alpha, model, rules)
