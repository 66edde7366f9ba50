"""Turn what the user gave for p or cost into one exact number for each element."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import Any

from gmpy2 import mpq

from matroid_games._arrays import Rationals
from matroid_games._errors import InputError, located
from matroid_games._exact import ONE, ZERO, filled, rationals
from matroid_games._kinds import Kind
from matroid_games._numbers import is_number, read_number
from matroid_games._text import counted, number, quoted, shortened, some_of


@dataclass(frozen=True, eq=False)
class Listing:
    """A game's elements, with whatever came along with them."""

    kind: Kind
    elements: tuple[Hashable, ...]
    columns: Mapping[str, Sequence[object]] = field(default_factory=dict)  # None where a value is missing
    rows: Sequence[int] | None = None  # in the file, where there is one
    either_way: bool = False  # whether (v, u) names the link (u, v) too

    @property
    def column_word(self) -> str:
        return "attribute" if self.rows is None else "column"

    def place(self, index: int) -> str:
        if self.rows is not None:
            return f"row {self.rows[index]}"
        return f"{self.kind.element} {shortened(self.kind.spell(self.elements[index]), 60)}"


def read_weight(listing: Listing, name: str, spec: Any) -> tuple[Rationals, str]:
    """The values of the weight called `name`, and in words where they came from."""
    count, noun = len(listing.elements), listing.kind.element
    read = _read_not_negative if name in ("p", "capacity") else read_number
    if spec is None:
        default = ONE if name == "p" else ZERO
        return filled(count, default), f"{default} on every {noun} (the default)"
    if isinstance(spec, str) and not is_number(spec):
        return _read_column(listing, name, spec, read)
    if isinstance(spec, str | bytes) or not isinstance(spec, Iterable) or getattr(spec, "ndim", 1) == 0:
        with located(name):
            value = read(spec)
        return filled(count, value), f"{number(value)} on every {noun} (as given)"
    if isinstance(spec, Mapping):
        return _read_each(listing, name, _look_up(listing, name, spec), read), f"given for each {noun}"
    if isinstance(spec, Set):
        raise InputError(f"{name} is a set, which has no order; give a list or a mapping")
    values = list(spec)
    if len(values) != count:
        raise InputError(f"{name} has {counted(len(values), 'value')} for {counted(count, noun)}")
    return _read_each(listing, name, values, read), f"given for each {noun}"


def find_column(columns: Iterable[str], wanted: str) -> str | None:
    """The column with this name, in any case if there is no exact match."""
    matches = [column for column in columns if column.casefold() == wanted.strip().casefold()]
    return wanted if wanted in matches else next(iter(matches), None)


def _read_not_negative(value: object) -> mpq:
    if (p := read_number(value)) < 0:
        raise InputError(f"{quoted(value)} is negative")
    return p


def _read_column(listing: Listing, name: str, spec: str, read: Callable[[object], mpq]) -> tuple[Rationals, str]:
    def read_inverse(value: object) -> mpq:
        if not (divisor := read(value)):
            raise InputError(f"cannot divide by {quoted(value)}")
        return 1 / divisor

    word = listing.column_word
    if (column := find_column(listing.columns, spec)) is not None:
        origin = f"{word} {quoted(column)}"
    elif spec.startswith("1/") and (column := find_column(listing.columns, spec[2:])) is not None:
        origin = f"1 / {word} {quoted(column)}"
        return _read_each(listing, f"{name} = {origin}", listing.columns[column], read_inverse), origin
    else:
        known = some_of([quoted(column) for column in listing.columns], 20)
        there_are = f"the {word}s are {known}" if known else f"there are no {word}s"
        raise InputError(f"{name}: {quoted(spec)} is neither a number nor a known {word}; {there_are}")
    what = name if column == name else f"{name} = {origin}"
    return _read_each(listing, what, listing.columns[column], read), origin


def _look_up(listing: Listing, name: str, mapping: Mapping[Any, object]) -> list[object]:
    """A link is also found without its key, and if it has no direction, the other way round."""

    def spellings(element: Any) -> list[Hashable]:
        if not listing.kind.joint:
            return [element]
        reverse = (element[1], element[0], *element[2:])
        return [element, element[:2]] if not listing.either_way else [element, reverse, element[:2], reverse[:2]]

    def find(index: int, element: Hashable) -> object:
        for key in spellings(element):
            if key in mapping:
                return mapping[key]
        # A defaultdict has an answer for a missing key, but asking it would add the key.
        if default := getattr(mapping, "default_factory", None):
            return default()
        raise InputError(f"{name} has no entry for {listing.place(index)}")

    return [find(index, element) for index, element in enumerate(listing.elements)]


def _read_each(listing: Listing, what: str, values: Sequence[object], read: Callable[[object], mpq]) -> Rationals:
    known: dict[str, mpq] = {}  # Most tables repeat a few values.
    numbers: list[mpq] = []
    try:
        for value in values:
            if value is None:
                raise InputError("the value is missing")
            if not isinstance(value, str):
                numbers.append(read(value))
            else:
                numbers.append(known[value] if value in known else known.setdefault(value, read(value)))
    except InputError as error:
        raise InputError(f"{listing.place(len(numbers))}: {what}: {error}") from None
    return rationals(numbers)
