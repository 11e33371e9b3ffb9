"""This module writes a trace as one self-contained HTML page, with a slider over its steps.

The page is `assets/report.html`, with its style, its script and the run's data filled in. The data
are JSON. Names reach the page only that way, and the script writes them as text, never as HTML.

The page shows an iteration in three steps: the pick, the score and the cut. A step has a name such
as "4-cut". The data call the master's bound its *hope*, and the other bound the *best* score. For
rewards these are UB and LB, and for losses they are the other way round.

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
from cvarsub.display.figures import canvas
from cvarsub.errors import InputError
from cvarsub.inputs.numerals import show
from cvarsub.methods import families
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import Problem, Selection
from cvarsub.result import Result

MOST_SELECTIONS = 200
"""With more feasible selections than this, the page has no room to draw them, and shows only the
bounds and the cuts."""


def report(result: Result, *, rounds: bool = False, printed: str = "", **texts: str) -> str:
    """Return the page for a run of Algorithm 1.

    With `rounds`, the page calls an iteration a round, as the book does. `printed` names the step
    to show on paper, which is otherwise the one on the screen.
    `texts` may give a `title` and a `question` of the caller's own.
    """
    # `|` joins two dicts, and where both have a key the caller's text prevails.
    contents = _data(result) | {"rounds": rounds, "printed": printed} | texts
    data = json.dumps(contents, separators=(",", ":"), allow_nan=False)
    fillings = {
        # A name such as </script> would end the element that holds the data, so < is escaped.
        "DATA": data.replace("<", "\\u003c"),
        "STYLE": _asset("report.css"),
        "COLOURS": canvas.css_colours(),
        "SCRIPT": _asset("chart.js") + _asset("report.js"),
    }

    def filling_for(gap: re.Match[str]) -> str:
        name = gap[1]  # This is the word between the two @ signs.
        return fillings[name]

    # We fill every gap in one pass, so that a set named @STYLE@ is not taken for a gap.
    return re.sub("@(DATA|STYLE|COLOURS|SCRIPT)@", filling_for, _asset("report.html"))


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
    question = f"Choose {rules}, for {words.goal(instance)}: {meaning}."
    for assumption in instance.assumed:
        question += f" Assumed: {assumption.what} {assumption.otherwise}"
    return {
        "title": f"Algorithm 1 on {instance.title or 'your instance'}",
        "question": question,
        "minimize": instance.minimize,
        "outcome": _outcome(result),
        "names": instance.names,
        "selections": _scored(result, selections),
        "iterations": _iterations(result, selections),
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


def _iterations(result: Result, selections: Sequence[Selection]) -> list[dict[str, Any]]:
    """Return the data of each iteration, with the ceilings that stand once its cuts are added."""
    if not result.steps:
        return []
    minimize = result.instance.minimize
    # With losses a cut is a floor, so the tightest is the highest.
    tightest = max if minimize else min
    loosest = min if minimize else max
    hopes = [step.lower_bound if minimize else step.upper_bound for step in result.steps]
    ceilings = dict.fromkeys(selections, hopes[0])
    iterations = []
    for index, step in enumerate(result.steps):
        for cut in step.cuts:
            ceilings = {x: tightest(old, cut.at(x)) for x, old in ceilings.items()}
        if index + 1 < len(hopes):
            hope_after = hopes[index + 1]
        else:  # The run was stopped, or has ended, before the master could read any new cuts.
            hope_after = loosest(ceilings.values(), default=hopes[index])
        iteration = {
            "pick": sorted(step.selection),
            "psi": _number(step.psi),
            "cvar": _number(step.cvar),
            "best": _number(step.upper_bound if minimize else step.lower_bound),
            "hope": _number(hopes[index]),
            "cuts": [_cut(cut) for cut in step.cuts],
            "ceilings": [float(ceiling) for ceiling in ceilings.values()],
            "hopeAfter": _number(hope_after),
        }
        iterations.append(iteration)
    return iterations


def _cut(cut: Cut) -> dict[str, Any]:
    """Return a cut's name, with the paper's number if it has one, and the parts of its formula."""
    name = cut.family.replace("lshaped", "L-shaped")
    label = f"cut: {name}"
    if cut.family in families.LABELS:
        label = f"{name} cut {families.label(cut.family)}"
    terms = [
        [j, show(cut.coefficients[j], digits=words.CUT_DIGITS)] for j in sorted(cut.coefficients)
    ]
    return {"label": label, "constant": show(cut.constant, digits=words.CUT_DIGITS), "terms": terms}


def _number(number: Number) -> dict[str, Any]:
    """Return a number twice: as a float to draw, and as text to print, which may be a fraction."""
    return {"value": float(number), "text": show(number)}
