# cvarsub exercise side-constraints, format 1
# Chapter 9. Check it with: cvarsub exercise check side-constraints
"""Rules as linear constraints

A planner chooses among the sites 0, …, n − 1, under four kinds of rule:

- Site j costs `costs[j]`, and the total may not exceed `budget`.
- Each list of sites in `regions` must have at least one chosen.
- For each pair `(i, j)` in `rivals`, the two may not both be chosen.
- For each pair `(j, i)` in `needs`, site j may be chosen only if site i is.

Write `rules(costs, budget, regions, rivals, needs)`. It returns a list of linear
constraints that allow exactly the selections which keep every rule. Any such list
is accepted.

`Constraint({0: 2, 3: -1}, "<=", 1)` stands for `2 x_0 − x_3 ≤ 1`, where `x_j` is 1 if
site j is chosen and 0 if not. The sense may be `"<="`, `">="` or `"="`. A list of these
is what `cvarsub.solve` takes as `constraints`.
"""

from cvarsub import Constraint


def rules(costs, budget, regions, rivals, needs):
    """A list of Constraints that allow just the selections that keep the rules."""
    raise NotImplementedError
