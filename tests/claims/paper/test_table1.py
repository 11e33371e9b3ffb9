from collections import Counter
from dataclasses import replace
from itertools import permutations
from math import comb

import pytest

import cvarsub
from cvarsub.claims.paper import table1
from cvarsub.claims.paper.table1_judging import every, less, most, our_table, papers_table
from cvarsub.experiments.table1 import store as table1_store
from cvarsub.experiments.table1.published import PUBLISHED, ROWS
from cvarsub.experiments.table1.store import Cell, Setup

CLAIMS = {claim.id.removeprefix("table1-"): claim for claim in table1.CLAIMS}


def as_published():
    """A run of ours that gave the paper's numbers."""
    setup = Setup("", "", "")
    return {
        (row, column): Cell(
            *(*row, column, "optimal" if c.solved else "time_limit", 1800),
            *(c.seconds, c.seconds, c.cuts, c.nodes, 1, 1, None, setup),
        )
        for (row, column), c in PUBLISHED.items()
    }


def finding(name, cells, monkeypatch):
    monkeypatch.setattr(table1_store, "stored", lambda: cells)
    return CLAIMS[name].run([])


@pytest.mark.parametrize("name", CLAIMS)
def test_the_stated_verdict_is_the_computed_one(name):
    found = CLAIMS[name].run([])
    assert (found.verdict, found.evidence) == (CLAIMS[name].stated, "experiment")


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("time-k", "22 for, 0 against, 2 open"),
        ("time-size", "25 for, 0 against, 7 open"),  # 492 to 505, 1154 to 1640, 9 to 6: noise
        ("lshaped-fails", "8 for, 4 against, 0 open"),
        ("faster", "8 for, 0 against, 0 open"),
        ("fewer", "16 for, 0 against, 0 open"),
        ("lifted-small", "6 for, 2 against, 0 open"),
        ("lifted-large", "3 for, 0 against, 1 open"),
        ("both-faster", "3 for, 0 against, 1 open"),  # 1603 against 1640 is within noise
        ("only-both", "1 for, 0 against, 0 open"),
        ("conclusion", "8 for, 0 against, 0 open"),
    ],
)
def test_the_count_on_the_printed_table_and_no_verdict_without_a_run(name, counts, monkeypatch):
    found = finding(name, {}, monkeypatch)
    assert found.details[0].endswith(f": {counts}.")
    assert found.verdict == "undecided"


def test_the_exception_in_the_printed_table_is_named():
    found = CLAIMS["time-size"].run([])
    assert found.verdict == "holds"
    assert "(7) on (100, 0.05, 3) takes 9 seconds, and (7) on (150, 0.05, 3) 6" in found.details[1]
    assert found.details[2].startswith("Our run")


def test_both_tables_are_held_to_one_standard():
    ours = our_table(as_published())
    papers = papers_table()
    timed = [key for key, cell in PUBLISHED.items() if cell.seconds > 1]
    for pair in permutations(timed, 2):
        assert less(ours, "seconds", *pair).yes == less(papers, "seconds", *pair).yes


@pytest.mark.parametrize("name", ["lshaped-fails", "only-both", "conclusion"])
def test_a_run_that_gave_the_papers_numbers_would_decide(name, monkeypatch):
    assert finding(name, as_published(), monkeypatch).verdict == "holds"


@pytest.mark.parametrize("row", ROWS, ids=str)
def test_the_proved_count_of_lshaped_cuts_applies_to_the_row_and_no_run_beats_it(row):
    n = row.size // 2
    ours = table1_store.stored()
    everything = cvarsub.evaluate(f"paper-{row.size}", range(n), row.alpha).cvar
    assert ours[row, "both"].solved
    assert ours[row, "both"].lower_bound < everything - 1  # The proof needs this.
    for cell in (ours[row, "lshaped"], PUBLISHED[row, "lshaped"]):
        assert cell.solved == (cell.cuts >= comb(n, row.k))
    assert our_table(ours)[row, "lshaped"].cuts.low >= comb(n, row.k)


def test_the_conclusion_needs_every_row_and_a_run_of_the_new_cuts_that_ended(monkeypatch):
    ours = table1_store.stored()
    assert finding("conclusion", ours, monkeypatch).details[1].endswith("8 for, 0 against, 0 open.")
    stopped = {key: replace(cell, status="time_limit") for key, cell in ours.items()}
    assert finding("conclusion", stopped, monkeypatch).verdict == "undecided"
    key = (ROWS[1], "both")
    wasteful = {**ours, key: replace(ours[key], cuts=comb(25, 5) + 1)}
    assert finding("conclusion", wasteful, monkeypatch).verdict == "undecided"


def test_what_stays_open_says_why_and_the_reasons_are_so():
    assert all(claim.caveat for claim in table1.CLAIMS if claim.stated == "undecided")
    ours = our_table(table1_store.stored())
    against = [a.case for a in table1._fewer_than_lshaped(ours) if not a.yes]
    assert [("(7)" in case, "nodes" in case) for case in against] == [(True, True)]
    for row in table1._HARD:
        both, alone = (row, "both"), (row, "expectation")
        assert less(ours, "seconds", both, alone).yes is None
        assert less(ours, "nodes", both, alone).yes
        assert less(ours, "cuts", alone, both).yes


def test_our_run_can_withhold_a_verdict(monkeypatch):
    cells = as_published()
    key = (ROWS[0], "lifted")
    cells[key] = replace(cells[key], cuts=9999)
    found = finding("fewer", cells, monkeypatch)
    assert found.verdict == "undecided"
    assert "does not bear it out" in found.details[1]
    assert "9,999 cuts" in found.details[2]


def test_a_count_cut_short_or_a_close_time_tells_nothing():
    table = our_table(as_published())
    row = ROWS[1]
    assert less(table, "nodes", (row, "expectation"), (row, "lshaped")).yes is None
    assert less(table, "nodes", (row, "lshaped"), (row, "lifted")).yes is False
    assert less(table, "seconds", (ROWS[0], "lshaped"), (ROWS[2], "lshaped")).yes is None


@pytest.mark.parametrize(
    ("yes", "no", "open_", "expected"),
    [
        (3, 0, 2, (True, True)),
        (2, 0, 2, (None, None)),
        (2, 2, 0, (False, False)),
        (0, 0, 1, (None, None)),
    ],
)
def test_every_and_most(yes, no, open_, expected):
    tally = Counter({True: yes, False: no, None: open_})
    assert (every(tally), most(tally)) == expected
