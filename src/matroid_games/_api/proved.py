"""The field `proved`, which lapses when anything that was checked is changed."""

from copy import copy
from typing import Any


class ProvedFlag:
    """A frozen dataclass can still be changed: in its dicts and lists, and as a copy."""

    def __init__(self, *checked: str) -> None:
        self._checked = checked

    def __get__(self, result: Any, owner: type) -> bool:
        if (as_checked := getattr(result, "_as_checked", None)) is None:
            return False
        now = [getattr(result, name) for name in self._checked]
        return now == as_checked and all(getattr(part, "proved", True) for part in now)

    def __set__(self, result: Any, is_proved: bool) -> None:
        parts = (getattr(result, name) for name in self._checked)
        snapshot = [copy(part) if isinstance(part, dict | list) else part for part in parts]
        vars(result)["_as_checked"] = snapshot if is_proved else None
