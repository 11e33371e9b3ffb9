"""Sample average approximation: draw N outcomes, and maximize the CVaR of the sample.

With x as a variable, the linear program for CVaR (5) becomes one mixed-integer program. In it, w_s
is the shortfall of outcome s below η. A variable y_g ∈ [0, 1] says whether the selection X has a
set of the group g (see `sampling`):

    max  η − (1/α) Σ_s p_s w_s
    s.t. w_s ≥ η − base_s − Σ_t weight_t · y_{group of t},   w_s ≥ 0     for each outcome s
         y_g ≤ Σ_{j ∈ g} x_j                                             for each group g
         x ∈ 𝒳

The sample alone decides. The exact oracle then scores the choice, which is not proved to be best.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- 𝒳 holds the *feasible* selections, which are those that obey every constraint.
- An *oracle* is an object that computes the CVaR of any selection.
- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- To *report* is to show the ledger to whoever watches the run, such as a progress display.
- The *settings* say how to solve: for instance, the gap ε at which the bounds count as met.
- An *LP file* is the usual text format for a linear or integer program.
"""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from cvarsub import clock
from cvarsub.errors import SolverError
from cvarsub.methods.baselines.greedy import greedy_selections
from cvarsub.methods.baselines.sampling import Sample, draw
from cvarsub.methods.ledger import Ledger, Settings
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.problem import FeasibleSet, Problem, Selection
from cvarsub.solvers.choice import solve_text
from cvarsub.solvers.scaling import Scale, scaled_row


def run_saa(problem: Problem, settings: Settings, ledger: Ledger) -> None:
    """Solve the program. Greedy's choice on the sample stands until the solver has done better."""
    sample = draw(problem.oracle, settings.samples, settings.seed)
    alpha = float(problem.alpha)
    judge = _Judge(problem, sample, ledger)
    for selection in greedy_selections(Problem(sample, problem.feasible, alpha)):
        judge.consider(selection)
    if ledger.best is None:
        ledger.infeasible = True
        return
    if not sample.groups:  # No set gives anything in this sample, so there is nothing to decide.
        return

    lines = []
    for line in program(sample, problem.feasible, alpha):
        clock.check()
        lines.append(f"{line}\n")
    solved = solve_text("".join(lines), keep=judge.consider_solution, tick=ledger.report)
    if not solved:
        raise SolverError("the solver took the sample's program for infeasible, and it is not")
    ledger.iterations = 1


class _Judge:
    """Keeps in the ledger the selection that does best on the sample, with its true CVaR."""

    def __init__(self, problem: Problem, sample: Sample, ledger: Ledger) -> None:
        self.problem = problem
        self.sample = sample
        self.ledger = ledger
        self.best_on_sample: Number = -math.inf

    def consider(self, selection: Selection) -> None:
        """Keep the selection if it is feasible, and does better on the sample than any before."""
        problem = self.problem
        # This lifts the time limit: a choice in hand is worth scoring, even a moment late.
        with clock.limit(None):
            if selection in problem.feasible:
                on_sample = self.sample.cvar(selection, float(problem.alpha))
                if on_sample > self.best_on_sample:
                    self.best_on_sample = on_sample
                    true_cvar = problem.oracle.cvar(selection, problem.alpha)
                    self.ledger.replace_best(selection, true_cvar)
        self.ledger.report()

    def consider_solution(self, values: dict[str, float]) -> None:
        """Do the same for a solver's solution. Its x_j are only close to 0 or 1, so we round."""
        sets = range(self.sample.n)
        self.consider(frozenset(j for j in sets if values.get(_x(j), 0) > 0.5))


def program(sample: Sample, feasible: FeasibleSet, alpha: float) -> Iterator[str]:
    """Yield the lines of the program's LP file. PuLP would be too slow for millions of entries."""
    # A group of one set needs no variable of its own, as its y_g would equal that set's x_j.
    larger_groups = [g for g, group in enumerate(sample.groups) if len(group) > 1]

    yield "Minimize\n loss:"
    yield from _objective(sample, alpha)
    yield "Subject To"
    yield from _shortfall_rows(sample)
    for g in larger_groups:
        minus_each_set = "".join(f"\n - {_x(j)}" for j in sample.groups[g])
        yield f" g{g}: y{g}{minus_each_set} <= 0"
    yield from _feasibility_rows(feasible)
    yield "Bounds\n 0 <= eta <= 1"
    for g in larger_groups:
        yield f" 0 <= y{g} <= 1"
    yield "Binaries"
    for j in range(sample.n):
        yield _x(j)
    yield "End"


def _objective(sample: Sample, alpha: float) -> Iterator[str]:
    """Yield the objective, negated so that it is to be minimized: −η + Σ_s (p_s/α) w_s."""
    # A price of 1 for w_s already keeps η from rising above outcome s. So we cap p_s/α at 1, which
    # changes no optimum, and spares the solver the huge numbers of a tiny α.
    prices = np.minimum(sample.probabilities, alpha) / alpha
    shortfalls = [(price, f"w{s}") for s, price in enumerate(prices)]
    yield _linear([(-1, "eta"), *shortfalls])
    # Every x_j is named here, so that the solver knows even those that are in no row.
    yield _linear((0, _x(j)) for j in range(sample.n))


def _shortfall_rows(sample: Sample) -> Iterator[str]:
    """For each outcome s, yield w_s − η + Σ_t weight_t · y_{group of t} ≥ −base_s."""
    # A solver's tolerances are absolute, so the rewards go on a scale from 0 to 1.
    scale = Scale(zero=sample.base.min(), top=sample.outcomes([sample.ground_set]).max())
    y = [_x(group[0]) if len(group) == 1 else f"y{g}" for g, group in enumerate(sample.groups)]
    # The terms come outcome by outcome, so `searchsorted` finds where each outcome's begin.
    first_term = np.searchsorted(sample.outcome_of, np.arange(len(sample.base) + 1))
    for s, base in enumerate(sample.base):
        terms = range(first_term[s], first_term[s + 1])
        reward = _linear((sample.weights[t] / scale.unit, y[sample.group_of[t]]) for t in terms)
        right_side = (scale.zero - base) / scale.unit
        yield f" s{s}: w{s} - eta\n{reward} >= {right_side:.17g}"


def _feasibility_rows(feasible: FeasibleSet) -> Iterator[str]:
    """Yield the rows of x ∈ 𝒳, less those that no selection can break."""
    for number, (a, b) in enumerate(feasible.rows):
        largest_left_side = sum(a_j for a_j in a.values() if a_j > 0)
        if largest_left_side <= b:
            continue
        coefficients, bound = scaled_row((a, b), feasible.n)
        left_side = _linear((a_j, _x(j)) for j, a_j in coefficients.items())
        yield f" r{number}:{left_side} <= {bound!r}"


def _x(j: int) -> str:
    """Name the variable x_j."""
    return f"x{j}"


def _linear(terms: Iterable[tuple[Number, str]]) -> str:
    """Write a sum of coefficients times variables, one a line. 17 digits keep a float exact."""
    return "\n".join(f" {float(coefficient):+.17g} {variable}" for coefficient, variable in terms)
