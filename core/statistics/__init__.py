"""Histograms, line fits and seeded samples that do not depend on how an image is cut into blocks."""

from isolume.core.statistics.histogram import Histogram, count_levels
from isolume.core.statistics.lines import (
    band_lines,
    correlation,
    instrumented_line,
    least_squares_line,
    orthogonal_line,
    reduced_major_axis,
    rmse,
)
from isolume.core.statistics.quantization import dither, rounding_step, rounding_variance
from isolume.core.statistics.sampling import is_held_out, sample_positions, stride_for, uniform_at

__all__ = [
    "Histogram",
    "band_lines",
    "correlation",
    "count_levels",
    "dither",
    "instrumented_line",
    "is_held_out",
    "least_squares_line",
    "orthogonal_line",
    "reduced_major_axis",
    "rmse",
    "rounding_step",
    "rounding_variance",
    "sample_positions",
    "stride_for",
    "uniform_at",
]
