"""The rows below a header, and what marks one of them out from the links among which it stands."""

import re
from collections import Counter
from functools import cached_property
from itertools import pairwise

from matroid_games._base.text import quoted
from matroid_games._networks.tables.cells import Row
from matroid_games._networks.totals import rough_number

IF_A_LINK = "if it is a link, add --format table"

_SAMPLE = 500  # rows
_NO_VALUE = re.compile(r"(?i)\W*(?:n/?a|nan|null|none|nil|unknown|tb[acd]|missing|inf\w*|unlimited|#.*)?\W*")


class Body:
    def __init__(self, rows: list[Row], header: list[str], ends: tuple[int, int]) -> None:
        self.rows, self.header, self.ends = rows, header, ends

    def names(self, cells: list[str]) -> list[str]:
        """What stands for the two ends, which may be blank."""
        return [cell_at(cells, end) for end in self.ends]

    @cached_property
    def mentions(self) -> Counter[str]:
        return Counter(cells[end] for end in self.ends for _, cells in self.rows if end < len(cells))

    def is_foreign(self, cells: list[str]) -> bool:
        """Whether no other row, but for copies of this one, names either of its ends."""
        names = self.names(cells)
        counts = [self.mentions[name] // names.count(name) for name in names if name]
        return all(count == 1 for count in counts) or (
            len(set(counts)) == 1 and counts[0] == self._copies_of_rows_without_numbers[tuple(cells)]
        )

    @cached_property
    def _copies_of_rows_without_numbers(self) -> Counter[tuple[str, ...]]:
        """Of the first few, which come again where files were joined."""
        first = [cells for _, cells in self.rows[:3] if not self.numbers_in(cells)]
        return Counter(tuple(cells) for _, cells in self.rows if cells in first) if first else Counter()

    @cached_property
    def typical(self) -> list[list[str]]:
        """Some rows that share a node with another, and so are links, or in a matching the inner ones."""
        full = [cells for _, cells in self.rows[:_SAMPLE] if all(self.names(cells))]
        joined = [
            cells
            for cells in full
            if any(self.mentions[name] > self.names(cells).count(name) for name in self.names(cells))
        ]
        return joined or full[1:-1] or full[-1:]

    @cached_property
    def numeric_columns(self) -> list[int]:
        """Those in which nearly every link has a number."""
        return [
            at
            for at, name in enumerate(self.header)
            if name and at not in self.ends and self.typical
            if sum(rough_number(cell_at(cells, at)) is not None for cells in self.typical) >= 0.7 * len(self.typical)
        ]

    def numbers_in(self, cells: list[str]) -> int:
        return sum(rough_number(cell_at(cells, at)) is not None for at in self.numeric_columns)

    def words_for_numbers(self, cells: list[str]) -> list[str]:
        """Other than those that stand for a missing value."""
        own = (cell_at(cells, at) for at in self.numeric_columns)
        return [cell for cell in own if cell == "%" or not (re.match(r"\W*\d[^/]*$", cell) or _is_value(cell))]

    @cached_property
    def _shapes(self) -> set[str]:
        return {_shape(name) for cells in self.typical for name in self.names(cells)}

    def has_odd_names(self, cells: list[str]) -> bool:
        """Such as "Planning office" among R1, R2 and R3."""
        return any(_shape(name) not in self._shapes for name in self.names(cells))

    @cached_property
    def after_gaps(self) -> set[int]:
        """The places of the rows that stand further below the one before than most do."""
        steps = [below[0] - above[0] for above, below in pairwise(self.rows)]
        usual = min(Counter(steps).most_common(), key=lambda own: (-own[1], own[0]))[0] if steps else 1
        return {place for place, step in enumerate(steps, 1) if step > usual}


def cell_at(cells: list[str], at: int) -> str:
    return cells[at] if at < len(cells) else ""


def shown(row: Row) -> str:
    return quoted(" ".join(filter(None, row[1])))


def left_out(rows: list[Row], what: str, could_be_links: bool = False) -> list[str]:
    """The note on these rows."""
    if not rows:
        return []
    more = f", and {len(rows) - 1:,} more like it" if rows[1:] else ""
    return [
        f"row {rows[0][0]} is left out as {what}: {shown(rows[0])}{more}{f'; {IF_A_LINK}' if could_be_links else ''}"
    ]


def _is_value(cell: str) -> bool:
    return rough_number(cell) is not None or bool(_NO_VALUE.fullmatch(cell))


def _shape(name: str) -> str:
    return re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "0", name))
