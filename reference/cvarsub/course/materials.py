"""Give the text of starters and solutions, and read the stamp on a student's file.

A *starter* is the file that a student fills in. Its first line is its *stamp*, which names the
exercise, the version of the format and, for work by hand, the seed of the student's numbers.
"""

import ast
import codecs
import json
import re
import zlib
from pathlib import Path
from textwrap import dedent

from cvarsub.course.catalog import Exercise
from cvarsub.errors import InputError

FORMAT = 1
DEFAULT_SEED = "0"

LONGEST_SEED = 64

_SEED = re.compile(r', seed (?P<seed>"(?:[^"\\]|\\.)*")')  # A JSON string, with its quotes.
_STAMP = re.compile(
    r"cvarsub exercise (?P<exercise>[\w-]+), format (?P<format>\d{1,9})" + f"(?:{_SEED.pattern})?"
)
_INDENTED_LINE = re.compile(r"^[ \t]+\S.*", re.MULTILINE)
_STAMP_WITHIN = 100_000
"""How many bytes are searched for the stamp, as a student may have written above it."""


def shelf(name: str) -> Path:
    """Return the folder `exercises` or `solutions`, in a checkout or in an installed wheel."""
    here = Path(__file__).resolve().parent
    is_checkout = here.parents[1].name == "reference"
    if is_checkout:
        return here.parents[2] / name
    return here / name


def utf16(data: bytes) -> str | None:
    """Name the UTF-16 that a file is in, if any. Notepad's "Unicode" and PowerShell make these."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark at the start, we look at four characters. Half of each plain letter is 0.
    if len(data) <= 8:
        return None
    if not any(data[0:8:2]) or not any(data[1:8:2]):
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return None


def as_text(data: bytes) -> str:
    """Decode a student's file, replacing whatever cannot be read."""
    encoding = utf16(data) or "utf-8-sig"
    # "utf-8-sig" is UTF-8, with or without the mark that Windows puts at the start.
    return data.decode(encoding, "replace")


def stamp_in(data: bytes) -> re.Match[str] | None:
    """Find a file's stamp. The groups of the match are `exercise`, `format` and `seed`."""
    return _STAMP.search(as_text(data[:_STAMP_WITHIN]))


def seed_in(path: Path) -> str | None:
    """Return the seed that a file is stamped with, if any."""
    return seed_of(path.read_bytes(), path.name)


def seed_of(data: bytes, name: str = "the file") -> str | None:
    """Return the seed that is stamped on a file's contents. `name` is for the error message."""
    found = stamp_in(data)
    if found is None:
        return None
    if int(found["format"]) > FORMAT:
        raise InputError(f"{name} comes from a later release; upgrade cvarsub to check it")
    if found["seed"] is None:
        return None
    try:
        return str(json.loads(found["seed"]))
    except ValueError:
        return None


def check_seed(seed: str) -> str:
    """Return a seed without the spaces around it, and refuse any that is not a short line."""
    if not 0 < len(seed.strip()) <= LONGEST_SEED or not seed.isprintable():
        raise InputError(f"a seed is a line of 1 to {LONGEST_SEED} characters, not {seed!r}")
    return seed.strip()


def starter(exercise: Exercise, seed: str = DEFAULT_SEED) -> str:
    """Return the file that a student with this seed begins with."""
    text = (shelf("exercises") / exercise.filename).read_text(encoding="utf-8")
    if exercise.kind != "by hand" or seed == DEFAULT_SEED:
        return text
    from cvarsub.course.sheets import sheet

    usual_numbers = sheet(exercise.name, DEFAULT_SEED).numbers
    own_numbers = sheet(exercise.name, seed).numbers
    text = text.replace(usual_numbers, own_numbers)
    return text.replace(stamp(exercise, DEFAULT_SEED), stamp(exercise, seed))


def is_starter(data: bytes, exercise: Exercise) -> bool:
    """Say whether a file is still a starter, of any release and for any seed."""
    text = as_text(data)
    known = (fingerprint(starter(exercise), exercise), *exercise.released)
    return fingerprint(text, exercise) in known


def fingerprint(text: str, exercise: Exercise) -> str:
    """Return a checksum of a file's words, which neither its spacing nor its seed affects.

    The exercises' page computes the same checksum, in `book/live/assets/course.js`.
    """
    if exercise.kind == "by hand":
        # The seed shows in the stamp, and in indented lines of the task. We mask both.
        top, quotes, answers = _SEED.sub("", text, count=1).rpartition('"""')
        text = _INDENTED_LINE.sub("...", top) + quotes + answers
    words = " ".join(text.split())
    return f"{zlib.crc32(words.encode()):08x}"


def task(exercise: Exercise) -> tuple[str, str]:
    """Split a starter into its task, as Markdown without the title, and the code after that."""
    text = starter(exercise)
    if exercise.graded:
        tree = ast.parse(text)
        words = ast.get_docstring(tree) or ""
        docstring_end = tree.body[0].end_lineno
        code = "\n".join(text.splitlines()[docstring_end:])
    else:  # A proof's starter is Markdown. Its task runs from the title to the next heading.
        from_title = text.partition("\n# ")[2]
        words = from_title.partition("\n## ")[0]
        code = ""
    below_title = words.partition("\n")[2].strip()
    return _with_fences(below_title), code.strip()


def _with_fences(text: str) -> str:
    """Turn each run of indented paragraphs into one fenced block of Markdown."""
    paragraphs = []
    for paragraph in text.split("\n\n"):
        if paragraph.startswith("    "):
            paragraph = f"```text\n{dedent(paragraph)}\n```"
        paragraphs.append(paragraph)
    between_two_blocks = "\n```\n\n```text\n"
    return "\n\n".join(paragraphs).replace(between_two_blocks, "\n\n")


def stamp(exercise: Exercise, seed: str) -> str:
    """Return what the first line of a file says. Work by hand is checked against this seed."""
    numbers = f", seed {json.dumps(seed)}" if exercise.kind == "by hand" else ""
    return f"cvarsub exercise {exercise.name}, format {FORMAT}{numbers}"


def need_solutions() -> None:
    """Refuse if this copy was handed out without its solutions."""
    if not shelf("solutions").is_dir():
        raise InputError("this copy of cvarsub comes without solutions; try cvarsub exercise hint")


def solution(exercise: Exercise, seed: str = DEFAULT_SEED) -> str:
    """Return the model solution. For work by hand, it has this seed's numbers."""
    need_solutions()
    if exercise.kind != "by hand":
        return (shelf("solutions") / exercise.filename).read_text(encoding="utf-8")
    from cvarsub.course.sheets import sheet

    own = sheet(exercise.name, seed)
    top = f'"""{exercise.title}: a model solution.\n\nFor these numbers:\n\n{own.numbers}\n"""'
    return f"# {stamp(exercise, seed)}\n{top}\n\n{own.worked()}"
