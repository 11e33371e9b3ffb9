# cvarsub exercise algorithm-1, format 1
# Chapter 5. Check it with: cvarsub exercise check algorithm-1
"""Algorithm 1

Write `algorithm_1(master, cvar, cuts_at, epsilon)` as a generator. You are given
three functions:

- `master(cuts)` solves the master under a list of cuts, which may be empty, and
  returns `(selection, psi)`. It remembers nothing from one call to the next.
- `cvar(selection)` is the oracle. Its values may be negative.
- `cuts_at(selection)` returns a list of new cuts, valid and tight there.

In each pass, solve the master and ask the oracle about its pick. UB is this pass's
`psi`, and LB is the best CVaR so far. The pass is the last if UB − LB ≤ `epsilon`,
or if the master has made the same pick before, which rounding can cause. In any
other pass, add the cuts at the pick.

Yield one record for every pass, the last included:

    Iteration(
        number=...,         # 1 in the first pass
        selection=...,      # the master's pick
        psi=...,            # the master's value
        cvar=...,           # the oracle's value at the pick
        best=...,           # a selection with the best CVaR so far
        lower_bound=...,
        upper_bound=...,
        cuts=...,           # a tuple of this pass's new cuts; () in the last
    )
"""

from cvarsub import Iteration


def algorithm_1(master, cvar, cuts_at, epsilon):
    """Yield an Iteration for each pass of delayed constraint generation."""
    raise NotImplementedError
