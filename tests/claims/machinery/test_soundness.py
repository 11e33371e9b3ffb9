"""The prover accepts nothing false: not the holes that we know of, and not random statements."""

import random
from fractions import Fraction as F
from itertools import product

import pytest

import witness
from cvarsub.claims.machinery import prover
from cvarsub.claims.machinery.formulas import Reading, free_names, parse
from cvarsub.claims.machinery.proofs import Law, Part, Proof, Statement, Step
from cvarsub.claims.proofs import goals, laws


def part(start, relation, formula, *uses, given=(), **how):
    return Part("", start, (Step(relation, formula, "", uses, **how),), given)


def answers(*parts):
    attempt = prover.attempt(Proof("", parts, (), ()), goal=())
    return [outcome.answer for outcome in attempt.outcomes.values()]


@pytest.mark.parametrize(
    ("false", "message"),
    [
        (part("1 − [D = ∅]", "≤", "Σ [D = {j}] + Σ 0", induction="D"), "depend on D"),
        (part("Σ 1", "≤", "Σ (Σ 1)", induction="D"), "depend on D or on a sum"),
        (part("Σ f({j})", "=", "0", given=("f({j}) = 0",), induction="D"), "j outside a sum"),
        (part("Σ_ω p(ω)", "=", "0", given=("p(ω) = 0",), induction="the outcomes"), "ω outside"),
        (part("t", "≤", "0", induction="t", hypothesis_at={"t": "t + 1"}), "only at t itself"),
        (part("c / c", "=", "c / c"), "might be 0"),
        (part("CVAR(S)", "=", "CVAR(S)"), "not in the vocabulary"),
        (part("0", "≤", "1 ≤ 2"), "cannot read"),
        (part("[1", "≤", "2] = 1"), "cannot read"),
        (part("f(c)", "=", "f(c)"), "do not fit"),
        (part("f(S, T)", "=", "f(S, T)"), "do not fit"),
        (part("D(S)", "=", "D", induction="D"), "do not fit"),
        (part("S", "≤", "1"), "do not fit"),
        (part("Σ S", "=", "Σ S"), "do not fit"),
    ],
)
def test_what_the_rules_do_not_allow_for_is_refused(false, message):
    with pytest.raises(ValueError, match=message):
        answers(false)


def test_a_step_has_only_relations_that_can_be_chained():
    with pytest.raises(ValueError, match="≤ or ="):
        Step("<", "1", "")


def test_a_step_that_fails_cannot_hide_behind_a_second_use_of_itself():
    down_to_zero = Step("≤", "0", "")
    with pytest.raises(ValueError, match="same step twice"):
        Part("", "f(S)", (down_to_zero, down_to_zero))


def test_an_induction_is_of_a_known_kind_and_a_part_has_a_step():
    with pytest.raises(ValueError, match="no induction on S"):
        Step("≤", "1", "", induction="S")
    with pytest.raises(ValueError, match="has no step"):
        Part("", "1", ())


def test_citing_a_part_takes_all_its_conditions_along():
    lemma = part("f(S)", "≤", "0", given=("f(S) ≤ 0",))
    assert answers(lemma, part("f(S)", "≤", "0", lemma.at())) == ["proved", "does not follow"]
    elsewhere = part("f(T)", "≤", "0", lemma.at(S="T"), given=("f(S) ≤ 0",))
    assert answers(lemma, elsewhere) == ["proved", "does not follow"]
    here = part("f(T)", "≤", "0", lemma.at(S="T"), given=("f(T) ≤ 0",))
    assert answers(lemma, here) == ["proved", "proved"]


def test_a_proof_may_not_cite_what_it_has_not_shown():
    with pytest.raises(ValueError, match="does not come before"):
        answers(part("1", "≤", "0", part("1", "≤", "0").at()))


@pytest.mark.parametrize(
    "false",
    [
        part("1", "≤", "Σ 1", induction="D"),
        part("Σ 1", "≤", "7", induction="D"),
        part("1", "≤", "Σ_ω 1", induction="the outcomes"),
        part("Σ_ω 1", "≤", "7", induction="the outcomes"),
        part("1", "≤", "t", induction="t"),
        part("t", "≤", "7", induction="t"),
        part("t", "≤", "7", given=("5 ≤ t",), induction="t"),
        part("Σ 1", "=", "Σ_ω 1"),
        part("Σ 1", "=", "Σ' 1", induction="D"),
        part("Σ_ω p(ω)", "≤", "0", laws.SUM_TO_ONE.at(), induction="the outcomes"),
        part("Σ 1", "≤", "1", Law("", "", "Σ 1 ≤ 1", ("D ⊆ {j'}",)).at(), induction="D"),
    ],
    ids=lambda false: str(false.statement),
)
def test_an_induction_needs_both_halves_and_keeps_its_sums_apart(false):
    assert answers(false) == ["does not follow"]


def test_hypotheses_that_contradict_each_other_prove_nothing():
    absurd = part("1", "≤", "0", laws.NOT_NEGATIVE.at(), given=("p(ω) < 0",))
    assert answers(absurd) == ["contradictory hypotheses"]


@pytest.mark.parametrize(
    ("source", "values", "message"),
    [
        (laws.EQ11, {"α": "1"}, "not a variable"),
        (laws.EQ10, {"D": "S"}, "not a variable"),
        (laws.EQ10, {"j'": "some(D)"}, "meaning of a sum"),
        (part("1", "≤", "[c ≤ η] + [η ≤ c]"), {"c": "S", "η": "T"}, "S is no number"),
        (part("[S − T − T = S − T]", "=", "1"), {"S": "c", "T": "η"}, "c is no selection"),
        (laws.NOT_NEGATIVE, {"ω": "j"}, "j is no outcome"),
        (laws.NEXT_CEILING, {"t": "N"}, "do not fit"),
        (goals.CVAR_RISES, {"β": "2"}, "may not be a level"),
        (laws.NEXT_CEILING, {"t": "t − 1"}, "may not be a count"),
        (laws.NO_BETTER_ETA, {"η": "σ(S, ω)"}, "meaning of a sum"),
        (laws.NO_BETTER_ETA, {"η": "Σ_ω p(ω)"}, "on a sum"),
        (part("Σ c", "=", "c · Σ 1"), {"c": "f({j})"}, "meaning of a sum"),
        (part("Σ c", "=", "c · Σ 1"), {"c": "f(D)"}, "depend on D"),
        (part("f(S + e_j)", "=", "f(S ∪ {j})"), {"j": "j'"}, "cannot read"),
        (part("f({j_prime})", "=", "f({j'})"), {"j'": "j"}, "not an instance"),
    ],
)
def test_a_substitution_that_could_make_a_truth_false_is_refused(source, values, message):
    with pytest.raises(ValueError, match=message):
        str(source.at(**values))


def test_variables_are_replaced_all_at_once_and_in_brackets():
    swapped = Statement("2 · c ≤ f(S) − η", ("S ⊆ T",)).instance(
        {"c": "η + 1", "η": "c − 1", "S": "T ∪ D", "T": "S"}
    )
    assert str(swapped) == "2 · (η + 1) ≤ f(T ∪ D) − (c − 1), if (T ∪ D) ⊆ S"


# Each family has sides that are often related, and conditions that bear on them. Some are traps.
FAMILIES = {
    "D": (
        ["0", "1 − [D = ∅]", "[j' ∈ D]", "Σ 1", "Σ' 1", "Σ [D = {j}]", "Σ [j = j']", "Σ [j ∈ S]",
         "Σ c", "c · Σ 1", "Σ f({j})", "f({j}) · Σ 1", "Σ_ω 1"],
        ["j' ∈ D", "D ⊆ S", "f({j}) = 0", "j ∈ S", "0 ≤ c", "D = ∅"],
    ),
    "the outcomes": (
        ["0", "1", "Σ_ω p(ω)", "Σ_ω c", "c · Σ_ω 1", "Σ_ω (p(ω) · c)", "p(ω) · Σ_ω 1", "Σ 1"],
        ["p(ω) = 0", "0 ≤ c", "c ≤ 0", "c = 1"],
    ),
    "t": (["0", "1", "t", "s", "s + 1", "F(t)", "F(s)", "F(0)", "c", "β"], ["s < t", "t ≤ c"]),
}  # fmt: skip
TRUE_LAWS = {
    "D": [],
    "the outcomes": [laws.NOT_NEGATIVE, laws.SUM_TO_ONE],
    "t": [Law("rising", "", "F(t) ≤ F(t + 1)")],
}
REPLACEMENTS = {
    "c": ["f({j})", "p(ω)", "f(D)", "1 − t", "Σ 1", "S"],
    "j'": ["j", "some(S)"],
    "S": ["D", "{j}", "c"],
    "t": ["s", "t + 1", "t − 1", "c"],
    "s": ["t", "s − 1"],
    "β": ["1", "0", "c"],
}
SETS = witness.subsets(2)
MODEL = {
    "Ω": range(3),
    "p": lambda outcome: F(outcome, 3),
    "f": lambda x: 2 * (1 in x),
    "F": lambda t: max(t, 1),
    "some": lambda x: min(x, default=0),
}
RANGES = {
    "D": SETS, "S": SETS, "j": range(2), "j'": range(2), "ω": range(3), "s": range(3),
    "t": range(4), "c": [-1, 0, F(1, 2), 2], "β": [F(1, 2), 1],
}  # fmt: skip


def is_true(statement):
    texts = (statement.formula, *statement.given)
    free = sorted(set().union(*(free_names(parse(text)) for text in texts)) & RANGES.keys())
    for values in product(*(RANGES[name] for name in free)):
        reading = Reading(MODEL | dict(zip(free, values, strict=True)))
        if all(map(reading, statement.given)) and not reading(statement.formula):
            return False
    return True


def instances(accepted):
    for name, values in REPLACEMENTS.items():
        for value in values:
            try:
                yield accepted.at(**{name: value}).statement
            except ValueError:
                continue


@pytest.mark.parametrize("induction", FAMILIES)
def test_whatever_is_accepted_is_true_of_a_finite_model_and_so_is_each_instance(induction):
    draw = random.Random(induction)
    sides, conditions = FAMILIES[induction]
    accepted, false = [], 0
    for _ in range(60):
        left, right = draw.sample(sides, 2)
        uses = [source.at() for source in TRUE_LAWS[induction] + accepted[-1:]]
        candidate = part(
            left,
            draw.choice("≤≤="),
            right,
            *uses,
            given=tuple(draw.sample(conditions, draw.randint(0, 2))),
            induction=draw.choice([induction] * 4 + [None]),
        )
        try:
            answer = prover.check_step(candidate.steps[0], candidate.statement)
        except ValueError:
            continue
        false += not is_true(candidate.statement)
        if answer == "proved":
            accepted.append(candidate)
            for statement in (candidate.statement, *instances(candidate)):
                assert is_true(statement), f"{statement}, from {candidate.statement}"
    assert min(len(accepted), false) >= 5
