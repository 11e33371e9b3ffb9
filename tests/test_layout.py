import ast
import graphlib
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import cvarsub

ROOT = Path(cvarsub.__file__).parent
FILES = sorted(ROOT.rglob("*.py"))
FOLDERS = sorted({path.parent for path in FILES})

# A room may import those after it, and no others.
ORDER = [
    *("__init__", "instance", "sources"),  # the last two are other names for the first
    *("__main__", "book", "cli", "display", "course"),
    *("claims", "claims.beyond", "claims.paper", "claims.proofs", "claims.machinery"),
    "experiments",
    *("api", "result", "methods", "inputs", "beyond", "paper", "solvers"),
    *("definitions", "extras", "clock", "errors"),
]


def dotted(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


def room(name):
    return max((r for r in ORDER if f"{name}.".startswith(f"{r}.")), key=len)


def imports(code):
    """What the code names below `cvarsub`: at the top, inside functions, or in a string."""
    tree, names = ast.parse(code), []
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            names += [f"{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            names += re.findall(r"\Acvarsub\.[\w.:]+\Z", node.value)
    below = [name[8:].replace(":", ".") for name in names if name.startswith("cvarsub.")]
    return set(below) - {"__version__"}


def upward(name, code):
    return {to for to in imports(code) if ORDER.index(room(to)) < ORDER.index(room(name))}


def test_imports_only_go_down():
    found = {dotted(p): upward(dotted(p), p.read_text("utf-8")) for p in FILES}
    assert {name: wrong for name, wrong in found.items() if wrong} == {}


@pytest.mark.parametrize(
    "code",
    [
        "import cvarsub.api",
        "def f():\n    from cvarsub import api",
        "import_module('cvarsub.api')",
        "import_module(f'cvarsub.display.{name}')",
        "resolve_name('cvarsub.api:solve')",
    ],
)
def test_an_upward_import_is_seen_however_it_is_written(code):
    assert upward("methods.choice", code)


def test_no_two_modules_import_each_other():
    modules = {dotted(p): p for p in FILES if p.name != "__init__.py"}
    graph = {}
    for name, path in modules.items():
        names = imports(path.read_text("utf-8"))
        graph[name] = (names | {n.rpartition(".")[0] for n in names}) & modules.keys() - {name}
    assert set(graphlib.TopologicalSorter(graph).static_order()) == set(modules)


def test_the_definitions_owe_nothing_to_the_code_that_they_check():
    assert imports((ROOT / "definitions.py").read_text("utf-8")) == set()


@pytest.mark.parametrize("path", sorted(ROOT.glob("paper/*.py")), ids=dotted)
def test_paper_stands_alone_and_never_prints(path):
    code = path.read_text("utf-8")
    assert {room(name) for name in imports(code)} <= {"paper", "solvers", "errors", "clock"}
    assert not re.search(r"\bprint\(|(import|from) rich", code)


@pytest.mark.parametrize("path", sorted(ROOT.glob("solvers/*.py")), ids=dotted)
def test_the_solvers_know_nothing_of_the_paper(path):
    assert {room(name) for name in imports(path.read_text("utf-8"))} <= {
        "solvers",
        "errors",
        "clock",
    }


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_a_folder_is_small_and_says_what_it_is_for(folder):
    files = [path for path in folder.iterdir() if path.is_file()]
    stems = [path.stem for path in files if path.suffix == ".py" and path.stem[0] != "_"]
    assert len(files) <= 18
    assert max(Counter(stem.split("_")[0] for stem in stems).values(), default=0) < 3
    if folder == ROOT:
        assert len(stems) <= 6
    else:
        assert ast.get_docstring(ast.parse((folder / "__init__.py").read_text("utf-8")))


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
