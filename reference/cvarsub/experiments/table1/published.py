"""The rows and columns of Table 1, and the numbers that Wu and Küçükyavuz print in it."""

from dataclasses import dataclass
from typing import NamedTuple

TIME_LIMIT = 1800
"""The paper's limit for each cell, in seconds."""

COLUMNS = {
    "lshaped": "lshaped",
    "expectation": "expectation",
    "lifted": "lifted",
    "both": "expectation,lifted",
}
"""Each column's name, and the cut families that it adds."""

HEADINGS = {"lshaped": "(15)", "expectation": "(7)", "lifted": "(12)", "both": "(7)+(12)"}
"""Each column's heading, the paper's number for the L-shaped, expectation or lifted cut."""


class Row(NamedTuple):
    """One problem. Its `size` is the paper's |𝒱|, which counts the sets and the items together."""

    size: int
    alpha: float
    k: int

    def __str__(self) -> str:
        return f"({self.size}, {self.alpha}, {self.k})"


@dataclass(frozen=True)
class Published:
    """One cell. The paper's "≤ 1" is 1 second here, and its "≥ 1800" is 1800."""

    seconds: int
    cuts: int
    nodes: int

    @property
    def solved(self) -> bool:
        """Whether the run ended within the time limit."""
        return self.seconds < TIME_LIMIT


# For each column in turn: seconds, cuts, nodes.
_TABLE = {
    Row(50, 0.025, 3): (
        (9, 2315, 2363), (3, 801, 1915), (1, 224, 336), (1, 398, 667),
    ),
    Row(50, 0.025, 5): (
        (1800, 33988, 36405), (681, 16683, 52677), (3, 726, 1960), (5, 1462, 2264),
    ),
    Row(50, 0.05, 3): (
        (10, 2319, 2363), (2, 799, 1734), (1, 225, 366), (1, 397, 787),
    ),
    Row(50, 0.05, 5): (
        (1800, 32548, 36569), (492, 14978, 43320), (3, 713, 1859), (5, 1484, 2095),
    ),
    Row(100, 0.025, 3): (
        (1152, 19661, 20300), (11, 1845, 4287), (24, 1511, 2321), (15, 1816, 1252),
    ),
    Row(100, 0.025, 5): (
        (1800, 21834, 53054), (1154, 17741, 97510), (825, 13156, 46789), (560, 15648, 45091),
    ),
    Row(100, 0.05, 3): (
        (1205, 19634, 20685), (9, 1486, 4476), (24, 1542, 2400), (15, 1808, 1224),
    ),
    Row(100, 0.05, 5): (
        (1800, 21980, 52479), (505, 11408, 74808), (826, 12911, 47823), (238, 10684, 21191),
    ),
    Row(150, 0.025, 3): (
        (1800, 18922, 22045), (25, 1832, 12753), (457, 6775, 10868), (91, 3046, 1389),
    ),
    Row(150, 0.025, 5): (
        (1800, 19364, 43796), (1640, 17781, 109795), (1800, 13468, 72593), (1603, 20278, 92923),
    ),
    Row(150, 0.05, 3): (
        (1800, 20394, 21649), (6, 1021, 1115), (445, 6705, 10815), (59, 1802, 8489),
    ),
    Row(150, 0.05, 5): (
        (1800, 20609, 49523), (1800, 10832, 150285), (1800, 14759, 68158), (1582, 19978, 75957),
    ),
}  # fmt: skip

ROWS = tuple(_TABLE)


def _by_row_and_column() -> dict[tuple[Row, str], Published]:
    """Turn the table above into a dict with an entry for each cell."""
    cells = {}
    for row, numbers_by_column in _TABLE.items():
        for column, numbers in zip(COLUMNS, numbers_by_column, strict=True):
            cells[row, column] = Published(*numbers)
    return cells


PUBLISHED = _by_row_and_column()
"""The paper's cells, in the order in which it prints them."""
