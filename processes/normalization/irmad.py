"""`irmad-normalize`."""

from typing import Any

import numpy as np
from scipy import special

from isolume.core.change.mad import PIXELS_PER_BAND, fit_irmad, redundant_bands
from isolume.core.errors import AssumptionError
from isolume.core.linear import Linear
from isolume.core.normalization.ridge import fit_ridges, near_ridges
from isolume.core.statistics.lines import band_lines, correlation, reduced_major_axis, rmse
from isolume.processes.context import Context
from isolume.processes.declaration import Results
from isolume.processes.inputs import option
from isolume.processes.normalization.fits import BandFit, DateFit
from isolume.processes.normalization.frame import LineInputs, Pair, normalization, normalize_pairs
from isolume.processes.reductions import Sample
from isolume.stac.scene import Scene

_MODEL_PIXELS = 40_000
_FEWEST_PIFS = 30
_WEAKEST_CORRELATION = 0.7


class IrmadNormalizeInputs(LineInputs):
    no_change_probability: float = option(
        0.5,
        title="No-change probability",
        description="Pixels above it are taken as invariant. Of unchanged pixels, one less this share are.",
        gt=0,
        lt=1,
    )


def _fit(pair: Pair, probability: float) -> DateFit:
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
    model = fit_irmad(y[used][:, start], x[used][:, start], names=[pair.scene.names[band] for band in used])
    limit = special.chdtri(len(used), probability)

    def select(values: np.ndarray, target: np.ndarray) -> np.ndarray:
        return (model.chi_square(target[used], values[used]) < limit) & near_ridges(ridges, values, target)

    pifs = select(x, y)
    x, y = x.compress(pifs, axis=1), y.compress(pifs, axis=1)
    bands = [BandFit(line, a.size, (a, b)) for line, a, b in zip(band_lines(x, y), x, y, strict=True)]
    return DateFit(bands, pair.rule(select), {"iterations": model.iterations, "converged": model.converged})


@normalization("irmad-normalize", "IR-MAD normalization")
def irmad_normalize(inputs: IrmadNormalizeInputs, context: Context) -> Results:
    """Fits a line to the pixels that IR-MAD finds unchanged in all bands at once (after Canty and Nielsen 2008).

    It withstands change and unflagged cloud, and is the one to try first.
    """
    probability = inputs.no_change_probability
    return normalize_pairs(
        context, inputs, lambda pair: _fit(pair, probability), instead="ridge, or pif-regression with your own PIFs"
    )


def fit_lines(
    context: Context, subject: Scene, pair: Sample, invariant: np.ndarray
) -> tuple[dict[str, Linear], dict[str, Any]]:
    """Lines from the second scene of a sample to the first, judged on invariant pixels kept out of the fit."""
    held_out = pair.held_out()
    fitted, judged = invariant & ~held_out, invariant & held_out
    if min(fitted.sum(), 3 * judged.sum()) < _FEWEST_PIFS:
        raise AssumptionError(
            f"only {invariant.sum()} pixels of {subject.metadata.name} are invariant, too few to fit a line. "
            "Lower no_change_probability, use a larger overlap, or correct each scene with dos3."
        )
    lines, bands, failed = {}, {}, []
    for name, target, values in zip(subject.names, *pair.values, strict=True):
        r = correlation(values[fitted], target[fitted])
        lines[name] = reduced_major_axis(values[fitted], target[fitted]) if r >= _WEAKEST_CORRELATION else Linear()
        if r < _WEAKEST_CORRELATION:
            failed.append(f"{name} (r = {r:.2f})")
        bands[name] = {
            **vars(lines[name]),
            "correlation": r,
            "rmse_before": rmse(values[judged], target[judged]),
            "rmse_after": rmse(lines[name](values[judged]), target[judged]),
        }
    if failed:
        context.warn(
            "poor-fit",
            f"In {subject.metadata.name}, the pixels taken as invariant do not lie on a rising line in "
            f"{', '.join(failed)}: most of the ground has changed, as crops do between seasons. Those bands were "
            "not normalized. Use dates of one season, mask the changing ground, or correct each scene with dos3.",
        )
    return lines, bands
