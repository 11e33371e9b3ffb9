"""Do what the exercises' page needs Python for, in the browser's worker.

That is to work out the numbers of a student's *seed*, to check an answer, and to give a solution.
"""

import io
import secrets
import tempfile
from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from typing import Any

from cvarsub.course import catalog, materials, sheets
from cvarsub.errors import CvarsubError

_INSTANCES = 10**6
"""A check draws its test inputs from one of this many streams. Any large number would do."""


def run(echo: Callable[[str], None], action: str, **request: Any) -> dict[str, Any]:
    """Carry out one of the page's requests. The answer to a bad one holds only an `error`."""
    try:
        return _ACTIONS[action](**request)
    except CvarsubError as error:
        return {"error": str(error)}


def _numbers(seed: str) -> dict[str, Any]:
    """Return the numbers that this seed gives to each exercise by hand."""
    return {"numbers": {name: sheets.sheet(name, seed).numbers for name in sheets.MAKERS}}


def _solution(name: str, seed: str) -> dict[str, Any]:
    return {"text": materials.solution(catalog.find(name), seed)}


def _check(name: str, seed: str, work: dict[str, str]) -> dict[str, Any]:
    """Return the verdict on an exercise. `work` has the text of each exercise that is begun."""
    # The checks need libraries that the browser would otherwise download for every request.
    from cvarsub.course.checks import check_here

    with _folder(work) as path, chdir(path):
        # A file with another seed's numbers must fail here, as it will when it is graded.
        verdict = check_here(path, catalog.find(name), secrets.randbelow(_INSTANCES), seed)
        answer = verdict.to_dict()
        answer["html"] = ""
        if verdict.passed and name == "all-together":
            answer["html"] = _trace()
    return answer


def _trace() -> str:
    """Run the student's own solver under the trace, and return that as HTML."""
    from cvarsub.book import shell

    command = "cvarsub exercise trace"
    output = io.StringIO()
    shell.execute(command, output)
    lines = shell.lines_of(output.getvalue())
    return shell.terminal([shell.transcript(command, lines)])


@contextmanager
def _folder(work: dict[str, str]) -> Iterator[Path]:
    """Put the work in a temporary folder, for the length of the block."""
    with tempfile.TemporaryDirectory() as home:
        for name, text in work.items():
            path = Path(home, catalog.find(name).filename)
            path.write_text(text, encoding="utf-8", errors="replace")
        yield Path(home)


_ACTIONS: dict[str, Callable[..., dict[str, Any]]] = {
    "numbers": _numbers,
    "solution": _solution,
    "check": _check,
}
