"""Solve set covering with one probability, by a few small integer programs.

The variable y_it says whether item i has a count of at least t. The program finds the best worth:

    max  Σ_it gain_t y_it        s.t. Σ_t y_it ≤ Σ { x_j : set j can cover item i },         (P3)
                                      0 ≤ y_it ≤ 1,   x ∈ 𝒳

We keep a ceiling for each cell, on the selections in it that may beat LB. A round goes like this.

1. Take the cell with the highest ceiling, and the price that suits it.
2. Solve (P3) at that price, and score its selection.
3. By (P2), the best worth plus a cell's margin is a ceiling for that cell. Keep it if it is lower.
4. If the same cell is still the highest, its price can do no more. So cut off the selection, and
   with it every selection that has no higher tally. By (P4), none of those is better.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- 𝒳 holds the *feasible* selections, which are those that obey every constraint.
- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- *Count*, *cell*, *price*, *worth*, *gain*, *margin* and *tally* are defined in `packed`.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from cvarsub.beyond import oracles
from cvarsub.methods.ledger import Ledger, Settings
from cvarsub.methods.listing import most_sets
from cvarsub.methods.programs import packed
from cvarsub.methods.programs.selecting import Selecting, kinds_of
from cvarsub.methods.programs.standard import MOST_COVERS, add_covering_row
from cvarsub.paper.arithmetic import Array
from cvarsub.paper.problem import Problem, Selection

LEAST_PROBABILITY = 0.5
"""Below this, the gains stay in order only at prices too low to give close ceilings."""

LEAST_MISS = 1e-6
"""With a smaller chance of a miss, a second cover gains too little for HiGHS to see it well."""

MOST_ITEMS = 5_000
"""The margins take a time that grows with the square of the items, and do not pause."""


def fits(problem: Problem) -> bool:
    """Say whether the items are only counted, and all that can cover do so with one probability."""
    coverage = oracles.coverage_of(problem.oracle)
    if coverage is None or coverage.is_weighted or not oracles.is_built_in(problem.oracle):
        return False
    chances = coverage.a[coverage.a > 0]
    if not 0 < len(chances) <= MOST_COVERS or coverage.m > MOST_ITEMS:
        return False
    p = chances[0]
    return bool((chances == p).all() and LEAST_PROBABILITY <= p <= 1 - LEAST_MISS)


class Counting(Selecting):
    """The program (P3). Items that the same sets can cover form a *group*, and share their y."""

    def __init__(self, problem: Problem, ledger: Ledger, covers: Array) -> None:
        """`covers[j, i]` says whether set j can cover item i."""
        super().__init__(problem, ledger, kinds_of(problem, covers))
        self.covers = covers
        groups, sizes = np.unique(covers[self.firsts], axis=1, return_counts=True)
        most = max(most_sets(problem.feasible), 0)
        copies = np.array([len(kind) for kind in self.kinds])
        # `@` adds up, for each group, the copies of the kinds that can cover it.
        highest_counts = np.minimum(copies @ groups, most)
        y_by_group = []
        for group, highest_count in zip(groups.T, highest_counts, strict=True):
            y = self.add_variables(highest_count)
            add_covering_row(self, y, group)
            y_by_group.append(y)
        self.y = np.concatenate(y_by_group)
        self.t = np.concatenate([np.arange(1, count + 1) for count in highest_counts])
        """For each y, its t."""
        self.items = np.repeat(sizes, highest_counts)
        """For each y, the number of items that share it."""

    def ask_for_a_higher_tally(self, selection: Selection) -> None:
        """Cut off every selection that has no tally above that of this one."""
        counts = self.covers[sorted(selection)].sum(axis=0)
        tallies = packed.tallies(counts)
        # z_t = 1 promises that S_t is higher. At least one promise must be made.
        z = self.add_variables(len(tallies), whole=True)
        self.add_at_most(-1, variables=z, coefficients=-np.ones(len(z)))
        for t, (z_t, tally) in enumerate(zip(z, tallies, strict=True), start=1):
            # The last tally stands for all the later ones too, so there every y counts.
            counted = (self.t <= t) | (t == len(tallies))
            # (tally + 1) z_t ≤ S_t
            variables = [z_t, *self.y[counted]]
            self.add_at_most(0, variables, coefficients=[tally + 1, *-self.items[counted]])


def steps(problem: Problem, settings: Settings, ledger: Ledger) -> Iterator[None]:
    """Go through rounds until the bounds meet, or 𝒳 is proved empty."""
    coverage = oracles.coverage_of(problem.oracle)
    assert coverage is not None
    program = Counting(problem, ledger, covers=coverage.a > 0)
    cells = packed.Cells(coverage.m, r=float(1 - coverage.a.max()), alpha=float(problem.alpha))
    # No selection reaches more than the m items, which is (P2) at the price 0.
    ceilings = coverage.m + cells.margins(price=0)

    while not ledger.closed(settings.epsilon):
        highest = int(ceilings.argmax())
        price = cells.price_for(highest)
        margins = cells.margins(price)
        program.aim_at(program.y, program.items * cells.gains(price, program.t))
        # A selection whose worth is no more than this cannot beat LB in any cell that is open.
        lower = float(ledger.lower)
        cutoff = lower - margins[ceilings >= min(lower, ceilings.max())].max()

        # `partial` fixes two arguments, which leaves a function of the worth alone.
        selection = yield from program.solve(partial(_lower_to, ceilings, margins), cutoff)
        if selection is None:
            ledger.infeasible = ledger.best is None
            return
        if ceilings.argmax() == highest:
            program.ask_for_a_higher_tally(selection)


def _lower_to(ceilings: Array, margins: Array, worth: float) -> float:
    """Lower the `ceilings`, in place, to (P2) for this bound on the worth. Return the highest."""
    np.minimum(ceilings, worth + margins, out=ceilings)
    return float(ceilings.max())
