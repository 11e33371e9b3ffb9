"""Fill print.html with the pages of the book, behind a table of contents.

chapters/print.md is the title page. It ends with a list of links, which says which pages to print.
"""

import json
from html import escape
from pathlib import Path

from bs4 import BeautifulSoup, Tag

_FOR_THE_SCREEN = "a.headerlink, .notebook, .workbench, .workbench-tools, script[id^=live-]"
_IN_EVERY_CHAPTER = ("Run it", "Recap", "Check it", "Exercises", "Further reading")
"""These headings would only lengthen the table of contents."""


def write_whole_book(site: Path) -> None:
    """Replace the list of links in the site's print.html by the pages that they lead to."""
    path = site / "print.html"
    document = BeautifulSoup(path.read_text("utf-8"), "html.parser")
    listing = document.select_one(".printed-pages")
    if listing is None:  # Only some pages are being built, and this is not one of them.
        return
    names = [str(link["href"]).removesuffix(".html") for link in listing.select("a")]
    pages = [_page(site, name, names) for name in names]

    contents = "".join(_contents_entry(page) for page in pages)
    footers = "".join(_running_footer(page) for page in pages)
    listing.clear()
    listing.append(BeautifulSoup(f"<ul>{contents}</ul><style>{footers}</style>", "html.parser"))
    listing.insert_after(*pages)
    path.write_text(str(document), "utf-8")


def _page(site: Path, name: str, printed: list[str]) -> Tag:
    """Read one page of the site, and make it a section whose anchors clash with no other's."""
    html = (site / f"{name}.html").read_text("utf-8")
    page = BeautifulSoup(html, "html.parser").select_one("article")
    assert page is not None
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


def _title(page: Tag) -> str:
    heading = page.select_one("h1")
    assert heading is not None
    return heading.get_text()


def _contents_entry(page: Tag) -> str:
    """Return a page's entry in the table of contents: its title, and its main sections."""
    sections = []
    for heading in page.select(":scope > h2[id]"):
        if heading.get_text() not in _IN_EVERY_CHAPTER:
            sections.append(f'<a href="#{heading["id"]}">{escape(heading.get_text())}</a>')
    title = f'<a href="#{page["id"]}">{escape(_title(page))}</a>'
    return f"<li><strong>{title}</strong><br><small>{' · '.join(sections)}</small></li>"


def _running_footer(page: Tag) -> str:
    """Return the rule that prints a page's title at the foot of each of its sheets."""
    title = json.dumps(_title(page), ensure_ascii=False)
    return f"@page of-{page['id']} {{ @bottom-left {{ content: {title}; }} }}"
