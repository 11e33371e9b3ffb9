"""This module finds the *frame* of a matrix: its header, and the column that has its names.

Where a title such as `set` says what the rows are, that settles it. Otherwise we go by the cells.
Among probabilities this is easy, since a word or a number above 1 must be a name. Among distances
any number could be data, so some frames can only be assumed.

The *corner* is the first cell of the top row.
"""

from dataclasses import dataclass
from itertools import chain
from statistics import median_low

from cvarsub.inputs.files.cells import are_labels, count_up, glance, is_number, is_text
from cvarsub.inputs.files.layouts.marks import SAMPLED_CELLS, with_marks_as_numbers
from cvarsub.inputs.files.record import Basis
from cvarsub.inputs.files.tables.table import Table, cell_at, filled, indent, reach
from cvarsub.inputs.files.titles import fold, is_just, is_untitled, keyword, mentions, role_of
from cvarsub.inputs.options import Options

_TITLES_OF_NAMES = ("name", "id", "site", "sensor", "location")


@dataclass(frozen=True)
class Frame:
    """This says where a matrix has its header and its names."""

    top: int
    """How many rows above the matrix are a title."""
    has_header: bool
    names: int | None
    header_basis: Basis = "said"
    names_basis: Basis = "said"
    caption: int | None = None
    """The column, if any, that has one word for all the rows, as `From` beside their names."""


@dataclass(frozen=True)
class _Sample:
    """These are the first cells of a matrix, from its corner on."""

    first: list[str]
    below: list[list[str]]

    @property
    def corner(self) -> str:
        return cell_at(self.first, 0)

    def column(self, position: int = 0) -> list[str]:
        """Return the cells of a column below the top row."""
        return [cell_at(cells, position) for cells in self.below]


def find_frame(table: Table, options: Options, of_probabilities: bool) -> Frame:
    """Tell the title, the header and the names from the numbers."""
    rows = with_marks_as_numbers(table, options)
    said = _frame_by_titles(table, options, rows)
    if said is not None:
        return said

    top = _count_title_rows(rows) if table.index is None else 0
    left = _first_column(rows[top:], options)
    caption = left if _has_caption(rows[top:], left) else None
    if caption is not None:
        left += 1
    first, *below = (cells[left : min(reach(cells), left + SAMPLED_CELLS)] for cells in rows[top:])
    sample = _Sample(first, below)

    header_basis: Basis = "seen"
    if table.index is not None:
        has_header = True
        header_basis = "said"
    elif of_probabilities:
        has_header = _heads_probabilities(sample)
    else:
        has_header = _heads_numbers(sample)
        if not has_header and _could_be_names(sample, options):
            header_basis = "assumed"

    names_basis: Basis = "seen"
    if has_header:
        position, names_basis = _names_under_header(sample, table, options, of_probabilities)
    elif of_probabilities:
        position = 0 if _are_names([sample.corner, *sample.column()]) else None
    else:
        position = 0 if is_text(sample.corner) else None
    names = None if position is None else left + position
    return Frame(top, has_header, names, header_basis, names_basis, caption)


def _frame_by_titles(table: Table, options: Options, rows: list[list[str]]) -> Frame | None:
    """Return the frame, if some title says what the rows are."""
    nouns = ["set"] if options.format == "matrix" else ["set", "scenario"]
    if options.transpose or "item" in options.columns:
        nouns = ["item", *reversed(nouns)]
    candidates = rows if table.index is None else rows[:1]
    for top, cells in enumerate(candidates):
        roles = [role_of(cell, options) for cell in cells]
        for noun in nouns:
            if noun in roles and reach(cells) > 1 and not _is_only_a_name(noun, rows, top):
                return Frame(top, has_header=True, names=roles.index(noun))
    return None


def _is_only_a_name(noun: str, rows: list[list[str]], position: int) -> bool:
    """Return whether a word such as `set` stands among probabilities, and so is just a name."""
    if position == 0 or not _holds_probabilities(rows[position]):
        return False
    return noun != "set" or _holds_probabilities(rows[position - 1])


def _count_title_rows(rows: list[list[str]]) -> int:
    """Count the rows at the top that start with text and are narrower than the data."""
    widths = [reach(cells) for cells in rows if any(map(is_number, cells[:SAMPLED_CELLS]))]
    width = median_low(widths[len(widths) // 2 :]) if widths else 0
    count = 0
    while reach(rows[count]) < width and is_text(rows[count][indent(rows[count])]):
        count += 1
    header_follows = any(map(is_text, rows[count][1:SAMPLED_CELLS]))
    if header_follows and not any(map(_is_chance, chain(*rows[:count]))):
        return count
    # No sure header follows, so a narrow row of two cells or more may be ragged data.
    for position in range(count):
        if len(filled(rows[position])) > 1:
            return position
    return count


def _first_column(rows: list[list[str]], options: Options) -> int:
    """Return the position of the first column that is neither empty nor left out."""
    left = min(map(indent, rows))
    while is_text(cell_at(rows[0], left + 1)) and options.ignore.has(rows[0][left]):
        left += 1
    return left


def _has_caption(rows: list[list[str]], left: int) -> bool:
    """Return whether this column has no title, and one word for all the rows below that."""
    title, *below = (cell_at(cells, left) for cells in rows)
    words = set(filled(below))
    return not title.strip() and len(below) > 1 and len(words) == 1 and is_text(words.pop())


def _heads_probabilities(sample: _Sample) -> bool:
    """Return whether the top row of a matrix of probabilities is a header."""
    corner = sample.corner
    rest = sample.first[1:]
    column = sample.column()
    if not sample.first or any(map(_is_chance, rest)):
        return False
    if any(map(is_text, rest)):
        return not _is_chance(corner)
    if is_untitled(corner):
        return _are_names(column) or (count_up(column) and count_up(rest))
    if not sample.below:
        return False
    if is_text(corner) and not rest:
        return not _are_names(column)
    if fold(corner) in _TITLES_OF_NAMES or keyword(corner) == "cost":
        return True
    # Numbers that cannot be probabilities are names, unless the next row is like that too.
    labels = rest if is_text(corner) else sample.first
    next_row = sample.below[0][1:] or sample.below[0]
    return _are_names(labels) and all(0 <= (glance(cell) or 0) <= 1 for cell in next_row)


def _heads_numbers(sample: _Sample) -> bool:
    """Return whether the top row is surely a header, where any number could be data."""
    corner = sample.corner
    column = sample.column()
    if any(map(is_text, sample.first[1:])):
        return True
    if is_untitled(corner) and all(map(str.strip, column)):
        return True
    if not is_text(corner) or not column:
        return False
    return is_just(corner, "set", "item", "number") or not any(map(is_text, column))


def _could_be_names(sample: _Sample, options: Options) -> bool:
    """Return whether the numbers at the edge of a matrix with no header look like its names."""
    if is_text(sample.corner):
        rest = sample.first[1:]
        return bool(sample.below) and are_labels(rest) and not options.keep.has(sample.corner)
    edges = (sample.first, [sample.corner, *sample.column()])
    return any(len(edge) > 2 and count_up(edge) for edge in edges) and not options.keep.has("1")


def _names_under_header(
    sample: _Sample, table: Table, options: Options, of_probabilities: bool
) -> tuple[int | None, Basis]:
    """Return the position in the sample of the column of names, if any, and how we know it."""
    corner = sample.corner
    column = sample.column()
    first_has_names = bool(table.index) or _first_has_names(sample, options, of_probabilities)
    if not first_has_names or are_labels(column):
        # The first column may be data, or just number the rows, and the names may come later.
        later = _column_of_words(sample, options, must_differ=first_has_names)
        if later is not None:
            return later, "seen"
    if first_has_names:
        return 0, "seen"
    if of_probabilities or role_of(corner, options) or options.keep.has(corner):
        return None, "seen"
    if mentions(corner, "number") or is_just(corner, "set", "item"):
        return 0, "seen"
    if not are_labels(column) or table.index is not None:
        return None, "seen"
    if column == sample.first[1 : len(column) + 1] and len(column) > 1:
        return 0, "seen"  # The rows have the same numbers as the columns.
    return None, "assumed"


def _first_has_names(sample: _Sample, options: Options, of_probabilities: bool) -> bool:
    corner = sample.corner
    column = sample.column()
    if is_untitled(corner) or fold(corner) in _TITLES_OF_NAMES:
        return True
    if role_of(corner, options) in ("cost", "weight", "probability"):
        return False
    if are_labels(column) and is_just(corner, "number") and not options.keep.has(corner):
        return True
    return _are_names(column) if of_probabilities else any(map(is_text, column))


def _column_of_words(sample: _Sample, options: Options, must_differ: bool) -> int | None:
    """Return the position of the first column that holds only words, and is no remark."""
    for position, title in enumerate(sample.first):
        cells = sample.column(position)
        if not cells or not all(map(is_text, cells)):
            continue
        could_name = len(set(cells)) == len(cells) if must_differ else len(cells) > 1
        if could_name and not is_just(title, "remark") and not options.ignore.has(title):
            return position
    return None


def _holds_probabilities(cells: list[str]) -> bool:
    values = filled(cells[1:SAMPLED_CELLS])
    return bool(values) and not any(map(_is_no_probability, values))


def _are_names(cells: list[str]) -> bool:
    """Return whether these are names, and not probabilities with a mistake among them."""
    if any(map(_is_chance, cells)):
        return False
    unlike = sum(map(_is_no_probability, cells))
    return 2 * unlike > len(cells) or (unlike > 0 and count_up(cells))


def _is_no_probability(cell: str) -> bool:
    has_leading_zero = len(cell) > 1 and cell[0] == "0" and cell.isdecimal()  # as 001 has
    return has_leading_zero or is_text(cell) or not 0 <= (glance(cell) or 0) <= 1


def _is_chance(cell: str) -> bool:
    """Return whether the cell lies strictly between 0 and 1, as no name would."""
    return 0 < (glance(cell) or 0) < 1
