"""Copy the answers to a page's questions into a last section, which only a printer shows."""

from pathlib import Path

from bs4 import BeautifulSoup


def add_answers(site: Path) -> None:
    """Give each page of the built book that asks questions a section with their answers."""
    for path in site.glob("*.html"):
        html = path.read_text("utf-8")
        if '<details class="question"' in html:
            path.write_text(html.replace("</article>", f"{_answers(html)}</article>"), "utf-8")


def _answers(html: str) -> str:
    """Return the numbered answers to the questions in a page's HTML."""
    items = []
    for question in BeautifulSoup(html, "html.parser").select("details.question"):
        for summary in question.find_all("summary", recursive=False):
            summary.decompose()
        # The first copy keeps the anchors, since a page may have each of them only once.
        for anchor in question.select("[id]"):
            del anchor["id"]
        items.append(f"<li>{question.decode_contents()}</li>")
    heading = "<h2>Answers to the questions</h2>"
    return f'<section class="answers">{heading}<ol>{"".join(items)}</ol></section>'
