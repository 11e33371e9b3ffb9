"""Every Run button of the book gives what the build printed."""

import re
from pathlib import Path

import pytest

CHAPTERS = Path(__file__).parents[3] / "chapters"
PAGES = sorted(path.relative_to(CHAPTERS).with_suffix("") for path in CHAPTERS.rglob("*.md"))
PAGES = [
    page for page in PAGES if page.parts[0] not in ("print", "slides")
]  # These have no buttons.


def comparable(text):
    """The words, but for times, the solver's name, and counts that depend on how it breaks ties."""
    aside = r'[\d.]+ s\b|"seconds": [\d.e-]+|(?i:cbc|highs)|\d+ (?:picks|rounds|questions)'
    words = re.sub(aside, "…", " ".join(text.split())).split()
    # Each version of Python lays out --help in its own way.
    return {word.strip(",") for word in words} if "usage:" in words else words


def lacks_an_extra(block):
    """Whether it says so, or prints the evidence for a claim, which is weaker without z3."""
    said = " ".join(block.text_content().split())
    return re.search(r"(pyscipopt|z3|highspy), which cannot run|\.evidence", said)


@pytest.mark.parametrize("page", PAGES, ids=Path.as_posix)
def test_every_button_gives_what_the_build_printed(reader, page):
    blocks = reader.open(f"{page.as_posix()}.html")
    reader.page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
    if not blocks:
        pytest.skip("nothing to run")
    for block in reversed(blocks):  # so that none leans on an earlier run
        if "solve(k=5" in block.text_content():
            continue  # The county takes up to a minute here. The build and the notebook run it.
        built = "".join(block.locator(".printed, .terminal").all_text_contents())
        output = reader.finish(block)
        assert output.locator(".live-error").all_text_contents() == []
        text = "".join(output.locator(".printed, .terminal").all_text_contents())
        if block.get_attribute("data-cell") is None:  # a command that the build does not run
            assert "verdict" in text
        elif not lacks_an_extra(block):
            assert comparable(text) == comparable(built)
