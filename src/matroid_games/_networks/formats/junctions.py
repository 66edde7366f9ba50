"""Where drawn lines meet: at ends that are the same point. Ends that only nearly meet get a note."""

import math
from statistics import median

import numpy as np

from matroid_games._base.text import counted, quoted
from matroid_games._networks.coordinates import Point, Shape

_NEAR = 0.01  # of the distance between the ends of a usual line


def point_name(point: Point) -> str:
    return f"{point[0]!r} {point[1]!r}"


def joined_over_date_line(parts: list[list[Point]]) -> list[Shape]:
    """RFC 7946, 3.1.9, has a line that crosses longitude 180 cut into two parts of one feature."""
    shapes: list[Shape] = []
    for part in parts:
        if shapes and abs(part[0][0]) == 180 and shapes[-1][-1][-1] == (-part[0][0], part[0][1]):
            shapes[-1].append(part)
        else:
            shapes.append([part])
    return shapes


def junctions(shapes: list[Shape]) -> tuple[list[tuple[Point, Point]], list[str]]:
    """The two ends of each link, and notes."""
    ends, lines = [(shape[0][0], shape[-1][-1]) for shape in shapes], [line for shape in shapes for line in shape]
    points, notes = dict.fromkeys(point for pair in ends for point in pair), []
    if all(abs(x) <= 180 and abs(y) <= 90 for x, y in points):
        east_of = {(x, y): (-x, y) for x, y in points if x == -180 and (-x, y) in points}
        ends = [(east_of.get(start, start), east_of.get(end, end)) for start, end in ends]
        notes += [f"longitudes 180 and -180 are one meridian: {counted(len(east_of), 'pair')} of ends joined"] * bool(
            east_of
        )
    if touching := len({point for line in lines for point in line[1:-1]} & points.keys()):
        notes.append(f"lines join only at their ends, so not at {counted(touching, 'end')} on a line's inner point")
    return ends, notes + _near_misses(ends)


def _near_misses(ends: list[tuple[Point, Point]]) -> list[str]:
    """Two ends that a line joins are apart on purpose."""
    from scipy.spatial import KDTree  # It is slow to import, and few files need it.

    points = list(dict.fromkeys(point for pair in ends for point in pair))
    lengths = [math.dist(*pair) for pair in ends if pair[0] != pair[1]]
    if len(points) < 3 or not lengths or np.abs(points).max() > 1e100:
        return []
    distances, nearest = KDTree(points).query(points, k=[2], distance_upper_bound=_NEAR * median(lengths))
    linked = set(map(frozenset, ends))
    gaps = {
        pair: distances[at, 0]
        for at in np.flatnonzero(np.isfinite(distances))
        if len(pair := frozenset([points[at], points[nearest[at, 0]]])) == 2 and pair not in linked
    }
    if not gaps:
        return []
    first, second = (quoted(point_name(point)) for point in sorted(min(gaps, key=gaps.__getitem__)))
    return [
        f"{counted(len(gaps), 'pair')} of ends nearly meet, but are read as different nodes, such as {first} and "
        f"{second}; if they are one, snap them together"
    ]
