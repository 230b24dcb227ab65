"""How far pixels are from unchanged ground, whatever the gain and offset of each date."""

import numpy as np

from isolume.core.change.mad import fit_irmad, redundant_bands
from isolume.core.errors import AssumptionError


def change_magnitude(before: np.ndarray, after: np.ndarray) -> np.ndarray:
    """The root of IR-MAD's χ² for a sample of (bands, pixels). Constant and duplicate bands are left out."""
    left_out = [*redundant_bands(before), *redundant_bands(after)]
    before, after = (np.delete(values, left_out, axis=0) for values in (before, after))
    if not len(before):
        raise AssumptionError("no band varies on both dates, so they cannot be compared.")
    return np.sqrt(fit_irmad(before, after).chi_square(before, after))
