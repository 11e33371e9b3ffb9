"""This module finds the encoding of a text file, which says what letter each byte stands for."""

import codecs
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass

from cvarsub.errors import InputError
from cvarsub.inputs.advice import ReadingError, advise
from cvarsub.inputs.numerals import quoted

# A byte-order mark at the start of a file names its encoding. That of little-endian UTF-32 begins
# with that of UTF-16, so it must come first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_WIDE_ENCODINGS = ("utf-16", "utf-32", "utf16", "utf32")
_CODE_PAGES = ("cp1251", "gbk", "cp932", "cp949", "cp1252")
"""Windows uses these for Cyrillic, Chinese, Japanese, Korean and Western European."""

_NOT_WESTERN = re.compile(
    rb"""
      [\x81\x83\x8d\x8f\x90\x9d]                  # cp1252 lacks these bytes, or hardly uses them
    | [\x80-\xff]{3}                              # three accents in a row
    | (?<![A-Za-z]) [\xa1-\xff]{2} (?![A-Za-z])   # a word of nothing but accents
    | [\xc2-\xc5][\x80-\xbf]                      # a letter in UTF-8
    """,
    re.VERBOSE,
)
_NOT_TEXT = re.compile(rb"[\x01-\x08\x0e-\x19]|\A\0\0")
_END_OF_CELL = re.compile(rb"[,;\t\r\n]")
_END_OF_FILE = b"\x1a"  # as DOS wrote it

_SAMPLED_BYTES = 4096
_LONGEST_WORD = 200


@dataclass(frozen=True)
class Text:
    """This is a file's bytes, with the encoding that reads them."""

    where: str
    data: bytes
    encoding: str
    is_guess: bool = False

    def lines(self) -> Iterator[str]:
        """Go through the lines, and decode one at a time."""
        return io.TextIOWrapper(io.BytesIO(self.data), self.encoding)


def decode(where: str, data: bytes, encoding: str | None) -> Text:
    """Find the encoding: by the byte-order mark, by the user's word, or else by the bytes."""
    start = data[:_SAMPLED_BYTES]
    known = _marked(start) or encoding or _unmarked_utf16(start)
    name = known or "utf-8"
    if not name.lower().startswith(_WIDE_ENCODINGS):
        if _NOT_TEXT.search(start):
            raise InputError(f"{where}: this is not text or an xlsx workbook; save it as CSV")
        data = data.removesuffix(_END_OF_FILE)

    fault = _first_fault(data, name)
    if fault is None:
        return Text(where, data, name)
    if known:
        row = len((data[:fault].decode(name, "ignore") + ".").splitlines())
        cause = f"this is not valid {name.removesuffix('-sig')}"
        raise InputError(f"{where}, row {row}: {cause}; save the file as UTF-8")
    if _NOT_WESTERN.search(data):
        raise _unknown_code_page(where, data, fault)
    return Text(where, data, "cp1252", is_guess=True)


def _marked(start: bytes) -> str | None:
    for mark, name in _MARKS.items():
        if start.startswith(mark):
            return name
    return None


def _unmarked_utf16(start: bytes) -> str | None:
    """Recognise UTF-16, in which every other byte of a digit or a separator is 0."""
    at_even = start[::2].count(0)
    at_odd = start[1::2].count(0)
    fewer, more = sorted([at_even, at_odd])
    if more > len(start) / 5 and fewer < more / 4:
        return "utf-16-le" if at_odd > at_even else "utf-16-be"
    return None


def _first_fault(data: bytes, encoding: str) -> int | None:
    """Return the position of the first byte that the encoding cannot read, if there is one."""
    if encoding == "utf-8" and data.isascii():
        return None
    try:
        data.decode(encoding)
    except LookupError:
        raise InputError(f"no encoding is named {encoding!r}; try one like cp1251") from None
    except UnicodeError as error:
        return int(getattr(error, "start", 0))
    return None


def _unknown_code_page(where: str, data: bytes, fault: int) -> ReadingError:
    """Many code pages fit the same bytes, so show what each would make of the word at fault."""
    before = _END_OF_CELL.split(data[max(fault - _LONGEST_WORD, 0) : fault])[-1]
    after = _END_OF_CELL.split(data[fault : fault + _LONGEST_WORD])[0]
    word = before + after
    advice = []
    for page in _CODE_PAGES:
        if _first_fault(word, page) is None:
            shown = quoted(word.decode(page), most=14)
            advice.append(advise(f"if {page} reads {shown} rightly", encoding=page))
    row = len((data[:fault] + b".").splitlines())
    cause = "the text is not UTF-8; save it as UTF-8, or name its code page with --encoding"
    return ReadingError(f"{where}, row {row}: {cause}", advice, row)
