"""Read a zip or a folder into a list of files. A zip inside it counts as a folder.

Nothing is unpacked to disk here, so no name in an archive ever becomes a path.
"""

import io
import re
import stat
import time
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

from cvarsub.course import progress
from cvarsub.errors import InputError

MB = 10**6

# These limits keep a bad zip from filling the memory. They are round numbers, chosen to lie far
# above what a class hands in.
LARGEST_ARCHIVE = 500 * MB
MOST_ENTRIES = 100_000
LARGEST_FILE = 2 * MB
DEEPEST = 3
"""How many zips may lie one inside another."""

# Two bits of the flags that the zip format keeps for each entry.
_ENCRYPTED = 0x1
_NAME_IS_UTF8 = 0x800

UNIX_MODE_SHIFT = 16
"""A zip keeps a file's Unix mode in the upper half of its 32 bits of attributes."""

BROWSER_RECORD = ".cvarsub-browser.json"
RECORDS = (progress.FILENAME, BROWSER_RECORD)
"""The files in which the commands and the exercises' page keep track of a student's work."""

CLUTTER = "made by the system or a tool"
_CLUTTER = re.compile(r"\..*|__.*|venv|site-packages|Thumbs\.db|desktop\.ini|test_exercises\.py")
_UNREADABLE = (OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error)

Parts = tuple[str, ...]
"""A path within the download, as its folders' names and then the file's own."""

_Opener = Callable[[], IO[bytes]]


@dataclass(frozen=True)
class File:
    """One file of a download: what is in it, or else why that was not read."""

    parts: Parts
    data: bytes = b""
    saved: float = 0
    """When it was last saved, in seconds since 1970."""
    fault: str = ""
    """Why it was not read. This is empty if it was."""

    def __str__(self) -> str:
        return "/".join(self.parts)


class _Refused(Exception):
    """An archive that is not to be opened."""


def read(source: Path, without: Path | None = None) -> list[File]:
    """List every file under `source`, except those in the folder `without`."""
    reader = _Reader(without)
    if source.is_dir():
        return list(reader.folder(source, parts=()))
    if not source.exists():
        raise InputError(f"{source}: no such folder or zip")
    try:
        return reader.archive(source, parts=(), depth=1)
    except _Refused as refusal:
        raise InputError(f"{source}: {refusal}") from None


class _Reader:
    """Reads one download, and counts the bytes against the limit.

    In each method, `parts` is the path of the thing to read. `depth` is 1 for the outermost zip,
    and 2 for a zip inside that.
    """

    def __init__(self, without: Path | None) -> None:
        self.without = None if without is None else without.resolve()
        self.bytes_left = LARGEST_ARCHIVE

    def folder(self, folder: Path, parts: Parts) -> Iterator[File]:
        """Read everything in a folder on the disk."""
        paths = sorted(folder.iterdir())
        # An empty folder is listed, as it may be a student's. The download itself has no parts.
        if parts and not paths:
            yield File((*parts, ""), fault="an empty folder")
        for path in paths:
            inner_parts = (*parts, path.name)
            try:
                yield from self.on_disk(path, inner_parts)
            except OSError as error:
                yield File(inner_parts, fault=f"cannot be read: {error.strerror}")

    def on_disk(self, path: Path, parts: Parts) -> Iterator[File]:
        """Read one thing in a folder, whatever its kind."""
        if _is_clutter(path.name):
            yield File(parts, fault=CLUTTER)
        elif len(parts) > 1 and path.is_symlink():  # A link at the top is the teacher's own.
            yield File(parts, fault="a link, which is not followed")
        elif path.is_dir():
            if path.resolve() != self.without:
                yield from self.folder(path, parts)
        elif not path.is_file():
            yield File(parts, fault="not an ordinary file")
        elif path.suffix.lower() == ".zip":
            yield from self.students_archive(path, parts, depth=1)
        else:
            status = path.stat()
            yield self.file(
                parts, size=status.st_size, saved=status.st_mtime, opener=partial(io.FileIO, path)
            )

    def students_archive(self, source: Path | IO[bytes], parts: Parts, depth: int) -> list[File]:
        """Read a zip within the download. A bad one costs that student, and not the class."""
        try:
            files = self.archive(source, parts, depth)
        except _Refused as refusal:
            return [File(parts, fault=str(refusal))]
        if not files:
            return [File(parts, fault="an empty zip")]
        return files

    def archive(self, source: Path | IO[bytes], parts: Parts, depth: int) -> list[File]:
        """Read a zip. All that lies in one folder of clutter is listed once, as that folder."""
        try:
            archive = zipfile.ZipFile(source)
        except _UNREADABLE:
            raise _Refused("not a zip, or a damaged one") from None
        files = []
        with archive:
            entries = archive.infolist()
            paths = [_path_of(entry) for entry in entries]
            _refuse_if_too_large(entries)
            occupied = _folders_above(paths)
            for path, entry in zip(paths, entries, strict=True):
                if not path:
                    continue
                clutter = _up_to_clutter(path)
                if clutter:
                    files.append(File((*parts, *clutter), fault=CLUTTER))
                elif not entry.filename.endswith(("/", "\\")):
                    files += self.entry(archive, entry, (*parts, *path), depth)
                elif path not in occupied:
                    files.append(File((*parts, *path, ""), fault="an empty folder"))
        # `dict.fromkeys` drops the repeats and keeps the order.
        return list(dict.fromkeys(files))

    def entry(
        self, archive: zipfile.ZipFile, entry: zipfile.ZipInfo, parts: Parts, depth: int
    ) -> list[File]:
        """Read one file of a zip, which may be a zip itself."""
        if stat.S_ISLNK(entry.external_attr >> UNIX_MODE_SHIFT):
            return [File(parts, fault="a link, which is not followed")]
        # `&` picks out that one bit of the flags.
        if entry.flag_bits & _ENCRYPTED:
            return [File(parts, fault="locked with a password")]
        # Python inflates the other kinds without regard to the size that they state.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            return [File(parts, fault="compressed in an unusual way; unpack it first")]
        # `partial` fills in the argument now, and leaves the opening until the file is wanted.
        opener = partial(archive.open, entry)
        try:
            if not parts[-1].lower().endswith(".zip"):
                # A zip has local times. The last field leaves summer time for `mktime` to find.
                saved = time.mktime((*entry.date_time, 0, 0, -1))
                return [self.file(parts, size=entry.file_size, saved=saved, opener=opener)]
            if depth == DEEPEST:
                return [File(parts, fault=f"more than {DEEPEST} zips deep")]
            data = self.contents(parts, entry.file_size, opener)
            return self.students_archive(io.BytesIO(data), parts, depth + 1)
        except InputError:  # The whole download is too large, which is no damage to this file.
            raise
        except _UNREADABLE:
            return [File(parts, fault="damaged in the zip")]

    def file(self, parts: Parts, size: int, saved: float, opener: _Opener) -> File:
        """Read an ordinary file, if its name and size are those of a student's work."""
        if not parts[-1].lower().endswith((".py", ".md", ".txt", *RECORDS)):
            return File(parts, fault="not a .py or .md file")
        if size > LARGEST_FILE:
            return File(parts, fault=f"larger than {LARGEST_FILE // MB} MB")
        return File(parts, self.contents(parts, size, opener), saved)

    def contents(self, parts: Parts, size: int, opener: _Opener) -> bytes:
        """Read a file's bytes, unless they take the download past its limit."""
        self.bytes_left -= size
        if self.bytes_left < 0:
            raise InputError(
                f"refused at {'/'.join(parts)}: with the zips inside it, the download holds "
                f"more than {LARGEST_ARCHIVE // MB} MB"
            )
        with opener() as file:
            # Asking for one byte more reaches the end, where the checksum is tested.
            return file.read(size + 1)


def _refuse_if_too_large(entries: list[zipfile.ZipInfo]) -> None:
    size = sum(entry.file_size for entry in entries)
    if size > LARGEST_ARCHIVE or len(entries) > MOST_ENTRIES:
        raise _Refused(
            f"refused, as it unpacks to {size // MB:,} MB in {len(entries):,} files; "
            f"the limits are {LARGEST_ARCHIVE // MB} MB and {MOST_ENTRIES:,} files"
        )


def _folders_above(paths: list[Parts]) -> set[Parts]:
    """Return every folder that holds one of these paths, at any depth."""
    folders: set[Parts] = set()
    for path in paths:
        folders.update(path[:end] for end in range(len(path)))
    return folders


def _is_clutter(name: str) -> bool:
    """Say whether a system or a tool, and not the student, made a file or folder of this name."""
    if name in (*RECORDS, "__init__.py"):
        return False
    return _CLUTTER.fullmatch(name) is not None


def _up_to_clutter(path: Parts) -> Parts | None:
    """Return the path as far as its first name that is clutter, or None if it has none."""
    for position, name in enumerate(path):
        if _is_clutter(name):
            return path[: position + 1]
    return None


def _path_of(entry: zipfile.ZipInfo) -> Parts:
    """Split an entry's name into its parts, and refuse a name that leads outside the zip."""
    name = entry.filename
    if not entry.flag_bits & _NAME_IS_UTF8:  # macOS writes UTF-8 without saying so.
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    parts = tuple(part for part in re.split(r"[/\\]", name) if part not in ("", "."))
    is_absolute = re.match(r"[/\\]|[A-Za-z]:", name)
    if ".." in parts or (parts and is_absolute):
        raise _Refused(f"refused, as the path {name!r} leads outside the archive")
    return parts
