"""Keep the record in a student's folder: their seed, the hints they have seen and their results.

The *seed* gives a student their own numbers for work by hand. A *digest* is a short fingerprint of
a file's contents. `shelf` gives the package's own folder of starters or of solutions.
"""

import json
from pathlib import Path
from typing import Any

from cvarsub.course.materials import DEFAULT_SEED, FORMAT, shelf
from cvarsub.errors import InputError
from cvarsub.inputs.files.writing import write_whole

FILENAME = ".cvarsub-progress.json"

_FIELDS = {"hints": int, "status": str, "checked": str}


class Progress:
    """A folder's record. Keys that this release does not know are kept."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / FILENAME
        self.record = self._read()

    @property
    def seed(self) -> str:
        """Return the seed that `start` was given."""
        return str(self.record.get("seed", DEFAULT_SEED))

    def of(self, name: str) -> dict[str, Any]:
        """Return an exercise's entry, which may lack any of its three keys.

        `hints` is the number of hints seen, `status` is that of the last check, and `checked` is
        the digest that the file had then.
        """
        return dict(self.record["exercises"].get(name, {}))

    def save(self, changes: dict[str, dict[str, Any]], seed: str | None = None) -> None:
        """Change some exercises' entries. The package's own folders keep no record."""
        self.record = self._read()  # Another command may have written meanwhile.
        for name, change in changes.items():
            # `|` joins two dicts, and where both have a key the change prevails.
            self.record["exercises"][name] = self.of(name) | change
        if seed is not None:
            self.record["seed"] = seed
        if self.path.parent.resolve() not in (shelf("exercises"), shelf("solutions")):
            write_whole(self.path, json.dumps(self.record, indent=2) + "\n")

    def _read(self) -> dict[str, Any]:
        """Read the record, and refuse one that is damaged or in a later format."""
        if not self.path.exists():
            return {"format": FORMAT, "exercises": {}}
        try:
            record: dict[str, Any] = json.loads(self.path.read_bytes())
            is_later = record["format"] > FORMAT
            is_sound = is_later or all(map(_is_sound, record["exercises"].values()))
        except (ValueError, TypeError, KeyError, AttributeError):  # It has not even the shape.
            is_sound = False
        if not is_sound:
            raise InputError(f"{self.path} is damaged; delete it, as none of your work is in it")
        if is_later:
            raise InputError(f"{self.path} comes from a later release; upgrade cvarsub")
        return record


def _is_sound(entry: dict[str, Any]) -> bool:
    """Say whether each field that we know has the right type."""
    # Every value is an `object`, so a key that we do not know always passes.
    return all(isinstance(value, _FIELDS.get(key, object)) for key, value in entry.items())
