from dataclasses import replace

import numpy as np
import pytest

import cvarsub
import witness
from cvarsub.display.report import report

HOSTILE = '<b>&"x'


def opened(browser, path):
    """The page, and a list that gathers its errors and its requests for anything else."""
    page, faults = browser.new_page(), []
    page.on("pageerror", faults.append)
    page.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))
    page.goto(path.as_uri())
    return page, faults


def test_the_examples_report_is_small(cli, tmp_path):
    assert cli("trace", "--report", tmp_path / "run.html").status == 0
    assert 5_000 < (tmp_path / "run.html").stat().st_size < 500_000


def test_the_report_says_what_was_assumed(read):
    times = read(",Depot A,Depot B\nAsh,4,9\nBirch,8,3\nCedar,7,5\n", minimize=True)
    assert "If not, add --transpose" in report(cvarsub.trace(times, k=1, alpha=1))


def test_the_slider_steps_through_the_run_and_names_stay_text(browser, tmp_path):
    oracle = cvarsub.load(exact=True).oracle
    names = ("Church", "</script><!--", "@SCRIPT@", HOSTILE, "Peak")
    result = cvarsub.trace(cvarsub.Instance(oracle, names, title=HOSTILE), 2, 0.25, exact=True)
    (tmp_path / "run.html").write_text(report(result), encoding="utf-8")
    page, faults = opened(browser, tmp_path / "run.html")

    assert page.locator(".row").count() == len(witness.subsets(5, 2))
    assert HOSTILE in page.title()
    page.click("#forward")
    page.click("#forward")
    assert HOSTILE in page.inner_text("#cuts")
    page.keyboard.press("ArrowRight")
    assert page.inner_text(".pick .name") == f"{{{HOSTILE}, Peak}}"
    page.focus("#slider")
    page.keyboard.press("ArrowRight")
    assert page.inner_text("#counter") == "Iteration 2 of 7"
    assert page.inner_text(".now") == "score"
    page.click("#back")
    assert page.inner_text(".now") == "pick"
    page.press("#slider", "End")
    assert page.inner_text("#bounds").split() == ["LB", "9/4", "(2.25)", "UB", "9/4", "(2.25)"]

    def widths(kind):
        script = "bars => bars.map(bar => parseFloat(bar.style.width))"
        return page.eval_on_selector_all(f".track .{kind}", script)

    for truth, ceiling, lower in zip(*map(widths, ["truth", "slack", "level"]), strict=True):
        assert truth <= ceiling <= lower
    assert page.locator("b").count() == 0
    assert faults == []


def test_too_many_selections_leave_the_bounds_and_cuts(browser, tmp_path):
    result = cvarsub.trace([[0.1 * (j % 9), 0.5] for j in range(30)], 2, 0.5, epsilon=0.9)
    (tmp_path / "run.html").write_text(report(result), encoding="utf-8")
    page, faults = opened(browser, tmp_path / "run.html")
    assert not page.is_visible("#landscape")
    page.fill("#slider", "3")
    assert "ψ ≤" in page.inner_text("#cuts")
    assert faults == []


def test_a_run_with_no_iterations_says_why(browser, tmp_path):
    result = cvarsub.trace(constraints=[cvarsub.Constraint({0: 1}, ">=", 2)])
    (tmp_path / "run.html").write_text(report(result), encoding="utf-8")
    page, faults = opened(browser, tmp_path / "run.html")
    assert (page.inner_text("#outcome"), faults) == ("Status: infeasible.", [])


def test_the_answer_is_kept_until_the_end(browser, tmp_path):
    (tmp_path / "run.html").write_text(report(cvarsub.trace(exact=True)), encoding="utf-8")
    page, _ = opened(browser, tmp_path / "run.html")
    assert page.locator(".score").all_inner_texts() == ["?"] * 16
    page.click("#forward")
    assert page.locator(".score").all_inner_texts() == ["0.00"] + ["?"] * 15
    assert page.locator(".track .truth:visible").count() == 1
    assert not page.is_visible("#outcome")
    assert page.locator("#scale span").all_inner_texts() == ["0", "1", "2", "3"]
    page.press("#slider", "End")
    a = cvarsub.load(exact=True).oracle.a.tolist()
    scores = [float(witness.coverage_cvar(a, x, 0.25)) for x in witness.subsets(5, 2)]
    shown = map(float, page.locator(".score").all_inner_texts())
    assert all(abs(s - t) < 0.0051 for s, t in zip(scores, shown, strict=True))
    assert "{Church, Mill}" in page.inner_text("#outcome")


def test_losses_keep_their_sign_and_cuts_are_floors(browser, tmp_path):
    losses = np.array([[3.0, 9.0], [8.0, 2.0], [5.0, 6.0]])
    table = cvarsub.ScenarioTable(-losses, baseline=[-10.0, -10.0])
    result = cvarsub.trace(cvarsub.Instance(table, minimize=True), 1, 0.5)
    (tmp_path / "run.html").write_text(report(result), encoding="utf-8")
    page, faults = opened(browser, tmp_path / "run.html")
    page.fill("#slider", "3")
    assert "ψ ≥" in page.inner_text("#cuts")
    page.press("#slider", "End")
    assert page.locator(".score").all_inner_texts() == ["10.00", "9.00", "8.00", "6.00"]
    floors = map(float, page.locator(".number.ceiling").all_inner_texts())
    assert all(6 <= floor <= worst for floor, worst in zip(floors, [10, 9, 8, 6], strict=True))
    assert "ceiling" not in page.inner_text("main")
    assert faults == []


@pytest.mark.parametrize("iterations", [4, 7], ids=["stopped", "finished"])
def test_at_every_step_the_bounds_agree_with_the_bars_and_nothing_jumps(
    browser, tmp_path, iterations
):
    result = cvarsub.trace(exact=True)
    result = replace(result, steps=result.steps[:iterations])
    (tmp_path / "run.html").write_text(report(result), encoding="utf-8")
    page, faults = opened(browser, tmp_path / "run.html")
    page.set_viewport_size({"width": 328, "height": 640})
    read = """() => {
        const all = (selector) => [...document.querySelectorAll(selector)];
        const texts = (selector) => all(selector).map(e => e.textContent);
        const tops = all(".row, #chart").map(e => e.getBoundingClientRect().top);
        return [texts("#bounds span"), texts(".row .ceiling"), texts(".score"), tops];
    }"""

    def number(bound):
        return float(bound.split()[-1].strip("()"))

    first_tops = page.evaluate(read)[-1]
    count = int(page.get_attribute("#slider", "max"))
    assert count == {4: 12, 7: 20}[iterations]
    for step in range(2, count + 1):
        page.keyboard.press("ArrowRight")
        (lower, upper), ceilings, scores, tops = page.evaluate(read)
        assert number(upper) == max(map(float, ceilings)), step
        assert number(lower) == max(float(score) for score in scores if score != "?"), step
        assert tops == first_tops, step
    assert faults == []


def test_an_address_names_a_step_and_the_plot_has_axes(browser, tmp_path):
    (tmp_path / "run.html").write_text(report(cvarsub.trace(exact=True)), encoding="utf-8")
    page = browser.new_page()
    page.goto((tmp_path / "run.html").as_uri() + "#4-cut")
    assert "UB 21/8" in page.inner_text("#bounds")
    assert "lifted cut (12)" in page.inner_text("#cuts")
    assert {"iteration", "CVaR", "0", "3"} <= set(page.locator("#chart text").all_text_contents())
    page.emulate_media(media="print")
    assert not page.is_visible("#controls")
