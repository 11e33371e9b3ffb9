import json

from cvarsub.course import all_exercises, catalog, materials

KEY = "cvarsub-work"


def verdict(reader, panel):
    return reader.finish(panel, "Check").inner_text()


def test_an_exercise_is_run_and_goes_from_failing_to_passing(reader):
    reader.open("exercises.html")
    code = reader.bench("master")
    reader.press(code, "Open the editor")
    assert "printed nothing" in reader.finish(code, "Run").inner_text()
    assert verdict(reader, code).startswith("to do")

    wrong = "def solve_master(n, k, cuts, cap):\n    return frozenset(), 0\n"
    reader.type(code, wrong + 'if __name__ == "__main__":\n    print("<b>", 6 * 7)\n    1 / 0')
    printed = reader.finish(code, "Run").inner_text()
    assert "<b> 42" in printed
    assert "ZeroDivisionError" in printed
    assert code.locator(".live-state").inner_text() == "edited"
    failure = verdict(reader, code)
    assert failure.startswith("failed")
    assert "ZeroDivisionError" not in failure

    for number, hint in enumerate(catalog.find("master").hints):
        reader.press(code, "Hint")
        assert code.locator("li").nth(number).inner_text() == hint
    answer = materials.solution(catalog.find("master"))
    assert reader.finish(code, "Solution").text_content() == answer
    reader.type(code, answer)
    assert verdict(reader, code).startswith("passed")

    passed = reader.kept()["exercises"]["master"]
    code.locator(".live-editor").click()
    reader.page.keyboard.type("x")
    assert reader.kept()["exercises"]["master"]["edited"] > passed["edited"]
    reader.page.keyboard.press("Backspace")
    assert reader.kept()["exercises"]["master"] == passed

    reader.page.reload()
    assert code.locator(".live-state").inner_text() == "passed"
    reader.press(code, "Open the editor")
    assert reader.text(code) == answer
    reader.press(code, "Reset")
    assert reader.text(code) == materials.starter(catalog.find("master"))


def test_every_solution_passes_when_stored_in_format_1(reader):
    graded = [exercise for exercise in all_exercises() if exercise.graded]
    entries = {
        e.name + "@0" * (e.kind == "by hand"): {"text": materials.solution(e)} for e in graded
    }
    reader.keep(json.dumps({"format": 1, "seed": "0", "exercises": entries}))
    verdicts = {}
    for exercise in graded:
        reader.press(panel := reader.bench(exercise.name), "Open the editor")
        assert panel.locator(".live-editor").bounding_box()["height"] > 80
        verdicts[exercise.name] = verdict(reader, panel).strip()
    finale = verdicts.pop("all-together")
    assert finale.startswith("passed")
    assert "That was your code" in finale
    assert verdicts == dict.fromkeys(verdicts, "passed")


def test_work_that_cannot_be_read_is_not_overwritten(reader):
    for text in ('{"format": 2, "all": "new"}', "{damaged"):
        reader.keep(text)
        reader.type(panel := reader.bench("cvar"), "x = 1")
        assert "not saved" in panel.get_by_role("alert").inner_text()
        assert reader.page.evaluate("key => localStorage.getItem(key)", KEY) == text
