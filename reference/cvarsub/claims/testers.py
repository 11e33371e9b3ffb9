"""Test an inequality or a set function of your own, and get the smallest counterexample.

A *layer* is all the feasible selections of one size. The testers of cuts go through the layers
from the smallest up, so the first counterexample that they find has the fewest sets.

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.

These words come from elsewhere:

    cut.at(x)  is the right side of a cut at the selection x.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from itertools import combinations, groupby, islice
from numbers import Integral, Real
from typing import Any

import numpy as np

from cvarsub.claims.machinery.cases import any_sets_unless
from cvarsub.definitions import subsets
from cvarsub.errors import InputError
from cvarsub.inputs import numerals, posing
from cvarsub.inputs.instance import Instance
from cvarsub.inputs.sources import Source, load
from cvarsub.paper.arithmetic import Number, as_fraction, is_exact, rounding
from cvarsub.paper.cuts import Cut, CutFamily
from cvarsub.paper.problem import Problem, Selection

ELEMENT_LIMIT = 14
"""The most elements of a set function. It is called on every subset."""

FAMILY_LIMIT = 500
"""The most feasible selections for `check_family`. It tries every pair of them."""


@dataclass(frozen=True)
class Counterexample:
    """This is a case in which `left` ≤ `right` is needed, and fails."""

    sets: Mapping[str, tuple[Any, ...]]
    """The sets of the case, under the letters that `text` uses."""
    left: Number
    right: Number
    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Report:
    """A report says what a test found. In an `if`, it counts as true when the test passed."""

    checked: int
    """How many cases were tried."""
    counterexample: Counterexample | None = None

    def __bool__(self) -> bool:
        return self.counterexample is None

    def __str__(self) -> str:
        if self.counterexample is not None:
            return f"fails: {self.counterexample}"
        if self.checked == 1:
            return "holds in the 1 case"
        return f"holds in all {self.checked:,} cases"


def check_inequality(
    source: Source,
    constant: Number | str | Cut,
    coefficients: Mapping[Any, Number | str] | None = None,
    *,
    k: int | None = None,
    alpha: Number | str | None = None,
    budget: Number | str | None = None,
    constraints: posing.Constraints = (),
    exact: bool = True,
) -> Report:
    """Is ψ ≤ constant + Σ_j coefficients[j] · x_j valid: at least CVaR_α at every feasible x?

    The counterexample has the fewest sets, and among those the largest violation.

    Args:
        source: As in `cvarsub.solve`; so are `k`, `alpha`, `budget` and `constraints`. If nothing
            limits the sets, every selection is tried.
        constant: A number, or a whole `Cut`. Fractions and text such as `"7/12"` are exact.
            Where a float is involved, a violation as small as rounding does not count.
        coefficients: By the name of the set, or by its position from 0. A missing one is 0.
        exact: Compute CVaR in fractions. Floats are faster, and an oracle of floats needs them.
    """
    instance, problem = _pose(source, k, alpha, budget, constraints, exact)
    if isinstance(constant, Cut):
        if coefficients is not None:
            raise InputError("give a Cut, or a constant and coefficients, but not both")
        cut = _cut(instance, constant.constant, constant.coefficients)
    elif coefficients is None:
        cut = _cut(instance, constant, {})
    else:
        cut = _cut(instance, constant, coefficients)
    checked = 0
    for layer in _layers(_selections(problem)):
        checked += len(layer)
        found = _worst(instance, cut, layer, _cvars(problem, layer))
        if found is not None:
            return Report(checked, found)
    return Report(checked)


def check_family(
    source: Source,
    family: CutFamily,
    *,
    k: int | None = None,
    alpha: Number | str | None = None,
    budget: Number | str | None = None,
    constraints: posing.Constraints = (),
    exact: bool = True,
) -> Report:
    """Is `family(oracle, incumbent, alpha)` a valid cut, and tight, at every feasible incumbent?

    Those are the two things that Algorithm 1 needs. The counterexample has the smallest
    incumbent, and then the fewest sets. The other arguments are those of `check_inequality`.
    """
    instance, problem = _pose(source, k, alpha, budget, constraints, exact)
    selections = _selections(problem)
    if len(selections) > FAMILY_LIMIT:
        raise InputError(
            f"too large to try every pair: {len(selections):,} selections are feasible, and the "
            f"limit is {FAMILY_LIMIT}"
        )
    cvars = _cvars(problem, selections)
    layers = _layers(selections)
    checked = 0
    for incumbent in selections:
        made = family(problem.oracle, incumbent, problem.alpha)
        if not isinstance(made, Cut):
            raise InputError(f"a family must return a Cut, not {type(made).__name__}")
        cut = _cut(instance, made.constant, made.coefficients)
        for layer in layers:
            checked += len(layer)
            found = _worst(instance, cut, layer, cvars, incumbent)
            if found is not None:
                return Report(checked, found)
        found = _not_tight(instance, cut, incumbent, cvars[incumbent])
        if found is not None:
            return Report(checked, found)
    return Report(checked)


def check_monotone(f: Callable[[Any], Any], elements: int | Iterable[Hashable]) -> Report:
    """Is f(S) ≤ f(T) whenever S ⊆ T? The counterexample has the smallest T.

    `f` takes a frozenset of the elements. A number n stands for the elements 0, …, n − 1.
    """
    names, value = _tabulate(f, elements)
    checked = 0
    for small in value:
        for j in _outside(names, small):
            checked += 1
            large = small | {j}
            if _exceeds(value[small], value[large]):
                sets = {"S": _named(names, small), "T": _named(names, large)}
                text = (
                    f"f is {numerals.show(value[small])} at S = {_braces(sets['S'])}, but only "
                    f"{numerals.show(value[large])} at T = {_braces(sets['T'])}"
                )
                return Report(
                    checked, Counterexample(sets, left=value[small], right=value[large], text=text)
                )
    return Report(checked)


def check_submodular(f: Callable[[Any], Any], elements: int | Iterable[Hashable]) -> Report:
    """Does j add no more to T than to S, whenever S ⊆ T? The counterexample has the smallest T.

    The arguments are those of `check_monotone`. If any S and T fail, then so do two that differ
    by one element, and those are the ones tried.
    """
    names, value = _tabulate(f, elements)
    checked = 0
    for small in value:
        for other, j in combinations(_outside(names, small), 2):
            checked += 1
            large = small | {other}
            # We compare sums and not gains, because a float's rounding grows with the size of f.
            if _exceeds(value[large | {j}] + value[small], value[large] + value[small | {j}]):
                gain_on_small = value[small | {j}] - value[small]
                gain_on_large = value[large | {j}] - value[large]
                sets = {"S": _named(names, small), "T": _named(names, large), "j": (names[j],)}
                text = (
                    f"j = {names[j]} adds {numerals.show(gain_on_small)} to "
                    f"S = {_braces(sets['S'])}, but {numerals.show(gain_on_large)} to the larger "
                    f"T = {_braces(sets['T'])}"
                )
                return Report(
                    checked,
                    Counterexample(sets, left=gain_on_large, right=gain_on_small, text=text),
                )
    return Report(checked)


def _pose(
    source: Source, k: int | None, alpha: Any, budget: Any, constraints: Any, exact: bool
) -> tuple[Instance, Problem]:
    """Load the instance and pose its problem. If nothing limits the sets, any number may go."""
    instance = load(source, exact=exact)
    rules = any_sets_unless(instance, k, budget, constraints).constraints
    # The rules already hold any limit on the number of sets, so this k adds none.
    problem = posing.pose(
        instance, k=instance.oracle.n, alpha=alpha, constraints=rules, exact=exact
    )
    return instance, problem


def _selections(problem: Problem) -> list[Selection]:
    """List the feasible selections, the smaller first, and refuse a problem that has none."""
    selections = problem.feasible.selections()
    if not selections:
        raise InputError("no selection meets the constraints, so there is nothing to check")
    return selections


def _cvars(problem: Problem, selections: list[Selection]) -> dict[Selection, Number]:
    """Ask the oracle for the CVaR of each of these selections, in one batch."""
    values = problem.oracle.cvar_batch(selections, problem.alpha)
    return dict(zip(selections, values, strict=True))


def _layers(selections: list[Selection]) -> list[list[Selection]]:
    """Group the selections by size. They must come in order of size."""
    # `groupby` starts a new group each time that the length changes.
    return [list(layer) for _, layer in groupby(selections, len)]


def _cut(instance: Instance, constant: Any, coefficients: Mapping[Any, Any]) -> Cut:
    """Make a `Cut` of the user's numbers, whose sets may go by name or by position."""
    if not isinstance(coefficients, Mapping):
        raise InputError("the coefficients must be a dict from set to number")
    terms = {}
    for name, coefficient in coefficients.items():
        j = instance.index(name)
        terms[j] = _number(coefficient, "a coefficient")
    if len(terms) < len(coefficients):
        raise InputError("a set has two coefficients, one by name and one by position")
    return Cut("yours", _number(constant, "the constant"), terms)


def _number(value: Any, name: str) -> Number:
    """Read the user's value as a fraction, unless it is a float. An error calls it `name`."""
    if isinstance(value, str):
        return posing.number(value, name)
    if isinstance(value, np.bool_):
        value = int(value)
    if is_exact(value):
        return as_fraction(value)
    if isinstance(value, Real) and math.isfinite(value):
        return float(value)
    try:
        return as_fraction(value)
    except InputError:
        raise InputError(f"{name} must be a finite number, not {value!r}") from None


def _exceeds(left: Number, right: Number) -> bool:
    """Tell whether `left` is above `right` by more than rounding could explain."""
    return left - right > rounding(left, right)


def _not_tight(
    instance: Instance, cut: Cut, incumbent: Selection, cvar: Number
) -> Counterexample | None:
    """Return a counterexample if the cut lies above `cvar`, the CVaR of its own incumbent."""
    allowed = cut.at(incumbent)
    if not _exceeds(allowed, cvar):
        return None
    names = instance.named(incumbent)
    text = (
        f"the cut at x̄ = {_braces(names)} is not tight: it allows {numerals.show(allowed)} "
        f"there, and CVaR is {numerals.show(cvar)}"
    )
    return Counterexample({"x̄": names}, left=allowed, right=cvar, text=text)


def _worst(
    instance: Instance,
    cut: Cut,
    layer: list[Selection],
    cvars: Mapping[Selection, Number],
    incumbent: Selection | None = None,
) -> Counterexample | None:
    """Find the selection of the layer at which the cut lies farthest below CVaR, if it ever does.

    If the cut was written at an incumbent, the counterexample names that too.
    """
    broken = [x for x in layer if _exceeds(cvars[x], cut.at(x))]
    if not broken:
        return None
    x = max(broken, key=lambda x: cvars[x] - cut.at(x))
    sets = {"x": instance.named(x)}
    culprit = "the inequality"
    if incumbent is not None:
        sets["x̄"] = instance.named(incumbent)
        culprit = f"the cut at x̄ = {_braces(sets['x̄'])}"
    text = (
        f"CVaR is {numerals.show(cvars[x])} at x = {_braces(sets['x'])}, but {culprit} allows only "
        f"{numerals.show(cut.at(x))}"
    )
    return Counterexample(sets, left=cvars[x], right=cut.at(x), text=text)


def _tabulate(
    f: Callable[[Any], Any], elements: int | Iterable[Hashable]
) -> tuple[list[Any], dict[Selection, Number]]:
    """List the elements, and call f on every subset of them, the smaller first.

    In the table that is returned, a subset is given by its elements' positions in the list.
    """
    if isinstance(elements, int | Integral):
        if elements < 0:
            raise InputError(f"the number of elements must be 0 or more, not {elements}")
        elements = range(int(elements))
    # One more than the limit is enough to refuse them, even if they never end.
    names = list(islice(elements, ELEMENT_LIMIT + 1))
    if len(names) > ELEMENT_LIMIT:
        raise InputError(f"too large to try every subset: the limit is {ELEMENT_LIMIT} elements")
    if len(set(names)) < len(names):
        raise InputError("an element is listed twice")
    values = {}
    for x in subsets(range(len(names))):
        members = _named(names, x)
        values[x] = _number(f(frozenset(members)), f"f({_braces(members)})")
    return names, values


def _outside(names: list[Any], selection: Selection) -> list[int]:
    """List the positions of the elements that the selection leaves out."""
    return [j for j in range(len(names)) if j not in selection]


def _named(names: list[Any], selection: Selection) -> tuple[Any, ...]:
    return tuple(names[j] for j in sorted(selection))


def _braces(names: Iterable[Any]) -> str:
    return "{" + ", ".join(map(str, names)) + "}"
