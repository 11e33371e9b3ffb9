"""Judge the project's aims for speed, its *targets*, on the record of one benchmark.

Each target has a function that looks for its runs, and yields nothing if the record has none. The
numbers in the goals are aims that the project has set itself. The public functions work out the
figures that the targets and the book both quote.

Words from other files:

- A `Run` is one method on one problem, and a `Record` holds all the runs of one benchmark.
- A *contest* is all the runs on one problem, and a *part* is a named group of contests.
- `RIVAL` names the solver HiGHS on the standard model, which is no method of ours.
- `NET3`, `PMED`, `YORK` and `GRAPHS` name the files of outside data.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from cvarsub.experiments.bench import oracle as bench_oracle
from cvarsub.experiments.bench.plan import GRAPHS, NET3, PMED, RIVAL, WORST_CASE, YORK
from cvarsub.experiments.bench.record import SHORTEST_TIME, Record, Run
from cvarsub.experiments.table1.published import COLUMNS, PUBLISHED, ROWS, Row

MOST_MEGABYTES = 1000
"""The 1 GB of the goals."""

PMED_SECONDS = {0.01: 20, 0.1: 120, 1: 20}
"""For each α, the time within which the p-median instance is to be proved."""

PMED_OPTIMA = {0.01: 98, 1: 40.93}
"""Its published optima: the p-center's, which α = 0.01 asks for, and the p-median's."""

GRAPH_OPTIMA = {
    ("pmed5.txt", 1): 1355 / 100,
    ("pmed5.txt", WORST_CASE): 48,
    ("pmed36.txt", 1): 9934 / 800,
    ("pmed36.txt", WORST_CASE): 27,
    ("pmed40.txt", 1): 5128 / 900,
    ("pmed40.txt", WORST_CASE): 13,
}
"""Published optima by graph and α. A p-median optimum is a total, so we divide by the nodes."""

YORK_GOALS = {10: (440.35, 1.3), 20: (536.66, 0.5)}
"""For York with one probability, by k: the CVaR to reach in 10 s, and the widest gap in percent."""


@dataclass(frozen=True)
class Target:
    """What is measured, the aim, and the outcome."""

    what: str
    goal: str
    measured: str
    met: bool


def targets(record: Record) -> list[Target]:
    """Judge every target that the record has runs for."""
    return [
        *_cuts_on_table1(record),
        *_time_on_table1(record, method="tree+tail", name="Tail cut in tree", goal_seconds=30),
        *_time_on_table1(record, method="search", name="search", goal_seconds=1),
        *_search_beside_enumeration(record),
        *_search_on_large_instances(record),
        *_gap_of_a_stopped_search(record),
        *_auto_on_outside_data(record),
        *_auto_with_one_probability(record),
        *_auto_beside_highs(record),
        *_auto_for_every_k(record),
        *_auto_beside_our_best(record),
        *_batched_oracle(record),
    ]


def row_of(run: Run) -> Row:
    """Return the row of Table 1 that a run solves. The paper's |𝒱| counts sets and items."""
    return Row(size=2 * run.n, alpha=run.alpha, k=run.k)


def fewest_published_cuts(row: Row) -> int:
    """Return the fewest cuts in any of the paper's columns, even one that ran out of time."""
    return min(PUBLISHED[row, column].cuts for column in COLUMNS)


def speedup(runs: dict[str, Run], method: str = "search") -> float | None:
    """Return the time of `enumerate` over that of the method, if that proved the optimum."""
    if "enumerate" not in runs or method not in runs:
        return None
    yardstick = runs["enumerate"].seconds_to_prove
    if yardstick is None or not runs[method].proved:
        return None
    return yardstick / max(runs[method].seconds, SHORTEST_TIME)


def auto_beside_best(record: Record) -> list[tuple[Run, Run]]:
    """Pair `auto` with our fastest other method, wherever one of those proved the optimum."""
    pairs = []
    for runs in record.contests():
        others = [run for run in runs.values() if run.proved and run.method not in ("auto", RIVAL)]
        if "auto" in runs and others:
            fastest = min(others, key=lambda run: run.seconds)
            pairs.append((runs["auto"], fastest))
    return pairs


def over_batched(record: Record, *rivals: str) -> list[float]:
    """Return the time of the fastest of these oracles over that of the batched one.

    There is a ratio for each family on which all of them were timed.
    """
    by_family: dict[str, dict[str, float]] = {}
    for timing in record.timings:
        by_family.setdefault(timing.family, {})[timing.oracle] = timing.microseconds
    ratios = []
    for times in by_family.values():
        if all(oracle in times for oracle in (bench_oracle.BATCHED, *rivals)):
            fastest = min(times[rival] for rival in rivals)
            ratios.append(fastest / times[bench_oracle.BATCHED])
    return ratios


def rounded(number: float) -> str:
    """Write a number with two or three significant digits, and a large one with commas."""
    if number >= 1e9:
        return f"{number:.1e}"
    if number >= 1000:
        three_digits = float(f"{number:.3g}")
        return f"{three_digits:,.0f}"
    if number >= 100:
        return f"{number:,.0f}"
    if number >= 1:
        return f"{number:.3g}"
    return f"{number:.2g}"


def span(numbers: Sequence[float]) -> str:
    """Write the range of the numbers as `3 to 5`, or as one number if its ends read the same."""
    lowest = rounded(min(numbers))
    highest = rounded(max(numbers))
    if lowest == highest:
        return lowest
    return f"{lowest} to {highest}"


def _cuts_on_table1(record: Record) -> Iterator[Target]:
    """On the hardest rows of Table 1, the tail cut should need far fewer cuts than the paper."""
    runs = _runs(record, part="table1", method="tree+tail")
    # The target is about the whole table, so a part of it is not judged.
    if len(runs) < len(ROWS):
        return
    hardest = [run for run in runs if run.k == 5 and row_of(run).size >= 100]
    ratios = []
    for run in hardest:
        if run.proved:
            ratios.append(fewest_published_cuts(row_of(run)) / max(run.cuts, 1))
    yield _ratio_target(
        what="Tail cut in tree, Table 1's rows with k = 5 and |𝒱| ≥ 100",
        goal=30,
        comparison="fewer cuts than the paper's best column",
        ratios=ratios,
        count=len(hardest),
    )


def _time_on_table1(record: Record, method: str, name: str, goal_seconds: int) -> Iterator[Target]:
    """The method should prove all the rows of Table 1 within so many seconds in all."""
    runs = _runs(record, part="table1", method=method)
    if len(runs) < len(ROWS):
        return
    proved = sum(run.proved for run in runs)
    seconds = sum(run.seconds for run in runs)
    yield Target(
        what=f"{name}, all {len(runs)} rows of Table 1",
        goal=f"proved, {goal_seconds} s in all",
        measured=f"{proved} proved, {rounded(seconds)} s in all",
        met=proved == len(runs) and seconds <= goal_seconds,
    )


def _search_beside_enumeration(record: Record) -> Iterator[Target]:
    """The search should be many times faster than enumeration, on Net3 and on every seed."""
    goals: dict[str, int] = {}
    contests: dict[str, list[dict[str, Run]]] = {}
    for runs in record.contests("seeds", "data", "compare"):
        if "search" not in runs or "enumerate" not in runs:
            continue
        run = runs["search"]
        if run.part == "seeds":
            name = f"{run.instance}, n = m = {run.n}, k = {run.k}"
            goals[name] = 100
            contests.setdefault(name, []).append(runs)
        elif run.instance == NET3 and run.k == 5 and run.alpha == 0.05:
            name = f"{run.instance}, k = 5"
            goals[name] = 30
            contests[name] = [runs]
    for name, goal in goals.items():
        speedups = [speedup(runs) for runs in contests[name]]
        is_measured = all(runs["enumerate"].proved for runs in contests[name])
        yield _ratio_target(
            what=f"search, {name}",
            goal=goal,
            comparison="faster than enumerate",
            ratios=[ratio for ratio in speedups if ratio is not None],
            count=len(speedups),
            note="" if is_measured else " (enumeration projected)",
        )


def _search_on_large_instances(record: Record) -> Iterator[Target]:
    """The search should prove each of the larger instances within a minute."""
    for run in _runs(record, part="large", method="search"):
        yield Target(
            what=f"search, {run.instance}, n = m = {run.n}, k = {run.k}",
            goal="proved within 60 s, under 1 GB",
            measured=_outcome(run),
            met=_is_proved_within(run, seconds=60),
        )


def _gap_of_a_stopped_search(record: Record) -> Iterator[Target]:
    """On `sensor` instances that it cannot finish, the search should leave only a small gap."""
    for run in _runs(record, part="limits", method="search"):
        if run.instance != "sensor":
            continue
        has_small_gap = run.gap is not None and run.gap <= 0.02
        yield Target(
            what=f"search, sensor, n = m = {run.n}, k = {run.k}",
            goal="a gap of at most 2 % after 15 s, under 1 GB",
            measured=_outcome(run),
            met=has_small_gap and run.time_limit <= 15 and _fits_in_memory(run),
        )


def _auto_on_outside_data(record: Record) -> Iterator[Target]:
    """Each file of outside data has a goal of its own for `auto`, beside HiGHS."""
    for runs in record.contests("real"):
        if "auto" not in runs or RIVAL not in runs:
            continue
        run = runs["auto"]
        rival = runs[RIVAL]
        if run.instance == YORK:
            goal = "proved in 1.5 times HiGHS's time"
            met = rival.proved and _is_proved_within(run, seconds=1.5 * rival.seconds)
        elif run.instance == PMED:
            goal, met = _on_a_graph(run, PMED_OPTIMA.get(run.alpha), PMED_SECONDS[run.alpha])
        elif run.instance in GRAPHS:
            goal, met = _on_a_graph(run, GRAPH_OPTIMA.get((run.instance, run.alpha)), seconds=20)
        else:
            goal = "proved within 10 s, where HiGHS has not finished in 60 s"
            rival_is_slow = rival.status == "time_limit" and rival.seconds >= 60
            met = rival_is_slow and _is_proved_within(run, seconds=10)
        yield Target(
            what=f"auto, {run.instance}, k = {run.k}, α = {run.alpha:g}",
            goal=f"{goal}, under 1 GB",
            measured=f"{_outcome(run)}; HiGHS: {_outcome(rival)}",
            met=met,
        )


def _on_a_graph(run: Run, published: float | None, seconds: int) -> tuple[str, bool]:
    """Return the goal of a run on a graph, and whether it was met."""
    is_in_time = _is_proved_within(run, seconds=seconds)
    if published is None:
        return f"the optimum proved within {seconds} s", is_in_time
    agrees = round(published, 6) == round(run.cvar or 0, 6)
    return f"{published:g} proved within {seconds} s", agrees and is_in_time


def _auto_with_one_probability(record: Record) -> Iterator[Target]:
    """On York with one probability, `auto` should come close in 10 s, and at best end its proof."""
    for run in _runs(record, part="real", method="auto"):
        if run.instance != YORK or run.alpha == 1:
            continue
        cvar, percent = YORK_GOALS[run.k]
        what = f"auto, {YORK} at probability 0.9, k = {run.k}, α = {run.alpha:g}"
        is_high = run.cvar is not None and run.cvar >= cvar
        is_close = run.gap is not None and 100 * run.gap <= percent
        yield Target(
            what=what,
            goal=f"a CVaR of {cvar} and a gap of at most {percent} % after 10 s",
            measured=f"a CVaR of {run.cvar or 0:.3f}, {_outcome(run)}",
            met=is_high and is_close and run.time_limit <= 10,
        )
        is_proved = _is_proved_within(run, seconds=10)
        yield Target(what, goal="proved within 10 s", measured=_outcome(run), met=is_proved)


def _auto_beside_highs(record: Record) -> Iterator[Target]:
    """Wherever HiGHS proves the optimum, `auto` should not be far behind."""
    pairs = []
    for runs in record.contests():
        if "auto" in runs and RIVAL in runs and runs[RIVAL].proved:
            pairs.append((runs["auto"], runs[RIVAL]))
    if pairs:
        what = f"auto, wherever HiGHS proved the optimum ({len(pairs)} in all)"
        yield _within_twice(what, pairs, whose="HiGHS", spare=3)


def _auto_for_every_k(record: Record) -> Iterator[Target]:
    """On Net3, there should be no k at which `auto` is slow."""
    runs = _runs(record, part="every-k", method="auto")
    if not runs:
        return
    # A run that proved nothing counts as slower than any that did.
    unproved = [run for run in runs if not run.proved]
    # `unproved or runs` is the first of these two lists that is not empty.
    slowest = max(unproved or runs, key=lambda run: run.seconds)
    yield Target(
        what=f"auto, {NET3}, every k from 1 to {runs[-1].k}",
        goal="each proved within 30 s, under 1 GB",
        measured=f"at worst, k = {slowest.k}: {_outcome(slowest)}",
        met=all(_is_proved_within(run, seconds=30) for run in runs),
    )


def _auto_beside_our_best(record: Record) -> Iterator[Target]:
    """A user who leaves the choice of method to `auto` should never lose much by that."""
    pairs = auto_beside_best(record)
    if pairs:
        what = f"auto, on {len(pairs)} of the problems"
        yield _within_twice(what, pairs, whose="our best method", spare=1)


def _within_twice(what: str, pairs: Sequence[tuple[Run, Run]], whose: str, spare: int) -> Target:
    """Make the target that in each pair, `auto` needs at most twice the other's time + `spare`."""

    def lateness(pair: tuple[Run, Run]) -> float:
        auto, best = pair
        return auto.seconds - 2 * best.seconds

    unproved = [(auto, best) for auto, best in pairs if not auto.proved]
    # We report the worst of the unproved runs if there are any, and else the worst of all.
    auto, best = max(unproved or pairs, key=lateness)
    problem = f"{auto.instance}, k = {auto.k}"
    return Target(
        what=what,
        goal=f"proved in twice the time of {whose}, plus {spare} s",
        measured=f"at worst, {problem}: {_outcome(auto)}; {best.method}: {_outcome(best)}",
        met=auto.proved and auto.seconds <= 2 * best.seconds + spare,
    )


def _batched_oracle(record: Record) -> Iterator[Target]:
    """The batched oracle should be several times faster than the other libraries."""
    ratios = over_batched(record, bench_oracle.SCIPY, bench_oracle.POIBIN)
    if not ratios:
        return
    inner = over_batched(record, bench_oracle.POIBIN_LOOP)
    yield _ratio_target(
        what=f"Batched oracle, m = {bench_oracle.M}",
        goal=5,
        comparison="faster than the faster of SciPy and fast-poibin",
        ratios=ratios,
        count=len(ratios),
        note=f" ({span(inner)} against fast-poibin's inner loop)" if inner else "",
    )


def _ratio_target(
    what: str, goal: int, comparison: str, ratios: Sequence[float], count: int, note: str = ""
) -> Target:
    """Make a target that is met if each of `count` instances has a ratio of at least `goal`."""
    findings = []
    if ratios:
        findings.append(f"{span(ratios)} times{note}")
    if len(ratios) < count:
        findings.append(f"{count - len(ratios)} of {count} not proved")
    met = len(ratios) == count and min(ratios) >= goal
    return Target(what, f"{goal} times {comparison}", "; ".join(findings), met)


def _runs(record: Record, part: str, method: str) -> list[Run]:
    """Return one method's runs in one part."""
    return [run for run in record.runs if run.part == part and run.method == method]


def _outcome(run: Run) -> str:
    """Say how a run ended, how long it took, and how much memory it used."""
    if run.proved:
        ending = "proved in"
    elif run.gap is None:
        ending = "not proved after"
    else:
        ending = f"a gap of {rounded(100 * run.gap)} % after"
    memory = "" if run.megabytes is None else f", {run.megabytes} MB"
    return f"{ending} {rounded(run.seconds)} s{memory}"


def _is_proved_within(run: Run, seconds: float) -> bool:
    """Say whether the run proved the optimum within this time, and within 1 GB."""
    return run.proved and run.seconds <= seconds and _fits_in_memory(run)


def _fits_in_memory(run: Run) -> bool:
    """Say whether the run stayed under 1 GB. Where memory cannot be measured, every run passes."""
    return run.megabytes is None or run.megabytes < MOST_MEGABYTES
