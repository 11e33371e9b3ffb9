"""Sample average approximation: draw N outcomes, and maximize the CVaR of the sample.

With x as a variable, (5) becomes one mixed-integer program. A variable y_g ∈ [0, 1] says whether
X has a set of the group g (see `sampling`):

    max  η − (1/α) Σ_s p_s w_s
    s.t. w_s ≥ η − base_s − Σ_t weight_t · y_{group of t},   w_s ≥ 0     for each outcome s
         y_g ≤ Σ_{j ∈ g} x_j                                             for each group g
         x ∈ 𝒳

The sample alone decides. The exact oracle then scores the choice, which is not proved to be best.
"""

import os
import signal
import subprocess
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from cvarsub import clock
from cvarsub.errors import SolverError
from cvarsub.methods.baselines.greedy import greedy_selections
from cvarsub.methods.baselines.sampling import Sample, draw
from cvarsub.methods.ledger import Ledger, Settings
from cvarsub.paper import cbc, highs
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.problem import FeasibleSet, Problem, Selection


def run_saa(problem: Problem, settings: Settings, ledger: Ledger) -> None:
    """Solve the program. Greedy on the sample stands in until the solver has done better."""
    sample, alpha = draw(problem.oracle, settings.samples, settings.seed), float(problem.alpha)
    record: Number = -np.inf

    def consider(selection: Selection) -> None:
        nonlocal record
        with clock.limit(None):  # a choice in hand is worth scoring, even a moment late
            if selection in problem.feasible and (z := sample.cvar(selection, alpha)) > record:
                record = z
                ledger.replace_best(selection, problem.oracle.cvar(selection, problem.alpha))
        ledger.report()

    def keep(values: dict[str, float]) -> None:
        consider(frozenset(j for j in range(sample.n) if values.get(f"x{j}", 0) > 0.5))

    for selection in greedy_selections(Problem(sample, problem.feasible, alpha)):
        consider(selection)
    if ledger.best is None:
        ledger.infeasible = True
        return
    if not sample.groups:  # no set gives anything in this sample
        return
    lines = []
    for line in program(sample, problem.feasible, alpha):
        clock.check()
        lines.append(f"{line}\n")
    job = "".join(lines), keep, ledger.report
    if not cbc.either(lambda: _solve_by_cbc(*job), lambda: highs.solve(*job)):
        raise SolverError("the solver took the sample's program for infeasible, and it is not")
    ledger.iterations = 1


def program(sample: Sample, feasible: FeasibleSet, alpha: float) -> Iterator[str]:
    """The program, as the lines of an LP file. It can have millions of entries, so no PuLP."""

    def linear(terms: Iterable[tuple[Number, str]]) -> str:
        return "\n".join(f" {float(c):+.17g} {variable}" for c, variable in terms)

    # A solver's tolerances are absolute, so rewards go on a scale from 0 to 1.
    zero = sample.base.min()
    unit = sample.outcomes([sample.ground_set]).max() - zero or 1
    # A weight of 1 already keeps η − w_s at the outcome, so a tiny α needs no more.
    weights = np.minimum(sample.probabilities, alpha) / alpha
    x = [f"x{j}" for j in range(sample.n)]
    y = [x[g[0]] if len(g) == 1 else f"y{number}" for number, g in enumerate(sample.groups)]

    yield "Minimize\n loss:"
    yield linear([(-1, "eta"), *((p, f"w{s}") for s, p in enumerate(weights))])
    yield linear((0, x_j) for x_j in x)
    yield "Subject To"
    starts = np.searchsorted(sample.outcome_of, np.arange(len(weights) + 1))
    for s, base in enumerate(sample.base):
        terms = range(starts[s], starts[s + 1])
        reward = linear((sample.weights[t] / unit, y[sample.group_of[t]]) for t in terms)
        yield f" s{s}: w{s} - eta\n{reward} >= {(zero - base) / unit:.17g}"
    for number, group in enumerate(sample.groups):
        if len(group) > 1:
            yield f" g{number}: y{number}" + "".join(f"\n - {x[j]}" for j in group) + " <= 0"
    for r, (a, b) in enumerate(feasible.rows):
        if b < sum(c for c in a.values() if c > 0):  # else no selection breaks it
            size = max(map(abs, a.values()))
            yield f" r{r}:{linear((c / size, x[j]) for j, c in a.items())} <= {float(b / size)!r}"
    yield "Bounds\n 0 <= eta <= 1"
    yield from (f" 0 <= {y_g} <= 1" for y_g in y if y_g.startswith("y"))
    yield from ["Binaries", *x, "End"]


def _solve_by_cbc(
    text: str, keep: Callable[[dict[str, float]], None], tick: Callable[[], None]
) -> bool:
    """As `highs.solve`. Unlike `cbc.solve`, it lets a stopped run write what it has."""
    with tempfile.TemporaryDirectory(prefix="cvarsub-") as folder:
        path = Path(folder, "model.lp")
        path.write_text(text, encoding="ascii")
        try:
            _wait_for(cbc.start(path), tick)
        finally:
            verdict, values = cbc.read_answer(path)
            if verdict.startswith(("Optimal", "Stopped")) and "no integer solution" not in verdict:
                keep(values)
    if verdict.startswith("Stopped"):  # Ctrl-C reached CBC first
        raise KeyboardInterrupt
    if not verdict.startswith("Optimal"):
        raise SolverError(f"CBC found no optimum; it reported: {verdict}")
    return True


def _wait_for(process: "subprocess.Popen[bytes]", tick: Callable[[], None]) -> None:
    """We stop CBC by a signal. Under its own time limit it can drop its best selection."""
    early = min(max(clock.remaining(), 0) / 10, 1)  # CBC is slow to notice the signal
    try:
        with clock.limit(clock.remaining() - early):
            while process.poll() is None:
                clock.check()
                tick()
                with suppress(subprocess.TimeoutExpired):
                    process.wait(0.1)
    finally:
        try:
            if os.name == "posix":
                process.send_signal(signal.SIGINT)
            with suppress(subprocess.TimeoutExpired):
                process.wait(early + highs.GRACE)
        finally:
            process.kill()
            process.wait()
