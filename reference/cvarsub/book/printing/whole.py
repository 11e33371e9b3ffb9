"""Fill print.html with the pages of the book, behind a table of contents.

chapters/print.md is the title page. It ends with links to the pages that are to be printed, in a
paragraph for each part of the book. If a link has a title, that replaces its page's own.
"""

import json
import re
from html import escape
from pathlib import Path

from bs4 import BeautifulSoup, Tag

from cvarsub.book import preview
from cvarsub.book.built import read_article

_FOR_THE_SCREEN = "a.headerlink, .notebook, .workbench, .workbench-tools, script[id^=live-]"
_SAYS_NOTHING = re.compile(
    r"Run it|Recap|Check it|Exercises|Further reading|In general|The code|Chapter \d+"
)
"""These headings would only lengthen the table of contents."""


def write_whole_book(site: Path) -> None:
    """Replace the list of links in the site's print.html by the pages that they lead to."""
    path = site / "print.html"
    if preview.leaves_out("print.md"):
        return
    document = BeautifulSoup(path.read_text("utf-8"), "html.parser")
    listing = document.select_one(".printed-pages")
    assert listing is not None
    names = [_name(link) for link in listing.select("a")]
    pages = []
    for part in listing.select("p"):
        entries = ""
        for link in part.select("a"):
            page = _page(site, _name(link), names)
            if link.has_attr("title"):
                _heading(page).string = str(link["title"])
            entries += _contents_entry(page)
            pages.append(page)
        part.replace_with(BeautifulSoup(f"<ul>{entries}</ul>", "html.parser"))

    footers = "".join(_running_footer(page) for page in pages)
    listing.append(BeautifulSoup(f"<style>{footers}</style>", "html.parser"))
    listing.insert_after(*pages)
    path.write_text(str(document), "utf-8")


def _name(link: Tag) -> str:
    """Return the name of the page that a link leads to, such as 07-lifting."""
    return str(link["href"]).removesuffix(".html")


def _page(site: Path, name: str, printed: list[str]) -> Tag:
    """Read one page of the site, and make it a section whose anchors clash with no other's."""
    page = read_article(site / f"{name}.html")
    for element in page.select(_FOR_THE_SCREEN):
        element.extract()
    # Without its marks, a block gets no Run button, and a task keeps the numbers that it has.
    for block in page.select(".live, .task-numbers"):
        block.attrs = {}

    for element in page.select("[id]:not(svg *)"):
        element["id"] = f"{name}.{element['id']}"
    for link in page.select("a[href]"):
        address, _, anchor = str(link["href"]).partition("#")
        target = address.removesuffix(".html") or name
        if target in printed:
            link["href"] = f"#{target}.{anchor}" if anchor else f"#{target}"

    page.name = "section"
    # A named kind of page starts on a new sheet, and can have a footer of its own.
    page.attrs = {"class": "chapter", "id": name, "style": f"page: of-{name}"}
    return page


def _heading(page: Tag) -> Tag:
    """Return the element that holds a page's title."""
    heading = page.select_one("h1")
    assert heading is not None
    return heading


def _contents_entry(page: Tag) -> str:
    """Return a page's entry in the table of contents: its title, and its main sections."""
    sections = []
    for heading in page.select(":scope > h2[id]"):
        if not _SAYS_NOTHING.fullmatch(heading.get_text()):
            sections.append(f'<a href="#{heading["id"]}">{escape(heading.get_text())}</a>')
    title = f'<a href="#{page["id"]}">{escape(_heading(page).get_text())}</a>'
    return f"<li><strong>{title}</strong><br><small>{' · '.join(sections)}</small></li>"


def _running_footer(page: Tag) -> str:
    """Return the rule that prints a page's title at the foot of each of its sheets."""
    title = json.dumps(_heading(page).get_text(), ensure_ascii=False)
    return f"@page of-{page['id']} {{ @bottom-left {{ content: {title}; }} }}"
