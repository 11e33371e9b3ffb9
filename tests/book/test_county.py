from itertools import combinations

from hypothesis import given, strategies as st

import cvarsub
from cvarsub.book.figures.county import held_down
from cvarsub.book.figures.questions import CountingOracle
from cvarsub.paper.lifting import greedy_lifted_cut


@given(st.lists(st.integers(-2, 5), min_size=4, max_size=8), st.integers(1, 4), st.integers(0, 12))
def test_the_selections_that_a_cut_holds_down_are_those_found_by_listing(allowances, k, level):
    n = len(allowances)
    cut = cvarsub.Cut("any", 1, {j: c for j, c in enumerate(allowances) if c})
    listed = sum(cut.at(frozenset(x)) <= level for x in combinations(range(n), k))
    assert held_down(cut, n, k, level) == listed


def test_a_lifted_cut_asks_for_the_incumbent_and_a_triangle_of_trials():
    oracle = CountingOracle(cvarsub.load("example").oracle)
    greedy_lifted_cut(oracle, frozenset({0}), 0.25)
    assert oracle.questions == 1 + (4 + 3 + 2 + 1)
