# cvarsub exercise own-oracle, format 1
"""An oracle for a new problem: a model solution."""

from collections import defaultdict

from cvarsub import Distribution, DistributionOracle


# In any outcome, a supplier adds its delivery or what is still lacking, whichever
# is less. That is never negative, and it falls as others join. So σ is
# nondecreasing and submodular.
class SupplyOracle(DistributionOracle):
    def __init__(self, capacities, reliabilities, demand):
        super().__init__(len(capacities))
        self.capacities, self.reliabilities, self.demand = capacities, reliabilities, demand

    def distribution(self, selection):
        """The distribution of minus the shortfall."""
        # Only the reward so far matters, and it has at most demand + 1 values.
        chances = {-self.demand: 1}
        for j in selection:
            after = defaultdict(int)
            for reward, chance in chances.items():
                after[reward] += chance * (1 - self.reliabilities[j])
                after[min(reward + self.capacities[j], 0)] += chance * self.reliabilities[j]
            chances = after
        return Distribution(chances)
