# cvarsub exercise own-oracle, format 1
# Chapter 9. Check it with: cvarsub exercise check own-oracle
"""An oracle for a new problem

A factory needs `demand` tonnes, and can sign contracts with some of n suppliers. If
signed, supplier j delivers all of `capacities[j]` tonnes with probability
`reliabilities[j]`, and nothing otherwise. Suppliers fail independently. The reward of
a selection is minus the shortfall:

    σ = −max(demand − total delivered, 0).

Write the class `SupplyOracle`. Its `__init__` must call `super().__init__(n)`. Its
method `distribution(selection)` takes a `frozenset` of suppliers and returns the
distribution of σ, such as `Distribution({-3: Fraction(3, 4), -1: Fraction(1, 4)})`.
That is the answer for a demand of 3 and one supplier of 2 tonnes, who delivers with
probability 1/4.

Tonnes are whole numbers, and probabilities are `Fraction`s. One test selects nearly
40 suppliers, so you cannot list the outcomes.

The method needs σ to be nondecreasing and submodular in every outcome. Convince
yourself that it is. When the check passes, run this file to see the method use your
oracle: press “Run” in the browser, or give it to Python.
"""

import cvarsub
from cvarsub import Distribution, DistributionOracle


class SupplyOracle(DistributionOracle):
    def __init__(self, capacities, reliabilities, demand):
        raise NotImplementedError

    def distribution(self, selection):
        """The distribution of minus the shortfall."""
        raise NotImplementedError


if __name__ == "__main__":
    oracle = SupplyOracle([9, 8, 5, 4, 4], [0.7, 0.75, 0.9, 0.98, 0.99], demand=12)
    for alpha in (1, 0.05):
        result = cvarsub.solve(oracle, k=2, alpha=alpha, method="dcg")
        print(f"alpha {alpha}: suppliers {result.indices}, CVaR {result.cvar:.3f}")
