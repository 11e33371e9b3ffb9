"""The rows a·x ≤ b of 𝒳 in whole numbers, so that no rounding decides what is feasible.

Words from other files:

- 𝒳 holds the *feasible* selections, which are those that obey every constraint.
- A *row* is one linear constraint. In it, x_j is 1 if set j is chosen, and 0 if not.
"""

import math

from cvarsub import clock
from cvarsub.paper.problem import Row


def in_whole_numbers(row: Row, n: int) -> tuple[tuple[int, ...], int]:
    """Return the n coefficients and the bound of a row, in the smallest whole numbers.

    For example, 0.4 x_0 + 0.6 x_1 ≤ 0.9 becomes 2 x_0 + 3 x_1 ≤ 4. The left side is then whole at
    every binary x, so the bound of 4.5 can be rounded down.
    """
    clock.check()
    a, b = row
    denominator = math.lcm(*(a_j.denominator for a_j in a.values()))
    whole = [0] * n
    for j, a_j in a.items():
        whole[j] = a_j.numerator * (denominator // a_j.denominator)
    divisor = max(math.gcd(*whole), 1)  # The gcd of a row of zeros is 0.
    coefficients = tuple(a_j // divisor for a_j in whole)
    return coefficients, math.floor(b * denominator / divisor)
