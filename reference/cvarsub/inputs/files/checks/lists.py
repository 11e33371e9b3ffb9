"""These checks look at the columns of a list. Most of the unused ones are harmless, but not all.

A user who gives `--columns` has set the other columns aside, so we stop for those only if nothing
else tells the sets apart.
"""

import difflib
from itertools import pairwise

from cvarsub.inputs.advice import Advice, Blank, ReadingError, advise
from cvarsub.inputs.files.cells import glance, tick
from cvarsub.inputs.files.grids.records import records
from cvarsub.inputs.files.layouts.pairs import AMOUNTS, holds_amounts
from cvarsub.inputs.files.record import Layout, Line, Reading, Tally
from cvarsub.inputs.files.titles import LOSSES, fold, is_just, mentions, role_of
from cvarsub.inputs.numerals import quoted

HARMLESS = ("number", "place", "aside", "remark")
"""A column whose title mentions one of these topics is not expected to have a role."""

_LIKENESS_OF_A_SLIP = 0.8
"""By difflib's measure, `probabilty` is at least this close to `probability`."""

_SLACK = 0.02
"""Probabilities that were rounded add up to 1 within about this much."""


def measure_fits_the_question(layout: Layout) -> None:
    """Stop if the options ask about distances and the list has none, or the other way round."""
    if layout.shape != "list":
        return
    options = layout.options
    chances = None if layout.column("scenario") else layout.column("probability")
    if options.expects_losses and layout.measure is None:
        if chances is not None:
            cause = "--radius and --minimize are for distances or losses, and this list has neither"
            raise layout.stop(cause, *_uses_as_amount(layout))
        flag, role = ("--minimize", "value") if options.minimize else ("--radius", "distance")
        advice = _uses_as_amount(layout) or [advise("to say which", columns={role: Blank("TITLE")})]
        raise layout.stop(f"{flag} needs a column of {role}s", *advice)
    if options.expects_losses and chances is not None:
        cause = f"a pair cannot have both a probability and a {layout.measure}"
        raise _doubt(layout, chances, f"{cause}; to use this, drop --radius or --minimize")

    for column in layout.columns_with(*AMOUNTS):
        if column.role != layout.measure:
            raise _doubt(layout, column, f"the {column.role}s need a question", *questions())
    if chances is not None and not role_of(chances.label, options) and _is_loss(chances):
        as_chances = advise("if it is one", columns={"probability": chances.label})
        cause = "this sounds like a loss, not a probability"
        raise layout.stop_at(chances, cause, *questions(), as_chances)


def _is_loss(column: Line) -> bool:
    return mentions(column.label, *LOSSES)


def questions() -> list[Advice]:
    """Return the two questions that one can ask of distances."""
    return [
        advise("to make them small", minimize=True),
        advise("to cover what lies within R", radius=Blank("R")),
    ]


def _uses_as_amount(layout: Layout) -> list[Advice]:
    """Return the options that make an unused column the losses. The likeliest come first."""
    role = "value" if layout.column("scenario") else "distance"
    spare = [each for each in layout.columns_with("unused") if holds_amounts(layout, each)]
    spare = [each for each in spare if not mentions(each.label, "number", "place", "weight")]
    spare.sort(
        key=lambda each: (mentions(each.label, *LOSSES), mentions(each.label, "total")),
        reverse=True,
    )
    return [advise(f"for {quoted(each.label)}", columns={role: each.label}) for each in spare[:3]]


def _doubt(layout: Layout, column: Line, cause: str, *uses: Advice) -> ReadingError:
    """Return the error for a column that may matter, with its uses, and the way to drop it."""
    advice = list(uses)
    if fold(column.label) not in map(fold, layout.options.columns.values()):
        advice.append(advise("if it plays no part", ignore=[column.label]))
    return layout.stop_at(column, cause, *advice)


def _use_as(role: str, column: Line, **more: object) -> Advice:
    return advise(f"if it is the {role}", columns={role: column.label}, **more)


def open_roles(layout: Layout) -> list[str]:
    """Return the roles that this list could have a column for, and has not."""
    roles = ["scenario", "item"]
    if layout.column("scenario"):
        roles.append("probability")
        if layout.measure is None:
            roles.append("value")
    elif layout.measure is None:
        roles.append("probability")
    if layout.column("item") or not layout.column("probability"):
        roles.append("weight")
    return [role for role in roles if layout.column(role) is None]


def no_unused_column_sounds_needed(layout: Layout) -> None:
    """Stop at an unused column whose title suggests a role, or that may be the missing measure."""
    if layout.shape != "list" or layout.options.columns:
        return
    for column in layout.columns_with("unused"):
        for role in open_roles(layout):
            if _sounds_like(role, column.label, layout.is_numeric(column)):
                cause = f"no column is headed {role}, and this may be it; if so, head it {role}"
                raise _doubt(layout, column, cause, _use_as(role, column))
        is_state = layout.is_numeric(column) and is_just(column.label, "state")
        if is_state or mentions(column.label, "lock"):
            cause = (
                "this looks like a rule on which sets may be chosen; a rule goes in --constraint"
            )
            raise _doubt(layout, column, cause)
        if layout.measure is None and not mentions(column.label, *HARMLESS):
            _check_is_no_measure(layout, column)


def _sounds_like(role: str, title: str, is_numeric: bool) -> bool:
    word = fold(title)
    is_slip = role in word or bool(
        difflib.get_close_matches(word, [role], cutoff=_LIKENESS_OF_A_SLIP)
    )
    has_other_word = role in ("weight", "probability") and mentions(title, role)
    if is_numeric and has_other_word and not mentions(title, "number", "place"):
        return True
    if role == "weight":
        return is_numeric and (is_slip or word in ("value", "values"))
    return is_slip


def _check_is_no_measure(layout: Layout, column: Line) -> None:
    """Where the pairs have no number, any column may be that number."""
    is_numeric = layout.is_numeric(column)
    is_loss = mentions(column.label, *LOSSES)
    if layout.column("scenario"):
        if is_numeric:
            uses = [advise("if it holds losses", columns={"value": column.label}, minimize=True)]
            as_rewards = advise(
                "if it holds rewards", columns={"value": column.label}, maximize=True
            )
            uses.insert(1 if is_loss else 0, as_rewards)
            raise _doubt(layout, column, "no column is headed value", *uses)
        return

    numbers = {
        tick(cell) if glance(cell) is None else glance(cell) for cell in layout.sample(column)
    }
    are_small = all(0 <= (number or 0) <= 1 for number in numbers)
    like_chances = is_numeric and are_small and numbers != {1}
    if layout.options.probability is None or like_chances:
        if is_loss or not are_small:
            uses = [_use_as("distance", column, radius=Blank("R"))]
            uses.append(
                advise("to make it small", columns={"distance": column.label}, minimize=True)
            )
        else:
            uses = [_use_as("probability", column)] if is_numeric else []
        raise _doubt(layout, column, "no column is headed probability", *uses)


def _suspects(layout: Layout) -> list[Line]:
    """Return the unused columns of numbers whose titles do not show them to be harmless."""
    unused = layout.columns_with("unused") if layout.shape == "list" else []
    numeric = [column for column in unused if layout.is_numeric(column)]
    return [column for column in numeric if not mentions(column.label, *HARMLESS)]


def sets_differ(reading: Reading) -> None:
    """Stop if every pair is listed with no number, and an unused column may be that number."""
    layout = reading.layout
    given = reading.grid.given
    if layout.measure is not None or min(given.shape) < 2 or not given.all():
        return
    for column in _suspects(layout):
        role = "value" if layout.column("scenario") else "distance"
        raise _doubt(
            layout,
            column,
            "every pair is listed, so without this column all sets are alike",
            advise("to cover what lies within R", columns={role: column.label}, radius=Blank("R")),
            advise("to make it small", columns={role: column.label}, minimize=True),
        )


def no_unused_column_behaves_like_weights(reading: Reading) -> None:
    """Stop at an unused column that has one number for each item, or for each scenario."""
    layout = reading.layout
    if layout.options.columns:
        return
    for column in _suspects(layout):
        for noun, role in _roles_by_owner(layout).items():
            numbers = number_of_each(layout, noun, column)
            if noun == "scenario":
                total = sum(numbers)
                is_likely = any(abs(total / whole - 1) < _SLACK for whole in (1, 100))
            else:
                is_likely = behave_like_weights(numbers, reading)
            if numbers and is_likely:
                cause = f"this has one number for each {noun}, as a {role} would"
                raise _doubt(layout, column, cause, _use_as(role, column))


def behave_like_weights(numbers: list[float], reading: Reading) -> bool:
    """Return whether the result of `number_of_each` is a sign of weights."""
    # 7, 8, 9 only number the items, and an item in a single row shows nothing.
    count_up = len(numbers) > 2 and all(b - a == 1 for a, b in pairwise(numbers))
    return len(numbers) < reading.tally.records and not count_up


def _roles_by_owner(layout: Layout) -> dict[str, str]:
    """Return the role that a number for each item, or for each scenario, could still take."""
    roles = open_roles(layout)
    found = {}
    if layout.column("item") and "weight" in roles:
        found["item"] = "weight"
    if layout.column("scenario") and "probability" in roles:
        found["scenario"] = "probability" if layout.column("item") else "weight"
    return {noun: role for noun, role in found.items() if role in roles}


def number_of_each(layout: Layout, noun: str, column: Line) -> list[float]:
    """Return a column's number for each item or scenario, in rising order, if it could be weights.

    That needs one number for each, none of them negative, and not all the same.
    """
    (owners,) = layout.columns_with(noun)
    found: dict[str, str] = {}
    for _, cells in records(Tally(layout)):
        cell = cells[column.number]
        if cell and found.setdefault(cells[owners.number], cell) != cell:
            return []
    numbers = sorted(float(number) for number in map(glance, found.values()) if number is not None)
    if len(numbers) < len(found) or len(set(numbers)) < 2 or numbers[0] < 0:
        return []
    return numbers
