"""Which way links run, as a column such as oneway or direction says."""

from dataclasses import replace
from enum import Enum, auto

from matroid_games._base.errors import InputError
from matroid_games._base.text import counted, quoted
from matroid_games._networks.cell_words import TRUTH, meanings, plain_word
from matroid_games._networks.links import Links


class _Way(Enum):
    FORWARD = auto()
    BACKWARD = auto()
    BOTH = auto()


_WORDS = {
    **dict.fromkeys(["forward", "forwards", "ft", "ab", "oneway", "unidirectional", "directed"], _Way.FORWARD),
    **dict.fromkeys(["backward", "backwards", "back", "reverse", "tf", "ba", "-1"], _Way.BACKWARD),
    **dict.fromkeys(["both", "b", "twoway", "bidirectional", "undirected", "mutual"], _Way.BOTH),
    **dict.fromkeys(["reversible", "alternating"], _Way.BOTH),
}
_IS_ONE_WAY = {word: _Way.FORWARD if truth else _Way.BOTH for word, truth in TRUTH.items()} | _WORDS
_IS_TWO_WAY = {word: _Way.BOTH if truth else _Way.FORWARD for word, truth in TRUTH.items()}
_LETTERS = {"f": _Way.FORWARD, "t": _Way.BACKWARD}  # beside B, as in Geofabrik's extracts of OpenStreetMap
_SIGNS = {"1": _Way.FORWARD, "0": _Way.BOTH}  # beside −1, as in AequilibraE and TransCAD
_IS_DIRECTED = {"directed": True, "undirected": False, "mutual": False}


def with_stated_direction(links: Links, column: str) -> Links:
    name = plain_word(column)
    if name in ("type", "edgetype", "directed"):
        return _by_kind(links, column)
    if name in ("oneway", "isoneway"):
        return _by_one_way(links, column)
    if name in ("direction", "dir", "dirflag"):
        return _by_direction(links, column)
    if name in ("twoway", "bidirectional"):
        return _running(links, column, _IS_TWO_WAY, if_blank=_Way.FORWARD)
    return links


def _words_in(links: Links, column: str) -> set[str]:
    return set(map(plain_word, {str(cell) for cell in links.columns[column] if cell is not None})) - {""}


def _by_kind(links: Links, column: str) -> Links:
    """As Gephi writes it."""
    cells, is_flag = links.columns[column], plain_word(column) == "directed"
    stated, unknown = meanings(cells, _IS_DIRECTED | TRUTH if is_flag else _IS_DIRECTED)
    if not unknown:
        pairs = zip(stated, links.directions(), strict=True)
        return links.with_directions([before if own is None else own for own, before in pairs])
    if 2 * len(unknown) < len(stated) and False in stated:
        fault = f"{quoted(column)} is {quoted(cells[unknown[0]])}, which is neither directed nor undirected"
        raise InputError(f"{links.place(unknown[0])}: {fault}")
    return links


def _by_one_way(links: Links, column: str) -> Links:
    words, if_blank = _words_in(links, column), None if links.directed else _Way.BOTH
    is_from_geofabrik = {"osmid", "fclass"} <= set(map(plain_word, links.columns))
    if "b" in words or (is_from_geofabrik and words <= _LETTERS.keys()):
        return _running(links, column, _WORDS | _LETTERS, if_blank)
    if words & {"ft", "tf"}:  # Beside these, N closes a street both ways.
        return _running(links, column, _WORDS, if_blank)
    if words and words <= _LETTERS.keys():
        links = _remarked(links, f"{quoted(column)} holds no B, so T and F are read as true and false")
    return _running(links, column, _IS_ONE_WAY, if_blank)


def _by_direction(links: Links, column: str) -> Links:
    """Such a column may as well hold a bearing, or the sign of a flow."""
    words = _words_in(links, column)
    meaning = _WORDS | _SIGNS | (_LETTERS if "b" in words else {})
    if words <= _IS_DIRECTED.keys() or (words & _IS_DIRECTED.keys() and not words <= meaning.keys()):
        return _by_kind(links, column)
    if not any(word in _WORDS for word in words) and not words <= _SIGNS.keys():
        return _remarked(links, f"the column {quoted(column)} is not used: its values do not say which way a link runs")
    if words <= {"-1", *_SIGNS}:
        links = _remarked(links, f"in {quoted(column)}, 1 is read as forward, -1 as backward and 0 as both ways")
    return _running(links, column, meaning, None if links.directed else _Way.BOTH)


def _running(links: Links, column: str, meaning: dict[str, _Way], if_blank: _Way | None) -> Links:
    cells = links.columns[column]
    ways, unknown = meanings(cells, meaning)
    if unknown:
        fault = f"{quoted(column)} is {quoted(cells[unknown[0]])}, which does not say which way the link runs"
        advice = "Write forward, backward or both, or rename the column."
        return replace(links, direction_fault=f"{links.place(unknown[0])}: {fault}. {advice}")
    if if_blank and (blanks := ways.count(None)):
        way = "two-way" if if_blank is _Way.BOTH else "one-way"
        links = _remarked(links, f"{quoted(column)} is blank for {counted(blanks, 'link')}, read as {way}")
    labels = [
        (label[1], label[0], *label[2:]) if way is _Way.BACKWARD else label
        for label, way in zip(links.labels, ways, strict=True)
    ]
    is_directed = [(way or if_blank) is not _Way.BOTH for way in ways]
    two_way = {label[:2] for label, own in zip(labels, is_directed, strict=True) if not own and label[0] != label[1]}
    if two_way and all(pair[::-1] in two_way for pair in two_way):
        is_directed = [True] * len(labels)
        links = _remarked(links, "each two-way link is listed both ways, as by OSMnx, so each row is one direction")
    return replace(links, labels=labels).with_directions(is_directed)


def _remarked(links: Links, note: str) -> Links:
    return replace(links, direction_notes=[*links.direction_notes, note])
