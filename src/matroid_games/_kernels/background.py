"""Compile kernels into Numba's cache in a second process, while this one runs them as plain Python."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from matroid_games._base import progress


class BackgroundCompiler:
    """It starts with the first request. Whatever goes wrong with it only leaves the cache as it was."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self.kernel_in_hand: str | None = None

    def request(self, name: str, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self.kernel_in_hand = name
        progress.notice("compiling part of the solver for this machine; later runs will not wait for this")
        with suppress(OSError):
            self._process = self._process or subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                bufsize=0,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            )
            assert self._process.stdin is not None
            self._process.stdin.write(pickle.dumps((function.__module__, function.__name__, _outline(arguments))))

    def __enter__(self) -> "BackgroundCompiler":
        return self

    def __exit__(self, error: object, *_: object) -> None:
        """The kernel in hand is finished, or short runs would never fill the cache."""
        if self._process:
            try:
                if not error:
                    self._process.communicate()
            finally:
                self._process.kill()
                self._process.wait()


class _Array(NamedTuple):
    dtype: np.dtype[Any]
    dimensions: int
    layout: str
    is_read_only: bool


def _outline(value: Any) -> Any:
    """With each array replaced by what Numba's type says of it."""
    if isinstance(value, np.ndarray):
        layout = "C" if value.flags.c_contiguous else "F" if value.flags.f_contiguous else "A"
        return _Array(value.dtype, value.ndim, layout, not value.flags.writeable)
    return getattr(value, "_make", tuple)(map(_outline, value)) if isinstance(value, tuple) else value


def _numba_type(outline: Any) -> Any:
    import numba

    if isinstance(outline, _Array):
        return numba.types.Array(numba.from_dtype(outline.dtype), *outline[1:])
    if isinstance(outline, tuple):
        return numba.types.BaseTuple.from_types(list(map(_numba_type, outline)), type(outline))
    return numba.typeof(outline)


def _serve() -> None:
    with suppress(EOFError):
        while True:
            module, name, outlines = pickle.load(sys.stdin.buffer)
            getattr(import_module(module), name).compiled.compile(tuple(map(_numba_type, outlines)))


if __name__ == "__main__":
    import_module("matroid_games._kernels.background")._serve()  # The outlines' class is that of the imported module.
    os._exit(0)  # Numba takes long to wind down.
