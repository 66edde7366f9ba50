"""The hot loops: arrays in, arrays out. They know nothing of games or names.

An *edge* is a link of the given graph, directed or not. Edge e has two *arcs*: 2e along it, and 2e + 1 against it.
So `arc >> 1` is an arc's edge, and `arc ^ 1` the opposite arc. In a rooted graph, the root is node 0.
"""
