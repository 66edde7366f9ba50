"""Rows of cells that are an adjacency matrix, with or without labels."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from matroid_games._base.errors import InputError
from matroid_games._base.numbers import is_number, is_zero
from matroid_games._base.text import counted, quoted
from matroid_games._networks.columns import listed_columns, usual_ends
from matroid_games._networks.lines import check_link_count, is_whole, node_numbers
from matroid_games._networks.links import Links
from matroid_games._networks.matrices import Entries, links_of_entries
from matroid_games._networks.matrix_totals import margins_of
from matroid_games._networks.tables.body import left_out
from matroid_games._networks.tables.cells import Row, trimmed

_NO_LINK = {"", "-", "nan", "na", "inf", "false", "."}
_LINK = {"x", "true"}
_FLAGS = "Say which with --format adjacency or --format table."


class _Inner(NamedTuple):
    rows: list[Row]
    notes: list[str]
    fault: str | None = None


def is_matrix(rows: list[Row]) -> bool:
    """Raises if the rows could as well be links."""
    rows = _inner(rows).rows
    if len(rows) < 3 or max(len(cells) for _, cells in rows[:100]) < len(rows) - 1:
        _refuse_two_sides(rows)
        return False
    first, names = _filled(rows[0][1]), [cells[0] for _, cells in rows[1:]]
    has_labels = len(set(names)) == len(names) and sorted(first[-len(names) :]) == sorted(names)
    is_bare = bool(first[0]) and all(map(is_number, first))
    if has_labels and not is_bare and len(first) <= len(rows) and _are_entries(cells[1:] for _, cells in rows[1:]):
        return True
    has_header = len(first) == len(rows) - 1
    grid = [_filled(cells) for _, cells in rows[has_header:]]
    if len(grid) < 3 or any(len(cells) != len(grid) for cells in grid) or not _are_entries(grid):
        _refuse_two_sides(rows)
        return False
    is_symmetric = grid == [list(column) for column in zip(*grid, strict=True)]
    has_no_loops = all(is_zero(cells[index]) for index, cells in enumerate(grid))
    if len(grid) > 3 and is_symmetric and not usual_ends(first):
        return True
    if (has_no_loops or len(grid) > 4) and not usual_ends(first):
        raise InputError(f"could be an adjacency matrix, or have a row for each link. {_FLAGS}")
    return False


def read_matrix(rows: list[Row]) -> Links:
    """Without labels, rows and columns count from 1."""
    rows, notes, fault = _inner(rows)
    if fault or not rows:
        raise InputError(fault or "has no links")
    first, rest = _filled(rows[0][1]), rows[1:]
    width = max(len(_filled(cells)) for _, cells in rows)
    has_row_labels = bool(rest) and (not first[0] or len(first) < width or not _are_entries(own[:1] for _, own in rest))
    has_row_labels |= not _is_entry(first[0]) and sorted(first[1:]) == sorted(cells[0] for _, cells in rest)
    counts_up = len(first) == len(rest) and first in (node_numbers(len(rest)), ["0", *node_numbers(len(rest) - 1)])
    has_header = not first[0] or counts_up or not _are_entries([first[has_row_labels:]])
    has_header |= has_row_labels and sorted(first[-len(rest) :]) == sorted(cells[0] for _, cells in rest)
    has_row_labels &= has_header or not _is_entry(first[0])
    body = rest if has_header else rows
    row_names = [cells[0] for _, cells in body] if has_row_labels else node_numbers(len(body))
    if has_header:
        lacks_corner = len(first) < width or sorted(first) == sorted(row_names)
        column_names = first[1:] if has_row_labels and not lacks_corner else first
    else:
        column_names = row_names if _is_square(body, has_row_labels) else node_numbers(width - has_row_labels)
    if has_header and not has_row_labels and len(column_names) == len(body):
        row_names = column_names
    for names in row_names, column_names:
        if "" in names or len(set(names)) < len(names):
            raise InputError(f"the labels of the matrix must differ and not be blank: {listed_columns(names)}")

    entries, sides = _entries(body, has_row_labels, len(column_names))
    links = links_of_entries(entries, row_names, column_names, is_half=len(sides) == 1).noted(*notes)
    shares_numbers = links.directed is None and all(map(is_whole, [*row_names, *column_names]))
    return replace(links, sides=("row", "column")) if shares_numbers else links


def _is_square(body: list[Row], start: int) -> bool:
    """Or a triangle of a square."""
    widths = [len(_filled(cells)) - start for _, cells in body]
    return max(widths) == len(body) or widths == list(range(len(body)))


def _entries(body: list[Row], start: int, width: int) -> tuple[Entries, set[bool]]:
    """Also the sides of the diagonal on which anything is written."""
    entries: Entries = {}
    sides = set()
    for row, (line, cells) in enumerate(body):
        if len(cells := _filled(cells)[start:]) > width:
            raise InputError(f"row {line}: {counted(len(cells), 'entry', 'entries')} under {counted(width, 'column')}")
        for column, cell in enumerate(cells):
            if cell and column != row:
                sides.add(column > row)
            if cell != "0" and cell.lower() not in _NO_LINK and not is_zero(cell):
                if not _is_entry(cell):
                    raise InputError(f"row {line}: the entry {quoted(cell)} of the matrix is not a number")
                entries[row, column] = cell
        check_link_count(len(entries) // 2)
    return entries, sides


def _refuse_two_sides(rows: list[Row]) -> None:
    """A blank corner and nothing but numbers within: rows against columns, or a table with an index."""
    if len(rows) > 2 and not rows[0][1][0] and len(first := _filled(rows[0][1])) > 2:
        is_index = all(is_whole(cells[0]) for _, cells in rows[1:100])
        if not (is_index or usual_ends(first, doubtful=True)) and _are_entries(cells[1:] for _, cells in rows[1:100]):
            raise InputError(
                "looks like a matrix of rows against columns. If it is one, add --format adjacency. "
                "If it has a row for each link, name the two ends with --source and --target."
            )


def _inner(rows: list[Row]) -> _Inner:
    """Without the title, the footer and the totals."""
    start = next((index for index, (_, cells) in enumerate(rows[:30]) if any(cells[1:]) or _is_entry(cells[0])), 0)
    rows, footer = rows[start:], list[Row]()
    while len(rows) > 3 and _is_footer(rows[-1][1], rows[0][1]):
        footer.insert(0, rows.pop())
    notes = left_out(footer, "a footer")
    width = max((len(_filled(cells)) for _, cells in rows[:100]), default=0)
    if len(rows) < 3 or width < 3 or (len(rows) > 100 and width < len(rows) // 2 and rows[0][1][0]):
        return _Inner(rows, notes)
    width, first = max(len(_filled(cells)) for _, cells in rows), _filled(rows[0][1])
    has_labels = not first[0] or not _are_entries([first])
    header = [""] * (has_labels and len(first) < width and first[0] == rows[1][1][0]) + first  # R writes no corner.
    padded = [(cells + [""] * width)[:width] for cells in [header, *(cells for _, cells in rows[1:])]]
    if has_labels:
        margins = margins_of([cells[0] for cells in padded[1:]], padded[0][1:], [cells[1:] for cells in padded[1:]])
    else:
        margins = margins_of([""] * len(rows), [""] * width, padded)
    if margins.rows or margins.columns:
        rows = [
            (line, [cell for at, cell in enumerate(cells, -has_labels) if at not in margins.columns])
            for place, ((line, _), cells) in enumerate(zip(rows, padded, strict=True), -has_labels)
            if place not in margins.rows
        ]
    return _Inner([row for row in rows if any(row[1])], margins.notes + notes, margins.fault)


def _is_footer(cells: list[str], header: list[str]) -> bool:
    return not any(cells[1:]) and cells[0] not in header and not _is_entry(cells[0]) and " " in cells[0]


def _filled(cells: list[str]) -> list[str]:
    return trimmed(cells.copy())


def _is_entry(cell: str) -> bool:
    return cell.lower() in _NO_LINK or cell.lower() in _LINK or is_number(cell.replace(",", "."))


def _are_entries(grid: Iterable[list[str]]) -> bool:
    return all(map(_is_entry, set(chain.from_iterable(grid))))
