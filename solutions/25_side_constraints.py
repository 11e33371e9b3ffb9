# cvarsub exercise side-constraints, format 1
"""Rules as linear constraints: a model solution."""

from cvarsub import Constraint


def rules(costs, budget, regions, rivals, needs):
    """A list of Constraints that allow just the selections that keep the rules."""
    return [
        Constraint(dict(enumerate(costs)), "<=", budget),
        *(Constraint(dict.fromkeys(region, 1), ">=", 1) for region in regions),
        *(Constraint({i: 1, j: 1}, "<=", 1) for i, j in rivals),
        # x_j ≤ x_i forbids just one case: j chosen without i.
        *(Constraint({j: 1, i: -1}, "<=", 0) for j, i in needs),
    ]
