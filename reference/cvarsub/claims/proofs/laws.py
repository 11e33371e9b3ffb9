"""These laws are all that the proofs take on trust. Each is stated here, once.

A law holds at all values of its variables: the selections S and T, the sites j and j', the outcome
ω, the levels β and γ, the count t, and the numbers c and η. `LAW.at(S="X̄")` is one instance of it.
The tests work every law out on small problems, with each name given its real meaning.

A few functions write out formulas that recur. Their arguments and results are text.
"""

from cvarsub.claims.machinery.proofs import Law

INDUCTION = "The principle of induction, and that a finite sum can be added up in any order."
FINITE = "Anything about infinitely many outcomes, which the paper allows."
"""Nearly every proof leaves these two things to the reader."""


def shortfall(eta: str, selection: str) -> str:
    """Write E[(η − σ)₊], the mean amount by which the selection falls short of η."""
    return f"Σ_ω (p(ω) · max({eta} − σ({selection}, ω), 0))"


def objective(eta: str, selection: str, level: str) -> str:
    """Write what the CVaR formula (2) maximizes over η."""
    return f"{eta} − {shortfall(eta, selection)} / {level}"


def average(weight: str, selection: str) -> str:
    """Write the selection's average reward, with the weights p or Q on the outcomes."""
    return f"Σ_ω ({weight}(ω) · σ({selection}, ω))"


def gain(function: str, selection: str) -> str:
    """Write what the site j adds to a function of the selection."""
    return f"{function}({selection} ∪ {{j}}) − {function}({selection})"


def chance(event: str) -> str:
    """Write the probability of an event, which is a condition on ω."""
    return f"Σ_ω (p(ω) · [{event}])"


# The problem, and the definition of CVaR.

NOT_NEGATIVE = Law("probabilities", "No probability is negative.", "0 ≤ p(ω)")
SUM_TO_ONE = Law("probabilities", "The probabilities sum to 1.", "Σ_ω p(ω) = 1")
SIGMA_RISES = Law(
    "sigma", "In each outcome, σ is nondecreasing.", "σ(S, ω) ≤ σ(T, ω)", given=("S ⊆ T",)
)
SIGMA_DIMINISHES = Law(
    "sigma",
    "In each outcome, σ is submodular.",
    "σ(T ∪ {j}, ω) − σ(T, ω) ≤ σ(S ∪ {j}, ω) − σ(S, ω)",
    given=("S ⊆ T", "j ∉ T"),
)
LARGEST = Law(
    "finite", "Of finitely many outcomes, one has the largest reward.", "σ(S, ω) ≤ largest(S)"
)
NO_BETTER_ETA = Law(
    "eq2",
    "CVaR is the maximum in (2), so no η gives more.",
    f"{objective('η', 'S', 'β')} ≤ CVaR_β(S)",
)
BEST_ETA = Law(
    "eq2",
    "With finitely many outcomes, some η attains that maximum. We call it η_β(S).",
    f"CVaR_β(S) = {objective('η_β(S)', 'S', 'β')}",
)

# The function of inequality (4).

F_RISES = Law("submodular", "f is nondecreasing.", "f(S) ≤ f(T)", given=("S ⊆ T",))
F_DIMINISHES = Law(
    "submodular",
    "f is submodular.",
    f"{gain('f', 'T')} ≤ {gain('f', 'S')}",
    given=("S ⊆ T", "j ∉ T"),
)

# The cuts. Each is written at x̄ and tested at x̂.

ADDED = "D = X̂ − X̄"
"""Under this condition, Σ runs over the sites that x̂ adds to x̄, as the sum in a cut does."""

SOME_MEMBER = Law(
    "member", "A selection that is not empty has a member.", "some(S) ∈ S", given=("S ≠ ∅",)
)
_TO_BE_LIFTED = ("S ≠ ∅", "S ⊆ V − X̄")
LAST_MEMBER = Law(
    "order", "Of any sites outside X̄, one is lifted last.", "last(S) ∈ S", given=_TO_BE_LIFTED
)
UP_TO_LAST = Law(
    "order",
    "By then all of them are lifted. upto(j) is the sites lifted no later than j.",
    "S ⊆ upto(last(S))",
    given=_TO_BE_LIFTED,
)
EQ10 = Law(
    "eq10",
    "δ(j') is the maximum in (10), so no feasible point of (10) gives more.",
    "CVaR_α(x̂) − CVaR_α(x̄) − Σ' δ(j) ≤ δ(j')",
    given=(ADDED, "feasible(x̂)", "j' ∈ D", "D ⊆ upto(j')"),
)
EQ11 = Law(
    "eq11", "δ̄ is defined by (11).", "δ̄(j) = CVaR_α(X̄ ∪ upto(j)) − CVaR_α(x̄)", given=("j ∉ X̄",)
)

# The tail of x̄. Fill a bucket of size α from the worst outcome up. Q(ω) is the share of ω in it.

Q_SUMS_TO_ONE = Law("tail", "The weights Q sum to 1.", "Σ_ω Q(ω) = 1")
Q_NOT_NEGATIVE = Law("tail", "No weight is negative.", "0 ≤ Q(ω)")
Q_AT_MOST = Law("tail", "No outcome gives more than its probability.", "Q(ω) ≤ p(ω) / α")
Q_BELOW = Law(
    "tail",
    "An outcome below VaR gives all of it.",
    "Q(ω) = p(ω) / α",
    given=("σ(x̄, ω) < VaR_α(x̄)",),
)
Q_ABOVE = Law("tail", "An outcome above VaR gives none.", "Q(ω) = 0", given=("VaR_α(x̄) < σ(x̄, ω)",))
Q_AVERAGE = Law("tail", "E_Q is the average with these weights.", f"E_Q(S) = {average('Q', 'S')}")

# Algorithm 1, as if it ran for ever. The goal says that its test for stopping is met on the way.

FIRST_CEILING = Law(
    "master", "The master starts with one ceiling, in iteration 0.", "ceiling(0, S) = CVaR_α(V)"
)
NEXT_CEILING = Law(
    "master",
    "Each iteration adds its cuts. cut(t, S) is the lowest of them at S.",
    "ceiling(t + 1, S) = min(ceiling(t, S), cut(t, S))",
)
FEASIBLE_PICK = Law("master", "The master picks a feasible selection.", "feasible(pick(t))")
HIGHEST_PICK = Law(
    "master",
    "No feasible selection has a higher ceiling than the pick.",
    "ceiling(t, S) ≤ ceiling(t, pick(t))",
    given=("feasible(S)",),
)
UPPER_BOUND = Law("master", "UB is the ceiling at the pick.", "UB(t) = ceiling(t, pick(t))")
LOWER_BOUND = Law("lb", "LB is the CVaR of the answer.", "LB(t) = CVaR_α(answer(t))")
FIRST_ANSWER = Law("lb", "The first answer is the first pick.", "answer(0) = pick(0)")
NEXT_ANSWER = Law(
    "lb",
    "Each later answer is the new pick, or else the answer from before.",
    "answer(t + 1) = answer(t)",
    given=("answer(t + 1) ≠ pick(t + 1)",),
)
GOOD_ANSWER = Law("lb", "The answer is no worse than the pick.", "CVaR_α(pick(t)) ≤ LB(t)")
VALID = Law(
    "valid",
    "Each cut is valid. For (7) and (12), the claims prop1 and prop2 prove it.",
    "CVaR_α(S) ≤ cut(t, S)",
    given=("feasible(S)",),
)
TIGHT = Law(
    "tight",
    "Each cut equals CVaR at its own pick, where its sum has no terms.",
    "cut(t, pick(t)) = CVaR_α(pick(t))",
)
SAME_PICK = Law(
    "pigeonhole",
    "𝒳 is finite, so two of the first |𝒳| + 1 iterations pick the same selection.",
    "pick(again) = pick(earlier)",
)
IN_TURN = Law("pigeonhole", "We call those iterations `earlier` and `again`.", "earlier < again")

# Coverage by the selection x̄. The items are counted from 1, and one beyond m is never covered.

NO_ITEMS = Law("coverage", "N(t, ω) counts the covered items among the first t.", "N(0, ω) = 0")
NEXT_ITEM = Law(
    "coverage", "Each covered item adds 1 to it.", "N(t + 1, ω) = N(t, ω) + [covered(t + 1, ω)]"
)
REWARD = Law("coverage", "The reward is the count over all m items.", "σ(x̄, ω) = N(m, ω)")


def next_covered(count: str) -> str:
    """Write the probability that so many of the first t items are covered, and the next one too."""
    return f"Σ_ω (p(ω) · [covered(t + 1, ω)] · [N(t, ω) = {count}])"


INDEPENDENT = Law(
    "independence",
    "An item is missed with probability q = Π (1 − a), whatever befalls the items before it.",
    f"{next_covered('c')} = (1 − q(t + 1)) · {chance('N(t, ω) = c')}",
)

# What the oracle of Proposition 4 computes.

FIRST_ROW = Law("recursion", "The table A starts from no items.", "A(0, c) = [c = 0]")
NEXT_ROW = Law(
    "recursion",
    "Each row of it is computed from the row before.",
    "A(t + 1, c) = q(t + 1) · A(t, c) + (1 − q(t + 1)) · A(t, c − 1)",
)
F_START = Law("sums", "F(t) is the sum of A(m, c) over the counts c below t.", "F(0) = 0")
F_NEXT = Law("sums", "It grows by one term at a time.", "F(t + 1) = F(t) + A(m, t)")
G_START = Law("sums", "G(t) is the sum of c · A(m, c) over the same counts.", "G(0) = 0")
G_NEXT = Law("sums", "It grows likewise.", "G(t + 1) = G(t) + t · A(m, t)")
H_START = Law("sums", "H(t) is the sum of A(m, c) · (VaR − c) over them.", "H(0) = 0")
H_NEXT = Law("sums", "It grows likewise.", "H(t + 1) = H(t) + A(m, t) · (VaR − t)")
BEFORE_VAR = Law("quantile", "Before VaR, the last row adds up to less than α.", "F(VaR) < α")
WITH_VAR = Law("quantile", "With VaR, it reaches α.", "α ≤ F(VaR + 1)")
