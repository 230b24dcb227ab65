"""Spectral indices and the Tasseled Cap."""

from isolume.core.indices.spectral import INDICES, SpectralIndex, compute_index
from isolume.core.indices.tasseled_cap import TASSELED_CAPS, TasseledCap, find_tasseled_cap

__all__ = ["INDICES", "TASSELED_CAPS", "SpectralIndex", "TasseledCap", "compute_index", "find_tasseled_cap"]
