"""These checks stop at a label that is unlikely to be what its place in the table makes it."""

from collections import defaultdict

from cvarsub.inputs.advice import Advice, ReadingError, advise
from cvarsub.inputs.files.grids.records import SPLITS, is_bracketed, parts_of
from cvarsub.inputs.files.layouts.matrix import ATTRIBUTES, NOT_DATA, heads_sets
from cvarsub.inputs.files.layouts.points import coordinates_in
from cvarsub.inputs.files.record import Layout, Line, Reading
from cvarsub.inputs.files.titles import LOSSES, fold, is_just, keyword, mentions, role_of
from cvarsub.inputs.numerals import quoted


def rows_can_be_sets(layout: Layout) -> None:
    """Stop if the corner of a matrix says that its rows are items, as `species` does."""
    corner = layout.corner
    if layout.shape != "matrix" or layout.down != "set":
        return
    if is_just(corner, "item") and not heads_sets(corner, layout.options):
        raise layout.stop_at(
            layout.columns_with("names")[0],
            "the rows do not look like sets",
            advise("if the columns are the sets", transpose=True),
            advise("if the rows are", columns={"set": corner}),
        )


def lines_can_be_data(layout: Layout) -> None:
    """Stop at a row or column of a matrix whose label is just a word like `Population`."""
    keep = layout.options.keep
    if layout.shape != "matrix":
        return
    if layout.titles and len(layout.titles) > 2:  # The only column of numbers may have any title.
        for column in layout.columns_with(layout.across):
            if not keep.has(column.label, layout.across) and _is_odd_title(column.label, layout):
                raise _no_data(layout, column, layout.top_row, column.number)
    names = layout.column("names")
    if names is not None:
        for row in layout.rows_with(layout.down):
            if is_just(row.label, *NOT_DATA) and not keep.has(row.label, layout.down):
                raise _no_data(layout, row, row.number, names.number)


def _is_odd_title(title: str, layout: Layout) -> bool:
    if layout.options.expects_losses and fold(title) in ("x", "y"):
        # Beside distances they are a place, unless the others have letters for names too.
        titles = {fold(each) for each in layout.titles if not role_of(each, layout.options)}
        titles -= {"", fold(layout.corner)}
        return len(titles) > 2 and {each for each in titles if len(each) == 1} == {"x", "y"}
    losses = () if layout.measure == "probability" else LOSSES
    return is_just(title, *NOT_DATA, "state", "number", *losses)


def _no_data(layout: Layout, line: Line, row: int, column: int) -> ReadingError:
    label = line.label.strip()
    cause = f"{quoted(label)} does not look like one of the {line.role}s"
    if mentions(label, "lock", "state"):
        cause += "; a rule goes in --constraint"
    labels = [label]
    advice = _as_attribute(layout, line)
    positions = sorted(coordinates_in(layout.titles, layout.options).values())
    coordinates = [layout.columns[at].label for at in positions]
    if label in coordinates:  # The two go or stay together.
        labels = coordinates
    advice.append(advise("if it plays no part", ignore=labels))
    advice.append(advise("if it is one of them", keep=labels))
    return layout.stop(cause, *advice, row=row, column=column)


def _as_attribute(layout: Layout, line: Line) -> list[Advice]:
    """Return the options that make a line the attribute that it sounds like."""
    label = line.label.strip()
    named = layout.options.columns
    # A row gives a number for each column, and a column gives one for each row.
    owner = layout.across if line.role == layout.down else layout.down
    if mentions(label, "lock", "state"):
        return []
    for role in ATTRIBUTES[owner]:
        if mentions(label, role) and role not in named:
            return [advise(f"if it is each {owner}'s {role}", columns={role: label})]
    for role in ATTRIBUTES[line.role]:
        if layout.down == "set" and mentions(label, role) and role not in named:
            when = f"if the columns are the sets, and it is each {line.role}'s {role}"
            if keyword(label) == role:
                return [advise(when, transpose=True)]
            return [advise(when, transpose=True, columns={role: label})]
    return []


def names_can_be_data(reading: Reading) -> None:
    """Stop at a set or item of a list that is named like the weights or costs of a matrix.

    When a matrix is made into a list, its row of weights passes for one more set.
    """
    if reading.layout.shape != "list":
        return
    for noun, topics in (("set", ("weight", "lock")), ("item", ("lock",))):
        for name in reading.grid.names.get(noun, ()):
            is_odd = keyword(name) in ("weight", "cost") or is_just(name, *topics)
            if is_odd and not reading.options.keep.has(name, noun):
                raise reading.layout.stop(
                    f"{quoted(name)} does not look like one of the {noun}s",
                    advise("if it plays no part", ignore=[name]),
                    advise("if it is one of them", keep=[name]),
                    column=reading.layout.columns_with(noun)[0].number,
                )


def each_cell_has_one_item(reading: Reading) -> None:
    """Stop at a cell like `Ash, Birch`, which may be two items. `Salem, OR` is one.

    A plural title is a sign of such lists, and so is a single row for each set. With only one of
    those signs, some part of a name must also turn up at another place in another name.
    """
    layout = reading.layout
    keep = reading.options.keep
    column = layout.column("item")
    if layout.shape != "list" or column is None or reading.options.split or keep.has(column.label):
        return
    title = fold(column.label)
    is_plural = title.endswith("s") and not title.endswith(("ss", "species"))
    has_single_rows = reading.tally.records == len(reading.grid.sets)
    if not is_plural and not has_single_rows:
        return
    has_both_signs = is_plural and has_single_rows
    names = reading.grid.axes["item"].names
    for word, mark in SPLITS.items():
        several = [name for name in names if len(parts_of(name, mark)) > 1]
        several = [name for name in several if not keep.has(name, "item")]
        if not several:
            continue
        has_proof = is_bracketed(several[0]) or _parts_recur(names, mark)
        # Names have spaces in them so often that a space needs both the signs and the proof.
        is_list = (has_both_signs and has_proof) if mark == " " else (has_both_signs or has_proof)
        if is_list:
            raise layout.stop(
                f"{quoted(several[0])} looks like several items",
                advise("if it is", split=word),
                advise("if it is one name", keep=[column.label]),
                column=column.number,
            )


def _parts_recur(names: tuple[str, ...], mark: str) -> bool:
    """Return whether some part comes at two different places, or in names of two lengths."""
    places = defaultdict(set)
    for name in names:
        parts = parts_of(name, mark)
        for place, part in enumerate(parts):
            places[part].add((place, len(parts)))
    return any(len(found) > 1 for found in places.values())
