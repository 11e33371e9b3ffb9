"""The paper, and nothing else.

Hao-Hsiang Wu and Simge Küçükyavuz, "An Exact Method for Constrained Maximization of the
Conditional Value-at-Risk of a Class of Stochastic Submodular Functions", arXiv 1903.08318.

Read the modules in this order. Numbers in parentheses are the paper's equations.

    §1  risk        (1) VaR and (2) CVaR of a finite distribution
        problem     (3): the oracle, the feasible set 𝒳
        submodular  (4) the submodular inequality; Observation 1
        scenarios   (5) CVaR as a linear program; the finite-scenario oracle
    §2  cuts        (7) with Proposition 1 and (8); the L-shaped cut (15) of §3
        lifting     (9)-(12), Proposition 2 with (13), Algorithm 2
        master      (6) the relaxed master problem
        dcg         Algorithm 1, Proposition 3
    §3  rasc        (14) risk-averse set covering, Proposition 4

One module can be skipped: `arithmetic` lets the same code run on floats and on exact fractions.
Running a solver is the work of `cvarsub.solvers`, and `cbc` and `highs` only forward to it.

The paper numbers the elements of V from 1. Python numbers them from 0, and so does this code.
A comment that begins "Departure:" marks each place where the code differs from the printed text.
"""
