"""The exercises done by hand. A seed gives each student a sheet of their own.

A student's file holds only the seed, so what a seed gives must never change. That includes the
order of the draws, and every test by which a draw is rejected.

`sheet` says what a sheet is, `risk` and `cuts` make them, and `answers` marks them.
"""

from collections.abc import Callable

from cvarsub.course.draws import Draw
from cvarsub.course.sheets import cuts, risk
from cvarsub.course.sheets.sheet import Sheet

MAKERS: dict[str, Callable[[Draw], Sheet]] = {
    "mean-and-risk": risk.mean_and_risk,
    "cvar-by-hand": risk.cvar_by_hand,
    "master-by-hand": cuts.master_by_hand,
    "cuts-by-hand": cuts.cuts_by_hand,
    "lifting-by-hand": cuts.lifting_by_hand,
    "oracle-by-hand": risk.oracle_by_hand,
    "count-cuts": cuts.count_cuts,
    "tail-cut-by-hand": risk.tail_cut_by_hand,
}


def sheet(name: str, seed: str) -> Sheet:
    """Return the numbers and the answers of one exercise for one seed.

    They are drawn again until every known slip shows, and can be told from the others.
    """
    draw = Draw(name, seed)
    while True:
        drawn = MAKERS[name](draw)
        if all(question.tells_slips_apart for question in drawn.questions):
            return drawn
