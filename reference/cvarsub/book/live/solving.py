"""Solve the reader's file for the page solve.html. `reading` describes `files` and `keywords`."""

import base64
import json
from collections.abc import Callable, Mapping
from typing import Any

from cvarsub import api
from cvarsub.book.live.reading import Files, on_disk, understood
from cvarsub.display import summary, words
from cvarsub.display.figures import canvas
from cvarsub.display.figures.places import answer_figure
from cvarsub.errors import CvarsubError, InputError
from cvarsub.inputs import quoting
from cvarsub.inputs.advice import Advice
from cvarsub.inputs.numerals import show, show_in_full
from cvarsub.inputs.preview import preview
from cvarsub.paper.arithmetic import rounding
from cvarsub.result import Result

_STATUS = {
    "optimal": "Optimal: the bounds met, so no other choice is better.",
    "heuristic": "This choice is not proved to be the best.",
    "time_limit": "The time ran out before the bounds met, so a better choice may exist.",
    "interrupted": "The run was interrupted, so a better choice may exist.",
    "infeasible": "No choice meets all the limits.",
}


def run(
    echo: Callable[[str], None], files: Files, keywords: dict[str, Any], settings: dict[str, Any]
) -> dict[str, Any]:
    """Send the answer to `echo` as JSON, and then return its `picture`. Or return an `error`.

    The answer goes first because the picture may have to wait for matplotlib to be downloaded.
    The `settings` are keywords of `cvarsub.solve`.
    """
    try:
        with on_disk(files) as (source, second_files):
            keywords = second_files | keywords
            instance = preview(source, **keywords).instance
        if instance is None:
            raise InputError("The reading has stopped. Settle that first, in step 2.")
        result = api.solve(instance, **settings)
    except CvarsubError as error:
        return {"error": str(error)}
    echo(json.dumps(_answer(result) | {"command": _command(source, keywords, settings)}))
    return {"picture": _picture(result)}


def _command(source: str, keywords: Mapping[str, Any], settings: Mapping[str, Any]) -> str:
    """Write the command that asks the same question."""
    others = dict(settings)
    size = ["-k", others.pop("k")] if "k" in others else []
    options = Advice("", {**others, **keywords}).option
    return f"cvarsub solve {quoting.join(source, *size)} {options}"


def _answer(result: Result) -> dict[str, Any]:
    """Put a result into words, together with the question that it answers."""
    instance = result.instance
    meaning = words.meaning(instance, result.alpha)
    numbers = {
        f"CVaR: {meaning}": result.cvar,
        f"Mean: {words.meaning(instance, 1)}": result.expected,
    }
    status = _STATUS[result.status]
    if not _bounds_met(result):
        if result.status == "optimal":
            status = "Optimal to within the tiny gap between the bounds below."
        numbers["The best CVaR is at least"] = result.lower_bound
        numbers["The best CVaR is at most"] = result.upper_bound
    notes = list(result.notes)
    if result.best_mean_proved is False:
        notes.append(f"It is not proved {summary.BEST_MEAN}.")
    return {
        "status": status,
        "selection": result.selection,
        "numbers": [
            (name, show_in_full(value)) for name, value in numbers.items() if value is not None
        ],
        "rules": words.rules(instance, result.problem.feasible.constraints),
        "goal": f"{words.goal(instance)} at α = {show(result.alpha)}",
        "method": summary.method_of(result),
        "notes": notes,
        "understood": understood(instance),
    }


def _bounds_met(result: Result) -> bool:
    """Say whether both bounds are known, and mere rounding parts them."""
    lower = result.lower_bound
    upper = result.upper_bound
    return lower is not None and upper is not None and upper - lower <= rounding(upper)


def _picture(result: Result) -> dict[str, str] | None:
    """Return the map or the distribution as a PNG file in base 64, with a description."""
    drawn = answer_figure(result)
    if drawn is None:
        return None
    if result.instance.map is not None:
        description = "A map of the places, each with a line to the chosen site that serves it."
    else:
        tail = words.worst(result.alpha, result.instance.sign)
        description = f"How likely each outcome is with this choice. CVaR averages {tail}."
    png = base64.b64encode(canvas.render(drawn, "png")).decode()
    return {"png": png, "description": description}
