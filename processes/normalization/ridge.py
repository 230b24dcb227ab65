"""`ridge`."""

import numpy as np

from isolume.core.normalization.ridge import fit_ridges
from isolume.processes.context import Context
from isolume.processes.declaration import Results
from isolume.processes.normalization.fits import BandFit, DateFit
from isolume.processes.normalization.frame import LineInputs, Pair, normalization, normalize_pairs


def _fit(pair: Pair) -> DateFit:
    ridges, bands = fit_ridges(pair.values, pair.target), []
    for found, x, y in zip(ridges, pair.values, pair.target, strict=True):
        on = found.holds(x, y)
        bands.append(BandFit(found.line, int(on.sum()), (x[on], y[on]), {"half_width": found.half_width}))

    def select(values: np.ndarray, target: np.ndarray) -> np.ndarray:
        return np.logical_and.reduce([found.holds(x, y) for found, x, y in zip(ridges, values, target, strict=True)])

    return DateFit(bands, pair.rule(select))


@normalization("ridge", "Ridge normalization")
def ridge(inputs: LineInputs, context: Context) -> Results:
    """Fits the line along the crest of each band's joint density with the reference (Song et al. 2001).

    Change and unflagged cloud lie off the crest, and do not pull on it.
    """
    return normalize_pairs(context, inputs, _fit, instead="irmad-normalize")
