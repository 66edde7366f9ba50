"""What a network's nodes ask for, and what they can give."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from gmpy2 import mpq

from matroid_games._base.errors import InputError, located
from matroid_games._base.exact import ZERO
from matroid_games._base.numbers import read_number
from matroid_games._base.text import quoted

_UNLIMITED = ("unlimited", "inf", "+inf", "infinity", "∞")


@dataclass(frozen=True, eq=False)
class Amounts:
    """By node, and only where positive."""

    demand: Mapping[Hashable, mpq] = field(default_factory=dict)
    supply: Mapping[Hashable, mpq | None] = field(default_factory=dict)  # None is unlimited
    unit: str = ""
    states_demand: bool = False  # whether the source has a place for demands, even if all are 0
    fault: str | None = None  # why the file's own amounts could not be read
    remarks: tuple[str, ...] = ()  # for the games that play them

    @classmethod
    def netted(cls, demand: Mapping[Any, mpq], supply: Mapping[Any, mpq | None], unit: str = "") -> "Amounts":
        """As in the field's formats, a negative demand is a source of that limit, and the other way round."""
        asked = {node: own for node, own in demand.items() if own > 0}
        given = {node: own for node, own in supply.items() if own is None or own > 0}
        for node, own in demand.items():
            if own < 0 and (limit := given.get(node, ZERO)) is not None:
                given[node] = limit - own
        for node, limit in supply.items():
            if limit is not None and limit < 0:
                asked[node] = asked.get(node, ZERO) - limit
        return cls(asked, given, unit, bool(demand))


def read_supply(value: object) -> mpq | None:
    return None if str(value).strip().casefold() in _UNLIMITED else read_number(value)


def attribute_by_node(attributes: Mapping[Hashable, Mapping[Any, object]], name: str) -> dict[Hashable, object]:
    """In any case, and without blanks."""
    keys = [key for key in set().union(*attributes.values()) if str(key).casefold() == name.casefold()]
    key = name if name in keys else min(keys, key=str, default=name)
    return {node: own[key] for node, own in attributes.items() if own.get(key) is not None and str(own[key]).strip()}


def amounts_in(attributes: Mapping[Hashable, Mapping[Any, object]]) -> Amounts:
    """From the nodes' attributes demand and supply."""
    found: dict[str, dict[Hashable, Any]] = {"demand": {}, "supply": {}}
    try:
        for name, read in ("demand", read_number), ("supply", read_supply):
            for node, value in attribute_by_node(attributes, name).items():
                with located(f"node {quoted(node)}: {name}"):
                    found[name][node] = read(value)
    except InputError as error:
        return Amounts(fault=str(error))
    return Amounts.netted(**found)  # type: ignore[arg-type]
