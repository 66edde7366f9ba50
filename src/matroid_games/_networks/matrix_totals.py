"""The totals in the margins of a matrix, such as a pivot table has."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from matroid_games._base.text import quoted
from matroid_games._networks.totals import is_about, rough_number, rough_sum, says_total

Grid = Sequence[Sequence[object]]  # All rows are of one length.


class Margins(NamedTuple):
    rows: list[int]
    columns: list[int]
    notes: list[str]
    fault: str | None = None  # why the grid cannot be read, if it is a matrix at all


def margins_of(rows: Sequence[Hashable], columns: Sequence[Hashable], grid: Grid) -> Margins:
    """`rows` and `columns` are the labels, which are blank where there are none."""
    named_rows, named_columns = ([at for at, name in enumerate(own) if says_total(name)] for own in (rows, columns))
    if not (named_rows or named_columns):
        return _unnamed(rows, columns, grid)
    inner_rows, inner_columns = _others(rows, named_rows), _others(columns, named_columns)
    is_square = {str(rows[at]) for at in inner_rows} == {str(columns[at]) for at in inner_columns}
    turned = list(zip(*grid, strict=True))
    corner_of = {str(rows[i]): grid[i][j] for i in named_rows for j in named_columns if rows[i] == columns[j]}

    def is_margin(name: Hashable, line: Sequence[object], terms: Grid, across: list[int]) -> bool:
        if str(name) not in corner_of:
            return is_square or _sums_up(line, terms, across)
        return rough_number(corner_of[str(name)]) != 0 and _sums_up(line, terms, across)

    gone_rows = [at for at in named_rows if is_margin(rows[at], grid[at], [grid[i] for i in inner_rows], inner_columns)]
    gone_columns = [
        at for at in named_columns if is_margin(columns[at], turned[at], [turned[j] for j in inner_columns], inner_rows)
    ]
    kept = [str(rows[at]) for at in named_rows if at not in gone_rows]
    kept += [str(columns[at]) for at in named_columns if at not in gone_columns]
    notes = _note([rows[at] for at in gone_rows], [columns[at] for at in gone_columns])
    notes += [f"{quoted(name)} is read as a node, since its entries are not the others' sums" for name in kept[:1]]
    doubtful = [name for name in kept if name in corner_of and (rough_number(corner_of[name]) or kept.count(name) == 1)]
    faults = (
        f"{quoted(name)} could be a node, or totals that do not add up. Take it out, or rename it." for name in doubtful
    )
    return Margins(gone_rows, gone_columns, notes, next(faults, None))


def _unnamed(rows: Sequence[Hashable], columns: Sequence[Hashable], grid: Grid) -> Margins:
    """The last row and column, if their corner is the grand total, or if they alone lack a label."""
    height, width = len(rows) - 1, len(columns) - 1
    if min(height, width) < 2:
        return Margins([], [], [])
    has_corner = bool(rough_number(grid[-1][-1]))
    is_row = (has_corner or (rows[-1] == "" != rows[0])) and _sums_up(grid[-1], grid[:-1], range(width))
    is_column = has_corner or (columns[-1] == "" != columns[0])
    if is_column:
        turned = list(zip(*grid, strict=True))
        is_column = _sums_up(turned[-1], turned[:-1], range(height))
    if not (is_row and is_column and min(height, width) > 2 and is_about(grid[-1][-1], rough_sum(grid[-1][:-1]))):
        is_row &= rows[-1] == "" != rows[0]
        is_column &= columns[-1] == "" != columns[0]
    return Margins([height] * is_row, [width] * is_column, _note([rows[-1]] * is_row, [columns[-1]] * is_column))


def _others(names: Sequence[Hashable], places: list[int]) -> list[int]:
    return [at for at in range(len(names)) if at not in places]


def _sums_up(line: Sequence[object], terms: Grid, places: Sequence[int]) -> bool:
    """Or counts the entries."""
    return any(rough_number(line[at]) for at in places) and (
        all(is_about(line[at], rough_sum(own[at] for own in terms)) for at in places)
        or all(is_about(line[at], sum(_is_link(own[at]) for own in terms)) for at in places)
    )


def _is_link(cell: object) -> bool:
    return bool(rough_number(cell)) or str(cell).lower() in ("x", "true")


def _note(rows: list[Hashable], columns: list[Hashable]) -> list[str]:
    lines = [
        f"the {kind} {quoted(name)}" if name != "" else f"the last {kind}"
        for kind, names in (("row", rows), ("column", columns))
        for name in names
    ]
    return [f"the matrix's totals are left out: {' and '.join(lines)}"] if lines else []
