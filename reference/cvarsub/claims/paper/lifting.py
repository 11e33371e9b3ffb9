"""These are the claims of §2 about lifting: its two cuts, Proposition 2 and Algorithm 2.

*Lifting* gives the sets outside x̄ their coefficients one at a time, in some *order*. The *exact*
cut (9) has the coefficients δ of the exact lifting problem (10), and the *relaxed* cut (12) has the
δ̄ of the relaxed lifting problem (11). In a comparison, J is the set whose coefficient is in
question.

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.

These words come from elsewhere:

    Comparison        states `left relation right`. It is only yielded here; the caller tests it.
    at                names the values at which a comparison is made, to be printed if it fails.
    cut.at(x)         is the right side of a cut at the selection x.
    case              is an instance small enough to check. `case.selections` are its feasible ones.
    levels(cases)     yields each case with each of its risk levels α.
    points(cases)     yields each case and α with each of `case.subsets`, feasible or not.
    case.cvar         is the true CVaR, worked out from the definition.
    case.oracle       is the code under test, so `oracle.cvar` is an answer that may be wrong.
    case.remembered   is the oracle under test, with its answers kept to save time.
    ground_set        is V, the set of all the sites.
    one_more          lists the selections x + e_j, which add one site j to x.
    symbolic oracle   answers with symbols, so that one check covers every reward function.
    exhaust           tests comparisons up to the first that fails, and returns a `Finding`.
    small_and_larger  tests a statement on the cases, and then on samples of larger ones.
    both              checks in numbers and then in symbols. A `lambda` puts off the second check.
    corrected         needs the printed statement to fail, and its repair to hold.
    partial           is Python's way to fix some of a function's arguments in advance.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from itertools import permutations
from typing import Any

from cvarsub.claims.machinery.cases import Case, certain_sets
from cvarsub.claims.machinery.chains import ANY_ALPHA, every_incumbent, for_every_oracle
from cvarsub.claims.machinery.exhaustive import (
    Comparison,
    Comparisons,
    above_cvar,
    exhaust,
    levels,
    look_for_counterexample,
    one_more,
    points,
    sample,
)
from cvarsub.claims.machinery.larger import small_and_larger
from cvarsub.claims.machinery.record import (
    Claim,
    Finding,
    both,
    corrected,
    together,
    trusting,
    uncounted,
)
from cvarsub.claims.paper import chains
from cvarsub.claims.proofs import cuts as cut_proofs, goals
from cvarsub.definitions import subsets
from cvarsub.inputs.instance import Instance
from cvarsub.paper import lifting
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import Constraint, FeasibleSet, Selection

EVERY_ORDER_UP_TO = 5
"""The most sets with which the checks lift in every order."""

_IN_SYMBOLS = 4
"""The most sets with which the repaired proof is checked in symbols, in every order."""


def orders(ground_set: Selection, incumbent: Selection) -> list[tuple[int, ...]]:
    """List the orders in which the checks lift the elements outside x̄."""
    rising = tuple(sorted(ground_set - incumbent))
    if len(ground_set) <= EVERY_ORDER_UP_TO or len(rising) <= 1:
        return list(permutations(rising))
    return [rising, rising[::-1]]


def _every_order(cases: Sequence[Case]) -> bool:
    """Tell whether `orders` leaves no order out on these cases."""
    return all(case.oracle.n <= EVERY_ORDER_UP_TO for case in cases)


def _in_orders(comparisons: Comparisons, cases: Sequence[Case]) -> Finding:
    """Check a statement on the small cases and the larger ones, and say which orders were tried."""
    finding = small_and_larger(comparisons, cases, all_tried=_every_order(cases))
    return finding.noting(
        f"Every order is tried with up to {EVERY_ORDER_UP_TO} sets; with more, the rising and the "
        "falling one."
    )


@dataclass(frozen=True)
class Lifting:
    """This is one way to lift: a case, a risk level, an incumbent and an order."""

    case: Case
    alpha: Fraction
    incumbent: Selection
    order: tuple[int, ...]

    @property
    def at(self) -> dict[str, Any]:
        """These choices, as a comparison shows them."""
        return {"α": self.alpha, "x̄": self.incumbent, "order": self.order}

    def at_set(self, j: int) -> dict[str, Any]:
        """Return `at`, with the set j named as J."""
        return {**self.at, "J": frozenset({j})}

    def true_cvar(self, x: Selection) -> Fraction:
        """Return the true CVaR of x."""
        return self.case.cvar(x, self.alpha)

    def grown(self, j: int) -> Selection:
        """Return x̄ together with the sets that are lifted no later than j."""
        position = self.order.index(j)
        return self.incumbent.union(self.order[: position + 1])

    def relaxed_cut(self) -> Cut:
        """Make the lifted cut (12)."""
        oracle = self.case.remembered
        return lifting.relaxed_lifted_cut(oracle, self.incumbent, self.alpha, self.order)


def liftings(cases: Sequence[Case]) -> Iterator[Lifting]:
    """Yield every case and risk level, with every x̄ in 𝒳 and each of its `orders`."""
    for case, alpha in levels(cases):
        for incumbent in case.incumbents:
            for order in orders(case.oracle.ground_set, incumbent):
                yield Lifting(case, alpha, incumbent, order)


@lru_cache(maxsize=2048)
def _exact_cut(lift: Lifting) -> Cut:
    """Make the exactly lifted cut (9).

    That lists all of 𝒳, and three claims need the same cuts, so `lru_cache` remembers them.
    """
    case = lift.case
    return lifting.exact_lifted_cut(
        case.remembered, lift.incumbent, lift.alpha, lift.order, case.feasible
    )


def _eq9(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test that the exactly lifted cut (9) is valid on 𝒳.

    They also test that no δ could have been lower when its turn came.
    """
    for lift in liftings(cases):
        case = lift.case
        cut = _exact_cut(lift)
        yield from above_cvar(case, cut, lift.alpha, at=lift.at, over=case.selections)
        for j in lift.order:
            at = lift.at_set(j)
            # These are the feasible points of the exact lifting problem (10). The cut must touch
            # CVaR at one of them.
            grown = lift.grown(j)
            candidates = [x for x in case.selections if j in x and x <= grown]
            if candidates:
                room = min(cut.at(x) - lift.true_cvar(x) for x in candidates)
                yield Comparison("the room to lower J's δ = 0", room, "=", 0, case=case, at=at)
            else:
                yield Comparison(
                    "J's δ = 0 if (10) is empty", cut.coefficients[j], "=", 0, case=case, at=at
                )


def _exact_lifting(cases: Sequence[Case]) -> Finding:
    """Check the exactly lifted cut (9) on the cases, and on one with a set that is forbidden."""
    instance = Instance(certain_sets().oracle, title="certain-sets, the last forbidden")
    without_the_last = FeasibleSet(4, [Constraint({3: 1}, "=", 0)])
    barred = [Case(instance, without_the_last, [Fraction(1, 2)])]
    return together(_in_orders(_eq9, cases), uncounted(exhaust(_eq9(barred), barred)))


def _not_negative(cases: Sequence[Case], *, if_feasible: bool) -> Iterator[Comparison]:
    """Yield comparisons to test that δ_j ≥ 0.

    With `if_feasible`, they cover only those j for which x̄ + e_j is in 𝒳.
    """
    for lift in liftings(cases):
        for j, delta in _exact_cut(lift).coefficients.items():
            if if_feasible and lift.incumbent | {j} not in lift.case.selections:
                continue
            yield Comparison("J's δ ≥ 0", delta, "≥", 0, case=lift.case, at=lift.at_set(j))


def _delta_nonnegative(cases: Sequence[Case]) -> Finding:
    """Check that δ can be negative, but not where x̄ + e_j is feasible."""
    known = certain_sets()
    printed = look_for_counterexample(partial(_not_negative, if_feasible=False), cases, known=known)
    repaired = _or_else(partial(_not_negative, if_feasible=True), cases, known)
    return corrected(printed, repaired)


def _or_else(comparisons: Comparisons, cases: Sequence[Case], known: Case) -> Finding:
    """Check a statement on the cases or, if it says nothing about those, on a known one."""
    check = exhaust if _every_order(cases) else sample
    finding = check(comparisons(cases), cases)
    if finding.verdict != "undecided":
        return finding
    return uncounted(exhaust(comparisons([known]), [known]))


def _eq11(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons of each δ̄ with the maximum in the relaxed lifting problem (11).

    We find that maximum by trying every selection.
    """
    for lift in liftings(cases):
        cut = lift.relaxed_cut()
        for j in lift.order:
            grown = lift.grown(j)
            best = max(lift.true_cvar(x) for x in lift.case.subsets if j in x and x <= grown)
            delta_bar = best - lift.true_cvar(lift.incumbent)
            at = lift.at_set(j)
            yield Comparison(
                "J's δ̄ = (11)", cut.coefficients[j], "=", delta_bar, case=lift.case, at=at
            )


def _relaxed_is_valid(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test that the code's cut is valid, and is the lifted cut (12)."""
    for lift in liftings(cases):
        yield from above_cvar(
            lift.case, lift.relaxed_cut(), lift.alpha, at=lift.at, over=lift.case.subsets
        )
    yield from _near(cases)


def _repaired_identities() -> Iterator[Comparison]:
    """Yield comparisons to test Proposition 2's repaired proof, at every x̄, order and x̂."""
    for oracle, incumbent in every_incumbent(_IN_SYMBOLS):
        for order in orders(oracle.ground_set, incumbent):
            for x in subsets(range(oracle.n)):
                chain = chains.proposition2(oracle, ANY_ALPHA, incumbent, x, order)
                yield from chain.identities({"x̄": incumbent, "order": order, "x̂": x})


def _repaired_proof() -> Finding:
    """Check the repaired proof of Proposition 2 in symbols."""
    return for_every_oracle(_repaired_identities(), of="every x̄, x̂ and order", most=_IN_SYMBOLS)


def _prop2(cases: Sequence[Case]) -> Finding:
    """Check that the lifted cut (12) is valid, in numbers and in symbols."""
    return both(_in_orders(_relaxed_is_valid, cases), _repaired_proof)


def _printed_proof(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test the printed proof's steps (13a) and (13b), at every x̂ in 𝒳."""
    for lift in liftings(cases):
        exact = _exact_cut(lift)
        relaxed = lift.relaxed_cut()
        for x in lift.case.selections:
            chain = chains.proposition2_as_printed(lift.true_cvar(x), exact, relaxed, x)
            yield from chain.comparisons(lift.case, {**lift.at, "x̂": x})


def _prop2_proof(cases: Sequence[Case]) -> Finding:
    """Find the gap in the printed proof, and check the repaired one."""
    known = certain_sets()
    gap = look_for_counterexample(_printed_proof, cases, known=known)
    # A gap counts only if it lies between two cuts that are both right, so check them there.
    # `next` takes the case that has the gap, or `known` if none of them does.
    with_gap = next((case for case in cases if case.name == gap.fails_on), known)
    control = exhaust([*_eq9([with_gap]), *_eq11([with_gap])], [with_gap])
    repaired = both(_in_orders(_near, cases), _repaired_proof)
    return corrected(gap, trusting(uncounted(control), repaired))


def _near(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test the value of the lifted cut (12) at x̄, and at each x̄ + e_j."""
    for lift in liftings(cases):
        case = lift.case
        cut = lift.relaxed_cut()
        truth = lift.true_cvar(lift.incumbent)
        yield Comparison(
            "(12) = CVaR_α at x̄", cut.at(lift.incumbent), "=", truth, case=case, at=lift.at
        )
        for j in lift.order:
            x = lift.incumbent | {j}
            at = {**lift.at, "x": x}
            of_grown = lift.true_cvar(lift.grown(j))
            yield Comparison(
                "(12) = CVaR_α of the grown set", cut.at(x), "=", of_grown, case=case, at=at
            )
            yield Comparison(
                "CVaR_α(x) ≤ (12)", lift.true_cvar(x), "≤", cut.at(x), case=case, at=at
            )


@dataclass(frozen=True)
class GreedyPass:
    """This sets one coefficient of a cut from Algorithm 2 beside what it should be."""

    at: dict[str, Any]
    coefficient: Number
    """The coefficient in the code's cut."""
    true_coefficient: Fraction
    """The δ̄ of the relaxed lifting problem (11) for the same set."""
    least_on_offer: Fraction
    """The smallest δ̄ that any set could have had in this pass."""


def greedy_passes(
    case: Case, cut: Cut, incumbent: Selection, alpha: Fraction
) -> Iterator[GreedyPass]:
    """Go through the passes of Algorithm 2 that made this cut, with the true CVaRs."""
    start = case.cvar(incumbent, alpha)
    grown = incumbent
    for j, coefficient in cut.coefficients.items():
        least = min(case.cvar(x, alpha) for x in one_more(case.oracle.ground_set, grown))
        grown = grown | {j}
        at = {"α": alpha, "x̄": incumbent, "J": frozenset({j})}
        yield GreedyPass(at, coefficient, case.cvar(grown, alpha) - start, least - start)


def all_lifted(case: Case, cut: Cut, incumbent: Selection, alpha: Fraction) -> Comparison:
    """Return a comparison to test that every set outside x̄ has a coefficient in the cut."""
    count = len(incumbent.union(cut.coefficients))
    at = {"α": alpha, "x̄": incumbent}
    return Comparison("all the sets are lifted", count, "=", case.oracle.n, case=case, at=at)


def _greedy(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test that Algorithm 2 gives a valid cut.

    They also test that it lifts the cheapest set in each pass.
    """
    for case, alpha, incumbent in points(cases):
        cut = lifting.greedy_lifted_cut(case.remembered, incumbent, alpha)
        yield from above_cvar(case, cut, alpha, at={"α": alpha, "x̄": incumbent}, over=case.subsets)
        for step in greedy_passes(case, cut, incumbent, alpha):
            what = "J's coefficient = (11)"
            yield Comparison(
                what, step.coefficient, "=", step.true_coefficient, case=case, at=step.at
            )
            what = "J's δ̄ = the least on offer"
            yield Comparison(
                what, step.coefficient, "=", step.least_on_offer, case=case, at=step.at
            )
        yield all_lifted(case, cut, incumbent, alpha)


CLAIMS = (
    Claim(
        "eq9",
        "§2, (9) and (10)",
        "The exactly lifted cut (9) is at least the CVaR of every feasible selection, and each "
        "coefficient, in its turn, is the smallest that keeps it so. Where (10) has no feasible "
        "point, the coefficient is taken as 0.",
        chapter="07-lifting",
        stated="holds",
        check=_exact_lifting,
        proof=cut_proofs.EQ9,
        goal=goals.EQ9,
        caveat=cut_proofs.ONLY_VALIDITY,
    ),
    Claim(
        "delta-nonnegative",
        "§2, after (11)",
        "No coefficient δ of the exactly lifted cut (9) is negative.",
        chapter="07-lifting",
        stated="corrected",
        check=_delta_nonnegative,
        repair="In the exactly lifted cut (9), a site's coefficient δ is not negative if the "
        "incumbent stays feasible with that site added. Otherwise it can be negative.",
    ),
    Claim(
        "eq11",
        "§2, (11)",
        "The maximum in (11) is reached by the incumbent together with every site lifted so far. "
        "So one call of the oracle gives each coefficient of (12).",
        chapter="07-lifting",
        stated="holds",
        check=lambda cases: _or_else(_eq11, cases, certain_sets()),
    ),
    Claim(
        "prop2",
        "Proposition 2",
        "The lifted cut (12) is valid: in any order of lifting, it is at least the CVaR of every "
        "selection.",
        chapter="07-lifting",
        stated="holds",
        check=_prop2,
        proof=cut_proofs.PROP2,
        goal=goals.PROP2,
    ),
    Claim(
        "prop2-proof",
        "§2, (13)",
        "The cut (12) is valid because each of its coefficients is at least that of the exactly "
        "lifted cut (9).",
        chapter="07-lifting",
        stated="corrected",
        check=_prop2_proof,
        repair="The cut (12) is valid, although a coefficient of it can be below that of the "
        "exactly lifted cut (9). Of the sites that a selection adds to the incumbent, take "
        "the one lifted last. Its coefficient alone raises the cut to that selection's "
        "CVaR or above, and no other coefficient is negative.",
        proof=cut_proofs.PROP2_REPAIR,
        goal=goals.PROP2_REPAIR,
    ),
    Claim(
        "eq12-near",
        "§2, after (13)",
        "At the incumbent, the cut (12) equals the incumbent's CVaR. With one site added, it "
        "equals the CVaR of the incumbent together with all the sites lifted up to that one, "
        "which is no less than the CVaR with that site alone.",
        chapter="07-lifting",
        stated="holds",
        check=lambda cases: _in_orders(_near, cases),
    ),
    Claim(
        "algorithm2",
        "Algorithm 2",
        "Algorithm 2 gives a cut of the form (12). Each pass lifts the site that would get the "
        "smallest coefficient.",
        chapter="07-lifting",
        stated="holds",
        check=lambda cases: small_and_larger(_greedy, cases),
    ),
)
