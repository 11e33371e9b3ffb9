"""Ways to find the optimum of problem (3), a feasible selection with the highest CVaR.

A *method* is a function `(problem, settings, ledger)` that writes what it finds into the ledger.
A good order in which to read this folder:

    ledger       the best selection and the bounds of a run
    drops        how a method tells an audit what it drops
    families     the cut families by name
    dcg          Algorithm 1 as a method
    choice       the methods by name, and the plan that `auto` makes for a problem
    driver       carries out a plan, under the time limit
    relay        how a method that stalls hands over to another
    mean         the mean, as the CVaR at α = 1
    ties         among the selections with the best CVaR, one with the highest mean
    rows         the constraints in whole numbers
    listing      the feasible selections to which no set can be added
    baselines/   enumeration, greedy and sampling
    tree/        Algorithm 1 inside one branch-and-bound tree
    search/      branch and bound, with bounds of our own
    threshold/   branch and bound, with bounds from linear programs
    programs/    integer programs for HiGHS, which helps where those two stall

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- A *selection* is a choice of sets. Its *reward* σ is random, and we want its CVaR to be high.
- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- The *settings* say how to solve: for instance, the gap ε at which the bounds count as met.
- `dcg` is delayed constraint generation, the paper's Algorithm 1.
"""
