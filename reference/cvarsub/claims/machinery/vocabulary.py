"""These are all the names that a formula may use, each with the kind of thing that it stands for.

A *variable* stands for anything of its kind. A law holds at all values of its variables, so a proof
may put something else in a variable's place. Every other name is *fixed*: it means one thing
throughout a proof, and cannot be replaced. The laws say what is known of it.

Two kinds carry a condition, which z3 is always told. A *level* is a number above 0 and at most 1.
A *count* is one of 0, 1, 2 and so on.
"""

from typing import Literal, TypeAlias

Kind: TypeAlias = Literal["number", "level", "count", "truth", "site", "selection", "outcome"]

VARIABLES: dict[str, Kind] = {
    "S": "selection",
    "T": "selection",
    "j": "site",
    "j'": "site",
    "ω": "outcome",
    "β": "level",
    "γ": "level",
    "s": "count",
    "t": "count",
    "c": "number",
    "η": "number",
}

FIXED: dict[str, Kind] = {
    # The problem. A name that ends in _ takes a level first: CVaR_α(S) is CVaR_(α, S).
    "α": "level",
    "V": "selection",  # All the sites.
    "feasible": "truth",  # feasible(S) says that S is in 𝒳.
    "p": "number",  # p(ω) is the probability of the outcome ω.
    "σ": "number",  # σ(S, ω) is the reward of S in that outcome.
    "largest": "number",  # largest(S) is the most that S gets in any outcome.
    "CVaR_": "number",
    "VaR_": "number",
    "η_": "number",  # η_α(S) is an η at which (2) has its maximum.
    # The cuts.
    "X̄": "selection",  # Where the cut is written. It may also be spelled x̄.
    "X̂": "selection",  # Where the cut is tested. It may also be spelled x̂.
    "D": "selection",  # The sites that Σ runs over. A law must hold whatever D is.
    "f": "number",  # f(S) is any nondecreasing submodular function.
    "some": "site",  # some(S) is a member of S.
    "last": "site",  # last(S) is the member of S that is lifted last.
    "upto": "selection",  # upto(j) is the sites that are lifted no later than j.
    "δ": "number",  # δ(j) is the coefficient of j in (9).
    "δ̄": "number",  # δ̄(j) is the coefficient of j in (12).
    "Q": "number",  # Q(ω) is the weight of ω in the tail of x̄.
    "E_Q": "number",  # E_Q(S) is the average reward of S with those weights.
    # Algorithm 1. Its iterations are counted from 0.
    "ε": "number",
    "ceiling": "number",  # ceiling(t, S) is the largest ψ that the master of iteration t allows.
    "pick": "selection",  # pick(t) is the x̄ of iteration t.
    "cut": "number",  # cut(t, S) is the lowest, at S, of the cuts that iteration t adds.
    "answer": "selection",  # answer(t) is what the loop returns if it stops in iteration t.
    "UB": "number",
    "LB": "number",
    "earlier": "count",  # These are two iterations with the same pick.
    "again": "count",
    # Proposition 4, for the selection x̄.
    "m": "count",  # The number of items.
    "covered": "truth",  # covered(t, ω) says that item t is covered in the outcome ω.
    "q": "number",  # q(t) is the probability that item t is missed.
    "N": "count",  # N(t, ω) is how many of the first t items are covered.
    "A": "number",  # A(t, c) is an entry of the recursion's table.
    "F": "number",  # F, G and H are sums over the last row of that table.
    "G": "number",
    "H": "number",
    "VaR": "count",
}

KINDS = VARIABLES | FIXED

_FUNCTIONS: dict[tuple[Kind, ...], list[str]] = {
    ("selection",): ["feasible", "largest", "f", "some", "last", "E_Q"],
    ("site",): ["upto", "δ", "δ̄"],
    ("outcome",): ["p", "Q"],
    ("number",): ["pick", "answer", "UB", "LB", "q", "F", "G", "H"],
    ("selection", "outcome"): ["σ"],
    ("number", "selection"): ["CVaR_", "VaR_", "η_", "ceiling", "cut"],
    ("number", "outcome"): ["covered", "N"],
    ("number", "number"): ["A", "max", "min"],
}
ARGUMENTS = {name: kinds for kinds, names in _FUNCTIONS.items() for name in names}
"""This gives the kinds of each function's arguments. No other name takes any."""
