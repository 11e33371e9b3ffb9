"""Make the sheets on cuts and the master.

Each function named `_draw_…` draws again and again, until the numbers make a good exercise.

Words from other files:

- A `Sheet` is one student's numbers, with a `Question` for each blank.
- A question's *slips* are known wrong answers, each under the advice to give for it.
- A `Draw` is a seeded stream of random choices.
- A *site* is one thing that can be chosen.
- `Covering` is the oracle of the number of items covered.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from cvarsub.course.definitions import ceiling, greedy_order
from cvarsub.course.draws import Draw
from cvarsub.course.given import Covering
from cvarsub.course.sheets.sheet import (
    LETTERS,
    Question,
    Sheet,
    braces,
    commas,
    grid,
    over_one_denominator,
    plus,
)
from cvarsub.definitions import subsets
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import Selection

A = frozenset({0})
"""The incumbent of every cut here is the site A alone."""

ALPHA = Fraction(1, 2)

_A_AND_B = frozenset({0, 1})
_FEASIBLE = subsets(range(4), 2)

_LARGEST_DENOMINATOR = 32
"""Finer fractions than this are tiresome by hand."""


def _as_letters(elements: Iterable[int]) -> tuple[str, ...]:
    return tuple(LETTERS[j] for j in elements)


def _ceilings(cuts: list[Cut]) -> dict[Selection, Any]:
    return {x: ceiling(cuts, math.inf, x) for x in _FEASIBLE}


def _draw_cuts(draw: Draw) -> list[Cut]:
    """Draw three cuts with a single optimum, which is not the pair that the sheet asks about."""
    while True:
        cuts = []
        for member in draw.shuffled(range(4))[:3]:
            constant = draw.integer(1, 6)
            coefficients = {j: draw.integer(1, 7) for j in range(4) if j != member}
            cuts.append(Cut("", constant, coefficients))
        ceilings = _ceilings(cuts)
        highest = max(ceilings.values())
        optima = [x for x in _FEASIBLE if ceilings[x] == highest]
        if len(optima) == 1 and optima != [_A_AND_B]:
            return cuts


def _inequality(cut: Cut) -> str:
    terms = [f"{allowance} x{LETTERS[j]}" for j, allowance in cut.coefficients.items()]
    return f"ψ ≤ {plus([cut.constant, *terms])}"


def master_by_hand(draw: Draw) -> Sheet:
    """Ask for the ceiling that three cuts give one pair, and then for the master's optimum."""
    cuts = _draw_cuts(draw)
    ceilings = _ceilings(cuts)
    best = max(ceilings, key=lambda x: ceilings[x])
    sides: list[Any] = [cut.at(_A_AND_B) for cut in cuts]
    pairs = commas(f"{braces(x)} {height}" for x, height in ceilings.items() if len(x) == 2)

    # The slip is to let the highest cut decide.
    advice = "ψ must satisfy every cut, so the lowest decides."
    false_ceilings: dict[Selection, Any] = {}
    for x in _FEASIBLE:
        false_ceilings[x] = max(cut.at(x) for cut in cuts)
    false_best = max(false_ceilings, key=lambda x: false_ceilings[x])

    questions = [
        Question(
            "CEILING_AB",
            asks="Find the largest ψ that the cuts allow at the selection {A, B}.",
            answer=min(sides),
            working=f"The cuts allow {commas(sides)}, and the lowest decides.",
            slips={advice: max(sides)},
        ),
        Question(
            "PICK",
            asks="Which selection does the master pick?",
            answer=frozenset(_as_letters(best)),
            working=f"No allowance is negative, so a pair is best. Their ceilings: {pairs}.",
            slips={advice: frozenset(_as_letters(false_best))},
        ),
        Question(
            "PSI",
            asks="Find the optimal value of the master.",
            answer=ceilings[best],
            working="The highest of those.",
            slips={advice: false_ceilings[false_best]},
        ),
    ]
    return Sheet([_inequality(cut) for cut in cuts], questions)


def _draw_risks_and_means(draw: Draw, shown: list[Selection]) -> tuple[list[Any], list[Any]]:
    """Draw a hidden cover, and return each selection's CVaR and mean. No two of these are equal."""
    while True:
        oracle = Covering(draw.matrix(n=4, m=3, quarters=(0, 0, 1, 2, 2, 3, 4)))
        risks = [oracle.cvar(x, ALPHA) for x in shown]
        means = [oracle.cvar(x, 1) for x in shown]
        values = risks + means
        all_differ = len(set(values)) == len(values)
        are_simple = all(value.denominator <= _LARGEST_DENOMINATOR for value in values)
        if all_differ and are_simple and risks[0] > 0:
            return risks, means


def cuts_by_hand(draw: Draw) -> Sheet:
    """Ask for the expectation cut (7) and the L-shaped cut (15), from a table of CVaRs."""
    # Row 0 of the table is A, row j adds the site j to it, and row 4 has every site.
    shown = [A, A | {1}, A | {2}, A | {3}, frozenset(range(4))]
    risks, means = _draw_risks_and_means(draw, shown)
    here = risks[0]

    def coefficient(name: str, asks: str, row: int, if_they_take_cvar: str) -> Question:
        slips = {
            if_they_take_cvar: risks[row] - here,
            "Subtract the CVaR of {A}, not its mean.": means[row] - means[0],
            "Subtract the CVaR of {A}.": means[row],
        }
        working = f"The mean of {braces(shown[row])} less the CVaR of {{A}}: {means[row]} − {here}."
        return Question(name, asks, answer=means[row] - here, working=working, slips=slips)

    own_gains = "That is CVaR_α's own gain, which is not safe. Start from the mean."
    terms = [here, means[1] - here, means[2] - here]
    questions = [
        Question(
            "CONSTANT",
            asks="Find the constant of both cuts.",
            answer=here,
            working="The CVaR of {A}.",
            slips={"That is the mean.": means[0]},
        ),
        coefficient("EXPECTATION_B", "Find the allowance of B in (7).", 1, own_gains),
        coefficient("EXPECTATION_C", "Find the allowance of C in (7).", 2, own_gains),
        coefficient("EXPECTATION_D", "Find the allowance of D in (7).", 3, own_gains),
        coefficient(
            "LSHAPED",
            "Find the one allowance that (15) gives to each of B, C and D.",
            row=4,
            if_they_take_cvar="The L-shaped cut takes the mean of V, not its CVaR.",
        ),
        Question(
            "CEILING_BC",
            asks="Find the right side of (7) at the selection {B, C}.",
            answer=sum(terms),
            working=f"The constant and two terms: {plus(terms)}.",
            slips={"The constant stays, even though A is not chosen.": sum(terms[1:])},
        ),
    ]
    cells = over_one_denominator(risks + means)
    rows = zip(map(braces, shown), cells[: len(shown)], cells[len(shown) :], strict=True)
    return Sheet(grid(["selection", "CVaR_α", "CVaR_1"], *rows), questions)


def _sorted_once(oracle: Covering, order: list[int]) -> list[int]:
    """Make the slip of ordering the sites by what each gives when it alone is added to A."""
    return sorted(order, key=lambda j: oracle.cvar(A | {j}, ALPHA))


def _draw_cover_to_lift(draw: Draw, shown: list[Selection]) -> Covering:
    """Draw a cover in which sorting once gives the wrong order, and no two CVaRs are equal."""
    while True:
        oracle = Covering(draw.matrix(n=4, m=3, quarters=(0, 0, 0, 2, 2, 3, 4)))
        order = greedy_order(oracle, A, ALPHA)
        if _sorted_once(oracle, order) == order:
            continue
        values = {oracle.cvar(x, ALPHA) for x in shown}
        if len(values) == len(shown) and oracle.cvar(A, ALPHA) > 0:
            return oracle


def _lifted_coefficient(oracle: Covering, order: list[int], j: int) -> Question:
    """Ask for the allowance of one site in the lifted cut (12)."""
    here = oracle.cvar(A, ALPHA)
    before = A.union(order[: order.index(j)])
    grown = before | {j}
    value = oracle.cvar(grown, ALPHA)
    slips = {"Subtract the CVaR of {A}.": value}
    if j != order[0]:  # The first step has no earlier one to mistake.
        slips["Keep the earlier sites in the selection."] = oracle.cvar(A | {j}, ALPHA) - here
        slips["Subtract the CVaR of {A}, not the last step's."] = value - oracle.cvar(before, ALPHA)
    working = f"The CVaR of {braces(grown)} less that of {{A}}: {value} − {here}."
    asks = f"Find the allowance of {LETTERS[j]}, its coefficient in (12), for that order."
    return Question(f"COEFFICIENT_{LETTERS[j]}", asks, value - here, working, slips)


def lifting_by_hand(draw: Draw) -> Sheet:
    """Ask for the order of Algorithm 2 and for the lifted cut (12), from a table of CVaRs."""
    outside = [1, 2, 3]
    shown = [A | more for more in subsets(outside)]
    oracle = _draw_cover_to_lift(draw, shown)
    order = greedy_order(oracle, A, ALPHA)
    first, second, _ = _as_letters(order)
    questions = [
        Question(
            "ORDER",
            asks="In which order does Algorithm 2 lift B, C and D?",
            answer=_as_letters(order),
            working=f"Added to {{A}}, {first} gives the lowest CVaR. "
            f"Added to {braces(A | {order[0]})}, "
            f"{second} gives the lower of the two that are left.",
            slips={"Compare afresh after each step.": _as_letters(_sorted_once(oracle, order))},
        )
    ]
    questions += [_lifted_coefficient(oracle, order, j) for j in outside]
    values = [oracle.cvar(x, ALPHA) for x in shown]
    rows = zip(map(braces, shown), over_one_denominator(values), strict=True)
    return Sheet(grid(["selection", "CVaR_α"], *rows), questions)


def lshaped_counts(n: int, k: int) -> tuple[int, int]:
    """Count the fewest and most L-shaped cuts (15) of a run that starts above the optimum.

    The *cap* is the ceiling that the master has before any cut. Every selection of k sites needs a
    cut to bring it below that, and at worst every smaller selection gets one too.
    """
    return math.comb(n, k), sum(math.comb(n, size) for size in range(k + 1))


def count_cuts(draw: Draw) -> Sheet:
    """Ask how many L-shaped cuts (15) a run needs, with fewer sites than in any row of Table 1."""
    n = draw.integer(9, 24)
    k = draw.integer(3, 5)
    fewest, most = lshaped_counts(n, k)
    questions = [
        Question(
            "FEWEST",
            asks="How many cuts are added if the master breaks ties as well as possible?",
            answer=fewest,
            working="The cut at X̄ lowers the ceiling only at the subsets of X̄. "
            "A selection of k sites is a "
            "subset of no other feasible one, so each needs its own cut before UB can fall. If the "
            "master visits those first, they cover all the rest. That is "
            f"C({n}, {k}), the number of ways to choose {k} of {n}.",
            slips={
                "The order of the sites does not matter.": math.perm(n, k),
                "Small selections can be skipped.": most,
                "Count the cuts, not the rounds.": fewest + 1,
                "The last selection needs its cut too, or UB stays at the cap.": fewest - 1,
            },
        ),
        Question(
            "MOST",
            asks="How many are added if it breaks them as badly as possible?",
            answer=most,
            working="No selection gets two cuts. A cut does not lower the ceiling of any larger "
            "selection. So if the master visits the smaller first, each gets one. "
            f"Add up the numbers of selections of 0, 1, …, {k} sites: "
            f"{plus(math.comb(n, size) for size in range(k + 1))}.",
            slips={
                "The empty selection is feasible too.": most - 1,
                "Count cuts, not rounds.": most + 1,
            },
        ),
        Question(
            "GROWTH",
            asks="By what factor is your first answer multiplied if k goes up by 1? "
            "Suppose that the cap is still strictly above the optimum.",
            answer=Fraction(n - k, k + 1),
            working="FEWEST goes from C(n, k) to C(n, k + 1). The factor is "
            f"C(n, k + 1) / C(n, k) = (n − k) / (k + 1) = {n - k} / {k + 1}.",
            slips={"That is upside down.": Fraction(k + 1, n - k)},
            hint="Divide C(n, k + 1) by C(n, k).",
        ),
    ]
    return Sheet([f"n = {n}    k = {k}"], questions)
