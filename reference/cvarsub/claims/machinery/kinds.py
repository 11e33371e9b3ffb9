"""This module finds the kind of thing that a formula stands for, and refuses one that mixes kinds.

z3 cannot do this for us, because numbers and selections share some signs. To Python, ⊆ is ≤, and
one − serves for both. Of two numbers one is at most the other, but not so of two selections.

Here a level and a count are just numbers. `substitution` keeps those apart.
"""

import ast

from cvarsub.claims.machinery.vocabulary import ARGUMENTS, KINDS, Kind

_BUILT_IN: dict[str, Kind] = {"empty": "selection", "max": "number", "min": "number"}

_TWO_SIDES: dict[tuple[Kind, type, Kind], Kind] = {
    ("number", ast.Add, "number"): "number",
    ("number", ast.Sub, "number"): "number",
    ("number", ast.Mult, "number"): "number",
    ("number", ast.Div, "number"): "number",
    ("number", ast.LtE, "number"): "truth",
    ("number", ast.Lt, "number"): "truth",
    ("selection", ast.BitOr, "selection"): "selection",
    ("selection", ast.Sub, "selection"): "selection",
    ("selection", ast.LtE, "selection"): "truth",
    ("site", ast.In, "selection"): "truth",
    ("site", ast.NotIn, "selection"): "truth",
}
"""This gives the kind of the whole, from the kinds of the two sides and the sign between them."""


def kind_of(node: ast.expr) -> Kind:
    """Return the kind of a tree. Raise a `ValueError` if its pieces do not fit together."""
    match node:
        case ast.Constant(int()):
            return "number"
        case ast.Name(name) if name not in ARGUMENTS:
            return _kind_of_name(name)
        case ast.Call(ast.Name(name), arguments, []):
            if tuple(map(kind_of, arguments)) == ARGUMENTS.get(name):
                return _kind_of_name(name)
        case ast.List([condition]) if kind_of(condition) == "truth":
            return "number"
        case ast.Set([member]) if kind_of(member) == "site":
            return "selection"
        case ast.BinOp(ast.Name("Σ" | "Σ_others" | "Σ_ω"), ast.Pow(), term):
            if kind_of(term) == "number":
                return "number"
        case ast.Compare(left, [ast.Eq() | ast.NotEq()], [right]):
            if kind_of(left) == kind_of(right):
                return "truth"
        case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]):
            shape = (kind_of(left), type(sign), kind_of(right))
            if shape in _TWO_SIDES:
                return _TWO_SIDES[shape]
    raise ValueError(f"cannot read {ast.unparse(node)}, whose pieces do not fit together")


def _kind_of_name(name: str) -> Kind:
    kind = KINDS.get(name) or _BUILT_IN.get(name)
    if kind is None:
        raise ValueError(f"cannot read {name} by itself")
    return "number" if kind in ("level", "count") else kind
