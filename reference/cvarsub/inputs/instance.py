"""An *instance* is an oracle together with what a person knows about it: names, costs, a story.

The mathematics knows a set only by its *position*, from 0 to n − 1. A person knows it by its
*name*. The instance translates between the two.
"""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from numbers import Integral
from typing import Any

import numpy as np

from cvarsub.errors import InputError
from cvarsub.inputs.advice import Assumption
from cvarsub.inputs.names import closest
from cvarsub.inputs.question import Map, Question
from cvarsub.inputs.sign import Sign
from cvarsub.paper.arithmetic import as_fraction
from cvarsub.paper.problem import Oracle, Selection

_NAMES_IN_A_HINT = 6
"""An error lists at most this many names, so that it stays about one line long."""


@dataclass(frozen=True)
class Instance:
    """The data of a problem. `load` makes one from a file; make your own to name your sets."""

    oracle: Oracle
    names: tuple[str, ...] = ()
    """The name of each set; `1`, …, `n` if left out."""
    costs: tuple[Fraction, ...] | None = None
    """The cost of each set, which a budget limits."""
    title: str = ""
    """The file's name, or the built-in name."""
    description: str = ""
    """One line on what was read: the kind of data and its size."""
    story: str = ""
    """The problem in words, for the top of the trace."""
    items: tuple[str, ...] = ()
    """The name of each item, where the data has items with names."""
    k: int | None = None
    """The limit on the number of sets to use when the caller gives none."""
    alpha: Fraction = Fraction(1, 20)
    """The risk level to use when the caller gives none."""
    sha256: str | None = None
    """The checksum of the file that was read."""
    minimize: bool = False
    """Whether the data are losses. The oracle then holds their negatives; results do not."""
    needs_a_set: bool = False
    """Whether the data give no value for choosing nothing, so that it cannot be the answer."""
    assumed: tuple[Assumption, ...] = ()
    """What neither the data nor the caller said. Each has a sentence, `what`, and an `option`."""
    question: Question | None = field(default=None, repr=False)
    """What is chosen and for whom, in the names of the table that was read."""
    map: Map | None = field(default=None, repr=False)
    """Where the places are, if the data were points."""

    def __post_init__(self) -> None:
        n = self.oracle.n
        given = self.names if len(self.names) > 0 else range(1, n + 1)
        names = tuple(str(name) for name in given)
        if len(names) != n:
            raise InputError(f"there are {n} sets, but {len(names)} names")
        if len(set(names)) != n:
            repeated, _ = Counter(names).most_common(1)[0]
            raise InputError(f"two sets have the name {repeated!r}")
        # A frozen dataclass can set its own fields only in this roundabout way.
        object.__setattr__(self, "names", names)

        if self.costs is None:
            return
        if len(self.costs) != n:
            raise InputError(f"there are {n} sets, but {len(self.costs)} costs")
        if not all(type(cost) is Fraction for cost in self.costs):
            object.__setattr__(self, "costs", tuple(map(as_fraction, self.costs)))

    @property
    def sign(self) -> Sign:
        """The sign turns the oracle's numbers into the user's, and back."""
        return Sign(self.minimize)

    def to_dict(self) -> dict[str, Any]:
        """Say what was read. This is the `source` in a command's JSON."""
        return {
            "title": self.title,
            "description": self.description,
            "sets": self.oracle.n,
            "minimize": self.minimize,
            "question": None if self.question is None else str(self.question),
            "assumed": [assumption.to_dict() for assumption in self.assumed],
        }

    def index(self, name: str | int) -> int:
        """Return a set's position, given its name (a string) or its position from 0 (an int)."""
        if isinstance(name, Integral):
            if not 0 <= int(name) < len(self.names):
                raise InputError(f"no set at position {name}; they run 0 to {len(self.names) - 1}")
            return int(name)
        typed = str(name)
        # Unicode can spell é as one character or as two. The names from a file use one (NFC).
        for spelling in (typed, unicodedata.normalize("NFC", typed)):
            if spelling in self.names:
                return self.names.index(spelling)
        raise InputError(f"no set is named {name!r}; {self._hint(typed)}")

    def selection(self, names: Iterable[str | int]) -> Selection:
        """Return the selection of these sets.

        They may be given as names, as positions, as a mask with True or False for each set, or as
        a dict from names to True or False.
        """
        if isinstance(names, Mapping) and all(value in (0, 1) for value in names.values()):
            return frozenset(self.index(name) for name, chosen in names.items() if chosen)

        given: list[Any] = [names] if isinstance(names, str) else list(names)
        if any(_is_boolean(entry) for entry in given):
            return self._masked(given, labels=getattr(names, "index", None))

        # A list such as [1, 0, 1] was surely meant as a mask, but we would read it as positions.
        distinct = set(given)
        if len(distinct) < len(given) and distinct <= {0, 1}:
            raise InputError(
                "these zeros and ones repeat a position; for a mask, give True and False, and "
                "otherwise give each position once"
            )
        return frozenset(self.index(name) for name in given)

    def named(self, selection: Selection) -> tuple[str, ...]:
        """Return the names of a selection's sets, in the order of the data."""
        return tuple(self.names[j] for j in sorted(selection))

    def _hint(self, unknown: str) -> str:
        """Suggest what an unknown name was meant to be, or else list the first few names."""
        meant = closest(unknown, self.names)
        if meant is not None:
            return f"did you mean {meant!r}?"
        listed = [repr(name) for name in self.names[:_NAMES_IN_A_HINT]]
        if len(self.names) > _NAMES_IN_A_HINT:
            listed.append("...")
        return f"the sets are {', '.join(listed)}"

    def _masked(self, mask: list[Any], labels: Any) -> Selection:
        """Return the sets at which the mask is True.

        A pandas Series may have been sorted, so its `labels` say which set each entry is about.
        For any other mask, `labels` is not iterable, and the entries are in the order of the data.
        """
        n = len(self.names)
        if len(mask) != n or not all(_is_boolean(entry) for entry in mask):
            raise InputError(f"a mask needs True or False for each of the {n} sets, and no more")
        if isinstance(labels, Iterable):
            positions = self._positions_of_labels(list(labels))
        else:
            positions = list(range(n))
        return frozenset(j for j, chosen in zip(positions, mask, strict=True) if chosen)

    def _positions_of_labels(self, labels: list[Any]) -> list[int]:
        """Return the position of each label. They must be all the names, or all the positions."""
        texts = [str(label) for label in labels]
        if set(texts) == set(self.names):
            position_of = {name: j for j, name in enumerate(self.names)}
            return [position_of[text] for text in texts]
        if set(texts) == {str(j) for j in range(len(self.names))}:
            return [int(label) for label in labels]
        raise InputError("the mask's labels are not the names of the sets")


def _is_boolean(entry: object) -> bool:
    return isinstance(entry, bool | np.bool_)
