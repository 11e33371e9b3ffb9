"""Build only some pages of the book, so that a writer need not wait for the rest.

The variable CVARSUB_PAGES names the pages to build, as in `05-master,manual/commands`. Every other
page is replaced by a *stand-in*, which has no code to run. So the navigation stays whole.
"""

import os
import re
from collections.abc import Collection

from cvarsub.book import BookError, mathml

_TITLE = re.compile(r"^# .*", re.MULTILINE)


def wanted() -> set[str]:
    """Return the file names of the pages that CVARSUB_PAGES asks for. No name means every page."""
    names = os.environ.get("CVARSUB_PAGES", "").replace(",", " ").split()
    return {name.removeprefix("chapters/").removesuffix(".md") + ".md" for name in names}


def check(pages: Collection[str]) -> None:
    """Raise an error if a page is wanted that is not among the book's `pages`."""
    unknown = sorted(wanted().difference(pages))
    if unknown:
        raise BookError(
            f"CVARSUB_PAGES: there is no page {', '.join(unknown)}. "
            f"The pages are {', '.join(sorted(pages))}"
        )


def leaves_out(page: str) -> bool:
    """Say whether the page with this file name is to be replaced by a stand-in."""
    names = wanted()
    return bool(names) and page not in names


def stand_in(markdown: str) -> str:
    """Reduce a page to its title, and the anchors by which other pages link to its equations."""
    title = _TITLE.search(markdown)
    heading = title[0] if title else ""
    note = "This page was not built, because `CVARSUB_PAGES` does not name it."
    return f"{heading}\n\n{note}\n\n{mathml.anchors(markdown)}\n"
