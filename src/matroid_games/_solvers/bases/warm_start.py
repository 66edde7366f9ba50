"""A first combination of bases for the membership test.

Problem: come near to given capacities with one exchange for each element.
Source: ours: the sweep through time of `_kernels/flows/birkhoff.py`, with single exchanges for cycles.
Bound: at most 2m exchanges, each one question to the exchange graph.

An element leaves once it has had its share of the time, and enters at the last moment at which it can still have it.
On a uniform matroid that is exact. On others some exchanges are not to be had, and errors remain.
"""

import heapq

import numpy as np
from gmpy2 import mpq

from matroid_games._base.bitsets import Bits, bits_of
from matroid_games._base.exact import ONE, ZERO
from matroid_games._solvers.matroids.combination import Combination
from matroid_games._solvers.matroids.exchanges import Exchanges


def first_combination(
    exchanges: Exchanges, basis: Bits, capacity: dict[int, mpq]
) -> tuple[Combination, dict[int, mpq]]:
    """With each element's *slack*: its capacity less its usage. Capacities lie between 0 and 1."""
    due = {e: share if basis >> e & 1 else 1 - share for e, share in capacity.items()}
    events = sorted((time, element) for element, time in due.items() if time < 1)
    waiting, rough = bits_of(element for _, element in events), np.ones(len(exchanges.matroid.elements))
    rough[list(due)] = list(map(float, due.values()))
    slack = dict.fromkeys(capacity, ZERO)
    steps, now = [], ZERO
    while events:
        time, element = heapq.heappop(events)
        if time != due[element] or not waiting >> element & 1:
            continue
        if time > now:
            steps.append((basis, time - now))
            now = time
        waiting ^= 1 << element
        if is_leaving := basis >> element & 1:
            partner = exchanges.first_entering(basis, element, waiting & ~basis, rough)
        else:
            partner = exchanges.first_leaving(basis, element, waiting & basis, rough)
        if partner is None:
            slack[element] = now - 1 if is_leaving else 1 - now
            continue
        basis ^= 1 << element | 1 << partner
        if due[partner] > now:  # It has switched early, so it must switch back.
            rough[partner] = due[partner] = now + 1 - due[partner]
            heapq.heappush(events, (due[partner], partner))
        else:
            waiting ^= 1 << partner
    return Combination([*steps, (basis, ONE - now)]), slack
