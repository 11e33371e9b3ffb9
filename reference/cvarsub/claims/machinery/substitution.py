"""This module puts formulas in the place of variables. It is the only way to get a fact from a law.

If a law holds for every S, then it holds with X̄ ∪ D in the place of S. That sounds harmless, but
there are three ways to get a falsehood out of it, and each is refused with a `ValueError`:

- The name is not a variable, or the new formula is not of the variable's kind.
- A sum would change its meaning, as when the new formula mentions the sum's index.
- The new text would be read in another way, as when c is 1 + 1 and 2 · c becomes 2 · 1 + 1.
"""

import ast
import copy
import re
from collections.abc import Mapping

from cvarsub.claims.machinery.formulas import INDEX, free_names, is_level, names_in, parse
from cvarsub.claims.machinery.kinds import kind_of
from cvarsub.claims.machinery.vocabulary import KINDS, VARIABLES

_WORD = re.compile(r"Σ_ω|[^\W_]+'?")
"""A word is a run of letters and digits. So the β of CVaR_β is a word, but not the ω of Σ_ω."""


def substitute(formula: str, values: Mapping[str, str]) -> str:
    """Return the formula with each of these variables replaced, all at the same time."""
    for name, value in values.items():
        _check_kind(name, value)
        _check_sums(formula, name, value)

    def replacement(word: re.Match[str]) -> str:
        if word[0] not in values:
            return word[0]
        value = values[word[0]]
        is_argument = formula[: word.start()].endswith(("(", ", "))
        ends_argument = formula[word.end() :].startswith((")", ","))
        is_one_piece = isinstance(parse(value), ast.Name | ast.Call | ast.Constant)
        if is_one_piece or (is_argument and ends_argument):
            return value
        return f"({value})"

    result = _WORD.sub(replacement, formula)
    # The text is what the reader sees, but the tree is what it means. So we replace in both.
    expected = _InTree(values).visit(copy.deepcopy(parse(formula)))
    if ast.dump(parse(result)) != ast.dump(expected):
        raise ValueError(f"{result} is not an instance of {formula}")
    return result


class _InTree(ast.NodeTransformer):
    """This replaces variables in a tree. `visit` calls `visit_Name` at each name."""

    def __init__(self, values: Mapping[str, str]) -> None:
        self.values = values

    def visit_Name(self, node: ast.Name) -> ast.expr:
        if node.id in self.values:
            return parse(self.values[node.id])
        return node


def _check_kind(name: str, value: str) -> None:
    """Refuse to replace a fixed name, or to put for a variable what may not be of its kind."""
    if name not in VARIABLES:
        raise ValueError(f"{name} is not a variable")
    kind = VARIABLES[name]
    if kind_of(parse(value)) != kind_of(parse(name)):
        raise ValueError(f"{value} is no {kind}, as {name} is")
    if kind == "level" and not is_level(value):
        raise ValueError(f"{value} may not be a level, as {name} is")
    if kind == "count":
        for summand in value.split(" + "):
            if not summand.isdigit() and KINDS.get(summand) != "count":
                raise ValueError(f"{value} may not be a count, as {name} is")


def _check_sums(formula: str, name: str, value: str) -> None:
    """Refuse a replacement that would change what a sum in the formula runs over."""
    signs = names_in(parse(formula)) & INDEX.keys()
    for sign in signs:
        index = INDEX[sign]
        touches_index = name == index or index in free_names(parse(value))
        # Σ' leaves out j', although j' is not written there.
        touches_left_out = sign == "Σ_others" and name == "j'"
        if touches_index or touches_left_out:
            raise ValueError(f"{value} for {name} would change the meaning of a sum in {formula}")
