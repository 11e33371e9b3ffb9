"""Turn whatever the caller has into an `Instance`, in floats or in fractions."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.errors import InputError
from cvarsub.example import example
from cvarsub.experiments.instances import paper_matrix
from cvarsub.files import read_instance
from cvarsub.instance import Instance
from cvarsub.paper.arithmetic import Array, as_fractions
from cvarsub.paper.problem import Oracle
from cvarsub.paper.rasc import CoverageOracle
from cvarsub.posing import number

Source: TypeAlias = Any
"""A built-in name, a path, a coverage matrix (array or nested lists), an oracle or an instance."""

BUILT_IN = ("example", "paper-50", "paper-100", "paper-150")


def load(
    source: Source = "example",
    *,
    exact: bool = False,
    format: str | None = None,
    probability: Any = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Instance:
    """Make an instance from a built-in name, a file, a coverage matrix or an oracle.

    The built-in names are `example`, `paper-50`, `paper-100` and `paper-150`. With `exact`, the
    data are fractions, and 0.1 is 1/10; otherwise they are floats. An oracle of your own is taken
    as it is.
    """
    if isinstance(source, Instance):
        instance = source
    elif isinstance(source, Oracle):
        instance = Instance(source)
    elif isinstance(source, str) and source in BUILT_IN:
        instance = example() if source == "example" else _paper_instance(source)
    elif isinstance(source, str | os.PathLike):
        if not os.path.exists(source):
            raise InputError(
                f"{source}: no such file; the built-in names are {', '.join(BUILT_IN)}"
            )
        instance = read_instance(
            Path(source),
            exact=exact,
            probability=None if probability is None else number(probability, "probability"),
        )
    else:
        instance = Instance(CoverageOracle(source))
    return replace(instance, oracle=_in_arithmetic(instance.oracle, exact))


def _paper_instance(name: str) -> Instance:
    a = paper_matrix(int(name.removeprefix("paper-")))
    description = f"a reconstruction of Table 1's instance: {len(a)} sets, {len(a)} items"
    return Instance(CoverageOracle(a), title=name, description=description)


def _in_arithmetic(oracle: Oracle, exact: bool) -> Oracle:
    def convert(array: Array) -> Array:
        return as_fractions(array) if exact else np.asarray(array, float)

    if type(oracle) is CoverageOracle and (oracle.a.dtype == object) != exact:
        return CoverageOracle(convert(oracle.a))
    if type(oracle) is ScenarioTable and (oracle.offers.dtype == object) != exact:
        chances = convert(oracle.probabilities)
        # Three floats of 1/3 are three decimals that sum to just under 1.
        chances = chances / chances.sum() if exact else chances
        offers, baseline = convert(oracle.offers), convert(oracle.baseline)
        return ScenarioTable(offers, chances, baseline, oracle.scenario_of)
    return oracle
