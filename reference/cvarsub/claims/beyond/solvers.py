"""These claims compare the solvers with exact arithmetic.

They cover the master (6), Algorithm 1 and the linear program (5).

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.

These words come from elsewhere:

    Comparison     states `left relation right`. It is only yielded here; the caller tests it.
    at             names the values at which a comparison is made, to be printed if it fails.
    levels(cases)  yields each case with each of its risk levels α.
    case.cvar      is the true CVaR, worked out from the definition.
    sample         tests comparisons, and reports that they leave some cases out.
"""

import operator
import random
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from cvarsub import definitions
from cvarsub.claims.beyond.twins import CHAPTER, in_floats, near
from cvarsub.claims.machinery.cases import losses, running_example
from cvarsub.claims.machinery.exhaustive import Comparison, levels, sample
from cvarsub.claims.machinery.record import Claim, Finding
from cvarsub.claims.paper.master import both_cuts
from cvarsub.paper import dcg, scenarios
from cvarsub.paper.cuts import Cut
from cvarsub.paper.master import CbcMaster
from cvarsub.paper.problem import Constraint, FeasibleSet, Problem, Selection, Sense
from cvarsub.solvers import choice

_MASTERS = 20
"""How many seeded masters each solver is given."""
_SENSES: tuple[Sense, ...] = ("<=", "<=", ">=", "=")
"""A seeded row draws its sense from these, so half of the rows are upper limits."""


_TESTS = {"<=": operator.le, ">=": operator.ge, "=": operator.eq}


def _run_with(
    solver: str | None, comparisons: Callable[[], Iterator[Comparison]]
) -> tuple[str, list[Comparison]]:
    """Make the comparisons with one solver. Return the name of the solver that ran, and them."""
    ran: list[str] = []
    # Inside this block, each solver that runs adds its name to `ran`.
    with choice.using(solver, ran.append):
        made = list(comparisons())
    name = ran[-1]
    # `_replace` copies a comparison, here with the solver's name added to `at`.
    labelled = [each._replace(at={"solver": name, **each.at}) for each in made]
    return name, labelled


def _with_each_solver(comparisons: Callable[[], Iterator[Comparison]], scope: str) -> Finding:
    """Check with the default solver, which is CBC wherever that can run, and with HiGHS."""
    default, made = _run_with(None, comparisons)
    covered = f"{scope}, with {default}"
    if default != "highs":
        other, more = _run_with("highs", comparisons)
        made += more
        covered += f" and with {other}"
    return sample(made, covered)


class _Row(NamedTuple):
    """This is a constraint in whole numbers, which we can test without the code under test."""

    coefficients: dict[int, int]
    sense: Sense
    bound: int

    def allows(self, x: Selection) -> bool:
        total = sum(self.coefficients[j] for j in x)
        return bool(_TESTS[self.sense](total, self.bound))


def _seeded_row(draw: random.Random, n: int) -> _Row:
    coefficients = {j: draw.randint(-2, 4) for j in range(n)}
    sense = draw.choice(_SENSES)
    bound = draw.randint(-1, 7)
    return _Row(coefficients, sense, bound)


def _picks_the_highest(
    master: CbcMaster, ceilings: dict[Selection, Fraction], seed: int
) -> Comparison:
    """Solve the master, and return a comparison of its pick's ceiling with the highest.

    `ceilings` has the exact ceiling of each feasible selection.
    """
    pick = master.solve()
    found = "none" if pick is None else ceilings.get(pick, "an infeasible pick")
    best = max(ceilings.values(), default="none")
    at = {"seed": seed, "cuts": len(master.cuts)}
    return Comparison("the ceiling at the pick = the highest", found, "=", best, at=at)


def _one_master(seed: int) -> Iterator[Comparison]:
    """Draw a master with up to two rows, and solve it after 1, 3 and 6 cuts.

    The cuts have coefficients of both signs. Their values may be tiny, huge or far from 0, since
    that is where a solver's tolerances go wrong.
    """
    draw = random.Random(seed)
    n = draw.randint(3, 8)
    scale = Fraction(10) ** draw.choice((-9, 0, 0, 9))
    rows = [_seeded_row(draw, n) for _ in range(seed % 3)]
    height = draw.randint(8, 40)
    shift = draw.choice((0, -50, 10**6))
    cap = (height + shift) * scale

    # The master works in floats. Beside it we keep each feasible selection's ceiling in fractions.
    master = CbcMaster(FeasibleSet(n, [Constraint(*row) for row in rows]), float(cap))
    ceilings = {}
    for x in definitions.subsets(range(n)):
        if all(row.allows(x) for row in rows):
            ceilings[x] = cap
    for new_cuts in (1, 2, 3):
        for _ in range(new_cuts):
            constant = (draw.randint(0, 9) + shift) * scale
            terms = {j: draw.choice((-20, -7, -1, 0, 1, 2, 5, 60)) * scale for j in range(n)}
            float_terms = {j: float(term) for j, term in terms.items()}
            master.add(Cut("seeded", float(constant), float_terms))
            for x in ceilings:
                ceilings[x] = min(ceilings[x], constant + sum(terms[j] for j in x))
        yield _picks_the_highest(master, ceilings, seed)


def _masters() -> Iterator[Comparison]:
    """Yield comparisons to test the solver on each seeded master."""
    for seed in range(_MASTERS):
        yield from _one_master(seed)


def _loops() -> Iterator[Comparison]:
    """Yield comparisons to test where Algorithm 1 ends in floats, with each of the cuts."""
    for case in (losses(), running_example()):
        alpha = case.alphas[0]
        at = {"α": alpha}
        optimum = case.optimum(alpha)
        problem = Problem(in_floats(case), case.feasible, float(alpha))
        for family in both_cuts():
            loop = dcg.delayed_constraint_generation(problem, [family], 0)
            # By Proposition 3 it needs at most |𝒳| + 1 iterations.
            steps = list(islice(loop, len(case.selections) + 1))
            last = steps[-1]
            times_in_feasible_set = case.selections.count(last.best)
            yield Comparison(
                "the answer is feasible", times_in_feasible_set, "=", 1, case=case, at=at
            )
            yield near(
                "the answer's CVaR",
                got=case.cvar(last.best, alpha),
                truth=optimum,
                case=case,
                at=at,
            )
            yield near("LB", got=last.lower_bound, truth=optimum, case=case, at=at)
            yield near("UB", got=last.upper_bound, truth=optimum, case=case, at=at)


def _linear_programs() -> Iterator[Comparison]:
    """Yield comparisons to test a solver's answer to the linear program (5).

    To save time, we try only one small selection and one large one.
    """
    for case, alpha in levels([losses(), running_example()]):
        for x in (case.selections[1], case.selections[-1]):
            at = {"α": alpha, "x": x}
            value = scenarios.cvar_by_linear_program(case.distribution(x), alpha)
            yield Comparison("(5) = (2)", value, "=", case.cvar(x, alpha), case=case, at=at)


def _claim(id: str, says: str, comparisons: Callable[[], Iterator[Comparison]], on: str) -> Claim:
    """Make a claim that is checked with each solver. `on` says what the comparisons cover."""
    statement = f"Not from the paper: {says}"
    return Claim(
        f"solver-{id}",
        "Manual",
        statement,
        chapter=CHAPTER,
        stated="holds",
        check=lambda _: _with_each_solver(comparisons, on),
        on="none",
    )


CLAIMS = (
    _claim(
        "master",
        "a solver's answer to the master (6) has the highest ceiling of all feasible selections.",
        comparisons=_masters,
        on=f"{_MASTERS} seeded masters of up to 8 sets",
    ),
    _claim(
        "loop",
        "in floats, and with a solver for the master, Algorithm 1 ends at the exact optimum.",
        comparisons=_loops,
        on="losses, example",
    ),
    _claim(
        "eq5",
        "a solver's answer to the linear program (5), once polished, is the exact CVaR.",
        comparisons=_linear_programs,
        on="losses, example",
    ),
)
