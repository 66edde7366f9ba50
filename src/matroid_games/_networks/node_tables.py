"""A table of nodes, which adds to what a network's file says of them, or overrides it."""

import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

from matroid_games._base.errors import InputError, located
from matroid_games._base.numbers import is_number, is_zero, read_number
from matroid_games._base.text import counted, quoted, some_of
from matroid_games._networks.amounts import Amounts, read_supply
from matroid_games._networks.cell_words import plain_word
from matroid_games._networks.columns import Choice, listed_columns
from matroid_games._networks.coordinates import coordinates_of
from matroid_games._networks.document import Document
from matroid_games._networks.links import Links
from matroid_games._networks.tables.cells import Row, trimmed
from matroid_games._networks.tables.decimal_marks import with_decimal_points
from matroid_games._networks.tables.layout import ROWS_SEARCHED
from matroid_games._networks.tables.parquet import is_parquet, parquet_rows
from matroid_games._networks.tables.strays import without_rules
from matroid_games._networks.tables.text_tables import text_rows
from matroid_games._networks.tables.workbooks import is_workbook, visible_sheets
from matroid_games._networks.totals import says_total

_NAMES = ("node", "nodeid", "nodename", "id", "name", "bus", "junction", "site")  # in order of preference
_FIGURES = ("demand", "supply", "p", "cost")
_AXES = ("x", "y", "lon", "lat", "lng", "long", "longitude", "latitude")
_WANTED = 'a header with "node", and any of demand, supply, p, cost, and x and y or lon and lat'


class _NodeHeader(Choice):
    """Tells the readers of tables which row is the header: one with the nodes' column and one that is understood."""

    def ends_in(self, cells: list[str]) -> tuple[int, int] | None:
        words = list(map(_word_of, cells))
        name = next((words.index(own) for own in _NAMES if own in words), None)
        figure = next((at for at, word in enumerate(words) if word in _FIGURES + _AXES), None)
        return None if name is None or figure is None else (name, figure)


def _word_of(heading: str) -> str:
    """Without a unit in brackets."""
    return plain_word(re.sub(r"[(\[].*", "", heading))


@dataclass(frozen=True)
class NodeTable:
    rows: list[tuple[int, str, dict[str, Any]]]  # each with its number, its node, and its cells by column
    columns: list[str]  # those that are understood
    unit: str
    notes: list[str]

    def applied_to(self, links: Links) -> Links:
        cells_of, notes = self._by_node(links)
        attributes = {node: {**links.node_attributes.get(node, {}), **own} for node, own in cells_of.items()}
        links = replace(links, node_attributes={**links.node_attributes, **attributes}).noted(*notes)
        return _moved(replace(links, amounts=self._amounts(links.amounts, cells_of)), cells_of)

    def _by_node(self, links: Links) -> tuple[dict[Hashable, dict[str, Any]], list[str]]:
        named = {**links.name_of_id, **{str(node): node for node in [*links.amounts.demand, *links.numbered()[0]]}}
        cells_of, first_row, notes, unknown = {}, dict[Hashable, int](), list(self.notes), []
        for line, name, cells in self.rows:
            if name in named:
                if (earlier := first_row.setdefault(named[name], line)) != line:
                    raise InputError(f"row {line}: the node {quoted(name)} is in row {earlier} already")
                cells_of[named[name]] = cells
            elif says_total(name):
                notes.append(f"row {line} is left out as a total")
            elif all(is_zero(cells.get(column) or "0") for column in ("demand", "supply")):
                unknown.append(quoted(name))
            else:
                raise InputError(f"row {line}: {no_node(name, named)}")
        if unknown and not cells_of:
            raise InputError(f"row {self.rows[0][0]}: {no_node(self.rows[0][1], named)}")
        if unknown:
            notes.append(f"{counted(len(unknown), 'row')} left out, for naming no node: {some_of(unknown, 3)}")
        return cells_of, [f"--nodes: {note}" for note in notes]

    def _amounts(self, given: Amounts, cells_of: dict[Hashable, dict[str, Any]]) -> Amounts:
        found: dict[str, Any] = {}
        for name, read in ("demand", read_number), ("supply", read_supply):
            if name in self.columns:
                stated = {**getattr(given, name), **{node: read(own[name] or 0) for node, own in cells_of.items()}}
                found[name] = {node: amount for node, amount in stated.items() if amount != 0}
        states_demand = given.states_demand or "demand" in found
        return replace(
            given,
            **found,
            states_demand=states_demand,
            unit=self.unit or given.unit,
            fault=None if len(found) == 2 else given.fault,
        )


def no_node(name: object, nodes: Iterable[Hashable]) -> str:
    """The fault, with a node that may have been meant."""
    alike = [quoted(node) for node in nodes if plain_word(node) == plain_word(name)]
    return f"{quoted(name)} is no node of the network" + (f"; {alike[0]} is" if alike else "")


def _moved(links: Links, cells_of: dict[Hashable, dict[str, Any]]) -> Links:
    """A line loses its bends if an end is moved. Places of another kind than the file's replace them all."""
    if (new := coordinates_of(cells_of.items())) is None:
        return links
    if (old := links.coordinates) is None or (new.is_geographic and not old.is_geographic):
        return replace(links, coordinates=new, shapes=None, crs=None)
    moved = {node for node, place in new.of_node.items() if old.of_node.get(node, place) != place}
    shapes = links.shapes and [
        own if moved.isdisjoint(label[:2]) else None for label, own in zip(links.labels, links.shapes, strict=True)
    ]
    places = old.of_node | new.of_node
    is_geographic = old.is_geographic and all(abs(y) <= 90 for _, y in places.values())
    crs = links.crs if len(moved) < len(old.of_node) else None
    return replace(links, coordinates=old._replace(of_node=places, is_geographic=is_geographic), shapes=shapes, crs=crs)


def read_node_table(data: bytes, encoding: str | None) -> NodeTable:
    document = Document(data, "", header_rule := _NodeHeader(), encoding)
    rows, separator, notes = table_rows(document)
    above = next((at for at, (_, cells) in enumerate(rows[:ROWS_SEARCHED]) if header_rule.ends_in(cells)), None)
    if above is None:
        raise InputError(f"has no {_WANTED[2:]}" + (f"; its first row is {listed_columns(rows[0][1])}" if rows else ""))
    header = trimmed(rows[above][1])
    words, (node, _) = list(map(_word_of, header)), header_rule.ends_in(header) or (0, 0)
    body = [row for row in rows[above + 1 :] if list(map(_word_of, row[1][: len(header)])) != words]
    for line, cells in body:
        if any(cells[len(header) :]) or (separator == " " and len(cells) < len(header)):
            raise InputError(f"row {line}: {counted(len(cells), 'cell')} under {counted(len(header), 'column')}")
        if not any(cells[node : node + 1]):
            raise InputError(f"row {line}: {quoted(header[node])} is blank")
    understood = [word for word in words if word in _FIGURES + _AXES]
    if twice := [word for word in understood if understood.count(word) > 1]:
        raise InputError(f"the header has the column {quoted(twice[0])} more than once")
    cells_by_column = list(zip_longest(header, *(cells for _, cells in body), fillvalue=""))
    columns, marks = with_decimal_points(
        {word: list(cells_by_column[words.index(word)][1:]) for word in understood}, separator
    )
    table = [
        (line, cells[node], {word: columns[word][at] for word in columns}) for at, (line, cells) in enumerate(body)
    ]
    for line, _, own in table:
        with located(f"row {line}"):
            _check_numbers(own)
    if unused := [name for at, name in enumerate(header) if name and at != node and words[at] not in understood]:
        marks.append(f"columns not used: {listed_columns(unused)}")
    unit = re.findall(r"[(\[]\s*([^)\]]*)", header[words.index("demand")]) if "demand" in words else []
    return NodeTable(table, understood, "".join(unit[:1]), [*document.notes, *notes, *marks])


def _check_numbers(cells: dict[str, Any]) -> None:
    for name, cell in cells.items():
        with located(name):
            number = None if cell is None else read_supply(cell) if name == "supply" else read_number(cell)
            if name in ("demand", "supply", "p") and number is not None and number < 0:
                advice = "; what a node gives goes under supply, without a sign" if name == "demand" else ""
                raise InputError(f"{quoted(cell)} is negative{advice}")


def table_rows(document: Document) -> tuple[list[Row], str, list[str]]:
    """Of a table that lists no links, with their separator, and notes."""
    if is_parquet(document):
        return parquet_rows(document), ",", []
    if is_workbook(document):
        sheets = visible_sheets(document)
        headed = [name for name, rows in sheets.items() if any(map(document.choice.ends_in, dict(rows).values()))]
        if len(headed) > 1:
            raise InputError(f"has such tables in several sheets: {listed_columns(headed)}. Save one by itself.")
        rows, notes = without_rules(sheets[headed[0]] if headed else [])
        return rows, ",", notes
    lines = [line for line in document.lines if line.strip()]
    if lines and all(re.search(r"\s;\s*$", line) for line in lines[1:] or lines):  # TNTP ends each row so.
        document.lines[:] = [line.rstrip("; \t").lstrip("~ \t") for line in document.lines]
    text = text_rows(document.lines, document.choice)
    rows, notes = without_rules(text.rows)
    are_places = all(len(trimmed(cells)) == 3 and all(map(is_number, cells)) for _, cells in rows)
    if rows and are_places and text.separator in " \t":  # TNTP's header is optional.
        rows, notes = [(0, ["node", "x", "y"]), *rows], ["there is no header, so the columns are node, x and y"]
    return rows, text.separator, [*text.notes, *notes]
