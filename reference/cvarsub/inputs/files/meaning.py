"""This module makes an oracle of a grid, whose numbers are chances, distances, rewards or losses.

There are two kinds of oracle. A *covering* says which sets cover which items. Chances give one, and
so do distances with a radius. Everything else gives a scenario table.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from cvarsub.beyond.scenario_table import ScenarioTable
from cvarsub.beyond.weighted import WeightedCoverageOracle
from cvarsub.errors import InputError
from cvarsub.inputs import posing
from cvarsub.inputs.advice import Advice, Blank, ReadingError, advise
from cvarsub.inputs.files.grids.squares import is_half_filled
from cvarsub.inputs.files.record import NOTHING, Axis, Reading
from cvarsub.inputs.files.titles import lookalikes, summary_named
from cvarsub.inputs.numerals import quoted, show
from cvarsub.inputs.sign import Sign
from cvarsub.paper.arithmetic import Array, Number
from cvarsub.paper.problem import Oracle
from cvarsub.paper.rasc import CoverageOracle

_TOLERANCE = Fraction(1, 10**9)
"""The probabilities of the scenarios must sum to 1 within this much."""

_NEARLY = Fraction(1, 50)
"""A sum that is off by less than this has probably come from rounding, as 0.33 for a third."""


@dataclass(frozen=True)
class Floor:
    """The floor is the reward with nothing chosen, in each column of the grid."""

    rewards: Array
    stated: Array
    """This is true where a `(none)` row gives it."""
    baseline: Number | None
    """The value of `--baseline`."""
    is_made_up: bool = False
    """Whether the worst on offer stands in for it, so that choosing nothing is no answer."""
    negatives_read_as_0: int = 0
    offers_below: int = 0
    """How many values are worse than a floor that was given."""


@dataclass(frozen=True)
class Meaning:
    """This is the oracle, with what was decided in making it."""

    oracle: Oracle
    radius: Number | None = None
    pairs_within: int = 0
    floor: Floor | None = None
    """A covering has no floor."""


def meaning_of(reading: Reading) -> Meaning:
    """Return what the numbers of a reading mean, as its options say."""
    grid = reading.grid
    values = grid.values
    measure = reading.layout.measure
    radius = None
    pairs_within = 0
    if reading.options.radius is not None:
        radius = _radius(reading)
        is_near = grid.given & (values <= radius)
        zero = Fraction(0) if reading.options.exact else 0.0
        values = np.where(is_near, np.array(zero + 1), np.array(zero))
        pairs_within = int(is_near.sum())
        measure = None
    try:
        if "scenario" not in grid.axes and measure in (None, "probability"):
            return Meaning(_covering(reading, values), radius, pairs_within)
        oracle, floor = _scenario_table(reading, values)
        return Meaning(oracle, radius, pairs_within, floor)
    except ReadingError:
        raise
    except InputError as error:  # An oracle does not know which file its numbers came from.
        raise reading.layout.stop(str(error)) from None


def _amount(reading: Reading, values: Array, given: Any, name: str) -> Number:
    """Return the value of an option that is in the same unit as these values."""
    sizes = abs(values[values != 0])
    least, most = (sizes.min(), sizes.max()) if sizes.size > 0 else (0, 0)
    number = posing.amount(given, name, least, most)
    return number if reading.options.exact else float(number)


def _radius(reading: Reading) -> Number:
    layout = reading.layout
    values = reading.grid.values
    if layout.measure not in ("value", "distance"):
        raise layout.stop("--radius needs distances, and there are none")
    radius = _amount(reading, values, reading.options.radius, "radius")
    if radius < 0:
        raise layout.stop("the radius cannot be negative")
    if (values < 0).any():
        lowest = show(float(values.min()), 15)
        as_missing = advise("if it means out of reach", missing=[lowest])
        raise layout.stop(f"a distance cannot be negative, and one is {lowest}", as_missing)
    if NOTHING in reading.grid.sets:
        raise layout.stop(f"{NOTHING} has no distance", advise("with a radius", ignore=[NOTHING]))
    return radius


def _covering(reading: Reading, a: Array) -> Oracle:
    """Return the oracle in which set j covers item i with the probability `a[j, i]`."""
    options = reading.options
    if options.minimize or options.baseline is not None:
        flag = "--minimize" if options.minimize else "--baseline"
        raise reading.layout.stop(
            f"{flag} is for a table of losses or rewards, and this one says which sets cover "
            "which items"
        )
    if options.probability is not None:
        if ((a != 0) & (a != 1)).any():
            raise reading.layout.stop(
                "--probability is for a file that only says which sets cover which items, "
                "and this one has numbers of its own"
            )
        a = a * (options.probability if options.exact else float(options.probability))
    weights = reading.grid.attributes.get("weight", [])
    if all(weight == 1 for weight in weights):
        return CoverageOracle(a)
    return WeightedCoverageOracle(a, weights, mean_will_do=True)


def scenarios_of(reading: Reading) -> Axis:
    """Return the scenarios. Where there are only items, each item is one."""
    axes = reading.grid.axes
    return axes["scenario"] if "scenario" in axes else axes["item"]


def _scenario_table(reading: Reading, values: Array) -> tuple[Oracle, Floor]:
    grid = reading.grid
    if reading.options.probability is not None:
        raise reading.layout.stop(
            "--probability is for items that are covered by chance, and a scenario table has "
            "numbers of its own"
        )
    is_real = np.array([name != NOTHING for name in grid.sets])
    if not is_real.any():
        raise reading.layout.stop(f"there is no set to choose, only {NOTHING}")

    floor = _floor(reading, values, is_real)
    sign = Sign(reading.options.minimize)
    with_nothing = floor.rewards
    offers = np.where(grid.given[is_real], sign(values[is_real]), with_nothing)
    if len(grid.axes) == 2 and "weight" in grid.attributes:
        weights = np.array(grid.attributes["weight"], offers.dtype)[grid.axes["item"].of]
        offers = offers * weights
        with_nothing = with_nothing * weights

    # The oracle wants the columns of each scenario to stand together.
    scenario_of = scenarios_of(reading).of
    order = np.argsort(scenario_of, kind="stable")
    chances = _probabilities(reading).astype(offers.dtype)
    oracle = ScenarioTable(offers.take(order, 1), chances, with_nothing[order], scenario_of[order])
    return oracle, floor


def _floor(reading: Reading, values: Array, is_real: Array) -> Floor:
    """Find the reward with nothing chosen. The manual lists the rules, under Losses."""
    options = reading.options
    sign = Sign(options.minimize)
    offers = sign(values[is_real])
    given = reading.grid.given[is_real]
    stated = np.asarray(reading.grid.given[~is_real].any(axis=0))
    by_none_rows = values[~is_real].sum(axis=0)

    baseline = None
    usual: Number = Fraction(0) if options.exact else 0.0
    if options.baseline is not None:
        baseline = _amount(reading, values, options.baseline, "baseline")
        usual = baseline
    rewards = sign(np.where(stated, by_none_rows, np.array(usual)))
    is_known = stated | (baseline is not None)
    offers_below = int((given & (offers < rewards))[:, is_known].sum())

    # Where it is not known, 0 will do for rewards. Among losses, 0 would beat every choice.
    negatives = int((offers[:, ~is_known] < 0).sum())
    if is_known.all() or not (options.minimize or negatives):
        return Floor(rewards, stated, baseline, offers_below=offers_below)
    if not options.minimize and stated.any() and (offers > 0).any():
        # The values are gains, and the user has written (none) rows where they were wanted.
        return Floor(rewards, stated, baseline, False, negatives, offers_below)
    gaps = np.argwhere(~given & ~is_known)
    if len(gaps) > 0:
        raise _no_floor(reading, *gaps[0])
    rewards = np.where(is_known, rewards, offers.min(axis=0))
    return Floor(rewards, stated, baseline, is_made_up=True, offers_below=offers_below)


def _no_floor(reading: Reading, j: int, column: int) -> ReadingError:
    """Return the error for a missing pair, where nothing says what happens without help."""
    sets = [name for name in reading.grid.sets if name != NOTHING]
    scenarios = scenarios_of(reading)
    scenario = scenarios.names[scenarios.of[column]]
    cause = f"the set {quoted(sets[j])} has no value for {quoted(scenario)}"
    advice = []
    given = reading.grid.given
    for noun, name, line in (
        ("set", sets[j], given[reading.grid.sets.index(sets[j])]),
        ("scenario", scenario, given[:, scenarios.of == scenarios.of[column]]),
    ):
        if reading.layout.shape == "matrix" and not line.any():
            is_shared = name in sets and name in scenarios.names
            label = f"{noun}={name}" if is_shared else name
            advice.append(advise("if it is a remark, as it has no numbers", ignore=[label]))
    if reading.options.minimize:
        largest = show(float(reading.grid.values.max()), 15)
        when = (
            f"to say what is lost where no chosen set helps (a V far above the largest value, "
            f"{largest}, is safe: if the answer then helps everywhere, it is the best that does)"
        )
        if not reading.options.symmetric and is_half_filled(reading.grid):
            advice.append(advise("if each distance holds both ways", symmetric=True))
    else:
        when = "to say what is earned where no chosen set helps"
        cause = f"some values are negative, and {cause}"
    return reading.layout.stop(cause, *advice, advise(when, baseline=Blank("V")))


def _probabilities(reading: Reading) -> Array:
    """Return the probability of each scenario, in fractions that sum to exactly 1."""
    attributes = reading.grid.attributes
    if "weight" in attributes and len(reading.grid.axes) == 1:
        if "probability" in attributes:
            cause = "the scenarios have both a probability and a weight; --ignore one"
            raise reading.layout.stop(cause)
        return np.asarray(np.array(attributes["weight"]) / sum(attributes["weight"]))
    if "probability" not in attributes:
        count = len(scenarios_of(reading).names)
        return np.full(count, Fraction(1, count))
    total = sum(attributes["probability"], Fraction(0))
    if abs(total - 1) > _TOLERANCE:
        raise _wrong_sum(reading, total)
    return np.asarray(np.array(attributes["probability"]) / total)


def _wrong_sum(reading: Reading, total: Fraction) -> ReadingError:
    layout = reading.layout
    names = scenarios_of(reading).names
    cause = f"the scenarios' probabilities sum to {show(float(total), 12)}, not 1"
    twins = lookalikes(names)
    if twins is not None:
        return layout.stop(f"{cause}; {quoted(twins[0])} and {quoted(twins[1])} count as two")
    for name in names:
        if summary_named(name):
            return layout.stop(cause, advise(f"if {quoted(name)} is no scenario", ignore=[name]))
    if abs(total - 1) < _NEARLY:
        cause += "; write a third as 1/3"
    advice: list[Advice] = []
    if "item" not in reading.grid.axes and "probability" not in reading.options.columns:
        (line,) = layout.columns_with("probability") + layout.rows_with("probability")
        advice.append(advise("to scale them", columns={"weight": line.label.strip()}))
    return layout.stop(cause, *advice)
