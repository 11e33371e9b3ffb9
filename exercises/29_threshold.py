# cvarsub exercise threshold, format 1
# Chapter 14. Check it with: cvarsub exercise check threshold
"""Search over the threshold

Fix the threshold η in formula (2), and call what remains H:

    H(X, η) = η − E[max(η − σ(X), 0)] / α                              (H1)

Let g(η) be the largest H(X, η) of any feasible selection X. The highest CVaR is then
the largest g(η). Each value of g costs a run of a solver, so we ask for few. The
slope of H in η lies between 1 − 1/α and 1, and so one value of g bounds the others:

    g(η′) ≤ g(η) + (η′ − η)                for η′ ≥ η                  (H2)
    g(η′) ≤ g(η) + (η − η′)(1/α − 1)       for η′ ≤ η                  (H3)

- `objective(atoms, alpha, eta)` returns H. `atoms` is the distribution of σ(X), as a
  list of pairs (value, probability).
- `ceiling(known, alpha, eta)` returns the least upper bound on g at `eta` that the two
  rules give, and no other rule. `known` is a list of pairs (η, g(η)), in any order.
  If it is empty, return `math.inf`.
- `search(g, etas, alpha)` returns the largest `g(eta)` over the list `etas`. Try them in
  any order. But never call `g` at an η that is ruled out: one whose ceiling, from your
  calls so far, is at most the best value that you have seen.

The numbers are `Fraction`s, and all but `alpha` and the probabilities may be negative.

For example, take α = 1/4, g(2) = 1 and g(8) = 3. The ceiling at 3 is 2, so 3 is ruled
out. The ceiling at 7 is 6, so 7 is not.
"""

import math


def objective(atoms, alpha, eta):
    """H at this threshold."""
    raise NotImplementedError


def ceiling(known, alpha, eta):
    """The most that g can be at eta."""
    raise NotImplementedError


def search(g, etas, alpha):
    """The largest value of g, without a call at a threshold that is ruled out."""
    raise NotImplementedError
