"""How a long computation tells whoever is watching what it is doing. By default nobody is."""

from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event
from typing import Protocol


class Watcher(Protocol):
    def status(self, text: str) -> None:
        """Replace the line that says what is under way."""

    def notice(self, text: str) -> None:
        """Say something that should stay on the screen."""


_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
_stop: ContextVar[Event | None] = ContextVar("stop", default=None)


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


@contextmanager
def stopped_by(signal: Event) -> Iterator[None]:
    """In this context, `status` and `check_stop` raise once the signal is set: Ctrl-C reaches only the main thread."""
    token = _stop.set(signal)
    try:
        yield
    finally:
        _stop.reset(token)


def check_stop() -> None:
    if (signal := _stop.get()) and signal.is_set():
        raise CancelledError


def status(text: str) -> None:
    check_stop()
    if watcher := _watcher.get():
        watcher.status(text)


def notice(text: str) -> None:
    if watcher := _watcher.get():
        watcher.notice(text)
