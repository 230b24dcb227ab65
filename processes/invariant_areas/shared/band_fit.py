"""The names that release 0.1.0 had here. The code is in `isolume.core.invariant_areas.ranges`."""

from isolume.core.invariant_areas.ranges import BandSolution, Range, corrected_means, interpolate_atmosphere, solve_band
from isolume.core.invariant_areas.ranges import RangeChecks as Checks

__all__ = ["BandSolution", "Checks", "Range", "corrected_means", "interpolate_atmosphere", "solve_band"]
