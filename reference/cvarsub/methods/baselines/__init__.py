"""What a reader would try first, and what the other methods are measured against.

A good order in which to read them:

    enumeration   evaluate every selection to which no set can be added
    greedy        add the set that raises CVaR most, again and again
    sampling      draw some outcomes, in a form that a linear program can take
    saa           maximize the CVaR of that sample
"""
