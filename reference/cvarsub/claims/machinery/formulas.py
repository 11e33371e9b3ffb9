"""This module reads a formula as it is printed, such as `CVaR_α(x̄) + Σ (f(x̄ + e_j) − f(x̄))`.

With a few signs respelled, the text is a Python expression. So Python's own parser turns it into a
*tree*, in which each *node* is a name, a number, or an operation on other nodes.

    Σ      sums the one factor after it, over the sites j in the set D.
    Σ'     is the same sum, without the site j'.
    Σ_ω    sums over all the outcomes ω.
    [...]  is 1 if the condition inside is true, and otherwise 0.

The letter that a sum runs over is its *index*. An index that stands outside its sum is *free*, and
there it is a variable like any other. `vocabulary` lists the names that a formula may use.
"""

import ast
import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Self

from cvarsub.claims.machinery.kinds import kind_of
from cvarsub.claims.machinery.vocabulary import KINDS

# A sum is respelled as a power, since ** also binds to the one factor after it.
_SPELLING = {
    "Σ' ": "Σ_others ** ",
    "Σ_ω ": "Σ_ω ** ",
    "Σ ": "Σ ** ",
    "j'": "j_prime",
    " + e_j": " | {j}",
    "x̄": "X̄",
    "x̂": "X̂",
    "∅": "empty",
    "−": "-",
    "·": "*",
    "∪": "|",
    "≤": "<=",
    "⊆": "<=",
    " = ": " == ",
    "≠": "!=",
    "∈": "in",
    "∉": "not in",
}
_SIGN = re.compile("|".join(re.escape(sign) for sign in _SPELLING))
_SUBSCRIPT = re.compile(r"_([αβγ1])\(")
"""This finds the level in CVaR_α(S), which becomes the first argument of CVaR_(α, S)."""

INDEX = {"Σ": "j", "Σ_others": "j", "Σ_ω": "ω"}
"""This gives the index of each kind of sum, as it is spelled in a tree."""

_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.BitOr: operator.or_,
    ast.LtE: operator.le,
    ast.Lt: operator.lt,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}


@cache
def parse(formula: str) -> ast.expr:
    """Return the formula's tree. Raise a `ValueError` if the prover could misread it."""
    text = _SIGN.sub(lambda sign: _SPELLING[sign[0]], formula)
    text = _SUBSCRIPT.sub(r"_(\1, ", text)
    try:
        tree = ast.parse(text, mode="eval").body
    except SyntaxError:
        raise ValueError(f"cannot read {formula}") from None
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and node.id == "j_prime":
            node.id = "j'"
    for node in ast.walk(tree):
        _check(node, formula)
    kind_of(tree)  # This refuses a formula that mixes kinds.
    return tree


def _check(node: ast.AST, formula: str) -> None:
    """Refuse a node that has no clear meaning, or one that the prover's rules do not allow for."""
    match node:
        case ast.BinOp(_, ast.Pow(), term):
            # An induction takes a sum to gain one term, while its other terms stay as they were.
            if names_in(term) & {"D", *INDEX}:
                raise ValueError(f"in {formula}, the terms of a sum depend on D or on a sum")
        case ast.BinOp(_, ast.Div(), divisor):
            if not is_level(ast.unparse(divisor)):
                raise ValueError(f"{formula} divides by something that might be 0")
        case ast.Name(name):
            if name not in {*KINDS, *INDEX, "empty", "max", "min"}:
                raise ValueError(f"in {formula}, the name {name} is not in the vocabulary")


def is_level(text: str) -> bool:
    """Tell whether this text is sure to stand for a number above 0 and at most 1."""
    return text == "1" or KINDS.get(text) == "level"


def names_in(tree: ast.AST) -> set[str]:
    """Return all the names in a tree. The sign of a sum counts as a name."""
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}


def free_names(tree: ast.AST) -> set[str]:
    """Return the names in a tree, but for an index that occurs only inside its sums."""
    match tree:
        case ast.Name(name):
            return {name}
        case ast.BinOp(ast.Name("Σ_others"), ast.Pow(), term):
            return (free_names(term) - {"j"}) | {"D", "j'"}
        case ast.BinOp(ast.Name("Σ"), ast.Pow(), term):
            return (free_names(term) - {"j"}) | {"D"}
        case ast.BinOp(ast.Name("Σ_ω"), ast.Pow(), term):
            return free_names(term) - {"ω"}
    names: set[str] = set()
    for child in ast.iter_child_nodes(tree):
        names |= free_names(child)
    return names


@dataclass(frozen=True)
class Reading:
    """A reading gives each name a value, and so works formulas out.

    A selection is a frozenset, a name with arguments is a Python function, and `names["Ω"]` lists
    the outcomes. `logic` overrides the methods after `value`, to read the same text for z3.
    """

    names: Mapping[str, Any]

    def __call__(self, formula: str) -> Any:
        """Return the formula's value: a number, a selection, or whether a relation holds."""
        return self.value(parse(formula))

    def sides(self, formula: str) -> tuple[Any, Any]:
        """Return the values of the two sides of a relation."""
        relation = parse(formula)
        if not isinstance(relation, ast.Compare):
            raise TypeError(f"{formula} does not have two sides")
        return self.value(relation.left), self.value(relation.comparators[0])

    def where(self, values: Mapping[str, Any]) -> Self:
        """Return the same reading, with these values for some of the names."""
        return replace(self, names={**self.names, **values})

    def value(self, node: ast.expr) -> Any:
        """Return the value of one node. Each `case` picks out one shape of node."""
        match node:
            case ast.Constant(int(number)):
                return self.number(number)
            case ast.Name("empty"):
                return self.set_of()
            case ast.Name(name):
                return self.apply(name)
            case ast.Call(ast.Name(name), arguments, []):
                return self.apply(name, *map(self.value, arguments))
            case ast.List([condition]):
                return self.indicator(self.value(condition))
            case ast.Set([member]):
                return self.set_of(self.value(member))
            case ast.BinOp(ast.Name("Σ_others"), ast.Pow(), term):
                return self.total_of_others(term)
            case ast.BinOp(ast.Name(sign), ast.Pow(), term) if sign in INDEX:
                return self.total(INDEX[sign], term)
            case ast.Compare(member, [ast.In()], [selection]):
                return self.set_of(self.value(member)) <= self.value(selection)
            case ast.Compare(member, [ast.NotIn()], [selection]):
                # A site is outside a selection if taking it away changes nothing.
                whole = self.value(selection)
                return whole - self.set_of(self.value(member)) == whole
            case ast.BinOp(left, operation, right) | ast.Compare(left, [operation], [right]):
                if type(operation) in _OPERATORS:
                    return _OPERATORS[type(operation)](self.value(left), self.value(right))
        raise ValueError(f"cannot read {ast.unparse(node)}")

    def apply(self, name: str, *arguments: Any) -> Any:
        """Return what a name stands for, at these arguments if it is a function."""
        if name == "max":
            return max(arguments)
        if name == "min":
            return min(arguments)
        if arguments:
            return self.names[name](*arguments)
        return self.names[name]

    def number(self, value: int) -> Any:
        """Return a number that the formula spells out."""
        return value

    def indicator(self, condition: Any) -> Any:
        """Return 1 if the condition is true, and otherwise 0."""
        return 1 if condition else 0

    def set_of(self, *members: Any) -> Any:
        """Return the selection with these members."""
        return frozenset(members)

    def total(self, index: str, term: ast.expr) -> Any:
        """Return the sum of a term over the sites j in D, or over the outcomes ω."""
        members = self.names["D"] if index == "j" else self.names["Ω"]
        return sum(self.where({index: member}).value(term) for member in members)

    def total_of_others(self, term: ast.expr) -> Any:
        """Return the sum of a term over the sites in D other than j'."""
        others = self.names["D"] - {self.names["j'"]}
        return self.where({"D": others}).total("j", term)
