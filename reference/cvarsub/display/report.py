"""This module writes a trace as one self-contained HTML page, with a slider over the iterations.

The page is `assets/report.html`, with its style, its script and the run's data filled in. The data
are JSON. Names reach the page only that way, and the script writes them as text, never as HTML.

Words from other files:

- A *set* is one thing that can be chosen, which the book calls a site. It is not a Python set.
- A `Result` is the answer of one run. Each of its `steps` is an `Iteration` of Algorithm 1.
- A `Sign` says whether the data are rewards or losses. `sign(value)` negates only for losses.
- `show` writes a number as text for a person. It prints nothing.
"""

import json
import re
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

from cvarsub.display import words
from cvarsub.errors import InputError
from cvarsub.inputs.numerals import show
from cvarsub.methods import families
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.cuts import Cut
from cvarsub.paper.dcg import Iteration
from cvarsub.paper.problem import Problem, Selection
from cvarsub.result import Result

MOST_SELECTIONS = 200
"""With more feasible selections than this, the page has no room to draw them, and shows only the
bounds and the cuts."""


def report(result: Result, **texts: str) -> str:
    """Return the page for a run of Algorithm 1.

    `texts` may give a `title` and a `question` of the caller's own.
    """
    # `|` joins two dicts, and where both have a key the caller's text prevails.
    data = json.dumps(_data(result) | texts, separators=(",", ":"), allow_nan=False)
    fillings = {
        # A name such as </script> would end the element that holds the data, so < is escaped.
        "DATA": data.replace("<", "\\u003c"),
        "STYLE": _asset("report.css"),
        "SCRIPT": _asset("report.js"),
    }

    def filling_for(gap: re.Match[str]) -> str:
        name = gap[1]  # This is the word between the two @ signs.
        return fillings[name]

    # We fill every gap in one pass, so that a set named @STYLE@ is not taken for a gap.
    return re.sub("@(DATA|STYLE|SCRIPT)@", filling_for, _asset("report.html"))


def _asset(name: str) -> str:
    """Read one of the files that come with the package, in the folder `assets`."""
    path = files("cvarsub.display") / "assets" / name
    return path.read_text(encoding="utf-8")


def _data(result: Result) -> dict[str, Any]:
    """Return all that the page's script needs to know of the run."""
    instance = result.instance
    problem = result.problem
    selections = _selections_to_draw(problem)
    rules = words.rules(instance, problem.feasible.constraints)
    meaning = words.meaning(instance, problem.alpha)
    return {
        "title": f"Algorithm 1 on {instance.title or 'your instance'}",
        "question": f"Choose {rules}, for {words.goal(instance)}: {meaning}.",
        "minimize": instance.minimize,
        "outcome": _outcome(result),
        "names": instance.names,
        "selections": _scored(result, selections),
        "steps": [_step(step, selections) for step in result.steps],
    }


def _selections_to_draw(problem: Problem) -> Sequence[Selection]:
    """Return every feasible selection, or none if there are too many to draw."""
    try:
        return problem.feasible.selections(limit=MOST_SELECTIONS)
    except InputError:  # This is how the feasible set says that it has more than the limit.
        return []


def _scored(result: Result, selections: Sequence[Selection]) -> list[dict[str, Any]]:
    """Give each selection its true CVaR. We do not sort them: that would give the answer away."""
    if not selections:
        return []
    oracle = result.problem.oracle
    values = oracle.cvar_batch(selections, result.alpha)
    scored = []
    for selection, value in zip(selections, values, strict=True):
        cvar = result.instance.sign(value)
        scored.append({"sets": sorted(selection), "cvar": float(cvar)})
    return scored


def _outcome(result: Result) -> str:
    """Say how the run ended, and what it found."""
    outcome = f"Status: {words.status(result.status)}."
    if result.indices is not None and result.cvar is not None:
        best = words.braces(result.instance, frozenset(result.indices))
        outcome += f" The best selection found is {best}, with CVaR {show(result.cvar)}."
    return outcome


def _step(step: Iteration, selections: Sequence[Selection]) -> dict[str, Any]:
    """Return the data of one iteration."""
    return {
        "pick": sorted(step.selection),
        "psi": _number(step.psi),
        "cvar": _number(step.cvar),
        "lb": _number(step.lower_bound),
        "ub": _number(step.upper_bound),
        "cuts": [_cut(cut, selections) for cut in step.cuts],
    }


def _cut(cut: Cut, selections: Sequence[Selection]) -> dict[str, Any]:
    """Return the data of one cut: its formula, and its height at each selection that is drawn."""
    terms = [
        [j, show(cut.coefficients[j], digits=words.CUT_DIGITS)] for j in sorted(cut.coefficients)
    ]
    return {
        "label": families.label(cut.family),
        "constant": show(cut.constant, digits=words.CUT_DIGITS),
        "terms": terms,
        "at": [float(cut.at(selection)) for selection in selections],
    }


def _number(number: Number) -> dict[str, Any]:
    """Return a number twice: as a float to draw, and as text to print, which may be a fraction."""
    return {"value": float(number), "text": show(number)}
