"""The decks, opened from the disk. Set CVARSUB_SITE to the folder of the built book."""

import io
import os
from pathlib import Path
from unicodedata import normalize

import pytest

SITE = Path(os.environ.get("CVARSUB_SITE", "")).resolve()
pytestmark = pytest.mark.skipif("CVARSUB_SITE" not in os.environ, reason="no built book")
SOURCES = Path(__file__).parents[2] / "chapters" / "slides"
DECKS = sorted(path.stem for path in SOURCES.glob("*.md") if path.stem != "index")

# The texts of this slide that run into its heading, or over its edge.
OVERFLOWING = """() => {
    const slide = Reveal.getCurrentSlide(), room = slide.querySelector(".body");
    const edge = room.getBoundingClientRect(), bottom = slide.getBoundingClientRect().bottom;
    return [...room.querySelectorAll(":scope > *, p, table, math, svg, button")].filter(node => {
        const box = node.getBoundingClientRect();
        return box.height > 2 && (box.top < edge.top - 2 || box.bottom > bottom + 2
            || box.left < edge.left - 2 || box.right > edge.right + 2);
    }).map(node => node.textContent.slice(0, 60));
}"""


@pytest.fixture
def open_deck(browser):
    context, faults = browser.new_context(viewport={"width": 1024, "height": 768}), []
    context.route("http*://**", lambda route: (faults.append(route.request.url), route.abort()))
    context.on("weberror", lambda error: faults.append(error.error))

    def open_(name, at=None):
        page = context.new_page()
        page.goto((SITE / "slides" / f"{name}.html").as_uri())
        page.wait_for_function("Reveal.isReady()")
        page.evaluate("document.fonts.ready")
        if at:
            go = "node => Reveal.slide(Reveal.getSlides().indexOf(node.closest('section')))"
            page.locator(at).evaluate(go)
        return page

    yield open_
    context.close()
    assert faults == []


def place(page):
    return page.evaluate("Reveal.getIndices().h")


@pytest.mark.parametrize("name", DECKS)
def test_a_deck_fits_the_screen_and_the_hour_and_answers_its_questions(open_deck, name):
    page = open_deck(name)
    slides = page.locator(".slides > section")
    seconds = slides.evaluate_all("slides => slides.map(slide => Number(slide.dataset.timing))")
    assert min(seconds) > 0
    assert 40 * 60 <= sum(seconds) <= 50 * 60

    kinds = slides.evaluate_all("slides => slides.map(slide => slide.firstChild.className)")
    questions = [number for number, kind in enumerate(kinds) if kind == "question"]
    answers = [number for number, kind in enumerate(kinds) if kind == "answer"]
    assert questions
    assert answers == [number + 1 for number in questions]

    for number in range(len(kinds)):
        assert (place(page), page.evaluate(OVERFLOWING)) == (number, [])
        page.keyboard.press("ArrowRight")


def test_a_figure_keeps_the_arrow_keys_and_a_clicker_still_turns_the_slide(open_deck):
    page = open_deck("1-risk", at="[data-explorable=alpha]")
    start, says = place(page), page.locator(".present .frame .says")
    before = says.inner_text()
    page.locator(".present input").press("ArrowRight")
    assert says.inner_text() != before
    assert place(page) == start
    page.keyboard.press("PageDown")
    page.keyboard.press("ArrowRight")
    assert place(page) == start + 2


@pytest.mark.parametrize("name", ["2-master", "3-lifting"])
def test_the_game_can_be_won_on_its_slide(open_deck, name):
    page = open_deck(name, at=".game")
    start = place(page)
    for row in page.locator(".game .board tbody tr").all():
        if page.locator(".game .proved").count():
            break
        row.click()
        for _ in ("ask", "cut"):
            moves = page.locator(".game .moves button:enabled:visible")
            if moves.count():
                moves.last.click()
            assert page.evaluate(OVERFLOWING) == []
    assert page.locator(".game .proved").count() == 1
    assert place(page) == start


def test_the_speakers_view_has_the_notes_and_keeps_pace(open_deck):
    page = open_deck("2-master")
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    view = opened.value
    view.get_by_text("Starts at minute 0.").wait_for()
    view.locator(".speaker-controls-time .pacing").wait_for()
    page.keyboard.press("ArrowRight")
    view.get_by_text("Starts at minute 1.").wait_for()


def test_a_deck_prints_one_slide_to_a_page_without_the_notes(open_deck):
    pypdf = pytest.importorskip("pypdf")
    page = open_deck("3-lifting")
    headings = page.locator(".slides :is(h1, h2)").all_text_contents()
    sheets = pypdf.PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages
    for heading, sheet in zip(headings, sheets, strict=True):
        text = normalize("NFKC", sheet.extract_text())  # This takes "ﬁ" apart.
        assert heading in text
        assert "Starts at minute" not in text
