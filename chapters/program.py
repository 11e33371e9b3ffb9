"""The program that grows through chapters 1 to 8. The chapters print it, part by part."""

# --8<-- [start:valley]
chances = {  # that Ash, Birch, Cedar and Elm hear a siren at each site
    "Church": [0.25, 0, 1, 0],
    "Dock": [0, 0, 0.5, 0.5],
    "Farm": [0, 0, 0, 0.75],
    "Mill": [0.75, 1, 0, 0],
    "Peak": [0.75, 0.5, 0.25, 0.75],
}
# --8<-- [end:valley]

# --8<-- [start:listing]
from itertools import product
from math import prod


def distribution(sites):
    """Return a list whose entry c is the chance of the reward c."""
    missed = []
    for village in range(4):
        missed.append(prod(1 - chances[site][village] for site in sites))
    result = [0, 0, 0, 0, 0]
    for pattern in product([0, 1], repeat=4):  # 1 for each village that is warned
        factors = [1 - q if warned else q for q, warned in zip(missed, pattern)]
        result[sum(pattern)] += prod(factors)
    return result
# --8<-- [end:listing]


# --8<-- [start:cvar]
def cvar(sites, alpha):
    """Return the average reward over the worst share alpha of the nights."""
    room = alpha
    total = 0
    for reward, chance in enumerate(distribution(sites)):
        kept = min(chance, room)
        total += reward * kept
        room -= kept
    return total / alpha
# --8<-- [end:cvar]


# --8<-- [start:reach]
def by_reach(pick, alpha):
    """Allow each site outside the pick as many villages as it can ever reach."""
    allowances = {}
    for site in chances:
        if site not in pick:
            allowances[site] = sum(chance > 0 for chance in chances[site])
    return allowances
# --8<-- [end:reach]


# --8<-- [start:loop]
import pulp

from cvarsub.paper import cbc


def solve(k, alpha, rules):
    """Find the best selection of at most k sites. Each rule makes one cut."""
    model = pulp.LpProblem("master", pulp.LpMaximize)
    x = {site: model.add_variable(site, 0, 1, "Integer") for site in chances}
    first_ceiling = cvar(list(chances), alpha)
    psi = model.add_variable("psi", 0, first_ceiling)
    model += psi
    model += pulp.lpSum(x.values()) <= k

    scores = {}
    while True:
        cbc.solve(model)  # the master picks
        pick = tuple(site for site in chances if x[site].value() > 0.5)
        if pick in scores:  # its ceiling is its score, so UB has met LB
            break
        scores[pick] = cvar(pick, alpha)  # the oracle judges
        for rule in rules:
            allowances = rule(pick, alpha)
            terms = [allowances[site] * x[site] for site in allowances]
            model += psi <= scores[pick] + pulp.lpSum(terms)  # a cut

    print(f"After {len(scores)} picks:", *pick, f"with CVaR {scores[pick]:.2f}")
    return pick
# --8<-- [end:loop]


# --8<-- [start:expectation]
def by_expectation(pick, alpha):
    """Allow each site outside the pick its gain in the mean, plus the risk gap."""
    mean = cvar(pick, 1)
    risk_gap = mean - cvar(pick, alpha)
    allowances = {}
    for site in chances:
        if site not in pick:
            gain = cvar([*pick, site], 1) - mean
            allowances[site] = gain + risk_gap
    return allowances
# --8<-- [end:expectation]


# --8<-- [start:lifting]
def by_lifting(pick, alpha):
    """Let the sites in, weakest first. Each pays for the whole world so far."""
    score = cvar(pick, alpha)
    world = list(pick)
    allowances = {}
    while len(world) < len(chances):
        outside = [site for site in chances if site not in world]
        trials = {site: cvar([*world, site], alpha) for site in outside}
        weakest = min(trials, key=trials.get)
        allowances[weakest] = trials[weakest] - score
        world.append(weakest)
    return allowances
# --8<-- [end:lifting]


# --8<-- [start:counting]
import numpy as np


def distribution(sites):
    """Return a list whose entry c is the chance of the reward c."""
    cells = np.array(list(chances.values()))  # a row for each site
    chosen = [site in sites for site in chances]
    missed = np.prod(1 - cells[chosen], axis=0)  # multiply down each column
    row = [1]  # before the first item, the count is surely 0
    for q in missed:
        row = np.convolve(row, [q, 1 - q])
    return row.tolist()
# --8<-- [end:counting]


if __name__ == "__main__":
    solve(2, 0.25, [by_expectation, by_lifting])
