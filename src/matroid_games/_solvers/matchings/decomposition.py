"""Decomposition of a fractional matching.

Problem: write it as a convex combination of largest matchings.
Source: Birkhoff 1946 and von Neumann 1953, as in `flows/decomposition.py`.
Bound: at most m steps, each along one alternating cycle or path.
"""

from matroid_games._solvers.flows.decomposition import Flow as FractionalMatching

__all__ = ["FractionalMatching"]
