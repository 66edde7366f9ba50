"""The one family of exceptions that the package raises."""

from collections.abc import Iterator
from contextlib import contextmanager


class MatroidGamesError(Exception):
    """The base of the family."""


class InputError(MatroidGamesError, ValueError):
    """A game, a file or an argument cannot be used. The message says where and why."""


class VerificationError(MatroidGamesError, ValueError):
    """A solution does not hold for the game. The message says what is wrong."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Start the message of any error of the family with the place that it concerns."""
    try:
        yield
    except MatroidGamesError as error:
        error.args = (f"{place}: {error}",)
        raise
