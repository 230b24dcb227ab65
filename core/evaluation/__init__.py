"""Measures of how good a map, a set of classes or a correction is, and the areas and statistics that a map gives."""

from isolume.core.evaluation.accuracy import (
    Z_95,
    Accuracy,
    Estimate,
    StratifiedEstimates,
    confusion_matrix,
    estimates_from_strata,
    sample_accuracy,
    stratified_estimates,
)
from isolume.core.evaluation.areas import AreaTable, area_table, lone_pixels
from isolume.core.evaluation.ranking import instability, rank_sums
from isolume.core.evaluation.sampling import allocate_samples, first_of_each_stratum, random_order
from isolume.core.evaluation.separability import SEPARABLE, jeffries_matusita, transformed_divergence
from isolume.core.evaluation.zonal import BandSummary

__all__ = [
    "SEPARABLE",
    "Z_95",
    "Accuracy",
    "AreaTable",
    "BandSummary",
    "Estimate",
    "StratifiedEstimates",
    "allocate_samples",
    "area_table",
    "confusion_matrix",
    "estimates_from_strata",
    "first_of_each_stratum",
    "instability",
    "jeffries_matusita",
    "lone_pixels",
    "random_order",
    "rank_sums",
    "sample_accuracy",
    "stratified_estimates",
    "transformed_divergence",
]
