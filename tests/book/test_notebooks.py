import json
import os
import re
from html import unescape
from pathlib import Path

import pytest

markdown = pytest.importorskip("markdown")
pytest.importorskip("latex2mathml")

from cvarsub.book.extension import transcripts  # noqa: E402
from cvarsub.book.notebooks import magic  # noqa: E402
from cvarsub.book.notebooks.writing import notebook  # noqa: E402

SITE = Path(os.environ.get("CVARSUB_SITE", "")).resolve()
CHAPTERS = sorted(path.stem for path in Path(__file__).parents[2].glob("chapters/[0-9]*.md"))
CHAPTERS += sorted(path.stem for path in Path(__file__).parents[2].glob("chapters/[a-z]-*.md"))

PAGE = r"""# A title

```python hide
alpha, unused = 0.25, 1
other = 2
```

!!! note "A claim"
    By (7) and [chapter 2](02-risk.md#var), $\CVaR_{<<alpha>>}
    [z](x)$ costs \$5:

    $$
    a \le b \why{as a ≤ b} \tag{8a} \\
    = c
    $$

??? question "What is <printed>?"
    This:

    ```python
    print(alpha)
    ```

## Run it {#run}

```console exit=2
$ cvarsub solve cameras.csv --alpha 7
```
"""


def test_a_page_becomes_cells():
    transcripts.set(heard := [])
    markdown.markdown(PAGE, extensions=["cvarsub.book.extension"])
    cells = json.loads(notebook(heard[0], "https://example.org/book/06-cuts.html"))["cells"]
    title, _, text, hidden, code, heading, command = (cell["source"] for cell in cells)
    assert (title, heading, code) == ("# A title", "## Run it", "print(alpha)")
    assert text.splitlines()[:5] == [
        "> **A claim**",
        "> ",
        "> By (7) and [chapter 2](https://example.org/book/02-risk.html#var), "
        r"$\mathrm{CVaR}_{0.25} [z](x)$ costs \$5:",
        "> ",
        r"> $$\begin{align*} & a \le b \quad \text{(as a ≤ b)} \tag{8a} \\ & = c \end{align*}$$",
    ]
    assert "<details><summary>What is &lt;printed&gt;?</summary>" in text
    assert "alpha, unused =" in hidden
    assert "provide({'cameras.csv'" in hidden
    assert "other = 2" not in hidden
    assert command == "%%console exit=2\ncvarsub solve cameras.csv --alpha 7"


def test_a_notebook_overwrites_no_file(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("mine.csv").write_text("mine")
    magic.provide({"mine.csv": b"the book's", "new/file.csv": b"new"})
    assert (Path("mine.csv").read_text(), Path("new/file.csv").read_text()) == ("mine", "new")
    assert "mine.csv differs" in capsys.readouterr().out


@pytest.mark.skipif("CVARSUB_SITE" not in os.environ, reason="no built book")
@pytest.mark.parametrize("chapter", CHAPTERS)
def test_each_notebook_is_linked_keeps_its_formulas_and_runs(chapter, tmp_path):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    page = (SITE / f"{chapter}.html").read_text("utf-8")
    assert f'href="{chapter}.ipynb"' in page
    book = nbformat.read(SITE / f"{chapter}.ipynb", 4)
    nbformat.validate(book)

    prose = "\n".join(cell.source for cell in book.cells if cell.cell_type == "markdown")
    prose = re.sub(r"(?s)(`+).+?\1|\\\$", "", prose)
    formulas = re.findall(r"\$\$[^$\n]+\$\$|\$[^$\n]+\$", prose)
    assert len(formulas) == len(re.findall(r'class="(?:math|formula|formula rows)"', page))
    assert not re.findall(r"(?m)^[> ]*(?:!!!|\?\?\?) |[\0\2]|\\CVaR|\\why|\]\([\w/-]+\.md", prose)

    nbclient.NotebookClient(book, resources={"metadata": {"path": tmp_path}}).execute()
    ran = [c for c in book.cells if c.cell_type == "code" and not c.source.startswith("%%")]
    said = "".join(output.get("text", "") for cell in ran for output in cell.outputs)
    printed = re.findall(r'(?s)<div class="printed"><pre><code>(.*?)</code>', page)
    assert re.sub(r"[\d.]+ s\b", "", said).split() == (
        re.sub(r"[\d.]+ s\b", "", unescape(" ".join(printed))).split()
    )
