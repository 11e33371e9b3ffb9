"""A linear program at the root of the coverage search, which finds a low mixture of bounds (S9).

A search that is stopped early reports the bound at its root as UB, so that bound is worth some
work. Take linear bounds b_h + g_h·x and the rows U_c·x ≤ B_c of 𝒳. For any *parts* μ_h ≥ 0 that
sum to 1, and any *charges* ν_c ≥ 0, the *mixture* is a linear bound again:

    b = Σ_h μ_h b_h + Σ_c ν_c B_c,        g_j = Σ_h μ_h g_hj − Σ_c ν_c U_cj.                (S9)

To find a good one, let each set be taken by a *share* x_j between 0 and 1, and solve

    max { ψ : ψ ≤ b_h + g_h·x for each h,  x obeys the rows of 𝒳,  0 ≤ x ≤ 1 }.

Its dual values are the parts and the charges. Its x tells us which bound to add in the next round,
so this is a cutting-plane method. HiGHS is asked only for advice, never for a bound. We work out
(S9) ourselves, and it holds for *any* advice, so no tolerance of the solver can make UB false.

Below, a linear function of x is a row of n + 1 numbers: its n coefficients, and then its constant.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- 𝒳 holds the *feasible* selections, which are those that obey every constraint.
- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- The *model* scores and bounds selections. It knows each by its *state*, a number for each item.
- The *rules* are the constraints: a `limit` on the number of sets, and what each set `uses`.
- The *record* passes selections and bounds to the ledger, and says which ceilings still matter.
- The *root* stands for all selections. HiGHS is a library that solves linear programs.
"""

from typing import NamedTuple

import numpy as np

from cvarsub import clock
from cvarsub.methods import drops
from cvarsub.methods.search.coverage import Coverage
from cvarsub.methods.search.model import ROUNDING, Model
from cvarsub.methods.search.picks import best_total, best_with_each
from cvarsub.methods.search.record import Record
from cvarsub.methods.search.rules import Rules
from cvarsub.paper.arithmetic import Array

# These are tuning choices. They decide how low the bound is, and never whether it is valid.

ROUNDS = 150
"""The most bounds that are added, so that the tree does not wait too long for its turn."""

STEP = 0.1
"""The next bound is drawn only this share of the way from the best x so far to the program's x.

The program's x jumps about from round to round. Short steps are known as in-out stabilization.
"""

ENOUGH = 0.02
"""The rounds end when more of them could close at most this share of the gap."""


class Relaxed(NamedTuple):
    """What the program has found. Both arrays have an entry for each set."""

    ceilings: Array
    """A ceiling on the selections that hold the set: the set's bound (S3)."""
    shares: Array
    """The best x."""


def relax(model: Model, rules: Rules, record: Record, free: Array) -> Relaxed:
    """Lower UB by mixtures of the root's bounds. Some optimum must hold only sets marked `free`.

    For a scenario table, or without HiGHS, it does nothing, and no ceiling is finite.
    """
    nothing_found = Relaxed(ceilings=np.full(len(free), np.inf), shares=np.ones(len(free)))
    if not isinstance(model, Coverage):
        return nothing_found
    try:
        program = Program(rules, free)
    except ImportError:
        return nothing_found

    ceilings, best_x = nothing_found
    # The lowest bound that any number of rounds could give lies between these two.
    best_height = -np.inf
    upper = np.inf
    # We begin by spreading the limit evenly over the free sets.
    x = np.where(free, min(rules.limit / max(free.sum(), 1), 1), 0.0)
    for turn in range(ROUNDS):
        constant, gains = _bound_for(model, x, free)
        height = float(constant + gains @ x)
        if turn > 0 and height > best_height:  # the first x does not count, as it may break a row
            best_height = height
            best_x = x
        advice = program.solve_with(constant, gains)
        if advice is None:
            break

        constant, gains = mixture(program.bounds, advice.mix, program.slacks, advice.prices)
        # `[None]` adds an axis in front, which makes a batch of one.
        total, last = best_total(gains[None], free[None], np.array([rules.limit]))
        total += constant
        ceilings = np.minimum(ceilings, best_with_each(gains[None], total, last)[0])
        upper = min(upper, total[0])
        record.publish(upper)

        gap = upper - max(record.ledger.lower, 0)  # no coverage is below 0
        if record.closed or upper - best_height <= ENOUGH * gap:
            break
        x = advice.x if turn == 0 else best_x + STEP * (advice.x - best_x)

    nothing_chosen = np.zeros((1, len(free)), bool)
    record.ledger.tell(drops.on_free_sets("mixture", ceilings[None], nothing_chosen, free[None]))
    return Relaxed(ceilings, best_x)


def _bound_for(model: Coverage, x: Array, free: Array) -> tuple[float, Array]:
    """Return the constant and the gains of the tangent bound (S8) that is lowest at shares x."""
    anchor = model.anchor_for(x)
    constants, gains = model.linear(model.empty[None], anchor[None], free[None])
    return constants[0], gains[0]


def mixture(bounds: Array, mix: Array, slacks: Array, prices: Array) -> tuple[float, Array]:
    """Return the constant and gains of the mixture (S9), which bounds every feasible selection.

    `mix` has a part for each of the linear functions in `bounds`, and `prices` a charge for each
    of those in `slacks`. They are first made to obey the conditions of (S9), whatever they were.
    """
    parts = np.maximum(mix, 0)
    parts = parts / parts.sum()
    charges = np.maximum(prices, 0)
    mixed = parts @ bounds + charges @ slacks
    size_of_terms = (parts @ abs(bounds) + charges @ abs(slacks)).sum()
    constant = float(mixed[-1] + ROUNDING * size_of_terms)
    return constant, mixed[:-1]


def slacks_of(rules: Rules) -> Array:
    """Return each row's slack B − U·x as a linear function, divided by the row's largest number."""
    by_column = np.vstack([-rules.uses, rules.slack]) / rules.sizes
    return np.asarray(by_column.T, float)


class Advice(NamedTuple):
    """The solver's answer, on which no proof relies."""

    x: Array
    mix: Array
    """The dual value of each linear bound, to use as its part μ."""
    prices: Array
    """The dual value of each row of 𝒳, to use as its charge ν."""


class Program:
    """The linear program, kept in HiGHS from one round to the next.

    Its variables are x_1, …, x_n and then ψ. Its rows are the limit on the number of sets, then the
    other rows of 𝒳, and then the linear bounds.
    """

    def __init__(self, rules: Rules, free: Array) -> None:
        import highspy

        n = len(free)
        self.bounds = np.empty((0, n + 1))
        self.slacks = slacks_of(rules)
        self.optimal = highspy.HighsModelStatus.kOptimal
        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("presolve", "off")
        lowest = np.append(np.zeros(n), -np.inf)
        highest = np.append(free, np.inf)  # 1 for a free set, and 0 for any other
        self.highs.addVars(n + 1, lowest, highest)
        self.highs.changeColCost(n, -1)  # HiGHS minimizes, so we give it −ψ
        self._add_row(np.ones(n), rules.limit)
        for slack in self.slacks:
            self._add_row(-slack[:-1], slack[-1])

    def solve_with(self, constant: float, gains: Array) -> Advice | None:
        """Add a linear bound, and solve on from the last answer. Return None if HiGHS fails."""
        clock.check()
        self.bounds = np.vstack([self.bounds, np.append(gains, constant)])
        # HiGHS's tolerances suit numbers near 1, and it refuses a row with a huge one. So we
        # measure ψ from the constant of the first bound, in units of that bound's average number.
        origin = self.bounds[0, -1]
        unit = abs(self.bounds[0]).mean()
        if unit == 0:
            unit = 1
        self._add_row(np.append(-gains / unit, 1), (constant - origin) / unit)

        # HiGHS holds its time limit against all its runs together.
        seconds_left = max(clock.remaining(), 0)
        self.highs.setOptionValue("time_limit", self.highs.getRunTime() + seconds_left)
        self.highs.run()
        took_every_row = self.highs.getNumRow() == 1 + len(self.slacks) + len(self.bounds)
        if self.highs.getModelStatus() != self.optimal or not took_every_row:
            return None

        solution = self.highs.getSolution()
        # The signs are those for −ψ. The limit on sets needs no charge: `best_total` heeds it.
        duals = -np.array(solution.row_dual[1:])
        prices = unit * duals[: len(self.slacks)]
        mix = duals[len(self.slacks) :]
        if not mix.max() > 0:
            return None  # these parts cannot be scaled to sum to 1
        x = np.clip(solution.col_value[:-1], 0, 1)
        return Advice(x, mix, prices)

    def _add_row(self, a: Array, b: float) -> None:
        """Add the row a·x ≤ b. If `a` has one more entry than x, that is the coefficient of ψ."""
        variables = np.arange(len(a), dtype=np.int32)
        self.highs.addRow(-np.inf, b, len(a), variables, a)
