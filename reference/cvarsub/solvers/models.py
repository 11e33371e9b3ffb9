"""Build and solve a PuLP model, in the same way under PuLP 3 and PuLP 4.

We let PuLP write the model out, but we do not call its `LpProblem.solve`. That keeps no handle on
the solver's process, so CBC would run on after Ctrl-C. Its return value also differs between the
versions, and PuLP 3 calls a run that timed out "Optimal".

Each function imports PuLP for itself, because many commands never need it.

Words from other files:

- An *LP file* is the usual text format for a linear or integer program.
- A *model* is a linear or integer program, and PuLP is the library in which we write one.
"""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from cvarsub.solvers import cbc, choice, highs
from cvarsub.solvers.files import Values, temporary_lp_file

Model: TypeAlias = Any
"""A `pulp.LpProblem`."""

Variable: TypeAlias = Any
"""A `pulp.LpVariable`."""


def maximization(name: str) -> Model:
    """Return an empty `pulp.LpProblem` that maximizes. Make its variables with `add_variable`."""
    import pulp

    return pulp.LpProblem(name, pulp.LpMaximize)


def total(terms: Iterable[Any]) -> Any:
    """Add up PuLP expressions."""
    import pulp

    return pulp.lpSum(terms)


def dot(coefficients: Iterable[tuple[Variable, float]]) -> Any:
    """Return Σ coefficient · variable, from pairs (variable, coefficient).

    This is much faster than `total`, which needs an expression for each term.
    """
    import pulp

    pairs = list(coefficients)
    if hasattr(pulp.LpAffineExpression, "from_list"):  # PuLP 4
        return pulp.LpAffineExpression.from_list(pairs)
    return pulp.LpAffineExpression(pairs)


def linear(coefficients: Mapping[int, float], x: Sequence[Variable]) -> Any:
    """Return Σ_j coefficients[j] · x_j."""
    return dot((x[j], coefficient) for j, coefficient in coefficients.items())


def solve(model: Model) -> bool:
    """Solve to proven optimality and set the variables' values. False means infeasible.

    If the time limit passes, or on Ctrl-C, the solver is stopped and the exception goes on. What it
    had found by then is not the optimum, so it bounds nothing, and we do not use it.
    """
    with temporary_lp_file() as path:
        variables = _write(model, path)
        values = choice.either(lambda: cbc.optimum(path), lambda: highs.optimum(path))
    if values is None:
        return False
    _assign(variables, values)
    return True


def chosen(x: Sequence[Variable]) -> frozenset[int]:
    """Return the j for which the binary variable x_j came out as 1.

    A solver's 1 may be 0.9999999. A variable that the model never used has no value at all.
    """
    values = [x_j.value() for x_j in x]
    return frozenset(j for j, value in enumerate(values) if value is not None and value > 0.5)


def _write(model: Model, path: Path) -> dict[str, Variable]:
    """Write the model as an LP file, and return its variables by the names that they have there.

    They get plain names while we write, because a solver misreads `ψ`, `end` or `x[0]`. PuLP sorts
    variables by name, so the numbers are padded with zeros, which keeps the order.
    """
    variables = {f"v{index:07}": variable for index, variable in enumerate(model.variables())}
    given_names = [variable.name for variable in variables.values()]
    try:
        for name, variable in variables.items():
            variable.name = name
        model.writeLP(str(path))
    finally:
        for name, variable in zip(given_names, variables.values(), strict=True):
            variable.name = name
    return variables


def _assign(variables: Mapping[str, Variable], values: Values) -> None:
    """Give each variable its value from the solver's answer."""
    for name, variable in variables.items():
        variable.varValue = values.get(name, 0.0)  # CBC may leave out a zero.
