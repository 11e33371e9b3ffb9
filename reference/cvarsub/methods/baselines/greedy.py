"""The greedy heuristic: add the set that raises CVaR most, for as long as one fits.

For the mean, under Σ x_j ≤ k, this comes within 1 − 1/e of the best gain. CVaR is not submodular,
so here it has no guarantee.

Under a constraint such as "at least one of these", the sets chosen so far need not be feasible by
themselves. So greedy always holds a *completion*: a member of 𝒳 that contains them all. It takes a
set only if there is still a completion afterwards.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- 𝒳 holds the *feasible* selections, which are those that obey every constraint.
- An *oracle* is an object that computes the CVaR of any selection.
- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- To *offer* the ledger a selection is to have it kept if it beats LB.
- To *report* is to show the ledger to whoever watches the run, such as a progress display.
- The *master* (6) is the integer program that maximizes ψ, a stand-in for CVaR, under the cuts.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from cvarsub import clock
from cvarsub.methods.ledger import Ledger, Settings
from cvarsub.methods.mean import mean_level
from cvarsub.paper.arithmetic import Number, as_fraction
from cvarsub.paper.master import CbcMaster
from cvarsub.paper.problem import Constraint, FeasibleSet, Oracle, Problem, Selection

FREE_SET_COST = Fraction(1, 1000)
"""We divide by costs, so a free set costs this share of the cheapest other. Any small one does."""


class _Merit(NamedTuple):
    """What a set adds for each unit of its cost. Merits compare by their first field first.

    At a small α it may be that no single set raises CVaR at all. The mean then breaks the tie.
    """

    cvar_gain: Fraction
    mean_gain: Fraction


def run_greedy(problem: Problem, settings: Settings, ledger: Ledger) -> None:
    """Record each feasible selection that greedy passes through.

    `settings` is not used. It is here because all methods take the same three arguments.
    """
    for selection in greedy_selections(problem):
        ledger.offer(selection, problem.oracle.cvar(selection, problem.alpha))
        ledger.iterations += 1
        ledger.report()
    # Greedy finds no selection only if the solver has proved that 𝒳 is empty.
    ledger.infeasible = ledger.best is None


def greedy_selections(problem: Problem) -> Iterator[Selection]:
    """Yield feasible selections as greedy grows them. There is at least one, unless 𝒳 is empty.

    Where sets differ in cost, greedy runs twice: by gain, and by gain for each unit of cost.
    """
    start = _complete(problem.feasible, frozenset())
    if start is None:
        return
    yield start
    equal_costs = [Fraction(1)] * problem.oracle.n
    # `yield from` passes on each selection that `_grow` yields.
    yield from _grow(problem, start, equal_costs)
    costs = _costs(problem.feasible)
    if len(set(costs)) > 1:
        yield from _grow(problem, start, costs)


def _grow(problem: Problem, completion: Selection, costs: list[Fraction]) -> Iterator[Selection]:
    """Choose one set after another, starting from ∅, and yield the completion each time."""
    feasible = problem.feasible
    chosen: Selection = frozenset()
    candidates = set(problem.oracle.ground_set)
    while True:
        candidates = {j for j in candidates if _may_complete(feasible, chosen | {j})}
        if not candidates:
            return
        for j in _by_merit(problem, chosen, candidates, costs):
            # Either we take j now, or it has no completion, and then it will have none later.
            candidates.remove(j)
            with_j = completion if j in completion else _complete(feasible, chosen | {j})
            if with_j is not None:
                chosen |= {j}
                completion = with_j
                yield completion
                break


def _by_merit(
    problem: Problem, chosen: Selection, candidates: set[int], costs: list[Fraction]
) -> list[int]:
    """Order the candidates by merit, the highest first. Among equals, the lowest number leads."""
    cvar_gains = _gains(problem.oracle, chosen, candidates, problem.alpha)
    mean_gains = _gains(problem.oracle, chosen, candidates, mean_level(problem.alpha))

    def merit(j: int) -> _Merit:
        return _Merit(cvar_gains[j] / costs[j], mean_gains[j] / costs[j])

    return sorted(sorted(candidates), key=merit, reverse=True)


def _gains(
    oracle: Oracle, chosen: Selection, candidates: set[int], alpha: Number
) -> dict[int, Fraction]:
    """Return what each candidate would add to the CVaR of the chosen sets, at this level."""
    before = as_fraction(oracle.cvar(chosen, alpha))
    after = oracle.cvar_with_each(chosen, candidates, alpha)
    return {j: as_fraction(value) - before for j, value in after.items()}


def _complete(feasible: FeasibleSet, chosen: Selection) -> Selection | None:
    """Return a member of 𝒳 that contains the chosen sets, or None if there is none."""
    if chosen in feasible:  # Under limits on number and cost alone, we never get past this.
        return chosen
    # With no cuts, the master (6) finds any member of its feasible set.
    all_chosen = Constraint(dict.fromkeys(chosen, 1), ">=", len(chosen))
    containing = FeasibleSet(feasible.n, [*feasible.constraints, all_chosen])
    return CbcMaster(containing, cap=0).solve()


def _may_complete(feasible: FeasibleSet, chosen: Selection) -> bool:
    """Test quickly whether a completion may exist. If this says no, there is none."""
    clock.check()
    for a, b in feasible.rows:
        excess = sum(a.get(j, 0) for j in chosen) - b
        if excess <= 0:
            continue
        # Only the negative terms of a·x ≤ b can mend it. The numerator has the sign, and is quick.
        refunds = [-a_j for j, a_j in a.items() if a_j.numerator < 0 and j not in chosen]
        if excess > sum(refunds):
            return False
    return True


def _costs(feasible: FeasibleSet) -> list[Fraction]:
    """Return each set's cost: the share of each limit that it uses, summed over the limits.

    A *limit* is a row a·x ≤ b whose numbers are all positive, such as a budget.
    """
    costs = [Fraction(0)] * feasible.n
    for a, b in feasible.rows:
        if b > 0 and min(a.values(), default=0) > 0:
            for j, a_j in a.items():
                costs[j] += a_j / b
    positive = [cost for cost in costs if cost > 0]
    cost_if_free = FREE_SET_COST * min(positive, default=Fraction(1))
    return [cost if cost > 0 else cost_if_free for cost in costs]
