"""These are the goals: what each claim says, as formulas. Its proof must reach all of them.

A goal is a tuple of laws, named after its claim. When the proof of a cut assumes Observation 1, it
cites the very law that the proof of Observation 1 has to reach.

Nothing but the laws is known of the level α or of the selections x̄ and x̂. So a goal that mentions
them holds whatever they are.
"""

from cvarsub.claims.machinery.proofs import Law
from cvarsub.claims.proofs.laws import ADDED, average, chance, gain

CVAR_RISES = Law(
    "monotone", "Adding sites never lowers CVaR.", "CVaR_β(S) ≤ CVaR_β(T)", given=("S ⊆ T",)
)
MONOTONE = (CVAR_RISES,)

IS_MEAN = Law("obs1-i", "CVaR_1 is the mean.", f"CVaR_1(S) = {average('p', 'S')}")
MEAN_RISES = Law("obs1-i", "CVaR_1 is nondecreasing.", "CVaR_1(S) ≤ CVaR_1(T)", given=("S ⊆ T",))
MEAN_DIMINISHES = Law(
    "obs1-i",
    "CVaR_1 is submodular.",
    f"{gain('CVaR_1', 'T')} ≤ {gain('CVaR_1', 'S')}",
    given=("S ⊆ T", "j ∉ T"),
)
OBS1_I = (IS_MEAN, MEAN_RISES, MEAN_DIMINISHES)

RISES_WITH_LEVEL = Law(
    "obs1-ii", "CVaR never falls as its level rises.", "CVaR_β(S) ≤ CVaR_γ(S)", given=("β ≤ γ",)
)
OBS1_II = (
    RISES_WITH_LEVEL,
    Law("obs1-ii", "CVaR is never above the mean.", f"CVaR_β(S) ≤ {average('p', 'S')}"),
)

# These are the right sides of the cuts at x̂, if D is the sites that x̂ adds to x̄.
CUT_4 = "f(x̄) + Σ (f(x̄ + e_j) − f(x̄))"
CUT_TEMPTING = "CVaR_α(x̄) + Σ (CVaR_α(x̄ + e_j) − CVaR_α(x̄))"
CUT_7 = "CVaR_α(x̄) + Σ (CVaR_1(x̄ + e_j) − CVaR_α(x̄))"
CUT_9 = "CVaR_α(x̄) + Σ δ(j)"
CUT_12 = "CVaR_α(x̄) + Σ δ̄(j)"
CUT_15 = "CVaR_α(x̄) + Σ (CVaR_1(V) − CVaR_α(x̄))"
CUT_TAIL = "CVaR_α(x̄) + Σ (E_Q(x̄ + e_j) − E_Q(x̄))"


def _valid(name: str, called: str, cut: str) -> Law:
    """State that a cut, wherever it is written, is at least the CVaR of every selection."""
    return Law(name, f"{called} is valid.", f"CVaR_α(x̂) ≤ {cut}", given=(ADDED,))


EQ4 = (Law("eq4", "Inequality (4) holds for f.", f"f(x̂) ≤ {CUT_4}", given=(ADDED,)),)
NAIVE_CUT = (_valid("naive-cut", "The tempting cut", CUT_TEMPTING),)
PROP1 = (_valid("prop1", "The cut (7)", CUT_7),)
PROP2 = (_valid("prop2", "The cut (12)", CUT_12),)
EQ15 = (_valid("eq15", "The cut (15)", CUT_15),)

EXACT_IS_VALID = Law(
    "eq9", "The cut (9) is valid on 𝒳.", f"CVaR_α(x̂) ≤ {CUT_9}", given=(ADDED, "feasible(x̂)")
)
EQ9 = (EXACT_IS_VALID,)

PROP2_REPAIR = (
    *PROP2,
    Law(
        "prop2-proof",
        "The coefficient of the site that is lifted last is enough.",
        "CVaR_α(x̂) ≤ CVaR_α(x̄) + δ̄(j')",
        given=(ADDED, "j' ∈ D", "D ⊆ upto(j')"),
    ),
    Law("prop2-proof", "No coefficient is negative.", "0 ≤ δ̄(j)", given=("j ∉ X̄",)),
)

TAIL_CUT = (
    _valid("tail-cut", "The tail cut", CUT_TAIL),
    Law("tail-cut", "It is tight at x̄.", f"CVaR_α(x̂) = {CUT_TAIL}", given=(ADDED, "X̂ = X̄")),
)

PROP3 = (
    Law(
        "prop3",
        "There is an iteration in which the test for stopping is met, even if ε = 0.",
        "UB(again) − LB(again) ≤ ε",
        given=("0 ≤ ε",),
    ),
    Law(
        "prop3",
        "Whenever it is met, no feasible selection beats the answer by more than ε.",
        "CVaR_α(S) ≤ CVaR_α(answer(t)) + ε",
        given=("feasible(S)", "UB(t) − LB(t) ≤ ε"),
    ),
    Law("prop3", "The answer is itself feasible.", "feasible(answer(t))"),
)

FIRST_FORM = "VaR − H(VaR) / α"
SECOND_FORM = "VaR · (1 − F(VaR) / α) + G(VaR) / α"
PROP4 = (
    Law(
        "prop4",
        "A(t, c) is the probability that c of the first t items are covered.",
        f"A(t, c) = {chance('N(t, ω) = c')}",
    ),
    Law("prop4", "The first form of the formula gives CVaR.", f"CVaR_α(x̄) = {FIRST_FORM}"),
    Law("prop4", "So does the second.", f"CVaR_α(x̄) = {SECOND_FORM}"),
)
