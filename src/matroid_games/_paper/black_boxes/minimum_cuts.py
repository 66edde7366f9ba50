"""Maximum flows, and the minimum rooted cut.

Problem: the set without the root, node 0, whose entering arcs have the least capacity.
Source: the order of sinks of Hao and Orlin [13], with the shortest augmenting paths of Edmonds and Karp 1972.
Bound: O(nm) paths of O(m) for each flow, and n flows for a rooted cut.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping

from gmpy2 import mpq

from matroid_games._paper.notation import Edges, Set
from matroid_games._paper.tally import count

ResidualGraph = defaultdict[int, dict[int, mpq]]  # by node and neighbour: what can still be sent there


def residual_graph(edges: Edges, u: Mapping[int, mpq], both_ways: bool) -> ResidualGraph:
    residual: ResidualGraph = defaultdict(dict)
    for e, (v, w) in edges.items():
        residual[v][w] = residual[v].get(w, mpq(0)) + u[e]
        residual[w][v] = residual[w].get(v, mpq(0)) + (u[e] if both_ways else 0)
    return residual


def shortest_path(residual: ResidualGraph, start: int, is_end: Callable[[int], object]) -> tuple[list[int], Set]:
    """Its nodes, from its end back to the start. If there is none, also all the nodes that can be reached."""
    parent, queue = {start: start}, [start]
    for v in queue:
        for w, left in residual[v].items():
            if w not in parent and left:
                parent[w] = v
                queue.append(w)
                if is_end(w):
                    path = [w]
                    while path[-1] != start:
                        path.append(parent[path[-1]])
                    return path, frozenset()
    return [], frozenset(queue)


def augment(residual: ResidualGraph, path: list[int], most: mpq) -> mpq:
    """Send as much as the path takes, up to `most`, and return that."""
    count("augmentations")
    arcs = list(zip(path[1:], path, strict=False))
    amount = min(most, *(residual[v][w] for v, w in arcs))
    for v, w in arcs:
        residual[v][w] -= amount
        residual[w][v] += amount
    return amount


def entering(arcs: Edges, X: Set) -> Set:
    return frozenset(a for a, (v, w) in arcs.items() if w in X and v not in X)


def minimum_rooted_cut(arcs: Edges, u: Mapping[int, mpq], below: mpq) -> Set:
    """Empty if no cut is below this.

    Each node in turn is the sink, and then joins the root as a source. So the least cut is found at the first of its
    nodes. The flow is kept from sink to sink. It runs backward, so that searches start at the sink and stay near it.
    """
    residual = residual_graph({a: (w, v) for a, (v, w) in arcs.items()}, u, both_ways=False)
    sources, least, best = {0}, below, frozenset[int]()
    for sink in sorted(residual.keys() - sources):
        value = mpq(0)
        while value < least:
            path, X = shortest_path(residual, sink, sources.__contains__)
            if path:
                value += augment(residual, path, least - value)
            else:
                least, best = value, X
        sources.add(sink)
    return best
