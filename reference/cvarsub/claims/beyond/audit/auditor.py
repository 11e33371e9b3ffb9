"""Run a method on a small problem, and hold all that it says against a listing of the truth.

A method tells each ceiling by which it may drop a group of selections (see `methods/drops`). The
auditor listens, and checks four things:

    1  no selection of the group is above both the ceiling and LB
    2  the same is true of each UB that the method gives
    3  some optimum escapes dominance
    4  in the end, every selection that beats LB + ε has been scored, or is dominated

The last makes sure that nothing of value was dropped in silence.

A ceiling can be caught out only while some selection beats LB. So the method's heuristics are off,
and the auditor may also *hold* LB at a selection that is not the best. It then notes what the
method finds, but keeps none of it. The method has to find every better selection, one by one.

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.

These words come from elsewhere:

    ledger     keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
    listing    has a row for each feasible selection, with its true CVaR.
    score      is to work out the CVaR of one selection.
"""

import math
from collections import Counter
from collections.abc import Iterable

import numpy as np

from cvarsub.claims.beyond.audit.listing import Listing
from cvarsub.claims.machinery.exhaustive import spell
from cvarsub.methods import drops, ties
from cvarsub.methods.choice import HELPERS, load
from cvarsub.methods.ledger import Ledger, Scored, Settings
from cvarsub.paper.arithmetic import Array, Number
from cvarsub.paper.problem import Problem, Selection

SURE_TIE = 1e-14
"""A CVaR within this share of the optimum ties with it beyond doubt. `ties` allows far more."""

MOST_TO_FIND = 20
"""LB is held only if at most so many selections beat it. To find more would take too long."""


class Auditor(Ledger):
    """A ledger that checks what is written into it. If `is_held`, LB stays at that of `start`."""

    def __init__(
        self, listing: Listing, start: Scored | None = None, is_held: bool = False
    ) -> None:
        super().__init__("audit", scored_best=start, tell=self.check_ceilings)
        self.listing = listing
        self.is_held = is_held
        self.scored = np.zeros(len(listing.codes), bool)
        self.dominated = np.zeros(len(listing.codes), bool)
        self.checked: Counter[str] = Counter()
        """For each rule, how many of its ceilings were checked."""
        self.fault: str | None = None
        """The first thing that was found to be false."""

    def check_ceilings(self, ceilings: Iterable[drops.Ceiling]) -> None:
        """Make check 1, and note which selections are scored or dominated."""
        listing = self.listing
        for ceiling in ceilings:
            self.checked[ceiling.rule] += 1
            if ceiling.rule == drops.SCORE:
                self.scored |= listing.under(ceiling)
            if ceiling.rule == drops.DOMINANCE:
                self.dominated |= listing.under(ceiling)
            elif ceiling.of_mean:
                self.check(ceiling.rule, ceiling.value, listing.under(ceiling), listing.mean)
            elif not ceiling.value >= listing.optimum:  # one that high is true of any group
                self.check(ceiling.rule, ceiling.value, listing.under(ceiling), listing.cvar)

    def bound(self, upper: Number) -> None:
        """Make check 2."""
        self.checked["UB"] += 1
        self.check("UB", upper, self.still_sought(), self.listing.cvar)
        super().bound(upper)

    def offer(self, selection: Selection, cvar: Number) -> None:
        """Check that the selection is feasible and has this CVaR. Keep it, unless LB is held."""
        row = self.listing.row_of(selection)
        if row is None or abs(cvar - self.listing.cvar[row]) > self.listing.tolerance:
            self.note(f"the offer of {spell(selection)} fails: it is not feasible, or not {cvar}")
            return
        self.scored[row] = True
        if not self.is_held:
            super().offer(selection, cvar)

    def check_the_end(self, epsilon: float) -> None:
        """Make checks 3 and 4, once the method has ended."""
        cvar = self.listing.cvar
        best_kept = cvar[~self.dominated].max(initial=-math.inf)
        self.check("dominance", best_kept, self.dominated, cvar)
        self.check("nothing better is left", self.lower + epsilon, self.still_sought(), cvar)
        if self.infeasible and len(cvar) > 0:
            self.note('"nothing is feasible" fails')

    def still_sought(self) -> Array:
        """Mark the selections that are not dominated. If LB is held, leave out the scored ones."""
        if self.is_held:
            return ~self.dominated & ~self.scored
        return ~self.dominated

    def check(self, rule: str, ceiling: Number, group: Array, truth: Array) -> None:
        """Check that no marked selection has a true value above both the ceiling and LB."""
        tolerance = self.listing.tolerance
        best = truth[group].max(initial=-math.inf)
        if best <= self.lower + tolerance:
            return
        # Written with `not`, so that a ceiling which is not a number fails too.
        if not best <= ceiling + tolerance:
            row = int(np.where(group, truth, -math.inf).argmax())
            x = spell(self.listing.selection(row))
            self.note(f'"{rule}" fails at x = {x}: {best:.12g} > {float(ceiling):.12g}')

    def note(self, fault: str) -> None:
        """Keep this fault, if it is the first."""
        if self.fault is None:
            self.fault = fault


def audit_method(
    name: str, problem: Problem, listing: Listing, settings: Settings, start: int | None = None
) -> Auditor:
    """Run the method of this name under an auditor.

    If `start` is given, the run begins with the selection in that row of the listing as its best.
    LB is held there, unless too many selections beat it. It is never held for a helper such as
    HiGHS, which tells only its UB, and would not go on to find them all.
    """
    auditor = Auditor(listing)
    if start is not None:
        better = np.count_nonzero(listing.cvar > listing.cvar[start] + listing.tolerance)
        is_held = name not in HELPERS and int(better) <= MOST_TO_FIND
        auditor = Auditor(listing, _scored(problem, listing, start), is_held)
    steps = load(name)(problem, settings, auditor)
    # A method that cannot pause has done all its work by now, and has no steps.
    for _ in steps or ():
        if auditor.fault is not None:
            return auditor
    auditor.check_the_end(float(settings.epsilon))
    return auditor


def audit_ties(problem: Problem, listing: Listing) -> Auditor:
    """Run the search among ties under an auditor, from the optimum that has the lowest mean.

    Its ceilings must hold for every selection of their groups, so the auditor's LB stays −∞.
    """
    auditor = Auditor(listing)
    is_optimal = listing.cvar >= listing.optimum - SURE_TIE * abs(listing.optimum)
    start = int(np.where(is_optimal, listing.mean, math.inf).argmin())
    preference = ties.search_alone(problem, _scored(problem, listing, start), auditor.tell)

    answer = listing.row_of(preference.best.selection)
    if answer is None:
        auditor.note(f"the answer {spell(preference.best.selection)} fails: it is not feasible")
        return auditor
    auditor.check("the answer is an optimum", listing.cvar[answer], is_optimal, listing.cvar)
    if preference.proved:
        auditor.check(
            "no optimum has a higher mean", listing.mean[answer], is_optimal, listing.mean
        )
    return auditor


def _scored(problem: Problem, listing: Listing, row: int) -> Scored:
    """Return the selection in this row, with the CVaR that a method would have found for it."""
    selection = listing.selection(row)
    return Scored(selection, problem.oracle.cvar(selection, problem.alpha))
