"""Read the pages of the built site, from which the slides and the printed book are made."""

from pathlib import Path

from bs4 import BeautifulSoup, Tag


def read_article(path: Path) -> Tag:
    """Read a built page, and return its content without the theme's menus."""
    article = BeautifulSoup(path.read_text("utf-8"), "html.parser").select_one("article")
    assert article is not None
    return article
