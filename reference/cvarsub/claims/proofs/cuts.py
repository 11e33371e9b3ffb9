"""These proofs show that the paper's cuts are valid, for any number of sites.

A cut is written at x̄ and tested at x̂. D is the sites that x̂ adds to x̄, and Σ runs over D. Most of
the proofs have two cases. Either D is empty, or it has a member j', which Σ' leaves out.
`LAW.at(S="X̄")` is the law with X̄ in the place of S.
"""

from dataclasses import replace

from cvarsub.claims.machinery.proofs import Fact, Law, Part, Proof, Step
from cvarsub.claims.proofs import goals, laws
from cvarsub.claims.proofs.laws import ADDED

_BACKGROUND = (goals.CVAR_RISES, goals.MEAN_RISES, goals.MEAN_DIMINISHES, goals.RISES_WITH_LEVEL)


def monotone(small: str, large: str) -> Fact:
    """Cite that CVaR_α does not fall from one selection to a larger one."""
    return goals.CVAR_RISES.at(β="α", S=small, T=large)


def below_mean(selection: str) -> Fact:
    """Cite Observation 1(ii), with 1 as the higher level."""
    return goals.RISES_WITH_LEVEL.at(β="α", γ="1", S=selection)


def _steps_of_4(function: str, rises: Fact, each_site: tuple[Fact, ...]) -> Part:
    """Write the two steps of inequality (4) for a function, with the facts for each step."""
    steps = (
        Step("≤", f"{function}(X̄ ∪ D)", "that selection contains X̂", (rises,)),
        Step(
            "≤",
            f"{function}(x̄) + Σ ({function}(x̄ + e_j) − {function}(x̄))",
            "add the j one at a time; each adds at most what it would add to X̄ alone",
            each_site,
            induction="D",
        ),
    )
    title = (
        f"Inequality (4) for {function}, written at X̄. Σ runs over D, the sites that X̂ adds to X̄."
    )
    return Part(title, f"{function}(x̂)", steps, given=(ADDED,))


def inequality4(function: str, rises: Law | Part, diminishes: Law | Part) -> Part:
    """Show (4) for a function, from the statements that it is nondecreasing and submodular."""
    each_site = diminishes.at(S="X̄", T="X̄ ∪ D")
    return _steps_of_4(function, rises.at(S="X̂", T="X̄ ∪ D"), (each_site,))


def _nothing_new(cut: str) -> Part:
    """Show the case in which D is empty. The last step also shows that the cut is tight at x̄."""
    steps = (
        Step("≤", "CVaR_α(x̄)", "CVaR is monotone", (monotone("X̂", "X̄"),)),
        Step("=", cut, "the sum has no terms"),
    )
    return Part("If X̂ adds no site to X̄.", "CVaR_α(x̂)", steps, given=(ADDED, "D = ∅"))


def _for_any_member(main: Part) -> tuple[Fact, ...]:
    """Cite a part with any member of D as its j'."""
    # j' is no Python name, so it is passed in a dict.
    return main.at(**{"j'": "some(D)"}), laws.SOME_MEMBER.at(S="D")


def _for_last_member(main: Part) -> tuple[Fact, ...]:
    """Cite a part with the member of D that is lifted last as its j'."""
    return main.at(**{"j'": "last(D)"}), laws.LAST_MEMBER.at(S="D"), laws.UP_TO_LAST.at(S="D")


def _two_cases(
    every: str, main: Part, main_applies: tuple[Fact, ...], lemmas: tuple[Part, ...] = ()
) -> Proof:
    """Make the proof of a cut from its main case, in which D has a member.

    `main_applies` cites that case with a choice of j'. `every` says what else may be anything.
    """
    nothing_new = _nothing_new(cut=main.steps[-1].formula)
    return Proof(
        f"any number of sites, every σ with finitely many outcomes, and every {every}",
        (*lemmas, nothing_new, main),
        closing=(nothing_new.at(), *main_applies),
        left_to_reader=(laws.INDUCTION, laws.FINITE),
        background=_BACKGROUND,
    )


# Inequality (4), and the tempting cut.

_FOR_F = inequality4("f", laws.F_RISES, laws.F_DIMINISHES)
EQ4 = Proof(
    "any number of sites, and any nondecreasing submodular function f",
    (_FOR_F,),
    closing=(_FOR_F.at(),),
    left_to_reader=(laws.INDUCTION,),
    background=(laws.F_RISES, laws.F_DIMINISHES),
)

_FOR_CVAR = _steps_of_4("CVaR_α", monotone("X̂", "X̄ ∪ D"), each_site=())
TEMPTING = Proof(
    "any number of sites",
    (_FOR_CVAR,),
    closing=(_FOR_CVAR.at(),),
    left_to_reader=(laws.INDUCTION,),
    background=_BACKGROUND,
)
"""This is no proof. CVaR_α is monotone, but no law makes it submodular."""

# Proposition 1: the expectation cut (7).

_FOR_THE_MEAN = inequality4("CVaR_1", goals.MEAN_RISES, goals.MEAN_DIMINISHES)
_TO_MEAN = Step("≤", "CVaR_1(x̂)", "CVaR rises with α, by Observation 1(ii)", (below_mean("x̂"),))
_EXPECTATION = Part(
    "If X̂ adds the sites D to X̄. Σ runs over D, and Σ' leaves out one of them, j'.",
    "CVaR_α(x̂)",
    given=(ADDED, "j' ∈ D"),
    steps=(
        replace(_TO_MEAN, label="(8a)"),
        Step(
            "≤",
            "CVaR_1(x̄) + Σ (CVaR_1(x̄ + e_j) − CVaR_1(x̄))",
            "inequality (4), as the mean is submodular by Observation 1(i)",
            (_FOR_THE_MEAN.at(),),
            label="(8b)",
        ),
        Step(
            "=",
            "Σ CVaR_1(x̄ + e_j) − Σ' CVaR_1(x̄)",
            "the first CVaR_1(x̄) cancels the one in the term of j'",
            induction="D",
            label="(8c)",
        ),
        Step(
            "≤",
            "Σ CVaR_1(x̄ + e_j) − Σ' CVaR_α(x̄)",
            "Observation 1(ii), once for each j other than j'",
            (below_mean("x̄"),),
            induction="D",
            label="(8d)",
        ),
        Step(
            "=",
            "Σ CVaR_1(x̄ + e_j) − Σ CVaR_α(x̄) + CVaR_α(x̄)",
            "subtract CVaR_α(x̄) for j' too, and add it back",
            label="(8e)",
        ),
        Step("=", goals.CUT_7, "join the two sums", induction="D", label="(8f)"),
    ),
)
PROP1 = _two_cases("α, x̄ and x̂", _EXPECTATION, _for_any_member(_EXPECTATION), (_FOR_THE_MEAN,))

# The exactly lifted cut (9).

_IN_ORDER = "upto(j) is the sites lifted up to and with j, and j' is the last of D to be lifted."
_EXACT = Part(
    f"If X̂ adds the sites D to X̄. {_IN_ORDER} Σ' leaves out j'.",
    "CVaR_α(x̂)",
    given=(ADDED, "j' ∈ D", "D ⊆ upto(j')", "feasible(x̂)"),
    steps=(
        Step(
            "≤",
            "CVaR_α(x̄) + Σ' δ(j) + δ(j')",
            "x̂ is one of the points that (10) tries for j'",
            (laws.EQ10.at(),),
        ),
        Step("=", goals.CUT_9, "put the term of j' with the others"),
    ),
)
ONLY_VALIDITY = (
    "z3 proves that (9) is valid, but not that its coefficients are the smallest. That is only "
    "what it means for (10) to be a maximum, and it is checked on small cases."
)
EQ9 = replace(
    _two_cases("α, 𝒳, x̄, order and feasible x̂", _EXACT, _for_last_member(_EXACT)),
    left_to_reader=(laws.INDUCTION, laws.FINITE, ONLY_VALIDITY),
    whole=False,
)

# Proposition 2: the lifted cut (12).

_AS_PRINTED = Part(
    "The paper's proof, which goes by way of the exactly lifted cut (9). Σ runs over D, the sites "
    "that X̂ adds to X̄.",
    "CVaR_α(x̂)",
    given=(ADDED, "feasible(x̂)"),
    steps=(
        Step("≤", goals.CUT_9, "(9) is valid on 𝒳", (goals.EXACT_IS_VALID.at(),), label="(13a)"),
        Step(
            "≤",
            goals.CUT_12,
            "the paper takes δ ≤ δ̄, but no law says so, and it can be false. On certain-sets this "
            "step goes from 6 down to 5, as `cvarsub verify prop2-proof` works out",
            (laws.EQ11.at(),),
            induction="D",
            label="(13b)",
        ),
    ),
)
_CONTAINS = monotone("X̂", "X̄ ∪ upto(j')")
_LAST_COEFFICIENT = laws.EQ11.at(j="j'")
_NONE_NEGATIVE = (laws.EQ11.at(), monotone("X̄", "X̄ ∪ upto(j)"))
_REPAIRED = Part(
    f"The repaired proof, if X̂ adds the sites D to X̄. {_IN_ORDER}",
    "CVaR_α(x̂)",
    given=(ADDED, "j' ∈ D", "D ⊆ upto(j')"),
    steps=(
        Step(
            "≤",
            "CVaR_α(X̄ ∪ upto(j'))",
            "that selection contains X̂, and CVaR is monotone",
            (_CONTAINS,),
        ),
        Step("=", "CVaR_α(x̄) + δ̄(j')", "this is how (11) defines δ̄", (_LAST_COEFFICIENT,)),
        Step(
            "≤",
            goals.CUT_12,
            "no other δ̄ is negative, as CVaR is monotone",
            _NONE_NEGATIVE,
            induction="D",
        ),
    ),
)
PROP2 = replace(
    _two_cases("α, x̄, x̂ and order", _REPAIRED, _for_last_member(_REPAIRED)),
    printed=(_AS_PRINTED,),
)
PROP2_REPAIR = replace(
    PROP2, closing=(*PROP2.closing, _CONTAINS, _LAST_COEFFICIENT, *_NONE_NEGATIVE)
)
"""The claim about the repair also states its two reasons, so its goal takes their facts too."""

# The L-shaped cut (15).

_LSHAPED = Part(
    "If X̂ adds the sites D to X̄. Σ runs over D, and j' is one of them.",
    "CVaR_α(x̂)",
    given=(ADDED, "j' ∈ D"),
    steps=(
        _TO_MEAN,
        Step("≤", "CVaR_1(V)", "the mean is monotone", (goals.MEAN_RISES.at(S="X̂", T="V"),)),
        Step(
            "≤",
            goals.CUT_15,
            "the term of j' reaches CVaR_1(V), and no other is negative",
            (below_mean("x̄"), goals.MEAN_RISES.at(S="X̄", T="V")),
            induction="D",
        ),
    ),
)
EQ15 = _two_cases("α, x̄ and x̂", _LSHAPED, _for_any_member(_LSHAPED))
