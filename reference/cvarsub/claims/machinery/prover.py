"""This module has z3 check a proof for every size: first each step, and then the claim's goal.

Each becomes one or two *questions*, and a question asks whether a conclusion follows from some
hypotheses. It does if z3 finds that the hypotheses cannot be true with the conclusion false.

A plain step is one question. A step by induction is two: whether it holds at the start, and
whether it still holds after one more site, one more outcome, or with t + 1 in the place of t.
`Logic` reads the formulas for z3, and the terms of a sum are never seen except in an induction.
"""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import z3

from cvarsub.claims.machinery import logic
from cvarsub.claims.machinery.countermodels import countermodel
from cvarsub.claims.machinery.formulas import free_names, parse
from cvarsub.claims.machinery.logic import Logic, Set, Stage
from cvarsub.claims.machinery.proofs import (
    Answer,
    Attempt,
    Fact,
    Law,
    Outcome,
    Part,
    Proof,
    Statement,
    Step,
    allowed,
)


class Question(NamedTuple):
    """A question asks whether the conclusion follows. Both fields hold z3's terms."""

    hypotheses: list[Any]
    conclusion: Any


def attempt(proof: Proof, goal: Sequence[Law], without: Collection[str] = ()) -> Attempt:
    """Check each step, and that the goal follows. `without` names laws that may not be used."""
    _check_citations(proof, goal)
    outcomes = {}
    for part in proof.parts:
        for step, statement in part.statements():
            answer = check_step(step, statement, without)
            example = None
            if answer == "does not follow":
                example = countermodel(step, statement, proof.background, without)
            outcomes[part, step] = Outcome(answer, example)

    closing = [fact.statement for fact in allowed(proof.closing, without)]
    reached = {law: Outcome(check_directly(law.statement, closing)) for law in goal}

    printed = {}
    for part in proof.printed:
        for step, statement in part.statements():
            printed[part, step] = Outcome(check_step(step, statement, without))
    return Attempt(outcomes, reached, printed, tuple(without))


def _check_citations(proof: Proof, goal: Sequence[Law]) -> None:
    """Refuse a proof that assumes its own goal, or cites a part that it has not yet shown."""
    for law in proof.assumes:
        if law.name in [wanted.name for wanted in goal]:
            raise ValueError(f"the proof assumes {law.name}, which is its own goal")
    for number, part in enumerate(proof.parts):
        for step in part.steps:
            _check_shown(step.uses, proof.parts[:number])
    _check_shown(proof.closing, proof.parts)


def _check_shown(facts: Sequence[Fact], shown: Sequence[Part]) -> None:
    for fact in facts:
        if isinstance(fact.source, Part) and fact.source not in shown:
            raise ValueError(f"{fact.statement} is cited, but its part does not come before")


def check_directly(statement: Statement, facts: Sequence[Statement]) -> Answer:
    """Say whether the statement follows from these facts, with no induction."""
    reading = Logic({})
    question = Question(_known(reading, statement, facts), reading(statement.formula))
    return _answer(reading, question.hypotheses, [question])


def check_step(step: Step, statement: Statement, without: Collection[str] = ()) -> Answer:
    """Say whether a step's statement follows from the facts that the step uses."""
    facts = [fact.statement for fact in allowed(step.uses, without)]
    if step.induction is None:
        return check_directly(statement, facts)
    reading = Logic({})
    if step.induction == "D":
        questions = _induction_on_sites(reading, statement, facts)
    elif step.induction == "the outcomes":
        questions = _induction_on_outcomes(reading, statement, facts)
    else:
        questions = _induction_on_t(reading, statement, facts, step)
    return _answer(reading, _known(reading, statement, facts), questions)


def _known(reading: Logic, statement: Statement, facts: Sequence[Statement]) -> list[Any]:
    """Return the statement's own conditions, and the facts, as z3's terms."""
    conditions = [reading(condition) for condition in statement.given]
    return conditions + [reading.holds(fact) for fact in facts]


def _answer(reading: Logic, known: list[Any], questions: Sequence[Question]) -> Answer:
    """Put the questions to z3. What is `known` must be possible, or anything would follow."""
    conventions = reading.conventions()
    possible = logic.can_be_true_in_general([*conventions, *known])
    if possible is None:
        return "unknown"
    if not possible:
        return "contradictory hypotheses"
    for question in questions:
        denial = [*conventions, *question.hypotheses, z3.Not(question.conclusion)]
        can_fail = logic.can_be_true(denial)
        if can_fail is None:
            return "unknown"
        if can_fail:
            return "does not follow"
    return "proved"


def _new_member(reading: Logic, index: str, statement: Statement) -> Any:
    """Return the member that an induction adds. It is any member, so nothing may be given of it."""
    for formula in (statement.formula, *statement.given):
        if index in free_names(parse(formula)):
            raise ValueError(f"{formula} has {index} outside a sum, in an induction over {index}")
    return reading(index)


def _induction_on_sites(
    reading: Logic, statement: Statement, facts: Sequence[Statement]
) -> list[Question]:
    """Ask for the formula at a smallest D, and again as each further site of D joins.

    The smallest D is {j'} if that is given to be in D, and is otherwise empty. What is given always
    speaks of the whole of D. A fact is true of any D, so we may use it on the sites so far.
    """
    given = _known(reading, statement, [])
    first = (reading("j'"),) if "j' ∈ D" in statement.given else ()
    smallest = reading.set_of(*first)
    start = reading.where({"D": smallest}).at_stage("j", Stage(False, first))

    new = _new_member(reading, "j", statement)
    so_far = Set(z3.Const("the sites so far", z3.SetSort(reading.site)))
    one_more = so_far | reading.set_of(new)
    before = reading.where({"D": so_far}).at_stage("j", Stage(True, ()))
    after = reading.where({"D": one_more}).at_stage("j", Stage(True, (new,)))
    on_the_way = [smallest <= so_far, before("j ∉ D"), one_more <= reading("D")]
    known = [before(statement.formula), *map(before.holds, facts)]
    return [
        Question(given, start(statement.formula)),
        Question([*given, *on_the_way, *known], after(statement.formula)),
    ]


def _induction_on_outcomes(
    reading: Logic, statement: Statement, facts: Sequence[Statement]
) -> list[Question]:
    """Ask for the formula when its sums have no outcomes, and again as each outcome joins.

    A sum in a fact stays whole: the probabilities sum to 1, but those so far do not.
    """
    known = _known(reading, statement, facts)
    new = _new_member(reading, "ω", statement)
    start = reading.at_stage("ω", Stage(False, ()))
    before = reading.at_stage("ω", Stage(True, ()))
    after = reading.at_stage("ω", Stage(True, (new,)))
    return [
        Question(known, start(statement.formula)),
        Question([*known, before(statement.formula)], after(statement.formula)),
    ]


def _induction_on_t(
    reading: Logic, statement: Statement, facts: Sequence[Statement], step: Step
) -> list[Question]:
    """Ask for the statement at t = 0, and at t + 1 if it holds at t. Its conditions move with t."""
    if "t" in step.hypothesis_at:
        raise ValueError("an induction may assume its statement only at t itself")
    known = [reading.holds(fact) for fact in facts]
    at_t = [reading.holds(statement), reading.holds(statement.instance(step.hypothesis_at))]
    return [
        Question(known, reading.holds(statement.instance({"t": "0"}))),
        Question([*known, *at_t], reading.holds(statement.instance({"t": "t + 1"}))),
    ]
