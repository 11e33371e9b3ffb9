"""These claims are what §3 says about Table 1, sentence by sentence.

A row is written (|𝒱|, α, k), a column is a choice of cuts, and a cell is a row with a column. Each
sentence is a function that yields an `Answer` for every case that the sentence speaks of.
"""

from collections.abc import Iterator
from itertools import product

from cvarsub.claims.machinery.record import Claim, Finding, Verdict
from cvarsub.claims.paper.table1_judging import (
    Answer,
    Measure,
    Rule,
    Sentence,
    Table,
    all_of,
    every,
    jointly,
    judge,
    less,
    more_cuts_than,
    most,
    solves,
)
from cvarsub.experiments.table1 import store as table1_store
from cvarsub.experiments.table1.published import COLUMNS, PUBLISHED, ROWS, Row

_NEW = "expectation", "lifted"
"""The columns of the paper's new cuts: the expectation cut (7) and the lifted cut (12)."""
_COUNTS: tuple[Measure, ...] = "cuts", "nodes"

_EASY = [row for row in ROWS if PUBLISHED[row, "lshaped"].solved]
"""The rows that the L-shaped cut (15) solves. The paper's own times say which rows its sentences
are about.
"""


def _is_hard(row: Row) -> bool:
    """Tell whether either new cut, used alone, ran out of time on this row in the paper."""
    return not all(PUBLISHED[row, column].solved for column in _NEW)


_HARD = [row for row in ROWS if _is_hard(row)]
_HARDEST = Row(size=150, alpha=0.05, k=5)


def _slower_with_k(table: Table) -> Iterator[Answer]:
    """Ask, for each method and row, whether k = 3 takes less time than k = 5."""
    for row, column in product(ROWS, COLUMNS):
        if row.k == 3:
            # `_replace` copies a named tuple, with one field changed.
            larger = row._replace(k=5)
            yield less(table, "seconds", (row, column), (larger, column))


def _slower_with_size(table: Table) -> Iterator[Answer]:
    """Ask, for each method and row, whether the next size up takes more time."""
    for row, column in product(ROWS, COLUMNS):
        if row.size < 150:
            larger = row._replace(size=row.size + 50)
            yield less(table, "seconds", (row, column), (larger, column))


_MOST_IN_TIME = max(PUBLISHED[row, "lshaped"].cuts for row in ROWS)
"""This is the most L-shaped cuts that any of the paper's runs made in its 1800 seconds."""


def _lshaped_fails(table: Table) -> Iterator[Answer]:
    """Ask, for each row, whether the L-shaped cut (15) needs more cuts than there was time for."""
    for row in ROWS:
        yield more_cuts_than(table, (row, "lshaped"), _MOST_IN_TIME)


def _faster_than_lshaped(table: Table) -> Iterator[Answer]:
    """Ask whether each new cut is faster than the L-shaped cut (15), where that ends."""
    for row, column in product(_EASY, _NEW):
        yield less(table, "seconds", (row, column), (row, "lshaped"))


def _fewer_than_lshaped(table: Table) -> Iterator[Answer]:
    """Ask whether each new cut needs fewer cuts and nodes than the L-shaped cut (15)."""
    for row, column, count in product(_EASY, _NEW, _COUNTS):
        yield less(table, count, (row, column), (row, "lshaped"))


def _lifted_wins_small(table: Table) -> Iterator[Answer]:
    """Ask whether the lifted cut (12) needs fewer cuts and nodes, on the smaller rows."""
    for row in ROWS:
        if row.size <= 100:
            fewer_cuts = less(table, "cuts", (row, "lifted"), (row, "expectation"))
            fewer_nodes = less(table, "nodes", (row, "lifted"), (row, "expectation"))
            yield jointly(fewer_cuts, fewer_nodes)


def _lifted_loses_large(table: Table) -> Iterator[Answer]:
    """Ask whether the expectation cut (7) is the faster new cut, on the largest rows."""
    for row in ROWS:
        if row.size == 150:
            yield less(table, "seconds", (row, "expectation"), (row, "lifted"))


def _both_faster(table: Table) -> Iterator[Answer]:
    """Ask whether the two new cuts together are faster than each alone, on the hard rows."""
    for row, column in product(_HARD, _NEW):
        yield less(table, "seconds", (row, "both"), (row, column))


def _only_both(table: Table) -> Iterator[Answer]:
    """Ask whether the hardest row is solved by the two new cuts together, and by nothing else."""
    answers = []
    for column in COLUMNS:
        should_solve = column == "both"
        answers.append(solves(table, (_HARDEST, column), expected=should_solve))
    yield jointly(*answers)


def _new_reach(table: Table) -> Iterator[Answer]:
    """Ask whether the two new cuts together need fewer cuts than (15), where that did not end."""
    for row in ROWS:
        if row not in _EASY:
            yield less(table, "cuts", (row, "both"), (row, "lshaped"))


_BY_COUNTS = (
    "The paper says this in seconds, which belong to its machine, so we judge the counts of cuts. "
    "Where (15) was stopped, we take the count that the book proves it needs: one cut for each "
    "selection of k sites. For the paper's rows, that takes half of |𝒱| to be sites, as its "
    "finished runs suggest."
)


def _claim(
    name: str, statement: str, stated: Verdict, sentence: Sentence, rule: Rule, caveat: str = ""
) -> Claim:
    """Make a claim of a sentence. The rule says in how many of its cases it must hold."""

    def check(_: object) -> Finding:
        return judge(sentence, rule, table1_store.stored())

    id = f"table1-{name}"
    return Claim(
        id,
        "§3, Table 1",
        statement,
        chapter="12-experiments",
        stated=stated,
        check=check,
        on="none",
        caveat=caveat,
    )


CLAIMS = (
    _claim(
        "time-k",
        "Every method takes longer as k grows.",
        stated="holds",
        sentence=_slower_with_k,
        rule=every,
    ),
    _claim(
        "time-size",
        "Every method takes longer as the instance grows. The paper's table has one exception to "
        "this trend, 9 s against 6 s, which is within the noise that we allow any timing.",
        stated="holds",
        sentence=_slower_with_size,
        rule=every,
    ),
    _claim(
        "lshaped-fails",
        f"On most rows, (15) needs more than {_MOST_IN_TIME:,} cuts, which is the most that any of "
        "its runs in the paper made in 1800 s.",
        stated="holds",
        sentence=_lshaped_fails,
        rule=most,
        caveat="The paper says that these rows are not solved in 1800 s. We judge the counts of "
        "cuts, as for table1-conclusion, since a faster machine may solve some of them.",
    ),
    _claim(
        "faster",
        "On the rows that (15) solves, (7) and (12) are each faster.",
        stated="holds",
        sentence=_faster_than_lshaped,
        rule=every,
    ),
    _claim(
        "fewer",
        "On the rows that (15) solves, (7) and (12) each need fewer cuts and fewer nodes.",
        stated="undecided",
        sentence=_fewer_than_lshaped,
        rule=every,
        caveat="Both tables bear it out for cuts, but nodes depend on the solver, and on one row "
        "ours takes more of them with (7) than with (15).",
    ),
    _claim(
        "lifted-small",
        "On most rows with |𝒱| ≤ 100, (12) needs fewer cuts and fewer nodes than (7).",
        stated="holds",
        sentence=_lifted_wins_small,
        rule=most,
    ),
    _claim(
        "lifted-large",
        "At |𝒱| = 150, (12) is slower than (7).",
        stated="holds",
        sentence=_lifted_loses_large,
        rule=every,
    ),
    _claim(
        "both-faster",
        "Where (7) or (12) alone is out of time, the two together are faster than either.",
        stated="undecided",
        sentence=_both_faster,
        rule=every,
        caveat="Our times for the two together are within noise of those for (7) alone, and counts "
        "cannot settle it, since together they take fewer nodes than (7) but more cuts.",
    ),
    _claim(
        "only-both",
        "Only (7) and (12) together solve the row (150, 0.05, 5) in 1800 s.",
        stated="undecided",
        sentence=_only_both,
        rule=every,
        caveat="This is true of the paper's machine and not of ours, where (7) alone solves that "
        "row too, and with fewer cuts.",
    ),
    _claim(
        "conclusion",
        "On each row that the existing method, (15), did not finish in the paper, the two new cuts "
        "together prove the optimum with fewer cuts than (15) must make.",
        stated="holds",
        sentence=_new_reach,
        rule=all_of,
        caveat=_BY_COUNTS,
    ),
)
