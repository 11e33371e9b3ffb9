"""The one driver for all methods. It carries out a plan, and says how the run ended.

The methods themselves know nothing of time limits, Ctrl-C or one another. `run` deals with all
three. `prefer_better_mean` is the last stage of `auto`, which follows once the optimum is proved.

Words from other files:

- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- The *settings* say how to solve: for instance, the gap ε at which the bounds count as met.
- A *step* is the work between two pauses. In a pause, another method may take a turn.
- A *plan* names the method that begins, and any helpers. A `Runner` takes one through its steps.
- V is the selection of every set that there is to choose from.
"""

from collections.abc import Generator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from cvarsub import clock
from cvarsub.methods import choice, ties
from cvarsub.methods.choice import METHODS, MethodFunction, Plan
from cvarsub.methods.ledger import Ledger, Settings, Status
from cvarsub.methods.mean import mean_level
from cvarsub.methods.relay import Runner
from cvarsub.paper.problem import Problem
from cvarsub.solvers import choice as solver_choice


def run(
    plan: Plan, problem: Problem, settings: Settings, ledger: Ledger, time_limit: float | None
) -> Status:
    """Carry out the plan until it ends, the time is up or Ctrl-C comes. Return the status."""
    out_of_time = False
    try:
        _carry_out(plan, problem, settings, ledger, time_limit)
    except KeyboardInterrupt:
        return "interrupted"
    except clock.TimeUp:
        out_of_time = True

    if ledger.closed(settings.epsilon) and not METHODS[plan.method].heuristic:
        return "optimal"
    if out_of_time:
        return "time_limit"
    if ledger.infeasible:
        return "infeasible"
    return "heuristic"


def _carry_out(
    plan: Plan, problem: Problem, settings: Settings, ledger: Ledger, time_limit: float | None
) -> None:
    """Run the plan's methods. The time limit and Ctrl-C stop this by their exceptions."""
    runners = {}
    for name in plan.names:
        # We import each method now, so that the time limit does not pay for it.
        steps = _steps(choice.load(name), problem, settings, ledger)
        runners[name] = Runner(steps, ledger, settings.epsilon)
    first = runners.pop(plan.method)

    def note_solver(name: str) -> None:
        ledger.solver = name

    try:
        with clock.limit(time_limit), solver_choice.using(settings.solver, note_solver):
            # CVaR is monotone, so no selection beats V. That is the first upper bound.
            ledger.bound(problem.oracle.cvar(problem.oracle.ground_set, problem.alpha))
            if plan.hand_over is None:
                first.finish()
            else:
                plan.hand_over.run(first, runners, ledger)
    finally:
        for runner in (first, *runners.values()):
            runner.abandon()


def _steps(
    method: MethodFunction, problem: Problem, settings: Settings, ledger: Ledger
) -> Generator[None, None, None]:
    """Make a generator of any method. One that cannot pause does all its work in one step."""
    steps = method(problem, settings, ledger)
    if steps is not None:
        # Pause wherever the method does.
        yield from steps


def prefer_better_mean(
    problem: Problem, settings: Settings, ledger: Ledger, time_limit: float | None
) -> ties.Preference:
    """Look among the optima for the best mean, and put the selection found into the ledger.

    The ledger must hold a proved optimum. `time_limit` is that of the whole run.
    """
    assert ledger.scored_best is not None
    budget = ties.SECONDS + ties.SHARE * ledger.seconds
    if time_limit is not None:
        budget = min(budget, time_limit - ledger.seconds)
    # `partial` fixes two arguments, which leaves a function of the seconds alone.
    maximize_mean = partial(_maximize_mean, problem, settings)
    preference = ties.break_ties(problem, ledger.scored_best, budget, maximize_mean)
    ledger.replace_best(preference.best.selection, preference.best.cvar)
    return preference


def _maximize_mean(problem: Problem, settings: Settings, seconds: float) -> ties.HighestMean:
    """Solve the same problem at α = 1, where CVaR is the mean, in a run with its own ledger."""
    neutral = replace(problem, alpha=mean_level(problem.alpha))
    without_cuts = replace(settings, families=None)
    plan = choice.plan_for("auto", neutral, without_cuts)
    ledger = Ledger(plan.method)
    # `suppress` ends the block quietly if time is up. The ledger keeps what was found.
    with suppress(clock.TimeUp):
        _carry_out(plan, neutral, without_cuts, ledger, seconds)
    return ties.HighestMean(ledger.best, proved=ledger.closed(settings.epsilon))
