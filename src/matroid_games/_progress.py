"""How a long computation tells whoever is watching what it is doing. By default nobody is."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Protocol


class Watcher(Protocol):
    def status(self, text: str) -> None:
        """Replace the line that says what is under way."""

    def notice(self, text: str) -> None:
        """Say something that should stay on the screen."""


_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def status(text: str) -> None:
    if watcher := _watcher.get():
        watcher.status(text)


def notice(text: str) -> None:
    if watcher := _watcher.get():
        watcher.notice(text)
