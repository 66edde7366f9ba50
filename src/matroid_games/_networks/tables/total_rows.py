"""Find the rows of totals in a table of links, wherever they stand."""

import re
from functools import cached_property

from matroid_games._base.errors import InputError
from matroid_games._networks.tables.body import IF_A_LINK, Body, cell_at, shown
from matroid_games._networks.tables.cells import Row, nodes_in
from matroid_games._networks.totals import is_about, mentions_total, rough_number, rough_sum, says_total

_COUNT = re.compile(r"\W*(?:\w+ ?[=:] ?)?(\d+)(?: [^\W\d]+)?\W*")  # such as "12", "n = 12" and "12 links"


def total_rows(body: Body, rows_are_links: bool) -> list[Row]:
    """With `rows_are_links`, only rows that lack an end. Raises where a row could as well be a link."""
    labelled = _labelled(body)
    links = _Terms(
        [row for place, row in enumerate(body.rows) if place not in labelled] if labelled else body.rows[:-1]
    )
    nodes = nodes_in(links.rows, body.ends) if labelled else set()
    totals, start = [], 0
    for place, label in labelled.items():
        row, section, start = body.rows[place], _Terms(body.rows[start:place]), place + 1
        others = [name for name in body.names(row[1]) if name and name != label]
        lacks_an_end = not all(body.names(row[1]))
        if label in nodes or (rows_are_links and not lacks_an_end):
            continue
        if any(own.add_up_to(row[1], body) for own in (links, section)):
            totals.append(row)
        elif lacks_an_end or not others or (_are_odd_numbers(others, body) and nodes.isdisjoint(others)):
            totals += [row] if nodes.isdisjoint(others) or says_total(label) else []
        elif label != row[1][0] and label != body.names(row[1])[0]:
            nodes.add(label)
        elif _is_surely_a_label(label):
            raise InputError(f"row {row[0]}: {shown(row)} could be a total or a link. Take it out, or {IF_A_LINK}.")
    if not labelled and _is_unlabelled_total(body, links, rows_are_links):
        totals.append(body.rows[-1])
    return totals


class _Terms:
    """Rows that a total may sum up."""

    def __init__(self, rows: list[Row]) -> None:
        self.rows = rows
        self._sums: dict[int, float] = {}

    def add_up_to(self, cells: list[str], body: Body) -> bool:
        return self.are_summed_in(cells) or self.are_counted_in(body.names(cells))

    def are_summed_in(self, cells: list[str]) -> bool:
        return len(self.rows) > 1 and any(
            is_about(cell, self._sum(at)) for at, cell in enumerate(cells) if rough_number(cell)
        )

    def are_counted_in(self, cells: list[str]) -> bool:
        return any((count := _COUNT.fullmatch(cell)) and count[1] == self._count for cell in cells)

    @cached_property
    def _count(self) -> str:
        return str(len(self.rows))

    def _sum(self, at: int) -> float:
        if at not in self._sums:
            self._sums[at] = rough_sum(cell_at(cells, at) for _, cells in self.rows)
        return self._sums[at]


def _labelled(body: Body) -> dict[int, str]:
    """By place, the label of each row that has one, and that shares no node with the rest or is plainly a total."""
    firsts = {cells[0] for _, cells in body.rows} if 0 not in body.ends else set()
    labels = set(filter(mentions_total, firsts | body.mentions.keys()))
    first_end, second_end = body.ends
    found = {}
    for place, (_, cells) in enumerate(body.rows):
        is_full = max(first_end, second_end) < len(cells) and cells[first_end] and cells[second_end]
        if is_full and not (labels and {cells[0], cells[first_end], cells[second_end]} & labels):
            continue
        names = body.names(cells)
        label = next(filter(mentions_total, [cells[0], *names] if any(names) else cells), None)
        is_apart = all(name in ("", label) or _is_figure(name) or body.mentions[name] == 1 for name in names)
        if label and (is_apart or (_is_surely_a_label(label) and body.mentions[label] == 1)):
            found[place] = label
    return found


def _is_unlabelled_total(body: Body, links: _Terms, rows_are_links: bool) -> bool:
    """The last row, under a word that is not known or under none."""
    if len(links.rows) < 2:
        return False
    cells = body.rows[-1][1]
    names = [name for name in body.names(cells) if name]
    counts = [name for name in names if links.are_counted_in([name])]
    words = [name for name in names if name not in counts]
    if any(_is_figure(word) or body.mentions[word] > 1 for word in words):
        return False
    if len(names) < 2:
        return links.are_summed_in(cells)
    if rows_are_links or len(counts) != 1 or len(links.rows) < 3:
        return False
    is_odd = _are_odd_numbers(counts, body) or (body.has_odd_names(cells) and bool(body.numeric_columns))
    return is_odd and (not body.numeric_columns or links.are_summed_in(cells))


def _is_surely_a_label(label: str) -> bool:
    """Unlike "Max" or "All"."""
    return says_total(label) and label.lower().lstrip("*_").startswith(("total", "sub", "grand", "sum"))


def _is_figure(name: str) -> bool:
    return rough_number(name) is not None or bool(_COUNT.fullmatch(name))


def _are_odd_numbers(names: list[str], body: Body) -> bool:
    """Figures, in a table whose nodes are not numbered."""
    others = (name for cells in body.typical for name in body.names(cells) if name not in names)
    return all(map(_is_figure, names)) and not any(map(_is_figure, others))
