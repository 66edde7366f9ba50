"""Read which elements are in use today."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from itertools import dropwhile, zip_longest
from typing import Any

from matroid_games._api.read_game import Reading
from matroid_games._base.errors import InputError, located
from matroid_games._base.limits import MOST_INPUT_BYTES
from matroid_games._base.reading import name_of, read_contents
from matroid_games._base.text import quoted
from matroid_games._base.writing import PathLike
from matroid_games._model.facts import ids_in
from matroid_games._model.games.game import Game
from matroid_games._networks.columns import Choice, find_column
from matroid_games._networks.document import Document
from matroid_games._networks.lines import content_lines
from matroid_games._networks.node_tables import table_rows
from matroid_games._networks.tables.decimal_marks import with_decimal_points
from matroid_games._networks.tables.parquet import is_parquet
from matroid_games._networks.tables.workbooks import is_workbook

InUse = tuple[set[Hashable] | dict[Hashable, Any], list[str]]  # the elements or their usage, and notes
_HEADINGS = ("id", "name", "element")


class _IdHeader(Choice):
    def ends_in(self, cells: list[str]) -> tuple[int, int] | None:
        return next(((at, at) for at, cell in enumerate(cells) if cell.casefold() in _HEADINGS), None)


def read_in_use(game: Game, path: PathLike) -> InUse:
    """A name or an id on each line, as `sample` prints them, a network, or a table with a column of ids."""
    with located(name_of(path)):
        data, name = read_contents(path, MOST_INPUT_BYTES)
        document = Reading().document(data, name)
        if not (is_workbook(document) or is_parquet(document)) and (named := _by_lines(game, document)) is not None:
            return named, document.notes
        try:
            links = Reading().links_in(document)
        except InputError:
            if listed := _by_id_column(game, Document(data, "", _IdHeader(), None)):
                return listed
            raise
        if links is None:
            raise InputError("is a game file, where links are expected")
        unused = defaultdict[tuple[str, ...], list[Hashable]](list)
        for element in filter(game._kind.is_link, game.elements):
            unused[str(element[0]), str(element[1])].append(element)
        ids, own_ids, found = ids_in(links.columns), getattr(game, "ids", {}), list[Hashable]()
        for index, label in enumerate(links.labels):
            pair = tuple(map(str, label[:2]))
            bundles = [unused[pair], *[unused[pair[::-1]]] * (game._either_way or game._kind.has_flow)]
            parallel = [element for bundle in bundles for element in bundle]
            if not parallel:
                raise InputError(
                    f"{links.place(index)}: the network has no further link {quoted(game._kind.spell(pair))}"
                )
            found.append(next((own for own in parallel if ids and own_ids.get(own) == ids[index]), parallel[0]))
            next(bundle for bundle in bundles if found[-1] in bundle).remove(found[-1])
        if (column := find_column(links.columns, "usage")) is None:
            return set(found), list(links.notes)
        return dict(zip(found, links.columns[column], strict=True)), list(links.notes)


def _by_lines(game: Game, document: Document) -> set[Hashable] | None:
    """None if it is no such list."""
    named = _by_name(game)
    lines = [(row, text.strip('"')) for row, text in content_lines(document.lines, "# ")]
    if lines and lines[0][1] not in named and lines[0][1].casefold() in _HEADINGS:
        lines = lines[1:]
    unknown = [(row, text) for row, text in lines if text not in named]
    if unknown and (not game._kind.joint or 2 * len(unknown) < len(lines)):
        raise InputError(f"row {unknown[0][0]}: {quoted(unknown[0][1])} is no {game._kind.element} of the game")
    return None if unknown else {named[text] for _, text in lines}


def _by_id_column(game: Game, document: Document) -> InUse | None:
    """None if no such column names an element."""
    named, (rows, separator, notes) = _by_name(game), table_rows(document)
    rows = list(dropwhile(lambda row: not document.choice.ends_in(row[1]), rows))
    header, cells = rows[0][1] if rows else [], list(zip_longest(*(own for _, own in rows), fillvalue=""))
    if not (column := document.choice.ends_in(header)) or named.keys().isdisjoint(names := cells[column[0]][1:]):
        return None
    for (row, _), name, count in zip(rows[1:], names, map(Counter(names).get, names), strict=True):
        if name not in named or count != 1:
            fault = "is listed twice" if name in named else f"is no {game._kind.element} of the game"
            raise InputError(f"row {row}: {quoted(name)} {fault}")
    if (usage := find_column(header, "usage")) is None:
        return set(map(named.get, names)), [*document.notes, *notes]
    columns, marks = with_decimal_points({"usage": list(cells[header.index(usage)][1:])}, separator)
    return dict(zip(map(named.get, names), columns["usage"], strict=True)), [*document.notes, *notes, *marks]


def _by_name(game: Game) -> dict[str, Hashable]:
    by_id = {own: element for element, own in getattr(game, "ids", {}).items()}
    return by_id | {game._kind.spell(element): element for element in game.elements}
