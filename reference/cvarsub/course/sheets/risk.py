"""Make the sheets on distributions and their tails.

An *atom* is a pair of a value and its probability. Each function named `_draw_…` draws again and
again, until the numbers make a good exercise.

Words from other files:

- A `Sheet` is one student's numbers, with a `Question` for each blank.
- A question's *slips* are known wrong answers, each under the advice to give for it.
- A `Draw` is a seeded stream of random choices.
- A *site* is one thing that can be chosen.
"""

import math
from fractions import Fraction
from typing import Any

from cvarsub.course.definitions import mirrored, tail, unsplit_cvar, var
from cvarsub.course.draws import Draw, Matrix
from cvarsub.course.sheets.sheet import (
    Question,
    Sheet,
    commas,
    grid,
    over_one_denominator,
    plus,
    products,
    times,
)
from cvarsub.definitions import counts, cvar, misses

NOT_SPLIT = "Split the last value: only the part that fits into the tail counts."


_UNDIVIDED = "Divide by α, so that the weights sum to 1."

_TWENTIETH = Fraction(1, 20)
"""The probabilities and the levels in `cvar-by-hand` are multiples of this."""

_SCENARIO = Fraction(1, 5)
"""The probability of each scenario in `tail-cut-by-hand`."""

_LARGEST_DENOMINATOR = 256
"""Finer fractions than this are tiresome by hand."""


def _chance_of_nobody(siren: list[Fraction]) -> Any:
    return math.prod(1 - p for p in siren)


def _draw_sirens(draw: Draw) -> Matrix:
    """Draw two sirens. A has the better mean, and yet the greater chance of warning nobody."""
    while True:
        siren_a = [Fraction(draw.integer(4, 9), 10) for _ in range(3)]
        siren_b = [Fraction(draw.integer(0, 9), 10) for _ in range(3)]
        if sum(siren_a) > sum(siren_b) and _chance_of_nobody(siren_a) > _chance_of_nobody(siren_b):
            return [siren_a, siren_b]


def mean_and_risk(draw: Draw) -> Sheet:
    """Ask how many of three villages each siren warns on average, and how often it warns none."""
    a = _draw_sirens(draw)
    sirens = dict(zip("AB", a, strict=True))
    questions = []
    for name, siren in sirens.items():
        working = f"Each village adds its chance of hearing: {plus(siren)}."
        slips = {"That is the mean for one village. Count all three.": sum(siren) / Fraction(3)}
        asks = f"Find the expected number of villages warned by siren {name} alone."
        questions.append(Question(f"MEAN_{name}", asks, sum(siren), working, slips))
    for name, siren in sirens.items():
        nobody = _chance_of_nobody(siren)
        everybody: Any = math.prod(siren)
        working = f"All three must miss: {times(1 - p for p in siren)}."
        slips = {
            "That is the chance that all three hear.": everybody,
            "That is the chance that somebody hears.": 1 - nobody,
            "That is the chance that at least one village misses.": 1 - everybody,
        }
        asks = f"Find the probability that siren {name} alone warns no village at all."
        questions.append(Question(f"NOBODY_{name}", asks, nobody, working, slips))
    warned = [1 - miss for miss in misses(a, [0, 1])]
    twice = {"A village that hears both sirens counts once.": sum(a[0]) + sum(a[1])}
    working = f"A village is warned unless it misses both sirens: {plus(warned)}."
    asks = "Find the expected number of villages warned if both sirens go up."
    questions.append(Question("MEAN_BOTH", asks, sum(warned), working, slips=twice))
    rows = [[f"siren {name}", *siren] for name, siren in sirens.items()]
    return Sheet(grid(["village", 1, 2, 3], *rows), questions)


def _cvar_question(name: str, asks: str, atoms: list[tuple[Any, Any]], level: Fraction) -> Question:
    """Ask for the CVaR of these atoms."""
    answer = cvar(atoms, level)
    slips = {
        "That is the upper tail. The bad values are the low ones.": -cvar(mirrored(atoms), level),
        "Divide by the size of the tail.": answer * level,
        "That is VaR. CVaR is the average over the tail.": var(atoms, level),
    }
    parts = tail(atoms, level)
    if parts[-1] not in atoms:  # The last value fits only in part.
        slips[NOT_SPLIT] = unsplit_cvar(atoms, level)
    working = f"Fill the tail from the worst value up: ({products(parts)}) / ({level})."
    return Question(name, asks, answer, working, slips)


def _draw_chances(draw: Draw) -> list[Fraction]:
    """Draw five probabilities, of which the second is large enough to be split."""
    while True:
        chances = draw.shares(parts=5, whole=_TWENTIETH.denominator)
        if chances[1] > _TWENTIETH:
            return chances


def cvar_by_hand(draw: Draw) -> Sheet:
    """Ask for VaR and CVaR at α, inside the second value, and at β, just where the third ends."""
    values = sorted(draw.shuffled(range(-4, 13))[:5])
    chances = _draw_chances(draw)
    atoms = list(zip(values, chances, strict=True))
    twentieths_in_second = int(chances[1] / _TWENTIETH)
    alpha = chances[0] + draw.integer(1, twentieths_in_second - 1) * _TWENTIETH
    beta = chances[0] + chances[1] + chances[2]
    questions = [
        Question(
            "VAR_ALPHA",
            asks="Find the lower VaR at the level α.",
            answer=values[1],
            working=f"The cdf is {chances[0]} at {values[0]}, "
            f"and has passed {alpha} at {values[1]}.",
            slips={"That is the upper tail.": -var(mirrored(atoms), alpha)},
        ),
        _cvar_question("CVAR_ALPHA", "Find the CVaR at the level α.", atoms, alpha),
        Question(
            "LOWER_VAR_BETA",
            asks="Find the lower VaR at the level β.",
            answer=values[2],
            working=f"The cdf is exactly {beta} at {values[2]}.",
            slips={"That is the upper quantile.": values[3]},
        ),
        Question(
            "UPPER_VAR_BETA",
            asks="Find the upper VaR at the level β.",
            answer=values[3],
            working=f"P(Z ≥ {values[3]}) is exactly {1 - beta}, and any higher η has less.",
            slips={"That is the lower quantile. Can η go higher?": values[2]},
        ),
        _cvar_question("CVAR_BETA", "Find the CVaR at the level β.", atoms, beta),
    ]
    mixed_values, mixed_chances = zip(*draw.shuffled(atoms), strict=True)
    table = grid(["value", *mixed_values], ["probability", *over_one_denominator(mixed_chances)])
    return Sheet([*table, "", f"α = {alpha}    β = {beta}"], questions)


def _draw_cover_and_level(draw: Draw) -> tuple[Matrix, Fraction]:
    """Draw two sites that overlap on three items, and an α that splits an atom above 0."""
    while True:
        a = draw.matrix(n=2, m=3, quarters=(0, 1, 2, 2, 3))
        alpha = draw.choice([Fraction(1, 4), Fraction(1, 2)])
        miss = misses(a, [0, 1])
        atoms = list(enumerate(counts(miss)))
        all_in_reach = max(miss) < 1
        is_simple = math.prod(chance.denominator for chance in miss) <= _LARGEST_DENOMINATOR
        overlap = any(min(item) > 0 for item in zip(*a, strict=True))
        is_split = unsplit_cvar(atoms, alpha) > cvar(atoms, alpha) > 0
        if all_in_reach and is_simple and overlap and is_split:
            return a, alpha


def oracle_by_hand(draw: Draw) -> Sheet:
    """Ask for the distribution of the number of items that two sites cover, and for its CVaR."""
    a, alpha = _draw_cover_and_level(draw)
    miss = misses(a, [0, 1])
    after_two = counts(miss[:2])
    after_three = counts(miss)
    by_adding = counts([max(0, 1 - sum(item)) for item in zip(*a, strict=True)])
    opening = (
        f"The items are missed with probabilities {commas(miss)}. "
        f"After two items, the counts 0, 1, 2 have {commas(after_two)}. "
    )
    questions = []
    for count, chance in enumerate(after_three):
        ways = []
        if count < 3:  # The third item is missed, and the count stays.
            ways.append((miss[2], after_two[count]))
        if count > 0:  # It is covered, and the count rises.
            ways.append((1 - miss[2], after_two[count - 1]))
        working = f"With the third item: {products(ways)}."
        if count == 0:
            working = opening + working
        slips = {
            "Hit and miss are swapped.": after_three[3 - count],
            "Multiply the sites' misses; do not add their hits.": by_adding[count],
        }
        asks = f"Find the probability that the number of items covered is exactly {count}."
        questions.append(Question(f"P_{count}", asks, chance, working, slips))
    asks = "Find the CVaR: the average reward over the worst α of the probability."
    questions.append(_cvar_question("CVAR", asks, list(enumerate(after_three)), alpha))
    table = grid(["item", 1, 2, 3], ["set A", *a[0]], ["set B", *a[1]])
    return Sheet([*table, "", f"α = {alpha}"], questions)


def _weighed(weights: list[Fraction], values: list[int]) -> tuple[Any, str]:
    """Return the weighted sum of the values, and its working."""
    pairs = [(weight, value) for weight, value in zip(weights, values, strict=True) if weight > 0]
    return sum(weight * value for weight, value in pairs), products(pairs)


def _weight_questions(alpha: Fraction, of_worst: Fraction, of_edge: Fraction) -> list[Question]:
    """Ask for the weight of the worst scenario, and for that of each at the edge of the tail."""
    return [
        Question(
            "WEIGHT_WORST",
            asks="Find the weight of the worst scenario.",
            answer=of_worst,
            working=f"The worst scenario fits whole: ({_SCENARIO}) / ({alpha}).",
            slips={_UNDIVIDED: of_worst * alpha},
        ),
        Question(
            "WEIGHT_EDGE",
            asks="Find the weight of each of the two scenarios that tie.",
            answer=of_edge,
            working=f"The two that tie share the rest: (1 − {of_worst}) / 2.",
            slips={_UNDIVIDED: of_edge * alpha, "The two share that equally.": 1 - of_worst},
        ),
    ]


def tail_cut_by_hand(draw: Draw) -> Sheet:
    """Ask for the tail cut at A, in five scenarios of which two tie at the edge of the tail."""
    worst, edge, *better = sorted(draw.shuffled(range(9))[:4])
    rewards = draw.shuffled([worst, edge, edge, *better])
    alpha = Fraction(draw.choice([3, 4, 5]), 10)
    weight_of = {worst: _SCENARIO / alpha}
    weight_of[edge] = (1 - weight_of[worst]) / 2
    weights = [weight_of.get(reward, Fraction(0)) for reward in rewards]

    questions = _weight_questions(alpha, weight_of[worst], weight_of[edge])
    constant, working = _weighed(weights, rewards)
    slips = {_UNDIVIDED: constant * alpha}
    asks = "Find the constant of the tail cut."
    questions.append(Question("CONSTANT", asks, constant, f"The CVaR of {{A}}: {working}.", slips))
    rows: list[list[object]] = [["{A}", *rewards]]
    for name in "BC":
        gains = draw.shuffled(range(7))[:5]
        after = [reward + gain for reward, gain in zip(rewards, gains, strict=True)]
        rows.append([f"{{A, {name}}}", *after])
        answer, working = _weighed(weights, gains)
        own_gain = cvar([(reward, _SCENARIO) for reward in after], alpha) - constant
        slips = {
            "That is the gain in CVaR, which is not safe. Keep the weights of {A}.": own_gain,
            "That is the gain in the mean. Use the weights.": sum(gains) * _SCENARIO,
            "Subtract the row of {A}.": answer + constant,
        }
        working = f"Weigh its gains: {working}."
        asks = f"Find the allowance of {name}, its coefficient in the tail cut."
        questions.append(Question(f"COEFFICIENT_{name}", asks, answer, working, slips))
    table = grid(["scenario", 1, 2, 3, 4, 5], *rows)
    return Sheet([*table, "", f"α = {alpha}"], questions)
