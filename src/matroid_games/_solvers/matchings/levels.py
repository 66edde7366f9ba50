"""The levels of matchings.

Problem: the fractional largest matching whose payoffs, from the highest down, are lexicographically least.
Source: that of `flows/levels.py`. A pair is fixed once no alternating cycle or path can relieve it.
Bound: none known.
"""

from matroid_games._solvers.flows.levels import refine_flow as refine_matching

__all__ = ["refine_matching"]
