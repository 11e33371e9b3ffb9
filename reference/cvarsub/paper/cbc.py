"""Plumbing: solve a PuLP model with CBC, the same way under PuLP 3 and PuLP 4.

PuLP builds the model, writes it out and knows where CBC is. We start the process ourselves,
because `LpProblem.solve` keeps no handle on it: after Ctrl-C, CBC would run on. Its return value
also differs between the versions, and PuLP 3 calls a run that timed out "Optimal".
"""

import subprocess
import tempfile
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

from cvarsub import clock
from cvarsub.errors import SolverError

Model: TypeAlias = Any
"""A `pulp.LpProblem`. PuLP is imported on first use, as many commands never need it."""

OPTIONS = (
    # Stop at the optimum and nowhere short of it. By default CBC ignores any improvement below
    # 1e-5, and takes 1e-6 for an integer.
    "-ratioGap 0 -allowableGap 0 -increment 1e-10 -integerTolerance 1e-10 "
    "-primalTolerance 1e-9 -dualTolerance 1e-9 "
    # The masters are small and dense. These aids cost them more time than they save.
    "-cuts off -heuristics off -preprocess off -strong 0 "
    # Our models come scaled. Scaled again by CBC, the masters take three times the nodes.
    "-scaling off"
)


def maximization(name: str) -> Model:
    """An empty `pulp.LpProblem` that maximizes. Make its variables with `add_variable`."""
    import pulp

    return pulp.LpProblem(name, pulp.LpMaximize)


def total(terms: Iterable[Any]) -> Any:
    """Σ of PuLP expressions."""
    import pulp

    return pulp.lpSum(terms)


def dot(coefficients: Iterable[tuple[Any, float]]) -> Any:
    """Σ coefficient · variable, from pairs (variable, coefficient); much faster than `total`."""
    import pulp

    build = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)  # PuLP 4, 3
    return build(list(coefficients))


@cache
def executable() -> str:
    """The path of CBC: PuLP 3 carries a copy, and PuLP 4 finds that of `pulp[cbc]`."""
    import pulp

    bundled = getattr(getattr(pulp, "PULP_CBC_CMD", None), "pulp_cbc_path", "")
    return str(bundled if Path(bundled).is_file() else pulp.COIN_CMD().path)


def solve(model: Model) -> bool:
    """Solve to proven optimality and set the variables' values. False means infeasible.

    If the time limit passes, or on Ctrl-C, CBC is killed and the exception goes on. Whatever CBC
    had found by then is not the optimum, so it bounds nothing, and we do not read it.
    """
    with tempfile.TemporaryDirectory(prefix="cvarsub-") as folder:
        model.writeLP(str(Path(folder, "model.lp")))
        # With preprocessing off, the CBC inside PuLP 3 crashes on some infeasible models.
        status = _run(OPTIONS, folder) and _run(f"{OPTIONS} -preprocess on", folder)
        if status != 0:
            raise SolverError(f"CBC stopped with exit status {status}")
        answer = Path(folder, "answer")
        verdict, *lines = answer.read_text().splitlines() if answer.exists() else ["nothing"]
    if verdict.startswith(("Infeasible", "Integer infeasible")):
        return False
    if not verdict.startswith("Optimal"):
        raise SolverError(f"CBC found no optimum; it reported: {verdict}")
    # A line reads "index name value cost". Variables at zero may have none.
    values = {line.split()[-3]: float(line.split()[-2]) for line in lines if line.strip()}
    for variable in model.variables():
        variable.varValue = values.get(variable.name, 0.0)
    return True


def _run(options: str, folder: str) -> int:
    command = [executable(), "model.lp", *options.split(), "-solve", "-solution", "answer"]
    clock.check()
    quiet = subprocess.DEVNULL
    try:
        process = subprocess.Popen(
            command,
            cwd=folder,
            stdin=quiet,
            stdout=subprocess.PIPE,
            stderr=quiet,
        )
    except OSError as error:
        raise SolverError(f"cannot start CBC ({error}); try: pip install 'pulp[cbc]'") from None
    with process:
        try:
            left = clock.remaining()
            process.communicate(timeout=None if left > 1e6 else left)
        except subprocess.TimeoutExpired:
            raise clock.TimeUp from None
        finally:
            process.kill()
            process.wait()
    return process.returncode
