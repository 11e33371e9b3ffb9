"""The helper `highs`, which gives a problem to HiGHS's own integer solver.

Our trees are quick where their ceilings are close. HiGHS knows other things: it adds cuts of its
own, and it notices symmetry. So where a tree stalls, and the problem can be written as a small
integer program, `auto` lets HiGHS take turns with it. A user cannot ask for this helper by name.

Our own ceilings owe nothing to a solver's tolerances, but a bound from HiGHS rests on them.

A good order in which to read the files:

    selecting    what both programs share: x ∈ 𝒳, and the care with which an answer is read
    standard     the program for a problem in which CVaR is the mean
    packed       the mathematics of set covering with one probability, (P1) to (P4)
    counts       the programs that follow from it

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- 𝒳 holds the *feasible* selections, which are those that obey every constraint.
- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- A *step* is the work between two pauses. In a pause, another method may take a turn.
"""

from collections.abc import Iterator

from cvarsub.methods.ledger import Ledger, Settings
from cvarsub.methods.programs import counts, standard
from cvarsub.paper.problem import Problem


def highs_steps(problem: Problem, settings: Settings, ledger: Ledger) -> Iterator[None]:
    """Solve a problem that `standard` or `counts` fits, and pause several times a second."""
    ledger.solver = "highs"
    if standard.fits(problem):
        return standard.steps(problem, settings, ledger)
    return counts.steps(problem, settings, ledger)
