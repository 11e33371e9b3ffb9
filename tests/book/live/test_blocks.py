import gzip
import json
import re
import shutil
import time
import zipfile
from pathlib import Path

import pytest

import cvarsub

ROOT = Path(cvarsub.__file__).parents[2]

PAGE = """
```python hide
from fractions import Fraction
from pathlib import Path

alpha = Fraction(1, 4)
Path("note.txt").write_text("from a hidden block")
with canvas.figure() as figure:
    figure.subplots().plot([0, float(alpha)])
```

```python
import numpy as np

seen = [int(np.arange(4).sum())]
```

```python
seen.append(alpha * 8)
print("<b>", *seen, Path("note.txt").read_text())
```

```console
$ cvarsub evaluate --select Mill --exact
```
"""


def fetched(reader, *words):
    return [word for word in words if any(word in name for name in reader.sent)]


def test_a_block_finds_earlier_names_and_pays_only_for_what_it_uses(reader):
    first, second, command = reader.write(PAGE)
    assert sorted(reader.sent) == ["live/live.css", "live/live.js", "own.html"]
    for turn in ("first", "next"):  # pytest -s shows the figures that the manual quotes
        started = time.perf_counter()
        assert reader.finish(second).inner_text() == "<b> 6 2 from a hidden block"
        print(f"{turn}: {time.perf_counter() - started:.2f} s, {sum(reader.sent.values()):,} bytes")
    assert fetched(reader, "numpy", "matplotlib", "sympy", "rich", "pulp", "ace") == ["numpy"]
    assert fetched(reader, "highspy") == []
    assert sum(reader.sent.values()) < 15e6

    reader.type(first, "seen = ['edited']")
    reader.finish(first)
    assert reader.finish(second).inner_text().startswith("<b> edited 2")
    reader.press(first, "Reset")
    assert reader.finish(second).inner_text().startswith("<b> 6 2")

    reader.type(second, "print('before')\n1 / 0")
    failed = reader.finish(second).inner_text()
    assert re.fullmatch(
        r"before\s+Traceback.*\n.*line 2.*\n +1 / 0\n.*\nZeroDivisionError.*", failed
    )
    for code, words in [
        ("def", "SyntaxError"),
        ("import z3", "in the browser"),
        ("input()", "EOF"),
    ]:
        reader.type(second, code)
        assert words in reader.finish(second).inner_text()

    assert reader.finish(command).locator(".c6").count() > 0  # cyan labels
    reader.type(command, "cvarsub solve example --method tree")
    assert "cannot run in the browser" in reader.finish(command).inner_text()

    with reader.page.expect_file_chooser() as chooser:
        reader.press(command, "Add a file")
    own = b"site,north,south\n<i>Mast</i>,1,1\nHut,0.5,0\n"
    chooser.value.set_files({"name": "own.csv", "mimeType": "text/csv", "buffer": own})
    command.get_by_text("can now read own.csv").wait_for()
    reader.type(command, "cvarsub solve own.csv -k 1 --output plan.json")
    assert "<i>Mast</i>" in reader.finish(command).inner_text()
    with reader.page.expect_download() as download:
        command.get_by_role("link", name="plan.json").click()
    assert json.loads(download.value.path().read_text())["cvar"] == 2

    reader.type(second, "import matplotlib.pyplot as plt\nplt.plot([1, 2])\nplt.show()")
    picture = reader.finish(second).locator("img")
    assert picture.evaluate("img => img.decode().then(() => img.naturalWidth)") > 100


def test_pulp_solves_with_highs(reader):
    (block,) = reader.write("```python\npass\n```")
    model = """
import pulp
from cvarsub.paper import cbc

model = cbc.maximization("workshop")
x, y = (model.add_variable(name, 0, None, "Integer") for name in "xy")
model += 5 * x + 4 * y
model += 6 * x + 4 * y <= 24
model += x + 2 * y <= 6
print(pulp.LpStatus[model.solve(pulp.PULP_CBC_CMD(msg=False))], round(x.value()), round(y.value()))
model += x >= 5
print(cbc.solve(model))
"""
    reader.type(block, model)
    assert reader.finish(block).inner_text().split() == ["Optimal", "4", "0", "False"]


SOLVES = """
```python
import numpy as np
import cvarsub

draw = np.random.default_rng(1).random
coverage, table = draw((70, 20)) * (draw((70, 20)) < 0.3), cvarsub.ScenarioTable(draw((70, 60)))
small = cvarsub.ScenarioTable(draw((7, 10)))
for source, k, method in [
    (coverage, 5, "auto"), (coverage, 2, "enumerate"), (table, 5, "auto"), (small, 3, "dcg")
]:
    result = cvarsub.solve(source, k=k, alpha=0.2, method=method)
    print(result.status, f"{result.cvar:.8f}")
print(cvarsub.solve(coverage[:40], k=2, alpha=0.2, method="dcg", time_limit=0.001).status)
```
"""


def test_the_optimum_is_the_same_in_32_bits_and_without_highspy(reader):
    (block,) = reader.write(SOLVES)
    native = block.locator(".printed").inner_text().split()
    assert (native.count("optimal"), native[-1]) == (4, "time_limit")
    assert reader.finish(block).inner_text().split() == native


NEEDS_HIGHSPY = """
```python hide
from pathlib import Path

Path("sure.csv").write_text("set,item\\nA,x\\nB,y\\n")
```

```console
$ cvarsub solve sure.csv -k 1 --method integer
```

```python
import cvarsub

print(cvarsub.solve([[1, 0], [0, 1]], 1, method="integer").status)
```

```python
from cvarsub.methods import threshold

print(threshold.can_run())
```
"""


def offer_highspy(reader, code):
    """Serve a wheel of highspy that holds only this code. With None, serve none."""
    lock = json.loads((reader.site / "live/pyodide/pyodide-lock.json").read_bytes())
    wheel = reader.folder / "highspy.whl"
    reader.instead["live/pyodide/" + lock["packages"]["highspy"]["file_name"]] = wheel
    if code is not None:
        with zipfile.ZipFile(wheel, "w") as archive:
            archive.writestr("highspy/__init__.py", code)


def test_without_highspy_a_block_keeps_the_books_output_and_python_goes_on(reader):
    command, python, can_run = reader.write(NEEDS_HIGHSPY)
    workers = []
    reader.page.on("worker", workers.append)
    offer_highspy(reader, None)
    for block in command, python:
        printed = block.locator(".printed, .terminal").first.element_handle()
        assert "needs highspy" in reader.finish(block).inner_text()
        assert printed.is_visible()
        assert "optimal" in printed.inner_text().lower()
    assert reader.finish(can_run).inner_text() == "False"
    offer_highspy(reader, "")  # the connection is back
    assert reader.finish(can_run).inner_text() == "True"
    assert len(workers) == 1


def test_a_highspy_that_breaks_as_it_loads_counts_as_missing(reader):
    *_, can_run = reader.write(NEEDS_HIGHSPY)
    offer_highspy(reader, "raise OSError('no such symbol')")
    for _ in range(2):
        assert reader.finish(can_run).inner_text() == "False"


def test_stop_ends_an_endless_loop_and_loses_no_text(reader):
    first, second = reader.write("```python\nx = 1\n```\n\n```python\nprint(x + 1)\n```")
    endless = "while True:\n    print('again')"
    reader.type(first, endless)
    reader.page.keyboard.press("Control+Enter")
    first.get_by_text("the rest is not shown").wait_for()
    reader.press(second, "Run")  # waits its turn
    assert "again" in reader.finish(first, "Stop", "stopped").inner_text()
    assert reader.text(first) == endless
    assert second.locator('[data-live="done"]').inner_text() == "2"


def test_the_keyboard_alone_can_enter_and_leave_the_editor(reader):
    (block,) = reader.write("```python\nx = 1\n```")
    keys = reader.page.keyboard
    for key in ("Tab", "Tab", "Enter"):
        keys.press(key)
    block.locator(".ace_focus").wait_for()
    for key in ("Home", "Tab", "Escape", "Tab"):
        keys.press(key)
    assert reader.text(block) == "    x = 1"
    assert reader.page.evaluate("document.activeElement.textContent") == "Run"


def test_a_failed_download_is_named_and_can_be_tried_again(reader):
    (block,) = reader.write("```python\nimport numpy\nprint(numpy.ones(2).sum())\n```")
    for pattern in ("manifest.json", "worker.js", "pyodide/*.squeezed", "pyodide/numpy*"):
        (file,) = (reader.site / "live").glob(pattern)
        reader.instead.clear()
        reader.instead[file.relative_to(reader.site).as_posix()] = reader.folder / "nothing"
        assert re.match(
            "Could not .* try again", reader.finish(block, "Run", "failed").inner_text()
        )
    reader.instead.clear()
    assert reader.finish(block).inner_text() == "2.0"


def test_from_disk_the_button_explains(reader):
    reader.page.goto((reader.site / "manual" / "browser.html").as_uri())
    block = reader.page.locator(".live").first
    assert "mkdocs serve" in reader.finish(block, "Run", "failed").inner_text()
    assert block.locator(".terminal, .highlight").first.is_visible()


def test_the_default_build_asks_for_the_public_addresses(reader):
    """The browser is handed local copies in their place. Nothing leaves the machine."""
    from cvarsub.book.live import packing

    live = reader.folder / "live"
    packing.pack(ROOT, live, None)
    assert not [path for path in live.iterdir() if path.is_dir()]
    reader.instead["live/manifest.json"] = live / "manifest.json"

    def stand_in(route):
        home, _, name = route.request.url.rpartition("/")
        folder = next(key for key, address in packing.PUBLIC.items() if address == f"{home}/")
        file = reader.site / "live" / folder / name
        squeezed = file.with_suffix(".wasm.squeezed")
        body = file.read_bytes() if file.exists() else gzip.decompress(squeezed.read_bytes())
        route.fulfill(body=body, content_type="text/javascript")

    reader.page.context.route("https://cdn.jsdelivr.net/**", stand_in)
    (block,) = reader.write("```python\npass\n```")
    reader.type(block, "import numpy\nprint(numpy.ones(3).sum())")
    assert reader.finish(block).inner_text() == "3.0"
    assert fetched(reader, "pyodide", "highs", "ace") == []


def test_the_site_carries_licences_and_no_solutions_that_the_copy_lacks(tmp_path):
    packing = pytest.importorskip("cvarsub.book.live.packing")
    pytest.importorskip("mkdocs", reason="the extra `book` has the PuLP that can be carried")
    copy, live = tmp_path / "copy", tmp_path / "live"
    for name in ("reference", "exercises"):
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, copy)
    packing.pack(copy, live, None)
    manifest = json.loads((live / "manifest.json").read_text())
    names = zipfile.ZipFile(live / manifest["wheel"]).namelist()
    assert any("/exercises/" in name for name in names)
    assert not manifest["solutions"]
    assert not any("solutions" in name for name in names)
    assert {"pulp", "rich", "openpyxl"} <= manifest["carried"].keys()
    for archive in manifest["carried"].values():
        assert re.search("LICEN[CS]E", " ".join(zipfile.ZipFile(live / archive).namelist()))


def test_an_edited_block_survives_back_until_it_is_reset(reader):
    first, second = reader.write("```python\nprint(1)\n```\n\n```python\nprint(2)\n```")
    reader.type(second, "print('mine')")
    reader.open("exercises.html")
    reader.page.go_back()
    assert reader.text(second) == "print('mine')"
    assert not second.locator(".printed").is_visible()
    assert first.locator(".live-editor").count() == 0
    reader.press(second, "Reset")
    reader.page.reload()
    reader.press(second, "Edit")
    assert reader.text(second) == "print(2)"


def test_the_page_warns_before_losing_an_edit_that_it_cannot_keep(reader):
    reader.page.add_init_script("Storage.prototype.setItem = () => { throw new Error('full'); }")
    (block,) = reader.write("```python\nprint(1)\n```")
    reader.type(block, "print('mine')")
    with reader.page.expect_event("dialog") as dialog:
        reader.page.reload()
    assert dialog.value.type == "beforeunload"
