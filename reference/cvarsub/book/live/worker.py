"""Where Python takes over from worker.js, in the browser's background thread (its *worker*)."""

import json
import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any

from cvarsub.book.live.imports import OnDemand
from cvarsub.solvers import highs
from cvarsub.solvers.files import Tick


def start(
    modules: list[str],
    optional: list[str],
    download: Callable[[str], Any],
    solve: Callable[[str, str], str],
    echo: Callable[[str], None],
) -> Callable[[str], str]:
    """Set Python up, and return the function that answers the page's requests.

    The arguments come from JavaScript. `download` fetches one of the libraries named in `modules`.
    We can do without those that are also in `optional`. `solve` runs the browser's HiGHS on an LP
    file, and `echo` shows text on the page.
    """

    def engine(text: str, options: Mapping[str, Any], tick: Tick) -> highs.Answer:
        """Stand in for highspy. The browser's HiGHS runs to its end, so nothing calls `tick`."""
        status, values = json.loads(solve(text, json.dumps(options)))
        return status, values

    def answer(text: str) -> str:
        """Pass a request, in JSON, to the module that its key "to" names. Reply in JSON."""
        request = json.loads(text)
        name = request.pop("to")
        module = import_module(f"cvarsub.book.live.{name}")
        return json.dumps(module.run(echo, **request))

    sys.meta_path.append(OnDemand(modules, optional, download))
    highs.engine = engine
    return answer
