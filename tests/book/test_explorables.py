"""The figures that move, in the built book, opened from disk."""

import os
from pathlib import Path

import pytest

import cvarsub
import witness

SITE = Path(os.environ.get("CVARSUB_SITE", "")).resolve()
pytestmark = pytest.mark.skipif("CVARSUB_SITE" not in os.environ, reason="no built book")
VALLEY = cvarsub.load(exact=True).oracle.a.tolist()


def opened(browser, chapter, **options):
    page = browser.new_page(viewport={"width": 360, "height": 740}, **options)
    (source,) = (Path(__file__).parents[2] / "chapters").glob(f"{chapter}-*.md")
    page.goto((SITE / f"{source.stem}.html").as_uri())
    return page


@pytest.mark.parametrize("chapter", ["01", "02", "03", "06", "07", "11", "13"])
def test_every_control_works_by_keyboard_on_a_dark_phone(browser, chapter):
    figures = opened(browser, chapter, color_scheme="dark").locator("[data-explorable]").all()
    assert figures
    for figure in figures:
        for control in figure.locator("input, select").all():
            before = figure.locator(".frame").inner_text()
            keys = {"checkbox": "Space", "range": "ArrowRight", None: "ArrowDown"}
            control.press(keys[control.get_attribute("type")])
            assert figure.locator(".frame").inner_text() not in (before, "undefined")
            assert figure.locator(".says").inner_text() == figure.get_by_role("status").inner_text()
            assert figure.evaluate("f => f.scrollWidth <= f.clientWidth")


def test_the_frames_show_the_values_of_the_definition(browser):
    page = opened(browser, "01")
    for x in witness.subsets(5, 2):
        for j, box in enumerate(page.locator("[data-explorable] input").all()):
            box.set_checked(j in x)
        cvar = float(witness.coverage_cvar(VALLEY, x, 0.25)) + 1e-9  # a half rounds up
        assert f"the worst quarter averages {cvar:.2f}," in page.inner_text(".says")


def test_without_scripts_a_figure_shows_its_first_frame_and_no_dead_controls(browser):
    figure = opened(browser, "02", java_script_enabled=False).locator("[data-explorable]")
    assert "The worst 32 nights of 128 end at the reward 2" in figure.inner_text()
    assert not figure.locator("input").is_visible()


def test_on_paper_a_figure_is_a_still_that_names_its_setting(browser):
    page = opened(browser, "13")
    assert not page.is_visible(".diagram.on-paper")
    page.emulate_media(media="print")
    assert not page.is_visible("[data-explorable]")
    assert page.inner_text(".diagram.on-paper .setting") == "Anchor: 9."
    assert "promises 12" in page.inner_text(".diagram.on-paper")


def test_on_paper_the_step_through_shows_its_chosen_step(browser):
    page = opened(browser, "07")
    frame = page.locator(".embedded iframe").element_handle().content_frame()
    frame.evaluate("addEventListener('beforeprint', () => { window.seen = slider.ariaValueText })")
    page.pdf(page_ranges="1")
    assert frame.evaluate("[seen, slider.value]") == ["Round 4 of 7, cut", "1"]


def test_the_step_through_has_its_controls_and_cuts_on_one_phone_screen(browser):
    frame = opened(browser, "07").frame_locator(".embedded iframe")
    frame.locator("#slider").fill("6")
    cuts = frame.locator("#cuts").bounding_box()
    assert cuts["y"] + cuts["height"] - frame.locator("#controls").bounding_box()["y"] < 590


@pytest.mark.parametrize("chapter", [f"{number:02}" for number in range(1, 16)])
def test_a_chapter_asks_its_reader_and_ends_with_a_recap(browser, chapter):
    page = opened(browser, chapter)
    assert page.locator("details.question:not([open])").count() >= 3
    assert page.locator("#recap, #further-reading").count() == 2
