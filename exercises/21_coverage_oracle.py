# cvarsub exercise coverage-oracle, format 1
# Chapter 8. Check it with: cvarsub exercise check coverage-oracle
"""The covering oracle

Site j covers item i with probability `a[j][i]`, independently of every other
pair. The reward of a selection of sites is the number of items that it covers.
`a` is a list of n rows, each a list of m `Fraction`s. `selection` is a `frozenset`
of rows, and may be empty.

Write `count_distribution(a, selection)`, which returns a list of m + 1 numbers.
Entry c is the probability that exactly c items are covered. One test has 40 items,
so you cannot list the outcomes: use the recursion of Proposition 4.

Then write `coverage_cvar(a, selection, alpha)`, the CVaR of the reward. Copy in your
own `cvar`, or use `risk.cvar(risk.Distribution(atoms), alpha)`, where `atoms` is a
list of pairs (value, probability).

For example, one site that covers each of two items with probability 1/2 gives
[1/4, 1/2, 1/4], and its CVaR at α = 1/2 is 1/2.
"""

from cvarsub.paper import risk


def count_distribution(a, selection):
    """The probabilities that exactly 0, 1, …, m items are covered."""
    raise NotImplementedError


def coverage_cvar(a, selection, alpha):
    """The CVaR of the number of items covered."""
    raise NotImplementedError
