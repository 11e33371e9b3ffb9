"""Maximize the CVaR of a stochastic submodular function, by Wu and Küçükyavuz's exact method.

    >>> import cvarsub
    >>> cvarsub.solve([[0.5, 0.5, 0], [0, 0.5, 0.5], [0, 0, 1]], k=2, alpha=0.5).selection
    ('1', '3')

The names in `__all__` are the public interface, with the modules of `cvarsub.paper`. They are
imported on first use, so that `cvarsub --help` does not wait for NumPy.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cvarsub.api import cut, evaluate, frontier, solve, trace
    from cvarsub.beyond.scenario_table import ScenarioTable
    from cvarsub.beyond.weighted import WeightedCoverageOracle
    from cvarsub.errors import CvarsubError, InputError, SolverError
    from cvarsub.inputs.instance import Instance
    from cvarsub.inputs.sources import load
    from cvarsub.paper.cuts import Cut
    from cvarsub.paper.dcg import Iteration
    from cvarsub.paper.problem import Constraint, DistributionOracle, Oracle
    from cvarsub.paper.rasc import CoverageOracle
    from cvarsub.paper.risk import Distribution
    from cvarsub.paper.scenarios import ScenarioOracle
    from cvarsub.result import Evaluation, Frontier, Point, Result

__version__ = "0.1.0"

_HOMES = {
    "api": ("cut", "evaluate", "frontier", "solve", "trace"),
    "beyond.scenario_table": ("ScenarioTable",),
    "beyond.weighted": ("WeightedCoverageOracle",),
    "errors": ("CvarsubError", "InputError", "SolverError"),
    "inputs.instance": ("Instance",),
    "paper.cuts": ("Cut",),
    "paper.dcg": ("Iteration",),
    "paper.problem": ("Constraint", "DistributionOracle", "Oracle"),
    "paper.rasc": ("CoverageOracle",),
    "paper.risk": ("Distribution",),
    "paper.scenarios": ("ScenarioOracle",),
    "result": ("Evaluation", "Frontier", "Point", "Result"),
    "inputs.sources": ("load",),
}
"""For each module, the public names that it defines."""

__all__ = [
    "Constraint",
    "CoverageOracle",
    "Cut",
    "CvarsubError",
    "Distribution",
    "DistributionOracle",
    "Evaluation",
    "Frontier",
    "InputError",
    "Instance",
    "Iteration",
    "Oracle",
    "Point",
    "Result",
    "ScenarioOracle",
    "ScenarioTable",
    "SolverError",
    "WeightedCoverageOracle",
    "cut",
    "evaluate",
    "frontier",
    "load",
    "solve",
    "trace",
]

# `cvarsub.instance.Instance` and `cvarsub.sources.load` are released spellings too. This package
# has both names, so it can stand in for those two modules.
instance = sys.modules[__name__]
sources = sys.modules[__name__]
sys.modules.update({"cvarsub.instance": instance, "cvarsub.sources": sources})


def __getattr__(name: str) -> Any:
    """Import a public name on its first use. Python calls this for a name that it cannot find."""
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"cvarsub.{module}"), name)
    raise AttributeError(f"module 'cvarsub' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def _register_with_jupyter() -> None:
    """If we run in a notebook, have it show our results as tables and formulas."""
    if "IPython" not in sys.modules:
        return
    shell = sys.modules["IPython"].get_ipython()
    if shell is not None:
        import_module("cvarsub.display.jupyter").register(shell)


_register_with_jupyter()
