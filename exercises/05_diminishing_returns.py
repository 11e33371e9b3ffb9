# cvarsub exercise diminishing-returns, format 1
# Chapter 3. Check it with: cvarsub exercise check diminishing-returns
"""Test for diminishing returns

A function f on the subsets of {0, …, n − 1} is submodular if

    f(S ∪ {j}) − f(S)  ≥  f(T ∪ {j}) − f(T)     for all S ⊆ T and j ∉ T.

Write `violation(f, n)`. Return any triple `(S, T, j)` that breaks this, or `None`
if f is submodular.

Call f with a `frozenset`, as in `f(frozenset({0, 2}))`. Its values are exact. It
need not be nondecreasing, nor 0 at the empty set. n is at most 4, so you can try
everything.

For example, if f(X) is the square of the size of X, and n = 2, one answer is
`(frozenset(), frozenset({0}), 1)`.
"""


def violation(f, n):
    """A triple (S, T, j) in which j adds more to T than to S, or None."""
    raise NotImplementedError
