"""Check the L-shaped cut (15), the expectation cut (7), and the lifted cut (12) with Algorithm 2.

Every cut here has the constant CVaR_α(X̄), so a slip is told by its allowances. A *rule* gives
the allowance of a site j, at the incumbent x.

Words from other files:

- A *site* is one thing that can be chosen, and goes by its number.
- `Work` is a student's file, loaded. `work.call` runs one of its functions.
- A `Draw` is a seeded stream of random choices.
- `compare` tries their function on each *case*, which is one call's input, against the `right` one.
- A *slip* is a known mistake: the advice to give, and a function that makes the mistake.
- `Covering` is the oracle of the number of items covered.
- `quarters` makes a matrix from its entries in quarters, and `RICH` is a fixed one with no
  symmetry.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

from cvarsub.course import definitions
from cvarsub.course.checks.cases import HALF, ONE, QUARTER, RICH, named, quarters, repeated
from cvarsub.course.comparing import Slips, as_cut, as_element, as_list, compare, same
from cvarsub.course.draws import Draw
from cvarsub.course.given import Covering
from cvarsub.course.verdict import written
from cvarsub.course.work import Inputs, Work
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import Selection

Rule: TypeAlias = Callable[[Covering, Selection, Any, int], Any]

_MEMBERS = "Members of the incumbent get no term, or the cut is not tight there."
_SUBTRACT = "Subtract CVaR_α(X̄) in each allowance."


def _cases(draw: Draw) -> list[Inputs]:
    """Make the cases that all three exercises share."""
    empty: Selection = frozenset()
    first = frozenset({0})
    # Each row has the oracle, the incumbent and α.
    rows = [
        (Covering(quarters((2,), (2,))), first, HALF),
        (Covering(quarters((3,), (2,), (1,))), first, HALF),
        (Covering(quarters((2,), (1,), (3,))), empty, HALF),
        # Sorting by the single gains does not give the greedy order here.
        (Covering(quarters((4, 0), (0, 3), (4, 0), (0, 4))), empty, HALF),
        (Covering(quarters((2,), (3,)), cost=2), frozenset({0, 1}), QUARTER),
        (Covering(quarters((3,), (4,), (2,), (3,)), cost=2), first, QUARTER),
        # The mean and the CVaR put these two sites in opposite orders.
        (Covering(quarters((3, 3), (4, 0))), empty, QUARTER),
        (Covering(quarters((3, 3), (4, 0))), empty, ONE),
        (Covering(RICH), frozenset({1, 3}), Fraction(3, 8)),
        (Covering(RICH, cost=5), empty, Fraction(1, 8)),
    ]
    for n, m in repeated([(3, 2), (4, 2), (4, 3), (5, 3)], times=4):
        oracle = Covering(draw.matrix(n, m), cost=draw.choice([0, 0, 3]))
        incumbent = draw.subset(n, size=draw.integer(0, n - 2))
        rows.append((oracle, incumbent, draw.alpha()))
    return named(("oracle", "incumbent", "alpha"), rows)


def _cut_by(rule: Rule, with_members: bool = False) -> Callable[..., Cut]:
    """Return the family of cuts that follows a rule. It ignores any order of lifting."""

    def family(oracle: Covering, x: Selection, alpha: Any, _order: object = None) -> Cut:
        elements = oracle.ground_set if with_members else oracle.ground_set - x
        coefficients = {j: rule(oracle, x, alpha, j) for j in elements}
        return Cut("", oracle.cvar(x, alpha), coefficients)

    return family


def check_lshaped_cut(work: Work, draw: Draw) -> None:
    """Check the L-shaped cut (15)."""

    def right(oracle: Covering, x: Selection, alpha: Any, j: int) -> Any:
        return oracle.cvar(oracle.ground_set, 1) - oracle.cvar(x, alpha)

    def up_to_cvar(oracle: Covering, x: Selection, alpha: Any, j: int) -> Any:
        return oracle.cvar(oracle.ground_set, alpha) - oracle.cvar(x, alpha)

    def from_mean(oracle: Covering, x: Selection, alpha: Any, j: int) -> Any:
        return oracle.cvar(oracle.ground_set, 1) - oracle.cvar(x, 1)

    def from_zero(oracle: Covering, x: Selection, alpha: Any, j: int) -> Any:
        return oracle.cvar(oracle.ground_set, 1)

    slips: Slips = {
        "You used CVaR_α(V). That cut is valid too, but the L-shaped cut has the mean, "
        "CVaR_1(V).": _cut_by(up_to_cvar),
        "You subtract the mean of X̄. It is CVaR_α(X̄) that the cut starts from.": _cut_by(from_mean),
        _SUBTRACT: _cut_by(from_zero),
        _MEMBERS: _cut_by(right, with_members=True),
    }
    compare(work, "lshaped_cut", _cases(draw), right=_cut_by(right), read=as_cut, slips=slips)


def _own_gain(oracle: Covering, x: Selection, alpha: Any, j: int) -> Any:
    return oracle.cvar(x | {j}, alpha) - oracle.cvar(x, alpha)


def check_expectation_cut(work: Work, draw: Draw) -> None:
    """Check the expectation cut (7)."""

    def right(oracle: Covering, x: Selection, alpha: Any, j: int) -> Any:
        return oracle.cvar(x | {j}, 1) - oracle.cvar(x, alpha)

    def from_mean(oracle: Covering, x: Selection, alpha: Any, j: int) -> Any:
        return oracle.cvar(x | {j}, 1) - oracle.cvar(x, 1)

    def from_zero(oracle: Covering, x: Selection, alpha: Any, j: int) -> Any:
        return oracle.cvar(x | {j}, 1)

    slips: Slips = {
        "You used CVaR_α's own gains. It is not submodular, so that cut can remove the optimum. "
        "The first term of an allowance is the mean, CVaR_1.": _cut_by(_own_gain),
        "You used the gains of the mean. Subtract CVaR_α(X̄), not CVaR_1(X̄): the first step "
        "outside X̄ must also climb from the CVaR to the mean.": _cut_by(from_mean),
        _SUBTRACT: _cut_by(from_zero),
        _MEMBERS: _cut_by(right, with_members=True),
    }
    compare(
        work,
        "expectation_cut",
        _cases(draw),
        right=definitions.expectation_cut,
        read=as_cut,
        slips=slips,
    )


def _lifted_by_steps(oracle: Covering, x: Selection, alpha: Any, order: list[int]) -> Cut:
    """Make the slip of giving each site only what it adds to those before it."""
    right = definitions.lifted_cut(oracle, x, alpha, order)
    steps = {}
    before: Any = 0
    for j in order:
        steps[j] = right.coefficients[j] - before
        before = right.coefficients[j]
    return Cut("", right.constant, steps)


def _lifted_in_rising_order(oracle: Covering, x: Selection, alpha: Any, order: list[int]) -> Cut:
    return definitions.lifted_cut(oracle, x, alpha, sorted(order))


def check_lifting(work: Work, draw: Draw) -> None:
    """Check the lifted cut (12) in a given order, and then the greedy order."""
    cases = _cases(draw)
    with_orders = []
    for case in cases:
        outside = sorted(case["oracle"].ground_set - case["incumbent"])
        rotated = outside[1:] + outside[:1]  # This shows up code that ignores the order.
        # `{**case, …}` is a copy of the case with one more entry.
        with_orders.append({**case, "order": rotated})
    slips: Slips = {
        "You add each site to X̄ alone. Keep the earlier ones in: the selection grows.": _cut_by(
            _own_gain
        ),
        "You subtract the CVaR of the step before. Always subtract CVaR_α(X̄).": _lifted_by_steps,
        "You lift in rising order. Follow `order`.": _lifted_in_rising_order,
    }
    compare(work, "lifted_cut", with_orders, right=definitions.lifted_cut, read=as_cut, slips=slips)
    for case in cases:
        _try_order(work, case)


def _as_order(value: Any) -> list[int]:
    return [as_element(j) for j in as_list(value, "a list")]


def _try_order(work: Work, case: Inputs) -> None:
    """Follow the student's own order step by step, so that they may break ties in any way."""
    oracle, incumbent, alpha = case.values()
    order = work.call("greedy_order", case, _as_order)
    if sorted(order) != sorted(oracle.ground_set - incumbent):
        message = "greedy_order must list each site outside the incumbent once."
        raise work.failure(message, case, ("got", written(order)))
    alone = [oracle.cvar(incumbent | {j}, alpha) for j in order]
    grown = incumbent
    for step, chosen in enumerate(order, start=1):
        values = {j: oracle.cvar(grown | {j}, alpha) for j in sorted(oracle.ground_set - grown)}
        if not same(values[chosen], min(values.values())):
            expected = definitions.greedy_order(oracle, incumbent, alpha)
            details = [
                ("expected", f"{written(expected)}, up to ties"),
                ("got", written(order)),
                ("why", f"Added to {written(grown)}, the sites give {written(values)}."),
            ]
            # Sorting once by the single gains gets the first step right, and can go wrong later.
            if step > 1 and alone == sorted(alone):
                details.append(("likely", "You sort once. Compare afresh after each step."))
            elif values[chosen] == max(values.values()):
                details.append(("likely", "You take the largest CVaR. Take the smallest."))
            raise work.failure(f"greedy_order goes wrong at step {step}.", case, *details)
        grown |= {chosen}
