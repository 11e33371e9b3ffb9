"""These are the claims about the search, which is not from the paper.

A *node* of the search has chosen the sets X. The sets that it may still add are *free*, its *room*
is how many more it may add, and Y is a choice of them. The search's functions take a batch of
nodes, so the arrays here have a first axis of length 1. The checks of the bounds are in
`search_bounds`, and the book's chapter on the search has the proofs.

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.

These words come from elsewhere:

    Comparison     states `left relation right`. It is only yielded here; the caller tests it.
    at             names the values at which a comparison is made, to be printed if it fails.
    case           is an instance small enough to check. `case.selections` are its feasible ones.
    levels(cases)  yields each case with each of its risk levels α.
    case.cvar      is the true CVaR, worked out from the definition.
    case.oracle    is the code under test, so `oracle.cvar` is an answer that may be wrong.
    exhaust        tests comparisons up to the first that fails, and returns a `Finding`.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import Literal

import numpy as np

from cvarsub import definitions
from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.claims.beyond import search_bounds as bounds
from cvarsub.claims.machinery.cases import Case, certain_sets, losses
from cvarsub.claims.machinery.exhaustive import Comparison, exhaust, for_all_values, levels, sample
from cvarsub.claims.machinery.record import Claim, Finding, together
from cvarsub.inputs.instance import Instance
from cvarsub.methods.ledger import Ledger, Settings
from cvarsub.methods.search import picks, run_search
from cvarsub.methods.search.dominance import Dominance
from cvarsub.methods.search.rules import Rules
from cvarsub.paper.problem import Constraint, FeasibleSet, Selection
from cvarsub.paper.rasc import CoverageOracle

Check = Callable[[Sequence[Case]], Iterator[Comparison]]

_ANCHORS = "Three anchors are tried at each selection."
_ADVICE = "The mixtures and prices come from a small grid, and from HiGHS if it is installed."
_FLOATS = (
    "A bound that exists only in floats is read as a fraction, and allowed 1e-12 for rounding."
)


def _children_of(row: tuple[int, ...], most: int) -> Iterator[Comparison]:
    """Yield comparisons to test the children of a node with these gains, and room for `most` sets.

    The child of j holds each Y whose highest-ranked set is j. Every Y but the empty one must lie
    in just one child, and a child's total must be the most that any of its Y gains.
    """
    at = {"gains": list(row), "r": most}
    worth = {}
    for y in definitions.subsets(range(len(row)), most):
        if y:
            worth[y] = sum(row[j] for j in y)

    gains = np.array([row])
    free = np.ones(gains.shape, bool)
    room = np.array([most])
    best_of_node = picks.best_total(gains, free, room)
    with_each = picks.best_with_each(gains, *best_of_node)[0].tolist()
    _, sets, totals = picks.children(gains, free, room)

    seen = []
    for j, total in zip(sets.tolist(), totals.tolist(), strict=True):
        later = np.flatnonzero(picks.ranked_after(gains, np.array([j])))
        with_j = [y for y in worth if j in y]
        in_child = [y for y in with_j if y <= {j, *later}]
        seen += in_child
        best_in_child = max(worth[y] for y in in_child)
        yield Comparison("the best in the child = its total", best_in_child, "=", total, at=at)
        best_with_j = max(worth[y] for y in with_j)
        yield Comparison("the best with j = its total", best_with_j, "=", with_each[j], at=at)
    for y in worth:
        yield Comparison("the children that hold Y = 1", seen.count(y), "=", 1, at=at)


def _children() -> Iterator[Comparison]:
    """Yield comparisons to test the children of every node with four gains from −1, 0 and 2."""
    for row in product((-1, 0, 2), repeat=4):
        for most in (1, 2, 3):
            yield from _children_of(row, most)


def _rows_at(case: Case, rules: Rules, x: Selection) -> Iterator[Comparison]:
    """Yield comparisons to test the constraints at X.

    They must keep every feasible X ∪ Y, and their prices must not cut it off.
    """
    additions = [y - x for y in case.selections if x < y]
    if not additions:
        return
    n = case.oracle.n
    used = rules.uses[sorted(x)].sum(axis=0)
    # `[None]` adds the first axis, which makes a batch of one node.
    slack = (rules.slack - used)[None]
    not_chosen = ~bounds.mask(x, n)[None]
    free, room = rules.narrow(slack, not_chosen, len(x))
    # Any linear bound will do to be priced. This one has the constant 0, and gains 1, 2, …, n.
    gains = np.arange(1.0, n + 1)[None]
    constant, priced = rules.price(np.zeros(1), gains, slack, free, np.maximum(room, 1))
    for y in additions:
        at = {"X": x, "Y": y}
        sets = sorted(y)
        still_free = int(free[0, sets].sum())
        kept = min(still_free, int(room[0]))
        yield Comparison(
            "|Y| = its sets that are free and fit", len(y), "=", kept, case=case, at=at
        )
        before = int(gains[0, sets].sum())
        after = bounds.rounded_up(float(constant[0] + priced[0, sets].sum()))
        yield Comparison("a linear bound ≤ the priced one", before, "≤", after, case=case, at=at)


def _rows(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test the constraints at every X of every case."""
    for case in cases:
        rules = Rules(case.feasible)
        for x in case.subsets:
            yield from _rows_at(case, rules, x)


def _is_kept(x: Selection, dominance: Dominance) -> bool:
    """Tell whether x has only useful sets, and with each of them every set that dominates it."""
    if not dominance.useful[sorted(x)].all():
        return False
    pairs = zip(dominance.strong.tolist(), dominance.weak.tolist(), strict=True)
    return all(strong in x for strong, weak in pairs if weak in x)


def _dominance(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test that dominance keeps an optimal selection."""
    for case, alpha in levels(cases):
        rules = Rules(case.feasible)
        dominance = Dominance(bounds.model_of(case, alpha, rules.limit), rules)
        kept = [case.cvar(x, alpha) for x in case.selections if _is_kept(x, dominance)]
        optimum = case.optimum(alpha)
        best = max(kept, default=optimum - 1)  # If nothing is kept, the comparison must fail.
        what = "the best that is kept = the optimum"
        yield Comparison(what, best, "=", optimum, case=case, at={"α": alpha})


def _optimum(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test that the whole search ends at a feasible, optimal answer."""
    for case, alpha in levels(cases):
        at = {"α": alpha}
        ledger = Ledger("search")
        run_search(case.problem(alpha), Settings(epsilon=0), ledger)
        found = [case.cvar(x, alpha) for x in case.selections if x == ledger.best]
        yield Comparison("the feasible answers = 1", len(found), "=", 1, case=case, at=at)
        # Floats cannot tell apart two values that differ by rounding alone.
        optimum = case.optimum(alpha)
        tolerance = bounds.ROUNDING * (1 + abs(optimum))
        what = "the answer's CVaR ≥ the optimum"
        yield Comparison(what, found[0], "≥", optimum - tolerance, case=case, at=at)


def rivals() -> Case:
    """Make a case that tempts dominance into mistakes.

    The first two sets are equal. The third is weaker than they are, but costs less. The last is
    weaker than the fourth, but a constraint asks for both.
    """
    offers = [[4, 4, 0], [4, 4, 0], [3, 1, 0], [0, 0, 3], [0, 0, 1]]
    costs = Constraint({0: 3, 1: 3, 2: 1, 3: 2, 4: 2}, "<=", 5)
    last_two = Constraint({3: 1, 4: 1}, "=", 2)
    instance = Instance(ScenarioTable(offers), title="rivals")
    return Case(instance, FeasibleSet(5, [costs, last_two]), [Fraction(1, 2), Fraction(1)])


def _on(
    check: Check,
    *own: Callable[[], Case],
    tables: bool = False,
    only: str = "",
    exact: bool = False,
) -> Callable[[Sequence[Case]], Finding]:
    """Make a claim's check, which runs on the cases that the search takes and on some of its own.

    Args:
        check: Yields the comparisons.
        own: Each makes a case that is built to test this claim.
        tables: Whether the claim is about scenario tables alone.
        only: What the check samples, if it does not try everything that the claim is about.
        exact: Whether both sides of every comparison are exact, so that rounding needs no note.
    """
    kinds = (ScenarioTable,) if tables else (ScenarioTable, CoverageOracle)

    def run(cases: Sequence[Case]) -> Finding:
        # A subclass may have a CVaR of its own, which the search's models know nothing of.
        taken = [case for case in cases if type(case.oracle) in kinds]
        names = {case.name for case in taken}
        for make in own:
            extra = make()
            if extra.name not in names:
                taken.append(extra)
        judge = sample if only else exhaust
        finding = judge(check(taken), taken)
        if only:
            finding = finding.noting(only)
        if exact:
            return finding
        return finding.noting(_FLOATS)

    return run


def _entropic(cases: Sequence[Case]) -> Finding:
    """Check the entropic bound in numbers, and the key step of its proof in symbols."""
    step = "the two-item step of the proof, for all probabilities of 5 items"
    numeric = _on(bounds.entropic, bounds.binomials)(cases)
    return together(numeric, for_all_values(bounds.two_items(), sizes="m = 5", covered=step))


_PLACES = {
    "11-branch-and-bound": "Chapter 11",
    "13-anchors": "Chapter 13",
    "a-search": "Appendix A",
    "b-entropic": "Appendix B",
}


def _claim(
    id: str,
    statement: str,
    check: Callable[[Sequence[Case]], Finding],
    on: Literal["any", "coverage", "none"] = "any",
    chapter: str = "a-search",
) -> Claim:
    """Make a claim about the search, which the book states to hold."""
    statement = f"Not from the paper: {statement}"
    return Claim(
        f"search-{id}",
        _PLACES[chapter],
        statement,
        chapter=chapter,
        stated="holds",
        check=check,
        on=on,
    )


CLAIMS = (
    _claim(
        "children",
        "each selection of a node lies in one child, and that child's bound holds for it.",
        lambda _: exhaust(_children(), "all gains of 4 sets from −1, 0 and 2"),
        on="none",
        chapter="11-branch-and-bound",
    ),
    _claim(
        "table",
        "over scenarios, the linear bound at any anchor is at least the CVaR.",
        _on(bounds.linear, losses, rivals, tables=True, only=_ANCHORS, exact=True),
        chapter="13-anchors",
    ),
    _claim(
        "entropic",
        "in RASC, the entropic bound is at least the CVaR of a selection as good as the best "
        "so far.",
        _entropic,
        on="coverage",
        chapter="b-entropic",
    ),
    _claim(
        "tangent",
        "in RASC, the linear bound at any anchor is at least the entropic bound.",
        _on(bounds.linear, bounds.binomials, only=_ANCHORS),
        on="coverage",
        chapter="b-entropic",
    ),
    _claim(
        "utopia",
        "no k sites do better than if each item had its own best k.",
        _on(bounds.utopia, certain_sets),
    ),
    _claim(
        "rows",
        "dropping and pricing sites by the constraints loses no feasible selection.",
        _on(_rows, losses, rivals, only="The prices are tried with one list of gains."),
    ),
    _claim(
        "dominance",
        "some optimum holds, with each of its sites, all that dominate it.",
        _on(_dominance, rivals, exact=True),
    ),
    _claim(
        "root",
        "in RASC, a mixture of linear bounds, with prices on the constraints, is a linear bound.",
        _on(bounds.root, bounds.binomials, bounds.budget, only=_ADVICE),
        on="coverage",
    ),
    _claim("optimum", "the search ends at an optimum.", _on(_optimum, rivals, bounds.binomials)),
)
