"""Correction by field targets of known reflectance: the empirical line, and its historical form."""

from isolume.core.targets.errors import ReflectanceError, reflectance_error
from isolume.core.targets.line import darkest_values, fit_target_line
from isolume.core.targets.spectrum import Spectrum, make_spectrum

__all__ = ["ReflectanceError", "Spectrum", "darkest_values", "fit_target_line", "make_spectrum", "reflectance_error"]
