"""This module puts the record of a reading into words: the description, and the question.

The description is one line. It gives the kind and the size of the data, and then a *note* on
whatever was skipped, filled in, or read in a way that the user may not expect.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from cvarsub.inputs.files.cells import is_text, minutes, tick
from cvarsub.inputs.files.meaning import Floor, Meaning, scenarios_of
from cvarsub.inputs.files.record import NOTHING, Layout, Reading, Tally
from cvarsub.inputs.files.titles import fold, keyword, lookalikes, summary_named, words_of
from cvarsub.inputs.numerals import counted, quoted, show
from cvarsub.inputs.options import KEYS, ROLES
from cvarsub.inputs.question import Group, Question

_MOST_DOUBTFUL_SETS_SHOWN = 20
"""In a matrix that is not laid out as ours, only its name may show that a line is no set."""

_COVERINGS = {
    "matrix": "a coverage matrix",
    "list": "a coverage list",
    "orlib": "an OR-Library file",
}
_PLACES = {"points": "place", "network": "node"}
"""This is what a set is called in the shapes that have no row or column for it."""

_MOST_LISTED = 6


def some(noun: str, names: Sequence[str]) -> str:
    """Write `column 'a'`, or `columns 'a', 'b'` and so on. A long list is cut short."""
    listed = [quoted(name.strip()) for name in names[:_MOST_LISTED]]
    if len(names) > _MOST_LISTED:
        listed.append("...")
    ending = "s" if len(names) > 1 else ""
    return f"{noun}{ending} {', '.join(listed)}"


def question_of(reading: Reading) -> Question:
    """Return what is chosen and for whom, in the file's own names."""
    layout = reading.layout
    groups = {noun: _group(layout, noun, names) for noun, names in reading.grid.names.items()}
    # Distances make a scenario of each place, but the user thinks of it as a place to serve.
    is_said_scenario = "scenario" in map(keyword, layout.titles) or not reading.options.minimize
    if "item" not in groups and not is_said_scenario:
        return Question(groups["set"], served=groups["scenario"], scenarios=None)
    return Question(groups["set"], groups.get("item"), groups.get("scenario"))


def _group(layout: Layout, noun: str, names: tuple[str, ...]) -> Group:
    if noun == "set":
        names = tuple(name for name in names if name != NOTHING or layout.measure == "probability")
    if layout.shape == "matrix":
        side = "row" if noun == layout.down else "column"
        if noun == "set" and (side == "column" or layout.sets_basis == "assumed"):
            return Group(names, side, most_shown=_MOST_DOUBTFUL_SETS_SHOWN)
        return Group(names, side)
    column = layout.column(noun)
    if column is None or keyword(column.label) == noun:
        return Group(names, _PLACES.get(layout.shape, noun))
    return Group(names, "name", origin=f"under {quoted(column.label)}")


def description_of(reading: Reading, meaning: Meaning) -> str:
    """Return the line that says what was read."""
    main, *seconds = reading.tallies
    notes = [_kind_and_size(reading, meaning), *_on_the_table(main)]
    for tally in seconds:
        what = "weights" if tally.layout.shape == "weights" else "sites"
        note = f"{what} from {tally.layout.table.title}"
        details = ", ".join(_on_the_table(tally))
        notes.append(f"{note} ({details})" if details else note)
    notes.extend(_on_the_grid(reading))
    notes.extend(_on_odd_names(reading))
    notes.extend(_on_the_meaning(reading, meaning))
    return "; ".join(notes)


def _kind_and_size(reading: Reading, meaning: Meaning) -> str:
    layout = reading.layout
    grid = reading.grid
    if layout.shape == "points":
        kind = "points"
    elif layout.shape == "network":
        kind = "an OR-Library p-median network" if layout.is_p_median else "a network"
    elif meaning.floor is None:
        kind = _COVERINGS[layout.shape]
    else:
        kind = "a scenario table of losses" if reading.options.minimize else "a scenario table"

    sizes = [counted(meaning.oracle.n, "set")]
    if meaning.floor is not None:
        sizes.append(counted(len(scenarios_of(reading).names), "scenario"))
    if meaning.floor is None or len(grid.axes) == 2:
        sizes.append(counted(len(grid.axes["item"].names), "item"))
    extras = [f"{role}s" for role in ("cost", "weight") if role in grid.attributes]
    if extras:
        sizes.append(f"with {' and '.join(extras)}")
    return f"{kind}: {', '.join(sizes)}"


def _on_the_table(tally: Tally) -> Iterator[str]:
    """Yield the notes on one file."""
    layout = tally.layout
    if layout.table.encoding_guessed:
        yield "not UTF-8, so read as Western European (if names look wrong, give --encoding)"
    if layout.table.sheet is not None:
        yield f"from the sheet {quoted(layout.table.sheet)}"
    yield from _on_the_frame(layout)
    yield from _on_the_roles(tally)
    yield from _on_the_names(tally)
    yield from _on_the_numbers(tally)


def _on_the_frame(layout: Layout) -> Iterator[str]:
    skipped = [cells for cells in layout.table.first_cells[: layout.top] if not layout.is_p_median]
    count = len(layout.rows_with("title")) if layout.shape == "matrix" else len(skipped)
    if count > 0:
        first = next(cell.strip() for cell in skipped[0] if cell.strip())
        yield f"{counted(count, 'row')} above the table skipped ({quoted(first)})"
    if layout.header_basis != "said":
        if layout.titles:
            yield f"row {layout.top_row} taken as the header"
        else:
            yield f"no header: row {layout.top_row} taken as data"
    if layout.shape == "matrix":
        yield from _on_the_frame_of_matrix(layout)


def _on_the_frame_of_matrix(layout: Layout) -> Iterator[str]:
    names = layout.column("names")
    if names is None:
        yield "no column of names: the rows are numbered from 1"
        numbers = [row.number for row in layout.rows if row.role != "title"]
        gaps = numbers[-1] - numbers[0] + 1 - len(numbers)
        if gaps > 0:
            yield f"{counted(gaps, 'empty row')} not counted as {layout.down}s"
    elif layout.names_basis != "said" and not layout.table.index:
        if not any(map(is_text, layout.sample(names))):
            yield f"the numbers in column {names.number + 1} taken as the names"
        elif any(column.role != "empty" for column in layout.columns[: names.number]):
            yield f"column {names.number + 1} taken as the names"
    if layout.across == "set":
        yield "a column for each set"


def _on_the_roles(tally: Tally) -> Iterator[str]:
    layout = tally.layout
    words = {"names": "name", "from": "first end", "to": "second end"}
    roles = []
    for line in (*layout.columns, *layout.rows):
        is_data = layout.shape == "matrix" and line.role in (*KEYS, "names")
        has_role = line.role in ROLES or line.role in words
        says_it_itself = keyword(line.label) == line.role or words_of(line.label) == (line.role,)
        if has_role and not (is_data or says_it_itself or layout.is_p_median):
            roles.append(f"{quoted(line.label.strip())} is the {words.get(line.role, line.role)}")
    if roles:
        yield ", ".join(roles)
    for column in layout.columns_with("index"):
        yield f"the row numbers in column {column.number + 1} ignored"
    unused = [column.label for column in layout.columns_with("unused")]
    if unused:
        yield f"{some('column', [label.removeprefix('column ') for label in unused])} ignored"

    left_out = {
        "column": [column.label for column in layout.columns_with("ignored")],
        "row": [row.label for row in layout.rows_with("ignored")],
    }
    for name, noun in tally.left_out:
        left_out.setdefault(noun, []).append(name)
    for noun, names in left_out.items():
        if names:
            labels = [name.removeprefix("row ") for name in names]
            yield f"{some(noun, labels)} left out, as asked"


def _on_the_names(tally: Tally) -> Iterator[str]:
    if tally.layout.table.index is None:  # In a DataFrame, nothing has changed a typed name.
        for kind, cell in (("numbers", tally.stored_name), ("dates", tally.dated_name)):
            if cell is not None:
                yield f"some names are stored as {kind} ({quoted(cell.text)} in row {cell.row})"
    if tally.names_filled_in:
        yield f"{counted(tally.names_filled_in, 'missing name')} taken from the row above"
    if tally.same_names is not None:
        one, other = tally.same_names
        yield f"{quoted(one)} and {quoted(other)} taken as one name"


def _on_the_numbers(tally: Tally) -> Iterator[str]:
    layout = tally.layout
    if tally.repeats and layout.shape == "network":
        which = "last" if layout.is_p_median else "least"
        yield f"{counted(tally.repeats, 'edge')} given again, and the {which} length taken"
    elif tally.repeats:
        yield f"{counted(tally.repeats, 'repeated row')} counted once"
    if tally.ticks:
        yield ", ".join(f"{quoted(mark)} read as {tick(mark)}" for mark in tally.ticks)
    if tally.no_values:
        meant = "out of reach" if layout.options.expects_losses else "empty"
        yield f"the {some('text', list(tally.no_values))} read as {meant}"
    if tally.duration is not None:
        value = show(float(minutes(tally.duration, tally.layout.durations) or 0))
        yield f"durations read as minutes ({tally.duration} is {value})"
    if tally.unit is not None:
        yield f"the numbers are in {quoted(tally.unit)}"
    if tally.thousands is not None:
        text = tally.thousands.text
        decimal = "point" if "," in text else "comma"
        whole = text.replace(",", "").replace(".", "")
        yield f"{text} read as {whole}, as other numbers have a decimal {decimal}"
    if tally.guessed_decimal is not None and "," in tally.guessed_decimal.text:
        text = tally.guessed_decimal.text
        yield f"{text} read as {float(text.replace(',', '.')):g}"
    if tally.spare_weights:
        yield f"{counted(tally.spare_weights, 'weight')} not used, as nothing has that name"


def _on_the_grid(reading: Reading) -> Iterator[str]:
    layout = reading.layout
    grid = reading.grid
    if grid.map is not None:
        yield "great-circle distances in km" if grid.map.on_globe else "straight-line distances"
        if reading.options.exact:
            yield "the distances computed in floats"
    if layout.shape == "network":
        edges = counted(reading.tally.records - reading.tally.repeats, "two-way edge")
        lengths = "" if layout.column("distance") else " of length 1"
        yield f"shortest paths along {edges}{lengths}"
    if reading.options.symmetric:
        yield "each distance holds both ways"
    empty = int((~grid.given).sum())
    if empty and layout.shape == "network":
        yield f"{counted(empty // 2, 'pair')} with no path between them"
    elif empty and layout.shape == "matrix":
        meant = "read as 0" if layout.measure == "probability" else "taken as no help at all"
        yield f"{counted(empty, 'empty cell')} {meant}"


def _on_odd_names(reading: Reading) -> Iterator[str]:
    for noun, names in reading.grid.names.items():
        twins = lookalikes(names)
        if twins is not None:
            yield f"{quoted(twins[0])} and {quoted(twins[1])} taken as different {noun}s"
        labelled = [name for name in names if summary_named(name)]
        if labelled and not reading.options.keep.has(labelled[-1], noun):
            yield f"{quoted(labelled[-1])} taken as one of the {noun}s"


def _on_the_meaning(reading: Reading, meaning: Meaning) -> Iterator[str]:
    options = reading.options
    has_numbers = reading.layout.measure is not None and meaning.radius is None
    if meaning.radius is not None:
        radius = show(float(meaning.radius), 12)
        yield f"{counted(meaning.pairs_within, 'pair')} within the radius {radius}"
    if meaning.floor is None:
        if options.probability is not None:
            p = options.probability if options.exact else float(options.probability)
            yield f"probability {show(p)} on every pair"
        elif not has_numbers:
            yield "probability 1 on every pair (--probability sets it)"
        return

    if "scenario" not in reading.grid.axes:
        yield "each item is a scenario, as if one were drawn at random"
    for name in reading.grid.sets:
        if fold(name) == "none":
            yield f"{quoted(name)} taken as a set; for nothing chosen, write {NOTHING}"
    if reading.layout.measure is None:
        yield "no value column: each row is worth 1"
    yield from _on_the_floor(meaning.floor, options.minimize)
    attributes = reading.grid.attributes
    if "weight" in attributes and len(reading.grid.axes) == 1:
        yield "the scenarios are as likely as their weights say"
    elif "probability" not in attributes:
        yield "all scenarios equally likely"
    elif options.exact and sum(attributes["probability"], Fraction(0)) != 1:
        yield "probabilities scaled to sum to exactly 1"


def _on_the_floor(floor: Floor, minimize: bool) -> Iterator[str]:
    if floor.is_made_up:
        yield "no value for choosing nothing, so the worst on offer stands in"
    elif floor.baseline is not None and floor.stated.all():
        yield f"--baseline not used, as {NOTHING} gives every value"
    elif floor.baseline is not None:
        yield f"{show(float(floor.baseline), 12)} with nothing chosen"
    if floor.negatives_read_as_0:
        yield (
            f"{counted(floor.negatives_read_as_0, 'negative value')} read as 0, which is the value "
            f"with nothing chosen unless a {NOTHING} row or --baseline gives a lower one"
        )
    if floor.offers_below:
        source = NOTHING if floor.baseline is None else "the baseline"
        worse, moved = ("above", "lowered") if minimize else ("below", "raised")
        yield f"{counted(floor.offers_below, 'value')} {worse} that of {source} {moved} to it"
