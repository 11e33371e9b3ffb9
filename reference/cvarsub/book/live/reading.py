"""Tell the page solve.html how the reader's file is read. `solving` then answers its question.

Both get the same `files` and `keywords` from the page. A file has a `name`, and its `content` in
base 64. Its key is `source` for the table itself, and `weights` or `sites` for a second file. The
`keywords` are the other keywords of `cvarsub.load`. They name a second file only to pick one of its
worksheets, as FILE#SHEET.
"""

import base64
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import chdir, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any, TypeAlias

from cvarsub.errors import InputError
from cvarsub.inputs.advice import Advice, Assumption, Blank, ReadingError
from cvarsub.inputs.instance import Instance
from cvarsub.inputs.preview import Preview, preview
from cvarsub.inputs.sources import BUILT_IN

Files: TypeAlias = Mapping[str, Mapping[str, str]]

_CORNER_HEIGHT = 12
_CORNER_WIDTH = 10

_MOST_LINES = 2_000
"""The page lists this many rows and columns by name. A longer menu would be of no use."""


def run(echo: Callable[[str], None], files: Files, keywords: dict[str, Any]) -> dict[str, Any]:
    """Return the corner of the table, and either what was `understood` or why there is a `stop`."""
    try:
        with on_disk(files) as (source, second_files):
            keywords = second_files | keywords
            seen = preview(source, height=_CORNER_HEIGHT, width=_CORNER_WIDTH, **keywords)
    except InputError as error:
        seen = Preview(error=error)
    columns = seen.layout.columns if seen.layout else ()
    rows = (seen.layout.rows if seen.layout else ()) or seen.corner.rows
    return {
        "corner": asdict(seen.corner),
        "columns": [line.label for line in columns[:_MOST_LINES]],
        "rows": [line.label for line in rows if line.role != "header"][:_MOST_LINES],
        "understood": understood(seen.instance) if seen.instance else None,
        "stop": None if seen.instance else _stop(seen, keywords),
    }


@contextmanager
def on_disk(files: Files) -> Iterator[tuple[str, dict[str, Any]]]:
    """Work in a new folder with these files. Give the table's path, and the others' by keyword."""
    contents: dict[str, str] = {}
    paths = {}
    for keyword, file in files.items():
        path = _as_typed(file["name"])
        if contents.setdefault(path, file["content"]) != file["content"]:
            raise InputError(f"two different files are called {path}; rename one of them")
        paths[keyword] = path
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for path, content in contents.items():
            Path(path).write_bytes(base64.b64decode(content))
        source = paths.pop("source")
        yield source, paths


def _as_typed(name: str) -> str:
    """Return a path to the file that a command cannot take for an option or a built-in name."""
    name = Path(name).name
    return f"./{name}" if name.startswith("-") or name in BUILT_IN else name


def understood(instance: Instance) -> dict[str, Any]:
    """Return the question that the data ask, in the user's names, and all that was assumed."""
    groups = vars(instance.question) if instance.question else {}
    return {
        "description": f"{instance.title}, {instance.description}",
        "question": {part: str(group) for part, group in groups.items() if group},
        "minimize": instance.minimize,
        "hasCosts": bool(instance.costs),
        "assumed": [_offer(assumption) for assumption in instance.assumed],
    }


def _stop(seen: Preview, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Return why the reading has stopped, and the ways on."""
    if keywords.get("radius") == "":  # The reader has asked for a range, and is yet to type it.
        return {"cause": "Type how far a site reaches, in the box below.", "advice": []}
    cause = seen.error.cause if isinstance(seen.error, ReadingError) else str(seen.error)
    return {"cause": cause, "advice": [_offer(advice) for advice in seen.advice]}


def _offer(other: Advice | Assumption) -> dict[str, Any]:
    """Return another reading. A value that the user must fill in becomes None."""
    return {"what": other.what, "keywords": _without_blanks(other.keywords)}


def _without_blanks(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _without_blanks(inner) for key, inner in value.items()}
    return None if isinstance(value, Blank) else value
