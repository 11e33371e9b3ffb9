"""CVARSUB_PAGES, on a book of two pages that has the real hooks."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("mkdocs")

ROOT = Path(__file__).parents[2]
CONFIG = f"""site_name: test
use_directory_urls: false
hooks: [{ROOT}/reference/cvarsub/book/hooks.py]
plugins: [autorefs]
markdown_extensions: [attr_list, cvarsub.book.extension]
validation: {{anchors: warn}}
"""
GOOD = "# Good\n\nIt is <<6 * 7>>, by (7) and [a section](02-bad.md#later).\n"
BAD = "# Bad\n\n```python\n1 / 0\n```\n\n## Later\n\n$$\nx \\tag{7}\n$$\n"


@pytest.fixture
def mkdocs(tmp_path):
    (tmp_path / "mkdocs.yml").write_text(CONFIG, "utf-8")
    (tmp_path / "docs" / "assets").mkdir(parents=True)
    (tmp_path / "docs" / "assets" / "book.css").touch()
    (tmp_path / "docs" / "01-good.md").write_text(GOOD)
    (tmp_path / "docs" / "02-bad.md").write_text(BAD)
    for name in ("pyproject.toml", "README.md", "reference/cvarsub/__init__.py"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)

    def run(pages, command="build"):
        environment = os.environ | {"CVARSUB_PAGES": pages, "CVARSUB_PYODIDE": ""}
        line = [sys.executable, "-m", "mkdocs", command, "--strict"]
        return subprocess.run(line, cwd=tmp_path, env=environment, capture_output=True, text=True)

    return run


def test_only_the_named_page_runs_and_it_still_links_to_equations(mkdocs, tmp_path):
    run = mkdocs("01-good")
    assert run.returncode == 0, run.stderr
    page = (tmp_path / "site" / "01-good.html").read_text("utf-8")
    assert "It is 42" in page
    assert 'href="02-bad.html#eq-7"' in page
    assert "was not built" in (tmp_path / "site" / "02-bad.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("pages", "command", "complaint"),
    [
        ("", "build", "ZeroDivisionError"),
        ("01-good, 02-bad.md", "build", "ZeroDivisionError"),
        ("01-god", "build", "there is no page 01-god.md"),
        ("01-good", "gh-deploy", "only some pages would be published"),
    ],
)
def test_what_fails_the_build(mkdocs, pages, command, complaint):
    run = mkdocs(pages, command)
    assert run.returncode != 0
    assert complaint in run.stderr
