"""This module presents a DataFrame or an array as a `Table`, which is then read as a file is.

So the same data mean the same thing, whether they come from a file or from memory. A table's rows
hold text, and row 0 is the header. We never import pandas: a user who has a DataFrame has done so.
"""

import math
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

from cvarsub.errors import InputError
from cvarsub.inputs.files.cells import Stored
from cvarsub.inputs.files.tables.table import Row, Table
from cvarsub.inputs.files.titles import is_just
from cvarsub.inputs.options import Options
from cvarsub.paper.arithmetic import Array


def has_labels(source: Any) -> bool:
    """Return whether the source is a DataFrame that holds more than an array of numbers would."""
    pandas = sys.modules.get("pandas")
    if pandas is None or not isinstance(source, pandas.DataFrame | pandas.Series):
        return False
    if source.ndim == 1:
        # A Series is a table if its index has several levels, as after `stack` or `groupby`.
        return bool(source.index.nlevels > 1)
    if not _is_default(source.index) or not _is_default(source.columns):
        return True
    first_row = source.iloc[:1].to_numpy().flat
    if any(isinstance(cell, str) for cell in first_row):
        return True
    has_empty_cells = source.isna().to_numpy().any()
    return bool(has_empty_cells)


def framed(frame: Any, options: Options) -> Table:
    """Return a DataFrame or a Series as a table. Its index, if it has one, makes first columns."""
    if frame.ndim != 2:
        frame = frame.to_frame()
    _check_titles(frame, options)

    levels = _index_levels(frame)
    titles = [level.name for level in levels]
    if _is_default(frame.columns):
        titles.extend(range(1, frame.shape[1] + 1))
    else:
        titles.extend(frame.columns)
    header = [str(_text(title)) for title in titles]

    columns = [_cells(level) for level in levels]
    columns += [_cells(column) for _, column in frame.items()]

    def rows() -> Iterator[Row]:
        yield 0, list(header)
        for number, cells in enumerate(zip(*columns, strict=True), start=1):
            yield number, list(map(_text, cells))

    return Table("the DataFrame", rows, title="DataFrame", index=len(levels))


def numbered(matrix: Array, options: Options) -> Table:
    """Return a bare matrix as a table, with its rows and columns named by their numbers from 1."""
    if matrix.ndim != 2 or matrix.size == 0:
        raise InputError("a matrix needs a row for each set, a column for each item")
    corner = "" if options.transpose else "set"
    titles = [str(number) for number in range(1, matrix.shape[1] + 1)]

    def rows() -> Iterator[Row]:
        yield 0, [corner, *titles]
        for number, cells in enumerate(matrix, start=1):
            yield number, [str(number), *map(_text, cells)]

    return Table("the matrix", rows, title="array", index=1)


def _check_titles(frame: Any, options: Options) -> None:
    """Refuse a frame with several rows of titles, or one that seems to lie on its side."""
    if frame.columns.nlevels > 1:
        raise InputError("the DataFrame has several rows of titles; keep one with droplevel")
    columns_look_like_sets = is_just(str(frame.columns.name), "set")
    user_has_said = options.transpose or options.columns or frame.index.name
    if columns_look_like_sets and not user_has_said:
        raise InputError(
            f"the DataFrame's columns are called {frame.columns.name!r}; if they are the sets, "
            "give transpose=True, and otherwise name its index set"
        )


def _index_levels(frame: Any) -> list[Any]:
    """Return the levels of the frame's index that say something which its columns do not."""
    if _is_default(frame.index):
        return []
    levels = [frame.index.get_level_values(number) for number in range(frame.index.nlevels)]
    # After set_index(..., drop=False), a level is a column as well.
    return [level for level in levels if level.name not in frame.columns]


def _cells(column: Any) -> Any:
    """Return the cells of a column, in a form that keeps the digits that the user sees."""
    # Looping over a column gives Python floats, in which the 0.1 of a float32 would become
    # 0.10000000149. The array beneath the column keeps the cells' own type.
    is_short_float = column.dtype.kind == "f" and column.dtype.itemsize < np.dtype(float).itemsize
    return column.array if is_short_float else column


def _is_default(index: Any) -> bool:
    """Return whether the labels are the 0, 1, 2, … that pandas gives when nobody else does."""
    holds_integers = index.dtype.kind in "iu"
    if index.name is not None or not holds_integers:
        return False
    return bool((index == np.arange(len(index))).all())


def _text(cell: Any) -> str:
    """Return a cell as the text that a file would hold. A missing value becomes empty text."""
    if isinstance(cell, float | np.floating):
        if math.isnan(cell):
            return ""
        # `Stored` tells the reader that this was a number, so its point is a decimal point.
        return Stored(str(cell).removesuffix(".0"))
    is_missing = cell is None or type(cell).__name__ in ("NAType", "NaTType")
    return "" if is_missing else str(cell)
