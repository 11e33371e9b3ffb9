"""Keep the addresses of pages that have moved. `moved.toml` says where each of them went.

At an old address we leave a small page of links, with a script that follows the right one.
"""

import shutil
import tomllib
from html import escape
from pathlib import Path

_FORWARDING_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex">
<title>This page has moved</title>
</head>
<body class="moved">
<p>This page has moved to <a class="page" href="{page}">{page}</a>.</p>
<ul>{sections}</ul>
<script>
const section = document.getElementById(location.hash.slice(1));
location.replace(section ? section.href : document.querySelector(".page").href + location.hash);
</script>
</body>
</html>
"""


def leave_forwarding_pages(site: Path) -> None:
    """Write a page at each old address, and copy each chapter's notebook to its old name."""
    moves = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    for old, move in moves.items():
        links = [_link(anchor, address) for anchor, address in move["sections"].items()]
        page = _FORWARDING_PAGE.format(page=f"{move['to']}.html", sections="".join(links))
        (site / f"{old}.html").write_text(page, "utf-8")
        notebook = site / f"{move['to']}.ipynb"
        if notebook.exists():  # A build of only some pages may have left it out.
            shutil.copyfile(notebook, site / f"{old}.ipynb")


def _link(anchor: str, address: str) -> str:
    """Return a list item that leads from a section's old anchor to its new address."""
    words = anchor.replace("-", " ")
    return f'<li><a id="{escape(anchor)}" href="{escape(address)}">{escape(words)}</a></li>'
