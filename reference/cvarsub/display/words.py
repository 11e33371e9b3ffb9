"""This module puts selections, constraints and cuts into words, with the user's own names.

Nothing here prints. A formula is returned as a list of terms, so that the terminal can break a
long line between two of them.

Words from other files:

- A *set* is one thing that can be chosen, which the book calls a site. It is not a Python set.
- An `Instance` is the user's data: an oracle, with the names of its sets.
- A `Sign` says whether the data are rewards or losses. `sign(value)` negates only for losses.
- A `Term` is a list of texts. A pair among them, such as `("3/4", "bold")`, is a text with a style.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from cvarsub.beyond.oracles import coverage_of
from cvarsub.display.terminal import Term
from cvarsub.inputs.instance import Instance
from cvarsub.inputs.numerals import percent, show
from cvarsub.inputs.sign import REWARDS, Sign
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import Constraint, Selection

CUT_DIGITS = 5
"""A cut has many numbers on one line, so each gets only this many significant digits."""

_BOUND_DIGITS = 12
"""A constraint's bound is the user's own number, so it gets enough digits to look as typed."""

_TERMS_OF_A_RULE = 10
"""A longer constraint is cut short after this many terms, which fill about two lines."""

_NOT_WORTH_HIDING = 2
"""A list is not cut short to save only this many terms, since the "…" would take their room."""

_SENSE_IN_WORDS = {"<=": "at most", ">=": "at least", "=": "exactly"}
_SENSE_IN_SYMBOLS = {"<=": "≤", ">=": "≥", "=": "="}


def braces(instance: Instance, selection: Selection, most: int | None = None) -> str:
    """Write a selection as `{Church, Mill}`, and cut it short after `most` names."""
    names = instance.named(selection)
    if most is not None and len(names) > most:
        names = (*names[:most], f"… {len(names) - most} more")
    return in_braces(names)


def in_braces(names: Sequence[str]) -> str:
    """Write these names as `{Church, Mill}`."""
    return "{" + ", ".join(names) + "}"


def item_names(instance: Instance, m: int) -> Sequence[str]:
    """Return the names of the m items. If the data name none, they are numbered from 1."""
    if instance.items:
        return instance.items
    return [str(number) for number in range(1, m + 1)]


def count(number: int, noun: str) -> str:
    """Write a number with its noun, such as `1 cut` or `2 cuts`."""
    if number == 1:
        return f"1 {noun}"
    return f"{number:,} {noun}s"


def status(code: str) -> str:
    """Write a status such as `time_limit` as plain words."""
    return code.replace("_", " ")


def worst(alpha: Number, sign: Sign = REWARDS) -> str:
    """Say which outcomes count at this α, such as `the worst 5 % of outcomes`."""
    if alpha == 1:
        return "all outcomes"
    tail = f"the worst {percent(alpha)} of outcomes"
    if sign.minimize:
        return f"{tail} (the highest losses)"
    return tail


def reward(instance: Instance) -> str:
    """Say what σ measures in these data."""
    if instance.minimize:
        return "loss"
    coverage = coverage_of(instance.oracle)
    if coverage is None:
        return "reward"
    return "weight covered" if coverage.is_weighted else "number of items covered"


def meaning(instance: Instance, alpha: Number) -> str:
    """Say what CVaR at this α means for these data."""
    return f"the average {reward(instance)} over {worst(alpha, instance.sign)}"


def goal(instance: Instance) -> str:
    """Say whether we look for the highest CVaR or for the lowest."""
    return instance.sign.word(for_rewards="the highest CVaR", for_losses="the lowest CVaR")


def sign_and_size(coefficient: Number) -> tuple[str, Number]:
    """Split a coefficient into the `+` or `−` that goes before its term, and its size."""
    if coefficient < 0:
        return "−", -coefficient
    return "+", coefficient


def inequality(instance: Instance, cut: Cut, most: int | None = None) -> list[Term]:
    """Write a cut, which is already in the user's sign, with about `most` terms of its sum."""
    sense = instance.sign.word(for_rewards="ψ ≤ ", for_losses="ψ ≥ ")
    constant = show(cut.constant, digits=CUT_DIGITS)
    start: Term = [sense, (constant, "bold")]
    return [start, *sum_terms(instance, cut.coefficients, most)]


def sum_terms(
    instance: Instance, coefficients: Mapping[int, Number], most: int | None = None
) -> list[Term]:
    """Write the terms of a sum, such as `+ 3/4 x[Mill]`. Those after `most` are only counted."""
    shown = sorted(coefficients)
    if most is not None and len(shown) > most + _NOT_WORTH_HIDING:
        shown = shown[:most]
    terms: list[Term] = []
    for j in shown:
        sign, size = sign_and_size(coefficients[j])
        terms.append(
            [f"{sign} ", (show(size, digits=CUT_DIGITS), "bold"), f" x[{instance.names[j]}]"]
        )
    hidden = len(coefficients) - len(shown)
    if hidden:
        terms.append([(f"+ … {hidden:,} more terms", "dim")])
    return terms


def rules(instance: Instance, constraints: Sequence[Constraint]) -> str:
    """Write all the constraints of 𝒳 on one line."""
    if not constraints:
        return "any sets"
    return "; ".join(rule(instance, constraint) for constraint in constraints)


def rule(instance: Instance, constraint: Constraint) -> str:
    """Write a constraint: as a phrase if it limits the number or cost of sets, else in symbols."""
    coefficients = constraint.coefficients
    limit = _SENSE_IN_WORDS[constraint.sense]

    one_for_each_set = dict.fromkeys(range(instance.oracle.n), 1)
    counts_the_sets = coefficients == one_for_each_set
    bound_is_whole = constraint.bound.denominator == 1
    if counts_the_sets and bound_is_whole:
        return f"{limit} {count(int(constraint.bound), 'set')}"

    bound = show(float(constraint.bound), digits=_BOUND_DIGITS)
    if instance.costs:
        # A constraint lists no coefficient of 0, so we compare it with the costs that are not 0.
        costs = {j: cost for j, cost in enumerate(instance.costs) if cost != 0}
        if coefficients == costs:
            return f"a total cost of {limit} {bound}"

    sense = _SENSE_IN_SYMBOLS[constraint.sense]
    return f"{_left_side(instance, coefficients)} {sense} {bound}"


def _left_side(instance: Instance, coefficients: Mapping[int, Fraction]) -> str:
    """Write the left side of a constraint, such as `x[North] + 2 x[East]`."""
    if not coefficients:
        return "0"
    terms = []
    for j, coefficient in coefficients.items():
        sign, size = sign_and_size(coefficient)
        variable = f"x[{instance.names[j]}]"
        if size == 1:
            terms.append(f"{sign} {variable}")
        else:
            terms.append(f"{sign} {show(float(size))} {variable}")
    if len(terms) > _TERMS_OF_A_RULE + _NOT_WORTH_HIDING:
        terms = [*terms[:_TERMS_OF_A_RULE], "+ …"]
    return " ".join(terms).removeprefix("+ ")
