"""The errata say where the printed text needs care. The four propositions stand.

The text is arXiv 1903.08318. Another version of the paper may read differently.

The entries use the paper's symbols: σ is the random reward of a selection, x̄ is the incumbent, and
V holds all the sites, which the paper calls "sets". CVaR_1 is the mean.
"""

import inspect
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from cvarsub.claims.machinery.exhaustive import Comparison, spell
from cvarsub.claims.machinery.record import named
from cvarsub.claims.paper import counterexamples

Kind: TypeAlias = Literal[
    "mathematics", "imprecise", "misprint", "wording", "notation", "remark", "withdrawn"
]

KINDS: dict[Kind, str] = {
    "mathematics": "a gap in a proof",
    "imprecise": "true only with a further condition",
    "misprint": "a misprint",
    "wording": "loose wording",
    "notation": "a slip of notation",
    "remark": "no slip, but it matters in practice",
    "withdrawn": "withdrawn",
}
"""This says in words what each kind of erratum is."""


@dataclass(frozen=True)
class Erratum:
    """An erratum marks where the paper does not say what it means, or says more than holds."""

    id: str
    kind: Kind
    place: str
    printed: str
    """Our paraphrase of the paper. Only what stands in quotation marks is the paper's own."""
    right: str
    """What to read instead; or, for a withdrawn erratum, why it is withdrawn."""
    consequence: str
    """Whether any result depends on it."""
    counterexample: Callable[[], Iterable[Comparison]] | None = None
    """This function yields comparisons that the printed text needs. Each of them fails."""
    claims: tuple[str, ...] = ()
    """The claims that check the printed or the right version."""
    example: str = ""
    """The data of the counterexample, in the words that are printed with the erratum."""
    reads: tuple[str, ...] = ()
    """For each comparison, a sentence with blanks: {left}, {right}, and the names in its `at`."""

    @property
    def setting(self) -> str:
        """The data of the counterexample: `example`, or failing that the function's docstring."""
        if self.example:
            return self.example
        if self.counterexample is None:
            return ""
        return inspect.getdoc(self.counterexample) or ""

    def run(self) -> list[Comparison]:
        """Compute the counterexample's comparisons. There are none if it has no counterexample."""
        if self.counterexample is None:
            return []
        return list(self.counterexample())

    def sentences(self, comparisons: Sequence[Comparison]) -> list[str]:
        """Put the comparisons that `run` gave into words, with their numbers filled in."""
        if len(self.reads) != len(comparisons):
            return [f"{comparison}." for comparison in comparisons]
        sentences = []
        for sentence, comparison in zip(self.reads, comparisons, strict=True):
            values = {"left": comparison.left, "right": comparison.right, **comparison.at}
            spelled = {name: spell(value, comparison.case) for name, value in values.items()}
            sentences.append(sentence.format_map(spelled))
        return sentences


def erratum(id: str) -> Erratum:
    """Return the erratum with this id, which may be a withdrawn one."""
    known = {entry.id: entry for entry in (*all_errata(), *WITHDRAWN)}
    return named("erratum", id, known, "cvarsub verify --errata")


def all_errata() -> tuple[Erratum, ...]:
    """List every erratum that stands, the weightiest first."""
    return (*FIRST, *FURTHER, *IN_CODE, *SMALL)


FIRST = (
    Erratum(
        id="negative-delta",
        kind="mathematics",
        place="after (11), and the proof of Proposition 2",
        printed="δ ≥ 0, because CVaR is monotone. So δ̄ ≥ δ, which gives (13b).",
        right=(
            "Both can fail when x̄ + e_j is not feasible, as when x̄ already has k sets. For a "
            "proof without δ, take the last j_t that x uses. Then X ⊆ X̄ ∪ {j_1, …, j_t}, so that "
            "one coefficient is enough, and no other δ̄ is negative."
        ),
        consequence="The printed proof has a gap. Proposition 2 holds, by the proof given here.",
        counterexample=counterexamples.negative_delta,
        claims=("delta-nonnegative", "prop2-proof", "prop2"),
        example=(
            "Four sets, numbered 1 to 4, and k = 2. For certain, set 1 covers the items a and b, "
            "set 2 covers c and d, set 3 covers e, and set 4 covers a, b, c and d."
        ),
        reads=(
            "Lift at x̄ = {x̄}, in the order {order}. Then δ_3 is {left}, which is negative.",
            "δ_4 must make up for that, and is {left}. But δ̄_4 is only {right}.",
            "So at x̂ = {x̂}, the step (13b) goes from {left} down to {right}.",
        ),
    ),
    Erratum(
        id="empty-master",
        kind="imprecise",
        place="Algorithm 1",
        printed="The first set of cuts may be empty.",
        right=(
            "Then nothing bounds ψ, and (6) has no optimum. Start from ψ ≤ CVaR_α(σ(V)), or from "
            "any one cut."
        ),
        consequence="None, once the master has such a start.",
        counterexample=counterexamples.unbounded,
        claims=("empty-master",),
        example=(
            "The running example. SymPy's simplex method solves (6) at one feasible selection."
        ),
        reads=("With no cuts, ψ is {left} at the selection {x}.",),
    ),
    Erratum(
        id="greedy-indices",
        kind="notation",
        place="Algorithm 2",
        printed=(
            "x* is a sum over i, which is also the loop's index, from a t that is never set. The "
            "next line takes δ̄ at x*, which has j_i in it already."
        ),
        right="x* is X̄ ∪ {j_1, …, j_i}, and the coefficient is CVaR_α(σ(x*)) − CVaR_α(σ(x̄)).",
        consequence="None. (11) and the text fix the meaning.",
        claims=("algorithm2",),
    ),
)
"""These errata come first, because they can cost a reader an evening."""

FURTHER = (
    Erratum(
        id="two-vars",
        kind="imprecise",
        place="(1), after (5), and the proof of Proposition 4",
        printed=(
            "(1) is the upper quantile. The proof takes the lower quantile, and says that it "
            "follows from (1)."
        ),
        right=(
            "The two differ when α is a step of the cdf. At α = 1, (1) has no maximum, so no "
            "scenario attains it. The lower quantile serves everywhere."
        ),
        consequence="None. Both quantiles maximize (2), so the oracle's CVaR is right.",
        counterexample=counterexamples.two_vars,
        claims=("var", "var-is-an-outcome"),
        example="A fair coin, at α = 1/2 and at α = 1.",
        reads=(
            "At α = {α}, (1) gives {left}, but the lower quantile is {right}.",
            "At α = {α}, (1) has {left}, but the lower quantile is {right}.",
        ),
    ),
    Erratum(
        id="conditional-mean",
        kind="imprecise",
        place="after (2)",
        printed="CVaR is described as the mean of σ, given that σ is at most VaR.",
        right=(
            "That describes CVaR exactly for a continuous σ. Where VaR has a probability of its "
            "own, as it does in §3, only the part of it that brings the total to α counts."
        ),
        consequence="None. The definition is (2), and the proofs and the oracle use that.",
        counterexample=counterexamples.conditional,
        claims=("cvar-conditional",),
        example="The number of heads in two fair coins.",
        reads=("At α = {α}, the mean of the outcomes up to VaR is {left}, but CVaR is {right}.",),
    ),
    Erratum(
        id="exchanged",
        kind="misprint",
        place="the proof of Proposition 3",
        printed=(
            "The first two displays bound CVaR at x̄ by CVaR at x, plus a sum. The two programs "
            "that follow have CVaR at x as each cut's constant."
        ),
        right=(
            "x and x̄ should change places there. The constant is CVaR_α(σ(x̄)), as in (7) and "
            "(12), which makes the programs linear."
        ),
        consequence="None. Proposition 3 holds.",
        counterexample=counterexamples.exchanged,
        claims=("prop3-proof", "prop3"),
        example="The running example, at its optimum and at the empty selection.",
        reads=("With x̄ = {x̄} and x = {x}, the display says that {left} is at most {right}.",),
    ),
    Erratum(
        id="lshaped-bound",
        kind="misprint",
        place="after (15)",
        printed="The bound that (15) gives outside X̄ is named as CVaR_1(σ(x̄)).",
        right="It is CVaR_1(σ(V)), as (15) itself has it, and it bounds the CVaR of x, not of x̄.",
        consequence="None. (15) is valid as displayed.",
        counterexample=counterexamples.lshaped_bound,
        claims=("eq15-bound", "eq15"),
        example="The running example.",
        reads=("The cut at x̄ = {x̄} gives {left} at {x}, but CVaR_1(σ(x̄)) is {right}.",),
    ),
)
"""These are the other statements that fail as printed."""

IN_CODE = (
    Erratum(
        id="oracle-domain",
        kind="remark",
        place="Observation 1, the start of §2, and Proposition 4",
        printed="The properties and the oracle are stated for feasible selections.",
        right=(
            "They are used at all selections. (7) asks about x̄ + e_j, and (12) about sets as "
            "large as V. So an oracle of your own must accept any."
        ),
        consequence="None, as all of them hold for every selection.",
        counterexample=counterexamples.infeasible_calls,
        claims=("prop1", "prop2"),
        example="The two cuts at the optimum of the running example.",
        reads=(
            (
                "To make them at {x̄}, we ask the oracle about {left} selections that are not "
                "feasible."
            ),
        ),
    ),
    Erratum(
        id="infeasible-lifting",
        kind="remark",
        place="(10)",
        printed="The coefficient δ is defined by the maximum in (10).",
        right=(
            "Under a budget, (10) may have no feasible point. Then any coefficient keeps (9) "
            "valid; take 0."
        ),
        consequence=(
            "None. (12) does not use 𝒳, and under the paper's limit of k ≥ 1 sets (10) is feasible."
        ),
        counterexample=counterexamples.nothing_to_lift,
        claims=("eq9",),
        example="Two sets that cost 1 and 3, with a budget of 2.",
        reads=(
            (
                "There are {left} feasible selections with the second set, so (10) has nothing to "
                "maximize over."
            ),
        ),
    ),
    Erratum(
        id="latest-bound",
        kind="remark",
        place="Algorithm 1",
        printed="LB is the CVaR of the latest x̄.",
        right=(
            "That is a valid bound, but it can fall. Keep the best x̄ so far, so that a run that "
            "is stopped early returns the best that it saw."
        ),
        consequence="None.",
        counterexample=counterexamples.falling_bound,
        claims=("bounds",),
        example="Algorithm 1 with (7) on the running example.",
        reads=(
            ("Iteration {iteration} picks {x̄}, whose CVaR is {left}. An earlier pick had {right}."),
        ),
    ),
    Erratum(
        id="zero-epsilon",
        kind="remark",
        place="Algorithm 1",
        printed="The loop runs while UB − LB > ε.",
        right=(
            "A solver's rounding can hold UB just above LB, and then ε = 0 is never met. Stop "
            "also when an x̄ comes back."
        ),
        consequence="None in exact arithmetic.",
        counterexample=counterexamples.rounded_bound,
        example=(
            "One set that covers one item with probability 5/6, and a solver that reports 8 digits."
        ),
        reads=(
            (
                "At α = {α} the optimum is {right}. The solver reports {left}, which is a little "
                "more."
            ),
        ),
    ),
)
"""These are not mistakes, but things that a program must see to."""

SMALL = (
    Erratum(
        id="domain",
        kind="notation",
        place="§1, first paragraph",
        printed="The first argument of σ ranges over 2^|V|.",
        right="Read 2^V for 2^|V|.",
        consequence="None.",
    ),
    Erratum(
        id="supremum",
        kind="wording",
        place="(2)",
        printed="CVaR is a maximum over η, for α up to 1.",
        right="Read a supremum, if α = 1 and σ has no upper bound.",
        consequence="None. The supremum is the mean, and in §3 σ is bounded.",
        counterexample=counterexamples.no_maximum,
        example=(
            "σ is the number of tosses up to the first head, and α = 1. η is any positive integer."
        ),
        reads=(
            (
                "The objective of (2) is {left}. It comes ever closer to {right}, and never gets "
                "there."
            ),
        ),
    ),
    Erratum(
        id="need-not",
        kind="wording",
        place="after (4), and before (7)",
        printed="CVaR is not submodular, at any α in (0, 1).",
        right="CVaR is not submodular in general; for some σ it is.",
        consequence="None.",
        counterexample=counterexamples.sometimes_submodular,
        claims=("not-submodular",),
        example="Sets that cover their items for certain.",
        reads=(
            (
                "At α = {α}, the most that a gain of CVaR grows on a larger selection is {left}. "
                "So this CVaR is submodular."
            ),
        ),
    ),
    Erratum(
        id="chance-constraint",
        kind="notation",
        place="§1, before (5)",
        printed=(
            "The chance constraint gives the probability that σ(x) reaches a target, and stops "
            "there."
        ),
        right="Give the chance constraint a right side, as in §3.",
        consequence="None. The sentence describes other work.",
    ),
    Erratum(
        id="lift-over",
        kind="notation",
        place="before (9)",
        printed="The variables to lift are those outside X̂.",
        right="Read X̄ for X̂.",
        consequence="None.",
    ),
    Erratum(
        id="which-property",
        kind="wording",
        place="after Proposition 2",
        printed="The bound at x̄ + e_j is credited to Observation 1(ii).",
        right="For Observation 1(ii), read monotonicity in x.",
        consequence="None. The bound holds.",
        claims=("eq12-near", "monotone"),
    ),
    Erratum(
        id="near-optimal",
        kind="wording",
        place="Proposition 3",
        printed="The output is optimal.",
        right="Optimal means within ε, as the text before Algorithm 1 says.",
        consequence="None.",
        counterexample=counterexamples.near_optimal,
        claims=("bounds", "prop3"),
        example="Algorithm 1 on the running example, with a loose tolerance.",
        reads=("With ε = {ε} it stops at {x̄}, whose CVaR is {left}. The optimum is {right}.",),
    ),
    Erratum(
        id="sets-and-items",
        kind="notation",
        place="§3",
        printed="i is the item in t_ij and the set in a_ij, and P(t_ij = 1) = a_ij.",
        right="With i for the set and j for the item, read P(t_ji = 1) = a_ij.",
        consequence="None.",
        claims=("prop4",),
    ),
    Erratum(
        id="stronger",
        kind="wording",
        place="after (15)",
        printed="(7) is stronger than (15).",
        right="Stronger has its usual sense of at least as strong; the two cuts can coincide.",
        consequence="None.",
        counterexample=counterexamples.equally_strong,
        claims=("eq7-dominates-eq15",),
        example="Any x̄ that leaves out one set.",
        reads=(
            ("On two-coins at x̄ = {x̄}, the coefficient is {left} in (7), and {right} in (15) too."),
        ),
    ),
    Erratum(
        id="time-and-size",
        kind="wording",
        place="§3, on Table 1",
        printed="The time grows with |𝒱| for every method.",
        right=(
            "Time grows with |𝒱|, with one exception: 9 s against 6 s, for (7) at α = 0.05, k = 3."
        ),
        consequence="None. The difference is within the noise that we allow any timing.",
        counterexample=counterexamples.time_and_size,
        claims=("table1-time-size",),
        example="The paper's own Table 1, in the column of (7), with α = 0.05 and k = 3.",
        reads=("The run takes {left} seconds at |𝒱| = 100, and only {right} at 150.",),
    ),
    Erratum(
        id="lshaped-coefficient",
        kind="notation",
        place="§3, last paragraph",
        printed="The coefficient of (15) is quoted as CVaR_α(σ(V)) − CVaR_α(σ(x̄)).",
        right="The coefficient of (15) begins with CVaR_1(σ(V)), not CVaR_α(σ(V)).",
        consequence="None. The point stands: the late coefficients of (12) are large.",
        counterexample=counterexamples.lshaped_coefficient,
        claims=("lifting-order",),
        example="The running example.",
        reads=("At x̄ = {x̄}, the quoted coefficient is {left}, but that of (15) is {right}.",),
    ),
    Erratum(
        id="which-algorithm",
        kind="notation",
        place="§3, last paragraph",
        printed="Both kinds of cut are added in each iteration of Algorithm 2.",
        right="It is Algorithm 1 that adds both kinds of cut, not Algorithm 2.",
        consequence="None.",
    ),
    Erratum(
        id="symbols",
        kind="notation",
        place="throughout",
        printed=(
            "After (5), σ_i(x̄) is defined with x. After (11), δ is taken at x. The last "
            "paragraph has δ for the coefficients of Algorithm 2, and gives a row by |V|."
        ),
        right=(
            "Read x̄ for x in σ_i after (5) and in δ after (11); δ̄ for δ and |𝒱| for |V| at the end."
        ),
        consequence="None.",
    ),
    Erratum(
        id="spelling",
        kind="notation",
        place="§1, §2 and Proposition 4",
        printed='"dicrete", "way use", "due the property" and "polyniamial".',
        right='Read "discrete", "way to use", "due to the property" and "polynomial".',
        consequence="None.",
    ),
)
"""These are small points. Each `right` can be read alone, as one line of a list."""

WITHDRAWN = (
    Erratum(
        id="fewer-nodes",
        kind="withdrawn",
        place="§3, on Table 1",
        printed="(7) or (12) needs fewer nodes than (15).",
        right=(
            "The sentence is about the rows that (15) solves, and the paper's table bears it out."
        ),
        consequence="None.",
        claims=("table1-fewer",),
    ),
    Erratum(
        id="credit",
        kind="withdrawn",
        place="§1, first paragraph",
        printed="Artzner et al. are credited with introducing CVaR.",
        right="We did not compare the sources, so we have no ground to question the credit.",
        consequence="None.",
    ),
    Erratum(
        id="full-master",
        kind="withdrawn",
        place="after (6), and after (7)",
        printed="In the full master, ψ ≤ CVaR_α(σ(x)) for every x in 𝒳.",
        right=(
            "The usual reading pairs each ψ with its own x, and on that reading the paper is right."
        ),
        consequence="None.",
        claims=("full-master",),
    ),
)
"""These were our mistakes, not the paper's. `erratum` still finds them by id."""
