"""Rewrite numbers with decimal commas or grouped thousands, where the table shows which they are."""

import re

_ENDING = r"(?:[eE][-+]?[0-9]+)?\s*%?"
_SPACES = " \u00a0\u202f'\u2019"
_WITH_POINT = re.compile(rf"[-+\u2212]?(?:[1-9][0-9]{{0,2}}(?:[,{_SPACES}][0-9]{{3}})+|[0-9]*)(?:\.[0-9]+)?{_ENDING}")
_WITH_COMMA = re.compile(rf"[-+\u2212]?(?:[1-9][0-9]{{0,2}}(?:[.{_SPACES}][0-9]{{3}})+|[0-9]*)(?:,[0-9]+)?{_ENDING}")
_REWRITING = {".": str.maketrans("", "", "," + _SPACES), ",": str.maketrans(",", ".", "." + _SPACES)}
_STYLES = {".": _WITH_POINT, ",": _WITH_COMMA}


def with_decimal_points(columns: dict[str, list[str]], separator: str) -> dict[str, list[object]]:
    """Other cells settle what 1,500 and 1.500 mean. Failing that they stay: the first is refused, the second is 1.5."""
    distinct = {name: set(cells) for name, cells in columns.items()}
    shown = {name: _marks_shown(cells) for name, cells in distinct.items()}
    in_table = set().union(*shown.values())
    rewritten: dict[str, list[object]] = {}
    for name, cells in columns.items():
        marks = shown[name] or in_table or ({","} if separator == ";" and _has_no_point(distinct[name]) else set())
        new: dict[str, str | None] = {"": None}
        for cell in distinct[name] - {""}:
            readings = {cell.translate(_REWRITING[mark]) for mark in marks or _STYLES if _STYLES[mark].fullmatch(cell)}
            new[cell] = readings.pop() if len(readings) == 1 else cell
        rewritten[name] = [new[cell] for cell in cells]
    return rewritten


def _marks_shown(cells: set[str]) -> set[str]:
    """The decimal marks of the cells that can be read only one way."""
    shown = set()
    for cell in cells:
        if "," in cell or "." in cell:
            marks = [mark for mark, style in _STYLES.items() if style.fullmatch(cell)]
            shown.update(marks if len(marks) == 1 else [])
    return shown


def _has_no_point(cells: set[str]) -> bool:
    return not any("." in cell for cell in cells)
