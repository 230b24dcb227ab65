"""`irmad-normalize`."""

import numpy as np
from scipy import special

from isolume.core.change.mad import PIXELS_PER_BAND, fit_irmad, redundant_bands
from isolume.core.errors import AssumptionError
from isolume.core.normalization.ridge import fit_ridges, near_ridges, on_ridges
from isolume.core.statistics.lines import band_lines
from isolume.processes.framework.declaration import Results
from isolume.processes.framework.inputs import option
from isolume.processes.normalization.shared.fits import BandFit, DateFit
from isolume.processes.normalization.shared.pipeline import FittingPair, LineInputs, normalization, normalize_pairs
from isolume.processes.runtime.context import Context

_MODEL_PIXELS = 30_000
_COLLAPSED = 0.4


class IrmadNormalizeInputs(LineInputs):
    no_change_probability: float = option(
        0.5,
        title="No-change probability",
        description="Pixels above it are taken as invariant. Of unchanged pixels, one less this share are.",
        gt=0,
        lt=1,
    )


def _fit(pair: FittingPair, probability: float) -> DateFit:
    x, y = pair.values, pair.target
    # IR-MAD starts from all pixels alike, and cloud that lies on both dates can capture it.
    ridges = fit_ridges(x, y)
    start = np.flatnonzero(near_ridges(ridges, x, y))
    start = start if start.size >= PIXELS_PER_BAND * len(x) else np.arange(x.shape[1])
    start = start[:: -(-start.size // _MODEL_PIXELS)]
    redundant = {*redundant_bands(x[:, start]), *redundant_bands(y[:, start])}
    used = [band for band in range(len(x)) if band not in redundant]
    if not used:
        raise AssumptionError(
            f"{pair.scene.metadata.name} or its reference is constant: the range of values is too narrow to fit a "
            "line. Use a larger area, or correct each scene with dos3."
        )
    names, limit = [pair.scene.names[band] for band in used], special.chdtri(len(used), probability)
    model = fit_irmad(y[used][:, start], x[used][:, start], names=names)

    # MAD allows any linear mixture of the bands, which thin cloud can satisfy; a gain is for one band.
    def select(values: np.ndarray, target: np.ndarray) -> np.ndarray:
        return (model.chi_square(target[used], values[used]) < limit) & on_ridges(ridges, values, target)

    pifs, crest = select(x, y), start[on_ridges(ridges, x[:, start], y[:, start])]
    collapsed = pifs.sum() < 2 or (y[:, pifs].std(axis=1) < _COLLAPSED * y[:, crest].std(axis=1)).any()
    if collapsed and crest.size >= PIXELS_PER_BAND * len(x):
        # Reweighting has shrunk onto the quietest cover, such as a lake, which cannot fix a gain.
        model = fit_irmad(y[used][:, crest], x[used][:, crest], names=names, max_iterations=1)
        pifs = select(x, y)
    x, y = x.compress(pifs, axis=1), y.compress(pifs, axis=1)
    bands = [BandFit(line, a.size, (a, b)) for line, a, b in zip(band_lines(x, y), x, y, strict=True)]
    return DateFit(bands, pair.rule(select), {"iterations": model.iterations, "converged": model.converged})


@normalization("irmad-normalize", "IR-MAD normalization")
def irmad_normalize(inputs: IrmadNormalizeInputs, context: Context) -> Results:
    """Fits a line to the pixels that IR-MAD finds unchanged in all bands at once (after Canty and Nielsen 2008).

    It withstands change and unflagged cloud.
    """
    probability = inputs.no_change_probability
    return normalize_pairs(
        context, inputs, lambda pair: _fit(pair, probability), instead="ridge, or pif-regression with your own PIFs"
    )
