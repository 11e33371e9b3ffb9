"""Among the selections that share the best CVaR, find one with the highest mean.

CVaR looks at the tail alone, so it cannot tell apart two selections that differ elsewhere. They
*tie*. Once the optimum is proved, we keep its CVaR as the *target*, and look for a higher mean
among the feasible selections that reach the target:

    1  climb: add a set or swap one, for as long as that raises the mean (local search)
    2  if a tie has shown itself, try the selection with the highest mean of all
    3  go through all that could still have a higher mean (branch and bound)

Step 2 or step 3 may prove that no optimum has a higher mean. Both are held to a budget, so they
may also leave that open. Nothing here writes into a ledger: `break_ties` returns what it prefers.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- A *selection* is a choice of sets. Its *reward* σ is random, and we want its CVaR to be high.
- An *oracle* is an object that computes the CVaR of any selection.
- The *ledger* keeps the best selection so far, its CVaR (LB), and a bound on the optimum (UB).
- To *tell* a ceiling is to let an audit check it. It changes nothing: see `drops`.
- `clock.check()` raises an exception if the time limit has passed.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from cvarsub import clock
from cvarsub.beyond import oracles
from cvarsub.methods import drops
from cvarsub.methods.ledger import Scored
from cvarsub.methods.listing import most_sets
from cvarsub.methods.mean import mean_level
from cvarsub.paper.arithmetic import Number, is_exact, rounding
from cvarsub.paper.problem import Problem, Selection
from cvarsub.paper.scenarios import ScenarioOracle

# The four budgets are a matter of taste: the user asked for the best CVaR, and already has it.

SECONDS = 0.5
"""Breaking ties may always take this many seconds."""

SHARE = 0.5
"""It may also take this share of the time that the optimum took."""

NODES = 300
"""Step 3 may always visit this many nodes."""

NODES_IF_TIED = 5_000
"""It may visit this many once a tie has shown itself, as there is then more to be gained."""

EQUAL = 1e-12
"""Two floats that differ by at most this share count as equal, since rounding can part them."""


@dataclass
class Preference:
    """What `break_ties` found."""

    best: Scored
    """The optimum with the highest mean seen."""
    proved: bool = False
    """Whether it is proved that no optimum has a higher mean."""
    interrupted: bool = False
    """Whether Ctrl-C cut the work short."""


class HighestMean(NamedTuple):
    """The answer to the problem at α = 1, which step 2 asks for."""

    selection: Selection | None
    """The feasible selection with the highest mean seen, or None if none was found in time."""
    proved: bool


def break_ties(
    problem: Problem,
    optimum: Scored,
    seconds: float,
    maximize_mean: Callable[[float], HighestMean],
) -> Preference:
    """Take steps 1 to 3 from this optimum, for at most so many seconds.

    `maximize_mean` solves the problem at α = 1, within the seconds that it is given.
    """
    preference = Preference(optimum)
    try:
        if problem.alpha == 1 or oracles.is_certain(problem.oracle):
            preference.proved = True  # CVaR is then the mean, so all optima have the same mean.
        else:
            with clock.limit(seconds):
                preference.proved = _TieBreaker(problem, preference).run(maximize_mean)
    except clock.TimeUp:
        pass
    except KeyboardInterrupt:
        preference.interrupted = True
    return preference


def search_alone(problem: Problem, optimum: Scored, tell: drops.Listener) -> Preference:
    """Take only step 3, and tell its ceilings. The other steps could hide a wrong one."""
    preference = Preference(optimum)
    preference.proved = _TieBreaker(problem, preference, tell).search()
    return preference


def remarks(problem: Problem, optimum: Scored) -> tuple[str, ...]:
    """Return a warning if α is too small for the data to tell selections apart."""
    oracle = problem.oracle
    nothing = Selection()
    gain = optimum.cvar - oracle.cvar(nothing, problem.alpha)
    both = [nothing, optimum.selection]
    mean_of_nothing, mean = oracle.cvar_batch(both, mean_level(problem.alpha))
    if gain <= rounding(optimum.cvar) and _above(mean, mean_of_nothing):
        return (
            "α is too small to tell selections apart: in the worst outcomes none does better than "
            "choosing nothing, so the mean decided. Try a larger α, or more sets.",
        )
    if isinstance(oracle, ScenarioOracle):
        rarest = oracle.probabilities[oracle.probabilities > 0].min()
        if rarest < 1 and _above(rarest, problem.alpha):
            return (
                "α is below the probability of every scenario, so it is too small to tell "
                "selections apart by anything but their worst one. The mean decides a tie.",
            )
    return ()


def _above(value: Number, other: Number) -> bool:
    """Say whether the value exceeds the other by more than rounding could explain."""
    if not value > other:
        return False
    return is_exact(value, other) or not math.isclose(value, other, rel_tol=EQUAL)


def _highest_first(means: dict[int, Number]) -> list[int]:
    """Order the sets by the mean that each would give."""
    return sorted(means, key=lambda j: means[j], reverse=True)


class _Node(NamedTuple):
    """In step 3, a node stands for its chosen sets together with any of its free sets."""

    chosen: Selection
    mean: Number
    """The mean of the chosen sets alone."""
    free: list[int]


class _TieBreaker:
    """Steps 1 to 3. Each better selection goes into `preference` at once, as time may run out."""

    def __init__(
        self, problem: Problem, preference: Preference, tell: drops.Listener = drops.nobody
    ) -> None:
        self.problem = problem
        self.oracle = problem.oracle
        self.preference = preference
        self.tell = tell
        self.mean_level = mean_level(problem.alpha)
        self.target = preference.best.cvar
        self.best_mean = self._mean(preference.best.selection)
        self.tie_seen = self._reaches_target(Selection())
        """Whether we know of a tie. If even ∅ reaches the target, then every selection does."""
        self.most_sets = most_sets(problem.feasible)
        self.limits = [(a, b) for a, b in problem.feasible.rows if min(a.values(), default=0) >= 0]
        """The rows a·x ≤ b with no negative term. No set gives back what another takes of one."""

    def run(self, maximize_mean: Callable[[float], HighestMean]) -> bool:
        """Take the three steps, and say whether they proved that no optimum has a higher mean."""
        self.climb()
        if self.tie_seen:
            # Step 2. Where α tells little apart, the highest mean of all is often an optimum too.
            # It gets half of the time, and step 3 gets the rest.
            highest = maximize_mean(clock.remaining() / 2)
            if highest.selection is not None:
                mean = self._mean(highest.selection)
                self._offer(highest.selection, mean)
                if highest.proved and not _above(mean, self.best_mean):
                    return True
        return self.search()

    def climb(self) -> None:
        """Step 1. Raise the mean for as long as a small change does."""
        while self._add_or_swap():
            pass

    def _add_or_swap(self) -> bool:
        """Make the first small change that `_offer` accepts, and say whether there was one."""
        best = self.preference.best.selection
        outside = self.oracle.ground_set - best
        if not outside:
            return False
        # To add a set, we keep all of the best selection. To swap one, we keep all but one set.
        all_but_one = [best - {j} for j in sorted(best)]
        for kept in [best, *all_but_one]:
            if len(kept) >= self.most_sets:
                continue
            means = self.oracle.cvar_with_each(kept, outside, self.mean_level)
            for j in _highest_first(means):
                if self._offer(kept | {j}, means[j]):
                    return True
        return False

    def search(self) -> bool:
        """Step 3, depth first. Say whether it came to an end within its budget of nodes."""
        nothing = Selection()
        stack = [_Node(nothing, self._mean(nothing), free=list(range(self.oracle.n)))]
        visited = 0
        while stack:
            budget = NODES_IF_TIED if self.tie_seen else NODES
            if visited >= budget:
                return False
            clock.check()
            visited += 1
            children = self._expand(stack.pop())
            stack += reversed(children)  # The most promising child comes off the stack first.
        return True

    def _expand(self, node: _Node) -> list[_Node]:
        """Offer the node's children, and return those that can take a further set.

        The free sets are ranked by their gain in the mean. Each child takes one of them, and gives
        up those that are ranked before it.
        """
        free = self._sets_that_fit(node)
        if not free:
            return []
        # CVaR is monotone. If all the free sets together miss the target, so does any part of them.
        with_all = self.oracle.cvar(node.chosen.union(free), self.problem.alpha)
        self.tell(drops.on_group("all free sets", with_all, node.chosen, node.free))
        if _above(self.target, with_all):
            return []
        room = self.most_sets - len(node.chosen)
        means = self.oracle.cvar_with_each(node.chosen, free, self.mean_level)
        ranked = _highest_first(means)
        children = []
        for rank, j in enumerate(ranked):
            # The mean is submodular, so sets add no more together than they do one by one.
            # This is the child's bound (S2), for the mean. It only falls from child to child.
            gains = [means[i] - node.mean for i in ranked[rank : rank + room]]
            ceiling = node.mean + sum(gains)
            self.tell(drops.on_group("gains", ceiling, node.chosen, ranked[rank:], of_mean=True))
            if not _above(ceiling, self.best_mean):
                break
            child = node.chosen | {j}
            self._offer(child, means[j])
            if room > 1:
                children.append(_Node(child, means[j], free=ranked[rank + 1 :]))
        return children

    def _sets_that_fit(self, node: _Node) -> list[int]:
        """Return the node's free sets, less those that would break a limit."""
        free = node.free
        for a, b in self.limits:
            slack = b - sum(a.get(j, 0) for j in node.chosen)
            free = [j for j in free if a.get(j, 0) <= slack]
        return free

    def _offer(self, selection: Selection, mean: Number) -> bool:
        """Prefer this selection if it is an optimum with a higher mean. Say whether it is."""
        if not _above(mean, self.best_mean) or selection not in self.problem.feasible:
            return False
        cvar = self.oracle.cvar(selection, self.problem.alpha)
        if _above(self.target, cvar):
            return False
        # Rounding may leave this CVaR a hair below the target, and LB must not fall for that.
        self.preference.best = Scored(selection, max(cvar, self.target))
        self.best_mean = mean
        self.tie_seen = True
        return True

    def _mean(self, selection: Selection) -> Number:
        return self.oracle.cvar(selection, self.mean_level)

    def _reaches_target(self, selection: Selection) -> bool:
        return not _above(self.target, self.oracle.cvar(selection, self.problem.alpha))
