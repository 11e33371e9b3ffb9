"""Find the work that a student's browser had put aside when they downloaded their zip.

The zip has a file for each exercise, with the version in use. It also has the browser's whole
record, which `book/live/assets/store.js` describes. That holds the work on other seeds, and the
versions that the student did not choose when they loaded a zip. None of these counts, but the
teacher should hear if one of them passes.

A `File` is one file of the platform's download. Its `parts` are the names along its path.
"""

import json

from cvarsub.course.catalog import Exercise
from cvarsub.course.classroom.download import File


def texts(record: File, exercise: Exercise) -> list[bytes]:
    """Return every version of an exercise in the record, the one in use included."""
    found = []
    try:
        for key, entry in json.loads(record.data)["exercises"].items():
            # The key of work by hand has the seed in it, as in `cvar-by-hand@5003`.
            if key.partition("@")[0] == exercise.name:
                versions = [entry, *entry.get("others", [])]
                found += [version["text"].encode() for version in versions]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return []  # A damaged record must not cost the student their marks.
    return found
