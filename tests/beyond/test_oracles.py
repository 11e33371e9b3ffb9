"""The jobs that any oracle can be asked to do, against values worked out by hand."""

from fractions import Fraction as F

import numpy as np
import pytest

import witness
from cvarsub.beyond import oracles
from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.beyond.tail_cut import has_tail_cut
from cvarsub.beyond.weighted import WeightedCoverageOracle
from cvarsub.paper.problem import Oracle
from cvarsub.paper.rasc import CoverageOracle

A = [[F(1, 2), 1, 0], [0, F(1, 10), 0]]
SURE = [[1, 1, 0], [0, 1, 1]]
BOTH = frozenset({0, 1})

# Each kind with its arguments, and the mean reward of both sets together.
KINDS = [
    (CoverageOracle, [A], F(3, 2)),
    (WeightedCoverageOracle, [A, [4, F(1, 10), 7]], F(21, 10)),
    (ScenarioTable, [[[1, 2, 0], [0, 5, -3]], None, [0, 0, -1]], F(2)),
]


class Size(Oracle):
    def cvar(self, selection, alpha):
        return len(selection)


@pytest.mark.parametrize(("kind", "arguments", "mean"), KINDS)
def test_a_built_in_oracle_goes_to_floats_and_back(kind, arguments, mean):
    exact = kind(*arguments)
    floats = oracles.in_floats(exact)
    assert isinstance(floats.cvar(BOTH, 1), float)
    assert floats.cvar(BOTH, 1) == pytest.approx(mean)
    assert oracles.in_fractions(floats).cvar(BOTH, 1) == mean
    assert oracles.in_floats(floats) is floats
    assert oracles.in_fractions(exact) is exact
    assert oracles.has_fast_twin(floats)
    assert not oracles.has_fast_twin(exact)
    assert oracles.column_count(exact) == 3
    assert not oracles.is_certain(exact)
    assert oracles.is_table(exact) == (kind is ScenarioTable)


@pytest.mark.parametrize(
    ("kind", "arguments"),
    [
        (CoverageOracle, []),
        (WeightedCoverageOracle, [[1, 2, 3]]),
        (ScenarioTable, [None, None, [0, 0, 0]]),
    ],
)
@pytest.mark.parametrize("dtype", [int, float])
def test_nothing_stands_in_for_a_subclass(kind, arguments, dtype):
    data = np.array(SURE, dtype)
    assert oracles.is_certain(kind(data, *arguments))
    own = type("Own", (kind,), {})(data, *arguments)
    assert oracles.in_floats(own) is oracles.in_fractions(own) is own
    for ask in (oracles.is_built_in, oracles.has_fast_twin, oracles.is_certain, oracles.is_table):
        assert not ask(own)
    assert has_tail_cut(own)


def test_an_oracle_of_the_users_own_has_no_data():
    own = Size(2)
    assert oracles.coverage_of(own) is None
    assert oracles.in_floats(own) is oracles.in_fractions(own) is own
    assert not has_tail_cut(own)


def test_items_that_are_only_counted_weigh_one():
    counted = oracles.coverage_of(CoverageOracle(A))
    assert (counted.weights.tolist(), counted.is_weighted) == ([1, 1, 1], False)
    assert (counted.m, counted.uncertain_pairs()) == (3, 2)
    weighed = oracles.coverage_of(WeightedCoverageOracle(A, [4, 0, 7]))
    assert (weighed.weights.tolist(), weighed.is_weighted) == ([4, 0, 7], True)


def test_sure_coverage_is_a_table_with_the_same_rewards():
    oracle = WeightedCoverageOracle(SURE, [1, 10, 100])
    table = oracles.as_table(oracle)
    rewards = {tuple(sorted(x)): table.cvar(x, 0.5) for x in witness.subsets(2, 2)}
    assert rewards == {(): 0, (0,): 11, (1,): 110, (0, 1): 111}
    assert oracles.as_table(oracle, np.array([1])).offers.tolist() == [[0, 10, 100]]
