"""What a solution remembers of its game, in order to be shown. Unlike a game, it is pickled without the user's code."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gmpy2 import mpq

from matroid_games._base.arrays import Indices, Rationals
from matroid_games._model.topology import Topology
from matroid_games._model.weights import Weights
from matroid_games._networks.columns import id_column
from matroid_games._networks.tables.cells import cell_text

Columns = Mapping[str, Sequence[object]]


@dataclass(frozen=True, eq=False)
class Facts:
    weights: Weights
    origins: dict[str, str]  # where p and cost came from, in words
    unused_columns: list[str]
    size: str
    inputs: tuple[Path, ...]  # the game's file first
    root: Hashable
    ends_are_sides: bool  # whether a name among the first ends and the same among the second are two nodes
    topology: Topology | None = None
    columns: Columns = field(default_factory=dict)  # the input's own, by link
    unavoidable: Indices | None = None  # the elements that every pure strategy holds, where that is known
    running_price: Rationals | None = None  # by element
    frontier: Callable[[], list[tuple[mpq, mpq]]] | None = None  # It holds the game.

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"columns": plain_columns(self.columns), "frontier": None}


def plain_columns(columns: Columns) -> Columns:
    """With text for whatever is not text, a number, a truth value or blank."""
    plain = (str, int, float, bool, type(None))
    return {name: [own if type(own) in plain else str(own) for own in cells] for name, cells in columns.items()}


def ids_in(columns: Columns) -> list[str | None]:
    """By link, or empty."""
    column = id_column(columns)
    return [] if column is None else [cell_text(own) or None for own in columns[column]]
