"""This module poses problem (3): it checks a caller's options, and makes a `Problem` of them.

An option may come from the command line as text, or from Python as a number. The first functions
here check one option each. `pose` puts them together, and `pose_each` does so for a frontier.
"""

import math
import re
from collections.abc import Iterable
from fractions import Fraction
from itertools import islice
from numbers import Integral
from typing import Any, TypeAlias

from cvarsub.beyond.oracles import coverage_of
from cvarsub.beyond.weighted import WeightedCoverageOracle
from cvarsub.errors import InputError
from cvarsub.inputs import numerals
from cvarsub.inputs.constraints import parse_constraint
from cvarsub.inputs.instance import Instance
from cvarsub.paper.arithmetic import Number, as_fraction, is_exact, rounding
from cvarsub.paper.problem import Constraint, FeasibleSet, Oracle, Problem, Selection

Constraints: TypeAlias = str | Constraint | Iterable[str | Constraint]
"""One constraint or several, each a `Constraint` or text such as `North + 2*East <= 1`."""

EXACT_ARC_LIMIT = 1_000
"""An exact solve takes at most this many probabilities other than 0 and 1.

Each of them lengthens the fractions. The limit is a round number, not a sharp edge.
"""

MOST_POINTS = 1_000
"""A frontier takes at most this many pairs of k and α. More is surely a slip of the finger."""

_DEFAULT_EPSILON = 1e-6
"""In floats the bounds seldom meet exactly, so by default a run stops at this gap."""

_RANGE_OF_SIZES = re.compile(
    r"(?P<first>[0-9]{1,9})(?: *(?:-|–|\.\.) *(?P<last>[0-9]{1,9}))?",
)
"""This matches one value of k, such as `3`, or a range, such as `1-6` or `1..6`."""


def number(value: Any, name: str) -> Fraction:
    """Return the value of the option `name` as a fraction. It may be text such as `1/4`."""
    try:
        if isinstance(value, str):
            return numerals.parse(value)
        return as_fraction(value)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def amount(value: Any, name: str, least: Number, most: Number) -> Fraction:
    """Return an option's value as `number` does, but refuse a doubtful one such as `1.000`.

    In much of the world, 1.000 is a thousand. The data make sizes from `least` to `most` likely.
    We accept the small reading only if it is not below them and the large reading is above them.
    """
    small = number(value, name)
    has_two_readings = isinstance(value, str) and numerals.EITHER.fullmatch(value.strip())
    if not has_two_readings:
        return small
    large = 1000 * small
    if abs(small) < least or abs(large) <= most:
        raise InputError(
            f"--{name} {value} could be {float(small):g} or {large}; write "
            f"{value.strip()}0 for the first, or {large}"
        )
    return small


def risk_level(instance: Instance, alpha: Any, exact: bool) -> Number:
    """Return α, as a fraction if `exact` and as a float if not. None means the instance's own α."""
    level = instance.alpha if alpha is None else number(alpha, "alpha")
    if not 0 < level <= 1:
        raise InputError(f"alpha must lie in (0, 1], not {alpha}{_percent_hint(alpha, level)}")
    if level < 1 and isinstance(instance.oracle, WeightedCoverageOracle):
        instance.oracle.check_size()
    if not exact:
        return float(level)
    trial_answer = instance.oracle.cvar(frozenset(), level)
    if not is_exact(trial_answer):
        raise InputError("exact arithmetic needs an oracle that answers in fractions, not floats")
    return level


def probability(value: Any) -> Fraction:
    """Return the probability that `--probability` puts on every pair."""
    chance = number(value, "probability")
    if not 0 <= chance <= 1:
        hint = _percent_hint(value, chance)
        raise InputError(f"probability must lie in [0, 1], not {value}{hint}")
    return chance


def _percent_hint(typed: Any, value: Fraction) -> str:
    """Return advice to add to an error, if the value looks like a percentage without its sign."""
    if 1 < value <= 100:
        return f"; for {typed} % write {typed}%"
    return ""


def tolerance(epsilon: Any, exact: bool) -> Number:
    """Return ε, the gap at which a run stops. By default it is 1e-6 in floats, and 0 if exact."""
    if epsilon is None:
        return Fraction(0) if exact else _DEFAULT_EPSILON
    value = number(epsilon, "epsilon")
    if value < 0:
        raise InputError(f"epsilon must be 0 or more, not {epsilon}")
    return value if exact else float(value)


def seconds(time_limit: Any) -> float | None:
    """Return the time limit in seconds, or None if there is no limit."""
    if time_limit is None or time_limit == math.inf:
        return None
    value = number(time_limit, "the time limit")
    if value < 0:
        raise InputError(f"the time limit must be 0 seconds or more, not {time_limit}")
    return float(value)


def feasible_set(
    instance: Instance, k: int | None, budget: Any, constraints: Constraints
) -> FeasibleSet:
    """Return 𝒳: the selections of at most k sets that meet the budget and the constraints."""
    n = instance.oracle.n
    rules = [_constraint(rule, instance) for rule in _listed(constraints)]
    if budget is not None:
        rules.append(_budget_rule(instance, budget))
    if k is None:
        k = instance.k
    if k is None:
        if not rules:
            raise InputError("say how many sets may be chosen (-k), or give a budget or constraint")
        return FeasibleSet(n, rules)
    if not isinstance(k, Integral) or k < 0:
        raise InputError(f"k must be a whole number, 0 or more, not {k!r}")
    return FeasibleSet.at_most(n, k, rules)


def _listed(constraints: Constraints) -> list[str | Constraint]:
    """Return the constraints as a list, whether the caller gave one or several."""
    if isinstance(constraints, str | Constraint):
        return [constraints]
    return list(constraints)


def _constraint(rule: object, instance: Instance) -> Constraint:
    """Return one of the caller's rules as a `Constraint`, parsing it if it is text."""
    if isinstance(rule, str):
        return parse_constraint(rule, instance)
    if not isinstance(rule, Constraint):
        raise InputError(f"a constraint is text such as 'A + B <= 1' or a Constraint, not {rule!r}")
    return rule


def _budget_rule(instance: Instance, budget: Any) -> Constraint:
    """Return the constraint that the chosen sets together cost no more than the budget."""
    if instance.costs is None:
        raise InputError(
            "a budget needs costs, and the data has no column named cost; if it has another "
            "title, give --columns cost=TITLE"
        )
    # A sensible budget buys the cheapest set at least, and does not buy more than all of them.
    prices = [cost for cost in instance.costs if cost > 0]
    limit = amount(budget, "budget", least=min(prices, default=0), most=sum(prices))
    return Constraint(dict(enumerate(instance.costs)), "<=", limit)


def pose(
    instance: Instance,
    *,
    k: int | None = None,
    alpha: Any = None,
    budget: Any = None,
    constraints: Constraints = (),
    exact: bool = False,
) -> Problem:
    """Return problem (3) for this instance and these options."""
    oracle = instance.oracle
    if exact:
        _check_size_for_fractions(oracle)
    level = risk_level(instance, alpha, exact)
    feasible = feasible_set(instance, k, budget, constraints)
    problem = Problem(oracle, feasible, level)
    # If the data give no value for choosing nothing, then ∅ must not be the answer. We add a rule
    # against it only where it could win.
    if instance.needs_a_set and not _one_set_beats_nothing(problem):
        at_least_one = Constraint(dict.fromkeys(range(oracle.n), 1), ">=", 1)
        feasible = FeasibleSet(oracle.n, [*feasible.constraints, at_least_one])
        return Problem(oracle, feasible, level)
    return problem


def _check_size_for_fractions(oracle: Oracle) -> None:
    """Refuse a coverage matrix whose fractions would grow too long to compute with."""
    coverage = coverage_of(oracle)
    if coverage is None:
        return
    uncertain = coverage.uncertain_pairs()
    if uncertain > EXACT_ARC_LIMIT:
        raise InputError(
            f"too large to solve in fractions: {uncertain:,} probabilities lie strictly "
            f"between 0 and 1, and the limit is {EXACT_ARC_LIMIT:,}"
        )


def _one_set_beats_nothing(problem: Problem) -> bool:
    """Return whether some feasible selection of a single set has a better CVaR than ∅ has."""
    oracle = problem.oracle
    with_nothing = oracle.cvar(Selection(), problem.alpha)
    to_beat = with_nothing + rounding(with_nothing)
    for j in range(oracle.n):
        single = Selection({j})
        if single in problem.feasible and oracle.cvar(single, problem.alpha) > to_beat:
            return True
    return False


def pose_each(
    instance: Instance, *, k: Any, alpha: Any, budget: Any, constraints: Constraints, exact: bool
) -> list[tuple[int | None, Problem]]:
    """Return problem (3) for each α and each k, as pairs of k and the problem.

    Here `k` and `alpha` may each hold several values, as a collection or as text such as `1-3,6`.
    The levels of α keep their order, and within each of them k rises. Repeats are dropped.
    """
    if alpha is None:
        alpha = (1, instance.alpha)
    if k is None and instance.k is not None:
        k = range(1, instance.oracle.n + 1)
    levels = _several(alpha)
    sizes: list[Any] = []
    for part in _several(k):
        sizes.extend(_sizes(part))
    if not 0 < len(sizes) * len(levels) <= MOST_POINTS:
        raise InputError(f"a frontier takes from 1 to {MOST_POINTS:,} pairs of k and alpha")

    rules = _listed(constraints)
    # The key is α as the problem holds it, so that 0.25 and 1/4 count as one level.
    by_alpha: dict[Number, dict[int | None, Problem]] = {}
    for level in levels:
        for size in sizes:
            problem = pose(
                instance, k=size, alpha=level, budget=budget, constraints=rules, exact=exact
            )
            limit = None if size is None else int(size)
            by_size = by_alpha.setdefault(problem.alpha, {})
            by_size[limit] = problem

    posed = []
    for by_size in by_alpha.values():
        for limit in sorted(by_size, key=_none_first):
            posed.append((limit, by_size[limit]))
    return posed


def _none_first(k: int | None) -> int:
    return -1 if k is None else k


def _several(values: Any) -> list[Any]:
    """Return an option's values as a list, given text with commas, a collection or one value."""
    if isinstance(values, str):
        return [part.strip() for part in values.split(",")]
    if isinstance(values, Iterable):
        # One too many is enough for the caller to refuse, and the collection may be endless.
        return list(islice(values, MOST_POINTS + 1))
    return [values]


def _sizes(part: Any) -> Iterable[Any]:
    """Return the values of k that one part of `-k` stands for: `2-4` gives 2, 3 and 4."""
    if not isinstance(part, str):
        return [part]
    match = _RANGE_OF_SIZES.fullmatch(part)
    if match is not None:
        first = int(match["first"])
        last = int(match["last"]) if match["last"] else first
        if first <= last:
            return range(first, last + 1)[: MOST_POINTS + 1]
    raise InputError(f"k must be like 3, 1-6 or 2,4,8, not {numerals.quoted(part)}")
