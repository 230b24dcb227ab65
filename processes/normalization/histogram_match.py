"""`histogram-match`."""

from isolume.core.normalization.ranks import matching_curve
from isolume.processes.context import Context
from isolume.processes.declaration import Results
from isolume.processes.normalization.fits import BandFit, DateFit
from isolume.processes.normalization.frame import NormalizationInputs, Pair, normalization, normalize_pairs


def _fit(pair: Pair) -> DateFit:
    return DateFit([BandFit(matching_curve(x, y)) for x, y in zip(pair.values, pair.target, strict=True)])


@normalization("histogram-match", "Histogram matching")
def histogram_match(inputs: NormalizationInputs, context: Context) -> Results:
    """Gives each band the distribution of the reference's, over the pixels clear on both dates.

    It needs no PIFs and follows a curved response, but it also erases real change that covers much ground.
    """
    return normalize_pairs(context, inputs, _fit, instead="irmad-normalize or ridge")
