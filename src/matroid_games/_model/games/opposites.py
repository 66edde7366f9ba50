"""Links that are listed, or are to be played, in both directions."""

from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from matroid_games._base.errors import InputError
from matroid_games._base.numbers import differ_by_noise_at_most
from matroid_games._base.text import counted, digits_of, number
from matroid_games._model.games.listing import Listing
from matroid_games._model.games.trees import TREE
from matroid_games._model.games.weight_specs import Weight, is_listed, read_weight
from matroid_games._networks.links import Label, Links

_LARGEST_BUNDLE_SEARCHED = 100


def merge_opposites(links: Links, **specs: object) -> tuple[Any, ...]:
    """The links without those that reverse an earlier one, followed by the weights, cut to match."""
    listing = Listing.of_links(links, TREE)
    weights = {name: read_weight(listing, name, spec) for name, spec in specs.items()}
    kept, pairs = _paired(listing, links.labels, weights)
    columns, noisy = {name: list(cells) for name, cells in links.columns.items()}, set()
    for values, _, column, _ in weights.values():
        for first, second in pairs:
            if values[first] != values[second]:
                noisy.add(first)
                if digits_of(values[second]) < digits_of(values[first]):
                    values[first] = values[second]
                    if column:
                        columns[column][first] = columns[column][second]
    specs |= {name: weights[name].values[kept] for name, spec in specs.items() if is_listed(spec)}
    note = f"{counted(len(pairs), 'pair')} of opposite links merged"
    if noisy:
        note += f"; in {len(noisy):,} the weights differ by the noise of floats, and the shorter number is kept"
    merged = replace(links, columns=columns).selected(kept).noted(note)
    if links.amounts.supply:  # What a failure cuts off depends on the links that stay one-way.
        is_one_way = links.one_way()
        is_one_way[[first for first, _ in pairs]] = False
        merged = merged.with_directions(is_one_way[kept].tolist())
    return merged, *specs.values()


def _paired(
    listing: Listing, labels: Sequence[Label], weights: dict[str, Weight]
) -> tuple[list[int], list[tuple[int, int]]]:
    """The links that stay, and the pairs of one and its reverse. Parallel links pair off by their weights."""

    def difference(first: int, second: int) -> str | None:
        for name, (values, *_) in weights.items():
            if values[first] != values[second] and not differ_by_noise_at_most(values[first], values[second]):
                return f"{name} is {number(values[first])} one way and {number(values[second])} the other"
        return None

    waiting: dict[Label, deque[int]] = defaultdict(deque)
    kept, pairs = [], []
    for index, label in enumerate(labels):
        earlier = waiting.get(label[1::-1], ()) if label[0] != label[1] else ()
        twin = next(
            (other for other in islice(earlier, _LARGEST_BUNDLE_SEARCHED) if not difference(other, index)), None
        )
        if twin is None:
            waiting[label[:2]].append(index)
            kept.append(index)
        else:
            waiting[label[1::-1]].remove(twin)
            pairs.append((twin, index))
    for (tail, head), own in waiting.items():
        if own and tail != head and (opposite := waiting.get((head, tail))):
            first, second = sorted([own[0], opposite[0]])
            fault = difference(first, second) or "they lie among too many parallel links"
            raise InputError(f"{listing.place(first)} and {listing.place(second)} cannot be merged: {fault}")
    return kept, pairs


def both_ways(links: Links, **specs: object) -> tuple[Any, ...]:
    """The links and then the undirected ones reversed, followed by the weights, extended to match."""
    labels = links.labels
    undirected = range(len(labels)) if links.directed is False else sorted(links.two_way)
    reversible = [index for index in undirected if labels[index][0] != labels[index][1]]
    origin = [*range(len(labels)), *reversible]
    reverses = [(labels[index][1], labels[index][0], *labels[index][2:]) for index in reversible]
    for name, spec in specs.items():
        keys = set(spec.index) if hasattr(spec, "iloc") else spec if isinstance(spec, Mapping) else None  # type: ignore[attr-defined]
        tells_directions_apart = keys is not None and bool(reverses) and all(label in keys for label in reverses)
        if not tells_directions_apart:
            specs |= weights_at(links, origin, {name: spec})
    doubled = links.selected(origin, [*labels, *reverses])
    turned = {
        name: [*links.columns[name], *map(_negated, doubled.columns[name][len(labels) :])]
        for name in links.negated_in_reverse
    }
    return replace(doubled, columns={**doubled.columns, **turned}), *specs.values()


def weights_at(links: Links, indices: Sequence[int], specs: Mapping[str, object]) -> dict[str, object]:
    """The weights of the links at these indices. One that is a number or a column's name stays as it is."""
    return {
        name: read_weight(Listing.of_links(links, TREE), name, spec).values[list(indices)] if is_listed(spec) else spec
        for name, spec in specs.items()
    }


def _negated(cell: object) -> str:
    text = str(cell).removeprefix("+")
    return text[1:] if text.startswith("-") else f"-{text}"
