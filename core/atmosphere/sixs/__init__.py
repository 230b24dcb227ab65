"""Radiative transfer by 6S (Vermote et al. 1997).

`Sky(SixS(), conditions, responses).at(aot550, names)` gives each band's `Transfer`, whose `to_surface` corrects pixels.
This is the one part of the core that does more than arithmetic: it starts the 6S program in a temporary folder.
"""

from isolume.core.atmosphere.sixs.case import Case, Conditions, standard_atmosphere
from isolume.core.atmosphere.sixs.program import SixSUnavailableError
from isolume.core.atmosphere.sixs.runner import SixS
from isolume.core.atmosphere.sixs.sky import Sky

__all__ = ["Case", "Conditions", "SixS", "SixSUnavailableError", "Sky", "standard_atmosphere"]
