"""This module makes the records that `cvarsub verify --json` prints. Their keys are released.

Words from other files:

- `Checked` is a claim with its *finding*, which is what checking it gave.
- A `Case` is a small instance to check on, and a *walk* is a proof with one case's numbers.
- An `Attempt` holds the answers of z3, a program that checks the steps of a proof.
- `Shown` is an erratum's counterexample, or else the finding that computing it crashed.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from cvarsub.claims import Case, Claim, Erratum, Finding
from cvarsub.claims.machinery.proofs import Attempt, Law, Outcome, Part, Proof, Step
from cvarsub.display.verify.claims import Checked
from cvarsub.display.verify.errata import Shown
from cvarsub.display.verify.proof import uses_of


def of_run(results: Sequence[Checked], case: Case | None) -> dict[str, Any]:
    """Return the record of all the claims checked. `case` is the user's own, if there was one."""
    record: dict[str, Any] = {"claims": [_of_checked(checked) for checked in results]}
    if case is not None:
        record["source"] = case.instance.to_dict()
    return record


def of_claim(claim: Claim) -> dict[str, Any]:
    """Return what can be said of a claim without checking it."""
    record = {
        "id": claim.id,
        "place": claim.place,
        "statement": claim.statement,
        "chapter": claim.chapter,
        "stated": claim.stated,
    }
    if claim.repair:
        record["repair"] = claim.repair
    if claim.caveat:
        record["caveat"] = claim.caveat
    return record


def of_erratum(erratum: Erratum, shown: Shown) -> dict[str, Any]:
    """Return the record of an erratum, with its counterexample or the error that stopped that."""
    if isinstance(shown, Finding):
        counterexample = []
        sentences = []
        error = shown.witness
    else:
        counterexample = [str(comparison) for comparison in shown]
        sentences = erratum.sentences(shown)
        error = None
    return {
        "id": erratum.id,
        "kind": erratum.kind,
        "place": erratum.place,
        "printed": erratum.printed,
        "right": erratum.right,
        "consequence": erratum.consequence,
        "claims": erratum.claims,
        "setting": erratum.setting,
        "withdrawn": erratum.kind == "withdrawn",
        "counterexample": counterexample,
        "sentences": sentences,
        "unfinished": error,
    }


def _of_checked(checked: Checked) -> dict[str, Any]:
    """Return the record of one claim, with its finding, and its proof and walk if it has them."""
    finding = checked.finding
    # `|` joins two dicts into one.
    record = of_claim(checked.claim) | {
        "verdict": finding.verdict,
        "evidence": finding.evidence,
        "covered": finding.covered,
        "count": finding.count,
        "details": finding.details,
        "witness": finding.witness,
    }
    if checked.claim.proof:
        record |= _of_proof(checked.claim.proof, checked.claim.goal, finding.attempt)
    if checked.walk is not None:
        record["proof"] = checked.walk.to_dict()
    return record


def _of_proof(proof: Proof, goal: Sequence[Law], attempt: Attempt | None) -> dict[str, Any]:
    """Return a proof's assumptions, steps and goal. `attempt` is None if z3 did not check it."""
    sentences: dict[str, list[str]] = {}
    for law in proof.assumes:
        sentences.setdefault(law.name, []).append(law.sentence)
    goals = []
    for law in goal:
        answer = attempt.reached[law].answer if attempt else None
        goals.append({"statement": law.formula, "given": law.given, "z3": answer})
    return {
        "assumes": {name: " ".join(said) for name, said in sentences.items()},
        "left_to_reader": proof.left_to_reader,
        "steps": _of_parts(proof.parts, attempt, attempt.outcomes if attempt else {}),
        "printed_steps": _of_parts(proof.printed, attempt, attempt.printed if attempt else {}),
        "goal": goals,
        "whole": proof.whole,
    }


def _of_parts(
    parts: Sequence[Part], attempt: Attempt | None, outcomes: Mapping[tuple[Part, Step], Outcome]
) -> list[dict[str, Any]]:
    """Return a record for each step of these parts, with what z3 made of it."""
    records = []
    for part in parts:
        for step, statement in part.statements():
            outcome = outcomes.get((part, step))
            record = {
                "part": part.title,
                "given": part.given,
                "label": step.label if step.label else None,
                "statement": statement.formula,
                "reason": step.reason,
                "uses": uses_of(step.uses, attempt),
                "induction": step.induction is not None,
                "z3": outcome.answer if outcome else None,
                "countermodel": outcome.countermodel if outcome else None,
            }
            records.append(record)
    return records
