"""Water-filling.

Problem: the level μ at which the capacities max(0, slope × μ + offset) of some elements add up to a need.
Source: Michelot 1986, the projection onto a simplex by fixing variables.
Bound: one pass for each time that elements drop out, so O(k²) for k elements; two passes are usual.

The numbers are floats, double-doubles or fractions.
"""

from matroid_games._base.arrays import Floats, Indices
from matroid_games._kernels.runtime import step


@step
def water_level(elements: Indices, slope: Floats, offset: Floats, need: float) -> float:
    """Leaving out the elements whose capacity is negative lowers the level, so none of them comes back."""
    level, count = need, len(elements) + 1
    while True:
        slopes, offsets, positive = 0 * need, 0 * need, 0
        for element in elements:
            if count > len(elements) or slope[element] * level + offset[element] > 0:
                slopes, offsets, positive = slopes + slope[element], offsets + offset[element], positive + 1
        if positive == 0 or positive >= count:
            return level
        level, count = (need - offsets) / slopes, positive
