"""One draw of routes, in a form that people can follow."""

from collections.abc import Hashable, Sequence

import numpy as np

from matroid_games._base.text import counted, decimal, printable
from matroid_games._model.routes import Routes, numbered_ends


def route_lines(routes: Routes, elements: Sequence[Hashable], feeder: dict[int, tuple[int, int] | None]) -> list[str]:
    """A heading, and then each link in the direction of travel and after the one that feeds it."""
    names = [printable(str(name)) for name in numbered_ends(elements[: len(routes.flow)])[0]]
    fed_by: dict[int, list[int]] = {}
    for node, step in feeder.items():
        fed_by.setdefault(step[1] if step else -1, []).append(node)
    order, waiting = [], fed_by.get(-1, [])[::-1]
    while waiting:
        order.append(node := waiting.pop())
        waiting += fed_by.get(node, [])[::-1]
    is_one_route, load, lines = np.count_nonzero(routes.taken) == 1, routes.taken.copy(), []
    for node in reversed(order):
        if step := feeder[node]:
            link, before = step
            load[before] += load[node]
            key = [f"#{key}" for key in elements[link][2:] if key]  # type: ignore[index]
            own = [f"({printable(own)})" for own in routes.ids[link : link + 1] if own] or key
            carried = [] if is_one_route else [f"carries {decimal(load[node])}"]
            lines.append("  ".join([f"{names[before]} -> {names[node]}", *own, *carried]))
    route = ": " + " -> ".join(names[node] for node in order) if is_one_route else ""
    return [counted(len(lines), "link") + route, *reversed(lines)]
