"""The commands' jobs as Python functions.

`solve`, `frontier`, `trace`, `evaluate` and `cut` are public. Each one loads its source as an
`Instance`, checks its options, does the work, and gives the answer in the user's names and sign.
`settings`, `run` and `sweep` are their later stages, for code that has already posed a `Problem`.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- A *selection* is a choice of sets. Its *reward* σ is random, and we want its CVaR to be high.
- An *oracle* is an object that computes the CVaR of any selection.
- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- The *settings* say how to solve: for instance, the gap ε at which the bounds count as met.
- `dcg` is delayed constraint generation, the paper's Algorithm 1.
- An `Instance` is the user's data, with their names. A `Problem` is an oracle, α and constraints.
- The methods always maximize, so losses are negated. `instance.sign` turns an answer back.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from cvarsub.beyond.weighted import WeightedCoverageOracle
from cvarsub.errors import InputError
from cvarsub.inputs import posing
from cvarsub.inputs.instance import Instance
from cvarsub.inputs.numerals import show
from cvarsub.inputs.posing import Constraints
from cvarsub.inputs.sources import Source, load
from cvarsub.methods import choice, driver, families, ties
from cvarsub.methods.families import Families
from cvarsub.methods.ledger import Ledger, Settings, Status, Watcher
from cvarsub.methods.mean import mean_level
from cvarsub.paper import risk
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.cuts import Cut
from cvarsub.paper.dcg import Iteration
from cvarsub.paper.problem import DistributionOracle, Problem, Selection
from cvarsub.result import Evaluation, Frontier, Point, Result
from cvarsub.solvers.choice import SOLVERS


def solve(
    source: Source,
    k: int | None = None,
    alpha: Number | str | None = None,
    *,
    method: str = "auto",
    cuts: Families | None = None,
    budget: Number | str | None = None,
    constraints: Constraints = (),
    epsilon: Number | str | None = None,
    time_limit: float | None = None,
    exact: bool = False,
    samples: int = 500,
    seed: int = 0,
    solver: str | None = None,
    watcher: Watcher | None = None,
) -> Result:
    """Find the feasible selection with the highest CVaR, or for losses the lowest.

    A time limit or Ctrl-C raises nothing: the result holds the best selection seen, valid bounds,
    and the status `time_limit` or `interrupted`.

    Args:
        source: A built-in name, a file, a coverage matrix, an `Oracle` or an `Instance`.
            To say how a file is to be read, pass what `load` returns.
        k: The most sets that may be chosen.
        alpha: The share of worst outcomes to average over, in (0, 1]; 0.05 by default.
        method: `auto`, `dcg`, `tree`, `search`, `threshold`, `integer`, `enumerate`, `greedy` or
            `saa`. Among selections with the best CVaR, `auto` prefers the better mean.
        cuts: Cut families, for the methods that use cuts: names, or functions of your own.
        budget: The most that the chosen sets may cost.
        constraints: Further linear constraints, as text (`"North + 2*East <= 1"`) or `Constraint`s.
        epsilon: The gap at which the bounds count as met; 1e-6 by default, and 0 if `exact`.
        time_limit: In seconds.
        exact: Compute in fractions, with no tolerance anywhere. For small instances.
        samples: How many outcomes `saa` draws.
        seed: The seed of those draws.
        solver: `cbc` or `highs`, for `dcg` and `saa`; by default CBC, where it can run.
        watcher: Called often during the run, to show progress. Its argument has `seconds`, and the
            bounds `lower` and `upper` on the reward, which for losses is the negated loss.
    """
    instance = load(source, exact=exact)
    problem = posing.pose(
        instance, k=k, alpha=alpha, budget=budget, constraints=constraints, exact=exact
    )
    how = settings(cuts, epsilon, exact, samples, seed, solver)
    return run(instance, problem, how, method, time_limit, watcher)


def frontier(
    source: Source,
    k: int | str | Iterable[int] | None = None,
    alpha: Number | str | Iterable[Number | str] | None = None,
    *,
    method: str = "auto",
    cuts: Families | None = None,
    budget: Number | str | None = None,
    constraints: Constraints = (),
    epsilon: Number | str | None = None,
    time_limit: float | None = None,
    exact: bool = False,
    solver: str | None = None,
    on_point: Callable[[Point], None] | None = None,
) -> Frontier:
    """Solve for each k and each α: what caution costs, and what one more set buys.

    `k` is like `range(1, 7)` or `"1-6"`. `alpha` is like `[1, 0.25, 0.05]`; by default it is 1 and
    the level that `solve` would use. `time_limit` is for each pair. `on_point` is called with each
    result as it is found. The other arguments are those of `solve`.
    """
    instance = load(source, exact=exact)
    problems = posing.pose_each(
        instance, k=k, alpha=alpha, budget=budget, constraints=constraints, exact=exact
    )
    how = settings(cuts, epsilon, exact, solver=solver)
    return sweep(instance, problems, how, method, time_limit, on_point=on_point)


def trace(
    source: Source = "example",
    k: int | None = None,
    alpha: Number | str | None = None,
    *,
    cuts: Families | None = None,
    budget: Number | str | None = None,
    constraints: Constraints = (),
    epsilon: Number | str | None = None,
    time_limit: float | None = None,
    exact: bool = False,
    on_step: Callable[[Iteration], None] | None = None,
    solver: str | None = None,
) -> Result:
    """Run Algorithm 1 and keep every iteration in the result's `steps`.

    The arguments are those of `solve`. Unless `cuts` says otherwise, the cuts are the expectation
    cut (7) and the lifted cut (12). `on_step` is called with each iteration as it ends.
    """
    instance = load(source, exact=exact)
    problem = posing.pose(
        instance, k=k, alpha=alpha, budget=budget, constraints=constraints, exact=exact
    )
    how = settings(cuts, epsilon, exact, solver=solver)

    def pass_on_step(ledger: Ledger) -> None:
        # `dcg` reports once after each iteration.
        if on_step is not None:
            on_step(instance.sign(ledger.steps[-1]))

    return run(instance, problem, how, method="dcg", time_limit=time_limit, watcher=pass_on_step)


def evaluate(
    source: Source,
    select: Iterable[str | int],
    alpha: Number | str | None = None,
    *,
    exact: bool = False,
) -> Evaluation:
    """Compute the distribution, VaR, CVaR and mean of one selection.

    `select` lists sets by name (strings) or by position from 0 (integers), or is a mask with
    True or False for each set.
    """
    instance = load(source, exact=exact)
    selection = instance.selection(select)
    if instance.needs_a_set and not selection:
        raise InputError("the data give no value for choosing nothing; give one with --baseline")
    level = posing.risk_level(instance, alpha, exact)
    return _evaluate(instance, selection, level)


def cut(
    source: Source,
    select: Iterable[str | int],
    alpha: Number | str | None = None,
    *,
    cuts: Families | None = None,
    exact: bool = False,
) -> list[Cut]:
    """Make the cuts at one selection, one for each family.

    The default families are the expectation cut (7) and the lifted cut (12).
    `select` is as in `evaluate`. A cut's coefficients are keyed by position. For losses a cut is
    a floor, not a ceiling.
    """
    instance = load(source, exact=exact)
    incumbent = instance.selection(select)
    level = posing.risk_level(instance, alpha, exact)
    chosen = families.DEFAULT if cuts is None else families.resolve(cuts)
    return [instance.sign(family(instance.oracle, incumbent, level)) for family in chosen]


def settings(
    cuts: Families | None,
    epsilon: Number | str | None,
    exact: bool,
    samples: int = 500,
    seed: int = 0,
    solver: str | None = None,
) -> Settings:
    """Check these arguments of `solve`, and return the settings that they ask for."""
    if solver not in (None, *SOLVERS):
        raise InputError(f"no solver is named {solver!r}; choose from {', '.join(SOLVERS)}")
    chosen = None if cuts is None else families.resolve(cuts)
    tolerance = posing.tolerance(epsilon, exact)
    return Settings(
        epsilon=tolerance, families=chosen, exact=exact, samples=samples, seed=seed, solver=solver
    )


def run(
    instance: Instance,
    problem: Problem,
    settings: Settings,
    method: str,
    time_limit: float | None,
    watcher: Watcher | None = None,
) -> Result:
    """Solve a problem that is already posed, and show each advance to the watcher."""
    plan = choice.plan_for(method, problem, settings)
    limit = posing.seconds(time_limit)
    ledger = Ledger(plan.method, watcher)
    status = driver.run(plan, problem, settings, ledger, limit)

    best_mean_proved = None
    notes: list[str] = []
    if method == "auto" and status == "optimal":
        preference = driver.prefer_better_mean(problem, settings, ledger, limit)
        best_mean_proved = preference.proved
        if preference.interrupted:
            status = "interrupted"
        notes += ties.remarks(problem, preference.best)

    result = _result(instance, problem, ledger, status)
    if settings.solver and not ledger.solver:
        notes.append(
            f"{result.method} ran with no call to that solver; in floats, dcg and saa use it."
        )
    # `replace` copies a dataclass, with the named fields changed.
    return replace(result, best_mean_proved=best_mean_proved, notes=tuple(notes))


def _result(instance: Instance, problem: Problem, ledger: Ledger, status: Status) -> Result:
    """Turn the ledger of a run that has ended into a result, in the user's names and sign."""
    sign = instance.sign
    lower = None if ledger.best is None else ledger.lower
    upper = None if ledger.infeasible or ledger.upper == math.inf else ledger.upper
    lower_bound, upper_bound = sign.bounds(lower, upper)
    without_selection = Result(
        status=status,
        method="+".join([ledger.method, *ledger.helpers]),
        selection=None,
        indices=None,
        cvar=None,
        var=None,
        expected=None,
        lower_bound=lower_bound,
        upper_bound=upper_bound,
        iterations=ledger.iterations,
        cuts=ledger.cuts,
        nodes=ledger.nodes,
        seconds=ledger.seconds,
        distribution=None,
        steps=tuple(sign(step) for step in ledger.steps),
        instance=instance,
        problem=problem,
        solver=ledger.solver,
    )
    if ledger.best is None:
        return without_selection
    found = _evaluate(instance, ledger.best, problem.alpha)
    return replace(
        without_selection,
        selection=found.selection,
        indices=tuple(sorted(ledger.best)),
        cvar=sign(ledger.lower),
        var=found.var,
        expected=found.expected,
        distribution=found.distribution,
    )


def sweep(
    instance: Instance,
    problems: Sequence[tuple[int | None, Problem]],
    settings: Settings,
    method: str,
    time_limit: float | None,
    watch: Callable[[str], Watcher] | None = None,
    on_point: Callable[[Point], None] | None = None,
) -> Frontier:
    """Solve each problem in turn, until Ctrl-C. Each comes in a pair with its k.

    `watch` is given the title of each run, and returns the watcher for that run.
    """
    points: list[Point] = []
    try:
        for number, (k, problem) in enumerate(problems, start=1):
            title = f"{number} of {len(problems)} ({_describe_point(k, problem.alpha)})"
            watcher = None if watch is None else watch(title)
            result = run(instance, problem, settings, method, time_limit, watcher)
            # A point has every field of the result, which `vars` lists, and k.
            point = Point(**vars(result), k=k)
            points.append(point)
            if point.status == "interrupted":
                break
            if on_point is not None:
                on_point(point)
    except KeyboardInterrupt:
        # Ctrl-C came between two runs. The last point says so, as the frontier is not complete.
        if not points:
            raise
        points[-1] = replace(points[-1], status="interrupted")
    return Frontier(tuple(points), instance)


def _describe_point(k: int | None, alpha: Number) -> str:
    if k is None:
        return f"α = {show(alpha)}"
    return f"k = {k}, α = {show(alpha)}"


def _evaluate(instance: Instance, selection: Selection, alpha: Number) -> Evaluation:
    """Ask the oracle all that it knows about one selection, and put that in the user's sign."""
    oracle = instance.oracle
    sign = instance.sign
    distribution = None
    var = None
    gives_only_the_mean = isinstance(oracle, WeightedCoverageOracle) and oracle.refusal is not None
    if isinstance(oracle, DistributionOracle) and not gives_only_the_mean:
        distribution = oracle.distribution(selection)
        var = sign(risk.lower_var(distribution, alpha))
    return Evaluation(
        selection=instance.named(selection),
        alpha=alpha,
        cvar=sign(oracle.cvar(selection, alpha)),
        var=var,
        expected=sign(oracle.cvar(selection, mean_level(alpha))),
        distribution=sign(distribution),
        instance=instance,
    )
