"""The tail cut, and a bound for search."""

from fractions import Fraction
from typing import Any

from cvarsub.course import definitions
from cvarsub.course.checks.cuts import quarters
from cvarsub.course.checks.risk import NOT_SPLIT
from cvarsub.course.comparing import TOLERANCE, Slips, as_cut, as_number, compare
from cvarsub.course.definitions import counts, coverage_cvar, misses, subsets
from cvarsub.course.draws import Draw, Matrix
from cvarsub.course.given import Covering
from cvarsub.course.verdict import written
from cvarsub.course.work import Inputs, Work
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import Selection


def _missed_in_tail(miss: list[Any], alpha: Any) -> list[Any]:
    """Q(item i is missed), for each i."""
    chances = counts(miss)
    parts = definitions.tail(enumerate(chances), alpha)
    missed = []
    for i, q in enumerate(miss):
        others = [*counts(miss[:i] + miss[i + 1 :]), 0]
        missed.append(sum(part / alpha * q * others[c] / chances[c] for c, part in parts))
    return missed


def _unsplit(miss: list[Any], alpha: Any) -> list[Any]:
    chances = counts(miss)
    return _missed_in_tail(miss, sum(chances[: definitions.var(enumerate(chances), alpha) + 1]))


def _cut(weights: Any) -> Any:
    def family(a: Matrix, x: Selection, alpha: Any) -> Cut:
        missed = weights(misses(a, x), alpha)
        terms = {j: sum(p * w for p, w in zip(a[j], missed, strict=True)) for j in range(len(a))}
        return Cut("", coverage_cvar(a, x, alpha), {j: terms[j] for j in terms if j not in x})

    return family


true_tail_cut = _cut(_missed_in_tail)

_SLIPS: Slips = {
    "Those are the gains of the mean. Weigh the outcomes by Q, not P.": _cut(lambda miss, _: miss),
    NOT_SPLIT: _cut(_unsplit),
    "The density of Q in the tail is 1/α. Divide by α.": _cut(
        lambda miss, alpha: [alpha * w for w in _missed_in_tail(miss, alpha)]
    ),
    "A set gains an item only if X̄ has missed it.": _cut(lambda miss, _: [1] * len(miss)),
    "That is cut (7).": lambda a, x, alpha: definitions.expectation_cut(Covering(a), x, alpha),
}


def check_tail_cut(work: Work, draw: Draw) -> None:
    """The cut itself, the last case too large to list."""
    half, first = Fraction(1, 2), frozenset({0})
    rows = [
        (quarters((3,), (2,)), first, half),
        (quarters((3,), (2,)), frozenset(), half),
        (quarters((4,), (2,)), first, half),
        (quarters((2, 3), (4, 1)), first, half),
    ]
    for n, m in sorted([(2, 2), (3, 2), (3, 3), (4, 4)] * 5):
        rows.append((draw.matrix(n, m), draw.subset(n, draw.integer(1, n - 1)), draw.alpha()))
    rows.append((draw.matrix(2, 24, (1, 2, 3)), first, Fraction(1, 8)))
    cases: list[Inputs] = [{"a": a, "incumbent": x, "alpha": alpha} for a, x, alpha in rows]
    compare(work, "tail_cut", cases, true_tail_cut, as_cut, _SLIPS)


def check_search_bound(work: Work, draw: Draw) -> None:
    """Any valid bound is accepted that is as low as the two of the task, and as cheap."""
    half, none = Fraction(1, 2), frozenset[int]()
    rows = [
        (Covering(quarters((2,))), none, 1, half),
        (Covering(quarters((2,), (2,))), none, 2, half),
        (Covering(quarters((2,), (4,))), frozenset({0}), 1, half),
        (Covering(quarters((2, 0), (0, 4))), none, 1, half),
        (Covering(quarters((4, 0), (0, 4)), 3), frozenset({0}), 0, half),
        (Covering(quarters((4, 0, 0), (4, 4, 0), (4, 0, 4))), frozenset({0}), 1, half),
    ]
    for n in sorted([3, 4, 5] * 5):
        oracle = Covering(draw.matrix(n, 3, (0, 0, 1, 2, 3, 4)), draw.choice([0, 3]))
        rows.append((oracle, draw.subset(n, draw.integer(0, 1)), draw.integer(1, 3), draw.alpha()))
    rows.append((Covering(draw.matrix(9, 3, (0, 1, 2))), none, 3, half))
    for oracle, chosen, room, alpha in rows:
        candidates = oracle.ground_set - chosen
        if oracle.n in (4, 5):  # the search has ruled one out
            candidates -= {max(candidates)}
        names = ("oracle", "chosen", "candidates", "room", "alpha")
        inputs = dict(zip(names, (oracle, chosen, candidates, room, alpha), strict=True))
        got = work.call("bound", inputs, as_number)
        if (asked := len(oracle.asked)) > (allowed := 2 * len(candidates) + 4):
            message = f"bound asks the oracle {asked} different questions; {allowed} are allowed."
            raise work.failure(message, inputs)
        completions = [chosen | more for more in subsets(candidates, room)]
        highest, best = max((oracle.cvar(x, alpha), sorted(x)) for x in completions)
        if got < highest - TOLERANCE:
            raise work.failure(
                "The bound is not valid: search would discard a better selection.",
                inputs,
                ("expected", f"at least {written(highest)}, the CVaR of {written(set(best))}"),
                ("got", written(got)),
                ("note", "Inequality (4) holds for the mean, from the mean. Not for CVaR_α."),
            )
        mean = oracle.cvar(chosen, 1)
        gains = sorted((oracle.cvar(chosen | {j}, 1) - mean for j in candidates), reverse=True)
        targets = {
            "monotonicity": oracle.cvar(chosen | candidates, alpha),
            "the mean": mean + sum(gains[:room]),
        }
        source = min(targets, key=targets.__getitem__)
        if got > targets[source] + TOLERANCE:
            expected = f"at most {written(targets[source])}, the bound from {source}"
            message = "The bound is valid, but weaker than it need be."
            raise work.failure(message, inputs, ("expected", expected), ("got", written(got)))
