"""Measuring how far one image lies from another, and moving it back."""

from isolume.core.registration.resample import undo_shift
from isolume.core.registration.shift import Shift, consensus, estimate_shift
from isolume.core.registration.windows import measure_shift, shift_scatter

__all__ = ["Shift", "consensus", "estimate_shift", "measure_shift", "shift_scatter", "undo_shift"]
