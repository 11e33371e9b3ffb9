"""This module holds the question that some data ask, in the names that the user gave them."""

from dataclasses import dataclass

from cvarsub.inputs.numerals import counted
from cvarsub.paper.arithmetic import Array

_FIRST_NAMES = 3
_LAST_NAMES = 2
"""A long list shows both of its ends, since a row that does not belong is mostly at one of them."""

_LONGEST_NAME = 40
"""A longer name is cut short, so that a list stays within a few lines."""


@dataclass(frozen=True)
class Group:
    """A group is some things with names, such as the sets to choose from."""

    names: tuple[str, ...]
    noun: str
    """What each of them is in the file, such as `row` or `place`."""
    origin: str = ""
    """Where in the file they are, such as `in the column 'to_id'`, if the noun does not say."""
    most_shown: int = _FIRST_NAMES + _LAST_NAMES + 3
    """Up to so many names are shown in full. To hide only a few would gain nothing."""

    def __str__(self) -> str:
        shown = list(self.names)
        if len(shown) > self.most_shown:
            shown[_FIRST_NAMES:-_LAST_NAMES] = ["…"]
        count = f"{counted(len(self.names), self.noun)} {self.origin}".strip()
        return f"{count}: {', '.join(map(shortened, shown))}"


@dataclass(frozen=True)
class Question:
    """A question says what is chosen, and for whom."""

    sets: Group
    served: Group | None
    """The items, or the places whose distances count. A scenario table may have neither."""
    scenarios: Group | None

    def __str__(self) -> str:
        parts = [f"choose from {self.sets}"]
        if self.served:
            parts.append(f"to serve {self.served}")
        if self.scenarios:
            parts.append(f"against {self.scenarios}")
        return "; ".join(parts)


@dataclass(frozen=True, eq=False)
class Map:
    """A map says where the places are. Each array has a row for each place, with its x and y."""

    sites: Array
    served: Array
    on_globe: bool
    """Whether x and y are longitude and latitude."""
    weights: tuple[float, ...] | None = None
    """The weight of each place that is served."""
    radius: float | None = None


def shortened(name: str) -> str:
    """Return a name, cut short if it is very long."""
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
