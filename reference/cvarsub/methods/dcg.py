"""Algorithm 1 as a method: the paper's loop, writing into the ledger.

Words from other files:

- `dcg` is delayed constraint generation, the paper's Algorithm 1.
- A *cut* is a linear ceiling on CVaR. The *incumbent* x̄ is the selection at which it is made.
- The *master* (6) is the integer program that maximizes ψ, a stand-in for CVaR, under the cuts.
- 𝒳 holds the *feasible* selections, which are those that obey every constraint.
- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- To *offer* the ledger a selection is to have it kept if it beats LB.
- To *report* is to show the ledger to whoever watches the run, such as a progress display.
- The *settings* say how to solve: for instance, the gap ε at which the bounds count as met.
"""

from cvarsub.methods import families
from cvarsub.methods.ledger import Ledger, Settings
from cvarsub.paper.dcg import delayed_constraint_generation
from cvarsub.paper.master import CbcMaster, ListedMaster
from cvarsub.paper.problem import Problem


def run_dcg(problem: Problem, settings: Settings, ledger: Ledger) -> None:
    """Run Algorithm 1, and copy the record of each iteration into the ledger.

    In floats a solver answers the master (6). A solver cannot work in fractions, so an exact run
    goes through a list of 𝒳 instead.
    """
    master = ListedMaster if settings.exact else CbcMaster
    cut_families = settings.families or families.DEFAULT
    for step in delayed_constraint_generation(problem, cut_families, settings.epsilon, master):
        ledger.offer(step.selection, step.cvar)
        ledger.bound(step.upper_bound)
        ledger.steps.append(step)
        ledger.iterations += 1
        ledger.cuts += len(step.cuts)
        ledger.report()
    ledger.infeasible = not ledger.steps  # The loop yields nothing if 𝒳 is empty.
