"""The built book, in a browser. Set CVARSUB_SITE to the folder that `mkdocs build` wrote."""

import os
from pathlib import Path

import pytest

SITE = Path(os.environ.get("CVARSUB_SITE", "")).resolve()
pytestmark = pytest.mark.skipif("CVARSUB_SITE" not in os.environ, reason="no built book")

FAULTS = """() => {
    const article = document.querySelector("article"), prose = article.cloneNode(true);
    prose.querySelectorAll("pre, code, svg, script").forEach(node => node.remove());
    const clipped = [...article.querySelectorAll(".formula .terms")]
        .filter(row => row.scrollWidth > row.clientWidth + 1).map(row => row.textContent);
    const raw = prose.textContent.match(/\\\\[a-zA-Z]{2,}|\\$\\$|<<|\\]\\[eq-|wzxhzdk/g) ?? [];
    const wide = document.documentElement.scrollWidth > innerWidth ? ["too wide"] : [];
    return [...clipped, ...raw, ...wide];
}"""


def test_every_page_is_whole_on_a_phone_and_asks_nothing_of_the_network(browser):
    page, outside, faults = browser.new_page(viewport={"width": 360, "height": 740}), [], {}
    page.route("http*://**", lambda route: (outside.append(route.request.url), route.abort()))
    paths = [path for path in sorted(SITE.rglob("*.html")) if path.name != "404.html"]
    paths = [path for path in paths if '<body class="moved">' not in path.read_text("utf-8")]
    # A deck is scaled to the screen, and test_slides.py looks at it.
    paths = [path for path in paths if '<main class="reveal">' not in path.read_text("utf-8")]
    assert paths
    for path in paths:
        page.goto(path.as_uri())
        page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
        page.evaluate("document.fonts.ready")
        if found := page.evaluate(FAULTS):
            faults[path.name] = found
    assert (faults, outside) == ({}, [])


def test_the_book_embeds_the_step_through_and_its_own_font(browser):
    page = browser.new_page()
    page.goto((SITE / "07-lifting.html").as_uri())
    frame = page.frame_locator(".embedded iframe")
    for _ in ("score", "cut", "the next pick"):
        frame.locator("#forward").click()
    assert frame.locator(".pick .name").inner_text() == "{Mill, Peak}"
    assert page.evaluate("document.fonts.load('1em \"Book Math\"').then(f => f.length)") == 1


def test_search_works_from_disk(browser):
    page, outside = browser.new_page(), []
    page.route("http*://**", lambda route: (outside.append(route.request.url), route.abort()))
    page.goto((SITE / "manual" / "files.html").as_uri())
    page.get_by_role("textbox", name="Search").press_sequentially("lifting")
    page.locator('.md-search-result a[href*="07-lifting.html"]').first.click()
    page.wait_for_url("**/07-lifting.html*")
    assert outside == []


def test_without_javascript_a_block_shows_its_output_and_no_button(browser):
    page = browser.new_page(java_script_enabled=False)
    page.goto((SITE / "manual" / "browser.html").as_uri())
    assert page.locator(".live .terminal").first.is_visible()
    assert page.locator(".live button").count() == 0
