"""This module guesses what a table might be, if it is not what its layout took it for.

The commonest case is a list whose titles are not ours, which passes for a matrix. We know a list by
its *keys*: two columns of names that repeat, and in which no pair comes twice.
"""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import combinations, islice
from typing import Any

from cvarsub.inputs.advice import Advice, Blank, ReadingError, advise
from cvarsub.inputs.files.cells import (
    are_mostly_numbers,
    glance,
    has_unit,
    is_number,
    minutes,
    says_no_value,
    tick,
)
from cvarsub.inputs.files.layouts.points import coordinates_in
from cvarsub.inputs.files.record import Layout
from cvarsub.inputs.files.tables.table import cell_at, filled, reach
from cvarsub.inputs.files.titles import LOSSES, fold, is_just, is_untitled, mentions, role_of
from cvarsub.inputs.numerals import quoted
from cvarsub.inputs.options import KEYS

_SHAPES = (
    "the shapes are a matrix, a list of pairs, a scenario table, points, a network, and "
    "OR-Library's files (see Files in the manual)"
)

_TWO_COORDINATES = re.compile(r"[A-Za-z ]*[(\[]?-?\d+\.\d+[ ,]+-?\d+\.\d+[)\]]?")
"""This matches a cell such as `POINT (4.23 51.32)` or `51.32, 4.23`."""

_MOST_COLUMNS = 12
"""A wider table is hardly a list."""
_MOST_ROWS = 50_000
_ROWS_FOR_KIND = 50
"""We look at so many rows to see how names repeat, and at so many to tell words from numbers."""

_FEWEST_IN_A_GRID = 6
"""Fewer rows may hold every pair of two columns by chance."""


@dataclass(frozen=True)
class _Column:
    title: str
    role: str | None
    cells: list[str]
    distinct: int
    is_text: bool

    @property
    def is_unique(self) -> bool:
        return self.distinct == len(self.cells)

    @property
    def repeats(self) -> bool:
        """This is true if a quarter of the cells are repeats, which is no longer a slip."""
        return 4 * self.distinct <= 3 * len(self.cells)

    @property
    def sounds_like_names(self) -> bool:
        return mentions(self.title, "number", "set", "item") and not mentions(self.title, "weight")


def as_list(layout: Layout) -> list[Advice]:
    """Return the options that read the table as a list, if it looks like one. The best is first."""
    columns = _columns(layout)
    keys = _keys(columns)
    if keys is None or fold(keys[0].title) == fold(keys[1].title):
        return []
    if any(is_number(each.title) or each.title in each.cells for each in columns):
        # What passed for the header is the first pair, and must not be lost.
        in_order = advise("to take the columns as set, item and number", format="list")
        return [in_order] if len(layout.titles) == 3 and layout.options.format is None else []
    sets, others = sorted(keys, key=_likeness_to_sets, reverse=True)
    if _likeness_to_sets(sets) == _likeness_to_sets(others):
        others, sets = keys  # Tables of trips run from the people to the sites.
    rest = [column for column in columns if column not in keys]
    advice = [_read_as_list(layout, sets, others, rest)]
    if sets.role is None and others.role is None:
        advice.append(_read_as_list(layout, others, sets, rest))
    is_in_our_order = len(layout.titles) == 3 and columns[:2] == [sets, others]
    has_no_roles = not any(column.role for column in columns)
    if is_in_our_order and has_no_roles and layout.options.format is None:
        advice.append(advise("to take the columns as set, item and number", format="list"))
    return advice


def _columns(layout: Layout) -> list[_Column]:
    """Return the columns that have titles, or none if the table is too wide to be a list."""
    if not layout.titles or len(layout.titles) > _MOST_COLUMNS:
        return []
    rows = [cells for _, cells in islice(layout.body(), _MOST_ROWS)]
    columns = []
    for position, title in enumerate(layout.titles):
        cells = [cell_at(row, position).strip() for row in rows]
        if is_untitled(title) or not any(cells) or is_just(title, "remark"):
            continue
        is_text = _are_words(cells[:_ROWS_FOR_KIND])
        role = role_of(title, layout.options)
        columns.append(_Column(title.strip(), role, cells, len(set(cells)), is_text))
    return columns


def _are_words(cells: list[str]) -> bool:
    """Return whether most of these cells are words, and not numbers, durations or ticks."""
    cells = [cell for cell in filled(cells) if not says_no_value(cell)]
    if not cells or any(minutes(cell) is not None or has_unit(cell) for cell in cells):
        return False
    if any(map(is_number, cells)):
        return not are_mostly_numbers(cells)
    # Ticks have one word for yes and one for no. So x beside y is a name, and one x may be.
    ticks = [tick(cell) for cell in set(cells)]
    return None in ticks or len(set(ticks)) < len(ticks) or len(cells) == 1


def _keys(columns: list[_Column]) -> tuple[_Column, _Column] | None:
    """Return the two keys in the order of the table, or None if it does not look like a list."""
    candidates = [column for column in columns if _could_hold_names(column)]
    candidates.sort(
        key=lambda each: (each.role is None, not each.is_text, not each.sounds_like_names)
    )
    pairs = [pair for pair in combinations(candidates, 2) if _tell_rows_apart(*pair)]
    likely = [pair for pair in pairs[:1] if _make_a_list(*pair, columns)]
    likely += [pair for pair in pairs if _run_through_a_grid(*pair)]
    if not likely:
        return None
    one, other = sorted(likely[0], key=columns.index)
    return one, other


def _tell_rows_apart(*columns: _Column) -> bool:
    """Return whether no two rows agree in all of these columns."""
    rows = list(zip(*(column.cells for column in columns), strict=True))
    return len(set(rows)) == len(rows)


def _run_through_a_grid(one: _Column, other: _Column) -> bool:
    """Return whether two columns with no pair twice have every pair. Among ids, half will do."""
    rows = len(one.cells)
    if rows < _FEWEST_IN_A_GRID or not (one.repeats and other.repeats):
        return False
    if one.sounds_like_names and other.sounds_like_names:
        return 2 * rows >= one.distinct * other.distinct
    return rows == one.distinct * other.distinct


def is_surely_a_list(layout: Layout) -> bool:
    """Return whether the keys repeat. If not, the table may be a matrix with a bad cell."""
    return any(key.repeats for key in _keys(_columns(layout)) or ())


def three_keys(layout: Layout) -> list[str]:
    """Return the titles of three columns of names, if it takes all three to tell the rows apart.

    The one with the fewest names, such as a mode of travel, comes last.
    """
    columns = [each for each in _columns(layout) if each.is_text or each.sounds_like_names]
    keys = [each for each in columns if each.repeats and each.distinct > 1]
    if len(keys) != 3 or any(each.is_unique for each in columns) or not _tell_rows_apart(*keys):
        return []
    if any(_tell_rows_apart(*pair) for pair in combinations(keys, 2)):
        return []
    return [each.title for each in sorted(keys, key=lambda each: -each.distinct)]


def _could_hold_names(column: _Column) -> bool:
    if column.role is not None:
        return column.role in KEYS
    if column.is_text:
        return all(column.cells)
    if mentions(column.title, *LOSSES, "weight", "probability") or column.is_unique:
        return False  # Numbers that never repeat are data, or number the rows.
    return column.sounds_like_names or all(cell.isdecimal() for cell in column.cells)


def _make_a_list(one: _Column, other: _Column, columns: list[_Column]) -> bool:
    """Return whether two columns with no pair twice are a list's keys, and not there by chance."""
    rest = [column for column in columns if column not in (one, other)]
    if one.is_text and other.is_text:
        are_all_words = len(rest) > 1 and all(column.is_text for column in rest)
        if are_all_words and not (one.repeats or other.repeats):
            return False  # This is a matrix whose numbers are written in a way that we cannot read.
        # Beside two columns of names, a matrix would have several of numbers or of ticks.
        has_ticks = any(tick(column.cells[0]) is not None for column in rest)
        if sum(not column.is_text for column in rest) <= 1 and not has_ticks:
            return True
    if not (one.repeats and other.repeats) or any(each.is_text and each.is_unique for each in rest):
        return False
    if one.is_text or other.is_text or (one.sounds_like_names and other.sounds_like_names):
        return True
    # Small whole numbers repeat anyway. Names would give at least half of all the pairs.
    rows = len(one.cells)
    are_ticks = {*one.cells, *other.cells} <= {"0", "1"}
    return 2 * rows >= one.distinct * other.distinct and bool(rest) and not are_ticks


def _likeness_to_sets(column: _Column) -> tuple[int, int, int]:
    """Rate a key: by its role, then by its title, and last by having few names."""
    by_role = {"set": 1, None: 0}.get(column.role, -1)
    by_title = 0
    if is_just(column.title, "item"):
        by_title = -1
    elif is_just(column.title, "set"):
        by_title = 1
    return by_role, by_title, -column.distinct


def _read_as_list(layout: Layout, sets: _Column, others: _Column, rest: list[_Column]) -> Advice:
    """Return the options for a list with these keys. They name only what has no role yet."""
    options = layout.options
    partner = others.role or ("scenario" if options.format == "scenarios" else "item")
    roles = {"set": sets, partner: others}
    more: dict[str, Any] = {}
    numeric = [column for column in rest if not column.is_text and not column.sounds_like_names]
    weights = [each for each in numeric if each.role is None and mentions(each.title, "weight")]
    measure = _measure([column for column in numeric if column not in weights])
    if measure is not None and measure.role is None:
        is_loss = mentions(measure.title, *LOSSES)
        if partner == "scenario":
            roles["value"] = measure
        elif options.expects_losses or is_loss:
            roles["distance"] = measure
        elif all(0 <= (glance(cell) or 0) <= 1 for cell in measure.cells[:_ROWS_FOR_KIND]):
            roles["probability"] = measure
        if is_loss and not options.expects_losses and not options.maximize:
            more["minimize"] = True
    if len(weights) == 1 and not any(column.role == "weight" for column in rest):
        roles["weight"] = weights[0]
    titles = {role: column.title for role, column in roles.items() if column.role is None}
    return advise(f"to choose among the names in {quoted(sets.title)}", columns=titles, **more)


def _measure(numeric: list[_Column]) -> _Column | None:
    """Choose the column with the number of each pair. Among several losses, take their total."""
    titled = [each for each in numeric if each.role in ("value", "distance")]
    spare = [each for each in numeric if each.role is None]
    losses = [each for each in spare if mentions(each.title, *LOSSES)]
    totals = [each for each in losses if mentions(each.title, "total")]
    for candidates in (titled, totals, losses, spare):
        if len(candidates) == 1:
            return candidates[0]
    return None


def name_the_columns(layout: Layout) -> Advice:
    """Return the advice for a list whose keys we cannot tell by their cells."""
    options = layout.options
    roles = {role_of(title, options) for title in layout.titles}
    partner = "scenario" if "scenario" in roles or options.format == "scenarios" else "item"
    titles: dict[str, str] = {}
    for role in ("set", partner):
        spare = [title.strip() for title in layout.titles if role_of(title, options) is None]
        topic = "set" if role == "set" else "item"
        likely = [each for each in spare if is_just(each, topic) and not mentions(each, "weight")]
        if role not in roles:
            is_clear = len(likely) == 1 and likely[0] not in titles.values()
            titles[role] = likely[0] if is_clear else Blank("TITLE")
    return advise("if it is a list of pairs", columns=titles or {"set": Blank("TITLE")})


def as_network(layout: Layout) -> list[Advice]:
    """Return the advice to read a table as a network, if its rows could be edges."""
    rows = layout.table.first_cells[layout.start :]
    if layout.options.format is not None or len(rows) < 3:
        return []
    widths = {reach(cells) for cells in rows[1:]}  # The first row may count the others.
    if widths not in ({2}, {3}):
        return []
    starts = [cell_at(cells, 0).strip() for cells in rows]
    ends = [cell_at(cells, 1).strip() for cells in rows]
    names = starts + ends
    if not (all(map(str.isdecimal, names)) or not any(map(is_number, names))):
        return []
    # Edges meet at their ends, and none leads from a node to itself.
    edges_meet = len(set(names)) <= len(rows) + 1
    if not edges_meet or any(start == end for start, end in zip(starts, ends, strict=True)):
        return []
    if layout.titles and set(starts).isdisjoint(ends):
        return []  # These are trips from one kind of place to another.
    return [_as_distances("if each row is an edge between two nodes", "network", layout)]


def as_sparse_network(layout: Layout) -> list[Advice]:
    """Return the advice to read a list as a network, if that is its likeliest reading.

    It is if the two ends share their names, and most pairs are left out.
    """
    if layout.options.format is not None:
        return []
    columns = _columns(layout)
    keys = _keys(columns)
    if keys is None or not _are_ends_of_edges(*keys):
        return []
    advice = _as_distances("if each row is an edge between two nodes", "network", layout)
    if list(keys) == columns[:2] or any(key.role for key in keys):
        return [advice]
    ends = {"set": keys[0].title, "item": keys[1].title}
    return [advise(advice.what, **advice.keywords, columns=ends)]


def _are_ends_of_edges(one: _Column, other: _Column) -> bool:
    starts = set(one.cells)
    ends = set(other.cells)
    has_loop = any(start == end for start, end in zip(one.cells, other.cells, strict=True))
    if has_loop or starts.isdisjoint(ends):
        return False
    rows = len(one.cells)
    nodes = len(starts | ends)
    # Even half a table of distances would have more rows.
    return 2 * rows < nodes * (nodes - 1) and 2 * rows <= len(starts) * len(ends)


def as_points(layout: Layout) -> list[Advice]:
    """Return the advice to read a table as points, if two of its titles name coordinates."""
    if layout.options.format is not None or not coordinates_in(layout.titles, layout.options):
        return []
    return [_as_distances("to measure between the places", "points", layout)]


def has_coordinates_in_one_cell(layout: Layout) -> bool:
    """Return whether the table has no columns of coordinates, but one with both in each cell."""
    if layout.shape not in ("matrix", "points") or coordinates_in(layout.titles, layout.options):
        return False
    for column in layout.columns[:_MOST_COLUMNS]:
        cells = layout.sample(column)
        is_in_use = column.role != "ignored" and bool(cells)
        if is_in_use and all(_TWO_COORDINATES.fullmatch(cell.strip()) for cell in cells):
            return True
    return False


def _as_distances(when: str, shape: str, layout: Layout) -> Advice:
    if layout.options.expects_losses:
        return advise(when, format=shape)
    return advise(when, format=shape, minimize=True)


def is_no_table(layout: Layout) -> bool:
    """Return whether a file's rows are so unlike each other that no one of them is to blame."""
    table = layout.table
    if layout.options.format is not None or table.separator is None:
        return False
    if table.separator not in " \t" and any(reach(cells) > 1 for cells in table.first_cells):
        return False
    if any(role_of(title, layout.options) for title in layout.titles):
        return False
    widths = [reach(cells) for cells in table.first_cells[layout.top :]]
    usual, count = Counter(widths).most_common(1)[0]
    grows_evenly = widths[1:] == list(range(widths[-1] - len(widths) + 2, widths[-1] + 1))
    if grows_evenly or len(widths) <= 2:  # It is a triangle, or too short to tell.
        return False
    return widths[0] != usual or count < len(widths) - 1


def is_unlike_orlib(layout: Layout) -> bool:
    """Return whether a file that only starts like OR-Library's is laid out like something else."""
    if layout.options.format is not None:
        return False
    first, *rest = (len(cells) for cells in layout.table.first_cells)
    is_narrow_table = len(rest) > 1 and len(set(rest)) == 1 and rest[0] <= 3
    return bool(rest) and (first != 2 or is_narrow_table)


def no_known_shape(layout: Layout) -> ReadingError:
    """Return the error for a file that we cannot make out."""
    first = layout.table.first_cells[0]
    starts_like_orlib = len(first) == 2 and all(map(str.isdecimal, first))
    if layout.options.expects_losses and starts_like_orlib and not is_unlike_orlib(layout):
        cause = "if this is OR-Library's set covering, it has no distances; leave out --minimize"
        return layout.stop(f"no known shape of distances fits this file; {cause} and --radius")
    is_rectangle = len({reach(cells) for cells in layout.table.first_cells}) == 1
    advice = as_network(layout) if is_rectangle else []
    return layout.stop(f"no known shape fits this file; {_SHAPES}", *advice)
