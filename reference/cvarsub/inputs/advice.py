"""This module has the two ways in which a reader of data offers another reading.

An `Assumption` stands beside an answer. `Advice` comes with a `ReadingError`, when there is no
answer. Both hold their option as keywords of `cvarsub.load`, so that a program can follow them, and
both can write it for the command line.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from cvarsub.errors import InputError
from cvarsub.inputs.options import names_in, roles_named, texts_in
from cvarsub.inputs.quoting import quote


class Blank(str):
    """This stands for a value that only the user knows, such as the R of `--radius R`."""


@dataclass(frozen=True)
class _OtherReading:
    what: str
    keywords: Mapping[str, Any] = field(hash=False)
    """The keywords of `load` to add, such as `{"ignore": ["Total"]}`."""

    @property
    def option(self) -> str:
        """This is the text to add to the command, such as `--ignore Total`."""
        return " ".join(_as_option(name, value) for name, value in self.keywords.items())

    @property
    def is_complete(self) -> bool:
        """This is true if the option can be pasted as it is, with no `Blank` to fill in."""
        values = [*self.keywords.values(), *self.keywords.get("columns", {}).values()]
        return bool(values) and not any(isinstance(value, Blank) for value in values)

    def added_to(self, keywords: Mapping[str, Any]) -> dict[str, Any]:
        """Return the given keywords of `load`, together with these."""
        joined = dict(keywords)
        for name, value in self.keywords.items():
            earlier = keywords.get(name)
            if name == "columns":
                joined[name] = roles_named(earlier) | value
            elif name in ("ignore", "keep"):
                joined[name] = names_in(earlier) + value
            elif name == "missing":
                joined[name] = texts_in(earlier) + value
            else:
                joined[name] = value
        return joined

    def to_dict(self) -> dict[str, Any]:
        """Return the form that this has in JSON."""
        return {"what": self.what, "option": self.option, "keywords": dict(self.keywords)}


class Assumption(_OtherReading):
    """Neither the data nor the user said this, and it could change the answer.

    `what` is a sentence, and `option` gives the other reading. It is empty if none does.
    """

    @property
    def otherwise(self) -> str:
        """This tells the user how to get the other reading, if an option gives it."""
        return f"If not, add {self.option}" if self.keywords else ""


class Advice(_OtherReading):
    """This is one way past an error. `what` says when it is right, as in `if it is a total`."""

    def __str__(self) -> str:
        verb = "leave it out with" if list(self.keywords) == ["ignore"] else "give"
        return f"{self.what}, {verb} {self.option}"


def advise(what: str, **keywords: Any) -> Advice:
    """Return the advice to add these keywords of `load`."""
    return Advice(what, keywords)


def assume(what: str, **keywords: Any) -> Assumption:
    """Return an assumption, with the keywords of `load` that give the other reading."""
    return Assumption(what, keywords)


class ReadingError(InputError):
    """The data cannot be read as they are. The `advice` has the likeliest reading first."""

    def __init__(
        self,
        cause: str,
        advice: Sequence[Advice] = (),
        row: int | None = None,
        column: int | None = None,
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.advice = tuple(advice)
        self.row = row
        """The number in the file of the row at fault, if there is one."""
        self.column = column
        """The position from 0 of the column at fault, if there is one."""

    def __str__(self) -> str:
        return "; ".join([self.cause, *map(str, self.advice)])

    def with_advice(self, *advice: Advice, remark: str = "") -> "ReadingError":
        """Return the same error with other advice, and with a remark added to its cause."""
        cause = f"{self.cause}; {remark}" if remark else self.cause
        return ReadingError(cause, advice, self.row, self.column)


def _as_option(name: str, value: Any) -> str:
    """Write one keyword of `load` as it is typed on the command line."""
    flag = "--" + name.replace("_", "-")
    if value is True:
        return flag
    if name == "columns":
        texts = [",".join(f"{role}={title}" for role, title in value.items())]
    elif name in ("ignore", "keep"):
        texts = [",".join(map(_as_entry_of_list, value))]
    elif name == "missing":
        texts = value
    else:
        texts = [str(value)]
    return " ".join(_with_value(flag, text) for text in texts)


def _with_value(flag: str, text: str) -> str:
    # After a space, a value that starts with a minus sign could be taken for another option.
    between = "=" if text.startswith("-") else " "
    return f"{flag}{between}{quote(text)}"


def _as_entry_of_list(name: str) -> str:
    """Protect a comma in a name with double quotes, as a CSV file does."""
    if "," in name or name.startswith('"'):
        return '"' + name.replace('"', '""') + '"'
    return name
