"""Every small change that mutmut's operators can make to the functions of a module."""

import ast
import inspect
import re
import textwrap
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path
from types import CodeType

import libcst as cst
from libcst.metadata import MetadataWrapper, PositionProvider
from mutmut.mutation.mutators import mutation_operators

# Types and docstrings do not run. The wording of an error is no part of the mathematics.
LEFT_ALONE = (cst.Annotation, cst.Raise)


@dataclass(frozen=True)
class Mutant:
    module: str
    function: str
    before: str
    """The line as it was."""
    after: str
    lines: range
    """The lines of the file that hold the statement."""
    source: str
    """The whole function, changed."""

    @property
    def place(self):
        return f"{self.module}.{self.function}"

    def plant(self):
        """Swap the function's code in place, so that every module that imported it sees it."""
        target = import_module(f"cvarsub.{self.module}")
        for name in self.function.split("."):
            target = inspect.getattr_static(target, name)
        owner, source = self.function.rpartition(".")[0], self.source
        function = inspect.unwrap(getattr(target, "fget", target))
        if "__class__" in function.__code__.co_freevars:  # even if the mutant has lost `super()`
            source += "\n    __class__"
        if owner:  # `super()` needs a class around it
            source = f"class {owner}:\n{textwrap.indent(source, '    ')}"
        code = compile(source, self.place, "exec")
        for name in self.function.split("."):
            code = next(c for c in code.co_consts if isinstance(c, CodeType) and c.co_name == name)
        function.__code__ = code


def path_of(module):
    return import_module(f"cvarsub.{module}").__file__


def changes(module, wanted):
    """Each change to a function whose place, such as `paper.risk.cvar`, is `wanted`.

    To write out a mutant is slow. So a change is a function that does it, for `mutants` to call.
    """
    wrapper = MetadataWrapper(cst.parse_module(Path(path_of(module)).read_text("utf-8")))
    where, spell = wrapper.resolve(PositionProvider), wrapper.module.code_for_node
    for name, function in _functions(wrapper.module.body):
        if not wanted(f"{module}.{name}"):
            continue
        for statement, node in _nodes(function.body, function):
            lines = range(
                where[statement].start.line, where.get(node, where[statement]).end.line + 1
            )
            for kind, operator in mutation_operators:
                for changed in operator(node) if isinstance(node, kind) else ():
                    yield partial(_mutant, module, name, lines, spell, function, node, changed)


def mutants(changes):
    """The mutants of these changes. Two changes may give the same one, and some give none."""
    seen = set()
    for change in changes:
        mutant = change()
        if not mutant or ".tell(" in mutant.before:  # such a line only speaks to the audit
            continue
        if (mutant.place, _lenient(mutant.source)) not in seen:
            seen.add((mutant.place, _lenient(mutant.source)))
            yield mutant


def _mutant(module, name, lines, spell, function, node, changed):
    original = _normal(spell(function))
    source = _normal(spell(function.deep_replace(node, changed)))
    if not source or _lenient(source) == _lenient(original):
        return None
    pairs = zip(original.splitlines(), source.splitlines(), strict=False)
    before, after = next((a.strip(), b.strip()) for a, b in pairs if a != b)
    return Mutant(module, name, before, after, lines, source)


def _normal(source):
    try:
        return ast.unparse(ast.parse(source))
    except SyntaxError:
        return None


def _lenient(source):
    """`strict` in `zip` is an assertion about our own code, so a change to it is not counted."""
    return re.sub(r", strict=\w+", "", source)


def _functions(body, prefix=""):
    for node in body:
        if isinstance(node, cst.ClassDef):
            yield from _functions(node.body.body, f"{node.name.value}.")
        elif isinstance(node, cst.FunctionDef):
            yield prefix + node.name.value, node


def _nodes(node, statement):
    statement = node if isinstance(node, cst.BaseStatement) else statement
    docstring = isinstance(node, cst.Expr) and isinstance(node.value, cst.SimpleString)
    if not (isinstance(node, LEFT_ALONE) or docstring):
        yield statement, node
        for child in node.children:
            yield from _nodes(child, statement)
