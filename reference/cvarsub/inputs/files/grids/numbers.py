"""This module reads the numbers in a table, which may have a decimal point or a decimal comma.

A *mark* is a point or a comma. Most numbers show what their mark is for, but 1,200 and 1.200 do
not: each may be 1.2 or 1200. We call those *doubtful*. We first read their mark as decimal, and see
what the other numbers show. If that was wrong, we read the table once more.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from statistics import mode
from typing import TypeVar

import numpy as np

from cvarsub.errors import InputError
from cvarsub.inputs.advice import ReadingError, advise
from cvarsub.inputs.files import cells as kinds
from cvarsub.inputs.files.cells import Broken, Dated, Stored
from cvarsub.inputs.files.record import Cell, Layout, Tally, label_of
from cvarsub.inputs.files.titles import fold
from cvarsub.inputs.numerals import EITHER, quoted
from cvarsub.paper.arithmetic import Array, Number

Found = TypeVar("Found")

NAME_OF_MARK = {".": "point", ",": "comma"}
OTHER_MARK = {".": ",", ",": "."}
_THOUSANDS_MARK = {"point": ",", "comma": "."}
"""This is the mark that separates thousands, for each value of `--decimal`."""

_PLAIN = re.compile(r"[-+]?[0-9]{1,99}(?:\.[0-9]{1,99})?")
_PLAIN_ROW = re.compile(r"[-+0-9.,eE |]*")
_IN_BRACKETS = re.compile(r"\(([0-9][0-9., ]*)\)")  # Accountants write −3.5 as (3.5).

_LARGE = 100
"""Beside a whole number of this size, such as 950, the number 1.200 may well be 1200."""


def read_cells(layout: Layout, read: Callable[["Numbers"], Found]) -> tuple[Found, Tally]:
    """Let `read` go through a table, twice if need be. Return what it found, and the tally."""
    decimal = layout.options.decimal
    if decimal is not None:
        numbers = Numbers(layout, _THOUSANDS_MARK[decimal])
        return read(numbers), numbers.tally

    numbers = Numbers(layout)
    found = read(numbers)
    evidence = numbers.evidence
    for mark, cell in evidence.doubtful.items():
        if evidence.decimal_marks == {OTHER_MARK[mark]}:
            numbers = Numbers(layout, thousands=mark)
            numbers.tally.thousands = cell
            found = read(numbers)
        elif _is_likely_decimal(mark, evidence, layout):
            numbers.tally.guessed_decimal = cell
        elif evidence.decimal_marks != {mark}:
            raise _either(layout, mark, cell)
    return found, numbers.tally


@dataclass
class _Evidence:
    """This is what a table's numbers show of their marks."""

    decimal_marks: set[str] = field(default_factory=set)
    """The marks that were seen in numbers where they must be decimal."""
    doubtful: dict[str, Cell] = field(default_factory=dict)
    """The first doubtful number with each mark."""
    currencies: dict[int, str] = field(default_factory=dict)
    """The currency sign of each column that has one."""
    large_columns: set[int] = field(default_factory=set)
    """The columns that have a large whole number."""

    def see_decimal(self, text: str) -> None:
        """Take note of a number, or a row of them, in which every mark is decimal."""
        if not isinstance(text, Stored):
            if "." in text:
                self.decimal_marks.add(".")
            if "," in text:
                self.decimal_marks.add(",")


def _is_likely_decimal(mark: str, evidence: _Evidence, layout: Layout) -> bool:
    """Return whether no number shows what the mark is for, and nothing speaks against the usual."""
    if evidence.decimal_marks or len(evidence.doubtful) > 1:
        return False
    usual = "," if layout.table.separator == ";" else "."
    column = evidence.doubtful[mark].column
    is_among_large = column in evidence.currencies or column in evidence.large_columns
    return mark == usual and not is_among_large


def _either(layout: Layout, mark: str, cell: Cell) -> ReadingError:
    small = f"{float(cell.text.replace(',', '.')):g}"
    large = cell.text.replace(mark, "")
    return layout.stop(
        f"{cell.text} could be {small} or {large}",
        advise(f"if it is {large}", decimal=NAME_OF_MARK[OTHER_MARK[mark]]),
        advise(f"if it is {small}", decimal=NAME_OF_MARK[mark]),
        row=cell.row,
        column=cell.column,
    )


def _shared_unit(layout: Layout) -> str | None:
    """Return the word that follows most of the distances in the first column of them, if any."""
    column = layout.column(layout.across or layout.measure or "")
    if column is None or not layout.options.expects_losses:
        return None
    units = [kinds.unit_of(cell) for cell in layout.sample(column) if _needs_a_unit(cell)]
    if len(units) < 2:
        return None
    commonest = mode(units)
    return commonest if 2 * units.count(commonest) > len(units) else None


def _needs_a_unit(cell: str) -> bool:
    """Return whether a cell has a digit, and is not just 0."""
    return any(map(str.isdigit, cell)) and kinds.glance(cell) != 0


class Numbers:
    """This reads the numbers in one pass over a table, and keeps the tally of that pass.

    Each method takes the cell with its row and column, so that an error can say where it is.
    """

    def __init__(self, layout: Layout, thousands: str | None = None) -> None:
        self.layout = layout
        self.options = layout.options
        self.exact = layout.options.exact
        self.thousands = thousands
        """The mark that separates thousands in a doubtful number, if any does."""
        self.zero: Number = Fraction(0) if self.exact else 0.0
        self.tally = Tally(layout)
        self.tally.unit = _shared_unit(layout)
        self.durations = layout.durations
        self.evidence = _Evidence()

    def amount(self, row: int, column: int, cell: str) -> Number | None:
        """Return a value or a distance, or None if the cell says that there is none."""
        options = self.options
        if self.tally.unit is not None and not self.is_declared_missing(cell):
            cell = self._without_unit(row, column, cell, self.tally.unit)
        may_be_doubtful = cell[-4:-3] == "."
        if not (self.exact or options.missing or may_be_doubtful) and _PLAIN.fullmatch(cell):
            return self._plain_amount(column, cell)
        if self.is_declared_missing(cell):
            return None
        if options.expects_losses:
            return self._loss(row, column, cell)
        if kinds.is_blank(cell) and self.layout.shape == "matrix":
            return None
        ticked = self._tick(row, column, cell)
        return self._in_our_arithmetic(
            self.fraction(row, column, cell) if ticked is None else ticked
        )

    def probability(self, row: int, column: int, cell: str) -> Number | None:
        """Return the probability of a pair, or None if the cell says that there is none."""
        if self.is_declared_missing(cell):
            return None
        if not (self.exact or self.options.percent) and _PLAIN.fullmatch(cell):
            self.evidence.see_decimal(cell)
            self.tally.has_probabilities = True
            self._check_range(row, column, cell, float(cell))
            return float(cell)
        if kinds.is_blank(cell) and self.layout.shape == "matrix":
            return None
        return self._in_our_arithmetic(self._exact_probability(row, column, cell))

    def attribute(self, role: str, row: int, column: int, cell: str) -> Fraction:
        """Return a cost, a weight or a scenario's probability, exactly."""
        if self.is_declared_missing(cell):
            cell = ""
        if role == "probability":
            return self._exact_probability(row, column, cell)
        return self.fraction(row, column, cell)

    def degrees(self, row: int, column: int, cell: str) -> Fraction:
        """Return a latitude or a longitude, which is too small to have thousands."""
        self.evidence.see_decimal(cell)
        return self._parsed(row, column, cell, kinds.tidy(cell).removesuffix("°"))

    def fraction(self, row: int, column: int, cell: str) -> Fraction:
        """Return the number in a cell exactly. It may have a currency, and groups of digits."""
        if isinstance(cell, Stored):
            return self._parsed(row, column, cell, cell)
        text = self._without_currency(row, column, kinds.tidy(cell))
        in_brackets = _IN_BRACKETS.fullmatch(text)
        if in_brackets:
            text = f"-{in_brackets[1]}"
        doubtful = EITHER.fullmatch(text)
        if doubtful:
            mark = doubtful[1]
            self.evidence.doubtful.setdefault(mark, Cell(row, column, text))
            if mark == self.thousands:
                text = text.replace(mark, "")
            return self._parsed(row, column, cell, text)
        text = kinds.ungrouped(text)
        self.evidence.see_decimal(text)
        number = self._parsed(row, column, cell, text)
        if text.lstrip("+-").isdecimal() and abs(number) >= _LARGE:
            self.evidence.large_columns.add(column)
        return number

    def plain_probabilities(self, cells: list[str]) -> tuple[Array, Array] | None:
        """Read a whole row at once, if it is all ordinary decimals with nothing wrong.

        Return the probabilities and which cells were not empty, or else None. This is a short cut,
        and gives just what `probability` would give.
        """
        if self.exact or self.options.percent or self.options.missing:
            return None
        joined = "|".join(cells).replace("%", "e-2 ")
        if not _PLAIN_ROW.fullmatch(joined):
            return None
        texts = joined.replace(",", ".").split("|")
        try:
            values = np.array([text or "0" for text in texts], float)
        except ValueError:
            return None
        if len(values) != len(cells) or not ((values >= 0) & (values <= 1)).all():
            return None
        if self.layout.table.separator:
            self.evidence.see_decimal(joined)
        return values, np.fromiter(map(bool, texts), bool)

    def _plain_amount(self, column: int, cell: str) -> float:
        """This is a short cut for the commonest cells, and does just what `fraction` would do."""
        number = float(cell)
        if "." in cell:
            self.evidence.see_decimal(cell)
        elif abs(number) >= _LARGE:
            self.evidence.large_columns.add(column)
        return number

    def _loss(self, row: int, column: int, cell: str) -> Number | None:
        """Return a loss or a distance. A duration is in minutes, and None means out of reach."""
        if kinds.is_blank(cell) or kinds.is_infinite(cell):
            return None
        if kinds.says_no_value(cell):
            self.tally.no_values[kinds.as_shown(cell)] = None
            return None
        minutes = kinds.minutes(cell, self.durations)
        if minutes is None:
            return self._in_our_arithmetic(self.fraction(row, column, cell))
        if self.tally.duration is None:
            self.tally.duration = cell.strip()
        is_guess = self.durations is None and minutes > 0 and kinds.has_two_parts(cell)
        if is_guess and self.tally.guessed_hours is None:
            self.tally.guessed_hours = cell.strip()
        return self._in_our_arithmetic(minutes)

    def _without_unit(self, row: int, column: int, cell: str, unit: str) -> str:
        """Return a cell without the table's unit. Nothing is converted, so any other is refused."""
        if kinds.unit_of(cell) == unit:
            return kinds.tidy(cell).removesuffix(unit).strip()
        if _needs_a_unit(cell):
            cause = f"{quoted(cell.strip())} is not in {quoted(unit)}; write all in the same unit"
            raise self.layout.stop(cause, row=row, column=column)
        return cell

    def _exact_probability(self, row: int, column: int, cell: str) -> Fraction:
        self.evidence.see_decimal(cell)  # A probability is too small to have thousands.
        self.tally.has_probabilities = True
        ticked = self._tick(row, column, cell)
        if ticked is not None:
            return ticked
        text = kinds.tidy(cell)
        p = self._parsed(row, column, cell, text)
        has_percent_sign = "%" in text or (isinstance(cell, Stored) and cell.percent)
        if self.options.percent and not has_percent_sign:
            p /= 100
        self._check_range(row, column, cell, p)
        return p

    def _check_range(self, row: int, column: int, cell: str, p: Number) -> None:
        if 0 <= p <= 1:
            return
        most = 100 if self.options.percent else 1
        cause = f"a probability must lie in [0, {most}], not {cell.strip()[:40]}"
        raise self.layout.stop(cause, row=row, column=column)

    def is_declared_missing(self, cell: str) -> bool:
        """Return whether `--missing` names the cell, and if it does, put that in the tally."""
        if not self.options.missing or not kinds.is_missing(cell, self.options):
            return False
        self.tally.no_values[kinds.as_shown(cell)] = None
        return True

    def _tick(self, row: int, column: int, cell: str) -> Fraction | None:
        value = kinds.tick(cell)
        if value is None:
            return None
        if not self.options.keep.has(label_of(self.layout.titles, column)):
            self.tally.ticks.setdefault(fold(cell), Cell(row, column, cell))
        return Fraction(value)

    def _without_currency(self, row: int, column: int, text: str) -> str:
        currency = kinds.CURRENCY.search(text)
        if currency is None:
            return text
        sign = currency[0].strip()
        first = self.evidence.currencies.setdefault(column, sign)
        if first != sign:
            raise self.layout.stop(f"the column mixes {first} and {sign}", row=row, column=column)
        return text.replace(currency[0], "", 1)

    def _in_our_arithmetic(self, number: Fraction) -> Number:
        return number if self.exact else float(number)

    def _parsed(self, row: int, column: int, cell: str, text: str) -> Fraction:
        """Return the number in `text`, which is the cell after tidying, with a decimal mark."""
        text = text.replace(",", ".")
        try:
            return kinds.parse(text)
        except InputError as error:
            cause = str(error).replace(quoted(text), quoted(cell.strip()), 1)
        if isinstance(cell, Broken):
            cause = cell
        elif isinstance(cell, Dated) and kinds.minutes(cell) is None:
            cause = f"a date ({cell}) is not a number; spreadsheets turn 1/4 into one, so type =1/4"
        elif not cell.strip():
            cause = "the cell is empty, and needs a number"
        raise self.layout.stop(cause, row=row, column=column)
