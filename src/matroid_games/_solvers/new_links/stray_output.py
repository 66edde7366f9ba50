"""Some builds of HiGHS print to standard output, where it would spoil a file that is piped."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from threading import Lock

_swapping = Lock()
_saved: list[int | None] = []  # the C library's own stream, once for each thread that has it muted


@contextmanager
def without_stray_lines() -> Iterator[None]:
    """Only the C library's `stdout` is swapped. Python writes to the descriptor, so no thread's output is lost."""
    if (streams := _streams()) is None:
        yield
        return
    stdout, nowhere = streams
    with _swapping:
        _saved.append(_saved[0] if _saved else stdout.value)
        stdout.value = nowhere
    try:
        yield
    finally:
        with _swapping:
            own = _saved.pop()
            if not _saved:
                stdout.value = own


@cache
def _streams() -> tuple[ctypes.c_void_p, int] | None:
    """None where `stdout` is no variable that may be set, as on Windows and with musl."""
    try:
        library = ctypes.CDLL(None)
        if sys.platform != "darwin" and not hasattr(library, "gnu_get_libc_version"):
            return None
        stdout = ctypes.c_void_p.in_dll(library, "__stdoutp" if sys.platform == "darwin" else "stdout")
    except (OSError, ValueError, TypeError):
        return None
    library.fopen.restype = ctypes.c_void_p
    nowhere = library.fopen(os.devnull.encode(), b"w")
    return (stdout, nowhere) if nowhere else None
