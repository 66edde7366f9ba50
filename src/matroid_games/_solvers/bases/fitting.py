"""Fit a mixture of bases under capacities, or find the set that forbids it: problem (8) of the paper.

This is Cunningham's membership algorithm (1984), with waves of single swaps in place of augmenting paths.
An arc e → f says that e can replace f in a basis of the family. Each wave measures how far each element
is from an overused one, and passes spare room down those distances. Such swaps shorten no distance, and
room that is left behind is then further away, so there are at most m² waves whatever the numbers.
"""

from gmpy2 import mpq

from matroid_games import _progress
from matroid_games._arrays import Rationals
from matroid_games._bitsets import Bits, bits_of, members
from matroid_games._solvers.bases.family import Family
from matroid_games._solvers.bases.schedule import schedule
from matroid_games._solvers.exchanges import Conflict, Exchanges

_BASES_PER_ELEMENT = 8  # A family that grows beyond this is thinned.


def fit(exchanges: Exchanges, basis: Bits, block: Bits, capacity: Rationals) -> tuple[Family, Bits]:
    """A family that differs from `basis` only in `block`, and the largest A that minimises r(A) − u(A).

    Every basis of the family spans A, and keeps to the capacities there. So A is the whole block just if
    the capacities can be kept.
    """
    family, room = schedule(exchanges, basis, dict(zip(members(block), capacity, strict=True)))
    distance = dict.fromkeys(room, -1)
    open_part = block
    while overused := bits_of(e for e, spare in room.items() if spare < 0):
        _progress.status(f"mixing bases: {overused.bit_count():,} of {len(room):,} elements overused")
        roomy = bits_of(e for e, spare in room.items() if spare > 0) & open_part
        layers, unreached = _layers(exchanges, family, overused, roomy, open_part)
        if not layers[-1]:
            open_part &= ~unreached
            _check_spanned(exchanges, family, block & ~open_part)
            if not roomy & open_part:
                return family, block & ~open_part
        further = [
            (e, steps) for steps, layer in enumerate(layers) for e in members(layer) if steps > distance[e]
        ]
        if not further:
            raise Conflict(exchanges.matroid, [open_part, *family.heaviest_first()[:2]])
        distance.update(further)
        for steps in reversed(range(1, len(layers))):
            _pass_down(exchanges, family, room, layers[steps], layers[steps - 1], is_last=steps == 1)
        if len(family.weight) > _BASES_PER_ELEMENT * len(room):
            family.thin(block)
    return family, block


def _layers(
    exchanges: Exchanges, family: Family, overused: Bits, roomy: Bits, among: Bits
) -> tuple[list[Bits], Bits]:
    """The elements by their distance, as far as the last with room, and those not reached.

    The last layer is empty if the search came to an end: then every basis spans what is not reached.
    """
    layers, unreached = [overused], among & ~overused
    bases = family.heaviest_first()
    while layers[-1] and (roomy & unreached or not roomy):
        further = unreached
        asked: dict[int, Bits] = {}  # by size: a basis's share of `further`, which spans all of `unreached`
        for basis in bases:
            share = basis & further
            if not unreached:
                break
            if basis & layers[-1]:
                if share.bit_count() in asked and not share & ~(asked[share.bit_count()] | unreached):
                    continue  # It spans the same.
                unreached &= ~exchanges.entering(basis, basis & layers[-1], unreached & ~basis)
                asked[share.bit_count()] = share
        layers.append(further & ~unreached)
    return layers, unreached


def _pass_down(
    exchanges: Exchanges, family: Family, room: dict[int, mpq], upper: Bits, lower: Bits, is_last: bool
) -> None:
    """Let the upper elements that have room replace lower ones, which then have it."""
    targets = sorted(members(lower), key=room.__getitem__) if is_last else members(lower)
    for element in members(upper):
        waiting = family.heaviest_first()[::-1] if room[element] > 0 else []
        while waiting and targets and room[element] > 0:
            basis = waiting.pop()
            if basis >> element & 1 or not basis & lower:
                continue
            candidates = [target for target in targets if basis >> target & 1]
            if (place := exchanges.first_leaving(basis, element, candidates)) is None:
                continue
            target = candidates[place]
            amount = min(family.weight[basis], room[element], -room[target] if is_last else room[element])
            family.move(basis, basis ^ (1 << element | 1 << target), amount)
            room[element] -= amount
            room[target] += amount
            if is_last and not room[target]:
                targets.remove(target)
                lower ^= 1 << target
                waiting += [basis] * (basis in family.weight)


def _check_spanned(exchanges: Exchanges, family: Family, spanned: Bits) -> None:
    by_size = {(basis & spanned).bit_count(): basis for basis in family.weight}
    if len(by_size) > 1:
        raise Conflict(exchanges.matroid, [spanned, by_size[min(by_size)], by_size[max(by_size)]])
