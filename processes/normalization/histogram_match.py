"""`histogram-match`."""

from isolume.core.normalization.pairwise import fit_histograms
from isolume.processes.framework.declaration import Results
from isolume.processes.normalization.shared.fits import DateFit
from isolume.processes.normalization.shared.pipeline import (
    FittingPair,
    NormalizationInputs,
    normalization,
    normalize_pairs,
)
from isolume.processes.runtime.context import Context


def _fit(pair: FittingPair) -> DateFit:
    return DateFit(fit_histograms(pair.values, pair.target))


@normalization("histogram-match", "Histogram matching")
def histogram_match(inputs: NormalizationInputs, context: Context) -> Results:
    """Gives each band the distribution of the reference's, over the pixels clear on both dates.

    It needs no PIFs and follows a curved response, but it also erases real change that covers much ground.
    """
    return normalize_pairs(context, inputs, _fit, instead="irmad-normalize or ridge")
