"""The figures of each element, rounded to floats: as records, CSV, and attributes of a graph."""

import csv
import io
import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from matroid_games._base.errors import InputError
from matroid_games._base.text import printable, quoted
from matroid_games._model.kinds import Kind
from matroid_games._outputs.report import Report, Table

_FORMULA_MARKS = "=+-@＝＋－＠"


def figures(report: Report) -> list[dict[str, float | None]]:
    """By element, with None for NaN."""
    table, names = report.table, list(Table._fields)
    columns = [[None if math.isnan(x) else x for x in column.tolist()] for column in table]
    level = Table._fields.index("level")
    columns[level] = [None if x is None else int(x) for x in columns[level]]
    if report.unavoidable is not None:
        names.append("unavoidable")
        columns.append(np.isin(np.arange(len(table.p)), report.unavoidable).tolist())
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


def records(report: Report) -> list[dict[str, Any]]:
    return [names_of(report.kind, e) | own for e, own in zip(report.answer.elements, figures(report), strict=True)]


def names_of(kind: Kind, element: Any) -> dict[str, Any]:
    source, target = element[:2] if kind.is_link(element) else (None, None)
    return {"name": kind.spell(element)} | ({"source": source, "target": target} if kind.joint else {})


def csv_bytes(
    rows: list[dict[str, Any]], text_columns: tuple[str, ...] = ("name", "source", "target"), header: Sequence[str] = ()
) -> bytes:
    cells = (
        [text_cell(cell) if name in text_columns else _number_cell(cell) for name, cell in row.items()] for row in rows
    )
    return table_bytes([header or list(rows[0]), *cells])


def table_bytes(rows: Sequence[Sequence[object]]) -> bytes:
    """Excel reads UTF-8 only behind a mark, and other programs stumble on that, so it is there only if needed."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def text_cell(cell: object) -> str:
    """Behind an apostrophe, a spreadsheet runs nothing. Some split at a semicolon even in a file with commas."""
    parts = printable(str(cell)).split(";")
    return ";".join("'" + part if part.lstrip(' "').startswith(tuple(_FORMULA_MARKS)) else part for part in parts)


def _number_cell(cell: object) -> object:
    return f"{cell + 0:.15g}" if isinstance(cell, float) else int(cell) if isinstance(cell, bool) else cell


def annotated(report: Report, graph: Any) -> Any:
    if not (hasattr(graph, "is_multigraph") and report.kind.joint):
        raise InputError(f"expected the networkx graph that the game was played on, not {quoted(graph)}")
    copy = graph.to_directed() if report.kind.has_root and not graph.is_directed() else graph.copy()
    link: Hashable
    for link, own in zip(report.answer.elements, figures(report), strict=True):
        try:
            attributes = copy.edges[link]
        except (KeyError, ValueError):
            raise InputError(f"the graph has no edge {quoted(link)}, so it is not the one that was played on") from None
        # The graph's own p and cost are exact, and stay.
        kept = {name for name in ("p", "cost") if name in attributes}
        attributes.update({name: value for name, value in own.items() if value is not None and name not in kept})
    return copy
