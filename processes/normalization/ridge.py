"""`ridge`."""

from functools import partial

from isolume.core.normalization.ridge import fit_ridges, on_ridges
from isolume.processes.framework.declaration import Results
from isolume.processes.normalization.shared.fits import BandFit, DateFit
from isolume.processes.normalization.shared.pipeline import FittingPair, LineInputs, normalization, normalize_pairs
from isolume.processes.runtime.context import Context


def _fit(pair: FittingPair) -> DateFit:
    ridges = fit_ridges(pair.values, pair.target)
    on = on_ridges(ridges, pair.values, pair.target)
    each = zip(ridges, pair.values.compress(on, axis=1), pair.target.compress(on, axis=1), strict=True)
    bands = [BandFit(found.line, x.size, (x, y), {"half_width": found.half_width}) for found, x, y in each]
    return DateFit(bands, pair.rule(partial(on_ridges, ridges)))


@normalization("ridge", "Ridge normalization")
def ridge(inputs: LineInputs, context: Context) -> Results:
    """Fits the line along the crest of each band's joint density with the reference (Song et al. 2001).

    Change and unflagged cloud lie off the crest, and do not pull on it.
    """
    return normalize_pairs(context, inputs, _fit, instead="irmad-normalize")
