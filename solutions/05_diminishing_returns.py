# cvarsub exercise diminishing-returns, format 1
"""Test for diminishing returns: a model solution."""

from itertools import combinations


def subsets(elements):
    sizes = range(len(elements) + 1)
    return [frozenset(c) for size in sizes for c in combinations(elements, size)]


def violation(f, n):
    """A triple (S, T, j) in which j adds more to T than to S, or None."""
    for large in subsets(range(n)):
        for small in subsets(large):  # S need not be empty: a violation can start late
            for j in set(range(n)) - large:
                # Equal gains are allowed, so only a strict rise counts.
                if f(small | {j}) - f(small) < f(large | {j}) - f(large):
                    return small, large, j
    return None
