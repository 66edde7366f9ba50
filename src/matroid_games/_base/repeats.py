"""Work on each object of an array once, however often it occurs. Most games have few different weights."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from matroid_games._base.arrays import Indices, numbered

_SAMPLE = 256


def addresses(objects: NDArray[Any]) -> Indices:
    """The `id` of each, which is what an array of objects holds."""
    return np.frombuffer(objects.tobytes(), np.uintp).astype(np.int64)


def repeats_of(*arrays: NDArray[Any]) -> tuple[Indices, Indices] | None:
    """A position for each different row of objects, and each row's place among those. None if few rows repeat."""
    count = len(arrays[0])
    if count < _SAMPLE or any(own.dtype != object for own in arrays):
        return None
    sample = list(zip(*(map(id, own[:: count // _SAMPLE]) for own in arrays), strict=True))
    if len(set(sample)) > 0.97 * len(sample):
        return None
    place = np.zeros(count, np.int64)
    for own in arrays:
        address = addresses(own)
        if (address != address[0]).any():
            distinct, own_place = numbered((address - address.min()) >> 3)
            place = numbered(place * len(distinct) + own_place)[1] if place.any() else own_place
    position = np.empty(place.max() + 1, np.int64)
    position[place] = np.arange(count)
    return position, place


def once_each(function: Callable[..., NDArray[Any]], *arrays: NDArray[Any]) -> NDArray[Any]:
    """`function(*arrays)`, for one that goes item by item. Rows that repeat share their result."""
    if (repeats := repeats_of(*arrays)) is None:
        return function(*arrays)
    result: NDArray[Any] = function(*(own[repeats[0]] for own in arrays))[repeats[1]]
    return result


def fewer(values: NDArray[Any]) -> NDArray[Any]:
    """The same set of values, perhaps without repeats."""
    return values if (repeats := repeats_of(values)) is None else values[repeats[0]]


def shared(values: NDArray[Any]) -> NDArray[Any]:
    """With one object for all equal values."""
    first: dict[Any, Any] = {}
    return once_each(lambda own: np.fromiter(map(first.setdefault, own, own), object, len(own)), values)
