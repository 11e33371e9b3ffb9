"""𝒞, the cuts of a tree, as one array: a *cut pool*.

A tree collects tens of thousands of cuts, and few of them matter at any one node. So they wait
here, and the linear program gets only those that its solution breaks.

A cut is kept as a *column* of n + 1 numbers: its n coefficients, and then its constant. Its
*number* is its place in the pool, and its *height* at x is its right side there.

Words from other files:

- A *set* is one of the n things to choose from, such as a site, and not a Python set.
- A *cut* is a linear ceiling on CVaR. The *incumbent* x̄ is the selection at which it is made.
- ψ is the variable that stands for CVaR in a linear program.
"""

import numpy as np

from cvarsub.errors import InputError
from cvarsub.paper.arithmetic import Array
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import Selection
from cvarsub.solvers.scaling import Scale

FIRST_CAPACITY = 64
"""How many cuts a new pool has room for. Any small number would do, as the room doubles."""


class CutPool:
    """Cuts on n sets, on a scale where ψ runs from 0 at the CVaR `floor` to 1 at the CVaR `cap`."""

    def __init__(self, n: int, floor: float, cap: float) -> None:
        self.n = n
        self.floor = floor
        self.cap = cap
        self.scale = Scale(floor, cap)
        self.size = 0
        self.columns = np.zeros((n + 1, FIRST_CAPACITY))
        """The first `size` columns are the cuts, and the rest is room for more."""

    def add(self, cut: Cut) -> None:
        """Put a cut in 𝒞."""
        column = self._column_of(cut)
        if self.size == self.columns.shape[1]:
            self.columns = np.hstack([self.columns, np.zeros_like(self.columns)])
        self.columns[:, self.size] = column
        self.size += 1

    def heights(self, x: Array) -> Array:
        """Return the height of each cut at x, which may be fractional."""
        # `flatnonzero` lists the positions of the entries that are true, or not 0.
        used = np.flatnonzero(x)
        constants = self.columns[-1, : self.size]
        coefficients = self.columns[used, : self.size]
        # This is x @ coefficients. But `@` may start threads, and a tree is to use one core.
        return np.asarray(constants + np.einsum("j,jc->c", x[used], coefficients))

    def ceiling(self, selection: Selection) -> float:
        """Return the largest CVaR that 𝒞 allows at a selection, in the units of the reward."""
        x = np.zeros(self.n)
        x[list(selection)] = 1
        lowest = float(self.heights(x).min(initial=np.inf))
        return min(self.cap, self.scale.unscaled(lowest))

    def below(self, x: Array, psi: float, most: int) -> list[int]:
        """Return the numbers of the cuts that are below ψ at x, or of the `most` lowest of them."""
        heights = self.heights(x)
        broken = np.flatnonzero(heights < psi)
        if len(broken) > most:
            # `argpartition` puts the positions of the smallest first, in no particular order.
            lowest = np.argpartition(heights[broken], most)[:most]
            broken = broken[lowest]
        return sorted(broken.tolist())

    def _column_of(self, cut: Cut) -> Array:
        """Scale a cut, trim it and return it as a column."""
        coefficients = np.zeros(self.n)
        coefficients[list(cut.coefficients)] = list(cut.coefficients.values())
        coefficients /= float(self.scale.unit)
        constant = self.scale.scaled(float(cut.constant))
        if not np.isfinite(coefficients.sum() + constant):
            raise InputError(f"a cut of the family {cut.family!r} has a number that is not finite")
        # This is `scaling.trimmed` for a whole array at once. On our scale the cap is 1.
        falls = coefficients[coefficients < 0].sum()
        enough = max(1 - constant - falls, 0)
        return np.append(np.minimum(coefficients, enough), constant)
