"""Record a page's code, and work out what one block needs from the blocks before it.

A *cell* is one block of code on a page. The reader sees a `python` or a `console` cell, and does
not see a `hidden` one. Hidden cells mostly draw figures, which is slow. So the browser and the
notebooks run only as much of them as the visible code needs. That part is its *groundwork*.

A *piece* is code that is run or left out as a whole: a visible Python cell, or one statement of a
hidden cell. Code *binds* a name when it assigns, defines or imports it.
"""

import ast
import dis
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from types import CodeType
from typing import Literal

_BRANCHING = (ast.If, ast.For, ast.While, ast.Try, ast.Match)
"""The statements that may end without running all of their body."""


@dataclass
class Cell:
    """One block of a page. Every page starts with a hidden cell that brings helpers and data."""

    kind: Literal["python", "hidden", "console"]
    code: str
    options: dict[str, str] = field(default_factory=dict)
    """The `exit`, `start` and `stop` of a console block."""
    files: dict[str, bytes] = field(default_factory=dict)
    """The files that the block wrote, by name."""


def files_here() -> dict[str, bytes]:
    """Read every file below the current folder."""
    files = {}
    for path in sorted(Path().rglob("*")):
        if path.is_file() and "__pycache__" not in path.parts:
            files[path.as_posix()] = path.read_bytes()
    return files


def written_since(before: dict[str, bytes]) -> dict[str, bytes]:
    """Return the files that are new or have changed since `files_here` returned `before`."""
    return {name: data for name, data in files_here().items() if before.get(name) != data}


def named_in(code: str, files: dict[str, bytes]) -> dict[str, bytes]:
    """Return the files that the code mentions, and those in a folder that it mentions."""
    named = {}
    for name, data in files.items():
        file_or_folder = name.split("/")[0]
        if file_or_folder in code:
            named[name] = data
    return named


def pieces(cell: Cell) -> list[str]:
    """Split a cell into its pieces. A console cell has none, because it holds no Python."""
    if cell.kind == "hidden":
        return [ast.unparse(statement) for statement in ast.parse(cell.code).body]
    if cell.kind == "python":
        return [cell.code]
    return []


def groundwork(earlier: Sequence[Cell], code: str) -> list[list[str]]:
    """Return, for each earlier cell, the pieces that must run before `code` can.

    We walk backwards through the page with the set of names that are still wanted. A hidden
    statement is kept if it binds or alters one of them. A visible cell is kept as long as any
    name is wanted, because it may change an object without naming it.
    """
    defined = _bound_in(earlier)  # any other name is a built-in, such as `print`
    wanted = _names(code).read & defined
    needed: list[list[str]] = []
    for cell in reversed(earlier):
        kept: list[str] = []
        for piece in reversed(pieces(cell)):
            if not wanted:
                break
            names = _names(piece)
            changed = names.bound | _altered(piece)
            if cell.kind == "python" or wanted & changed:
                kept.insert(0, piece)
                wanted -= names.always_bound
                wanted |= names.read & defined
        needed.insert(0, kept)
    return needed


def _bound_in(cells: Sequence[Cell]) -> set[str]:
    """Return every name that any of the cells binds."""
    bound: set[str] = set()
    for cell in cells:
        for piece in pieces(cell):
            bound |= _names(piece).bound
    return bound


@dataclass
class _Names:
    """What a piece of code does with the page's names."""

    read: set[str] = field(default_factory=set)
    """It reads these before it binds them, so they must come from earlier code."""
    bound: set[str] = field(default_factory=set)
    """It may bind these."""
    always_bound: set[str] = field(default_factory=set)
    """It binds these whatever happens, because it does so outside any `if`, loop or `try`."""


def _names(code: str) -> _Names:
    """Find the names that the code reads and binds."""
    names = _Names()
    for statement in ast.parse(code).body:
        compiled = compile(ast.Module([statement], []), "<block>", "exec")
        bound_here: set[str] = set()
        for use in _uses(compiled):
            if use.binds:
                bound_here.add(use.name)
            elif use.name not in bound_here | names.always_bound:
                names.read.add(use.name)
        names.bound |= bound_here
        if not isinstance(statement, _BRANCHING):
            names.always_bound |= bound_here
    return names


@dataclass(frozen=True)
class _Use:
    """One place at which code binds a global name, or else reads it."""

    name: str
    binds: bool


def _uses(code: CodeType) -> Iterator[_Use]:
    """Yield each use of a global name, in order.

    We look at the bytecode, because the compiler has already told global names from local ones.
    """
    for instruction in dis.get_instructions(code):
        if instruction.opname in ("LOAD_NAME", "LOAD_GLOBAL"):
            yield _Use(instruction.argval, binds=False)
        elif instruction.opname in ("STORE_NAME", "STORE_GLOBAL"):
            yield _Use(instruction.argval, binds=True)
        elif isinstance(instruction.argval, CodeType):
            # This is a function, a class or a comprehension. What it binds is its own.
            for use in _uses(instruction.argval):
                if not use.binds:
                    yield use


def _altered(code: str) -> set[str]:
    """Return the names whose objects may change, as `rows` in `rows[0] = 1` or `rows.sort()`."""
    names = set()
    for node in ast.walk(ast.parse(code)):
        target = _target(node)
        # Go from `rows[0].sort` to `rows[0]`, and from there to `rows`.
        while isinstance(target, ast.Attribute | ast.Subscript):
            target = target.value
            if isinstance(target, ast.Name):
                names.add(target.id)
    return names


def _target(node: ast.AST) -> ast.expr | None:
    """Return what the node calls for its effect, or the part of an object that it assigns to."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
        return node.value.func
    if isinstance(node, ast.Attribute | ast.Subscript) and isinstance(node.ctx, ast.Store):
        return node
    return None
