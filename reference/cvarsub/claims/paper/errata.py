"""The errata say where the printed text needs care. The four propositions stand.

The text is arXiv 1903.08318. Another version of the paper may read differently.
"""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

from cvarsub.claims.machinery.exhaustive import Comparison
from cvarsub.claims.machinery.record import named
from cvarsub.claims.paper import counterexamples as show


@dataclass(frozen=True)
class Erratum:
    """An erratum marks where the paper does not say what it means, or says more than holds."""

    id: str
    kind: Literal["mathematics", "wording", "notation", "remark", "withdrawn"]
    """`mathematics` is false as printed. A `remark` is no slip, but matters in practice."""
    place: str
    printed: str
    """Our paraphrase of the paper. Only what stands in quotation marks is the paper's own."""
    right: str
    """What to read instead; or, for a withdrawn erratum, why it is withdrawn."""
    consequence: str
    """Whether any result depends on it."""
    counterexample: Callable[[], Iterable[Comparison]] | None = None
    """Computes comparisons that the printed text needs. Each of them fails."""
    claims: tuple[str, ...] = ()
    """The claims that check the printed or the right version."""

    @property
    def setting(self) -> str:
        """The data of the counterexample, in words."""
        if self.counterexample is None:
            return ""
        return inspect.getdoc(self.counterexample) or ""

    def run(self) -> list[Comparison]:
        """Compute the counterexample's comparisons. There are none if it has no counterexample."""
        if self.counterexample is None:
            return []
        return list(self.counterexample())


def erratum(id: str) -> Erratum:
    """Return the erratum with this id, which may be a withdrawn one."""
    known = {entry.id: entry for entry in (*all_errata(), *WITHDRAWN)}
    return named("erratum", id, known, "cvarsub verify --errata")


def all_errata() -> tuple[Erratum, ...]:
    """List every erratum that stands, the weightiest first."""
    return (*FIRST, *FURTHER, *IN_CODE, *SMALL)


FIRST = (
    Erratum(
        "negative-delta", "mathematics", "after (11), and the proof of Proposition 2",
        "δ ≥ 0, because CVaR is monotone. So δ̄ ≥ δ, which gives (13b).",
        "Both can fail when x̄ + e_j is not feasible, as when x̄ already has k sets. For a proof "
        "without δ, take the last j_t that x uses. Then X ⊆ X̄ ∪ {j_1, …, j_t}, so that one "
        "coefficient is enough, and no other δ̄ is negative.",
        "The printed proof has a gap. Proposition 2 holds, by the proof given here.",
        show.negative_delta, ("delta-nonnegative", "prop2-proof", "prop2"),
    ),
    Erratum(
        "empty-master", "mathematics", "Algorithm 1",
        "The first set of cuts may be empty.",
        "Then nothing bounds ψ, and (6) has no optimum. Start from ψ ≤ CVaR_α(σ(V)), or from "
        "any one cut.",
        "None, once the master has such a start.",
        show.unbounded, ("empty-master",),
    ),
    Erratum(
        "greedy-indices", "notation", "Algorithm 2",
        "x* is a sum over i, which is also the loop's index, from a t that is never set. The next "
        "line takes δ̄ at x*, which has j_i in it already.",
        "x* is X̄ ∪ {j_1, …, j_i}, and the coefficient is CVaR_α(σ(x*)) − CVaR_α(σ(x̄)).",
        "None. (11) and the text fix the meaning.",
        None, ("algorithm2",),
    ),
)  # fmt: skip
"""Those that can cost a reader an evening."""

FURTHER = (
    Erratum(
        "two-vars", "mathematics", "(1), after (5), and the proof of Proposition 4",
        "(1) is the upper quantile. The proof takes the lower quantile, and says that it follows "
        "from (1).",
        "The two differ when α is a step of the cdf. At α = 1, (1) has no maximum, so no scenario "
        "attains it. The lower quantile serves everywhere.",
        "None. Both quantiles maximize (2), so the oracle's CVaR is right.",
        show.two_vars, ("var", "var-is-an-outcome"),
    ),
    Erratum(
        "conditional-mean", "mathematics", "after (2)",
        "CVaR is described as the mean of σ, given that σ is at most VaR.",
        "That describes CVaR exactly for a continuous σ. Where VaR has a probability of its own, "
        "as it does in §3, only the part of it that brings the total to α counts.",
        "None. The definition is (2), and the proofs and the oracle use that.",
        show.conditional, ("cvar-conditional",),
    ),
    Erratum(
        "exchanged", "mathematics", "the proof of Proposition 3",
        "The first two displays bound CVaR at x̄ by CVaR at x, plus a sum. The two programs that "
        "follow have CVaR at x as each cut's constant.",
        "x and x̄ should change places there. The constant is CVaR_α(σ(x̄)), as in (7) and (12), "
        "which makes the programs linear.",
        "None. Proposition 3 holds.",
        show.exchanged, ("prop3-proof", "prop3"),
    ),
    Erratum(
        "lshaped-bound", "mathematics", "after (15)",
        "The bound that (15) gives outside X̄ is named as CVaR_1(σ(x̄)).",
        "It is CVaR_1(σ(V)), as (15) itself has it, and it bounds the CVaR of x, not of x̄.",
        "None. (15) is valid as displayed.",
        show.lshaped_bound, ("eq15-bound", "eq15"),
    ),
)  # fmt: skip
"""Other statements that fail as printed."""

IN_CODE = (
    Erratum(
        "oracle-domain", "remark", "Observation 1, the start of §2, and Proposition 4",
        "The properties and the oracle are stated for feasible selections.",
        "They are used at all selections. (7) asks about x̄ + e_j, and (12) about sets as large "
        "as V. So an oracle of your own must accept any.",
        "None, as all of them hold for every selection.",
        show.infeasible_calls, ("prop1", "prop2"),
    ),
    Erratum(
        "infeasible-lifting", "remark", "(10)",
        "The coefficient δ is defined by the maximum in (10).",
        "Under a budget, (10) may have no feasible point. Then any coefficient keeps (9) valid; "
        "take 0.",
        "None. (12) does not use 𝒳, and under the paper's limit of k ≥ 1 sets (10) is feasible.",
        show.nothing_to_lift, ("eq9",),
    ),
    Erratum(
        "latest-bound", "remark", "Algorithm 1",
        "LB is the CVaR of the latest x̄.",
        "That is a valid bound, but it can fall. Keep the best x̄ so far, so that a run that is "
        "stopped early returns the best that it saw.",
        "None.",
        show.falling_bound, ("bounds",),
    ),
    Erratum(
        "zero-epsilon", "remark", "Algorithm 1",
        "The loop runs while UB − LB > ε.",
        "A solver's rounding can hold UB just above LB, and then ε = 0 is never met. Stop also "
        "when an x̄ comes back.",
        "None in exact arithmetic.",
        show.rounded_bound,
    ),
)  # fmt: skip
"""No slips, but things that a program must see to."""

SMALL = (
    Erratum(
        "domain", "notation", "§1, first paragraph",
        "The first argument of σ ranges over 2^|V|.",
        "Read 2^V for 2^|V|.",
        "None.",
    ),
    Erratum(
        "supremum", "wording", "(2)",
        "CVaR is a maximum over η, for α up to 1.",
        "Read a supremum, if α = 1 and σ has no upper bound.",
        "None. The supremum is the mean, and in §3 σ is bounded.",
        show.no_maximum,
    ),
    Erratum(
        "need-not", "wording", "after (4), and before (7)",
        "CVaR is not submodular, at any α in (0, 1).",
        "CVaR is not submodular in general; for some σ it is.",
        "None.",
        show.sometimes_submodular, ("not-submodular",),
    ),
    Erratum(
        "chance-constraint", "notation", "§1, before (5)",
        "The chance constraint gives the probability that σ(x) reaches a target, and stops there.",
        "Give the chance constraint a right side, as in §3.",
        "None. The sentence describes other work.",
    ),
    Erratum(
        "lift-over", "notation", "before (9)",
        "The variables to lift are those outside X̂.",
        "Read X̄ for X̂.",
        "None.",
    ),
    Erratum(
        "which-property", "wording", "after Proposition 2",
        "The bound at x̄ + e_j is credited to Observation 1(ii).",
        "For Observation 1(ii), read monotonicity in x.",
        "None. The bound holds.",
        None, ("eq12-near", "monotone"),
    ),
    Erratum(
        "near-optimal", "wording", "Proposition 3",
        "The output is optimal.",
        "Optimal means within ε, as the text before Algorithm 1 says.",
        "None.",
        show.near_optimal, ("bounds", "prop3"),
    ),
    Erratum(
        "sets-and-items", "notation", "§3",
        "i is the item in t_ij and the set in a_ij, and P(t_ij = 1) = a_ij.",
        "With i for the set and j for the item, read P(t_ji = 1) = a_ij.",
        "None.",
        None, ("prop4",),
    ),
    Erratum(
        "stronger", "wording", "after (15)",
        "(7) is stronger than (15).",
        "Stronger has its usual sense of at least as strong; the two cuts can coincide.",
        "None.",
        show.equally_strong, ("eq7-dominates-eq15",),
    ),
    Erratum(
        "time-and-size", "wording", "§3, on Table 1",
        "The time grows with |𝒱| for every method.",
        "Time grows with |𝒱|, with one exception: 9 s against 6 s, for (7) at α = 0.05, k = 3.",
        "None. The difference is within the noise that we allow any timing.",
        show.time_and_size, ("table1-time-size",),
    ),
    Erratum(
        "lshaped-coefficient", "notation", "§3, last paragraph",
        "The coefficient of (15) is quoted as CVaR_α(σ(V)) − CVaR_α(σ(x̄)).",
        "The coefficient of (15) begins with CVaR_1(σ(V)), not CVaR_α(σ(V)).",
        "None. The point stands: the late coefficients of (12) are large.",
        show.lshaped_coefficient, ("lifting-order",),
    ),
    Erratum(
        "which-algorithm", "notation", "§3, last paragraph",
        "Both kinds of cut are added in each iteration of Algorithm 2.",
        "It is Algorithm 1 that adds both kinds of cut, not Algorithm 2.",
        "None.",
    ),
    Erratum(
        "symbols", "notation", "throughout",
        "After (5), σ_i(x̄) is defined with x. After (11), δ is taken at x. The last paragraph has "
        "δ for the coefficients of Algorithm 2, and gives a row by |V|.",
        "Read x̄ for x in σ_i after (5) and in δ after (11); δ̄ for δ and |𝒱| for |V| at the end.",
        "None.",
    ),
    Erratum(
        "spelling", "notation", "§1, §2 and Proposition 4",
        '"dicrete", "way use", "due the property" and "polyniamial".',
        'Read "discrete", "way to use", "due to the property" and "polynomial".',
        "None.",
    ),
)  # fmt: skip
"""Spelling and quibbles. Each `right` can be read alone, as one line of a list."""

WITHDRAWN = (
    Erratum(
        "fewer-nodes", "withdrawn", "§3, on Table 1",
        "(7) or (12) needs fewer nodes than (15).",
        "The sentence is about the rows that (15) solves, and the paper's table bears it out.",
        "None.",
        None, ("table1-fewer",),
    ),
    Erratum(
        "credit", "withdrawn", "§1, first paragraph",
        "Artzner et al. are credited with introducing CVaR.",
        "We did not compare the sources, so we have no ground to question the credit.",
        "None.",
    ),
    Erratum(
        "full-master", "withdrawn", "after (6), and after (7)",
        "In the full master, ψ ≤ CVaR_α(σ(x)) for every x in 𝒳.",
        "The usual reading pairs each ψ with its own x, and on that reading the paper is right.",
        "None.",
        None, ("full-master",),
    ),
)  # fmt: skip
"""Our mistakes, not the paper's. Their ids still resolve."""
