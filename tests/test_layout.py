import ast
import subprocess
import sys
from pathlib import Path

import pytest

import cvarsub

PAPER = sorted((Path(cvarsub.__file__).parent / "paper").glob("*.py"))


@pytest.mark.parametrize("path", PAPER, ids=lambda path: path.name)
def test_paper_imports_no_other_sub_package_and_never_prints(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        imported = []
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0
            imported = [f"{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Import):
            imported = [alias.name for alias in node.names]
        for name in imported:
            assert not name.startswith("rich")
            if name.startswith("cvarsub"):
                assert name.split(".")[1] in ("paper", "errors", "clock")
        assert not (isinstance(node, ast.Name) and node.id == "print")


@pytest.mark.parametrize(
    ("command", "unwanted"),
    [
        ("cli.build_parser().format_help()", {"numpy", "rich", "pulp", "sympy", "matplotlib"}),
        ("cli.main(['trace'])", {"sympy", "matplotlib", "openpyxl"}),
    ],
)
def test_heavy_libraries_load_only_when_used(command, unwanted):
    code = f"import sys; from cvarsub import cli; {command}; print(*sys.modules, file=sys.stderr)"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert not unwanted & set(run.stderr.split())
