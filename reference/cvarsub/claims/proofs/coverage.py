"""This proof shows Proposition 4: the recursion, and then either form of its formula, give CVaR.

The selection is x̄. In the outcome ω, it covers N(t, ω) of the first t items, and there are m items
in all. The proof has three stages:

1. The table's entry A(t, c) is the probability that N(t, ω) = c.
2. So the formula's sums F and G, which run over the last row of the table, are sums over outcomes.
3. The maximum in (2) is at η = VaR, and there (2) is the formula.
"""

from cvarsub.claims.machinery.proofs import Fact, Part, Proof, Step
from cvarsub.claims.machinery.substitution import substitute
from cvarsub.claims.proofs import goals, laws
from cvarsub.claims.proofs.laws import chance, next_covered, objective, shortfall
from cvarsub.claims.proofs.outcomes import by_outcome

# 1. The table.

_SAME_COUNT = chance("N(t, ω) = c")
_ONE_FEWER = chance("N(t, ω) = c − 1")

_NO_ITEMS = Part(
    "Of no items, none is covered. Σ_ω sums over the outcomes ω, and a condition in square "
    "brackets is 1 if it is true, and otherwise 0.",
    chance("N(0, ω) = c"),
    steps=(
        by_outcome("=", "[c = 0] · Σ_ω p(ω)", "the count is 0 in each outcome", laws.NO_ITEMS.at()),
        Step("=", "[c = 0]", "the probabilities sum to 1", (laws.SUM_TO_ONE.at(),)),
    ),
)

_ONE_MORE_ITEM = Part(
    "The probability that c of the first t + 1 items are covered.",
    chance("N(t + 1, ω) = c"),
    steps=(
        by_outcome(
            "=",
            f"{_SAME_COUNT} − {next_covered('c')} + {next_covered('c − 1')}",
            "the count was c and the new item is missed, or it was c − 1 and the item is covered",
            laws.NEXT_ITEM.at(),
        ),
        Step(
            "=",
            f"q(t + 1) · {_SAME_COUNT} + (1 − q(t + 1)) · {_ONE_FEWER}",
            "the new item is independent of the count so far",
            (laws.INDEPENDENT.at(), laws.INDEPENDENT.at(c="c − 1")),
        ),
    ),
)

_TABLE = Part(
    "So the table holds those probabilities.",
    "A(t, c)",
    steps=(
        Step(
            "=",
            _SAME_COUNT,
            "both start alike, and both obey the same recursion",
            (laws.FIRST_ROW.at(), _NO_ITEMS.at(), laws.NEXT_ROW.at(), _ONE_MORE_ITEM.at()),
            induction="t",
            hypothesis_at={"c": "c − 1"},
        ),
    ),
)

# 2. The sums over its last row.


def _below(count: str) -> str:
    """Write the probability that fewer than so many items are covered."""
    return chance(f"N(m, ω) < {count}")


def _reward_below(count: str) -> str:
    """Write the part of the mean that comes from the outcomes with fewer than so many items."""
    return f"Σ_ω (p(ω) · N(m, ω) · [N(m, ω) < {count}])"


def _one_step(title: str, start: str, step: Step) -> Part:
    return Part(title, start, (step,))


def _sum_parts(name: str, over_outcomes: str, new_term: str, *definition: Fact) -> tuple[Part, ...]:
    """Show that a sum over the counts below t equals a sum over the outcomes, in three parts.

    `over_outcomes` is the second sum, which gains `new_term` as t passes to t + 1.
    """
    at_zero = _one_step(
        f"Towards {name}: the sum over the outcomes starts at 0.",
        substitute(over_outcomes, {"t": "0"}),
        by_outcome("=", "0", "no count is negative"),
    )
    grows = _one_step(
        "From t to t + 1, it gains the outcomes with exactly t items.",
        substitute(over_outcomes, {"t": "t + 1"}),
        by_outcome("=", f"{over_outcomes} + {new_term}", "a count is a whole number"),
    )
    uses = (*definition, at_zero.at(), grows.at(), _TABLE.at(t="m", c="t"))
    same = _one_step(
        f"So it is {name}.",
        f"{name}(t)",
        Step("=", over_outcomes, "both start at 0, and gain the same term", uses, induction="t"),
    )
    return at_zero, grows, same


_EXACTLY_T = chance("N(m, ω) = t")
_F_PARTS = _sum_parts("F", _below("t"), _EXACTLY_T, laws.F_START.at(), laws.F_NEXT.at())
_G_PARTS = _sum_parts(
    "G", _reward_below("t"), f"t · {_EXACTLY_T}", laws.G_START.at(), laws.G_NEXT.at()
)
_F = _F_PARTS[-1]
_G = _G_PARTS[-1]

_SUMS = (laws.F_START, laws.F_NEXT, laws.G_START, laws.G_NEXT, laws.H_START, laws.H_NEXT)
_H = _one_step(
    "H is made of those two.",
    "H(t)",
    Step(
        "=",
        "VaR · F(t) − G(t)",
        "it is so for each term",
        tuple(law.at() for law in _SUMS),
        induction="t",
    ),
)

# 3. The maximum in (2).

_AT_VAR = objective("VaR", "x̄", "α")


def _no_better(side: str, condition: str, count: str, quantile: Fact) -> Part:
    """Show that no η on one side of VaR does better in (2).

    Just to that side of VaR, the shortfall's slope is the probability of fewer than `count` items.
    """
    tangent = f"{shortfall('VaR', 'x̄')} + (η − VaR) · {_below(count)}"
    steps = (
        by_outcome(
            "≤",
            f"η − ({tangent}) / α",
            "a shortfall is convex in η, so it lies above its tangent",
            laws.NOT_NEGATIVE.at(),
            laws.REWARD.at(),
        ),
        Step("≤", _AT_VAR, "the cdf passes α at VaR", (_F.at(t=count), quantile)),
    )
    title = f"In (2), no η {side} VaR does better than VaR."
    return Part(title, objective("η", "x̄", "α"), steps, given=(condition,))


_ABOVE = _no_better("above", "VaR ≤ η", "VaR + 1", laws.WITH_VAR.at())
_BELOW = _no_better("below", "η ≤ VaR", "VaR", laws.BEFORE_VAR.at())

_FORMULA = Part(
    "So CVaR is the second form of the formula.",
    "CVaR_α(x̄)",
    steps=(
        Step(
            "=",
            _AT_VAR,
            "VaR does no better than the best η, and no worse",
            (
                laws.NO_BETTER_ETA.at(η="VaR", S="x̄", β="α"),
                laws.BEST_ETA.at(S="x̄", β="α"),
                _ABOVE.at(η="η_α(x̄)"),
                _BELOW.at(η="η_α(x̄)"),
            ),
        ),
        by_outcome(
            "=",
            f"VaR · (1 − {_below('VaR')} / α) + {_reward_below('VaR')} / α",
            "collect VaR",
            laws.REWARD.at(),
        ),
        Step("=", goals.SECOND_FORM, "those sums are F and G", (_F.at(t="VaR"), _G.at(t="VaR"))),
    ),
)

TAKEN_ON_TRUST = (
    "z3 proves the recursion and both forms of the formula. It takes from the model that each item "
    "is missed independently, with probability Π (1 − a). The running time is not proved: "
    "prop4-time only counts operations at some sizes."
)

_TABLE_PARTS = (_NO_ITEMS, _ONE_MORE_ITEM, _TABLE)
PROOF = Proof(
    "any number of sites and of items, and every selection and α",
    (*_TABLE_PARTS, *_F_PARTS, *_G_PARTS, _H, _ABOVE, _BELOW, _FORMULA),
    closing=(_TABLE.at(), _FORMULA.at(), _H.at(t="VaR")),
    left_to_reader=(
        laws.INDUCTION,
        TAKEN_ON_TRUST,
        "That there is such a count as VaR: the last row adds up to 1, so it does reach α.",
    ),
)
