# cvarsub exercise greedy-fails, format 1
# Chapter 4. Check it with: cvarsub exercise check greedy-fails
"""Make greedy fail

The scenarios are equally likely. Site j pays `REWARDS[j][i] ≥ 0` in scenario i, and
a selection earns the sum of what its sites pay. We want the two sites whose total
has the highest CVaR at α = 3/4.

Greedy takes the site with the highest CVaR alone. Then it adds the site that gives
the highest CVaR together with the first.

Make up `REWARDS` so that greedy ends with less than a tenth of the optimum, however
it breaks ties. The chapter's example, which has α = 1/2, does not do it. Any table
with at most 12 sites and 12 scenarios is accepted.
"""

# A row for each site and a column for each scenario, such as [[1, 2], [3, "1/2"]].
REWARDS = None
