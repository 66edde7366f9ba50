"""Get the bytes of a file, and its text however it was saved. Messages leave it to the caller to name the file."""

import codecs
import re
import sys
from contextlib import nullcontext
from pathlib import Path

from matroid_games._base.archives import Contents, at_most, unpacked
from matroid_games._base.errors import InputError
from matroid_games._base.text import quoted
from matroid_games._base.writing import PathLike

_MARKS = {  # UTF-32 comes first, since one of its marks starts like one of UTF-16.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}
_NOT_IN_TEXT = re.compile("[\0-\x08\x0e-\x19]")


def name_of(path: PathLike) -> str:
    return "standard input" if path == "-" else str(path)


def read_contents(path: PathLike, most: int) -> Contents:
    """Unpacked, if it is packed. "-" is standard input."""
    try:
        with nullcontext(sys.stdin.buffer) if path == "-" else Path(path).open("rb") as file:
            data = at_most(file, most)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None
    return unpacked(Contents(data, Path(path).name), most)


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text with plain line ends, and a note if its encoding had to be guessed."""
    notes = []
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if marked and encoding and not re.sub("[-_]", "", encoding.lower()).startswith(marked[:6].replace("-", "")):
        notes.append(f"--encoding has no effect: the file starts with the mark of {marked[:6].rstrip('-').upper()}")
    encoding = marked or encoding or _declared(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"the encoding {quoted(encoding)} is unknown") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(f"is not valid {encoding}: {error}") from None
        text = "\0" if b"\0" in data.rstrip(b"\0")[:100] else _decode_mixed(data)
        notes.append("the file is not UTF-8 and is read as Windows-1252; if names look wrong, give --encoding")
    if (unpadded := text.rstrip("\0")) != text and unpadded.endswith(("\n", "\r", "]")) and "\x1a" not in text:
        text = unpadded
        notes.append("the zero bytes at the end of the file are ignored; if a copy was cut short, links are missing")
    if stray := _NOT_IN_TEXT.search(text):
        line = text.count("\n", 0, stray.start()) + 1
        raise InputError(f"has an unknown format: line {line} holds {quoted(stray[0])}, which does not occur in text")
    text = text.replace("\ufeff", "").rstrip("\x1a")
    if not text or text.isspace():
        raise InputError("is empty")
    return text.replace("\r\n", "\n").replace("\r", "\n"), notes


def _declared(data: bytes) -> str | None:
    """UTF-16 without a mark shows by its zero bytes, and XML names its encoding."""
    start = data[:400].rstrip(b"\0") + b"\0" * data[:400].endswith(b"\0")
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(4 * min(even, odd), len(start) // 8):
        return "utf-16-le" if odd > even else "utf-16-be"
    declaration = re.match(rb"""<\?xml[^>]*encoding=["']([-\w]+)""", data[:200])
    return declaration[1].decode() if declaration and not declaration[1].lower().startswith(b"utf") else None


def _decode_mixed(data: bytes) -> str:
    """Keep what is UTF-8 where there is much of it, so that a name is one node whichever program wrote it."""
    text = data.decode(errors="surrogateescape")
    valid, invalid = len(data) - len(text), len(data) - len(text.encode(errors="ignore"))
    if 2 * valid >= invalid:
        return text.translate(_WINDOWS_1252)
    return data.decode("ascii", "surrogateescape").translate(_WINDOWS_1252)
