import random
from fractions import Fraction as F

import pytest

import witness
from cvarsub import CoverageOracle, InputError
from cvarsub.paper import cuts, lifting, submodular
from cvarsub.paper.problem import FeasibleSet


def case(seed):
    a, k, alpha, _ = witness.random_coverage(seed, most_sets=5, most_items=3)
    draw = random.Random(seed)
    incumbent = draw.choice(witness.subsets(len(a), k))
    order = draw.sample(sorted(set(range(len(a))) - incumbent), len(a) - len(incumbent))
    return a, k, alpha, incumbent, order


@pytest.mark.parametrize("seed", range(60))
def test_every_cut_is_valid_and_tight(seed):
    a, k, alpha, incumbent, order = case(seed)
    oracle = CoverageOracle(a)
    truth = {x: witness.coverage_cvar(a, x, alpha) for x in witness.subsets(len(a))}
    for cut in (
        cuts.expectation_cut(oracle, incumbent, alpha),
        cuts.lshaped_cut(oracle, incumbent, alpha),
        lifting.greedy_lifted_cut(oracle, incumbent, alpha),
        lifting.relaxed_lifted_cut(oracle, incumbent, alpha, order),
    ):
        assert cut.at(incumbent) == truth[incumbent]
        assert all(cut.at(x) >= truth[x] for x in truth)

    exact = lifting.exact_lifted_cut(
        oracle, incumbent, alpha, order, FeasibleSet.at_most(len(a), k)
    )
    slack = {x: exact.at(x) - truth[x] for x in witness.subsets(len(a), k)}
    for j in order:  # valid, and no coefficient could be smaller
        assert min(s for x, s in slack.items() if j in x) == 0


@pytest.mark.parametrize("seed", range(20))
def test_the_coefficients_are_those_of_the_formulas(seed):
    a, _, alpha, incumbent, order = case(seed)
    oracle, here = CoverageOracle(a), witness.coverage_cvar(a, incumbent, alpha)
    means = {j: witness.coverage_cvar(a, incumbent | {j}, 1) for j in order}
    top = witness.coverage_cvar(a, range(len(a)), 1)
    assert cuts.expectation_cut(oracle, incumbent, alpha).coefficients == {
        j: means[j] - here for j in order
    }
    assert cuts.lshaped_cut(oracle, incumbent, alpha).coefficients == dict.fromkeys(
        order, top - here
    )
    mean_cut = submodular.submodular_inequality(
        submodular.mean_function(oracle), oracle.ground_set, incumbent
    )
    assert {j: mean_cut.at(incumbent | {j}) for j in order} == means
    grown = incumbent
    for j, coefficient in lifting.greedy_lifted_cut(oracle, incumbent, alpha).coefficients.items():
        offers = {s: witness.coverage_cvar(a, grown | {s}, alpha) for s in set(order) - grown}
        assert here + coefficient == offers[j] == min(offers.values())
        grown |= {j}


def test_an_exact_coefficient_can_be_negative_and_exceed_the_relaxed_one():
    oracle = CoverageOracle([[1, 1, 0, 0, 0], [0, 0, 1, 1, 0], [0, 0, 0, 0, 1], [1, 1, 1, 1, 0]])
    arguments = oracle, frozenset({0, 1}), F(1, 2), [2, 3]
    exact = lifting.exact_lifted_cut(*arguments, FeasibleSet.at_most(4, 2))
    assert exact.coefficients == {2: -1, 3: 2}
    assert lifting.relaxed_lifted_cut(*arguments).coefficients == {2: 1, 3: 1}


def test_an_order_must_list_the_other_elements():
    with pytest.raises(InputError, match="lifting order"):
        lifting.relaxed_lifted_cut(CoverageOracle([[1], [1]]), frozenset({0}), 1, [0, 1])
