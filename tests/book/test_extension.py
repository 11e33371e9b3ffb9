import pytest

from cvarsub.book import BookError

markdown = pytest.importorskip("markdown")
pytest.importorskip("latex2mathml")


def page(text):
    extensions = ["admonition", "fenced_code", "cvarsub.book.extension"]
    return markdown.markdown(text, extensions=extensions)


def test_code_runs_in_order_and_its_values_reach_the_text():
    html = page("```python\nx = 6 * 7\nprint('<b>', x)\n```\n\nIt is <<x + 1>>, not `<<x>>`.")
    assert "&lt;b&gt; 42" in html
    assert "It is 43, not <code>&lt;&lt;x&gt;&gt;</code>." in html


def test_a_command_shows_its_real_output():
    html = page('```console start="risk" stop="outcome "\n$ cvarsub evaluate --select Mill\n```')
    assert "mean 1.75" in html
    assert "running example" not in html


def test_mathematics_becomes_mathml_and_numbers_become_links():
    html = page(
        "!!! note\n    By (7), $\\CVaR_\\alpha$ costs \\$5, and f(99) or `(99)` is no link."
    )
    assert "<math>" in html
    assert "[(7)][eq-7]" in html
    assert "costs $5" in html


@pytest.mark.parametrize(
    "text",
    [
        "```python\n1 / 0\n```",
        "```python hide\nassert 1 > 2\n```",
        "```console\n$ cvarsub trace --alpha 2\n```",
        '```console start="no such words"\n$ cvarsub evaluate --select Mill\n```',
        "<<undefined>>",
        '<<source("paper.risk.nothing")>>',
        "See (16).",
        "See (8g).",
        "$$\nx \\tag{16}\n$$",
        "$\\nosuchcommand$",
    ],
)
def test_a_fault_in_a_page_fails_the_build(text):
    with pytest.raises(BookError):
        page(text)
