import json
import os
import re
from base64 import b64decode
from html import unescape
from pathlib import Path
from xml.etree import ElementTree

import pytest

markdown = pytest.importorskip("markdown")
pytest.importorskip("latex2mathml")

from cvarsub.book.extension import transcripts  # noqa: E402
from cvarsub.book.notebooks import installing, magic  # noqa: E402
from cvarsub.book.notebooks.writing import notebook  # noqa: E402

NOT_IN_THE_CORE = ["matplotlib", "z3", "pyscipopt", "scipy", "pandas", "markdown", "latex2mathml"]
CONTROLS = r"(?i)slider|\b(?:un)?tick(?:ed)?\b|arrow keys|\bbutton|\bclick|\bdrag\b|on-screen"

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
    title, _, _, text, hidden, code, heading, command = (cell["source"] for cell in cells)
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
    assert cells[5]["outputs"][0]["text"] == "0.25\n"
    assert "7" in cells[7]["outputs"][0]["text"]
    assert "$ cvarsub" not in cells[7]["outputs"][0]["text"]


def cells_of(page, address):
    transcripts.set(heard := [])
    markdown.markdown(page, extensions=["cvarsub.book.extension"])
    return json.loads(notebook(heard[0], address))["cells"]


def test_a_figure_that_moves_becomes_a_still_and_a_link():
    page = """# A title

Look. <span class="on-screen">Move the
slider.</span>

```python hide
from cvarsub.book.explorable import Slider

draw = '<svg viewBox="0 0 40 20" aria-label="Size {0}"><text>{0}</text></svg>'.format
print(explorable("size", draw, [Slider("Size", {"small": 1, "large": 2}, "large")], "Sizes."))
```
"""
    text = cells_of(page, "https://example.org/a.html")[-1]["source"]
    assert text.startswith("Look.\n")
    assert "slider" not in text
    assert "(https://example.org/a.html)" in text
    (image,) = re.findall(r"!\[Size 2\]\(data:image/svg\+xml;base64,(.*?)\)", text)
    assert ElementTree.fromstring(b64decode(image)).findtext(".//{*}text") == "2"


def test_the_first_cell_installs_what_is_missing_or_says_what_to_type(monkeypatch):
    inputs = pytest.importorskip("IPython.core.inputtransformer2")
    from IPython.core.error import UsageError

    class Jupyter(list):
        def run_line_magic(self, name, line):
            self.append(f"{name} {line.format(**names)}")

    def run(address, installed):
        monkeypatch.setattr("importlib.util.find_spec", lambda library: library in installed)
        code = installing.cell(installing.extras_for("cvarsub verify prop1"), address)
        exec(inputs.TransformerManager().transform_cell(code), names)

    asked = Jupyter()
    names = {"get_ipython": lambda: asked}
    run(None, {"cvarsub", "z3"})
    assert asked == ["load_ext cvarsub.book.notebooks.magic"]
    run("https://example.org/book/06-cuts.html#proof", {"cvarsub"})
    wheel = f"https://example.org/book/{installing.WHEEL}"
    assert asked[1] == f'pip install --quiet "cvarsub[prove] @ {wheel}"'
    with pytest.raises(UsageError, match="Paste the address"):
        run(None, set())


def test_a_notebook_overwrites_no_file(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("mine.csv").write_text("mine")
    magic.provide({"mine.csv": b"the book's", "new/file.csv": b"new"})
    assert (Path("mine.csv").read_text(), Path("new/file.csv").read_text()) == ("mine", "new")
    assert "mine.csv differs" in capsys.readouterr().out


def python_output(book):
    """The words that the Python cells print, without timings."""
    ran = [c for c in book.cells if c.cell_type == "code" and not c.source.startswith("%%")]
    said = "".join(out.get("text", "") for cell in ran for out in cell.outputs)
    return re.sub(r"[\d.]+ s\b", "", said).split()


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
    on_screen = page.partition('<section class="answers">')[0]  # The rest repeats the answers.
    assert len(formulas) == len(re.findall(r'class="(?:math|formula|formula rows)"', on_screen))
    assert not re.findall(r"(?m)^[> ]*(?:!!!|\?\?\?) |[\0\2]|\\CVaR|\\why|\]\([\w/-]+\.md", prose)

    assert not re.findall(CONTROLS, re.sub(r"base64,\S*", "", prose))
    assert "This figure is on" not in prose
    for image in re.findall(r"base64,(.*?)\)", prose):
        ElementTree.fromstring(b64decode(image))
    saved = python_output(book)

    # A reader has only what the first cell installs.
    first = next(cell.source for cell in book.cells if cell.cell_type == "code")
    assert (SITE / re.search(r"live/.*\.whl", first)[0]).is_file()
    absent = [library for library in NOT_IN_THE_CORE if repr(library) not in first]
    hide = f"import sys; sys.modules.update(dict.fromkeys({absent}))"
    book.cells.insert(0, nbformat.v4.new_code_cell(hide))
    nbclient.NotebookClient(book, resources={"metadata": {"path": tmp_path}}).execute()

    printed = re.findall(r'(?s)<div class="printed"><pre><code>(.*?)</code>', page)
    on_the_page = re.sub(r"[\d.]+ s\b", "", unescape(" ".join(printed))).split()
    assert python_output(book) == saved == on_the_page
