"""These are the claims of §2 about the master problem (6), and the bounds of Algorithm 1.

They run in fractions, with a master that lists every feasible selection and needs no solver.

These words come from elsewhere:

    Comparison       states `left relation right`. It is only yielded here; the caller tests it.
    at               names the values at which a comparison is made, to be printed if it fails.
    case             is an instance small enough to check. `case.selections` are its feasible ones.
    levels(cases)    yields each case with each of its risk levels α.
    case.cvar        is the true CVaR, worked out from the definition.
    case.oracle      is the code under test, so `oracle.cvar` is an answer that may be wrong.
    case.remembered  is the oracle under test, with its answers kept to save time.
    ground_set       is V, the set of all the sites.
    exhaust          tests comparisons up to the first that fails, and returns a `Finding`.
    corrected        needs the printed statement to fail, and its repair to hold.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice

from sympy import Eq, Symbol, symbols
from sympy.solvers.simplex import UnboundedLPError, lpmax

from cvarsub.claims.machinery.cases import Case
from cvarsub.claims.machinery.exhaustive import Comparison, exhaust, levels
from cvarsub.claims.machinery.record import Claim, Finding, corrected
from cvarsub.paper import cuts, dcg, lifting
from cvarsub.paper.arithmetic import as_fraction
from cvarsub.paper.cuts import CutFamily
from cvarsub.paper.master import ListedMaster
from cvarsub.paper.problem import Problem, Selection


def both_cuts() -> tuple[CutFamily, CutFamily]:
    """Return the families of the expectation cut (7) and the lifted cut (12).

    This is a function and not a constant, so that a test can swap in a faulty family.
    """
    return cuts.expectation_cut, lifting.greedy_lifted_cut


def iterations(
    case: Case, alpha: Fraction, families: Sequence[CutFamily], epsilon: Fraction = Fraction(0)
) -> list[dcg.Iteration]:
    """Run Algorithm 1 in fractions, and list its iterations."""
    problem = Problem(case.remembered, case.feasible, alpha)
    steps = dcg.delayed_constraint_generation(problem, families, epsilon, ListedMaster)
    # Proposition 3 allows |𝒳| + 1 iterations. One more is enough to show a loop that never ends.
    # `islice` takes at most that many from the generator.
    return list(islice(steps, len(case.selections) + 2))


def full_master(case: Case, alpha: Fraction, family: CutFamily) -> ListedMaster:
    """Make the master (6) with the family's cut at every x̄ in 𝒳, and a cap too high to matter."""
    cap = case.cvar(case.oracle.ground_set, alpha) + 1
    master = ListedMaster(case.feasible, cap)
    for incumbent in case.selections:
        master.add(family(case.remembered, incumbent, alpha))
    return master


def _is_the_problem(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test that the master with every cut agrees with CVaR on 𝒳.

    It must then have the same optimum.
    """
    for case, alpha in levels(cases):
        optimum = case.optimum(alpha)
        for family in both_cuts():
            master = full_master(case, alpha, family)
            at = {"α": alpha, "cuts": master.cuts[0].family}
            for x, ceiling in master.ceilings.items():
                truth = case.cvar(x, alpha)
                yield Comparison(
                    "the lowest cut = CVaR", ceiling, "=", truth, case=case, at={**at, "x": x}
                )
            pick = master.solve()
            assert pick is not None  # Every case has a feasible selection.
            psi = master.ceiling(pick)
            yield Comparison(
                "the optimum of (6) = that of (3)", psi, "=", optimum, case=case, at=at
            )


def _highest_psi(case: Case, x: Selection, cap: Fraction | None = None) -> Fraction | None:
    """Solve the master (6) with no cuts, and with x held at one point.

    Return None if SymPy finds it unbounded.
    """
    psi = Symbol("psi")
    variables = symbols(f"x:{case.oracle.n}")
    # Each equation fixes one variable: at 1 if its site is in x, and otherwise at 0.
    rows = [Eq(x_j, int(j in x)) for j, x_j in enumerate(variables)]
    if cap is not None:
        rows.append(psi <= cap)
    try:
        highest, _ = lpmax(psi, rows)
    except UnboundedLPError:
        return None
    return as_fraction(highest)


def no_cuts(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test that the master (6) has an optimum when it has no cuts.

    The paper assumes so, and these comparisons fail.
    """
    for case in cases:
        # With no cuts, ψ does not depend on x, so any feasible selection would do.
        x = case.selections[-1]
        found = "unbounded" if _highest_psi(case, x) is None else "bounded"
        yield Comparison(
            "(6) with no cuts is bounded", found, "=", "bounded", case=case, at={"x": x}
        )


def _first_master(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test that the first master has ψ̄ = CVaR_α(V), a true ceiling."""
    for case, alpha in levels(cases):
        at = {"α": alpha}
        problem = Problem(case.remembered, case.feasible, alpha)
        steps = dcg.delayed_constraint_generation(problem, both_cuts(), 0, ListedMaster)
        psi = next(steps).psi
        cap = case.cvar(case.oracle.ground_set, alpha)
        yield Comparison("the first ψ̄ = CVaR_α(V)", psi, "=", cap, case=case, at=at)
        yield Comparison(
            "the optimum ≤ the first ψ̄", case.optimum(alpha), "≤", psi, case=case, at=at
        )
    # The program that has no optimum without the ceiling does have one with it. We have SymPy
    # show that once, on the last case of the loop above.
    solved = _highest_psi(case, case.selections[-1], cap)
    yield Comparison(
        "with the ceiling, the highest ψ = the first ψ̄", solved, "=", psi, case=case, at=at
    )


def _empty_master(cases: Sequence[Case]) -> Finding:
    """Check that the master has no optimum without a ceiling, and has one with it."""
    printed = exhaust(no_cuts(cases), cases)
    printed = printed.noting("SymPy's simplex method solves (6), in fractions.")
    repaired = exhaust(_first_master(cases), cases)
    return corrected(printed, repaired)


def _bounds_of_one_run(case: Case, alpha: Fraction, epsilon: Fraction) -> Iterator[Comparison]:
    """Yield comparisons to test that LB ≤ the optimum ≤ UB in each iteration.

    The last one tests that the answer is within ε of the optimum.
    """
    optimum = case.optimum(alpha)
    for step in iterations(case, alpha, both_cuts(), epsilon):
        at = {"α": alpha, "ε": epsilon, "iteration": step.number}
        found = case.cvar(step.best, alpha)
        yield Comparison("LB = a feasible CVaR", step.lower_bound, "=", found, case=case, at=at)
        yield Comparison("LB ≤ the optimum", step.lower_bound, "≤", optimum, case=case, at=at)
        yield Comparison("the optimum ≤ ψ̄", optimum, "≤", step.psi, case=case, at=at)
    # The best selection of the last iteration is the answer.
    yield Comparison(
        "the optimum − the answer ≤ ε", optimum - found, "≤", epsilon, case=case, at=at
    )


def _bounds(cases: Sequence[Case]) -> Iterator[Comparison]:
    """Yield comparisons to test the bounds of Algorithm 1, for each case, α and ε."""
    for case, alpha in levels(cases):
        # We try an exact run, and two tolerances that may stop the loop early.
        for epsilon in (Fraction(0), Fraction(1, 4), Fraction(1)):
            yield from _bounds_of_one_run(case, alpha, epsilon)


CLAIMS = (
    Claim(
        "full-master",
        "§2, after (6)",
        "Give the master (6) the cut (7), or the cut (12), at every feasible selection. Then its "
        "lowest cut at each selection is that selection's CVaR, so it solves the original problem "
        "(3).",
        chapter="05-master",
        stated="holds",
        check=lambda cases: exhaust(_is_the_problem(cases), cases),
    ),
    Claim(
        "empty-master",
        "Algorithm 1",
        "Algorithm 1 may start with a master that has no cuts.",
        chapter="05-master",
        stated="corrected",
        check=_empty_master,
        repair="Algorithm 1 needs one ceiling to start from, such as that ψ is at most the CVaR "
        "of all the sites together. With no cuts, nothing holds ψ down, and the master has "
        "no optimum.",
    ),
    Claim(
        "bounds",
        "Algorithm 1",
        "In every iteration of Algorithm 1, the optimum lies between the lower bound LB and the "
        "upper bound UB. So when they are within ε of each other, the answer is within ε of the "
        "optimum.",
        chapter="05-master",
        stated="holds",
        check=lambda cases: exhaust(_bounds(cases), cases),
    ),
)
