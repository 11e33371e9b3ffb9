"""Every law and every goal is true of small problems, with each name given its real meaning."""

import math
import random
from dataclasses import replace
from fractions import Fraction as F
from functools import cache
from graphlib import TopologicalSorter
from itertools import count, product

import pytest

import witness
from cvarsub import claims
from cvarsub.claims.machinery.formulas import Reading, free_names, parse
from cvarsub.claims.machinery.proofs import Law
from cvarsub.claims.machinery.vocabulary import VARIABLES
from cvarsub.claims.proofs import goals, laws
from cvarsub.paper import cuts, lifting
from cvarsub.paper.problem import FeasibleSet, Oracle

WITH_PROOF = [claim for claim in claims.all_claims() if claim.proof]
TRUSTED = [law for law in vars(laws).values() if isinstance(law, Law)]
GOALS = [law for claim in WITH_PROOF if claim.stated != "refuted" for law in claim.goal]
ON_COVERAGE = {"coverage", "independence", "recursion", "sums", "quantile", "prop4"}


class ByDefinition(Oracle):
    """CVaR as the average of the worst α of the listed outcomes."""

    def __init__(self, n, p, sigma):
        super().__init__(n)
        self.p, self.sigma = p, cache(sigma)
        self.cvar = cache(self.cvar)

    def tail(self, x, alpha):
        weights, room = dict.fromkeys(self.p, 0), F(alpha)
        for outcome in sorted(self.p, key=lambda outcome: self.sigma(x, outcome)):
            weights[outcome] = min(self.p[outcome], room) / alpha
            room -= weights[outcome] * alpha
        return weights

    def cvar(self, selection, alpha):
        return sum(w * self.sigma(selection, o) for o, w in self.tail(selection, alpha).items())

    def var(self, alpha, x):
        return max(self.sigma(x, o) for o, w in self.tail(x, alpha).items() if w)


def scenarios(draw, chosen):
    """Three sites, with rewards that may be negative and an outcome that may be impossible."""
    weights = [draw.randint(1, 3), draw.randint(1, 3), draw.randint(0, 1)]
    p = {o: F(w, sum(weights)) for o, w in enumerate(weights)}
    offers = {key: draw.randint(0, 4) for key in product(p, range(3), range(3))}

    def sigma(x, o):
        return sum(max((offers[o, i, j] for j in x), default=0) for i in range(3)) - 2 * o

    return ByDefinition(3, p, sigma), frozenset(range(chosen)), {}


def coverage(draw, n, m, chosen):
    """An outcome says which pairs of a site and an item work."""
    a = {pair: F(draw.randint(1, 3), 4) for pair in product(range(n), range(1, m + 1))}
    p = {}
    for works in product((False, True), repeat=len(a)):
        outcome = frozenset(pair for pair, yes in zip(a, works, strict=True) if yes)
        p[outcome] = math.prod(a[pair] if pair in outcome else 1 - a[pair] for pair in a)
    incumbent = frozenset(range(chosen))

    def among(t, x, outcome):
        return len({i for j, i in outcome if j in x and i <= t})

    def miss(t):
        return math.prod(1 - a.get((j, t), 0) for j in incumbent)

    def table(t, c):
        if t == 0:
            return F(c == 0)
        return miss(t) * table(t - 1, c) + (1 - miss(t)) * table(t - 1, c - 1)

    names = {
        "m": m,
        "covered": lambda t, outcome: any((j, t) in outcome for j in incumbent),
        "N": lambda t, outcome: among(t, incumbent, outcome),
        "q": miss,
        "A": table,
        "F": lambda t: sum(table(m, c) for c in range(t)),
        "G": lambda t: sum(c * table(m, c) for c in range(t)),
    }
    return ByDefinition(n, p, lambda x, outcome: among(m, x, outcome)), incumbent, names


def endless_loop(oracle, alpha, feasible, draw):
    """Algorithm 1 with the code's cuts, and without its test for stopping."""
    both = [cuts.expectation_cut, lifting.greedy_lifted_cut]
    families = draw.choice([both, both[:1], both[1:]])

    @cache
    def ceiling(t, x):
        start = oracle.cvar(oracle.ground_set, alpha)
        return min([start, *(cut(s, x) for s in range(t))])

    @cache
    def pick(t):
        return max(draw.sample(feasible, len(feasible)), key=lambda x: ceiling(t, x))

    @cache
    def cut(t, x):
        return min(family(oracle, pick(t), alpha).at(x) for family in families)

    def answer(t):
        return max(map(pick, range(t + 1)), key=lambda x: oracle.cvar(x, alpha))

    again = next(t for t in count() if pick(t) in map(pick, range(t)))
    assert again <= len(feasible)
    return {
        "ceiling": ceiling,
        "pick": pick,
        "cut": cut,
        "answer": answer,
        "UB": lambda t: max(ceiling(t, x) for x in feasible),
        "LB": lambda t: max(oracle.cvar(pick(s), alpha) for s in range(t + 1)),
        "again": again,
        "earlier": [pick(t) for t in range(again)].index(pick(again)),
    }


@cache
def world(seed):
    draw = random.Random(seed)
    shapes = [(2, 2, 2), (1, 3, 1), (2, 2, 0)]
    oracle, incumbent, names = (
        coverage(draw, *shapes[seed]) if seed < 3 else scenarios(draw, seed % 3)
    )
    alpha = [F(2, 3), F(1), F(1, 4), F(1, 2)][seed % 4]
    feasible = FeasibleSet.at_most(oracle.n, min(2, oracle.n))
    order = draw.sample(sorted(oracle.ground_set - incumbent), oracle.n - len(incumbent))
    tail = oracle.tail(incumbent, alpha)
    if names:
        var = next(c for c in count() if names["F"](c + 1) >= alpha)
        names["VaR"] = var
        names["H"] = lambda t: sum(names["A"](names["m"], c) * (var - c) for c in range(t))
    names |= endless_loop(oracle, alpha, list(feasible.selections()), draw)
    return names | {
        "α": alpha,
        "V": oracle.ground_set,
        "X̄": incumbent,
        "Ω": list(oracle.p),
        "p": oracle.p.get,
        "σ": oracle.sigma,
        "feasible": lambda x: len(x) <= 2,
        "largest": lambda x: max(oracle.sigma(x, o) for o in oracle.p),
        "CVaR_": lambda level, x: oracle.cvar(x, level),
        "VaR_": oracle.var,
        "η_": oracle.var,
        "f": lambda x: oracle.sigma(x, next(reversed(oracle.p))),
        "some": min,
        "last": lambda x: max(x, key=order.index),
        "upto": lambda j: frozenset(order[: order.index(j) + 1]),
        "δ": lifting.exact_lifted_cut(oracle, incumbent, alpha, order, feasible).coefficients.get,
        "δ̄": lifting.relaxed_lifted_cut(oracle, incumbent, alpha, order).coefficients.get,
        "Q": tail.get,
        "E_Q": lambda x: sum(w * oracle.sigma(x, o) for o, w in tail.items()),
    }


def truth_values(law):
    """Work the law out wherever its conditions hold, in every world that it speaks of."""
    mentioned = set().union(*(free_names(parse(text)) for text in (law.formula, *law.given)))
    for seed in range(3 if law.name in ON_COVERAGE else 10):
        names = world(seed)
        selections = witness.subsets(len(names["V"]))
        by_kind = {
            "selection": selections,
            "site": sorted(names["V"]),
            "outcome": names["Ω"],
            "level": [F(1, 4), F(3, 5), F(1)],
            "count": range(6),
            "number": [F(-1), F(0), F(1, 2), F(1), F(2), F(9)],
        }
        ranges = {name: by_kind[kind] for name, kind in VARIABLES.items()}
        ranges |= {"D": selections, "X̂": selections, "ε": [0, F(1, 2)]}
        free = [name for name in ranges if name in mentioned]
        for values in product(*(ranges[name] for name in free)):
            reading = Reading(names | dict(zip(free, values, strict=True)))
            if all(reading(condition) for condition in law.given):
                yield reading(law.formula)


@pytest.mark.parametrize("law", dict.fromkeys(TRUSTED + GOALS), ids=lambda law: law.name)
def test_it_applies_somewhere_and_is_true_wherever_it_applies(law):
    assert set(truth_values(law)) == {True}


@pytest.mark.parametrize(
    "law",
    [
        replace(laws.NO_BETTER_ETA, formula=laws.NO_BETTER_ETA.formula + " − 1"),
        replace(laws.EQ10, given=laws.EQ10.given[:1] + laws.EQ10.given[2:]),
        replace(laws.SIGMA_DIMINISHES, given=("j ∉ T",)),
        replace(laws.WITH_VAR, formula="α ≤ F(VaR)"),
        replace(laws.VALID, formula="cut(t, S) ≤ CVaR_α(S)"),
        *goals.NAIVE_CUT,
    ],
    ids=lambda law: law.name,
)
def test_these_worlds_show_up_a_false_law(law):
    assert False in truth_values(law)


def test_a_proof_assumes_only_the_trusted_laws_and_the_goals_of_other_proofs():
    needs = {}
    for claim in WITH_PROOF:
        earlier = [law for law in claim.proof.assumes if law not in TRUSTED]
        assert all(law in claims.claim(law.name).goal and law in GOALS for law in earlier)
        needs[claim.id] = {law.name for law in earlier}
    TopologicalSorter(needs).prepare()  # This raises an error if the proofs go round in a circle.
    assert needs["prop1"] == {"monotone", "obs1-i", "obs1-ii"}
    assert set(TRUSTED) <= {law for claim in WITH_PROOF for law in claim.proof.assumes}


@pytest.mark.parametrize("claim", WITH_PROOF, ids=lambda claim: claim.id)
def test_a_claim_has_its_own_goal_and_says_what_is_left_out(claim):
    assert claim.goal[-1].name == claim.id
    assert "induction" in claim.proof.left_to_reader[0]
    assert claim.proof.whole or claim.caveat
    assert not claim.caveat or claim.caveat in claim.proof.left_to_reader
    if claim.id not in ("eq4", "prop4", "naive-cut"):
        assert laws.FINITE in claim.proof.left_to_reader
        assert "finite" in claim.proof.covers
