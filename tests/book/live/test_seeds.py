"""A task by hand shows the numbers of the student's seed, or none."""

from textwrap import dedent

from cvarsub.course import catalog, materials
from cvarsub.course.sheets import MAKERS, sheet

NAME = "cvar-by-hand"


def shown(reader, name=NAME):
    return reader.numbers(name).locator("pre").text_content()


def test_a_seed_is_kept_and_no_other_numbers_show_while_python_is_away(reader):
    seed = 'Zoë <b>$&\\"@'
    waiting = []
    reader.page.route("**/manifest.json", lambda route: waiting.append(route))
    reader.open("exercises.html")
    assert shown(reader) == dedent(sheet(NAME, "0").numbers)
    reader.page.locator(".workbench-seed").get_by_label("Seed").click()
    reader.page.keyboard.type("5003\n")
    assert reader.kept()["seed"] == "5003"
    reader.set_seed(seed)
    assert "still on" in reader.set_seed("x" * 65, "failed").inner_text()
    for name in MAKERS:
        assert f"seed {seed}." in reader.numbers(name).inner_text()
        assert reader.numbers(name).locator("pre").count() == 0

    reader.page.unroute("**/manifest.json")
    reader.instead["live/manifest.json"] = reader.folder / "absent"
    reader.page.reload()
    assert "need Python" in reader.numbers(NAME).get_by_role("alert").inner_text()
    assert reader.page.locator(".task-numbers pre").count() == 0

    del reader.instead["live/manifest.json"]
    reader.press(reader.numbers(NAME), "Try again")
    for name in MAKERS:
        assert shown(reader, name) == dedent(sheet(name, seed).numbers)
    reader.press(reader.bench(NAME), "Open the editor")
    assert reader.text(reader.bench(NAME)) == materials.starter(catalog.find(NAME), seed)

    reader.page.set_viewport_size({"width": 360, "height": 700})
    overflows = "tables => tables.map(table => table.scrollWidth - table.clientWidth)"
    assert reader.page.locator(".task-numbers code").evaluate_all(overflows) == [0] * len(MAKERS)

    reader.sent.clear()
    reader.page.reload()
    assert shown(reader) == dedent(sheet(NAME, seed).numbers)
    assert "live/manifest.json" not in reader.sent


def test_the_books_numbers_do_not_show_before_the_script_has_run(reader):
    reader.instead["live/live.js"] = reader.folder / "absent"
    reader.open("exercises.html?seed=5003")
    assert reader.numbers(NAME).count() == 1
    assert not reader.numbers(NAME).is_visible()


def test_a_change_of_seed_says_what_is_put_aside_and_brings_it_back(reader):
    reader.open(f"exercises.html?seed=0#{NAME}")
    reader.type(reader.bench(NAME), "# begun")
    reader.page.route("**/worker.js", lambda route: route.abort())
    task = reader.numbers(NAME)
    reader.press(task, "Change the seed")
    reader.page.keyboard.type("7\n")
    assert f"Your work on seed 0 is put aside: 2 {NAME}." in task.inner_text()
    assert reader.bench(NAME).locator(".live-editor").count() == 0
    assert reader.page.url.endswith(f"?seed=7#{NAME}")

    reader.page.reload()
    reader.press(task, "Go back to seed 0")
    reader.press(reader.bench(NAME), "Open the editor")
    assert reader.text(reader.bench(NAME)) == "# begun"
    assert shown(reader) == dedent(sheet(NAME, "0").numbers)


def test_back_does_not_bring_back_a_seed_that_was_corrected(reader):
    reader.instead["live/worker.js"] = reader.folder / "absent"
    reader.open("exercises.html?seed=NUMBER")
    reader.open("exercises.html")
    reader.set_seed("5003")
    reader.page.go_back()
    assert (reader.kept()["seed"], reader.page.url.partition("?")[2]) == ("5003", "seed=5003")
