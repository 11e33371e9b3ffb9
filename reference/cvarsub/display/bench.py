"""The benchmark's tables, as rows of text for the terminal and for the book.

Words from other files:

- A `Run` is one method on one problem, and a `Record` holds all the runs of one benchmark.
- A *contest* is all the runs on one problem, and a *target* is an aim for speed.
- `terminal.say` prints a paragraph, and `terminal.labelled` prints one with a label in its margin.
- A pair such as `("9/4", "bold")` is a text and the style to print it in.
"""

from collections.abc import Sequence

from cvarsub.display.terminal import Terminal
from cvarsub.experiments.bench import oracle as bench_oracle
from cvarsub.experiments.bench.plan import HEURISTICS
from cvarsub.experiments.bench.record import SHORTEST_TIME, Record, Run
from cvarsub.experiments.bench.targets import rounded, targets
from cvarsub.inputs.numerals import show

Rows = list[list[str]]

CONTEST_HEADER = ["method", "status", "CVaR", "gap", "seconds", "MB", "speed-up"]

LEGEND = (
    "tree and dcg use the paper's cuts, (7) and (12). highs is HiGHS on the standard model, and "
    "no method of ours. gap is UB − LB over the larger of them in "
    "size; a heuristic proves none. "
    "MB is the peak memory of the run's own process, Python included. speed-up is the time "
    "of enumerate over that of the proof. ≈ marks a time that is projected from the first seconds "
    "of an enumeration, and any ratio to it."
)


def title(run: Run) -> str:
    """Name the problem that a run solved."""
    seed = "" if run.seed is None else f", seed {run.seed}"
    return f"{run.instance}{seed}, n = {run.n}, k = {run.k}, α = {show(run.alpha)}"


def time_to_prove(run: Run | None) -> str:
    """Write the seconds of a proof, with ≈ if they are projected, or > if time ran out."""
    if run is None or run.status == "failed":
        return "–"
    if run.seconds_to_prove is None:
        return f"> {rounded(run.time_limit)}"
    if run.proved:
        return rounded(run.seconds_to_prove)
    return f"≈{rounded(run.seconds_to_prove)}"


def time_or_gap(run: Run | None) -> str:
    """Write `time_to_prove`, and after it the gap of a run that was stopped."""
    if run is None or run.proved or run.gap is None:
        return time_to_prove(run)
    return f"{time_to_prove(run)} ({rounded(100 * run.gap)} %)"


def ratio(runs: dict[str, Run], method: str) -> str:
    """Write the time of `enumerate` over that of the method, or "" if that would mean nothing."""
    run = runs[method]
    yardstick = runs.get("enumerate")
    if yardstick is None or yardstick.seconds_to_prove is None or _is_heuristic(run):
        return ""
    if run is yardstick:
        return "1"
    if run.status not in ("optimal", "time_limit"):
        return ""
    text = rounded(yardstick.seconds_to_prove / max(run.seconds, SHORTEST_TIME))
    if not yardstick.proved:
        text = f"≈{text}"
    if not run.proved:  # its proof would have taken longer still
        text = f"< {text}"
    return text


def contest_rows(runs: dict[str, Run]) -> Rows:
    """Return a row for each method, with the columns of CONTEST_HEADER."""
    rows = []
    for method, run in runs.items():
        status = run.status.replace("_", " ")
        cvar = "" if run.cvar is None else show(run.cvar)
        gap = "" if run.gap is None or _is_heuristic(run) else f"{round(100 * run.gap, 2):g} %"
        seconds = time_to_prove(run) if method == "enumerate" else rounded(run.seconds)
        megabytes = str(run.megabytes) if run.megabytes else ""
        rows.append([method, status, cvar, gap, seconds, megabytes, ratio(runs, method)])
    return rows


def oracle_table(record: Record) -> tuple[list[str], Rows]:
    """Return a header, and a row for each oracle with its microseconds on each family."""
    # `dict.fromkeys` drops the repeats and keeps the order.
    families = list(dict.fromkeys(timing.family for timing in record.timings))
    rows: dict[str, list[str]] = {}
    for timing in record.timings:
        # `setdefault` starts an oracle's row, with its name, the first time that we meet it.
        row = rows.setdefault(timing.oracle, [timing.oracle])
        row.append(rounded(timing.microseconds))
    return ["oracle", *families], list(rows.values())


def show_oracles(terminal: Terminal, record: Record) -> None:
    """Show the oracles' times, and how closely they agree."""
    terminal.say(f"Microseconds for the CVaR of one selection, with m = {bench_oracle.M} items:")
    header, rows = oracle_table(record)
    terminal.table(header, rows, indent=2)
    furthest = max(timing.difference for timing in record.timings)
    terminal.say((f"No value differs from that of paper.rasc by more than {furthest:.1e}.", "dim"))
    terminal.say()


def show_contest(terminal: Terminal, runs: Sequence[Run]) -> None:
    """Show the runs on one problem."""
    terminal.say((title(runs[0]), "bold"))
    rows = contest_rows({run.method: run for run in runs})
    # `align` has a letter for each column: l for left, and r for right.
    terminal.table(CONTEST_HEADER, rows, align="llrrrrr", indent=2)
    for run in runs:
        if run.ran:
            terminal.say((f"auto ran {run.ran}.", "dim"), indent=2)
        if run.note:
            terminal.say((f"{run.method}: {run.note}", "yellow"), indent=2)
    terminal.say()


def show_ending(terminal: Terminal, record: Record) -> None:
    """Show the targets, the legend, and how the benchmark was measured."""
    judged = targets(record)
    if judged:
        terminal.rule("Targets")
        for target in judged:
            verdict = "met" if target.met else "missed"
            terminal.labelled(verdict, (target.what, "bold"))
            terminal.say(target.measured, (f"; the aim: {target.goal}", "dim"), indent=10)
        terminal.say()
    terminal.rule("Notes")
    if record.runs:
        terminal.say((LEGEND, "dim"))
    for sentence in record.skipped:
        terminal.labelled("skipped", sentence)
    for one, other in record.contradictions():
        complaint = f"{title(one)}: the bounds of {one.method} and {other.method} contradict"
        terminal.labelled("error", (complaint, "bold red"))
    terminal.labelled("software", record.software)
    terminal.labelled("hardware", f"{record.hardware}; {rounded(record.seconds)} s in all")


def _is_heuristic(run: Run) -> bool:
    return run.method in HEURISTICS
