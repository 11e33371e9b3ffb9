"""Algorithm 1 as a method: the paper's loop, writing into the ledger."""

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
