"""What a program can rely on, as lines of text. Run it with a release to make that one's record:

python tests/release/surface.py > tests/release/COMMIT/surface.txt
"""

import argparse
import contextlib
import hashlib
import inspect
import io
import json
import pkgutil
import tempfile
from importlib import import_module

import cvarsub.paper
from cvarsub import claims, cli, course

MODULES = [
    *("cvarsub", "cvarsub.claims", "cvarsub.course", "cvarsub.course.testing"),
    "cvarsub.experiments.instances",
    *(f"cvarsub.paper.{module.name}" for module in pkgutil.iter_modules(cvarsub.paper.__path__)),
]
ALONE = [
    *("cvarsub.cli.main", "cvarsub.beyond.tail_cut.tail_cut"),
    *("cvarsub.sources.load", "cvarsub.instance.Instance"),
]
COMMANDS = [
    "trace --exact",
    "solve example",
    "frontier example -k 1-2 --alpha 1,0.25",
    "evaluate --select Mill",
    "cut --select Mill",
    "verify var",
    "verify prop1",
    "verify table1-conclusion",
    "verify --errata conditional-mean",
    "generate uniform -n 2",
    "table1 --stored",
    "bench example --methods greedy",
    "exercise start c --only cvar",
    "exercise list --dir c",
    "exercise check --dir c",
    "exercise hint cvar --dir c",
    "exercise key --only 2",
]


def public(module):
    """The module's `__all__`, or else the names that it defines."""
    if hasattr(module, "__all__"):
        return module.__all__
    homes = {name: getattr(item, "__module__", None) for name, item in vars(module).items()}
    return [
        name
        for name, home in homes.items()
        if name[0] != "_" and (home == module.__name__ or name.isupper())
    ]


def describe(path, item):
    yield f"name {path}"
    if inspect.isclass(item):
        for name in {*dir(item), *getattr(item, "__dataclass_fields__", ())} - {*dir(Exception)}:
            if name[0] != "_":
                yield from describe(f"{path}.{name}", getattr(item, name, None))
    if inspect.isfunction(item) or (inspect.isclass(item) and not issubclass(item, Exception)):
        needed = []
        for place, p in enumerate(inspect.signature(item).parameters.values()):
            yield f"argument {path} {p.name}"
            if p.kind == p.POSITIONAL_OR_KEYWORD:
                yield f"position {path} {place} {p.name}"
            if p.default is p.empty and p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL):
                needed.append(p.name)
            elif isinstance(p.default, int | float | str):
                yield f"default {path} {p.name} {p.default!r}"
        yield f"needs {path}({', '.join(needed)})"


def flags(parser):
    for action in parser._actions:
        for flag in action.option_strings:
            yield f"flag {parser.prog} {flag}{'' if action.nargs == 0 else ' VALUE'}"
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from flags(command)


def keys(path, value):
    for key, inner in value.items() if isinstance(value, dict) else ():
        yield f"key {path}.{key}"
        yield from keys(f"{path}.{key}", inner)
    for inner in value if isinstance(value, list) else ():
        yield from keys(f"{path}[]", inner)


def answer(command):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        cli.main([*command.split(), "--json"])
    return json.loads(out.getvalue())


def surface():
    """Everything but the ids, which need only resolve."""
    for module in map(import_module, MODULES):
        for name in public(module):
            yield from describe(f"{module.__name__}.{name}", getattr(module, name))
    for path in ALONE:
        yield from describe(path, pkgutil.resolve_name(path))
    yield from flags(cli.build_parser())
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for command in COMMANDS:
            yield from keys(f"[{command}]", answer(command))
    for exercise in course.all_exercises():
        yield f"exercise {exercise.name} {exercise.filename}"
        for seed in ("0", "ada", "Zoë 7") if exercise.kind == "by hand" else ():
            numbers = import_module("cvarsub.course.sheets").sheet(exercise.name, seed).numbers
            yield f"seed {exercise.name} {seed} {hashlib.sha256(numbers.encode()).hexdigest()[:16]}"


if __name__ == "__main__":
    ids = [f"claim {c.id}" for c in claims.all_claims()]
    ids += [f"erratum {e.id}" for e in claims.all_errata()]
    print(*sorted({*surface(), *ids}), sep="\n")
