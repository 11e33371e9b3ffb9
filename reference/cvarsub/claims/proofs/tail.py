"""This proof shows that the tail cut is valid, for any number of sites and of outcomes.

Q is the tail of x̄, as weights on the outcomes, and E_Q(S) is the average reward of S with those
weights. E_Q lies above CVaR, meets it at x̄, and is submodular. So (4) for E_Q is a cut for CVaR.
"""

from cvarsub.claims.machinery.proofs import Part, Proof, Step
from cvarsub.claims.proofs import goals, laws, outcomes
from cvarsub.claims.proofs.cuts import inequality4
from cvarsub.claims.proofs.laws import average, objective, shortfall
from cvarsub.claims.proofs.outcomes import by_outcome

_ABOVE = Part(
    "E_Q lies above CVaR. Σ_ω sums over the outcomes ω.",
    "CVaR_α(S)",
    steps=(
        outcomes.down_from_cvar("S", "α"),
        Step(
            "=",
            f"η_α(S) · Σ_ω Q(ω) − {shortfall('η_α(S)', 'S')} / α",
            "Q sums to 1",
            (laws.Q_SUMS_TO_ONE.at(),),
        ),
        by_outcome(
            "≤",
            average("Q", "S"),
            "Q weighs no shortfall more than p/α does",
            laws.Q_NOT_NEGATIVE.at(),
            laws.Q_AT_MOST.at(),
        ),
        Step("=", "E_Q(S)", "that is its name", (laws.Q_AVERAGE.at(),)),
    ),
)

_MEETS = Part(
    "At x̄ it is no higher than CVaR.",
    "E_Q(x̄)",
    steps=(
        Step("=", average("Q", "x̄"), "write it out", (laws.Q_AVERAGE.at(S="x̄"),)),
        by_outcome(
            "=",
            f"VaR_α(x̄) · Σ_ω Q(ω) − {shortfall('VaR_α(x̄)', 'x̄')} / α",
            "Q is the tail of x̄",
            laws.Q_BELOW.at(),
            laws.Q_ABOVE.at(),
        ),
        Step("=", objective("VaR_α(x̄)", "x̄", "α"), "Q sums to 1", (laws.Q_SUMS_TO_ONE.at(),)),
        outcomes.up_to_cvar("VaR_α(x̄)", "x̄", "α"),
    ),
)

_RISES = outcomes.average_rises("E_Q", "Q", laws.Q_AVERAGE, laws.Q_NOT_NEGATIVE)
_DIMINISHES = outcomes.average_diminishes("E_Q", "Q", laws.Q_AVERAGE, laws.Q_NOT_NEGATIVE)
_FOUR = inequality4("E_Q", _RISES, _DIMINISHES)

_VALID = Part(
    "These together give the cut.",
    "CVaR_α(x̂)",
    given=(laws.ADDED,),
    steps=(
        Step("≤", "E_Q(x̂)", "the first part", (_ABOVE.at(S="x̂"),)),
        Step("≤", _FOUR.steps[-1].formula, "inequality (4)", (_FOUR.at(),)),
        Step("≤", goals.CUT_TAIL, "the second part", (_MEETS.at(),)),
    ),
)

# That the cut is tight needs no part of its own: at x̄, its sum has no terms.
PROOF = Proof(
    outcomes.SIZES,
    (_ABOVE, _MEETS, _RISES, _DIMINISHES, _FOUR, _VALID),
    closing=(_VALID.at(),),
    left_to_reader=(
        laws.INDUCTION,
        laws.FINITE,
        "That such a Q exists: fill a bucket of size α from the worst outcome up.",
    ),
)
