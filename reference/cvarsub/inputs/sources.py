"""This module turns whatever the caller has into an `Instance`, in floats or in fractions.

There are three kinds of *source*. A file is read by `files/`. A DataFrame or a matrix is data in
memory, and is read in the same way. A built-in name, an oracle or an instance is *ready*: there is
nothing in it to read.
"""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from cvarsub.beyond import oracles
from cvarsub.errors import InputError
from cvarsub.inputs import frames, posing
from cvarsub.inputs.county import county
from cvarsub.inputs.example import example
from cvarsub.inputs.files import limits
from cvarsub.inputs.files.layouts import find_layout
from cvarsub.inputs.files.reading import read_instance
from cvarsub.inputs.files.tables import open_table
from cvarsub.inputs.files.tables.table import Table
from cvarsub.inputs.generators import paper_matrix
from cvarsub.inputs.instance import Instance
from cvarsub.inputs.options import Labels, Options, format_named, roles_named, texts_in
from cvarsub.paper.arithmetic import Array, as_array
from cvarsub.paper.problem import Oracle
from cvarsub.paper.rasc import CoverageOracle

Source: TypeAlias = Any
"""A built-in name, a path, a DataFrame, a dense or sparse matrix, an oracle or an instance."""

BUILT_IN = ("example", "county", "paper-50", "paper-100", "paper-150")


def load(
    source: Source = "example",
    *,
    exact: bool = False,
    format: str | None = None,
    probability: Any = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    columns: str | Mapping[str, Any] | None = None,
    ignore: str | Iterable[Any] | None = None,
    keep: str | Iterable[Any] | None = None,
    split: str | None = None,
    transpose: bool = False,
    percent: bool = False,
    minimize: bool = False,
    maximize: bool = False,
    baseline: Any = None,
    radius: Any = None,
    weights: Any = None,
    sites: str | os.PathLike[str] | None = None,
    symmetric: bool = False,
    missing: Any = None,
    durations: str | None = None,
    as_read: bool = False,
) -> Instance:
    """Make an instance from a built-in name, a file, a DataFrame, a matrix or an oracle.

    The instance's `description` says what was read, its `question` says what is chosen and for
    whom, and its `assumed` lists what nothing said. Where no reading is likely, an `InputError`
    names the keyword that settles it.

    Args:
        source: `example`, `county`, `paper-50`, `paper-100` or `paper-150`; a path; a DataFrame,
            which is read as a file is; a dense or sparse matrix with a row for each set; or an
            oracle of your own, which is taken as it is.
        exact: Keep the data as fractions, so that 0.1 is 1/10.
        format: `matrix`, `list`, `scenarios`, `orlib`, `points` or `network`; by default the
            content decides.
        probability: The probability of every pair, for data that only say who covers what.
        sheet: The worksheet, if a workbook has several with data.
        encoding: The code page of a text file that is not in Unicode, such as `cp1251`.
        decimal: `point` or `comma`: the decimal mark, where 1.200 could be 1.2 or 1200.
        columns: The title for each role, such as `{"set": "site", "weight": "population"}`. The
            roles are `set` (or `site`), `item`, `scenario`, `probability`, `value`, `distance`,
            `weight`, `cost`, `latitude`, `longitude`, `x` and `y`.
        ignore: Rows or columns to leave out, by name.
        keep: Rows or columns that are data, whatever they look like.
        split: What stands between several items in one cell, such as `","`.
        transpose: The matrix has a column for each set.
        percent: Probabilities run from 0 to 100.
        minimize: The values are losses. The tail is then the high end.
        maximize: The values are rewards, whatever their title suggests.
        baseline: The value with nothing chosen, where no `(none)` row gives it.
        radius: The values are distances, and a pair at most this far apart is covered.
        weights: The weight of each item, in order, by name, or as the path of a second table; with
            no items, of each scenario. A path may name a worksheet, as `book.xlsx#Demand` does.
        sites: With points, the path of the places to choose from, if they are not those to serve.
        symmetric: A distance holds both ways, and a place is at 0 from itself.
        missing: A cell that holds this text or number, or one of these, is empty.
        durations: `hh:mm` or `mm:ss`: what a duration such as 1:30 is.
        as_read: Every assumption is right, so that `assumed` is empty.
    """
    # So far, the only local variables are the arguments.
    keywords = dict(locals())
    del keywords["source"]
    options = options_of(keywords)
    given = _options_given(keywords)
    if _is_path(source):
        return _read(_open(source, options), options)
    if isinstance(source, Instance | Oracle | str):
        instance = _from_ready(source, options, given)
    else:
        instance = _from_memory(source, options, given)
    if as_read:
        instance = replace(instance, assumed=())
    if exact:
        return replace(instance, oracle=oracles.in_fractions(instance.oracle))
    return replace(instance, oracle=oracles.in_floats(instance.oracle))


def options_of(keywords: Mapping[str, Any]) -> Options:
    """Check some keywords of `load`, and return them in the form that the reader takes."""
    checked = dict(keywords)
    checked["format"] = format_named(keywords.get("format"))
    checked["columns"] = roles_named(keywords.get("columns"))
    checked["ignore"] = Labels(keywords.get("ignore"))
    checked["keep"] = Labels(keywords.get("keep"))
    checked["missing"] = tuple(texts_in(keywords.get("missing")))
    if keywords.get("probability") is not None:
        checked["probability"] = posing.probability(keywords["probability"])
    for switch in ("transpose", "percent", "minimize", "maximize", "symmetric", "as_read"):
        checked[switch] = bool(keywords.get(switch))
    return Options(**checked)


def _options_given(arguments: Mapping[str, Any]) -> list[str]:
    """Return the names of the reading options that the caller of `load` has set."""
    given = []
    for name, value in arguments.items():
        is_set = value is not None and value is not False  # A baseline of 0 is set.
        if is_set and name not in ("exact", "as_read"):
            given.append(name)
    return given


def _is_path(source: Source) -> bool:
    """Return whether the source names a file. A built-in name wins over a file of that name."""
    if isinstance(source, str):
        return source not in BUILT_IN
    return isinstance(source, os.PathLike)


def _open(path: str | os.PathLike[str], options: Options) -> Table:
    """Open a file. If there is none, the user may have mistyped a built-in name."""
    if not os.path.exists(path):
        raise InputError(f"{path}: no such file; the built-in names are {', '.join(BUILT_IN)}")
    return open_table(Path(path), options)


def _read(table: Table, options: Options) -> Instance:
    return read_instance(find_layout(table, options))


def _from_ready(source: Instance | Oracle | str, options: Options, given: list[str]) -> Instance:
    """Return the instance of a source with nothing to read. `given` names the options set."""
    for name in given:
        if name != "maximize":
            raise _only_for_a_file(name)
    if isinstance(source, Instance):
        if source.minimize and options.maximize:
            raise InputError("the instance was read as losses; load its data again to maximize")
        return source
    if isinstance(source, Oracle):
        return Instance(source)
    if source == "example":
        return example()
    if source == "county":
        return county()
    return _paper_instance(source)


def _from_memory(source: Any, options: Options, given: list[str]) -> Instance:
    """Return the instance of a DataFrame or a matrix. `given` names the options that are set."""
    for name in given:
        if name in ("sheet", "encoding"):
            raise _only_for_a_file(name)
    if frames.has_labels(source):
        return _read(frames.framed(source, options), options)
    if not given:
        # With neither labels nor options, it can only be a matrix of probabilities.
        return Instance(CoverageOracle(_matrix(source, options.exact)))
    if _is_sparse(source) and options.expects_losses:
        raise InputError(
            "a sparse matrix cannot tell a loss or distance of 0 from none; give a dense one, "
            "with NaN where a set is no help"
        )
    return _read(frames.numbered(_matrix(source, options.exact), options), options)


def _only_for_a_file(option: str) -> InputError:
    return InputError(f"--{option} says how to read a file, and the source is not a file")


def _is_sparse(source: Any) -> bool:
    """Return whether this is one of SciPy's sparse matrices, without importing SciPy."""
    return hasattr(source, "toarray")


def _matrix(source: Any, exact: bool) -> Array:
    """Return nested lists, an array or a sparse matrix as a dense array."""
    if isinstance(source, np.ndarray) and np.any(getattr(source, "mask", False)):
        raise InputError("the array has masked entries; say what they are, as with filled(0)")
    if _is_sparse(source):
        limits.check_size("the sparse matrix", source.shape[0], source.shape[-1], exact)
        source = source.toarray()
    holds_integers = isinstance(source, np.ndarray) and source.dtype.kind in "iub"
    if holds_integers and not exact:
        # `as_array` would make a fraction of every integer, which is slow and not needed here.
        return np.asarray(source, float)
    return as_array(source)


def _paper_instance(name: str) -> Instance:
    """Return the instance with a built-in name such as `paper-50`."""
    nodes = int(name.removeprefix("paper-"))
    a = paper_matrix(nodes)
    description = f"a reconstruction of Table 1's instance: {len(a)} sets, {len(a)} items"
    return Instance(CoverageOracle(a), title=name, description=description)
