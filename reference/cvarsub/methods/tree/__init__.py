"""§3's way of running Algorithm 1: in a single branch-and-cut tree.

`paper.dcg` solves the master (6) afresh after every cut. Here the master is solved once. When the
linear program of a node gives a binary x̄, we ask the oracle, add the cuts at x̄, and let the
search go on from that node. Cuts that are added in this way are known as *lazy constraints*. The
paper does this with CPLEX; we do it with SCIP.

Read the modules in this order.

    lazy      the mathematics: lines 2, 4 and 5 of Algorithm 1
    pool      the store of cuts
    scip      the master as a SCIP model
    handler   what we do when SCIP calls back from a node
    guard     how an exception gets out of such a call

Words from other files:

- `dcg` is delayed constraint generation, the paper's Algorithm 1.
- A *cut* is a linear ceiling on CVaR. The *incumbent* x̄ is the selection at which it is made.
- The *master* (6) is the integer program that maximizes ψ, a stand-in for CVaR, under the cuts.
- An *oracle* is an object that computes the CVaR of any selection.
- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- The *settings* say how to solve: for instance, the gap ε at which the bounds count as met.
- SCIP is a library that solves integer programs.
"""

from cvarsub import extras
from cvarsub.errors import InputError
from cvarsub.methods.ledger import Ledger, Settings
from cvarsub.methods.tree.lazy import LazyCuts
from cvarsub.paper.problem import Problem


def run_tree(problem: Problem, settings: Settings, ledger: Ledger) -> None:
    """Run Algorithm 1, with its cuts added lazily inside one SCIP tree."""
    if settings.exact:
        raise InputError("the tree method works in floats; for exact arithmetic use the method dcg")
    extras.require("tree", "the tree method")
    from cvarsub.methods.tree.scip import search  # Only now is it known that SCIP is installed.

    search(LazyCuts(problem, settings, ledger))
