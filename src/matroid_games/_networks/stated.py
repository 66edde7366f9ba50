"""What a network's own columns say of its links: which are in service, their direction, course and time."""

from matroid_games._base.errors import InputError
from matroid_games._base.text import counted, printable, quoted, some_of
from matroid_games._networks.cell_words import TRUTH, meanings, plain_word
from matroid_games._networks.directions import with_stated_direction
from matroid_games._networks.links import Links
from matroid_games._networks.shapes import with_stated_shapes

_SERVICE = {  # by column: the value that takes a link out
    **dict.fromkeys(["inservice", "active", "isactive", "enabled", "status", "brstatus"], False),
    **dict.fromkeys(["outofservice", "outserv", "inactive", "disabled"], True),
}
_TIMES = {"time", "timestamp", "timeset", "date", "datetime", "year", "start", "interval", "period", "snapshot"}


def as_stated(links: Links, advice: str, in_service: bool = False) -> Links:
    """With `in_service`, links that are out of service are left out. Otherwise a note gives the advice."""
    for column in links.columns:
        links = with_stated_direction(links, column)
    for column in service_columns(links):
        links = only_in_service(links, column) if in_service else links.noted(*_out_of_service(links, column, advice))
    return with_stated_shapes(links).noted(*_time_slices(links))


def service_columns(links: Links) -> list[str]:
    return [column for column in links.columns if plain_word(column) in _SERVICE]


def _is_out(links: Links, column: str) -> tuple[list[bool], list[int], str]:
    """By link; the places of the cells that say neither; and the reason in words."""
    cells = links.columns[column]
    truth, unknown = meanings(cells, {**TRUTH, **links.service_words})
    takes_out = _SERVICE[plain_word(column)]
    is_out = [own is takes_out for own in truth]
    example = next((cell for cell, out in zip(cells, is_out, strict=True) if out), None)
    return is_out, unknown, f"where {quoted(column)} is {printable(str(example))}"


def only_in_service(links: Links, column: str) -> Links:
    is_out, unknown, reason = _is_out(links, column)
    if unknown:
        cell = links.columns[column][unknown[0]]
        raise InputError(
            f"{links.place(unknown[0])}: {quoted(column)} is {quoted(cell)}, which is neither true nor false"
        )
    return links.without(is_out, reason)


def _out_of_service(links: Links, column: str, advice: str) -> list[str]:
    is_out, unknown, reason = _is_out(links, column)
    if unknown:
        values = list(map(quoted, dict.fromkeys(str(cell) for cell in links.columns[column] if cell is not None)))
        return [f"every link counts, whatever its {quoted(column)} says: {some_of(values, 4)}"] if values[1:] else []
    return (
        [f"{counted(sum(is_out), 'link')} out of service, {reason}, played all the same; {advice}"]
        if any(is_out)
        else []
    )


def _time_slices(links: Links) -> list[str]:
    for column, cells in links.columns.items():
        if plain_word(column) in _TIMES:
            pairs = [label[:2] if links.directed else frozenset(label[:2]) for label in links.labels]
            if again := len(set(zip(pairs, map(str, cells), strict=True))) - len(set(pairs)):
                return [
                    f"all time slices are played at once: {counted(again, 'link')} "
                    f"listed again with another {quoted(column)} count as parallel links"
                ]
    return []
