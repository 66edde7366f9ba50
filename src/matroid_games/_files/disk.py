"""Get text from a file however it was saved, and put text in a file whole or not at all."""

import codecs
import os
import secrets
import shutil
from pathlib import Path

from matroid_games._errors import InputError

PathLike = str | os.PathLike[str]

_MARKS = {  # UTF-32 comes first, since one of its marks starts like one of UTF-16.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def read_text(path: PathLike) -> str:
    """The file's text with plain line ends. Messages leave it to the caller to name the file."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    text = _decode(data)
    if "\0" in text:
        raise InputError("is not a text file")
    if not text.strip():
        raise InputError("is empty")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes) -> str:
    encodings = [encoding for mark, encoding in _MARKS.items() if data.startswith(mark)][:1]
    if not encodings and data[:2].count(0) == 1:
        encodings = ["utf-16-le" if data[0] else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise InputError("is not text in UTF-8, UTF-16 or Windows-1252")


def check_writable(path: PathLike, keep: PathLike | None = None) -> None:
    """Refuse what `write_whole` would refuse, so that a long run can fail before it starts."""
    target = Path(os.path.realpath(path))
    try:
        exists = Path(path).exists()
        if exists and keep is not None and Path(keep).exists() and Path(path).samefile(keep):
            fault = "it is the input"
        elif Path(path).is_dir():
            fault = "it is a folder"
        elif not exists and not target.parent.is_dir():
            fault = "its folder does not exist"
        elif not os.access(path if exists else target.parent, os.W_OK):
            fault = "permission denied"
        else:
            return
    except OSError as error:
        fault = str(error.strerror)
    raise InputError(f"{path}: cannot be written: {fault}")


def write_whole(path: PathLike, text: str, keep: PathLike | None = None) -> None:
    """Write beside the target and then rename, so that a failure leaves the old file as it was."""
    check_writable(path, keep)
    try:
        if Path(path).exists() and not Path(path).is_file():  # A pipe or a device must not be replaced.
            Path(path).write_bytes(text.encode())
        else:
            _replace(Path(os.path.realpath(path)), text.encode())
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with draft.open("xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
