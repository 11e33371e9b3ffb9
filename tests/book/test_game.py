"""The game in which the reader plays the master: its numbers, and then play in the built book."""

import os
from fractions import Fraction
from pathlib import Path

import pytest

import cvarsub
import witness
from cvarsub.book.figures import game_rules
from cvarsub.book.figures.valley import draw_valley

SITE = Path(os.environ.get("CVARSUB_SITE", "")).resolve()
in_the_book = pytest.mark.skipif("CVARSUB_SITE" not in os.environ, reason="no built book")
CHANCES = cvarsub.load(exact=True).oracle.a.tolist()
SCORES = {x: witness.coverage_cvar(CHANCES, x, Fraction(1, 4)) for x in game_rules.PAIRS}


def test_the_map_has_a_line_for_each_chance_and_marks_the_chosen():
    svg = draw_valley(["Dock"])
    assert svg.count("<rect") == sum(chance > 0 for row in CHANCES for chance in row)
    assert "Mill: Ash 3/4, Birch 1." in svg
    assert svg.count("chosen") == svg.count('chosen" data-site="1"') == 2


@pytest.mark.parametrize("kind", game_rules.KINDS)
def test_every_cut_is_valid_and_tight(kind):
    for pair in SCORES:
        cut = game_rules.make_cut(kind, pair)
        assert cut.at(pair) == SCORES[pair]
        assert all(cut.at(other) >= score for other, score in SCORES.items())


def test_the_questions_are_those_that_the_chapters_count():
    assert [game_rules.questions_of(kind) for kind in game_rules.KINDS] == [0, 0, 1, 3, 3 + 2 + 1]
    assert game_rules.effort_of_algorithm_1(["No cut"]) == game_rules.Effort(10, 11)
    assert game_rules.effort_of_algorithm_1(["L-shaped"]) == game_rules.Effort(10, 21)


def opened(browser, chapter, **options):
    page = browser.new_page(viewport={"width": 360, "height": 640}, **options)
    page.goto((SITE / f"{chapter}.html").as_uri())
    return page, page.locator('[data-explorable="master"]')


def column(game, name):
    return game.locator(f".board .{name}").all_inner_texts()


@in_the_book
@pytest.mark.parametrize(("chapter", "kind"), [("05-master", "By reach"), ("07-lifting", "Lifted")])
def test_a_reader_who_plays_as_algorithm_1_does_is_charged_the_same(browser, chapter, kind):
    _, game = opened(browser, chapter)
    board = game.locator(".board")
    picks = 0
    while "Proved" not in game.get_by_role("status").inner_text():
        ceilings = [float(text) for text in column(game, "ceiling")]
        row = ceilings.index(max(ceilings))
        board.locator("tbody tr").nth(row).click()
        assert column(game, "score").count("?") == 10 - picks
        board.locator(".ask").click()
        picks += 1
        truth = float(SCORES[game_rules.PAIRS[row]])
        assert float(column(game, "score")[row]) == pytest.approx(truth, abs=0.0051)
        assert board.bounding_box()["height"] < 590  # a small phone, less the page's header
        board.locator(f'[data-cut="{kind}"]').click()
    effort = f"{picks} picks and {1 + picks * (1 + game_rules.questions_of(kind))} questions."
    verdict = game.get_by_role("status").inner_text()
    assert "Church and Mill are best, at 2.25" in verdict
    assert f"You took {effort}" in verdict
    assert f"it takes {effort}" in verdict


@in_the_book
def test_a_move_by_keyboard_and_then_undo_and_start_again(browser):
    page, game = opened(browser, "05-master")
    assert game.locator("[data-cut]").count() == 2
    game.get_by_role("button", name="Church").focus()
    # Choose Church and Dock, go on to the oracle's button, ask, and take the second kind of cut.
    for key in ["Space", "Tab", "Space", *["Tab"] * 4, "Enter", "Tab", "Enter"]:
        page.keyboard.press(key)
    assert column(game, "ceiling")[:5] == ["1.00", "2.00", "3.00", "3.69", "2.00"]  # as by hand
    assert page.evaluate("document.activeElement.ariaLabel") == "Church"
    game.get_by_role("button", name="Undo").click()
    assert column(game, "ceiling") == ["3.69"] * 10
    assert column(game, "score")[0] == "1.00"
    game.get_by_role("button", name="Start again").click()
    assert column(game, "score") == ["?"] * 10
    assert "0 picks and 1 question" in game.inner_text()


@in_the_book
def test_without_scripts_and_on_paper_the_game_is_a_still(browser):
    _, without_scripts = opened(browser, "05-master", java_script_enabled=False)
    page, on_paper = opened(browser, "05-master")
    assert not on_paper.locator(".opening").is_visible()
    page.emulate_media(media="print")
    for game in without_scripts, on_paper:
        assert "Church and Dock score 1.00" in game.inner_text()
        assert game.locator("button:visible").count() == 0
