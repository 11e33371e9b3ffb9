"""These proofs start from the definition (2), and show that CVaR is monotone and Observation 1.

They go through the outcomes ω one at a time, so there may be any finite number of them. Infinitely
many would take integrals, which z3 does not have. `LAW.at(S="T")` is the law with T in place of S.
"""

from dataclasses import replace
from typing import Literal

from cvarsub.claims.machinery.proofs import Fact, Law, Part, Proof, Step
from cvarsub.claims.proofs import goals, laws
from cvarsub.claims.proofs.laws import average, gain, objective, shortfall

SIZES = "any number of sites, and any finite number of outcomes"


def by_outcome(relation: Literal["≤", "="], formula: str, reason: str, *uses: Fact) -> Step:
    """Make a step that holds term by term. Its facts speak of one outcome, ω."""
    return Step(relation, formula, reason, uses, induction="the outcomes")


def down_from_cvar(selection: str, level: str) -> Step:
    """Make the step from a CVaR to the objective of (2), at the η that attains the maximum."""
    best = f"η_{level}({selection})"
    attained = laws.BEST_ETA.at(S=selection, β=level)
    return Step("=", objective(best, selection, level), "this η attains (2)", (attained,))


def up_to_cvar(eta: str, selection: str, level: str) -> Step:
    """Make the step from the objective of (2), at any η, to its maximum."""
    no_better = laws.NO_BETTER_ETA.at(η=eta, S=selection, β=level)
    return Step("≤", f"CVaR_{level}({selection})", "(2) takes the best η", (no_better,))


def average_rises(function: str, weight: str, written_out: Law | Part, not_negative: Law) -> Part:
    """Show that an average of σ is nondecreasing.

    `written_out` says that `function` is the average with these weights, and `not_negative` says
    that no weight is negative.
    """
    in_each_outcome = (not_negative.at(), laws.SIGMA_RISES.at())
    steps = (
        Step("=", average(weight, "S"), "write it out", (written_out.at(),)),
        by_outcome("≤", average(weight, "T"), "it is so in each outcome", *in_each_outcome),
        Step("=", f"{function}(T)", "that is the average for T", (written_out.at(S="T"),)),
    )
    return Part(f"{function} is nondecreasing.", f"{function}(S)", steps, given=("S ⊆ T",))


def average_diminishes(
    function: str, weight: str, written_out: Law | Part, not_negative: Law
) -> Part:
    """Show that an average of σ is submodular. The arguments are those of `average_rises`."""
    to_large = f"{average(weight, 'T ∪ {j}')} − {average(weight, 'T')}"
    to_small = f"{average(weight, 'S ∪ {j}')} − {average(weight, 'S')}"
    for_large = (written_out.at(S="T ∪ {j}"), written_out.at(S="T"))
    for_small = (written_out.at(S="S ∪ {j}"), written_out.at())
    in_each_outcome = (not_negative.at(), laws.SIGMA_DIMINISHES.at())
    steps = (
        Step("=", to_large, "write it out", for_large),
        by_outcome("≤", to_small, "it is so in each outcome", *in_each_outcome),
        Step("=", gain(function, "S"), "those are the averages for S", for_small),
    )
    return Part(f"{function} is submodular.", gain(function, "T"), steps, given=("S ⊆ T", "j ∉ T"))


def _proof(*parts: Part, closing: tuple[Part, ...]) -> Proof:
    """Make a proof of these parts. The goal follows from those in `closing`."""
    return Proof(
        SIZES,
        parts,
        closing=tuple(part.at() for part in closing),
        left_to_reader=(laws.INDUCTION, laws.FINITE),
        background=(laws.SUM_TO_ONE,),
    )


# CVaR is monotone.

_MORE_SITES = Part(
    "From a selection S to a larger one, T. Σ_ω sums over the outcomes ω.",
    "CVaR_β(S)",
    given=("S ⊆ T",),
    steps=(
        down_from_cvar("S", "β"),
        by_outcome(
            "≤",
            objective("η_β(S)", "T", "β"),
            "in no outcome does T fall further short of that η",
            laws.NOT_NEGATIVE.at(),
            laws.SIGMA_RISES.at(),
        ),
        up_to_cvar("η_β(S)", "T", "β"),
    ),
)
MONOTONE = _proof(_MORE_SITES, closing=(_MORE_SITES,))

# Observation 1(i).

_MEAN = average("p", "S")
_AT_MOST_THE_MEAN = Part(
    "CVaR_1 is at most the mean. Σ_ω sums over the outcomes ω.",
    "CVaR_1(S)",
    steps=(
        down_from_cvar("S", "1"),
        Step(
            "=",
            f"η_1(S) · Σ_ω p(ω) − {shortfall('η_1(S)', 'S')}",
            "the probabilities sum to 1",
            (laws.SUM_TO_ONE.at(),),
        ),
        by_outcome("≤", _MEAN, "η less its shortfall is at most σ", laws.NOT_NEGATIVE.at()),
    ),
)
_AT_LEAST_THE_MEAN = Part(
    "It is also at least the mean. Take the largest reward for η.",
    _MEAN,
    steps=(
        by_outcome(
            "=",
            f"largest(S) · Σ_ω p(ω) − {shortfall('largest(S)', 'S')}",
            "every outcome falls short of that η by η − σ",
            laws.LARGEST.at(),
        ),
        Step(
            "=",
            objective("largest(S)", "S", "1"),
            "the probabilities sum to 1",
            (laws.SUM_TO_ONE.at(),),
        ),
        up_to_cvar("largest(S)", "S", "1"),
    ),
)
_IS_THE_MEAN = Part(
    "So it is the mean.",
    "CVaR_1(S)",
    steps=(Step("=", _MEAN, "the two parts", (_AT_MOST_THE_MEAN.at(), _AT_LEAST_THE_MEAN.at())),),
)
_OF_THE_MEAN = (
    _IS_THE_MEAN,
    average_rises("CVaR_1", "p", _IS_THE_MEAN, laws.NOT_NEGATIVE),
    average_diminishes("CVaR_1", "p", _IS_THE_MEAN, laws.NOT_NEGATIVE),
)
OBS1_I = _proof(_AT_MOST_THE_MEAN, _AT_LEAST_THE_MEAN, *_OF_THE_MEAN, closing=_OF_THE_MEAN)

# Observation 1(ii).

_HIGHER_LEVEL = Part(
    "From a level β to a higher one, γ. Σ_ω sums over the outcomes ω.",
    "CVaR_β(S)",
    given=("β ≤ γ",),
    steps=(
        down_from_cvar("S", "β"),
        by_outcome(
            "≤",
            objective("η_β(S)", "S", "γ"),
            "no shortfall is negative, and each now weighs less",
            laws.NOT_NEGATIVE.at(),
        ),
        up_to_cvar("η_β(S)", "S", "γ"),
    ),
)
# With 1 as the higher level, the right side is the mean.
OBS1_II = replace(
    _proof(_HIGHER_LEVEL, closing=()),
    closing=(_HIGHER_LEVEL.at(), _HIGHER_LEVEL.at(γ="1"), goals.IS_MEAN.at()),
)
