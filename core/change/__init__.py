"""Change detection on arrays. Start with `detect_change`; for scenes and files, use `isolume.processes.run`."""

from isolume.core.change.anchor import anchor_detector
from isolume.core.change.darkening import Darkening, fit_darkening
from isolume.core.change.detector import Detector, fit_detector, fit_from_stable_ground, fit_rivals, plain_detector
from isolume.core.change.difference import Differencing, change_vectors, fit_differencing, scales_differ
from isolume.core.change.kinds import SEVERITIES, Kind, burn_severity, name_changes, possible_kinds
from isolume.core.change.mad import MadModel, fit_irmad, redundant_bands
from isolume.core.change.mapping import ChangeMap, detect_change
from isolume.core.change.model import ChangeModel, fit_change_model
from isolume.core.change.neighbourhood import HALO, in_context
from isolume.core.change.outlines import Outlines, trace_outlines
from isolume.core.change.patches import NO_DATA, small_patches
from isolume.core.change.pca import Components, fit_components
from isolume.core.change.reliability import Doubt, Reliability, assess_reliability, count_magnitudes
from isolume.core.change.sample import unfit_bands, usable_bands
from isolume.core.change.spectra import Spectra, find_roles, fit_spectra
from isolume.core.change.start import Start, find_starts
from isolume.core.change.targets import TargetMeasure, fit_target, target_kind
from isolume.core.change.thresholds import (
    chi_threshold,
    discoveries,
    fitted_chi_threshold,
    largest_normal_threshold,
    least_error_threshold,
    two_means_threshold,
)

__all__ = [
    "HALO",
    "NO_DATA",
    "SEVERITIES",
    "ChangeMap",
    "ChangeModel",
    "Components",
    "Darkening",
    "Detector",
    "Differencing",
    "Doubt",
    "Kind",
    "MadModel",
    "Outlines",
    "Reliability",
    "Spectra",
    "Start",
    "TargetMeasure",
    "anchor_detector",
    "assess_reliability",
    "burn_severity",
    "change_vectors",
    "chi_threshold",
    "count_magnitudes",
    "detect_change",
    "discoveries",
    "find_roles",
    "find_starts",
    "fit_change_model",
    "fit_components",
    "fit_darkening",
    "fit_detector",
    "fit_differencing",
    "fit_from_stable_ground",
    "fit_irmad",
    "fit_rivals",
    "fit_spectra",
    "fit_target",
    "fitted_chi_threshold",
    "in_context",
    "largest_normal_threshold",
    "least_error_threshold",
    "name_changes",
    "plain_detector",
    "possible_kinds",
    "redundant_bands",
    "scales_differ",
    "small_patches",
    "target_kind",
    "trace_outlines",
    "two_means_threshold",
    "unfit_bands",
    "usable_bands",
]
