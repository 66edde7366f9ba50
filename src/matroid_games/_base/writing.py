"""Write a file whole or not at all, and never over the input."""

import os
import re
import secrets
import shutil
import sys
from collections.abc import Iterable
from pathlib import Path

from matroid_games._base.errors import InputError

PathLike = str | os.PathLike[str]

_MOST_SYMBOLIC_LINKS = 40


def check_writable(path: PathLike, keep: Iterable[PathLike] = ()) -> None:
    """Refuse what `write_whole` would refuse, so that a long run can fail before it starts."""
    target = Path(os.path.realpath(path))
    try:
        exists = Path(path).exists()
        if exists and any(Path(own).exists() and Path(path).samefile(own) for own in keep):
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


def write_whole(path: PathLike, content: str | bytes, keep: Iterable[PathLike] = ()) -> None:
    """Write beside the target and then rename, so that a failure leaves the old file as it was."""
    check_writable(path, keep)
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    try:
        if (descriptor := _open_descriptor(Path(path))) is not None:
            sys.stdout.flush()
            with open(descriptor, "wb", closefd=False) as file:
                file.write(data)
        elif Path(path).exists() and not Path(path).is_file():  # A pipe or a device must not be replaced.
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def _open_descriptor(path: Path) -> int | None:
    """Where a name such as /dev/stdout stands for a file that the shell has opened, perhaps to append to it."""
    for _ in range(_MOST_SYMBOLIC_LINKS):
        if path.name.isdecimal() and re.fullmatch(r"/dev/fd|/proc/\d+(/task/\d+)?/fd", os.path.realpath(path.parent)):
            return int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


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
