"""What the three kinds of workbook share."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from typing import NamedTuple

from matroid_games._base.errors import InputError
from matroid_games._base.limits import MOST_CELLS
from matroid_games._base.text import counted
from matroid_games._networks.tables.cells import Row, Typed


class Merged(NamedTuple):
    """Rows count from 1 and columns from 0."""

    rows: range
    columns: range


class Cells(NamedTuple):
    rows: list[Row]
    merged: list[Merged]


class Sheet(NamedTuple):
    name: str
    is_hidden: bool
    cells: Callable[[], Cells]


def unmerged(cells: Cells) -> tuple[list[Row], list[str]]:
    """A merged cell holds for each row that it spans, and if it is a number also for each column that is in use.

    Text that is merged across is a title or a remark.
    """
    rows, merged = cells
    numbers, width = [number for number, _ in rows], max(len(own) for _, own in rows)
    in_use = {at for _, own in rows for at, cell in enumerate(own) if cell} if merged else set()
    spread = []
    for block in merged:
        spanned = rows[bisect_left(numbers, block.rows.start) : bisect_left(numbers, block.rows.stop)]
        left = block.columns.start
        if not spanned or spanned[0][0] != block.rows.start or not any(spanned[0][1][left : left + 1]):
            continue
        value = spanned[0][1][left]
        columns = [at for at in in_use if at in block.columns] if isinstance(value, Typed) else [left]
        for _, own in spanned:
            own += [""] * (width - len(own))
            for at in columns:
                own[at] = value
        if len(spanned) * len(columns) > 1:
            spread.append(block.rows.start)
    note = f"{counted(len(spread), 'merged cell')} read as repeated in each cell spanned"
    return rows, [f"{note}, from row {min(spread)}"] if spread else []


def filled_rows(grid: Iterable[list[str]]) -> list[Row]:
    return [(number, cells) for number, cells in enumerate(grid, 1) if any(cells)]


def check_span(rows: int, columns: int) -> None:
    if rows * columns > MOST_CELLS:
        raise InputError(f"has a sheet that spans more than the limit of {MOST_CELLS:,} cells")
