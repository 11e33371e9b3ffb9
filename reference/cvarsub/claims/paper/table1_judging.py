"""Judge a sentence about Table 1 twice: on the paper's numbers, and on ours.

A run that was out of time gives only lower bounds on its time and its counts. So every figure is a
range, and a comparison has three answers: yes, no, and None for "the ranges cannot tell".

For the L-shaped cut (15) we know a better lower bound. The book's chapter on the experiments proves
that it must make a cut at every selection of k sites, on any machine.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

from cvarsub.claims.machinery.record import Finding, Verdict
from cvarsub.experiments.table1.published import HEADINGS, PUBLISHED, TIME_LIMIT, Row
from cvarsub.experiments.table1.store import Cells

NOISE = 1.25
"""The time of a run that ended, the paper's or ours, is known only to this factor either way."""

Key: TypeAlias = tuple[Row, str]
Measure: TypeAlias = Literal["seconds", "cuts", "nodes"]


@dataclass(frozen=True)
class Range:
    """A range says where a figure lies, and how to print it."""

    low: float = 0
    high: float = math.inf
    text: str = "unknown"


@dataclass(frozen=True)
class Entry:
    """An entry says what a cell's run would take, if it were left to finish."""

    seconds: Range = Range()
    cuts: Range = Range()
    nodes: Range = Range()
    solved: bool | None = None
    """Whether it ends within the paper's time limit, or None if we cannot tell."""


Table: TypeAlias = Mapping[Key, Entry]


@dataclass(frozen=True)
class Answer:
    """An answer says whether one case bears the sentence out, and gives that case in words."""

    yes: bool | None
    case: str
    exception: bool = False
    """Whether the figures go against the sentence, but by no more than noise."""


def papers_table() -> Table:
    """Turn the published numbers into ranges."""
    table = {}
    for key, cell in PUBLISHED.items():
        seconds = _figure(cell.seconds, cell.solved)
        if cell.seconds == 1:  # This stands for the paper's "≤ 1".
            seconds = Range(low=0, high=1, text="≤ 1")
        cuts = _cuts(key, cell.cuts, cell.solved)
        nodes = _figure(cell.nodes, cell.solved)
        table[key] = Entry(seconds, cuts, nodes, cell.solved)
    return table


def our_table(cells: Cells) -> Table:
    """Turn our runs into ranges, with CPU time for time. A cell that was not run tells nothing."""
    # For a missing key, a `defaultdict` gives `Entry()`, in which every figure is unknown.
    table: dict[Key, Entry] = defaultdict(Entry)
    for key, cell in cells.items():
        solved: bool | None
        if cell.seconds >= TIME_LIMIT:
            solved = False
        elif cell.solved:
            solved = True
        else:
            solved = None  # We stopped it before the paper's limit, so it might yet have ended.
        seconds = _figure(round(cell.cpu_seconds, 1), cell.solved)
        cuts = _cuts(key, cell.cuts, cell.solved)
        nodes = _figure(cell.nodes, cell.solved)
        table[key] = Entry(seconds, cuts, nodes, solved)
    return table


def less(table: Table, measure: Measure, first: Key, second: Key) -> Answer:
    """Say whether the first cell's figure is below the second's."""
    # `getattr(entry, "cuts")` is `entry.cuts`.
    left: Range = getattr(table[first], measure)
    right: Range = getattr(table[second], measure)
    case = f"{_name(first)} takes {left.text} {measure}, and {_name(second)} {right.text}"
    both_ended = left.high < math.inf and right.high < math.inf
    noise = 1.0
    if measure == "seconds" and both_ended:
        noise = NOISE**2  # One time may be too long, and the other too short.
    if left.high * noise < right.low:
        return Answer(yes=True, case=case)
    if left.low >= right.high * noise:
        return Answer(yes=False, case=case)
    return Answer(yes=None, case=case, exception=left.low > right.high)


def more_cuts_than(table: Table, key: Key, count: int) -> Answer:
    """Say whether the cell needs more than so many cuts."""
    cuts = table[key].cuts
    case = f"{_name(key)} takes {cuts.text} cuts"
    if cuts.low > count:
        return Answer(yes=True, case=case)
    if cuts.high <= count:
        return Answer(yes=False, case=case)
    return Answer(yes=None, case=case)


def solves(table: Table, key: Key, expected: bool = True) -> Answer:
    """Say whether the cell was solved within the paper's limit, or was not, as `expected`."""
    solved = table[key].solved
    case = f"{_name(key)} takes {table[key].seconds.text} seconds"
    if solved is None:
        return Answer(yes=None, case=case)
    return Answer(yes=solved == expected, case=case)


def jointly(*answers: Answer) -> Answer:
    """Combine the conditions of one case.

    The answer is no if any says no. Otherwise it is open if any is open, and yes if all say yes.
    """
    worst_first = (False, None, True)
    return min(answers, key=lambda answer: worst_first.index(answer.yes))


def every(tally: Counter[bool | None]) -> bool | None:
    """Say no if any case does. Open cases are passed over, if they are fewer than half."""
    if tally[False] > 0:
        return False
    return most(tally)


def all_of(tally: Counter[bool | None]) -> bool | None:
    """Say no if any case does, and yes only if all do. It is for counts, which have no noise."""
    if tally[False] > 0:
        return False
    if tally[None] > 0:
        return None
    return True


def most(tally: Counter[bool | None]) -> bool | None:
    """Say whether more than half of the cases say yes, or None if the open ones would decide it."""
    if 2 * tally[True] > tally.total():
        return True
    if 2 * tally[False] >= tally.total():
        return False
    return None


Sentence: TypeAlias = Callable[[Table], Iterable[Answer]]
Rule: TypeAlias = Callable[[Counter[bool | None]], bool | None]


_IN_WORDS = {True: "bears it out", False: "does not bear it out", None: "cannot tell"}


def _tally(answers: list[Answer]) -> Counter[bool | None]:
    return Counter(answer.yes for answer in answers)


def _against(answers: list[Answer]) -> list[str]:
    return [answer.case for answer in answers if answer.yes is False]


def _report(name: str, answers: list[Answer], rule: Rule, *, quote: bool) -> list[str]:
    """Put what one table says into sentences. With `quote`, they include the first case against."""
    tally = _tally(answers)
    counts = f"{tally[True]} for, {tally[False]} against, {tally[None]} open"
    lines = [f"{name} {_IN_WORDS[rule(tally)]}: {counts}."]
    against = _against(answers)
    if quote and against:
        lines.append(f"Against: {against[0]}.")
    for answer in answers:
        if answer.exception:
            lines.append(f"An exception, within noise: {answer.case}.")
    return lines


def judge(sentence: Sentence, rule: Rule, cells: Cells) -> Finding:
    """Find `refuted` if the paper's own table says no, `holds` if both say yes, else `undecided`.

    Our run has another solver and reconstructed data, so it alone cannot refute the paper.
    """
    papers = list(sentence(papers_table()))
    ours = list(sentence(our_table(cells)))
    paper_says = rule(_tally(papers))
    our_run_says = rule(_tally(ours))

    verdict: Verdict = "undecided"
    witness = None
    if paper_says is False:
        verdict = "refuted"
        witness = f"In the paper's table, {_against(papers)[0]}"
    elif paper_says and our_run_says:
        verdict = "holds"

    lines = _report("The paper's table", papers, rule, quote=witness is None)
    lines += _report("Our run", ours, rule, quote=True)
    noun = "cases" if len(ours) > 1 else "case"
    covered = f"{len(ours)} {noun}, in the paper's table and in ours"
    return Finding(verdict, "experiment", covered=covered, details=tuple(lines), witness=witness)


def _figure(number: float, final: bool) -> Range:
    """Make the range of a figure. Unless the run ended, the figure is only a lower bound."""
    if final:
        return Range(low=number, high=number, text=f"{number:,}")
    return Range(low=number, high=math.inf, text=f"≥ {number:,}")


def selections_of(row: Row) -> int:
    """Count the row's selections of exactly k sites. Half of its size is sites, and half items."""
    return math.comb(row.size // 2, row.k)


def _cuts(key: Key, made: int, final: bool) -> Range:
    """Make the range of the cuts that a run needs in all, given how many it has made."""
    row, column = key
    if column == "lshaped" and not final:
        return _figure(max(made, selections_of(row)), final=False)
    return _figure(made, final)


def _name(key: Key) -> str:
    row, column = key
    return f"{HEADINGS[column]} on {row}"
