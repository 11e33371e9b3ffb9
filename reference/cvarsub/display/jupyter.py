"""This module shows results in a notebook: as tables, as formulas, and as the step-through page.

Each public function but `register` takes one of our objects, and returns the HTML for it.

Words from other files:

- A `Result` is the answer of one run, and a `Frontier` has such a *point* for each k and α.
- An `Evaluation` is the risk of one selection.
- A `Floor` is a cut on losses, which bounds ψ from below.
- `show` writes a number as text for a person. It prints nothing.
"""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any, TypeAlias

from cvarsub.display import summary, words
from cvarsub.display.report import report
from cvarsub.inputs.instance import Instance
from cvarsub.inputs.numerals import show
from cvarsub.inputs.sign import Floor
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.cuts import Cut
from cvarsub.paper.risk import Distribution
from cvarsub.result import Evaluation, Frontier, Result

Value: TypeAlias = str | Number | None
"""This is what a cell of a table shows. None means that it is not known."""

MOST = 30
"""At most this many rows of a distribution, or terms of a cut, are shown: about one screen."""


def register(ipython: Any) -> None:
    """Teach IPython our types. They stay plain dataclasses, which know nothing of displays."""
    html = ipython.display_formatter.formatters["text/html"]
    html.for_type(Result, result)
    html.for_type(Frontier, frontier)
    html.for_type(Evaluation, evaluation)
    html.for_type(Distribution, distribution)
    html.for_type(Cut, one_cut)
    # `cvarsub.cut` returns a list of cuts. We take over lists only if nobody else has.
    for kind in (list, tuple):
        if kind not in html:
            html.for_type(kind, cuts)


def result(run: Result) -> str:
    """Show the answer and its bounds, and the step-through if the run has Algorithm 1's steps."""
    facts: list[tuple[str, Value]] = [
        ("status", words.status(run.status)),
        ("method", run.method),
        *_risk(run).items(),
        ("lower bound", run.lower_bound),
        ("upper bound", run.upper_bound),
    ]
    facts += _assumed(run.instance)
    for note in run.notes:
        facts.append(("note", note))
    if run.best_mean_proved is False:
        facts.append(("not proved", summary.BEST_MEAN))
    table = _table_of_facts(facts)
    if not run.steps:
        return table
    return (
        f'{table}<iframe title="Algorithm 1, step by step" sandbox="allow-scripts" '
        f'style="width: 100%; height: 36rem; border: 0" srcdoc="{escape(report(run))}"></iframe>'
    )


def frontier(points: Frontier) -> str:
    """Show a row for each point, and then the points' notes."""
    rows: list[str] = []
    for point in points:
        columns = {"k": point.k, **_risk(point), "status": point.status}
        # The first point also supplies the titles of the columns.
        if not rows:
            rows.append(_row("th", columns.keys()))
        rows.append(_row("td", columns.values()))
    notes = [("note", note) for note in summary.distinct_notes(points)]
    return _table(rows) + _table_of_facts(_assumed(points.instance) + notes)


def evaluation(risk: Evaluation) -> str:
    """Show the risk of one selection, and its distribution if that is known."""
    html = _table_of_facts([*_risk(risk).items(), *_assumed(risk.instance)])
    if risk.distribution is not None:
        html += distribution(risk.distribution)
    return html


def _assumed(instance: Instance) -> list[tuple[str, str]]:
    """Return a fact for each assumption, with the keywords of `load` for the other reading."""
    facts = []
    for assumption in instance.assumed:
        keywords = ", ".join(f"{name}={value!r}" for name, value in assumption.keywords.items())
        facts.append(("assumed", f"{assumption.what} If not, load with {keywords}"))
    return facts


def distribution(z: Distribution) -> str:
    """Show each value, with its probability and the running total. A long list loses its middle."""
    rows: list[list[Value]] = []
    for (value, probability), (_, total) in zip(z, z.cdf(), strict=True):
        rows.append([value, probability, total])
    if len(rows) > MOST:
        half = MOST // 2
        # Assigning to a slice replaces all those rows by this one.
        rows[half:-half] = [[f"… {len(rows) - MOST:,} more", "", ""]]
    header = _row("th", ["value", "probability", "this or less"])
    body = [_row("td", row) for row in rows]
    return _table([header, *body])


def one_cut(cut: Cut) -> str | None:
    """Show a cut as a formula."""
    return cuts([cut])


def cuts(items: Sequence[object]) -> str | None:
    """Show each cut as a formula. For any other list return None, which leaves it to IPython."""
    if not items:
        return None
    rows = []
    for item in items:
        if not isinstance(item, Cut):
            return None
        family = _cell("th", item.family)
        rows.append(f"<tr>{family}<td style='text-align: left'>{_formula(item)}</td></tr>")
    return _table(rows)


def _formula(cut: Cut) -> str:
    """Write a cut in HTML. A cut knows no names, so its variables go by their positions."""
    terms = []
    for j in sorted(cut.coefficients)[:MOST]:
        sign, size = words.sign_and_size(cut.coefficients[j])
        terms.append(f" {sign} {show(size, digits=words.CUT_DIGITS)}&nbsp;<i>x</i><sub>{j:d}</sub>")
    hidden = len(cut.coefficients) - len(terms)
    if hidden:
        terms.append(f" + … {hidden:,} more")
    sense = "≥" if isinstance(cut, Floor) else "≤"
    return f"<i>ψ</i> {sense} {show(cut.constant, digits=words.CUT_DIGITS)}{''.join(terms)}"


def _risk(found: Result | Evaluation) -> dict[str, Value]:
    """Return a selection and its measures of risk, by their titles."""
    selection = None if found.selection is None else words.in_braces(found.selection)
    return {
        "selection": selection,
        "α": found.alpha,
        "CVaR": found.cvar,
        "VaR": found.var,
        "mean": found.expected,
    }


def _table_of_facts(facts: Iterable[tuple[str, Value]]) -> str:
    """Make a table with a title and its value in each row. Unknown values are left out."""
    rows = []
    for title, value in facts:
        if value is not None:
            rows.append(f"<tr>{_cell('th', title)}{_cell('td', value)}</tr>")
    return _table(rows)


def _table(rows: Iterable[str]) -> str:
    return f"<table>{''.join(rows)}</table>"


def _row(tag: str, values: Iterable[Value]) -> str:
    """Make a row whose cells all have this tag: `th` for titles, and `td` for data."""
    cells = [_cell(tag, value) for value in values]
    return f"<tr>{''.join(cells)}</tr>"


def _cell(tag: str, value: Value) -> str:
    if value is None:
        text = ""
    elif isinstance(value, str):
        text = value
    else:
        text = show(value)
    return f"<{tag}>{_as_plain_text(text)}</{tag}>"


def _as_plain_text(text: str) -> str:
    """Protect a text from being read as HTML, or as mathematics."""
    # Jupyter typesets what lies between two `$`, or after a backslash and a bracket. It never does
    # so across the edge of an element, so we give each such character an element of its own.
    html = escape(text)
    for character in ("$", "\\"):
        html = html.replace(character, f"<span>{character}</span>")
    return html
