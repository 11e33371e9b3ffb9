"""This module deals with names as people type them: several in one argument, or misspelt."""

import csv
import difflib
from collections.abc import Iterable


def split_at_commas(text: str) -> list[str]:
    """Return the names in a text such as `Mill, "Ash, East"`, leaving out blank ones.

    The text is read as one row of a CSV file, so double quotes protect a comma inside a name.
    """
    one_line = " ".join(text.splitlines())
    row = next(csv.reader([one_line], skipinitialspace=True))
    return [name for name in row if name.strip()]


def closest(typed: str, known: Iterable[str]) -> str | None:
    """Return the known name that is most like the typed one, case aside, or None if none is."""
    by_lower_case = {name.casefold(): name for name in known}
    matches = difflib.get_close_matches(typed.casefold(), by_lower_case, n=1)
    if not matches:
        return None
    return by_lower_case[matches[0]]
