"""The folder of a batch: which file is whose, and what has been solved already."""

import hashlib
import json
import os
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import Any

from matroid_games._base.archives import without_packing_suffix
from matroid_games._base.errors import InputError
from matroid_games._base.writing import check_writable, write_whole

SummaryRow = dict[str, Any]


class Folder:
    """Beside each solution lies a hidden record: its input, a fingerprint of that and the options, and its row."""

    def __init__(self, path: Path, inputs: Iterable[str]) -> None:
        self._path, self._records, self.summary = path, path / ".solved", path / "summary.csv"
        try:
            self._records.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{path}: cannot be used as a folder: {error.strerror}") from None
        check_writable(self.summary, keep=inputs)
        self._home, self._key = path.resolve(), lru_cache(1024)(self._relative)
        self._name_of: dict[str, str] = {}
        for record in sorted(self._records.iterdir()):
            if isinstance(source := self._record(record.stem).get("input"), str):
                self._name_of[source] = record.stem
        # Case does not tell names apart on every disk.
        self._taken = {name.casefold() for name in [*self._name_of.values(), *(own.name for own in path.iterdir())]}

    def name_for(self, source: str) -> str:
        """The stem and .json, with a number if another input, or any file that is not ours, has that name."""
        key = self._key(source)
        if key not in self._name_of:
            stem = Path(without_packing_suffix(Path(source).name)).stem
            candidates = (f"{stem}-{number}.json" if number > 1 else f"{stem}.json" for number in count(1))
            self._name_of[key] = next(name for name in candidates if name.casefold() not in self._taken)
            self._taken.add(self._name_of[key].casefold())
        return self._name_of[key]

    def earlier_row(self, source: str, fingerprint: str) -> SummaryRow | None:
        """The row of an earlier run, if its solution is still there and for the same input and options."""
        name = self.name_for(source)
        record = self._record(name)
        with suppress(OSError, KeyError):
            if (record["fingerprint"], record["solution"]) == (fingerprint, _digest((self._path / name).read_bytes())):
                return dict(record["row"])
        return None

    def save(self, source: str, fingerprint: str, solution: bytes, row: SummaryRow) -> None:
        """The record comes first, so that a run cut off between the two leaves no file without an owner."""
        name = self.name_for(source)
        record = {"input": self._key(source), "fingerprint": fingerprint, "solution": _digest(solution), "row": row}
        write_whole(self._records / f"{name}.record", json.dumps(record))
        write_whole(self._path / name, solution, keep=[source])

    def _relative(self, source: str) -> str:
        """Relative to the folder, so that both can be moved together."""
        try:
            return os.path.relpath(Path(source).resolve(), self._home)
        except ValueError:  # They are on different drives.
            return str(Path(source).resolve())

    def _record(self, name: str) -> dict[str, Any]:
        try:
            return dict(json.loads((self._records / f"{name}.record").read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
