import random
from fractions import Fraction as F

import pytest

import witness
from cvarsub import InputError, claims, load
from cvarsub.claims.walks import WALKS

A = load("example", exact=True).oracle.a.tolist()


def test_proposition_1_on_the_example_has_the_numbers_of_the_definitions():
    def mean(*x):
        return witness.coverage_cvar(A, x, 1)

    walk = claims.walk("prop1", incumbent=["Church", "Mill"], at=["Dock", "Peak"])
    (chain,) = walk.chains
    here = witness.coverage_cvar(A, {0, 3}, F(1, 4))
    total = mean(0, 3, 1) + mean(0, 3, 4)
    assert chain.value == witness.coverage_cvar(A, {1, 4}, F(1, 4))
    assert [line.label for line in chain.lines[:6]] == [f"(8{c})" for c in "abcdef"]
    assert [line.value for line in chain.lines] == [
        mean(1, 4),
        *[total - mean(0, 3)] * 2,
        *[total - here] * 4,
    ]


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("id", ["eq4", "prop1", "prop2", "prop3", "prop4", "eq15"])
def test_every_line_holds_wherever_the_reader_goes(id, seed):
    a, k, alpha, _ = witness.random_coverage(seed, most_sets=4, most_items=3)
    draw = random.Random(seed)
    incumbent, x = draw.choices(witness.subsets(len(a)), k=2)
    order = draw.sample(sorted(set(range(len(a))) - incumbent), len(a) - len(incumbent))
    walk = claims.walk(id, claims.case_from(a, k, alpha), incumbent=incumbent, at=x, order=order)
    assert walk.chains[0].value == witness.coverage_cvar(a, x, 1 if id == "eq4" else alpha)
    for chain in walk.chains:
        for before, line in chain.steps():
            assert line.follows(before)
            assert all(fact.value >= 0 for fact in line.facts)
            if line.facts:
                assert sum(fact.value for fact in line.facts) == line.value - before


def test_the_printed_proof_of_proposition_2_fails_at_13b_and_the_repair_does_not():
    lines = claims.walk("prop2-proof").to_dict()["lines"]
    assert [(a["label"], a["left"], a["right"]) for a in lines if not a["holds"]] == [
        ("(13b)", "6", "5")
    ]
    assert (lines[-1]["right"], len(lines)) == ("5", 6)


def test_the_printed_displays_of_proposition_3_fail_and_the_exchanged_ones_do_not():
    lines = claims.walk("prop3-proof").to_dict()["lines"]
    assert [line["holds"] for line in lines] == [False, True, False, True]


@pytest.mark.parametrize("id", WALKS)
def test_a_single_set_can_be_walked(id):
    assert claims.walk(id, claims.case_from([[F(1, 2)]])).to_dict()["lines"]


@pytest.mark.parametrize(
    ("id", "choices", "message"),
    [
        ("var", {}, "no proof to walk"),
        ("prop2", {"incumbent": ["Mill"], "order": ["Dock"]}, "each element outside"),
        ("prop2-proof", {"at": ["Dock", "Farm", "Mill"]}, "needs a feasible selection"),
        ("prop1", {"at": ["Mil"]}, "did you mean 'Mill'"),
    ],
)
def test_a_choice_that_makes_no_sense_is_refused(id, choices, message):
    with pytest.raises(InputError, match=message):
        claims.walk(id, **choices)
