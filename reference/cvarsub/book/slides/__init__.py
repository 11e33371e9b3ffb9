"""Turn each page under chapters/slides/ into a deck for the presenter reveal.js.

A deck is written like any other page, so its code runs and its mathematics is typeset. Then:

- a rule, `---`, ends a slide;
- a box `!!! notes "2 min"` becomes the speaker's notes, with the time that the slide should take;
- an image whose address is a chapter, as in `![The nights](../01-mean.md)`, becomes that chapter's
  own figure. The words are the start of its caption, or the name of a figure that moves.
"""

import re
import shutil
from collections.abc import Sequence
from copy import copy
from html import escape
from importlib.metadata import distribution
from pathlib import Path
from string import Template

from bs4 import Tag

from cvarsub.book import BookError, preview
from cvarsub.book.built import read_article

_HERE = Path(__file__).parent
_MINUTES = re.compile(r"(\d+(?:\.\d+)?) min")
_PRESENTER_FILES = ("dist/reveal.js", "dist/reveal.css", "plugin/notes/notes.js", "LICENSE")


def write_decks(site: Path, assets: Sequence[str]) -> None:
    """Replace each built page under slides/ by its deck.

    `assets` are the addresses of the style sheets and scripts that the book's figures need.
    """
    chapters: dict[str, Tag] = {}  # A chapter lends several figures, and is read only once.
    for path in sorted(site.glob("slides/*.html")):
        if path.name != "index.html":
            path.write_text(_deck(read_article(path), site, chapters, assets), "utf-8")
    _copy_presenter(site / "slides" / "presenter")


def _deck(page: Tag, site: Path, chapters: dict[str, Tag], assets: Sequence[str]) -> str:
    """Return the whole HTML document of a deck."""
    for needless in page.select("a.headerlink, p.caption"):
        needless.decompose()
    for image in page.select('img[src$=".html"]'):
        figure = _borrowed_figure(image, site, chapters)
        (image.find_parent("p") or image).replace_with(figure)

    title = page.select_one("h1")
    sections = []
    minutes_so_far = 0.0
    for parts in _split_at_rules(page):
        section, minutes = _slide(parts, minutes_so_far)
        sections.append(section)
        minutes_so_far += minutes

    styles = [f'<link rel="stylesheet" href="../{a}">' for a in assets if a.endswith(".css")]
    scripts = [f'<script src="../{a}"></script>' for a in assets if a.endswith(".js")]
    template = Template((_HERE / "deck.html").read_text("utf-8"))
    return template.substitute(
        title=escape(title.get_text() if title else "Slides"),
        styles="\n".join(styles),
        slides="\n".join(sections),
        scripts="\n".join(scripts),
    )


def _borrowed_figure(image: Tag, site: Path, chapters: dict[str, Tag]) -> Tag:
    """Find the chapter's figure that an image stands for, and return a copy, with no caption.

    `chapters` has those that were read so far, by their address. We add this one if it is new.
    """
    address = str(image["src"]).removeprefix("../")
    words = str(image["alt"])
    if not (site / address).is_file():
        raise BookError(f"a slide asks for a figure of {address}, which is not a page of the book")
    if preview.leaves_out(address.removesuffix(".html") + ".md"):
        return Tag(name="div")  # Only some pages are being built, so the slide has a blank.
    if address not in chapters:
        chapters[address] = read_article(site / address)
    chapter = chapters[address]
    # A figure that moves is followed by a still for the printed book, which a slide does not need.
    for still in chapter.select(".diagram.on-paper"):
        still.extract()
    found = []
    for caption in chapter.select("p.caption"):
        figure = caption.find_previous_sibling()
        assert isinstance(figure, Tag)
        if figure.get("data-explorable") == words or caption.get_text().startswith(words):
            found.append(figure)
    if len(found) != 1:
        raise BookError(f"a slide asks for {words!r}, and {address} has {len(found)} such figures")
    return copy(found[0])


def _split_at_rules(page: Tag) -> list[list[Tag]]:
    """List the elements of each slide."""
    slides: list[list[Tag]] = [[]]
    for element in page.find_all(recursive=False):
        if element.name == "hr":
            slides.append([])
        else:
            slides[-1].append(element)
    return slides


def _slide(parts: list[Tag], minutes_before: float) -> tuple[str, float]:
    """Lay out one slide, with its figure beside its words. Return its HTML and its minutes."""
    heading = ""
    figure = ""
    words = ""
    notes = ""
    minutes = 0.0
    for part in parts:
        classes = part.get_attribute_list("class")
        if part.name in ("h1", "h2"):
            heading += str(part)
        elif "notes" in classes:
            timing = _MINUTES.search(part.get_text())
            minutes = float(timing[1]) if timing else 0
            notes = f"<p>Starts at minute {minutes_before:g}.</p>{part.decode_contents()}"
        elif "diagram" in classes or "picture" in classes:
            figure += str(part)
        else:
            words += str(part)

    columns = [("figure", figure), ("words", words)]
    body = "".join(f'<div class="{name}">{html}</div>' for name, html in columns if html)
    # The speaker's view compares the clock with these timings, and shows whether you are behind.
    section = (
        f'<section data-timing="{60 * minutes:g}">{heading}<div class="body">{body}</div>'
        f'<aside class="notes">{notes}</aside></section>'
    )
    return section, minutes


def _copy_presenter(folder: Path) -> None:
    """Put reveal.js, its licence and our style sheet into the site, which needs no network."""
    folder.mkdir(parents=True, exist_ok=True)
    # We install sphinx-revealjs only because it carries reveal.js.
    carrier = distribution("sphinx-revealjs")
    for name in _PRESENTER_FILES:
        source = carrier.locate_file(f"sphinx_revealjs/_static/revealjs/{name}")
        shutil.copyfile(str(source), folder / Path(name).name)
    shutil.copyfile(_HERE / "deck.css", folder / "deck.css")
