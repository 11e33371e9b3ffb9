"""This proof shows Proposition 3: Algorithm 1 stops, and its answer is within ε of the optimum.

The iterations are counted by s and t, from 0. In iteration t the master allows ψ up to
ceiling(t, S) at the selection S, and it picks the selection pick(t).

The ceilings never fall below CVaR, so the answer is right when the loop stops. A cut brings the
ceiling at its pick down to CVaR for good, so the loop stops when a pick comes back.
"""

from cvarsub.claims.machinery.proofs import Part, Proof, Step
from cvarsub.claims.proofs import laws
from cvarsub.claims.proofs.cuts import monotone

_STAYS_ABOVE = Part(
    "In every iteration t, the ceiling lies above CVaR.",
    "CVaR_α(S)",
    given=("feasible(S)",),
    steps=(
        Step(
            "≤",
            "ceiling(t, S)",
            "it starts at the CVaR of all the sites, and every cut is valid",
            (laws.FIRST_CEILING.at(), monotone("S", "V"), laws.NEXT_CEILING.at(), laws.VALID.at()),
            induction="t",
        ),
    ),
)

_RIGHT_ANSWER = Part(
    "So when the loop stops, no feasible selection beats the answer by more than ε.",
    "CVaR_α(S)",
    given=("feasible(S)", "UB(t) − LB(t) ≤ ε"),
    steps=(
        Step("≤", "ceiling(t, S)", "the first part", (_STAYS_ABOVE.at(),)),
        Step(
            "≤",
            "UB(t)",
            "the master picks the highest ceiling",
            (laws.HIGHEST_PICK.at(), laws.UPPER_BOUND.at()),
        ),
        Step("≤", "CVaR_α(answer(t)) + ε", "the loop has stopped", (laws.LOWER_BOUND.at(),)),
    ),
)

_FEASIBLE = Part(
    "The answer is feasible. A condition in square brackets is 1 if it is true, and otherwise 0.",
    "[feasible(answer(t))]",
    steps=(
        Step(
            "=",
            "1",
            "it is always one of the picks",
            (
                laws.FIRST_ANSWER.at(),
                laws.FEASIBLE_PICK.at(t="0"),
                laws.NEXT_ANSWER.at(),
                laws.FEASIBLE_PICK.at(t="t + 1"),
            ),
            induction="t",
        ),
    ),
)

_STAYS_DOWN = Part(
    "After iteration s, the ceiling at its pick is down to CVaR.",
    "ceiling(t, pick(s))",
    given=("s < t",),
    steps=(
        Step(
            "≤",
            "CVaR_α(pick(s))",
            "the cut of iteration s is tight there, and no later cut raises a ceiling",
            (laws.NEXT_CEILING.at(S="pick(s)"), laws.TIGHT.at(t="s")),
            induction="t",
        ),
    ),
)

_REPEAT_STOPS = Part(
    "So if a pick comes back, the bounds meet.",
    "UB(t)",
    given=("s < t", "pick(t) = pick(s)"),
    steps=(
        Step("=", "ceiling(t, pick(s))", "UB is the ceiling at the pick", (laws.UPPER_BOUND.at(),)),
        Step("≤", "CVaR_α(pick(t))", "the part before", (_STAYS_DOWN.at(),)),
        Step("≤", "LB(t)", "the answer is at least as good as the pick", (laws.GOOD_ANSWER.at(),)),
    ),
)

TAKEN_ON_TRUST = (
    "z3 proves that the loop stops, and at an optimum, for any cuts that are valid and tight. It "
    "takes as given that (7) and (12) are such cuts, as the proofs of prop1 and prop2 show, and "
    "that among finitely many selections some pick must come back."
)

PROOF = Proof(
    "any number of sites, every σ with finitely many outcomes, every α and 𝒳, and any way of "
    "breaking ties",
    (_STAYS_ABOVE, _RIGHT_ANSWER, _FEASIBLE, _STAYS_DOWN, _REPEAT_STOPS),
    closing=(
        _RIGHT_ANSWER.at(),
        _FEASIBLE.at(),
        _REPEAT_STOPS.at(s="earlier", t="again"),
        laws.SAME_PICK.at(),
        laws.IN_TURN.at(),
    ),
    left_to_reader=(
        laws.INDUCTION,
        laws.FINITE,
        TAKEN_ON_TRUST,
        "That the master has something to pick. So 𝒳 must not be empty.",
    ),
)
