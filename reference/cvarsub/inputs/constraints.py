"""This module reads a side constraint as a person types it, such as `North + 2*East <= 1`.

The text is parsed, and never run as code. It follows this grammar, in which `|` parts
alternatives, `[ ]` holds what is optional, and `{ }` holds what may be repeated:

    constraint = side ("<=" | ">=" | "=") side
    side       = [sign] term {sign term}
    term       = number | [number ["*"]] name | name "*" number
    name       = a set's name: bare, in quotes, or as x[name]

The parser works by recursive descent: it has one method for each line of the grammar. It cannot
cut the text into words beforehand, because a set may be called `site-1`, `5 Ways` or even `2`.
"""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

from cvarsub.errors import InputError
from cvarsub.inputs import numerals
from cvarsub.inputs.instance import Instance
from cvarsub.paper.problem import Constraint, Sense

# A pattern tries its alternatives in order, so the bare "=" has to come last.
_SENSES: dict[str, Sense] = {
    "<=": "<=",
    "=<": "<=",
    "≤": "<=",
    ">=": ">=",
    "=>": ">=",
    "≥": ">=",
    "==": "=",
    "=": "=",
}
_SENSE = re.compile("|".join(_SENSES))
_SIGN = re.compile("[-+−]")
_TIMES = re.compile("[*×]")
_SPACE = re.compile(r"\s*")

_OPERATOR = re.compile(r"[-+−*×<>=≤≥]|!=|\Z")
"""A bare name can end only at an operator, or at the end of the text."""

_DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_NUMBER = re.compile(
    rf"""
    {_DECIMAL}
    (?: \s*% | \s*/\s*{_DECIMAL} )?   # It may be a percentage or a fraction.
    (?= [\s\-+−*×<>=≤≥!] | \Z )       # No letter may follow: 2nd is a name.
    """,
    re.VERBOSE,
)
_QUOTED = re.compile(
    r"""
      " (?P<name_in_double> (?: [^"] | "" )*+ ) "   # A quote inside the name is doubled.
    | ' (?P<name_in_single> (?: [^'] | '' )*+ ) '
    | “ (?P<name_in_curly> [^”]* ) ”
    | x\[ (?P<name_in_brackets> [^\]]* ) \]
    """,
    re.VERBOSE,
)


@dataclass(frozen=True)
class _Term:
    """A term is a factor times a set's variable, or a factor times a lone number."""

    factor: Fraction
    position: int | None = None
    """The position of the set, if the term has one."""
    numeral: str = ""
    """Otherwise, the lone number as it was typed. It may yet turn out to be a set's name."""


@dataclass(frozen=True)
class _BareName:
    """A set's name that stands in the text without quotes."""

    position: int
    """The position of the set in the instance."""
    end: int
    """The place in the text of the operator that follows the name."""


def parse_constraint(text: str, instance: Instance) -> Constraint:
    """Return the constraint that the text states about the sets of this instance."""
    try:
        return _Parser(text, instance).constraint()
    except InputError as error:
        raise InputError(f"constraint {numerals.quoted(text, 60)}: {error}") from None


def _collected(left: list[_Term], sense: Sense, right: list[_Term]) -> Constraint:
    """Make a constraint by moving every set to the left side, and every number to the right."""
    coefficients: dict[int, Fraction] = defaultdict(Fraction)
    bound = Fraction(0)
    for sign, terms in ((1, left), (-1, right)):
        for term in terms:
            if term.position is not None:
                coefficients[term.position] += sign * term.factor
            else:
                bound -= sign * term.factor * numerals.parse(term.numeral)
    if not coefficients:
        raise InputError("it names no set")
    return Constraint(coefficients, sense, bound)


class _Parser:
    """The parser reads one constraint from left to right. `cursor` is how far it has got."""

    def __init__(self, text: str, instance: Instance) -> None:
        # Unicode can spell é as one character or as two. NFC settles on one spelling.
        self.text = unicodedata.normalize("NFC", text)
        self.cursor = 0
        self.instance = instance
        self.positions = {
            unicodedata.normalize("NFC", name): j for j, name in enumerate(instance.names)
        }
        self.longest_name = max(map(len, self.positions), default=0)

    # The four lines of the grammar. Each method moves the cursor past what it reads.

    def constraint(self) -> Constraint:
        """Read the whole text."""
        left = self.side()
        comparison = self.take(_SENSE)
        if not comparison:
            raise self.expected("<=, >= or =")
        right = self.side()
        if self.take(_SENSE):
            raise InputError("it has two comparisons; give each as a constraint of its own")
        if self.rest():
            raise self.expected("+, - or the end")
        if any(_NUMBER.fullmatch(name) for name in self.positions):
            left = self.numerals_as_names(left, right)
        return _collected(left, _SENSES[comparison[0]], right)

    def side(self) -> list[_Term]:
        """Read a sum of terms. Only the first may come without a sign."""
        terms: list[_Term] = []
        while True:
            sign = self.take(_SIGN)
            if terms and not sign:
                return terms
            if sign and sign[0] != "+":
                terms.append(self.term(Fraction(-1)))
            else:
                terms.append(self.term(Fraction(1)))

    def term(self, sign: Fraction) -> _Term:
        """Read one term. `sign` is the 1 or −1 that stood before it."""
        numeral = self.leading_number()
        if numeral is not None:
            multiplies = self.take(_TIMES)
            if not multiplies and _OPERATOR.match(self.text, self.cursor):
                return _Term(sign, numeral=numeral)
            factor = sign * numerals.parse(numeral)
            return _Term(factor, self.name())

        position = self.name()
        if not self.take(_TIMES):
            return _Term(sign, position)
        number = self.take(_NUMBER)
        if not number:
            raise InputError("a set can be multiplied only by a number")
        return _Term(sign * numerals.parse(number[0]), position)

    def name(self) -> int:
        """Read a set's name, and return the set's position."""
        quoted = self.take(_QUOTED)
        if quoted:
            name = quoted[quoted.lastindex or 0]  # Only one of the pattern's groups matched.
            mark = quoted[0][0]
            if mark in "\"'":
                name = name.replace(mark + mark, mark)
            return self.position_of(name)

        bare = self.bare_name_ahead()
        if bare is not None:
            self.cursor = bare.end
            return bare.position

        # No set's name stands here. All that is left is to choose the most helpful error.
        operator = next(_OPERATOR.finditer(self.text, self.cursor))
        word = self.text[self.cursor : operator.start()].strip()
        if not word:
            raise self.expected("a set or a number")
        if word[0] in "\"'“":
            raise InputError("a quotation mark is not closed")
        if word[0] == "(":
            raise InputError("brackets are not understood; multiply them out")
        return self.position_of(word)

    # Telling names from numbers and operators.

    def leading_number(self) -> str | None:
        """Read the number that opens a term, unless it only begins a name such as `5 Ways`."""
        bare = self.bare_name_ahead()
        number = _NUMBER.match(self.text, self.after_spaces(self.cursor))
        if number is None:
            return None
        if bare is not None and bare.end > self.after_spaces(number.end()):
            return None
        self.cursor = number.end()
        return number[0]

    def bare_name_ahead(self) -> _BareName | None:
        """Find the longest name that runs from the cursor to an operator. The cursor stays put.

        We take the longest so that a name such as `site-1` needs no quotes.
        """
        start = self.after_spaces(self.cursor)
        name = ""
        end = start
        for operator in _OPERATOR.finditer(self.text, start):
            word = self.text[start : operator.start()].rstrip()
            if len(word) > self.longest_name:
                break
            if word not in self.positions:
                continue
            if name:
                # If A, B and A-B are all sets, then A-B might also mean A minus B.
                operator_and_more = word.removeprefix(name).lstrip()
                if operator_and_more[1:].strip() in self.positions:
                    raise InputError(f"{word!r} could be one set or two; put names in quotes")
            name = word
            end = operator.start()
        if not name:
            return None
        return _BareName(self.positions[name], end)

    def numerals_as_names(self, left: list[_Term], right: list[_Term]) -> list[_Term]:
        """Return the left side as it must be read when sets have names such as 1 and 2.

        If the right side is one number, as in `1 + 2 <= 1`, the lone numbers on the left are sets.
        In any other form, a lone number that is also a name is refused.
        """
        if len(right) == 1 and right[0].numeral:
            return [self.as_set(term) for term in left]
        for term in left + right:
            if term.numeral and term.numeral in self.positions:
                raise InputError(
                    f"{term.numeral} could be a number or a set; put the sets on the left and "
                    "one number on the right"
                )
        return left

    def as_set(self, term: _Term) -> _Term:
        """Return the term with its lone number, if it has one, taken for a set's name."""
        if not term.numeral:
            return term
        return _Term(term.factor, self.position_of(term.numeral))

    def position_of(self, name: str) -> int:
        """Return the position of a set. For an unknown name, the instance raises the error."""
        if name in self.positions:
            return self.positions[name]
        return self.instance.index(name)

    # Moving through the text.

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Move past any spaces, and then past the pattern if it comes next. Return the match."""
        self.cursor = self.after_spaces(self.cursor)
        match = pattern.match(self.text, self.cursor)
        if match:
            self.cursor = match.end()
        return match

    def after_spaces(self, place: int) -> int:
        """Return the first place in the text, from this one on, that holds no space."""
        return next(_SPACE.finditer(self.text, place)).end()

    def rest(self) -> str:
        """Return the text that has not been read yet."""
        return self.text[self.cursor :].strip()

    def expected(self, what: str) -> InputError:
        """Make the error that says what should have stood at the cursor."""
        rest = self.rest()
        place = numerals.quoted(rest, 20) if rest else "the end"
        return InputError(f"expected {what} at {place}")
