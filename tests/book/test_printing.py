"""The book on paper. Most of these tests need CVARSUB_SITE, the folder of the built book."""

import io
import os
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SITE = Path(os.environ.get("CVARSUB_SITE", "")).resolve()
built = pytest.mark.skipif("CVARSUB_SITE" not in os.environ, reason="no built book")

# The width of the text on a sheet of A4, in pixels.
SHEET = {"width": 657, "height": 980}
TOO_WIDE = """nodes => nodes
    .filter(node => node.scrollWidth > node.clientWidth + 1
        || node.getBoundingClientRect().right > innerWidth + 1)
    .map(node => node.textContent.slice(0, 80))"""
# A question that is not shown is not counted, and would shift the numbers of those after it.
MISNUMBERED = """chapters => chapters.filter(chapter => {
    const words = node => [...node.querySelectorAll(":scope > p")].map(p => p.textContent).join();
    const asked = [...chapter.querySelectorAll("details.question")];
    const answers = [...chapter.querySelectorAll(".answers > ol > li")];
    const shown = nodes => nodes.filter(node => node.checkVisibility()).map(words).join("|");
    return shown(asked) !== shown(answers);
}).map(chapter => chapter.id)"""


def chapters_in(path):
    return re.findall(r"(?<![\w/-])(?:\d\d|[a-z])-[\w-]+\.md", path.read_text("utf-8"))


def test_every_chapter_and_appendix_of_the_navigation_is_printed_in_its_order():
    listed = chapters_in(ROOT / "mkdocs.yml")
    assert {"01-mean.md", "f-one-probability.md"} <= set(listed)
    assert chapters_in(ROOT / "chapters" / "print.md") == listed


@pytest.fixture(scope="module")
def whole(browser):
    page = browser.new_page(viewport=SHEET)
    page.goto((SITE / "print.html").as_uri())
    page.emulate_media(media="print")
    page.evaluate("document.fonts.ready")
    yield page
    page.close()


@built
def test_each_answer_has_the_number_of_its_question(whole):
    assert whole.locator(".chapter .answers").count() >= 15
    assert whole.locator(".chapter").evaluate_all(MISNUMBERED) == []


@built
def test_nothing_is_wider_than_the_sheet(whole):
    wide = whole.locator(".chapter :is(table, pre > code, .formula .terms, .diagram)")
    assert wide.count() > 100
    assert wide.evaluate_all(TOO_WIDE) == []


@built
def test_the_contents_name_every_chapter_and_no_link_leads_nowhere(whole):
    titles = whole.locator(".printed-pages strong").all_text_contents()
    assert titles == whole.locator(".chapter h1").all_text_contents()
    sections = whole.locator(".printed-pages small a").all_text_contents()
    assert "Exact lifting" in sections
    assert not {"Recap", "In general", "Chapter 3"} & set(sections)
    lost = "links => links.map(a => a.hash.slice(1)).filter(id => !document.getElementById(id))"
    assert whole.locator('article a[href^="#"]').evaluate_all(lost) == []


@built
def test_a_chapter_prints_alone_even_from_the_dark_theme(browser):
    pypdf = pytest.importorskip("pypdf")
    page = browser.new_page(color_scheme="dark")
    page.goto((SITE / "07-lifting.html").as_uri())
    count = page.locator("details.question").count()
    sheets = pypdf.PdfReader(io.BytesIO(page.pdf(format="A4"))).pages
    text = " ".join(" ".join(sheet.extract_text() for sheet in sheets).split())
    chapter, answers = text.split("Answers to the questions")

    assert re.findall(r"Question (\d+)\.", chapter) == [str(n + 1) for n in range(count)]
    first_answer = page.locator(".answers li p").first.text_content()[:25]
    assert first_answer in answers
    assert first_answer not in chapter
    assert "def exact_lifted_cut" in chapter  # It is folded on the screen.
    assert "Round 4 of" in chapter
    assert not re.search(r"\? \d\.\d\d", chapter)  # A still leaves an unknown score blank.
    assert "Jupyter notebook" not in chapter
    # Afterwards the step-through is as the reader left it.
    frame = page.frame_locator(".embedded iframe")
    assert frame.locator("#counter").inner_text().startswith("Round 1 of")
    assert frame.locator("#forward").is_visible()
